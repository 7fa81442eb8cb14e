"""Gather the pages of a document into sheets, and set the other pages aside."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from tariffbook.extract.identity import matter
from tariffbook.extract.identity.headings import Heading, Standing
from tariffbook.extract.identity.matter import Label
from tariffbook.extract.identity.parts import Part, cut_page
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


def group_pages(readings: Iterable[Reading]) -> list[Group]:
    """The sheets among the pages. A page that is in no group is loose."""
    groups: list[Group] = []
    current: Group | None = None
    announced: Label | None = None
    for reading in readings:
        if not reading.page.lines and not reading.label:
            continue
        if _is_loose(reading, current):
            divides = len(reading.page.lines) < 9 or matter.is_paper(reading.page.lines)
            if divides and not matter.is_blank(reading.zones.body):
                announced = reading.label or matter.divider_label(reading.page.lines)
            current = None
            continue
        for part in cut_page(reading, current.heading if current else Heading()):
            if current and not part.start and _joins(current, part):
                current.parts.append(part)
            elif reading.numbering.number or _begins(part):
                current = Group([part], reading.label or announced)
                groups.append(current)
            else:
                current = None
    return [group for group in groups if group.first.numbering.number or _is_schedule(group)]


def _is_loose(reading: Reading, current: Group | None) -> bool:
    numbering, lines, body = reading.numbering, reading.page.lines, reading.zones.body
    if numbering.others and len(numbering.others) > 1 and not matter.is_blank(body):
        return True
    if numbering.number:
        sure = numbering.revision is not None or numbering.cancels_number or reading.dating.effective
        return not (sure and reading.dating.effective) and matter.is_paper(lines if not sure else body[:12])
    if not body or matter.is_paper(lines) or matter.is_contents(lines) or matter.is_blank(body):
        return True
    if current and (numbering.folio or 0) > 1 and not matter.is_exhibit(lines):
        return False
    if matter.has_opening(body):
        return False
    return matter.is_comparison(body) or matter.is_exhibit(lines) and not _is_rate_exhibit(reading, current)


def _is_rate_exhibit(reading: Reading, current: Group | None) -> bool:
    """Ordinances attach their rates as an exhibit, and filings stamp an exhibit's number on every page."""
    if current and matter.is_exhibit(current.first.page.lines):
        return len(reading.page.lines) > 8
    name = (reading.heading.title or "").lower()
    return (
        reading.heading.standing is Standing.SURE
        and name.endswith(("rates", "service"))
        and "exp" not in name
    )


def _joins(group: Group, part: Part) -> bool:
    first, reading = group.first, part.reading
    own, theirs = reading.numbering, first.numbering
    if own.number or theirs.number:
        if own.number is None:
            # Some tariffs print a header on a sheet's first page only.
            return (own.folio or 0) > 1 or (
                part.heading.standing is not Standing.SURE and not _dated_otherwise(group, part)
            )
        if (own.number, own.book) != (theirs.number, theirs.book) or own.revision not in (
            None,
            theirs.revision,
        ):
            return False
    if _dated_otherwise(group, part) or reading.label not in (None, group.label):
        return False
    last = group.parts[-1].reading.numbering.folio
    heading = part.heading
    if own.folio and last and own.folio <= last:
        return False
    if heading.code and group.heading.code and heading.code != group.heading.code:
        return bool(own.number and own.folio)
    if own.number or heading.code and heading.code == group.heading.code:
        return bool(own.folio and last) or not _starts_over(group, part)
    if heading.continued or heading.standing is not Standing.SURE:
        return True
    if heading.title == group.heading.title:
        return not _starts_over(group, part)
    return not (
        heading.code or matter.has_opening(part.lines[: heading.length + 3]) or _is_other_matter(group, part)
    )


def _is_other_matter(group: Group, part: Part) -> bool:
    """Whether a centred heading with no code or opening begins something new, and is not a section's."""
    if part.reading.numbering.folio and part.reading.numbering.folio == len(group.parts) + 1:
        return False
    return part.heading.names_matter


def _dated_otherwise(group: Group, part: Part) -> bool:
    dates = {group.first.dating.effective, part.reading.dating.effective}
    return None not in dates and len(dates) > 1


def _starts_over(group: Group, part: Part) -> bool:
    """Whether the page is a second copy of the group's first, as a redline that follows its clean sheet is."""
    if part.heading.continued:
        return False
    openings = [" ".join(line.text for line in one.lines[:12])[:600] for one in (group.parts[0], part)]
    return fuzz.ratio(*openings) > _SAME_TEXT


def _begins(part: Part) -> bool:
    heading = part.heading
    if part.start or heading.standing is not Standing.NONE:
        return len(part.lines) > heading.length
    return matter.has_opening(part.lines) or part.reading.dating.effective is not None


def _is_schedule(group: Group) -> bool:
    """With no sheet number to vouch for it, a title must come with other signs of a tariff."""
    lines = [line for part in group.parts for line in part.lines]
    heading = group.heading
    priced, opens = matter.has_prices(lines), matter.has_opening(lines)
    dated = any(part.reading.dating.effective for part in group.parts)
    if group.parts[0].start or (heading.code and (opens or dated or priced)):
        return True
    return (
        (opens and (priced or heading.names_matter))
        or (priced and (dated or heading.names_rates))
        or (dated and heading.names_matter and len(lines) > 12)
    )
