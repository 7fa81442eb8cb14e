"""Every way in which two readings of one sheet disagree: header, prices and words."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from tariffbook.audit.frames import frame_differences
from tariffbook.audit.names import schedule_key, squeezed
from tariffbook.audit.noise import weigh_all, without_moves
from tariffbook.audit.phrasing import charge, cite, figure, price, quoted, revision_words
from tariffbook.model.changes import pair_components
from tariffbook.model.component import Certainty, Component
from tariffbook.model.finding import Severity
from tariffbook.model.numbering import normal_number
from tariffbook.model.page import Line, Medium
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source
from tariffbook.model.terms import Sort, Term, quote, read_terms, stretches
from tariffbook.model.wording import Difference, Passage, Run, differences, joined

Pair = tuple[Sheet, Sheet]
"""The reading that is expected, and the one that is found."""

_RUNNING_HEAD_LINES = 4
_MOST_CITED_LINES = 12


@dataclass(frozen=True, slots=True)
class Discrepancy:
    severity: Severity
    topic: str
    """What differs, as the subject of a sentence; empty for plain wording."""
    expected: str
    found: str
    said: tuple[str, str]
    """Both values as a sentence gives them; empty on a side that has nothing."""
    sources: tuple[Source, ...]
    field: str | None = None
    """The header field, if it is one."""
    prices: tuple[Component, Component] | None = None
    change: Difference | None = None

    @property
    def passages(self) -> tuple[Passage, Passage] | None:
        return self.change and (self.change.old.passage(), self.change.new.passage())

    def sentence(self, one: str, other: str) -> str:
        """What disagrees, between the places called `one` and `other`."""
        expected, found = self.said
        if not found:
            return f"{one} has {expected}, which {other} lacks"
        if not expected:
            return f"{other} has {found}, which {one} lacks"
        if self.topic:
            return f"{self.topic} is {expected} in {one} but {found} in {other}"
        return f"{one} says {expected} where {other} says {found}"

    def at_most(self, severity: Severity) -> "Discrepancy":
        return replace(self, severity=max(self.severity, severity, key=list(Severity).index))


def worse_medium(pair: Pair) -> Medium:
    return max((sheet.medium for sheet in pair), key=list(Medium).index)


def compare_copies(pairs: Sequence[Pair]) -> list[list[Discrepancy]]:
    """For each pair, how its headers and bodies differ."""
    bodies = compare_bodies(pairs)
    return [
        [*(list(_headers(pair, body)) or _frames(pair)), *body]
        for pair, body in zip(pairs, bodies, strict=True)
    ]


def _frames(pair: Pair) -> list[Discrepancy]:
    """What else differs where the fields agree. Scans and converters garble headers too often to tell."""
    if worse_medium(pair) is not Medium.TYPESET:
        return []
    changes = joined(list(frame_differences(*pair)))
    return [
        _discrepancy(change, Severity.ERROR, (_PriceIndex(pair[0]), _PriceIndex(pair[1])))
        for change in changes
    ]


# Field: what a sentence calls it, what of it counts, and how it is said.
_FIELDS: dict[str, tuple[str, Callable[..., object], Callable[..., str]]] = {
    "number": ("the sheet number", normal_number, str),
    "revision": ("the header", int, revision_words),
    "cancels": ("what the header cancels", int, revision_words),
    "cancels_number": ("the cancelled sheet's number", normal_number, str),
    "effective": ("the effective date", str, str),
    "issued": ("the issue date", str, str),
    "applies_to": ("what the date applies to", str, str),
    "docket": ("the docket", squeezed, str),
    "order": ("the order", squeezed, str),
    "schedule": ("the schedule code", squeezed, str),
    "title": ("the title", squeezed, quoted),
}
_MUST_BE_ON_BOTH = ("revision", "cancels", "effective")
_NAMES = ("schedule", "title")


def compare_field(pair: Pair, field: str) -> Discrepancy | None:
    topic, essence, say = _FIELDS[field]
    one, other = (_printed(sheet, field) for sheet in pair)
    medium = worse_medium(pair)
    if one is None or other is None:
        if one is other or medium is Medium.CONVERTED or field not in _MUST_BE_ON_BOTH:
            return None
        severity: Severity | None = Severity.WARNING
    elif essence(one) == essence(other):
        return None
    elif field == "effective":
        severity = _weigh_dates(pair)
    else:
        plain = medium is Medium.TYPESET or (medium is Medium.SCANNED and field in _MUST_BE_ON_BOTH)
        severity = Severity.ERROR if plain else Severity.WARNING
    expected, found = ("" if value is None else str(value) for value in (one, other))
    said = ("none" if one is None else say(one), "none" if other is None else say(other))
    sources = (cite(pair[0], field), cite(pair[1], field))
    return Discrepancy(severity, topic, expected, found, said, sources, field) if severity else None


def _printed(sheet: Sheet, field: str) -> object:
    """A date that was borrowed from elsewhere is no evidence of what this copy says."""
    return None if field == "effective" and not bears_date(sheet) else getattr(sheet, field)


def bears_date(sheet: Sheet) -> bool:
    borrowed = sheet.effective_certainty is Certainty.INFERRED and "effective" not in sheet.cited
    return sheet.effective is not None and not borrowed


def _weigh_dates(pair: Pair) -> Severity | None:
    one, other = ({sheet.effective, *sheet.effective_alternatives} for sheet in pair)
    if one & other:
        return None
    certainties = {sheet.effective_certainty for sheet in pair}
    if Certainty.INFERRED in certainties:
        return Severity.WARNING if worse_medium(pair) is Medium.TYPESET else Severity.NOTE
    guessed = Certainty.AMBIGUOUS in certainties and worse_medium(pair) is not Medium.CONVERTED
    return Severity.WARNING if guessed else Severity.ERROR


def _headers(pair: Pair, body: Sequence[Discrepancy]) -> Iterator[Discrepancy]:
    found = {field: differs for field in _FIELDS if (differs := compare_field(pair, field))}
    if "number" in found:
        found.pop("cancels_number", None)
    if "revision" in found and "cancels" in found and all(_follows(sheet) for sheet in pair):
        del found["cancels"]
    if "schedule" in found:
        found.pop("title", None)
    told = [source for discrepancy in body for source in discrepancy.sources]
    for field, discrepancy in found.items():
        # A continuation sheet only inherits its names, and a name in the body is compared with its words.
        inherited = any(sheet.continued for sheet in pair)
        if field not in _NAMES or not (inherited or any(overlap(discrepancy.sources[0], s) for s in told)):
            yield discrepancy


def _follows(sheet: Sheet) -> bool:
    return sheet.cancels is not None and sheet.revision == sheet.cancels + 1


def compare_bodies(pairs: Sequence[Pair]) -> list[list[Discrepancy]]:
    """For each pair, how its bodies differ. Text may flow between neighbouring sheets of one schedule."""
    results: list[list[Discrepancy]] = []
    for _, run in groupby(pairs, lambda pair: (schedule_key(pair[0]), pair[0].informational)):
        results += _compare_schedule(list(run))
    return results


def _compare_schedule(pairs: Sequence[Pair]) -> list[list[Discrepancy]]:
    apart = [_differences(old.lines, new.lines) for old, new in pairs]
    if sum(map(bool, apart)) > 1:
        together = _differences(*(_flowing([pair[side] for pair in pairs]) for side in (0, 1)))
        if sum(change.size for change in together) < sum(c.size for changes in apart for c in changes):
            apart = _dealt(together, pairs)
    return [_judge(changes, pair) if changes else [] for changes, pair in zip(apart, pairs, strict=True)]


def _differences(old: Sequence[Line], new: Sequence[Line]) -> list[Difference]:
    one, other = ([word for line in lines for word in line.text.split()] for lines in (old, new))
    if one == other:
        return []
    return differences(read_terms(old), read_terms(new))


def _flowing(sheets: Sequence[Sheet]) -> list[Line]:
    """The sheets' lines as one text, less the titles that each new page repeats."""
    lines: list[Line] = []
    heads: set[str] = set()
    for sheet in sheets:
        own = sheet.lines
        names = [_head_name(line) for line in own[:_RUNNING_HEAD_LINES]]
        repeated = {index for index, name in enumerate(names) if name in heads}
        repeated |= {
            i
            for i, line in enumerate(own[: len(names)])
            if any(t.furniture and t.key.startswith("cont") for t in read_terms([line]))
        }
        lines += [line for index, line in enumerate(own) if index not in repeated]
        heads.update(names)
    return lines


def _head_name(line: Line) -> str:
    return " ".join(term.key for term in read_terms([line]) if not term.furniture)


def _dealt(changes: Sequence[Difference], pairs: Sequence[Pair]) -> list[list[Difference]]:
    owner = {id(line): place for place, pair in enumerate(pairs) for sheet in pair for line in sheet.lines}
    dealt: list[list[Difference]] = [[] for _ in pairs]
    for change in changes:
        dealt[owner[id((change.old.terms or change.new.terms)[0].line)]].append(change)
    return dealt


def _judge(changes: Sequence[Difference], pair: Pair) -> list[Discrepancy]:
    medium = worse_medium(pair)
    changes = [change for change in changes if not _is_frame(change, pair)]
    changes, moved = without_moves(changes, scrambled=medium is Medium.CONVERTED)
    prices = (_PriceIndex(pair[0]), _PriceIndex(pair[1]))
    found = [_discrepancy(change, severity, prices) for change, severity in weigh_all(changes, medium)]
    # "$9.85" for "9.85 cents" differs at both ends, and is one wrong price.
    found = list({id(d.prices[0] if d.prices else d): d for d in found}.values())
    if moved and medium is not Medium.CONVERTED:
        told = {id(discrepancy.prices[0]) for discrepancy in found if discrepancy.prices}
        for change in pair_components(pair[0].components, pair[1].components):
            if (
                change.old
                and change.new
                and change.old.amount != change.new.amount
                and id(change.old) not in told
            ):
                found.append(_price_discrepancy(change.old, change.new, Severity.WARNING))
    return found


def _is_frame(change: Difference, pair: Pair) -> bool:
    """Whether lines in one body were read as the other copy's title, header or footer."""
    if change.old.terms and change.new.terms:
        return False
    terms, other = (change.old.terms, pair[1]) if change.old.terms else (change.new.terms, pair[0])
    frame = squeezed(" ".join([other.title or "", *(source.text for source in other.cited.values())]))
    return all(
        not line.text[:start].strip("( ")
        and not squeezed(line.text[end:])
        and len(own := squeezed(line.text)) > 8
        and own in frame
        for line, start, end in stretches(terms)
    )


def _discrepancy(
    change: Difference, severity: Severity, prices: tuple["_PriceIndex", "_PriceIndex"]
) -> Discrepancy:
    ones, others = (run.sources() for run in change)
    sources = (*ones[:1], *others[:1], *ones[1:_MOST_CITED_LINES], *others[1:_MOST_CITED_LINES])
    old, new = prices[0].under(change.old), prices[1].under(change.new)
    if old and new and old.amount != new.amount:
        return replace(_price_discrepancy(old, new, severity), sources=sources, change=change)
    if old and new and (old.amount, old.per) == (new.amount, new.per) and not change.swaps_figure:
        severity = Severity.NOTE  # The same price, in cents on one and dollars on the other.
    expected, found = (_value(run) for run in change)
    said = tuple(_said(run, alone=not other.terms) for run, other in (change, change[::-1]))
    return Discrepancy(severity, "", expected, found, (said[0], said[1]), sources, change=change)


def _price_discrepancy(old: Component, new: Component, severity: Severity) -> Discrepancy:
    values, said = (figure(old.amount), figure(new.amount)), (price(old), price(new))
    found = Discrepancy(severity, charge(old), *values, said, (old.source, new.source), prices=(old, new))
    if any(one.amount in other.alternatives for one, other in ((old, new), (new, old))):
        return found.at_most(Severity.NOTE)
    return found.at_most(Severity.WARNING) if _is_doubtful(old) or _is_doubtful(new) else found


def _is_doubtful(component: Component) -> bool:
    """The alternatives of flattened text are all that it could mean; those of a scan are only guesses."""
    return component.certainty is Certainty.AMBIGUOUS and not (
        component.source.line and component.alternatives
    )


def _value(run: Run) -> str:
    terms = run.terms
    if len(terms) == 1 and terms[0].sort is Sort.DATE:
        return terms[0].key
    if len(terms) == 1 and terms[0].sort is Sort.NUMBER:
        return ("-" if terms[0].key.startswith("-") else "") + terms[0].text.replace(",", "")
    return quote(terms)


def _said(run: Run, alone: bool) -> str:
    """The words in quotation marks; a short difference with a word or two on each side, to place it."""
    terms = run.terms
    if not terms:
        return ""
    if alone or len(terms) > 2:
        return quoted(quote(terms))
    near = run.text[max(0, run.start - 2) : run.end + 2]
    return quoted(quote([term for term in near if term.line in (terms[0].line, terms[-1].line)]))


class _PriceIndex:
    """Finds the component that a number in the text was read as."""

    def __init__(self, sheet: Sheet) -> None:
        self._by_digits: dict[tuple[int | None, str], list[Component]] = defaultdict(list)
        for component in sheet.components:
            self._by_digits[component.source.page, _digits(figure(component.amount))].append(component)

    def under(self, run: Run) -> Component | None:
        """The price that a short run is, or whose currency sign it is."""
        terms = run.terms
        if not terms or all(term.sort is Sort.SIGN for term in terms):
            terms = list(run.text[max(0, run.start - 1) : run.end + 1])
        elif any(term.sort is Sort.WORD and term.key not in ("mill", "mills") for term in terms):
            return None
        prices = [found for term in terms if term.sort is Sort.NUMBER and (found := self._at(term))]
        return prices[0] if len(prices) == 1 else None

    def _at(self, term: Term) -> Component | None:
        own = term.line.source(term.start, term.end)
        candidates = self._by_digits.get((own.page, _digits(term.key)), ())
        return next((component for component in candidates if overlap(component.source, own)), None)


def _digits(number: str) -> str:
    return number.replace(".", "").strip("-0")


def overlap(one: Source, other: Source) -> bool:
    """Whether two citations point at the same ink."""
    if (one.document, one.page, one.line) != (other.document, other.page, other.line):
        return False
    if one.box is None or other.box is None:
        return True
    middle = (other.box.top + other.box.bottom) / 2
    return (
        one.box.top <= middle <= one.box.bottom
        and one.box.left < other.box.right
        and other.box.left < one.box.right
    )
