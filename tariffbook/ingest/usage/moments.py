"""Dates and times as exports write them. A cell that can't be read raises ValueError with the reason."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple, Self

from tariffbook.ingest.usage.cells import plain
from tariffbook.model.months import MONTH_NUMBERS
from tariffbook.model.usage import DAY, EPOCH, HOUR

_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "hst": -10} | {
    f"{zone}{kind}t": hours + (kind == "d")
    for zone, hours in {"a": -4, "e": -5, "c": -6, "m": -7, "p": -8, "ak": -9}.items()
    for kind in "sd"
}
_SERIAL_ZERO = date(1899, 12, 30)
_YEARS = range(1900, 2200)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)")
_NAMED = re.compile(
    r"(?:(\d\d?)[ -]?([a-z]{3,9})\.?|([a-z]{3,9})\.?[ -](\d\d?)(?:st|nd|rd|th)?),?[ -]?(\d{4}|\d\d)"
)
_SERIAL = re.compile(r"[2-7]\d{4}(?:\.\d+)?")
_UNIX = re.compile(r"(\d{9,10})(?:000)?")
_ZONE = rf"(?:{'|'.join(_ZONE_HOURS)}|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?)"
_TIME = re.compile(
    rf"(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?= ?[ap]))(?: ?([ap])\.?(?:m\.?)?)?(?: ?\(?({_ZONE})\)?)?"
)
_TIME_AT_END = re.compile(rf"(?:^|,? (?:at )?|(?<=\d)t)(?P<time>{_TIME.pattern})$")
_OFFSET = re.compile(r"([-+])(\d\d?):?(\d\d)?$")


class Moment(NamedTuple):
    """What a cell says. Any part may be absent."""

    day: str
    """Still text, since its order can be settled only by the whole column."""
    seconds: int | None
    offset: int | None


@lru_cache(maxsize=4096)
def split_moment(text: str) -> Moment:
    text = _WEEKDAY.sub("", plain(text[:80]).casefold())
    if found := _TIME_AT_END.search(text):
        return Moment(text[: found.start()], *_read_time(found["time"]))
    if _SERIAL.fullmatch(text) and "." in text:
        days, seconds = divmod(round(float(text) * DAY / 60) * 60, DAY)
        return Moment(str(days), seconds, None)
    if found := _UNIX.fullmatch(text):
        days, seconds = divmod(int(found[1]), DAY)
        return Moment((EPOCH + timedelta(days)).date().isoformat(), seconds, 0)
    return Moment(text, None, None)


def _read_time(text: str) -> tuple[int, int | None]:
    found = _TIME.fullmatch(text)
    assert found
    hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3))
    if minute > 59 or second > 59 or hour > (12 if found[4] else 24):
        raise ValueError(f"{text!r} is not a time of day")
    if found[4]:
        hour = hour % 12 + (12 if found[4] == "p" else 0)
    return hour * HOUR + minute * 60 + second, zone_offset(found[5] or "")


def zone_offset(text: str) -> int | None:
    """Seconds east of Greenwich for `EST` or `-05:00`."""
    if found := _OFFSET.search(text):
        return int(found[1] + "1") * (int(found[2]) * HOUR + int(found[3] or 0) * 60)
    hours = _ZONE_HOURS.get(text.casefold())
    return None if hours is None else hours * HOUR


def _date(year: str, month: int | str, day: str) -> date | None:
    full = int(year) if len(year) == 4 else int(year) + (1900 if year >= "69" else 2000)
    try:
        return date(full, int(month), int(day)) if full in _YEARS else None
    except ValueError:
        return None


@lru_cache(maxsize=1 << 14)
def date_readings(day: str) -> tuple[date | None, date | None]:
    """The date read month first, and day first."""
    only = None
    if found := _YEAR_LAST.fullmatch(day):
        return _date(found[3], found[1], found[2]), _date(found[3], found[2], found[1])
    if found := _YEAR_FIRST.fullmatch(day):
        only = _date(*filter(None, found.groups()))
    elif (found := _NAMED.fullmatch(day)) and (month := (found[2] or found[3])[:3]) in MONTH_NUMBERS:
        only = _date(found[5], MONTH_NUMBERS[month], found[1] or found[4])
    elif _SERIAL.fullmatch(day):
        only = _SERIAL_ZERO + timedelta(int(day))
    return only, only


class DateReader:
    """Reads ISO dates, month names, spreadsheet serial numbers, and 1/2/2024 in a settled order."""

    def __init__(self, order: str = "mdy") -> None:
        self._order = order

    @classmethod
    def for_cells(cls, texts: Iterable[str], order: str | None = None) -> Self:
        """A reader for the order (`mdy`, `dmy`) that is given or that the cells prove. It never guesses."""
        if order:
            return cls(order)
        proofs: dict[str, str] = {}
        doubtful = None
        for text in texts:
            try:
                month_first, day_first = date_readings(split_moment(text).day)
            except ValueError:
                continue
            if month_first != day_first and month_first and day_first:
                doubtful = doubtful or f"{text!r} could be {month_first} or {day_first}"
            elif month_first != day_first:
                proofs.setdefault("mdy" if month_first else "dmy", text)
        if len(proofs) > 1:
            doubtful = f"{proofs['mdy']!r} has the month first and {proofs['dmy']!r} the day"
        if doubtful and len(proofs) != 1:
            raise ValueError(f"the order of the dates is ambiguous: {doubtful}. Give --date-order mdy or dmy")
        return cls(next(iter(proofs), "mdy"))

    def __call__(self, text: str) -> date:
        readings = date_readings(split_moment(text).day)
        if day := readings[self._order == "dmy"]:
            return day
        raise ValueError(
            f"{text[:40]!r} is not a date" + (f" in {self._order} order" if any(readings) else "")
        )
