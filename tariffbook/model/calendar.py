"""When a tariff's time-of-use periods run, and over how long it measures demand."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Literal, NamedTuple

from tariffbook.model.source import Source

DAY_MINUTES = 24 * 60
WEEKDAYS = (0, 1, 2, 3, 4)
WEEKEND = (5, 6)
EVERY_DAY = WEEKDAYS + WEEKEND

QUIET_PERIODS = ("off-peak", "base", "super-off-peak", "night", "overnight", "discount")
ZONES = {
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "mountain": "America/Denver",
    "pacific": "America/Los_Angeles",
    "alaska": "America/Anchorage",
    "hawaii": "Pacific/Honolulu",
    "arizona": "America/Phoenix",
    "atlantic": "America/Puerto_Rico",
}
_SYNONYMS = {"peak": "on-peak", "non-peak": "off-peak", "non-on-peak": "off-peak"} | dict.fromkeys(
    (
        "shoulder",
        "shoulder-peak",
        "intermediate",
        "intermediate-peak",
        "part-peak",
        "partial-peak",
        "semi-peak",
    ),
    "mid-peak",
)


def period_key(name: str) -> str:
    """One name for a period that prices and definitions may call by different ones."""
    name = "-".join(re.findall(r"super|non|on|off|mid|[a-z]+", name.lower()))
    return _SYNONYMS.get(name, name)


class DayRange(NamedTuple):
    """A stretch of every year, both ends included. It may run over New Year."""

    first_month: int
    first_day: int
    last_month: int
    last_day: int = 31

    def holds(self, day: date) -> bool:
        first, last, own = self[:2], self[2:], (day.month, day.day)
        return first <= own <= last if first <= last else own >= first or own <= last


def other_days(dates: Sequence[DayRange]) -> tuple[DayRange, ...]:
    """The rest of the year."""
    leap_year = (date(2000, 1, 1) + timedelta(days) for days in range(366))
    runs = groupby(leap_year, key=lambda day: any(stretch.holds(day) for stretch in dates))
    free = [list(days) for taken, days in runs if not taken]
    return tuple(DayRange(days[0].month, days[0].day, days[-1].month, days[-1].day) for days in free)


class Hours(NamedTuple):
    """Minutes after midnight, the end left out. An end that is not after the start runs over midnight."""

    start: int
    end: int


@dataclass(frozen=True, slots=True)
class PeriodHours:
    """Some of the hours that belong to one period."""

    period: str
    hours: tuple[Hours, ...]
    """Empty for "all other hours"."""
    source: Source
    days: tuple[int, ...] = EVERY_DAY
    """Monday is 0."""
    on_holidays: bool | None = None
    """Whether the hours apply on a holiday, where the clause itself says."""
    dates: tuple[DayRange, ...] = ()
    season: str | None = None
    """A season whose dates are given elsewhere. With no dates and no season, the hours run all year."""
    measures: Literal["energy", "demand"] | None = None
    """Set where the hours are defined for only one of the two."""
    type: Literal["period-hours"] = "period-hours"


@dataclass(frozen=True, slots=True)
class Holiday:
    """A day of each year: `offset` days after a fixed date, a month's nth weekday, or (month 0) Easter."""

    name: str
    month: int
    day: int = 0
    weekday: int = 0
    nth: int = 0
    """-1 is the last."""
    offset: int = 0
    moves: bool = True
    """Whether it is observed on another day when it falls on a weekend."""


@dataclass(frozen=True, slots=True)
class Holidays:
    """The days on which weekday hours don't apply."""

    days: tuple[Holiday, ...]
    source: Source
    federal: bool = False
    """Every federal holiday counts too, on the day that it is observed."""
    type: Literal["holidays"] = "holidays"


@dataclass(frozen=True, slots=True)
class Observance:
    """How many days a holiday moves when it falls on a weekend. Without one, holidays don't move."""

    saturday: int
    sunday: int
    source: Source
    type: Literal["observance"] = "observance"


@dataclass(frozen=True, slots=True)
class Clock:
    """The clock by which the hours are stated."""

    zone: str | None
    """An IANA name, or None where the tariff says only "local time"."""
    source: Source
    daylight_saving: bool = True
    """False where the hours are standard time all year."""
    type: Literal["clock"] = "clock"


@dataclass(frozen=True, slots=True)
class DemandWindow:
    """Demand is the highest average load over this many minutes."""

    minutes: int
    source: Source
    period: str | None = None
    rolling: bool = False
    """Any so many consecutive minutes, rather than the clock's own half-hours or hours."""
    type: Literal["demand-window"] = "demand-window"


@dataclass(frozen=True, slots=True)
class UnreadHours:
    """Words about periods or holidays that were not understood. They refuse a bill from interval data."""

    text: str
    source: Source
    type: Literal["unread-hours"] = "unread-hours"


CalendarProvision = PeriodHours | Holidays | Observance | Clock | DemandWindow | UnreadHours
