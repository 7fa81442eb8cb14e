"""Find the title of a page, at the top of its body or in its frame."""

import re
from collections.abc import Sequence

from tariffbook.extract.identity.cells import Cell, cells_of, is_centred
from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.identity.furniture import (
    BLANK,
    OPENING_TOPIC,
    Role,
    cell_role,
    has_money,
    is_pointer,
    line_role,
)
from tariffbook.extract.identity.headings import (
    TITLE_NOUN,
    Heading,
    Standing,
    is_caption,
    is_titled,
    read_title,
)
from tariffbook.extract.identity.running_title import running_title
from tariffbook.extract.identity.titles import Title, is_code, is_lone_code, parse_title
from tariffbook.extract.identity.utilities import is_trading_name
from tariffbook.extract.identity.zones import Zones
from tariffbook.model.page import Line, Page, Style

_MOST_LINES = 6
_OWN_KIND = re.compile(
    r"\b(?:rider|index|table of contents|rule(?: no\.?)? \d|general rules)\b", re.IGNORECASE
)
_SECTION_TOPIC = re.compile(
    r"(?:\(?\w{1,4}[.)][ \t]+)?(?:(?:(?:net|monthly|base|billing|minimum|rate|special|other|applicable) )*"
    r"(?:rates?|bills?|charges?|adjustments?|riders?|provisions?|conditions?|demand|terms?)(?: per month)?"
    r"|(?:character|type|terms?|conditions?|limitations?|determination|definitions?)(?: of .{3,50})?"
    r"|(?:customer|energy|demand|service|late payment|facilit(?:y|ies)) charges?"
    r"|power factor|payment.{0,12})\W*",
    re.IGNORECASE,
)
_OPEN_ENDED = re.compile(r"(?:\b(?:of|for|and|with|to|or)|[-–,&])$", re.IGNORECASE)
_LEADER = re.compile(r"\.{4}|…|(?:\. ){3}|_{4}")
_KEYED = re.compile(r"(?:rate|schedule|rider|service classification)\b", re.IGNORECASE)


def find_heading(page: Page, zones: Zones) -> Heading:
    """The page's code and title."""
    above, below = running_title(zones.header), heading_at(page, zones.body, 0)
    if zones.body and not (below.code or TITLE_NOUN.search(below.title or "")):
        # A stray label, such as a jurisdiction's, may stand between the header and the title.
        lower = heading_at(page, zones.body, 1)
        if (
            lower.code
            and line_role(zones.body[0].text) is Role.PLAIN
            and _opens(zones.body, lower.length + 1)
        ):
            below = lower._replace(length=lower.length + 1)
    if below.code and below.length > 1 and is_trading_name(zones.body[0].text):
        lower = heading_at(page, zones.body, 1)
        if lower.code == below.code and lower.title:
            below = lower._replace(length=lower.length + 1)
    best = _better(above, below, _opens(zones.body, below.length))
    if not best.code and (foot := running_title(zones.footer)).code:
        best = best._replace(code=foot.code) if best.standing is Standing.SURE else foot._replace(title=None)
    return best._replace(continued=above.continued or best.continued or (below.continued and not below.title))


def _better(above: Heading, below: Heading, opens: bool) -> Heading:
    """The heading over the text outranks the header's running title where it begins a schedule."""
    sure = below.standing is Standing.SURE
    if above.standing is not Standing.SURE:
        return below
    if above.title is None and (sure or (opens and below.title)):
        return below._replace(code=above.code, standing=Standing.SURE)
    if sure and below.code and (opens or not (above.code or above.continued)):
        return below._replace(title=below.title or above.title)
    if sure and opens and not above.code:
        return below
    return above._replace(length=below.length if below[:2] == above[:2] else 0)


def heading_at(page: Page, lines: Sequence[Line], start: int) -> Heading:
    """The title that begins at one of the body's lines."""
    used: list[Line] = []
    texts: list[str] = []
    title, continued, length = Title(None, None), False, 0
    for count, line in enumerate(lines[start : start + _MOST_LINES], 1):
        cells = _title_cells(line)
        if cells is None:
            break
        continued = continued or any(map(is_pointer, line.text.split("\t")))
        text = "\t".join(cell.text for cell in cells)
        if text and not (_goes_on(page, title, used[-1], line, text) if used else text[0] != "("):
            break
        if text:
            used.append(line)
            texts.append(text)
            lone_code = len(texts) == 1 and text != line.text and text[0].isalpha() and is_code(text)
            title = Title(text, None) if lone_code else read_title(texts)
        length = count if text or (used and (is_pointer(line.text) or is_date_note(line.text))) else length
    if not used or not (title.code or title.title):
        return Heading(continued=continued or title.continued)
    standing = _standing(page, title, used[0], _opens(lines, start + length))
    return Heading(title.code, title.title, continued or title.continued, standing, length, used[0].source())


def is_date_note(text: str) -> bool:
    """Whether a line is only a bracketed date, as some schedules print under their title."""
    return text[0] == "(" and any(
        text[found.end :] == ")" and found.start < 16 for found in find_dates(text[:40])
    )


def _title_cells(line: Line) -> list[Cell] | None:
    """The cells of a line that may be part of a title; None for a line of the text."""
    if len(line.text) > 160 or line.text.count("\t") > 2 or has_money(line.text):
        return None
    if OPENING_TOPIC.match(line.text) or (BLANK.search(line.text) and not parse_title(line.text).code):
        return None
    cells = []
    for cell in cells_of(line):
        text = cell.text
        if not any(map(str.isalnum, text)) or cell.is_margin_note or is_pointer(text) or is_date_note(text):
            continue
        stressed = line.heading > 0 or line.has_style(Style.BOLD, cell.start, cell.start + 1)
        if _LEADER.search(text) or not (is_titled(text) or (stressed and _is_short_name(text))):
            return None
        framing = cell_role(text) in (Role.FILLER, Role.DATED, Role.FRAME) and not TITLE_NOUN.search(text)
        if not (
            is_caption(text) or _is_furniture(text) or (framing and cell.start > 0 and not is_code(text))
        ):
            cells.append(cell)
    return cells


def _is_short_name(text: str) -> bool:
    return text[0].isupper() and text[-1].isalnum() and text.count(" ") < 5 and bool(TITLE_NOUN.search(text))


def _is_furniture(text: str) -> bool:
    role = cell_role(text)
    if role is Role.FILLER:
        return not (
            parse_title(text).code
            or is_code(text.rstrip("."))
            or TITLE_NOUN.fullmatch(text.rpartition(" ")[2])
        )
    return role >= Role.DATED and not parse_title(text).code


def _goes_on(page: Page, title: Title, last: Line, line: Line, text: str) -> bool:
    """Whether a line is more of the title above it, and not the heading of a section."""
    own = parse_title(text)
    gap = line.top - last.bottom
    other = title.code and own.code not in (None, title.code) and f"({own.code})" not in text
    if text.endswith(":") or (other and text[0] != "("):
        return False
    if not title.code and ((own.code and not own.title) or (is_code(text) and is_centred(page, line))):
        return gap < 5 * line.size
    if not title.code and is_lone_code(text, title):
        return gap < 1.5 * line.size
    if not title.code and own.code and _KEYED.match(text) and is_centred(page, line):
        return gap < 3 * line.size
    if _SECTION_TOPIC.fullmatch(own.title or "") and not is_centred(page, line):
        return False
    aligned = is_centred(page, line) if is_centred(page, last) else abs(line.left - last.left) < 3
    if not title.title or is_code(title.title):
        return gap < 3 * line.size and (aligned or is_centred(page, line)) and not own.continued
    if text[0] == "(":
        return not title.code and own.code is not None
    if _OPEN_ENDED.search(last.text):
        return True
    alike = abs(line.size - last.size) < 1 and line.has_style(Style.BOLD) == last.has_style(Style.BOLD)
    beside = "\t" in last.text and abs(line.right - last.right) < 3 and "\t" not in text
    same_case = text[:4].isupper() == last.text[:4].isupper() or own.code is not None
    return gap < 0.7 * line.size and (beside or (alike and same_case and aligned and is_centred(page, line)))


def _opens(lines: Sequence[Line], index: int) -> bool:
    """Whether a schedule's first section follows within a line or two."""
    return any(OPENING_TOPIC.match(line.text) for line in lines[index : index + 3])


def _standing(page: Page, title: Title, first: Line, opens: bool) -> Standing:
    name = title.title or ""
    if title.code:
        return Standing.SURE if first.text.count("\t") < 2 else Standing.POSSIBLE
    if first.text.endswith((":", ".")) or len(name) < 4:
        return Standing.POSSIBLE if opens else Standing.NONE
    if _SECTION_TOPIC.fullmatch(name):
        return Standing.POSSIBLE if is_centred(page, first) else Standing.NONE
    if opens or (is_centred(page, first) and "\t" not in first.text[:-4]):
        return Standing.SURE
    if "\t" in first.text and not re.match(r"\S{1,9}\t[^\t]*$", first.text):
        return Standing.NONE
    if _OWN_KIND.search(name) or first.heading == 1:
        return Standing.SURE
    return Standing.POSSIBLE if TITLE_NOUN.search(name) else Standing.NONE
