"""Dates, in the spellings that tariffs and cover letters use."""

import re
from datetime import date
from typing import NamedTuple

from rapidfuzz import fuzz, process

from tariffbook.model.months import MONTHS

_MONTH_NUMBERS = {
    spelling: number for number, name in enumerate(MONTHS, 1) for spelling in (name, name[:3])
} | {"sept": 9}
_FIRST_TWO_DIGIT_YEAR = 1960

_YEAR = r"(?:19|20)\d\d"
_DAY = r"[0-3]?\d"
_TH = r"(?:\s?(?:st|nd|rd|th)\b)?"
_DATE = re.compile(
    rf"""(?<![^\W_])(?:
      (?P<y1>{_YEAR})(?P<s1>[-/.])(?P<m1>[01]?\d)(?P=s1)(?P<d1>{_DAY})
    | (?<![/.$-])(?P<m2>[01]?\d)\ ?(?P<s2>[-/–])\ ?(?P<d2>{_DAY})\ ?(?P=s2)\ ?(?P<y2>{_YEAR}|\d\d)(?![/-]\d)
    | (?<![/.$-])(?P<m3>[01]?\d)\.(?P<d3>{_DAY})\.(?P<y3>{_YEAR})
    | (?P<m4>[a-z]{{3,10}})[.,]?\s{{0,2}}(?P<d4>{_DAY}){_TH}(?:\s?[,.]\s{{0,2}}|\s{{1,2}})(?P<y4>{_YEAR})
    | (?P<d5>{_DAY}){_TH}\ (?:(?:day\s)?of\s)?(?P<m5>[a-z]{{3,10}})[.,]?\s(?:A\.D\.,?\s)?(?P<y5>{_YEAR})
    | (?P<d6>{_DAY})-(?P<m6>[a-z]{{3,9}})-(?P<y6>{_YEAR}|\d\d)
    | (?P<m7>[a-z]{{3,9}})\.?(?:,?\s(?:of\s)?|-|,)(?P<y7>{_YEAR})
    | (?<![/.$-])(?P<m8>[01]?\d)/(?P<y8>{_YEAR})
    )(?!\d)""",
    re.IGNORECASE | re.VERBOSE,
)
_MAY_HOLD_DATE = re.compile(r"(?:19|20)\d\d|[-/–] ?\d\d")


class FoundDate(NamedTuple):
    value: date
    start: int
    end: int
    month_only: bool = False
    """No day is printed, as in "the June 2024 billing cycle"; `value` is the month's first day."""


def month_number(word: str) -> int | None:
    """1 to 12 for a month's name or abbreviation, exactly spelt."""
    return _MONTH_NUMBERS.get(word.lower().rstrip(".,"))


def find_dates(text: str) -> list[FoundDate]:
    """Every real date in the text, left to right. Figures are read month first."""
    if not _MAY_HOLD_DATE.search(text):
        return []
    found = []
    position = 0
    while match := _DATE.search(text, position):
        read = _read(match)
        found += [read] if read else []
        position = match.end() if read else match.start() + 1
    return found


def _read(match: re.Match[str]) -> FoundDate | None:
    parts = {name[0]: text for name, text in match.groupdict().items() if text}
    month = int(parts["m"]) if parts["m"].isdecimal() else month_number(parts["m"])
    if month is None and "d" in parts and len(parts["m"]) > 4:
        near = process.extractOne(parts["m"].lower(), MONTHS, scorer=fuzz.ratio, score_cutoff=80)
        month = near[2] + 1 if near else None
    year = int(parts["y"])
    if year < 100:
        year = _FIRST_TWO_DIGIT_YEAR + (year - _FIRST_TWO_DIGIT_YEAR) % 100
    try:
        value = date(year, month or 0, int(parts.get("d", 1)))
    except ValueError:
        return None
    return FoundDate(value, match.start(), match.end(), "d" not in parts)
