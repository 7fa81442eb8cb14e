"""Where two texts say different things, word by word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from diff_match_patch import diff_match_patch
from rapidfuzz.distance import Indel, Levenshtein

from tariffbook.model.page import Line
from tariffbook.model.source import Source
from tariffbook.model.terms import Sort, Term, quote, read_terms, stretches

_CONTEXT = 12
_MOST_EDITS = 600
"""Beyond this, diff-match-patch takes seconds: its work grows with the square of the edits."""
_LONGEST_BRIDGE = 4


@dataclass(frozen=True, slots=True)
class Passage:
    """The words that differ, between the words around them. `words` is empty on the side that lacks them."""

    before: str
    words: str
    after: str
    source: Source | None
    """Its box lies on the words, or on the neighbour of the place where they are missing."""

    @property
    def text(self) -> str:
        return " ".join(filter(None, (self.before, self.words, self.after)))


class Run(NamedTuple):
    """`text[start:end]`: some terms, with the whole text that they stand in."""

    text: Sequence[Term]
    start: int
    end: int

    @property
    def terms(self) -> list[Term]:
        return [term for term in self.text[self.start : self.end] if not term.furniture]

    @property
    def anchor(self) -> Term | None:
        """Its first term; for an empty run, the one before it, else the one after."""
        if own := self.terms:
            return own[0]
        return self.text[max(0, self.start - 1)] if self.text else None

    def sources(self) -> list[Source]:
        """A citation for each line that it covers."""
        cited = self.terms or ([self.anchor] if self.anchor else [])
        return [line.source(start, end) for line, start, end in stretches(cited)]

    def passage(self) -> Passage:
        before = self.text[max(0, self.start - _CONTEXT) : self.start]
        after = self.text[self.end : self.end + _CONTEXT]
        return Passage(quote(before), quote(self.terms), quote(after), next(iter(self.sources()), None))


class Difference(NamedTuple):
    old: Run
    new: Run

    @property
    def size(self) -> int:
        return max(self.old.end - self.old.start, self.new.end - self.new.start)

    def through(self, last: "Difference") -> "Difference":
        """This difference, a later one and all between them, as one."""
        return Difference(self.old._replace(end=last.old.end), self.new._replace(end=last.new.end))

    @property
    def swaps_figure(self) -> bool:
        """Whether one number or date stands in place of another, and nothing else differs."""
        return all(len(terms := run.terms) == 1 and terms[0].sort in (Sort.NUMBER, Sort.DATE) for run in self)


def wording_changes(old: Sequence[Line], new: Sequence[Line]) -> list[tuple[Passage, Passage]]:
    """Each change as it read before and after. Wrapping, hyphens, list labels and margin symbols are none."""
    changes = joined(differences(read_terms(old), read_terms(new)))
    return [(change.old.passage(), change.new.passage()) for change in changes]


def differences(old: Sequence[Term], new: Sequence[Term]) -> list[Difference]:
    """The smallest stretches in which the texts differ, in order."""
    found = (Difference(Run(old, a, b), Run(new, c, d)) for a, b, c, d in _unequal_spans(old, new))
    return [part for difference in found if not _same_letters(difference) for part in _figures(difference)]


def joined(changes: Sequence[Difference]) -> list[Difference]:
    """Differences parted only by a chance "of the" as one, so that a rewritten sentence is one change."""
    merged: list[Difference] = []
    for change in changes:
        while merged and _bridged(merged[-1], change):
            change = merged.pop().through(change)
        merged.append(change)
    return merged


def _bridged(first: Difference, second: Difference) -> bool:
    gap = second.old.start - first.old.end
    small, large = sorted((first.size, second.size))
    if first.old.text is not second.old.text or gap > min(_LONGEST_BRIDGE, large - 1, 2 * small):
        return False
    return not any(change.size == 1 and change.swaps_figure for change in (first, second))


def _unequal_spans(old: Sequence[Term], new: Sequence[Term]) -> Iterator[tuple[int, int, int, int]]:
    letters: dict[str, str] = {}
    before, after = (
        "".join([letters.setdefault(term.key, chr(len(letters))) for term in terms]) for terms in (old, new)
    )
    a = c = 0
    for b, d, length in [*_equal_runs(before, after), (len(before), len(after), 0)]:
        if (a, c) != (b, d):
            yield a, b, c, d
        a, c = b + length, d + length


def _equal_runs(before: str, after: str) -> Iterator[tuple[int, int, int]]:
    if Indel.distance(before, after, score_cutoff=_MOST_EDITS) > _MOST_EDITS:
        blocks = Levenshtein.editops(before, after).as_matching_blocks()
        yield from ((block.a, block.b, block.size) for block in blocks if block.size)
        return
    aligner = diff_match_patch()
    aligner.Diff_Timeout = 0
    a = b = 0
    for operation, text in aligner.diff_main(before, after, checklines=False):
        if operation == aligner.DIFF_EQUAL:
            yield a, b, len(text)
        a += 0 if operation == aligner.DIFF_INSERT else len(text)
        b += 0 if operation == aligner.DIFF_DELETE else len(text)


def _same_letters(difference: Difference) -> bool:
    """Whether the sides differ only in furniture, or in where their words are broken."""
    old, new = (
        "".join(term.key if term.sort is Sort.WORD else f" {term.key} " for term in run.terms)
        for run in difference
    )
    return old == new


def _figures(difference: Difference) -> list[Difference]:
    """A row of changed figures as one difference each."""
    old, new = difference
    count = old.end - old.start
    if count != new.end - new.start or any(t.sort is not Sort.NUMBER for t in (*old.terms, *new.terms)):
        return [difference]
    cells = (
        Difference(*(Run(run.text, run.start + step, run.start + step + 1) for run in difference))
        for step in range(count)
    )
    return [cell for cell in cells if not _same_letters(cell)]
