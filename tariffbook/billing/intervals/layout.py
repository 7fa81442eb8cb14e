"""Where the readings of a span of days fall in a calendar. Meters that share a grid share the work."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from tariffbook.billing.intervals.calendar import BY_HAND, Calendar, Mask
from tariffbook.billing.intervals.wall_clock import Integers, find_gaps, wall_clock
from tariffbook.model.calendar import DemandWindow
from tariffbook.model.errors import Unanswerable
from tariffbook.model.usage import DAY, EPOCH, HOUR, Gap, Grid, clock_time

_GAPS_NAMED = 3
Kind = TypeVar("Kind", np.int8, np.bool_)


class Windows(NamedTuple):
    """Runs of readings over which one demand is averaged, all of one length."""

    period: str | None
    seconds: int
    first: Integers
    after: Integers | None
    """None where each run is a single reading."""


@dataclass(frozen=True, slots=True)
class Layout:
    """Indexes count from the start of `span`."""

    span: slice
    order: Integers
    """The readings grouped by energy period, each group beginning at one of `cuts`."""
    cuts: Integers
    periods: tuple[str, ...]
    windows: tuple[Windows, ...]
    shows_demand: bool
    missing: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


@lru_cache(maxsize=256)
def lay_out(grid: Grid, calendar: Calendar, start: date, end: date) -> Layout:
    clock = wall_clock(grid, calendar.zone, calendar.daylight_saving or not calendar.has_periods)
    opening, closing = ((day - EPOCH.date()).days * DAY for day in (start, end))
    span = _span(clock.starts, clock.ends, opening, closing)
    local, starts, durations = clock.starts[span], grid.starts[span], grid.durations[span]
    gaps = find_gaps(starts, durations, local, clock.ends[span], (opening, closing))
    shows_demand = bool(durations.max() <= HOUR)
    if calendar.has_periods and not shows_demand:
        raise Unanswerable(
            f"Readings longer than an hour can't be sorted into time-of-use periods. {BY_HAND}"
        )
    days = [start + timedelta(n) for n in range((end - start).days)] if calendar.has_periods else []
    plans = [calendar.plan(day) for day in days]
    minutes = (
        (local - opening) // 60,
        np.minimum(local - opening + durations - 1, closing - opening - 1) // 60,
    )
    order = cuts = indexes = np.zeros(0, dtype=np.int64)
    if calendar.energy_periods:
        own = _at_readings(np.concatenate([plan.energy for plan in plans]), minutes, local)
        order = np.argsort(own, kind="stable")[np.count_nonzero(own < 0) :]
        indexes, cuts = np.unique(own[order], return_index=True)
    counted: dict[str | None, Mask] = {None: np.ones(len(local), dtype=bool)} if calendar.demand else {}
    for index, period in enumerate(calendar.demand_periods):
        counted[period] = _at_readings(np.concatenate([plan.demand[index] for plan in plans]), minutes, local)
    windows: list[Windows] = []
    assumptions, warnings = [*clock.assumptions, *calendar.assumptions], list(calendar.warnings)
    for name, mask in counted.items() if shows_demand else ():
        window = calendar.window(name)
        windows += _windows(name, window, mask, starts, durations, local)
        _describe_window(window, durations, assumptions, warnings)
    return Layout(
        span,
        order,
        cuts,
        tuple(calendar.energy_periods[index] for index in indexes.tolist()),
        tuple(windows),
        shows_demand,
        _describe_gaps(gaps),
        tuple(dict.fromkeys(assumptions)),
        tuple(dict.fromkeys(warnings)),
    )


def _span(starts: Integers, ends: Integers, opening: int, closing: int) -> slice:
    inside = np.flatnonzero((ends > opening) & (starts < closing))
    if not len(inside):
        raise Unanswerable(
            f"The usage file has no readings from {clock_time(opening).date()} to "
            f"{clock_time(closing).date()}. "
            f"It runs from {clock_time(starts[0]).date()} to {clock_time(ends[-1]).date()}."
        )
    for index in (inside[0], inside[-1]):
        if starts[index] < opening or ends[index] > closing:
            reading = Gap(clock_time(starts[index]), clock_time(ends[index]))
            raise Unanswerable(
                f"The reading from {reading} runs past the days billed, or over a change of rates, and can't "
                "be split. Bill its own dates, or give the total with --kwh or --quantity."
            )
    return slice(int(inside[0]), int(inside[-1]) + 1)


def _at_readings(table: NDArray[Kind], minutes: tuple[Integers, Integers], local: Integers) -> NDArray[Kind]:
    """The table's value during each reading, which must be the same throughout it."""
    changes = np.concatenate(([0], np.cumsum(table[1:] != table[:-1])))
    if len(split := np.flatnonzero(changes[minutes[0]] != changes[minutes[1]])):
        raise Unanswerable(
            f"A period changes during the reading at {clock_time(local[split[0]]):%Y-%m-%d %H:%M}. "
            f"Use a file with shorter intervals. {BY_HAND}"
        )
    return table[minutes[0]]


def _windows(
    period: str | None,
    window: DemandWindow | None,
    mask: Mask,
    starts: Integers,
    durations: Integers,
    local: Integers,
) -> list[Windows]:
    seconds = window.minutes * 60 if window else 0
    alone = durations >= seconds
    found = [
        Windows(period, length, np.flatnonzero(mask & (durations == length)), None)
        for length in np.unique(durations[alone]).tolist()
    ]
    if window and not alone.all():
        if (seconds % durations[~alone]).any():
            raise Unanswerable(
                f"The readings don't add up to the tariff's {window.minutes}-minute demand. {BY_HAND}"
            )
        first = np.flatnonzero(~alone & (window.rolling | (local % seconds == 0)))
        after = np.searchsorted(starts, starts[first] + seconds)
        # A run counts only if its readings fill it and all lie in the period.
        filled = np.concatenate(([0], np.cumsum(durations * mask)))
        whole = (filled[after] - filled[first] == seconds) & (
            starts[after - 1] + durations[after - 1] == starts[first] + seconds
        )
        found.append(Windows(period, seconds, first[whole], after[whole]))
    return [windows for windows in found if len(windows.first)]


def _describe_window(
    window: DemandWindow | None, durations: Integers, assumptions: list[str], warnings: list[str]
) -> None:
    shortest, longest = int(durations.min()) // 60, int(durations.max()) // 60
    if window is None:
        assumptions.append(
            f"The tariff names no demand interval, so demand is the highest {longest}-minute reading."
        )
    elif longest > window.minutes:
        warnings.append(
            f"The tariff measures demand over {window.minutes} minutes. Readings of {longest} minutes "
            "can understate it."
        )
    elif shortest < window.minutes and not window.rolling:
        assumptions.append(f"Demand is measured over the clock's own {window.minutes}-minute intervals.")


def _describe_gaps(gaps: list[Gap]) -> tuple[str, ...]:
    if not gaps:
        return ()
    more = f", and {len(gaps) - _GAPS_NAMED} more gaps" if len(gaps) > _GAPS_NAMED else ""
    return (f"Usage that the file has no readings for: {', '.join(map(str, gaps[:_GAPS_NAMED]))}{more}.",)
