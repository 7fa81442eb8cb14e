"""Gather the pages of a document into sheets, and set the other pages aside."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from tariffbook.extract.identity import matter
from tariffbook.extract.identity.headings import Heading, Standing
from tariffbook.extract.identity.matter import Label
from tariffbook.extract.identity.parts import Part, begins_class, cut_page
from tariffbook.extract.identity.reading import Reading

_SAME_TEXT = 85
"""How alike, out of 100, two pages must begin for the second to be another copy of the first."""


@dataclass(slots=True)
class Group:
    """The parts of pages that make one sheet."""

    parts: list[Part]
    label: Label | None
    heading: Heading = field(init=False)

    def __post_init__(self) -> None:
        self.heading = self.parts[0].heading

    @property
    def first(self) -> Reading:
        return self.parts[0].reading


def group_pages(readings: Sequence[Reading]) -> list[Group]:
    """The sheets among the pages. A page that is in no group is loose."""
    groups: list[Group] = []
    current: Group | None = None
    announced: Label | None = None
    in_paper = False
    for reading in readings:
        lines = reading.page.lines
        if not lines and not reading.label:
            continue
        if _is_loose(reading, current):
            paper = matter.is_paper(lines)
            if (paper or len(lines) < 9) and not matter.is_blank(reading.zones.body):
                announced = reading.label or matter.divider_label(lines)
            current, in_paper = None, in_paper or paper
            continue
        for part in cut_page(reading, current.heading if current else Heading()):
            if current and not part.start and _joins(current, part):
                current.parts.append(part)
            elif reading.numbering.number or _begins(part, in_paper):
                current = Group([part], reading.label or announced)
                groups.append(current)
            else:
                current = None
                announced = matter.divider_label(lines) or announced
    statute = any(matter.is_statute(reading.page.lines) for reading in readings[:2])
    return [
        group
        for group in groups
        if group.first.numbering.number or (not statute and _is_schedule(group, in_paper))
    ]


def _is_loose(reading: Reading, current: Group | None) -> bool:
    numbering, lines, body = reading.numbering, reading.page.lines, reading.zones.body
    if numbering.number:
        if reading.dating.effective and (numbering.revision is not None or numbering.cancels_number):
            return False
        listed = len(numbering.others) > 1 and not matter.is_blank(body)
        return listed or matter.is_paper(lines if numbering.revision is None else lines[:16])
    if not body or matter.is_paper(lines) or matter.is_contents(lines) or matter.is_blank(body):
        return True
    if len(lines) < 9 and matter.divider_label(lines) and not matter.has_prices(lines):
        return True
    if matter.has_opening(body):
        return False
    return matter.is_comparison(body) or (matter.is_exhibit(lines) and not _is_rate_exhibit(reading, current))


def _is_rate_exhibit(reading: Reading, current: Group | None) -> bool:
    """Ordinances attach their rates as an exhibit, and filings stamp an exhibit's number on every page."""
    if current and matter.is_exhibit(current.first.page.lines):
        return len(reading.page.lines) > 8
    return (
        reading.heading.names_rates
        and matter.has_charges(reading.zones.body)
        and not matter.is_workpaper(reading.page.lines)
    )


def _joins(group: Group, part: Part) -> bool:
    """Whether a page is more of the sheet before it."""
    own, last = part.reading.numbering, group.parts[-1].reading.numbering
    counts_on = bool(own.folio and last.folio and own.folio > last.folio)
    if _dated_otherwise(group, part) or part.reading.label not in (None, group.label):
        return False
    if own.folio and last.folio and not counts_on:
        return False
    theirs = group.first.numbering
    if own.number:
        same = (own.number, own.book) == (theirs.number, theirs.book) and own.revision in (
            None,
            theirs.revision,
        )
        return same and (counts_on or not _starts_over(group, part))
    if theirs.number and not (counts_on or own.folio == len(group.parts) + 1):
        # Some tariffs print a header on a sheet's first page only. An illegible one is another matter.
        bare = not part.reading.zones.header or theirs.folio == 1
        return bare and part.heading.standing is not Standing.SURE
    return _continues_schedule(group, part, counts_on)


def _continues_schedule(group: Group, part: Part, counts_on: bool) -> bool:
    heading = part.heading
    if heading.code and group.heading.code:
        return heading.code == group.heading.code and (counts_on or not _starts_over(group, part))
    if heading.title and heading.title == group.heading.title:
        return not _starts_over(group, part)
    opens = matter.has_opening(part.lines[: heading.length + 3])
    if heading.continued or heading.standing is not Standing.SURE:
        return heading.continued or not begins_class(part, group.heading)
    own_count = counts_on and group.first.numbering.folio == 1 and group.first.numbering.folio_of is not None
    return not (heading.code or opens or (heading.names_matter and not own_count))


def _dated_otherwise(group: Group, part: Part) -> bool:
    dates = {group.first.dating.effective, part.reading.dating.effective}
    return None not in dates and len(dates) > 1


def _starts_over(group: Group, part: Part) -> bool:
    """Whether the page is a second copy of the group's first, like a redline after its clean sheet."""
    if part.heading.continued and not group.parts[0].heading.continued:
        return False
    openings = [" ".join(line.text for line in one.lines[:12])[:600] for one in (group.parts[0], part)]
    return fuzz.ratio(*openings) > _SAME_TEXT


def _begins(part: Part, in_paper: bool) -> bool:
    heading = part.heading
    if part.start or heading.standing is not Standing.NONE:
        return len(part.lines) > heading.length
    if matter.has_opening(part.lines) or part.reading.dating.effective is not None:
        return True
    return not in_paper and matter.has_charges(part.lines)


def _is_schedule(group: Group, among_papers: bool) -> bool:
    """With no sheet number to vouch for it, a title must come with other signs of a tariff."""
    lines = [line for part in group.parts for line in part.lines]
    heading = group.heading
    dated = any(part.reading.dating.effective for part in group.parts)
    if group.parts[0].start and not among_papers:
        return True
    if matter.has_opening(lines):
        return bool(heading.code) or heading.names_matter or matter.has_prices(lines)
    if not matter.has_prices(lines):
        return dated and (bool(heading.code) or (heading.names_matter and len(lines) > 12))
    named = bool(heading.code) or heading.names_rates
    charges = matter.has_charges(lines)
    return dated or (named and charges) or (not among_papers and (named or charges))
