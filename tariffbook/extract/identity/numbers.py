"""The number, revision and book that a page's header and footer give it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from tariffbook.extract.identity.cells import cells_of
from tariffbook.extract.identity.frame import Frame
from tariffbook.extract.identity.furniture import SERIES, Role, cell_role, is_pointer
from tariffbook.extract.identity.phrases import Naming, Token, read_naming
from tariffbook.extract.identity.utilities import is_utility
from tariffbook.extract.identity.zones import Zones
from tariffbook.model.numbering import tidy_number
from tariffbook.model.page import Line
from tariffbook.model.source import Source

_STATEMENT = re.compile(r"\bstatement no\b[.:\s]{0,3}(\d{1,4})\b", re.IGNORECASE)
_SECTION = re.compile(
    r"(?:^|\t)(?i:section|sec\.)(?i: (?:no\.?|number))?[ \t:]{1,3}(\d{1,2}(?:\.\d{1,2})?|[IVX]{1,5}|[A-Z])\b"
)
_LABELLED = re.compile(r"no\b|number|:", re.IGNORECASE)
_SUBSTITUTE = re.compile(r"\b(?:sub(?:stitute)?\b\.?|corrected)[ -].{0,30}$", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"\d{1,3}(?:-?[A-Za-z])?")
_LONGEST_SCHEDULE = 40
"""Pages. A longer count is of a whole book or exhibit."""
_UNFILLED = re.compile(r"(?:sheet|page|leaf) no[._ ]*(?:$|[\t\n])", re.IGNORECASE)
_VOLUME = re.compile(r"\b(?i:volume|vol\.)(?i: no\.?)?[ \t:]{1,3}(\d{1,2}|[IVX]{1,5})\b")
_EDITION = re.compile(r"(?:original|revised) $", re.IGNORECASE)
_COMMODITY = re.compile(r"\b(?:(electric)(?:ity)?|(gas)|(water)|(sewer|wastewater)|(steam))\b", re.IGNORECASE)
_COMMODITIES = ("electric", "gas", "water", "sewer", "steam")
_NAMES_BOOK = re.compile(
    r"(?:\S{1,20} ){0,3}(?:electric|gas|water|sewer|steam) (?:tariff|rate book)(?: no\.? ?\w{1,4})?"
    r"|kind of service: .{3,20}|(?:natural )?\w+",
    re.IGNORECASE,
)
_NAMES_SERVICE = re.compile(
    r"(?:retail |natural )?\w+ (?:(?:service|rates?|schedules?|tariff|department"
    r"|division):? ?){1,3}(?: \S{1,8})?",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"\d{1,6}-([EGW])")
_SERIAL_BOOKS = {"E": "electric", "G": "gas", "W": "water"}
_CANCELLING = re.compile(r"(?:cancel|super[sc]ed|replac)[a-z]*(?: and \w+)?\s{1,3}$", re.IGNORECASE)


@dataclass(slots=True)
class Numbering:
    number: str | None = None
    is_code: bool = False
    """The number is also the schedule's code: "Third Revised Rate No. 4"."""
    book: str | None = None
    revision: int | None = None
    substitute: bool = False
    cancels: int | None = None
    cancels_number: str | None = None
    folio: int | None = None
    """The page's place in its sheet or schedule, where it prints one."""
    folio_of: int | None = None
    others: tuple[tuple[str, int | None], ...] = ()
    """The number and revision of each further sheet that the page names as its own."""
    cited: dict[str, Source] = field(default_factory=dict)


def read_numbering(zones: Zones, code: str | None) -> Numbering:
    """`code` is the page's schedule, within which some tariffs count their pages."""
    frame = Frame([*zones.header, *zones.footer])
    naming = read_naming(frame.text)
    if naming.number is None and _UNFILLED.search(frame.text):
        frame = Frame([*zones.header, *zones.footer], typed_in=True)
        naming = read_naming(frame.text)
    found = Numbering(others=tuple((token.number or "", token.revision) for token in naming.others))
    if naming.revision:
        found.revision = naming.revision.revision
        found.cited["revision"] = frame.source(naming.revision.start, naming.revision.end)
        found.substitute = bool(_SUBSTITUTE.search(frame.text, 0, naming.revision.end))
    elif statement := _STATEMENT.search(frame.text):
        found.revision, found.cited["revision"] = int(statement[1]), frame.source(*statement.span(1))
    if naming.cancels:
        found.cancels = naming.cancels.revision
        found.cited["cancels"] = frame.source(naming.cancels.start, naming.cancels.end)
    if naming.cancels_number:
        found.cancels_number = naming.cancels_number.number
        found.cited["cancels_number"] = _number_source(frame, naming.cancels_number)
    if naming.folio and (naming.folio.of or 0) <= _LONGEST_SCHEDULE:
        found.folio, found.folio_of = int(naming.folio.number or 0), naming.folio.of
    scope = _settle_number(found, naming, frame, code)
    if found.number is None and zones.header and SERIES.search(frame.text):
        _corner_number(found, zones.header[0])
    if found.number:
        found.book = " ".join([*_book_words(zones, frame.text, found.number), *scope]) or None
    else:
        # A schedule with no number is always filed whole, so its first page's captions can be trusted.
        found.book = _commodity([*zones.header, *zones.body[:3]], _NAMES_SERVICE)
    return found


def continued_from(lines: Sequence[Line]) -> str | None:
    """The sheet that a header says this one continues."""
    for line in lines:
        for cell in line.text.split("\t"):
            if " from " in cell.lower() and is_pointer(cell) and (token := read_naming(cell).number):
                return token.number
    return None


def _settle_number(found: Numbering, naming: Naming, frame: Frame, code: str | None) -> list[str]:
    """Choose among a sheet number, a tariff's serial and a page count. Returns any further scope."""
    token, folio = naming.number, naming.folio
    revised_page = bool(folio and naming.revision and 0 <= folio.start - naming.revision.end < 3)
    if token is None and revised_page:
        # "Second Revised Page 1 of 3": each page of a schedule is revised by itself.
        token = folio
    elif found.revision is None and (token is None or _is_count(token, frame)) and _serial(found, frame):
        found.folio = found.folio or (int(token.number or 0) if token else None)
        return []
    if token is None or token.number is None:
        return []
    counts = found.revision is None and not found.cancels_number and _is_count(token, frame)
    if counts and ((code is not None and int(token.number) < 10) or not SERIES.search(frame.text)):
        found.folio = found.folio or int(token.number)
        return []
    found.number, found.cited["number"] = token.number, _number_source(frame, token)
    found.is_code = token.noun == "rate"
    if token is folio:
        return [f"schedule {code}"] if code else [_running_title(frame.text)]
    return [f"page {found.folio}"] if revised_page else []


def _is_count(token: Token, frame: Frame) -> bool:
    """A bare "Page 2" or "Sheet 2" may only count the pages of a file or schedule."""
    words = frame.text[token.start : token.end].lower()
    bare = (
        token.noun in ("page", "sheet") and "no" not in words and (token.noun == "page" or ":" not in words)
    )
    return bare and (token.number or "").isdecimal() and (token.noun == "page" or int(token.number or 0) < 10)


def _serial(found: Numbering, frame: Frame) -> bool:
    """Where each schedule is a tariff of its own, its number with the commission is the sheet's."""
    for own, old in pairwise(SERIES.finditer(frame.text)):
        if own["number"] and old["number"] and _CANCELLING.search(frame.text[own.end() : old.start()][-40:]):
            found.number, found.cancels_number = tidy_number(own["number"]), tidy_number(old["number"])
            found.cited["number"] = frame.source(*own.span("number"))
            found.cited["cancels_number"] = frame.source(*old.span("number"))
            return True
    return False


def _corner_number(found: Numbering, line: Line) -> None:
    """A tariff on file with a commission may number its pages with a bare figure in the running head."""
    cells = cells_of(line)
    for cell in (cells[-1], cells[0]) if len(cells) > 1 else ():
        if _BARE_NUMBER.fullmatch(cell.text) and any(is_utility(other.text) for other in cells):
            found.number, found.cited["number"] = (
                cell.text,
                cell.source(),
            )


def _running_title(text: str) -> str:
    cells = re.split(r"[\t\n]", text)
    return next((cell.lower() for cell in cells if cell and cell_role(cell) is Role.PLAIN), "")


def _number_source(frame: Frame, token: Token) -> Source:
    start = frame.text.rfind((token.number or "")[:1], token.start, token.end - len(token.number or "") + 1)
    return frame.source(max(start, token.start), token.end)


def _book_words(zones: Zones, text: str, number: str) -> list[str]:
    """The commodity, volume and section. A tariff's edition is left out, since a new one replaces the old."""
    words = []
    if serial := _SERIAL.fullmatch(number):
        words.append(_SERIAL_BOOKS[serial[1]] if len(number) > 4 else None)
    else:
        words.append(_commodity(zones.header + zones.footer, _NAMES_BOOK))
    volume = _VOLUME.search(text)
    if volume and not _EDITION.search(text[max(0, volume.start() - 9) : volume.start()]):
        words.append(f"volume {volume[1]}")
    section = _SECTION.search(text.replace("\n", "\t"))
    # A bare "Section B" under the sheet's number is a heading in the text.
    if section and (section.start() < text.rfind(number) or _LABELLED.search(section[0])):
        words.append(f"section {section[1]}")
    return [word for word in words if word]


def _commodity(lines: Sequence[Line], caption: re.Pattern[str]) -> str | None:
    for line in lines:
        for cell in line.text.split("\t") if _COMMODITY.search(line.text) else ():
            named = {found.lastindex for found in _COMMODITY.finditer(cell)}
            book = cell_role(cell) is not Role.TEXT and (SERIES.search(cell) or caption.fullmatch(cell))
            if len(named) == 1 and (book or _VOLUME.search(cell)):
                return _COMMODITIES[(named.pop() or 1) - 1]
    return None
