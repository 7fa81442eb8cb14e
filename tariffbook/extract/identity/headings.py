"""Find the title of a page, in its header or at the top of its body."""

import re
from collections.abc import Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from tariffbook.extract.identity.cells import Cell, cells_of, is_centred
from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.identity.furniture import (
    BLANK,
    OPENING_TOPIC,
    Role,
    cell_role,
    has_money,
    is_pointer,
)
from tariffbook.extract.identity.titles import Title, is_code, parse_title
from tariffbook.extract.identity.vocabulary import MINOR_WORDS, STATE_WORDS
from tariffbook.extract.identity.zones import Zones
from tariffbook.model.page import Line, Page, Style
from tariffbook.model.source import Source

_MOST_LINES = 6
_TITLE_NOUN = re.compile(
    r"\b(?:services?|rates?|riders?|schedules?|charges?|surcharges?|adjustments?|clause|program|credits?"
    r"|tariff|rules?"
    r"|regulations|terms|index|contents|agreement|forms?|lighting|residential|commercial|industrial|power"
    r"|statement"
    r"|metering|plan|factor|fees?|pilot|irrigation|recovery|pricing)\b",
    re.IGNORECASE,
)
_RATES = re.compile(
    r"\b(?:rates?|rider|surcharge|(?:general|power|lighting|electric|gas|water) service|residential"
    r"|commercial"
    r"|industrial|irrigation|lighting|fees|cost adjustment)\b",
    re.IGNORECASE,
)
_MATTER = re.compile(
    rf"{_RATES.pattern}|\b(?:rules|regulations|policy|agreement|program|schedule|tariff)\b", re.I
)
_OWN_KIND = re.compile(
    r"\b(?:rider|index|table of contents|rule(?: no\.?)? \d|general rules)\b", re.IGNORECASE
)
_CAPTION = re.compile(
    r"(?:(?:standard|retail|electric(?:ity)?|natural|gas|water) ){0,3}"
    r"(?:rates?|service|tariff|service tariff|rate (?:schedules?|book|rider|pilot)|schedules? of rates"
    r"|electric(?:ity)?)"
    r"(?: for (?:electric|gas|water) service)?:?|classification of service|rates? per unit|schedule"
    r"|adjustment clause"
    r"|(?:section|part|chapter) \w{1,4}\b[-–:. ]*(?:rate schedules|rates|riders)?|tariff for .{5,40}"
    r"|title:?|(?:electric|gas|water) tariff \w{1,4}|appl(?:icable|ying) (?:to|in)\b.*"
    r"|code no\.? ?\d+|schedule consists of.*|.{0,30} rate book|(?:exhibit|attachment) \S{1,6}",
    re.IGNORECASE,
)
_SECTION_TOPIC = re.compile(
    r"(?:\(?\w{1,4}[.)][ \t]+)?(?:(?:net |monthly |base |billing |minimum |rate |special |other "
    r"|applicable )*"
    r"(?:rates?|bills?|charges?|adjustments?|riders?|provisions?|conditions?|demand|terms?)(?: per month)?"
    r"|(?:character|type|terms?|conditions?|limitations?|determination|definitions?)(?: of .{3,50})?"
    r"|(?:customer|energy|demand|service|late payment|facilit(?:y|ies)) charges?|power factor"
    r"|payment.{0,12})\W*",
    re.IGNORECASE,
)
_OPEN_ENDED = re.compile(r"(?:\b(?:of|for|and|with|to|or)|[-–,&])$", re.IGNORECASE)
_RULE_CODE = re.compile(r"[A-Z]\d{1,2}(?:\.\d{1,2})?\.?")
_LEADER = re.compile(r"\.{4}|…|(?:\. ){3}|_{4}")
_KEYWORD_LEAD = re.compile(r"(.{2,30}?) (?:(?:rate|service) )?(?:schedule|rider)\b", re.IGNORECASE)
_FIELD_LEAD = re.compile(
    r"(?:amendment|part|section)(?: no\.?)? \w{1,4}\.? (?=(?:rate )?schedule )", re.IGNORECASE
)
_TITLE_FIELD = re.compile(r"^title: ?", re.IGNORECASE)
_FIELD = re.compile(r"(?:title|(?:rate )?schedule(?: name)?|rate|rider|statement type):", re.IGNORECASE)


class Standing(IntEnum):
    """How surely a heading titles the page."""

    NONE = auto()
    POSSIBLE = auto()
    """It may as well head a section of a schedule that began on an earlier page."""
    SURE = auto()


class Heading(NamedTuple):
    code: str | None = None
    title: str | None = None
    continued: bool = False
    standing: Standing = Standing.NONE
    length: int = 0
    """How many of the body's first lines it takes up."""
    source: Source | None = None

    @property
    def names_matter(self) -> bool:
        """The title is of a kind that a whole schedule, rider or set of rules has."""
        return bool(_MATTER.search(self.title or ""))

    @property
    def names_rates(self) -> bool:
        return bool(_RATES.search(self.title or ""))


def find_heading(page: Page, zones: Zones) -> Heading:
    """The page's code and title. What stands over the body outranks the header's running title."""
    above = _in_frame(zones.header)
    below = heading_at(page, zones.body, 0)
    opens = _opens(zones.body, below.length)
    if above.standing is not Standing.SURE:
        best = below
    elif above.title is None and (below.standing is Standing.SURE or (opens and below.title)):
        best = below._replace(code=above.code, standing=Standing.SURE)
    elif below.standing is Standing.SURE and (
        opens or (below.code and not above.code and not above.continued)
    ):
        keeps_code = above.code and below.code in (None, above.code)
        best = below._replace(code=above.code if keeps_code else below.code or above.code)
        best = above if keeps_code and not below.code else best._replace(title=below.title or above.title)
    else:
        best = above._replace(length=below.length if below[:2] == above[:2] else 0)
    if not best.code and (foot := _in_frame(zones.footer)).code:
        best = best._replace(code=foot.code) if best.standing is Standing.SURE else foot._replace(title=None)
    return best._replace(continued=above.continued or best.continued or (below.continued and not below.title))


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
            title = _parsed(texts, line.text)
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


def _parsed(texts: list[str], whole: str) -> Title:
    title = parse_title("\n".join(texts))
    if title.code and title.title:
        # What stands before "Rate Schedule No. 3" may be only a state or some initials.
        lead = _KEYWORD_LEAD.match(texts[0])
        words = lead[1].split() if lead else []
        if lead and all(word.lower() in STATE_WORDS or word == "-" or is_code(word) for word in words):
            shorter = parse_title("\n".join([texts[0][lead.end(1) :].lstrip(), *texts[1:]]))
            title = shorter if shorter.code == title.code else title
    first, tab, rest = texts[0].partition("\t")
    if title.code is None and tab and _RULE_CODE.fullmatch(first):
        return parse_title("\n".join([rest, *texts[1:]]))._replace(code=first.rstrip("."))
    if (
        title.code is None
        and len(texts) == 1
        and not tab
        and is_code(first)
        and first != whole
        and first[0].isalpha()
    ):
        return Title(first, None)
    return title


def _in_frame(lines: Sequence[Line]) -> Heading:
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
    title = _parsed([_TITLE_FIELD.sub("", cell.text) for cell in found], "") if found else Title(None, None)
    name = title.title or ""
    if not title.code and not _TITLE_NOUN.search(name):
        return Heading(continued=continued)
    return Heading(
        title.code, name or None, continued or title.continued, Standing.SURE, 0, found[0].line.source()
    )


def _schedule_field(cell: Cell) -> Cell:
    """The end of a cell such as "Amendment No. 9 Rate Schedule F" or "Part III. Rate Schedule No. 7"."""
    lead = _FIELD_LEAD.match(cell.text)
    return cell._replace(text=cell.text[lead.end() :]) if lead else cell


def _adds_to_title(cell: Cell, found: list[Cell], apart: bool) -> bool:
    code = parse_title(cell.text).code
    if code and any(parse_title(other.text).code == code for other in found):
        return False
    if cell.text[0] == "(":
        return len(found) == 1 and _parsed([found[0].text], "").title is None
    return bool(apart or code or _TITLE_NOUN.search(cell.text) or is_code(cell.text))


def _is_title_cell(cell: Cell, before: Cell | None) -> bool:
    text = cell.text
    if _CAPTION.fullmatch(text) or not _is_titled(text):
        return False
    if is_code(text, sure=True) and " " not in text:
        return (
            before is not None
            and bool(_TITLE_NOUN.search(before.text))
            and cell_role(before.text) < Role.DATED
        )
    role = cell_role(text)
    if role in (Role.FILLER, Role.FRAME):
        framing = role is Role.FRAME and not text.lower().startswith(
            ("statement type", "rate schedule", "schedule")
        )
        return not framing and parse_title(text).code is not None
    return role is Role.PLAIN and (":" not in text[:-1] or bool(_FIELD.search(text)))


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
        if _LEADER.search(text) or not _is_titled(text):
            return None
        framing = cell_role(text) in (Role.FILLER, Role.DATED, Role.FRAME) and not _TITLE_NOUN.search(text)
        if not (
            _CAPTION.fullmatch(text)
            or _is_furniture(text)
            or (framing and cell.start > 0 and not is_code(text))
        ):
            cells.append(cell)
    return cells


def _is_furniture(text: str) -> bool:
    role = cell_role(text)
    if role is Role.FILLER:
        return not (
            parse_title(text).code
            or is_code(text.rstrip("."))
            or _TITLE_NOUN.fullmatch(text.rpartition(" ")[2])
        )
    return role >= Role.DATED and not parse_title(text).code


def _is_titled(text: str) -> bool:
    words = text.split(" ")
    if len(words) > 16 or text[0].islower():
        return False
    lower = [word for word in words if word[0].islower() and word.strip("().,") not in MINOR_WORDS]
    return len(lower) <= (len(words) > 4) or text.endswith(")")


def _goes_on(page: Page, title: Title, last: Line, line: Line, text: str) -> bool:
    """Whether a line is more of the title above it, and not the heading of a section."""
    own = parse_title(text)
    gap = line.top - last.bottom
    other = title.code and own.code not in (None, title.code) and f"({own.code})" not in text
    if text.endswith(":") or (other and text[0] != "("):
        return False
    if not title.code and ((own.code and not own.title) or (is_code(text) and is_centred(page, line))):
        return gap < 5 * line.size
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
    return Standing.POSSIBLE if _TITLE_NOUN.search(name) else Standing.NONE
