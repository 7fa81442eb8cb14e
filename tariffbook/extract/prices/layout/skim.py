"""Most of a tariff book is prose with no prices. Pick out the lines worth laying out."""

import re
from collections.abc import Sequence

from tariffbook.model.page import Line
from tariffbook.model.sheet import Section

_SIGN = re.compile(r"[$¢₵ȼ]")
_FIGURE = re.compile(
    r"\d(?:\.\d+\)?(?:\t|$| ?/| per|c\b| [A-Z(\d]\S{0,8}(?:\t|$))| ?(?:cents?|cts|mills?|dollars)\b)"
    r"|\t\(?\.\d\d",
    re.IGNORECASE,
)
_PERCENT = re.compile(r"\d\)? ?(?:%|per ?cent)")
_PRICED = re.compile(r"harge|HARGE|[Ff]ee|iscount|redit|[Tt]ax|enalty|djust|creased|educed|ifferential")
_INDEX = re.compile(r"index|contents|check ?list", re.IGNORECASE)
_LINES_AFTER = 5
_PROSE_SPACES = 10


def skim(sections: Sequence[Section], title: str) -> list[Line]:
    """The lines that may hold amounts, with their headings and the paragraphs that lead up to them."""
    figures = not _INDEX.search(title)
    marks = [_last_amount(section.lines, figures) for section in sections]
    last = max((index for index, mark in enumerate(marks) if mark is not None), default=-1)
    lines: list[Line] = []
    for index, section in enumerate(sections[: last + 1]):
        if index == last:
            lines += section.lines[: (marks[index] or 0) + _LINES_AFTER + 1]
        elif marks[index] is None and marks[index + 1] is None:
            lines += [
                line
                for at, line in enumerate(section.lines)
                if at < 2 or line.text.count(" ") < _PROSE_SPACES
            ]
        else:
            lines += section.lines
    return lines


def _last_amount(lines: Sequence[Line], figures: bool) -> int | None:
    for index in reversed(range(len(lines))):
        text = lines[index].text
        if _SIGN.search(text) or (figures and _FIGURE.search(text)):
            return index
        if ("%" in text or "cent" in text) and _PERCENT.search(text):
            tabled = "\t" in text
            if tabled or _PRICED.search(text) or _PRICED.search(lines[max(0, index - 1)].text):
                return index
    return None
