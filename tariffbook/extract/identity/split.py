"""Divide a paged document into sheets."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from tariffbook.extract.identity.cells import cells_of
from tariffbook.extract.identity.continuation import settle_heading
from tariffbook.extract.identity.furniture import has_money
from tariffbook.extract.identity.grouping import Group, group_pages
from tariffbook.extract.identity.headings import Standing
from tariffbook.extract.identity.matter import Label, is_comparison, is_exhibit, is_paper, is_workpaper
from tariffbook.extract.identity.parts import Part
from tariffbook.extract.identity.reading import Reading, read_page
from tariffbook.extract.identity.sheets import build_sheet
from tariffbook.extract.identity.stated_dates import with_stated_date
from tariffbook.extract.identity.title_block import heading_at
from tariffbook.extract.identity.utilities import choose_utility
from tariffbook.extract.identity.zones import running_lines
from tariffbook.model.component import Certainty
from tariffbook.model.page import Document, Line, Mark, Medium, Page
from tariffbook.model.sheet import Copy, Sheet

_PAGES_FOR_NAME = 40
_DELETED_RUN = re.compile("-+")


class Split(NamedTuple):
    sheets: list[Sheet]
    """With header fields, title, stamps, sections and `prior`, but no components."""
    loose: list[Page]
    """Letters, exhibits, dividers, and pages that were not read."""
    utility: str | None
    strays: Sequence[Page] = ()
    """The loose pages that hold prices and are no letter or exhibit, nor the rest of one."""


def split_pages(document: Document) -> Split:
    """The document's sheets, the pages that are no sheet, and the utility that it names."""
    running = running_lines(document.pages)
    readings = []
    rejected: dict[int, Reading] = {}
    for page in document.pages:
        reading, old = _both_readings(page, running)
        readings.append(reading)
        if old:
            rejected[id(reading)] = old
    groups = group_pages(readings)
    sheets: list[Sheet] = []
    before: Group | None = None
    for group in groups:
        group.heading = settle_heading(group, before)
        sheet = _with_copy(build_sheet(group.parts, group.heading), group, rejected)
        sheets += _each_number(_dated_as(sheet, sheets[-1] if sheets else None), group)
        before = group if not sheet.blank else None
    used = {id(part.reading) for group in groups for part in group.parts}
    loose = [page for page, reading in zip(document.pages, readings, strict=True) if id(reading) not in used]
    if loose and loose[0] is document.pages[0] and not is_paper(loose[0].lines):
        sheets = [sheet if sheet.number else _dated_by_cover(sheet, loose[0]) for sheet in sheets]
    utility = _utility([one for one in readings if id(one) in used] or readings, loose)
    return Split(sheets, loose, utility, list(_strays(readings, used)))


def _strays(readings: Sequence[Reading], used: Collection[int]) -> Iterator[Page]:
    in_paper = False
    for reading in readings:
        lines = reading.page.lines
        if id(reading) in used:
            in_paper = False
        elif is_paper(lines) or is_exhibit(lines) or is_comparison(lines) or is_workpaper(lines):
            in_paper = True
        elif not in_paper and sum(has_money(line.text) for line in lines) > 1:
            yield reading.page


def _both_readings(page: Page, running: Collection[str]) -> tuple[Reading, Reading | None]:
    """The page with its changes accepted and, if it has any, with them rejected."""
    if not page.changed:
        return read_page(page, running), None
    new, old = read_page(page.accepted(), running), read_page(_unbracketed(page).rejected(), running)
    if page.medium is Medium.SCANNED and _is_ruled_by_hand(page, old):
        return new, None
    if not new.page.lines:
        # All of it is struck, so it is known only by the header that it had.
        new = replace(
            old, zones=old.zones._replace(body=()), dating=new.dating, heading=old.heading._replace(length=0)
        )
    return new, old


def _unbracketed(page: Page) -> Page:
    """The brackets that mark a deletion were never part of the old text, so they go with the insertions."""

    def without(line: Line) -> Line:
        marks = list(line.marks)
        for run in _DELETED_RUN.finditer(line.marks):
            for index in range(*run.span()):
                marks[index] = Mark.INSERTED if line.text[index] in "[]" else Mark.DELETED
        return replace(line, marks="".join(marks))

    bracketed = (
        without(own) if own.marks and ("[" in own.text or "]" in own.text) else own for own in page.lines
    )
    return replace(page, lines=tuple(bracketed))


def _is_ruled_by_hand(page: Page, old: Reading) -> bool:
    """A clerk rules out a form's unused words, or a date that moved. A redline would replace them.

    Underlines in the text prove nothing then, since only those strikes made them seem insertions.
    """
    frame = {line.top for line in old.frame}
    framing = "".join(line.marks for line in page.lines if line.top in frame)
    text = "".join(line.marks for line in page.lines if line.top not in frame)
    return Mark.DELETED in framing and Mark.INSERTED not in framing and Mark.DELETED not in text


def _with_copy(sheet: Sheet, group: Group, rejected: Mapping[int, Reading]) -> Sheet:
    sheet = replace(sheet, informational=group.label is Label.INFORMATION)
    if not any(id(part.reading) in rejected for part in group.parts):
        unmarked = group.label is Label.REDLINE
        return replace(sheet, copy=Copy.REDLINE, prior=sheet) if unmarked else sheet
    parts = [_as_it_was(part, rejected.get(id(part.reading))) for part in group.parts]
    parts = [part for part in parts if part.reading.page.lines]
    prior = None
    if parts and any(part.lines for part in parts):
        own = parts[0].heading
        renamed = own.standing is Standing.SURE and own[:2] != group.parts[0].heading[:2]
        prior = build_sheet(
            parts, own._replace(code=own.code or sheet.schedule) if renamed else group.heading
        )
    prior = prior if prior and prior.sections else None
    return replace(
        sheet, copy=Copy.REDLINE, prior=prior, blank=sheet.blank or bool(prior and not sheet.sections)
    )


def _as_it_was(part: Part, old: Reading | None) -> Part:
    """The same stretch of the page, with its changes rejected."""
    if old is None:
        return part
    body = part.reading.zones.body

    def place(index: int) -> int:
        return sum(line.top < body[index].top for line in old.zones.body)

    start = place(part.start) if part.start else 0
    end = place(part.end) if part.end < len(body) else len(old.zones.body)
    return Part(old, heading_at(old.page, old.zones.body, start) if part.start else old.heading, start, end)


def _dated_as(sheet: Sheet, before: Sheet | None) -> Sheet:
    """Pages that are revised together, with a date on the first alone, share that date."""
    if sheet.effective or not (before and before.effective and sheet.continued) or sheet.revision is not None:
        return sheet
    return replace(
        sheet,
        effective=before.effective,
        effective_certainty=Certainty.INFERRED,
        applies_to=before.applies_to,
        cited={**sheet.cited, "effective": before.cited["effective"]},
    )


def _dated_by_cover(sheet: Sheet, cover: Page) -> Sheet:
    """A booklet of schedules may give its date only on its cover."""
    dated = with_stated_date(sheet, cover.accepted().lines)
    return sheet if dated is sheet else replace(dated, effective_certainty=Certainty.INFERRED)


def _each_number(sheet: Sheet, group: Group) -> Iterator[Sheet]:
    """One blank page may hold the places of several sheets."""
    yield sheet
    if sheet.blank:
        for number, revision in group.first.numbering.others:
            yield replace(sheet, number=number, revision=revision, cancels=None, cancels_number=None)


def _utility(readings: Sequence[Reading], loose: Sequence[Page]) -> str | None:
    sample = readings[:: 1 + len(readings) // _PAGES_FOR_NAME]
    frames = []
    for reading in sample:
        rows = [
            cells_of(line) for line in (*reading.zones.header, *reading.zones.body[:2], *reading.zones.footer)
        ]
        frames += [cell.text for row in rows for cell in row]
        for upper, lower in pairwise(rows[:6]):
            # A name may be stacked in the corner of the header.
            if upper[0].text.isalpha() and len(upper) > 1 and abs(upper[0].left - lower[0].left) < 2:
                frames += [f"{upper[0].text} {lower[0].text}"] * 2
    pages = [*loose[:3], *(reading.page for reading in sample)]
    return choose_utility(frames, (" ".join(line.text for line in page.lines)[:6000] for page in pages))
