"""A citation as something to look at: a window on its page with the words boxed, or its lines quoted."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, Protocol

from tariffbook.model.errors import TariffbookError
from tariffbook.model.filing import Filing
from tariffbook.model.finding import Finding
from tariffbook.model.page import Line, Mark
from tariffbook.model.source import Box, Source
from tariffbook.reports.pages import Pages, PageSize

_GUTTER = 12.0
_NARROWEST = 380.0
_POINTS_PER_QUOTED_LINE = 36
_LONGEST_QUOTED = 2_000
_NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?|\.\d+")


class Original(Protocol):
    """A document as it was given."""

    name: str
    data: bytes

    @property
    def pages(self) -> Pages | None: ...

    @property
    def lines(self) -> tuple[Line, ...]: ...


Originals = Callable[[str], Original]
"""Gives a document by its SHA-256."""


class Run(NamedTuple):
    text: str
    change: str
    marked: bool


class Quoted(NamedTuple):
    number: int | None
    runs: list[Run]
    cited: bool


@dataclass(frozen=True, slots=True)
class Place:
    source: Source
    mark: str = ""
    size: PageSize | None = None
    window: Box | None = None
    boxes: Sequence[Box] = ()
    lines: Sequence[Quoted] = ()
    problem: str | None = None


def place(originals: Originals, sources: Sequence[Source], mark: object = None, reach: float = 130) -> Place:
    """The first source, with `reach` points of page above and below. The others on its page are boxed too."""
    source, words = sources[0], str(mark or "")
    own = [one for one in sources if (one.document, one.page) == (source.document, source.page)]
    try:
        original = originals(source.document)
        if original.pages is None:
            lines = quoted(original, source, int(reach // _POINTS_PER_QUOTED_LINE), words, own)
            return Place(source, words, lines=lines)
        size = original.pages.size(source.page or 1)
        window = _window(original.pages, size, source, reach)
        return Place(source, words, size, window, [one.box for one in own if one.box])
    except TariffbookError as error:
        return Place(source, words, problem=str(error))


def finding_places(originals: Originals, finding: Finding, reach: float = 130) -> list[Place]:
    """Where the expected words stand, and where the found ones do."""
    sides, further = finding.sources[:2], finding.sources[2:]
    marks = [one.words for one in finding.passages] if finding.passages else [finding.expected, finding.found]
    if len(sides) == 1:
        marks = [marks[1] or marks[0]]
    return [place(originals, [side, *further], mark, reach) for side, mark in zip(sides, marks, strict=False)]


def part_of(filing: Filing, source: Source) -> str:
    """Which part of the filing a place is in."""
    if all(source.document != origin.sha256 for origin in filing.documents):
        return "Already on file"
    sheets = [sheet for sheet in filing.sheets if sheet.source.document == source.document]
    if source.line is not None:
        above = [sheet for sheet in sheets if (sheet.source.line or 0) <= source.line]
        sheets = sorted(above, key=lambda sheet: sheet.source.line or 0)[-1:]
    else:
        sheets = [sheet for sheet in sheets if source.page in sheet.pages]
    exhibits = [row.source for row in filing.summary] + [row.source for row in filing.sample_bills]
    if source in exhibits:
        return "The filing's own table"
    if any(listing.source == source and listing.in_letter for listing in filing.listings):
        return "Cover letter"
    if sheets and all(sheet.informational for sheet in sheets):
        return "Earlier copy, attached"
    copies = {sheet.copy for sheet in sheets}
    return f"{copies.pop().capitalize()} copy" if len(copies) == 1 else "This filing"


def _window(pages: Pages, size: PageSize, source: Source, reach: float) -> Box:
    if source.box is None:
        return size.whole
    strip, ink = size.around([source.box], reach), pages.inked(source.page or 1)
    left = max(0.0, min(ink.left, source.box.left) - _GUTTER)
    right = min(size.width, max(ink.right + _GUTTER, source.box.right + _GUTTER, left + _NARROWEST))
    return Box(left, strip.top, right, strip.bottom)


def line_index(lines: Sequence[Line], source: Source) -> int:
    if source.line is None:
        return next((i for i, line in enumerate(lines) if line.page == source.page), 0)
    return next((i for i, line in enumerate(lines) if (line.number or 0) >= source.line), len(lines) - 1)


def quoted(
    original: Original, source: Source, reach: int, mark: str, cited: Sequence[Source] = ()
) -> list[Quoted]:
    at, numbers = line_index(original.lines, source), {one.line for one in cited} - {None}
    return [
        Quoted(line.number, _runs(line, mark if line.number in numbers else ""), line.number in numbers)
        for line in original.lines[max(0, at - reach) : at + reach + 1]
    ]


def _runs(line: Line, mark: str) -> list[Run]:
    """A very long line is cut down to the stretch round the mark."""
    start, end = _span(line.text, mark)
    first = max(0, start - _LONGEST_QUOTED // 2) if len(line.text) > _LONGEST_QUOTED else 0
    offsets = range(first, min(len(line.text), first + _LONGEST_QUOTED))
    looks = groupby(offsets, lambda at: (line.marks[at : at + 1] or Mark.KEPT, start <= at < end))
    runs = [Run("".join(line.text[at] for at in own), *look) for look, own in looks]
    cut = [Run("…", Mark.KEPT, False)]
    return [*(cut if first else []), *runs, *(cut if offsets.stop < len(line.text) else [])]


def marked(text: str, mark: str) -> list[Run]:
    start, end = _span(text, mark)
    parts = ((text[:start], False), (text[start:end], True), (text[end:], False))
    return [Run(words, Mark.KEPT, inside) for words, inside in parts if words]


def _span(text: str, mark: str) -> tuple[int, int]:
    return next(_spans(text, mark.strip()), (0, 0))


def _spans(text: str, mark: str) -> Iterator[tuple[int, int]]:
    if _NUMBER.fullmatch(mark.lstrip("-$")):
        # A price is kept in dollars, and may be printed in cents. Two that fit leave the whole line to speak.
        fitting = [one for one in _NUMBER.finditer(text) if _digits(one[0]) == _digits(mark)]
        exact = [one for one in fitting if one[0].replace(",", "") == mark.lstrip("-$")]
        if len(found := exact or fitting) == 1:
            yield found[0].span()
    elif mark and (words := re.search(r"\s+".join(map(re.escape, mark.split())), text, re.IGNORECASE)):
        yield words.span()


def _digits(number: str) -> str:
    return re.sub(r"\D", "", number).strip("0")
