"""Tell the lines that frame a tariff page from its text, by their words."""

import re
from enum import IntEnum, auto
from functools import lru_cache

from tariffbook.extract.identity.dates import find_dates, month_number
from tariffbook.extract.identity.ordinals import parse_ordinal
from tariffbook.extract.identity.spelling import mend
from tariffbook.extract.identity.titles import parse_title
from tariffbook.extract.identity.utilities import is_utility
from tariffbook.extract.identity.vocabulary import FRAME_WORDS, STATE_WORDS

_LONGEST_LINE = 400
_KEY = re.compile(
    r"\b(?:sheet|page|leaf|revis|rev\b|original|cancel|super[sc]ed|replac|advice|docket|supplement"
    r"|amendment|volume"
    r"|section no|statement (?:no|type)|status:)",
    re.IGNORECASE,
)
_KEY_ALONE = re.compile(
    r"\b(?:revis|original|cancel|super[sc]ed|replac|statement type|status:)", re.IGNORECASE
)
_DATE_KEY = re.compile(r"\b(?:effecti|issue|filed|submitted|received|approved|adopted)", re.IGNORECASE)
_OPENER = re.compile(
    r"\(?(?:issued\b(?! (?:to|for|at|as)\b)|date (?:of )?(?:issue|filed|effective)|issue date"
    r"|filed (?:pursuant|with|by|under|in|on)\b|(?:approved|adopted|authorized) (?:by|per|pursuant)\b"
    r"|by authority of|stamps?:|suspended (?:to|until)\b|cancell?ed by\b|effective date postponed"
    r"|to be inserted by|advice (?:letter|ltr|no)|this filing effective|[a-z.]{3,9} authorization:"
    r"|no supplement or separate|(?:\S+ )?(?:docket|case|cause) nos?\b|rates authorized by)",
    re.IGNORECASE,
)
_LABEL_ENDING = re.compile(
    r"(?i:(?:revised|original|revision of) (?:sheet|page|leaf))[ .:#NnOo]{0,6}\S{1,12}$"
)
_POINTER = re.compile(
    r"[-(*\s]*(?:(?:rate |schedule )?continue[sd]?|cont['’]?d\.?|cont\.)"
    r"(?: (?:on|to|from|next|following)\b[^$]{0,45})?[-).*\s]*",
    re.IGNORECASE,
)
_FORM_LABEL = re.compile(r"\(Effective\)|(?:DATE )?EFFECTIVE\.?|FILED|APPROVED|RECEIVED|SUSPENDED|REJECTED")
_EFFECTIVE_FOR = re.compile(r"(?:rates? |date )?effective(?: date)?:? (?:for|with|on|beginning|as)\b", re.I)
_SENTENCE_END = re.compile(r"^(?:sheet|page|leaf)\b.{0,16}\d\.$", re.IGNORECASE)
_REFERENCE = re.compile(
    r"\b(?:see|refer|shown|under|forth|subject|through|moved|formerly|previously)\b", re.I
)
SERIES = re.compile(
    r"(?:\b(?:[A-Z]\. ?){2,5}(?:[A-Z][a-z]{0,2}\.? )?|\b[A-Z]{0,3}(?:PUC|PSC|URC|DPU|BPU|SCC|ACC)[A-Z]?\b\.?)"
    r"(?:[ \t–-]{0,3}[A-Za-z.]{2,11}){0,2}?[ \t–-]{0,3}(?:(?i:no)[.:]?[ \t_]{0,9}"
    r"|(?=[A-Z]-\d))(?P<number>[A-Z]?-?\d[\w.-]{0,8})"
    r"|\bWN ?U-\d+"
)
"""The number of a whole tariff with its commission: "P.S.C. No. 7"."""
_FILLER = re.compile(
    r"(?:p\.? ?o\.? box|post office box)\b.{0,60}|\d{1,6} [\w. ]{2,30} (?:street|st|avenue|ave|road|rd"
    r"|drive|blvd|plaza)\b.{0,50}"
    r"|[a-z. ]{3,25}, ?[a-z. ]{2,15} \d{5}(?:-\d{4})?|(?:u \d+|[a-z]{2,4} \d{4,6}|[\W_]*)"
    r"|(?:for|applying to|applicable:|applicable to) .{0,40}(?:area|territory|served|counties)"
    r"|(?:effective|applicable|available) in (?:all|the entire) (?:areas?|territor\w+)\b[a-z ]{0,40}"
    r"|.{0,30} (?:service (?:area|territory)|rate zone)|(?:entire|all) (?:territory|area)\b.{0,30}"
    r"|\(?(?:name of .{3,30}|community, town.{0,15}|territory to which.{0,30})\)?|state of [a-z ]{4,14}"
    r"|[a-z ]{0,20}(?:public|corporation|utilit[a-z]+|commerce)[a-z ]{0,12} commission(?: of [a-z ]{4,14})?"
    r"|(?:kind|class) of service:.{0,40}|rate file|which was filed.{0,30}"
    r"|.{0,30}shall modify the tariff.{0,30}",
    re.IGNORECASE,
)
_PLACE = re.compile(
    r"[A-Z][A-Za-z. ]{2,20}, (?:[A-Z]{2}|(?:[Nn][Ee][Ww] |North |South |West )?[A-Z][A-Za-z]{3,12})"
)
_MONEY = re.compile(r"\$[ \t]?\(?\.?\d|\d ?(?:[¢ȼ]|cents\b|mills\b)", re.IGNORECASE)
_FIGURE_CELL = re.compile(r"\t[(-]?\d{0,9}\.\d{2,6}\)?(?:%|/|\t| per|$)")
_WORD = re.compile(r"[^\s,:;()\[\]_–/-]+")
OPENING_TOPIC = re.compile(
    r"(?:\(?\w{1,4}[.)][ \t]+|\d[\d.]{1,9}[ \t])?(?-i:(?=[A-Z]))(?:availab(?:ility|le)|applica(?:bility"
    r"|tion|ble)|eligibility|purpose|territory"
    r"|available to|effective in)(?: (?:of|to|for) (?:use of )?(?:service|schedule"
    r"|rate)(?: for)?)?(?:\s?[:\t.–-]|$)",
    re.IGNORECASE,
)
"""The heading with which a schedule's text begins."""
BLANK = re.compile(
    r"\breserved\b(?! (?:capacity|demand|power))|\bfor future (?:use|filing)|left blank"
    r"|\bblank\b.{0,20}intention"
    r"|intentionally (?:blank|omitted|deleted)|^\W*(?:(?:this )?(?:sheet|page|leaf|schedule|rate|rider"
    r"|tariff)\b.{0,40})?"
    r"(?:withdrawn|cancell?ed|deleted|discontinued|eliminated|blank|not in use)(?: in its entirety)?\W*$",
    re.IGNORECASE,
)


CONTENTS = re.compile(
    r"(?:.{0,30} )?(?:table of contents|index)(?: (?:of|to|[-–]) .{0,50})?|contents|check ?(?:list|sheet)",
    re.IGNORECASE,
)


class Role(IntEnum):
    """What a cell or line is. A line has the highest role among its cells, bar the first two."""

    FILLER = auto()
    """Part of the frame if it stands there: a name, an address, a form's caption."""
    PLAIN = auto()
    """Short words of no known kind, such as a title or an officer's name."""
    TEXT = auto()
    """Prose, a price or a heading of the body."""
    DATED = auto()
    """An issue or effective date, which a table's column heading can also be."""
    FRAME = auto()


@lru_cache(maxsize=4096)
def line_role(text: str) -> Role:
    if len(text) > _LONGEST_LINE or _MONEY.search(text):
        return Role.TEXT
    role = max(map(cell_role, text.split("\t")))
    if role is Role.FILLER and "\t" in text:
        # A form parts a label from its value.
        role = max(role, Role.FILLER if (whole := cell_role(text.replace("\t", " "))) < Role.DATED else whole)
    if (
        role < Role.FRAME
        and _FIGURE_CELL.search(text)
        and not (role is Role.DATED and "\toriginal" in text.lower())
    ):
        return Role.TEXT
    return role


@lru_cache(maxsize=8192)
def cell_role(cell: str) -> Role:
    text = mend(cell)
    if _FORM_LABEL.fullmatch(text):
        return Role.DATED
    if _POINTER.fullmatch(text) or (not text[0].islower() and _OPENER.match(text)):
        return Role.FRAME
    words = _WORD.findall(text)
    strange = sum(not _is_frame_word(word) for word in words)
    if not _REFERENCE.search(text) and not text[0].islower():
        role = _keyed_role(text, strange, len(words))
        if role:
            return role
    if len(words) < 14 and (_FILLER.fullmatch(text) or _is_place(text) or is_utility(text)):
        return Role.FILLER
    if OPENING_TOPIC.match(text) or BLANK.search(text) or _is_prose(words):
        return Role.TEXT
    return Role.PLAIN if strange or (len(words) > 1 and parse_title(text).code) else Role.FILLER


def is_pointer(cell: str) -> bool:
    """Whether the cell says only "(Continued)", or where the text is continued on or from."""
    return len(cell) < 80 and bool(_POINTER.fullmatch(cell))


def is_form_text(cell: str) -> bool:
    """Whether the words are printed on every sheet of a tariff: its number, territory or address."""
    return len(cell) < 90 and bool(_FILLER.fullmatch(cell) or SERIES.match(cell))


def has_money(text: str) -> bool:
    return bool(_MONEY.search(text))


def _keyed_role(text: str, strange: int, count: int) -> Role | None:
    if count < 16 and (SERIES.search(text) or _LABEL_ENDING.search(text)) and strange < 7:
        return Role.FRAME
    if count < 24 and _states_effective_date(text):
        return Role.DATED
    if strange > max(1, count // 3) or (strange and count < 3):
        return None
    if _KEY.search(text) and (_KEY_ALONE.search(text) or any(map(str.isdigit, text))):
        # A bare "Sheet No. 9." with its full stop is the end of a sentence.
        return None if _SENTENCE_END.search(text) and not _KEY_ALONE.search(text) else Role.FRAME
    if _DATE_KEY.search(text) and (":" in text or _EFFECTIVE_FOR.search(text) or find_dates(text)):
        return Role.DATED
    return None


def _states_effective_date(text: str) -> bool:
    """Whether the words run from "Effective for ..." to a date, whatever they say between."""
    if not _EFFECTIVE_FOR.match(text):
        return False
    dates = find_dates(text)
    return all(map(_is_frame_word, _WORD.findall(text[dates[0].end :]))) if dates else False


@lru_cache(maxsize=8192)
def _is_frame_word(word: str) -> bool:
    plain = word.lower().strip(".'\"“”#*")
    if plain in FRAME_WORDS or plain in STATE_WORDS or len(plain) < 2 or word.count(".") > 1:
        return True
    return any(map(str.isdigit, plain)) or month_number(plain) is not None or parse_ordinal(plain) is not None


def _is_place(text: str) -> bool:
    last = text.rpartition(" ")[2]
    return bool(_PLACE.fullmatch(text)) and (len(last) == 2 or last.lower() in STATE_WORDS)


def _is_prose(words: list[str]) -> bool:
    lower = sum(word[0].islower() and len(word) > 3 for word in words)
    return len(words) > 16 or lower >= 4 or (lower >= 2 and words[0][0].islower())
