"""Interval data as a meter that a plan can read."""

from datetime import date
from weakref import WeakKeyDictionary

from tariffbook.billing.figures import Gauge
from tariffbook.billing.intervals import Calendar, build_calendar, measure
from tariffbook.billing.seasons import season_dates
from tariffbook.model.bill import Determinants
from tariffbook.model.usage import IntervalData

# A calendar keeps its masks of hours, so every account billed under one tariff shares it.
_calendars: WeakKeyDictionary[Gauge, dict[str | None, Calendar]] = WeakKeyDictionary()


class IntervalMeter:
    def __init__(self, data: IntervalData, zone: str | None = None) -> None:
        self._data, self._zone = data, zone
        self._read: dict[tuple[Gauge, date, date], Determinants] = {}

    def __call__(self, gauge: Gauge, start: date, end: date) -> Determinants:
        if (gauge, start, end) not in self._read:
            found = measure(self._data, self._calendar(gauge), start, end)
            electric = found.unit == "kWh"
            self._read[gauge, start, end] = Determinants(
                kwh=found.total if electric else None,
                kwh_by_period=found.by_period,
                kw=found.demand,
                kw_by_period=found.demand_by_period,
                quantities={} if electric else {found.unit.lower(): found.total},
                exported_kwh=found.exported,
                missing=found.missing,
                assumptions=found.assumptions,
                warnings=found.warnings,
            )
        return self._read[gauge, start, end]

    def _calendar(self, gauge: Gauge) -> Calendar:
        built = _calendars.setdefault(gauge, {})
        if self._zone not in built:
            built[self._zone] = build_calendar(
                gauge.provisions,
                energy_periods=gauge.energy_periods,
                demand_periods=gauge.demand_periods,
                demand=gauge.demand,
                seasons=season_dates(gauge.provisions),
                zone=self._zone,
            )
        return built[self._zone]
