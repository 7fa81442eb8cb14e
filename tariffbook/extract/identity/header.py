"""Where a page's header ends."""

import re
from collections.abc import Collection, Sequence

from tariffbook.extract.identity.cells import gap_above
from tariffbook.extract.identity.furniture import (
    BLANK,
    CONTENTS,
    OPENING_TOPIC,
    Role,
    has_money,
    is_pointer,
    line_role,
)
from tariffbook.extract.identity.phrases import NUMBER
from tariffbook.model.page import Line, Page

_DEPTH = 0.3
_STAMP_DEPTH = 0.13
"""The share of the page, from the top, in which a clerk's or printer's line may stand over the header."""
_MOST_LINES = 18
_LONGEST_SILENCE = 5
"""Lines in a row without a word of the frame, such as a title between two rows of fields."""
_NUMBERED = re.compile(r"(?:sheet|page|leaf)\b.{0,8}\d", re.IGNORECASE)
_REVISED = re.compile(r"(?:revised|original) (?:sheet|page|leaf)", re.IGNORECASE)
_CAPTION = re.compile(r"(?:page|sheet|leaf|revision|effective)(?: (?:no\.?|number|date))?", re.IGNORECASE)
_UNFINISHED = re.compile(r"\b(?:sheet|page|leaf|no\.)$", re.IGNORECASE)
_REST_OF_NAME = re.compile(rf"(?i:no\.? ?)?{NUMBER}")
_RESUMING = ("page", "cancel", "supersed", "replac", "revis", "original")


def header_length(page: Page, repeated: Collection[str]) -> int:
    """How many lines the header has: all down to the last word of the frame that comes before the text."""
    lines = page.lines
    length = 0
    numbered = titled = parted = False
    for index, line in enumerate(lines[: 3 * _MOST_LINES]):
        role = _role(page, index, length, repeated, numbered)
        if role is Role.TEXT or index - length > _LONGEST_SILENCE:
            break
        parted = parted or gap_above(lines, index) > 0.7
        if role >= Role.DATED and numbered and titled and parted and not _resumes(line, role):
            break
        if role >= Role.DATED or (index == length and _completes(lines, index, role)):
            length, titled, parted = index + 1, False, False
            numbered = numbered or bool(_NUMBERED.search(line.text))
        elif role is Role.PLAIN:
            titled = True
    return length


def is_caption_row(line: Line) -> bool:
    """Whether the line names a form's boxes, whose values are on the next line."""
    return "\t" in line.text and all(map(_CAPTION.fullmatch, line.text.split("\t")))


def _role(page: Page, index: int, length: int, repeated: Collection[str], numbered: bool) -> Role:
    """A line's role, given where it stands. TEXT ends the header."""
    line = page.lines[index]
    role = line_role(line.text)
    if index >= _MOST_LINES or line.top > _DEPTH * page.height:
        listing = index == length and role is Role.FRAME and _REVISED.search(line.text)
        return role if listing else Role.TEXT
    if role <= Role.TEXT and index == length and _is_note(line.text):
        return Role.FILLER
    if role is Role.TEXT:
        if line.text in repeated:
            return Role.FRAME
        return Role.FILLER if not numbered and _is_overprint(page, index) else role
    table = numbered and line.text.count("\t") > (1 if index > length else 3)
    if role is Role.PLAIN and index and (table or CONTENTS.fullmatch(line.text)):
        return Role.TEXT
    return Role.TEXT if index > length and line.text.startswith("-----") else role


def _is_overprint(page: Page, index: int) -> bool:
    """Whether a sentence at the very top, such as a filing stamp, has the header still below it."""
    line = page.lines[index]
    if line.top > _STAMP_DEPTH * page.height or has_money(line.text) or OPENING_TOPIC.match(line.text):
        return False
    roles = [(line_role(other.text), other.text) for other in page.lines[: index + 7]]
    named = next(
        (i for i, (role, text) in enumerate(roles) if role is Role.FRAME and _NUMBERED.search(text)), 0
    )
    sentences = [text for role, text in roles[:named] if role is Role.TEXT]
    return named > index and len(sentences) < 3 and not any(text.endswith(":") for _, text in roles[:named])


def _is_note(text: str) -> bool:
    return text[0] == "(" and text[-1] == ")" and not has_money(text) and not BLANK.search(text)


def _completes(lines: Sequence[Line], index: int, role: Role) -> bool:
    text = lines[index].text
    if index and is_caption_row(lines[index - 1]):
        return True
    if index and _UNFINISHED.search(lines[index - 1].text) and _REST_OF_NAME.fullmatch(text):
        return True
    return role is Role.FILLER and (text.count("\t") < 2 or any(map(str.isdigit, text)))


def _resumes(line: Line, role: Role) -> bool:
    """Under a numbered sheet's title, dates head a table's columns and sheet numbers are references."""
    cells = line.text.split("\t")
    if any(map(is_pointer, cells)):
        return True
    return role is Role.FRAME and len(cells) < 3 and any(cell.lower().startswith(_RESUMING) for cell in cells)
