"""The grammar of stretches of the year: `May 15 through October 14`, `Jul-Aug & Jan-Feb`."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from tariffbook.model.calendar import DayRange

MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
YEARS = range(1800, 3000)
"""A date outside them is a slip of the keys."""
MONTH_NUMBERS = {name[:3]: number for number, name in enumerate(MONTHS, 1)}
"""By the first three letters."""
MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t(?:ember)?)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\b"
)
_DAY = re.compile(
    rf"\b(?P<month>{MONTH})\.?(?: (?P<day>[0-3]?\d)(?:st|nd|rd|th)?(?![\d%]|[.,:]\d| ?[ap]\.?m))?"
    r"(?P<year>,? (?:19|20)\d\d)?",
    re.IGNORECASE,
)
_BILLING = r"(?: (?:billing|revenue) (?:months?|cycles?|periods?))?"
_RANGE = re.compile(
    rf"{_BILLING},? ?(?:[-–—]+|(?:and )?(?:continuously |continuing )?(?:thru|through|ending(?: on| with)?)"
    r"|(?P<until>to|until)|to and including) ?(?:the )?(?:following |end of |last day of )?",
    re.IGNORECASE,
)
# "... begins on June 1 of each year and ends on August 31".
_ENDS = re.compile(
    r"(?: of each year)?,? (?:and )?(?:shall |will )?(?:end(?:s|ing)?|(?:continu|extend|run)\w* (?:through"
    r"|(?P<until>until|to)))(?: at)?(?: [\d:]+ ?[ap]\.?m\.?| midnight)?(?: on| with)? (?:the following )?",
    re.IGNORECASE,
)
_LIST = re.compile(r" ?(?:[,;&/]|,? ?(?:and|or)) ?", re.IGNORECASE)
_LAST_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
YEAR = frozenset((month, day) for month, last in enumerate(_LAST_DAYS, 1) for day in range(1, last + 1))


class Stretch(NamedTuple):
    """One run of months or days as a text lists them."""

    dates: tuple[DayRange, ...]
    start: int
    end: int


def find_stretches(text: str) -> list[Stretch]:
    """Each list of months and ranges in the text. A date with a year is no stretch of every year."""
    stretches: list[Stretch] = []
    for found in _DAY.finditer(text):
        month = MONTH_NUMBERS[found["month"][:3].lower()]
        day = int(found["day"] or 0)
        if found["year"] or day > 31:
            continue
        own = DayRange(month, day or 1, month, day or 31)
        before = stretches[-1] if stretches else None
        between = text[before.end : found.start()] if before else ""
        if before and (
            joint := _RANGE.fullmatch(between) or _ENDS.fullmatch(between) or _between(text, before, between)
        ):
            # "June 1 to October 1" stops short of October.
            last = ((month - 2) % 12 + 1, 31) if joint["until"] and day == 1 else own[2:]
            dates = (*before.dates[:-1], DayRange(*before.dates[-1][:2], *last))
            stretches[-1] = Stretch(dates, before.start, found.end())
        elif before and _LIST.fullmatch(between) and len(before.dates) < len(MONTHS):
            stretches[-1] = Stretch((*before.dates, own), before.start, found.end())
        else:
            stretches.append(Stretch((own,), found.start(), found.end()))
    return [stretch for stretch in stretches if text[stretch.start : stretch.end] != "may" or text == "may"]


def next_month(day: date) -> date:
    """The first of the month after the day's."""
    return date(day.year + day.month // 12, day.month % 12 + 1, 1)


def _between(text: str, first: Stretch, joint: str) -> re.Match[str] | None:
    """`between June 1 and September 30` is a range, though `June and September` is a list."""
    opens = text[max(0, first.start - 8) : first.start].lower() == "between "
    return _RANGE.fullmatch(" through ") if opens and joint.lower() == " and " else None


def days_of(dates: Iterable[DayRange]) -> frozenset[tuple[int, int]]:
    """Every (month, day) that the ranges hold."""
    days: set[tuple[int, int]] = set()
    for stretch in dates:
        first, last = stretch[:2], stretch[2:]
        days |= {d for d in YEAR if (first <= d <= last if first <= last else d >= first or d <= last)}
    return frozenset(days)


def months_of(dates: Iterable[DayRange]) -> tuple[int, ...]:
    return tuple(sorted({month for month, _ in days_of(dates)}))
