"""Make a sheet of a group of pages."""

from collections.abc import Mapping, Sequence

from tariffbook.extract.identity.furniture import is_pointer
from tariffbook.extract.identity.headings import Heading, Standing
from tariffbook.extract.identity.matter import is_blank
from tariffbook.extract.identity.parts import Part
from tariffbook.extract.identity.proceedings import read_proceedings
from tariffbook.extract.identity.stated_dates import with_stated_date
from tariffbook.extract.sections import split_sections
from tariffbook.model.page import Line, Medium
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source


def build_sheet(parts: Sequence[Part], heading: Heading) -> Sheet:
    """The sheet that the parts make under a heading. Its first page with a field gives that field."""
    first = parts[0]
    readings = [part.reading for part in parts]
    numbering = first.reading.numbering
    dating = next((reading.dating for reading in readings if reading.dating.effective), first.reading.dating)
    proceedings = read_proceedings(first.reading.frame) or read_proceedings(readings[-1].frame)
    lines = [line for part in parts for line in _text(part, heading)]
    cited = {**numbering.cited, **dating.cited, **{name: source for name, (_, source) in proceedings.items()}}
    if heading.source:
        cited |= {
            name: heading.source
            for name, value in (("schedule", heading.code), ("title", heading.title))
            if value
        }
    scanned = any(reading.page.medium is Medium.SCANNED for reading in readings)
    sheet = Sheet(
        _own_source(first, cited),
        medium=Medium.SCANNED if scanned else first.reading.page.medium,
        number=numbering.number,
        book=_book(first),
        folio=numbering.folio,
        revision=numbering.revision,
        substitute=numbering.substitute,
        cancels=numbering.cancels,
        cancels_number=numbering.cancels_number,
        effective=dating.effective,
        applies_to=dating.applies_to,
        issued=dating.issued,
        docket=proceedings["docket"][0] if "docket" in proceedings else None,
        order=proceedings["order"][0] if "order" in proceedings else None,
        stamps=tuple(dating.stamps),
        schedule=heading.code,
        title=heading.title,
        continued=heading.continued,
        blank=len(parts) == 1 and is_blank(first.lines),
        pages=tuple(dict.fromkeys(reading.page.number for reading in readings if reading.page.number)),
        cited=cited,
        sections=split_sections(lines),
        frame=(
            *first.reading.zones.header,
            *first.lines[: _title_length(first, heading)],
            *first.reading.zones.footer,
        ),
    )
    sheet = with_stated_date(sheet, [line for part in parts for line in part.lines])
    if sheet.number:
        return sheet
    zones = first.reading.zones
    return with_stated_date(with_stated_date(sheet, zones.body), zones.header)


def _own_source(part: Part, cited: Mapping[str, Source]) -> Source:
    if part.start:
        return part.lines[0].source()
    return cited.get("number") or cited.get("title") or part.reading.page.lines[0].source()


def _book(part: Part) -> str | None:
    """A second schedule on one numbered sheet is kept apart from the first."""
    numbering = part.reading.numbering
    if part.start and numbering.number:
        return f"{numbering.book or ''} schedule {part.heading.code}".strip()
    return numbering.book


def _text(part: Part, heading: Heading) -> list[Line]:
    """The part's lines without the sheet's title, which later pages often repeat."""
    return [line for line in part.lines[_title_length(part, heading) :] if not is_pointer(line.text)]


def _title_length(part: Part, heading: Heading) -> int:
    own = part.heading
    repeats = own.code == heading.code if own.code else own.title == heading.title
    titled = repeats and (own.standing is Standing.SURE or part.start > 0)
    return own.length if titled else 0
