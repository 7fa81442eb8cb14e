"""The docket and order that authorise a sheet."""

import re
from collections.abc import Sequence

from tariffbook.extract.identity.cells import Cell, cells_of
from tariffbook.model.page import Line
from tariffbook.model.source import Source

_NO = r"(?:\s?(?:nos?\b\.?|number|#)\)?)?"
_LABELS = {
    "docket": re.compile(rf"\b(?:docket|case|cause|proceeding)s?\b{_NO}[\s:.]*", re.IGNORECASE),
    "order": re.compile(rf"\b(?:order|decision|ordinance|resolution)\b{_NO}[\s:.]*", re.IGNORECASE),
}
_REFERENCE = re.compile(
    r"(?:[A-Z]{1,4} (?=\d{5}))?(?=[A-Z./-]{0,9}\d)[A-Z0-9][A-Za-z0-9./-]{1,28}\w(?:,? Sub \d{1,5})?"
)
_SHORT = re.compile(r"\d{1,2}(?![\w/-])")
_DATE_LIKE = re.compile(r"\d{1,2}/\d{1,2}/\d{2,4}|(?:19|20)\d\d")


def read_proceedings(lines: Sequence[Line]) -> dict[str, tuple[str, Source]]:
    """The first docket and the first order that the lines number, by field name."""
    found: dict[str, tuple[str, Source]] = {}
    for name, label in _LABELS.items():
        for index, line in enumerate(lines):
            for match in label.finditer(line.text):
                if name not in found and (value := _value(match, line, lines[index + 1 : index + 3])):
                    found[name] = value
    return found


def _value(label: re.Match[str], line: Line, below: Sequence[Line]) -> tuple[str, Source] | None:
    """The reference after a label or, where the label ends its cell, under it."""
    if value := _reference(line, label.end()):
        return value
    if "no" in label[0].lower() and (short := _SHORT.match(line.text, label.end())):
        return short[0], line.source(*short.span())
    if "\t" not in label[0] and line.text[label.end() :] and line.text[label.end() - 1] != ")":
        return None
    box = line.box(label.start(), label.start() + len(label[0].rstrip()))
    own = next(cell for cell in reversed(cells_of(line)) if cell.start <= label.start())
    under = [cell for other in below if other.top - line.bottom < line.size * 1.6 for cell in cells_of(other)]
    boxed = line.text[label.end() - 1] == ")" or ")" in label[0]
    for cell in under:
        aligned = _overlaps(cell, box.left, box.right) if boxed else abs(cell.left - own.left) < 3
        if aligned and (value := _reference(cell.line, cell.start)):
            return value
    return None


def _overlaps(cell: Cell, left: float, right: float) -> bool:
    return cell.left < right and left < cell.right


def _reference(line: Line, start: int) -> tuple[str, Source] | None:
    found = _REFERENCE.match(line.text, start)
    if not found or _DATE_LIKE.fullmatch(found[0]) or re.fullmatch(r"\d{1,2}[A-Z]\d{1,2}", found[0]):
        return None
    return found[0], line.source(*found.span())
