"""Where a page's footer begins."""

import re
from collections.abc import Collection, Sequence

from tariffbook.extract.identity.cells import gap_above
from tariffbook.extract.identity.furniture import Role, has_money, is_pointer, line_role
from tariffbook.model.page import Line, Page

_DEPTH = 0.72
_EDGE_DEPTH = 0.88
_MOST_LINES = 18
_LONGEST_SILENCE = 7
"""Lines in a row without a word of the frame, such as an officer's name, title and address."""
_MOST_NOTICES = 3
"""Lines of prose under the signature, such as a key to the margin's symbols."""
_CITATION = re.compile(
    r"\b(?:commission|order|docket|case nos?|issued|president|manager|officer|director|ordinance|resolution"
    r"|on (?:and|or) after|supplement)\b",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"\(?(?:issued|date (?:of issue|filed|effective)|effective(?: date)?:|advice|filed)", re.I
)
_SHEET = re.compile(r"(?:(?:revised|original) (?:sheet|page|leaf)(?: no\.?)?|\tsheet no\.?) (\S{1,12})", re.I)
_NAMES_SHEET = re.compile(r"sheet no|(?:revised|original) page no", re.IGNORECASE)
_PAGE_NUMBER = re.compile(r"[-– ]{0,2}(?:\d{1,3}|[ivx]{1,5})(?: ?(?:/|of) ?\d{1,3})?[-– ]{0,2}")


def footer_length(page: Page, start: int, repeated: Collection[str]) -> int:
    """How many lines the footer has, of those from `start` on: all up to the first word of the frame."""
    lines = page.lines[start:]
    header = " ".join(line.text for line in page.lines[:start])
    length = silence = notices = 0
    for count, line in enumerate(reversed(lines[-_MOST_LINES:]), 1):
        low = line.top > _DEPTH * page.height
        role = _role(line, header)
        if line.text in repeated or (count == 1 and low and _PAGE_NUMBER.fullmatch(line.text)):
            role = Role.FRAME if count == length + 1 else min(role, Role.PLAIN) if role is Role.TEXT else role
        notices += role is Role.TEXT
        silence += role is Role.PLAIN
        if silence > _LONGEST_SILENCE or (
            role is Role.TEXT and not _may_be_notice(page, line, notices, length)
        ):
            break
        if role >= Role.DATED and ((low and not notices) or _signs_off(line, pointing=not notices)):
            if _ends_sentence(lines, len(lines) - count):
                break
            length, silence, notices = count, 0, 0
            if is_pointer(line.text) and count > 1:
                return length
    while length < len(lines) and _belongs_below(page, lines, length):
        length += 1
    return length


def _role(line: Line, header: str) -> Role:
    role = line_role(line.text)
    if role is Role.TEXT:
        small_print = len(line.text) < 200 and _CITATION.search(line.text) and not has_money(line.text)
        return Role.PLAIN if small_print else role
    named = _SHEET.search(line.text)
    listed = named and _NAMES_SHEET.search(header) and named[1].rstrip(".,)") not in header
    return Role.TEXT if listed and not is_pointer(line.text) else role


def _may_be_notice(page: Page, line: Line, notices: int, length: int) -> bool:
    prose = "\t" not in line.text and not has_money(line.text)
    return prose and length < 2 and notices <= _MOST_NOTICES and line.top > _EDGE_DEPTH * page.height


def _signs_off(line: Line, *, pointing: bool) -> bool:
    """On a short page the footer may follow the text at once; only its plainest forms are trusted there."""
    return any(_SIGNATURE.match(cell) or (pointing and is_pointer(cell)) for cell in line.text.split("\t"))


def _ends_sentence(lines: Sequence[Line], index: int) -> bool:
    """Whether a line such as "Case No. 12-345." only finishes the paragraph above it."""
    if not index or gap_above(lines, index) > 0.5 or not lines[index].text.endswith("."):
        return False
    above = lines[index - 1].text
    return (
        _role(lines[index - 1], "") is Role.TEXT
        and above[-1].isalpha()
        and not _SIGNATURE.match(lines[index].text)
    )


def _belongs_below(page: Page, lines: Sequence[Line], length: int) -> bool:
    """Whether the line above the footer is low, short, and nearer to the footer than to the text."""
    index = len(lines) - length - 1
    line = lines[index]
    role = line_role(line.text)
    if index == 0 or line.top < _DEPTH * page.height or role is Role.TEXT:
        return False
    if not length:
        return gap_above(lines, index) > 3 and line.top > _EDGE_DEPTH * page.height
    if role is Role.FILLER and gap_above(lines, index + 1) < 2:
        return gap_above(lines, index) > 2
    for top in range(index, max(0, index - 3), -1):
        if line_role(lines[top].text) is Role.TEXT or gap_above(lines, top + 1) > 1:
            return False
        if gap_above(lines, top) > 1.5:
            return True
    return False
