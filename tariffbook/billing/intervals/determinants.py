"""Energy and demand by period over a span of days. Sums are of integers, so they are exact."""

from datetime import date
from decimal import Decimal

import numpy as np

from tariffbook.billing.intervals.calendar import Calendar
from tariffbook.billing.intervals.layout import Layout, lay_out
from tariffbook.billing.intervals.wall_clock import Integers
from tariffbook.model.usage import HOUR, IntervalData, Measured

_ZERO = Decimal(0)
_DEMAND_PLACES = 6


def measure(data: IntervalData, calendar: Calendar, start: date, end: date) -> Measured:
    """The day `end` is left out. Raises Unanswerable where the readings can't be placed for certain."""
    layout = lay_out(data.grid, calendar, start, end)
    values = data.delivered[layout.span]
    total, by_period = _energy(values, layout, calendar, data.exponent)
    exported: Decimal | None = None
    exported_by_period: dict[str, Decimal] = {}
    if data.exported is not None:
        exported, exported_by_period = _energy(data.exported[layout.span], layout, calendar, data.exponent)
    demand, demand_by_period = None, {}
    if layout.shows_demand and data.unit == "kWh":
        peaks = _peaks(values, layout, data.exponent)
        demand = peaks.get(None)
        demand_by_period = {period: peaks.get(period, _ZERO) for period in calendar.demand_periods}
    warnings = layout.warnings + data.notes
    if repeats := data.duplicates and [moment for moment in data.duplicates if start <= moment.date() < end]:
        warnings += (
            f"{len(repeats)} repeated readings, from {repeats[0]:%Y-%m-%d %H:%M}, were counted once.",
        )
    return Measured(
        data.unit,
        total,
        by_period,
        demand,
        demand_by_period,
        exported,
        exported_by_period,
        layout.missing,
        layout.assumptions,
        warnings,
    )


def _energy(
    values: Integers, layout: Layout, calendar: Calendar, exponent: int
) -> tuple[Decimal, dict[str, Decimal]]:
    by_period = dict.fromkeys(calendar.energy_periods, _ZERO)
    sums = np.add.reduceat(values.take(layout.order), layout.cuts).tolist() if layout.periods else []
    for period, amount in zip(layout.periods, sums, strict=True):
        by_period[period] = Decimal(amount).scaleb(exponent)
    total = sum(sums) if len(layout.order) == len(values) else int(values.sum())
    return Decimal(total).scaleb(exponent), by_period


def _peaks(values: Integers, layout: Layout, exponent: int) -> dict[str | None, Decimal]:
    peaks: dict[str | None, Decimal] = {}
    running = None
    for period, seconds, first, after in layout.windows:
        if after is None:
            energies = values if len(first) == len(values) else values.take(first)
        else:
            if running is None:
                running = np.zeros(len(values) + 1, dtype=np.int64)
                values.cumsum(out=running[1:])
            energies = running.take(after) - running.take(first)
        peak = average_kw(energies.item(energies.argmax()), seconds, exponent)
        if period not in peaks or peak > peaks[period]:
            peaks[period] = peak
    return peaks


def average_kw(energy: int, seconds: int, exponent: int) -> Decimal:
    if HOUR % seconds == 0 and exponent >= -_DEMAND_PLACES:
        return Decimal(energy * (HOUR // seconds)).scaleb(exponent)
    return round((Decimal(energy * HOUR) / seconds).scaleb(exponent), _DEMAND_PLACES)
