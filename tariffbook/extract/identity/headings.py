"""A page's heading, and what the words of titles are like."""

import re
from collections.abc import Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from tariffbook.extract.identity.titles import CONTINUED, Title, is_code, parse_title
from tariffbook.extract.identity.vocabulary import MINOR_WORDS, STATE_WORDS
from tariffbook.model.source import Source

TITLE_NOUN = re.compile(
    r"\b(?:services?|rates?|riders?|schedules?|charges?|surcharges?|adjustments?|clause|program|credits?"
    r"|tariff|rules?|regulations|terms|index|contents|agreement|forms?|lighting|residential|commercial"
    r"|industrial|power|statement|metering|plan|factor|fees?|pilot|irrigation|recovery|pricing)\b",
    re.IGNORECASE,
)
_RATES = re.compile(
    r"\b(?:rates?|rider|surcharge|(?:general|power|lighting|electric|gas|water) service|residential"
    r"|commercial|industrial|irrigation|lighting|fees|cost adjustment)\b",
    re.IGNORECASE,
)
_SEPARATE = re.compile(
    r"\b(?:riders?|rules?|regulations|index|contents|policy|agreement|program|clause|surcharge|forms?|recovery"
    r"|tariff|map)\b|\b(?:service|adjustment|credit|charge|conditions)$",
    re.IGNORECASE,
)
_CAPTION = re.compile(
    r"(?:(?:standard|contract|retail|electric(?:ity)?|natural|gas|water) ){0,3}"
    r"(?:rates?|riders|service|(?:service )?tariff|rate (?:schedules?|book|rider|pilot)|schedules? of rates"
    r"|electric(?:ity)?)(?: for (?:electric|gas|water) service)?:?"
    r"|classification of service|rates? per unit|schedule|adjustment clause|title:?|code no\.? ?\d+"
    r"|(?:section|part|chapter) \w{1,4}\b[-–:. ]*(?:rate schedules|rates|riders)?|tariff for .{5,40}"
    r"|(?:electric|gas|water) tariff \w{1,4}|appl(?:icable|ying) (?:to|in)\b.*|schedule consists of.*"
    r"|.{0,30} rate book|(?:exhibit|attachment) \S{1,6}",
    re.IGNORECASE,
)
_RULE_CODE = re.compile(r"[A-Z]\d{1,2}(?:\.\d{1,2})?\.?")
_KEYWORD_LEAD = re.compile(r"(.{2,30}?) (?:(?:rate|service) )?(?:schedule|rider)\b", re.IGNORECASE)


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
        return self.names_rates or self.names_other_matter

    @property
    def names_other_matter(self) -> bool:
        """The title can hardly be the caption of a table in the schedule before it."""
        return bool(_SEPARATE.search(self.title or ""))

    @property
    def names_rates(self) -> bool:
        return bool(_RATES.search(self.title or ""))


def read_title(texts: Sequence[str]) -> Title:
    """The code and name in the lines of a title, less what its place on a page adds to it."""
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
    return title


def is_caption(text: str) -> bool:
    """Whether the words, such as "Electric Rates", would do as well for any sheet of the tariff."""
    return bool(_CAPTION.fullmatch(CONTINUED.sub("", text).rstrip(" -–")))


def is_titled(text: str) -> bool:
    """Whether the words are capitalised as a title is, and not as a sentence."""
    words = text.split(" ")
    if len(words) > 16 or text[0].islower():
        return False
    lower = [word for word in words if word[0].islower() and word.strip("().,") not in MINOR_WORDS]
    return len(lower) <= (len(words) > 4) or text.endswith(")")
