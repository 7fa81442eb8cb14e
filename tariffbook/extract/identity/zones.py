"""Part a page into header, body and footer."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from tariffbook.extract.identity.furniture import BLANK, CONTENTS, Role, has_money, is_pointer, line_role
from tariffbook.model.page import Line, Page

_HEADER_DEPTH = 0.3
_FOOTER_DEPTH = 0.72
_MOST_LINES = 18
_LONGEST_SILENCE = 5
"""Lines in a row without a word of the frame, such as an officer's name, title and address."""
_EDGE_DEPTH = 0.1
_FEWEST_REPEATS = 3
_CITATION = re.compile(
    r"\b(?:commission|order|docket|case nos?|issued|president|manager|officer|director|ordinance|resolution"
    r"|on (?:and|or) after|supplement)\b",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"\(?(?:issued|date of issue|date (?:filed|effective)|effective(?: date)?:|advice|filed)", re.I
)
_NUMBERED = re.compile(r"(?:sheet|page|leaf)\b.{0,8}\d", re.IGNORECASE)
_LABELLED = re.compile(r"(?:revised|original) (?:sheet|page|leaf)(?: no\.?)? (\S{1,12})", re.IGNORECASE)
_CAPTION = re.compile(r"(?:page|sheet|leaf|revision|effective)(?: (?:no\.?|number|date))?", re.IGNORECASE)
_PAGE_NUMBER = re.compile(r"[-– ]{0,2}(?:\d{1,3}|[ivx]{1,5})(?: ?(?:/|of) ?\d{1,3})?[-– ]{0,2}")
_DIGITS = re.compile(r"\d+")


class Zones(NamedTuple):
    header: tuple[Line, ...]
    body: tuple[Line, ...]
    footer: tuple[Line, ...]


class Cell(NamedTuple):
    """The words of a line between two column gaps."""

    text: str
    line: Line
    start: int
    left: float
    right: float

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2


def cells_of(line: Line) -> list[Cell]:
    cells = []
    start = first = 0
    for text in line.text.split("\t"):
        last = first + text.count(" ")
        cells.append(Cell(text, line, start, line.edges[2 * first], line.edges[2 * last + 1]))
        start, first = start + len(text) + 1, last + 1
    return cells


def running_lines(pages: Sequence[Page]) -> frozenset[str]:
    """The wording, less its figures, that stands at the very top or foot of most pages."""
    seen = Counter(wording for page in pages for wording in set(map(_wording, _edge_lines(page))))
    floor = max(_FEWEST_REPEATS, len(pages) // 2)
    return frozenset(wording for wording, count in seen.items() if count >= floor and len(wording) > 12)


def find_zones(page: Page, running: Collection[str] = ()) -> Zones:
    """The header and footer are the runs of framing words at each end. Neither ever holds a price."""
    lines = page.lines
    repeated = {id(line) for line in _edge_lines(page) if _wording(line) in running} if running else set()
    start = _header_length(page, repeated)
    end = len(lines) - _footer_length(page, start, repeated)
    return Zones(lines[:start], lines[start:end], lines[end:])


def _edge_lines(page: Page) -> list[Line]:
    top = [line for line in page.lines[:1] if line.bottom < _EDGE_DEPTH * page.height]
    foot = [line for line in page.lines[-3:] if line.top > (1 - _EDGE_DEPTH) * page.height]
    return [line for line in top + foot if len(line.text) < 200 and not has_money(line.text)]


def _wording(line: Line) -> str:
    return _DIGITS.sub("", line.text)


def _header_length(page: Page, repeated: Collection[int]) -> int:
    length = 0
    numbered = titled = parted = False
    for index, line in enumerate(page.lines[: 3 * _MOST_LINES]):
        role = line_role(line.text)
        deep = index >= _MOST_LINES or line.top > _HEADER_DEPTH * page.height
        if role is Role.TEXT and id(line) in repeated:
            role = Role.FRAME
        if role <= Role.TEXT and index == length and _is_note(line.text):
            role = Role.FILLER
        unbroken = index == length and bool(_LABELLED.search(line.text)) and role is Role.FRAME
        if role is Role.TEXT or (deep and not unbroken) or index - length > _LONGEST_SILENCE:
            break
        if role is Role.PLAIN and index > 0 and CONTENTS.fullmatch(line.text):
            break
        if (
            titled
            and numbered
            and role >= Role.DATED
            and (parted or _stands_apart(page.lines, index))
            and not _resumes_header(line, role)
        ):
            break
        if role >= Role.DATED or (index == length and _completes_header(page.lines, index, role)):
            length = index + 1
            numbered = numbered or bool(_NUMBERED.search(line.text))
        titled = index >= length and (titled or role is Role.PLAIN)
        parted = index >= length and (parted or _stands_apart(page.lines, index))
    return length


def _is_note(text: str) -> bool:
    return text[0] == "(" and text[-1] == ")" and not has_money(text) and not BLANK.search(text)


def _stands_apart(lines: Sequence[Line], index: int) -> bool:
    return index > 0 and lines[index].top - lines[index - 1].bottom > 0.7 * lines[index].size


def is_caption_row(line: Line) -> bool:
    """Whether the line names a form's boxes, whose values are on the next line."""
    return "\t" in line.text and all(map(_CAPTION.fullmatch, line.text.split("\t")))


def _completes_header(lines: Sequence[Line], index: int, role: Role) -> bool:
    text = lines[index].text
    if index and is_caption_row(lines[index - 1]):
        return True
    return role is Role.FILLER and (text.count("\t") < 2 or any(map(str.isdigit, text)))


def _resumes_header(line: Line, role: Role) -> bool:
    """Below a numbered sheet's title, dates head the columns of a table, and sheet numbers are cross-references."""
    cells = line.text.split("\t")
    if any(map(is_pointer, cells)):
        return True
    return role is Role.FRAME and len(cells) < 3 and any(cell.lower().startswith(_RESUMING) for cell in cells)


_RESUMING = ("page", "cancel", "supersed", "replac", "revis", "original")


def _footer_length(page: Page, start: int, repeated: Collection[int]) -> int:
    lines = page.lines[start:]
    header = " ".join(line.text for line in page.lines[:start])
    length = silence = 0
    for count, line in enumerate(reversed(lines[-_MOST_LINES:]), 1):
        low = line.top > _FOOTER_DEPTH * page.height
        role = _footer_role(line, header)
        if count == 1 and (id(line) in repeated or (low and _PAGE_NUMBER.fullmatch(line.text))):
            role = Role.FRAME
        silence += role is Role.PLAIN
        if (role is Role.TEXT and id(line) not in repeated) or silence > _LONGEST_SILENCE + 2:
            break
        if role >= Role.DATED and (low or _signs_off(line)):
            length, silence = count, 0
            if is_pointer(line.text) and count > 1:
                return length
    while length < len(lines) and _belongs_below(lines, length, page):
        length += 1
    return length


def _footer_role(line: Line, header: str) -> Role:
    role = line_role(line.text)
    if role is Role.TEXT:
        small_print = len(line.text) < 200 and _CITATION.search(line.text) and not has_money(line.text)
        return Role.PLAIN if small_print else role
    named = _LABELLED.search(line.text)
    if (
        named
        and _LABELLED.search(header)
        and named[1].rstrip(".,)") not in header
        and not is_pointer(line.text)
    ):
        # A row of a list of sheets.
        return Role.TEXT
    return role


def _signs_off(line: Line) -> bool:
    """On a short page the footer may follow the text at once; only its plainest forms are trusted there."""
    return any(_SIGNATURE.match(cell) or is_pointer(cell) for cell in line.text.split("\t"))


def _belongs_below(lines: Sequence[Line], length: int, page: Page) -> bool:
    """Whether the line above the footer is low, short, and nearer to the footer than to the text."""
    index = len(lines) - length - 1
    line = lines[index]
    if index == 0 or line.top < _FOOTER_DEPTH * page.height or line_role(line.text) is Role.TEXT:
        return False
    if not length:
        alone = line.top - lines[index - 1].bottom > 3 * line.size
        return alone and line.top > (1 - _EDGE_DEPTH) * page.height
    if line_role(line.text) is Role.FILLER and lines[index + 1].top - line.bottom < 2 * line.size:
        return line.top - lines[index - 1].bottom > 2 * line.size
    for top in range(index, max(0, index - 3), -1):
        if line_role(lines[top].text) is Role.TEXT or lines[top + 1].top - lines[top].bottom > line.size:
            return False
        if lines[top].top - lines[top - 1].bottom > 1.5 * line.size:
            return True
    return False
