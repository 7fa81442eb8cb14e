"""The title or code that a page carries in its header or footer."""

import re
from collections.abc import Sequence

from tariffbook.extract.identity.cells import Cell, cells_of
from tariffbook.extract.identity.furniture import Role, cell_role, is_pointer
from tariffbook.extract.identity.headings import (
    TITLE_NOUN,
    Heading,
    Standing,
    is_caption,
    is_titled,
    read_title,
)
from tariffbook.extract.identity.titles import Title, is_code, parse_title
from tariffbook.model.page import Line

_FIELD_LEAD = re.compile(r"(?:amendment|part|section)(?: no\.?)? \w{1,4}\.? (?=(?:rate )?schedule )", re.I)
_TITLE_FIELD = re.compile(r"^title: ?", re.IGNORECASE)
_FIELD = re.compile(r"(?:title|(?:rate )?schedule(?: name)?|rate|rider|statement type):", re.IGNORECASE)
_PLAINLY_CODE = re.compile(r"[A-Z]{1,4}-\d{1,3}")
_SEVERAL = re.compile(r"^rate schedules \w{1,4}(?: \d)?(?:,| &| and)", re.IGNORECASE)
_CODE_FIELDS = ("statement type", "rate schedule", "schedule")


def running_title(lines: Sequence[Line]) -> Heading:
    """The title among the cells of a header or footer."""
    found: list[Cell] = []
    continued = False
    for line in lines:
        cells = cells_of(line)
        continued = continued or any(is_pointer(cell.text) and " on " not in cell.text for cell in cells)
        for before, cell in zip([None, *cells], map(_schedule_field, cells), strict=False):
            follows = bool(found) and line.top - found[-1].line.bottom < 1.5 * line.size
            if _is_title_cell(cell, before) and _adds_to_title(cell, found, follows or len(cells) == 1):
                found.append(cell)
    texts = [_TITLE_FIELD.sub("", cell.text) for cell in found]
    title = read_title(texts) if texts else Title(None, None)
    if len(texts) == 1 and is_code(texts[0]) and texts[0][0].isalpha():
        title = Title(texts[0], None)
    if not title.code and not TITLE_NOUN.search(title.title or ""):
        return Heading(continued=continued)
    return Heading(*title[:2], continued or title.continued, Standing.SURE, 0, found[0].line.source())


def _schedule_field(cell: Cell) -> Cell:
    """The end of a cell such as "Amendment No. 9 Rate Schedule F" or "Part III. Rate Schedule No. 7"."""
    lead = _FIELD_LEAD.match(cell.text)
    return cell._replace(text=cell.text[lead.end() :]) if lead else cell


def _adds_to_title(cell: Cell, found: list[Cell], apart: bool) -> bool:
    code = parse_title(cell.text).code
    if code and any(parse_title(other.text).code == code for other in found):
        return False
    if cell.text[0] == "(":
        return len(found) == 1 and read_title([found[0].text]).title is None
    return bool(apart or code or TITLE_NOUN.search(cell.text) or is_code(cell.text))


def _is_title_cell(cell: Cell, before: Cell | None) -> bool:
    text = cell.text
    role = cell_role(text)
    if (
        cell.is_margin_note and len(text.strip("()")) == 1 and not (before and is_caption(before.text))
    ) or _SEVERAL.search(text):
        return False
    if role in (Role.TEXT, Role.DATED) or (role is Role.FRAME and not text.lower().startswith(_CODE_FIELDS)):
        return False
    if " " not in text and is_code(text, sure=True):
        labelled = before and TITLE_NOUN.search(before.text) and cell_role(before.text) < Role.DATED
        return bool(labelled or (text == cell.line.text and _PLAINLY_CODE.fullmatch(text)))
    if role is Role.FILLER or (role is Role.FRAME and parse_title(text).code is None):
        return False
    return is_titled(text) and not is_caption(text) and (":" not in text[:-1] or bool(_FIELD.search(text)))
