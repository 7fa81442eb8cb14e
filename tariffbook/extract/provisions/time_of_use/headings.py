"""What the headings above a time-of-use clause have said about it."""

from collections.abc import Sequence

from tariffbook.extract.provisions.time_of_use.terms import Kind, Term

Said = dict[Kind, Term]


class Headings:
    def __init__(self) -> None:
        self._said: Said = {}
        """Outermost first."""
        self._unused: set[Kind] = set()

    def clear(self) -> None:
        self._said, self._unused = {}, set()

    def enter(self, terms: Sequence[Term]) -> None:
        self._said = self.under(terms)
        self._unused |= {_slot(term) for term in terms}

    def use(self) -> None:
        self._unused = set()

    def under(self, terms: Sequence[Term]) -> Said:
        """A label replaces the last of its kind and what stood under that, once hours have used them."""
        own = {_slot(term): term for term in terms}
        replaced = own.keys() | ({Kind.DATES} if Kind.SEASON in own else set())
        kinds = list(self._said)
        depth = min((kinds.index(kind) for kind in replaced if kind in kinds), default=len(kinds))
        kept = kinds[:depth] + [kind for kind in kinds[depth:] if kind in self._unused - replaced]
        return {kind: self._said[kind] for kind in kept} | own

    def beside(self, terms: Sequence[Term]) -> Said:
        """The labels of a table's row and column add to the headings over the table."""
        return self._said | {_slot(term): term for term in terms}


def _slot(term: Term) -> Kind:
    return Kind.EXCEPT if term.sign else term.kind
