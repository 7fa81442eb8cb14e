"""The dates of a tariff's holidays, under its own rule for those that fall on a weekend."""

from calendar import monthrange
from collections.abc import Iterable
from datetime import date, timedelta

from tariffbook.model.calendar import Holiday, Holidays, Observance

_SATURDAY, _SUNDAY = 5, 6


def holiday_date(holiday: Holiday, year: int) -> date:
    if not holiday.month:
        from dateutil.easter import easter

        day: date = easter(year)
    elif holiday.nth:
        first_weekday, length = monthrange(year, holiday.month)
        days = range(1 + (holiday.weekday - first_weekday) % 7, length + 1, 7)
        day = date(year, holiday.month, days[holiday.nth - 1 if holiday.nth > 0 else -1])
    else:
        day = date(year, holiday.month, holiday.day)
    return day + timedelta(holiday.offset)


def observed_days(lists: Iterable[Holidays], observance: Observance | None, year: int) -> frozenset[date]:
    """The year's holidays and the days on which they are observed. New Year's Day may move into December."""
    moves = {_SATURDAY: observance.saturday, _SUNDAY: observance.sunday} if observance else {}
    days: set[date] = set()
    for listed in lists:
        own = [(holiday_date(holiday, y), holiday.moves) for holiday in listed.days for y in (year, year + 1)]
        if listed.federal:
            from holidays import country_holidays

            federal = country_holidays(
                "US", years=(year, year + 1), observed=not observance, categories="government"
            )
            own += [(day, True) for day in federal]
        for day, movable in own:
            days |= {day, day + timedelta(moves.get(day.weekday(), 0) * movable)}
    return frozenset(days)
