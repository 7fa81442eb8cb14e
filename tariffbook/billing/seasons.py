"""Which days of a bill fall in a season."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from tariffbook.model.calendar import DayRange
from tariffbook.model.months import YEAR, days_of, find_stretches
from tariffbook.model.provision import Provision, Season

Span = tuple[date, date]
"""A first day and the day after the last."""

_NOISE = re.compile(r"\b(?:seasons?|periods?|billing|months?|rates?)\b")
_JOINT = re.compile(r" and |[,&/]")
_DAY = timedelta(days=1)
_days_of = lru_cache(maxsize=256)(days_of)


class SeasonDays(NamedTuple):
    days: frozenset[tuple[int, int]]
    billing_months: bool


def season_days(
    name: str, provisions: Iterable[Provision], siblings: Iterable[str] = ()
) -> SeasonDays | None:
    """The days of `summer`, `winter and transition`, `june-september` or `non-summer`; None if undefined.

    `siblings` are the other seasons that prices name. The only undefined one takes the rest of the year.
    """
    seasons = [provision for provision in provisions if isinstance(provision, Season)]
    if found := _defined(name, seasons):
        return found
    others = [_defined(other, seasons) for other in set(siblings) - {name}]
    known = [other for other in others if other]
    if not known or len(known) < len(others):
        return None
    rest = YEAR.difference(*(other.days for other in known))
    return SeasonDays(rest, known[0].billing_months) if rest else None


def _defined(name: str, seasons: Sequence[Season]) -> SeasonDays | None:
    if stretches := find_stretches(name):
        days = _days_of(tuple(dates for stretch in stretches for dates in stretch.dates))
        by_bill = "billing" in name or any(s.billing_months and _days_of(s.dates) == days for s in seasons)
        return SeasonDays(days, by_bill)
    name = " ".join(_NOISE.sub(" ", name).split())
    if own := next((season for season in seasons if season.name == name), None):
        return SeasonDays(_days_of(own.dates), own.billing_months)
    if name.startswith("non") and (opposite := _defined(name[3:].lstrip("- "), seasons)):
        return SeasonDays(YEAR - opposite.days, opposite.billing_months)
    names = _JOINT.split(name)
    parts = [part for one in names if len(names) > 1 and (part := _defined(one.strip(), seasons))]
    if len(parts) < len(names):
        return None
    return SeasonDays(frozenset().union(*(part.days for part in parts)), parts[0].billing_months)


def season_dates(provisions: Iterable[Provision]) -> dict[str, tuple[DayRange, ...]]:
    return {p.name: p.dates for p in reversed(list(provisions)) if isinstance(p, Season)}


def spans_in(days: frozenset[tuple[int, int]], start: date, end: date) -> tuple[Span, ...]:
    spans: list[Span] = []
    day = start
    while day < end:
        following = day + _DAY
        if (day.month, day.day) in days:
            first = spans.pop()[0] if spans and spans[-1][1] == day else day
            spans.append((first, following))
        day = following
    return tuple(spans)


def count_days(spans: Iterable[Span]) -> int:
    return sum((end - start).days for start, end in spans)
