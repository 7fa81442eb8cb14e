"""Readings on the clock by which a tariff states its hours."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tariffbook.model.calendar import ZONES
from tariffbook.model.daylight import changes_clocks, standard_offset, us_saving, utc_offsets
from tariffbook.model.errors import Unanswerable
from tariffbook.model.usage import DAY, HOUR, Gap, Grid, clock_time

Integers = NDArray[np.int64]


class WallClock(NamedTuple):
    starts: Integers
    ends: Integers
    assumptions: tuple[str, ...]


@lru_cache(maxsize=16)
def wall_clock(grid: Grid, zone: str | None, daylight_saving: bool) -> WallClock:
    if grid.durations.min() >= DAY - HOUR:
        # Days and months are stamped at midnight on some clock, which need not be the local one.
        starts = grid.starts if grid.local is None else grid.local
        return WallClock(_midnight(starts), _midnight(starts + grid.durations), ())
    starts, assumption = (_from_utc if grid.utc else _from_local)(grid, zone, daylight_saving)
    return WallClock(starts, starts + grid.durations, (assumption,) if assumption else ())


def _midnight(moments: Integers) -> Integers:
    return (moments + DAY // 4) // DAY * DAY


def _from_utc(grid: Grid, zone: str | None, daylight_saving: bool) -> tuple[Integers, str]:
    if zone and daylight_saving:
        return grid.starts + utc_offsets(grid.starts, zone), ""
    if zone:
        return grid.starts + standard_offset(zone, clock_time(grid.starts[0]).year), ""
    if grid.local is None or not daylight_saving:
        raise Unanswerable(
            "The tariff names no time zone for the usage file's times. Give --tz, as in --tz central."
        )
    return grid.local, "The tariff names no time zone, so the usage file's own was used. --tz sets another."


def _from_local(grid: Grid, zone: str | None, daylight_saving: bool) -> tuple[Integers, str]:
    assert grid.local is not None
    saves = zone is not None and changes_clocks(zone, clock_time(grid.starts[0]).year)
    if grid.steady and daylight_saving and saves:
        return grid.starts + us_saving(
            grid.starts
        ), "The file's standard times were moved to daylight saving time."
    if grid.steady and daylight_saving and zone is None:
        return (
            grid.local,
            "The file's standard times were taken as the tariff's. If clocks change there, give --tz.",
        )
    changed = bool(np.ptp(grid.local - grid.starts))
    # "Mountain Standard Time" is how Arizona, whose clocks never change, names its time.
    if not daylight_saving and (changed or (saves and zone != ZONES["mountain"])):
        return grid.starts, "The file's times were taken as local clock time, and moved to standard time."
    return grid.local, ""


def find_gaps(
    starts: Integers,
    durations: Integers,
    local: Integers,
    local_ends: Integers,
    span: tuple[int, int] | None = None,
) -> list[Gap]:
    """The stretches between readings and, given a span on the local clock, before and after them."""
    breaks = np.flatnonzero(starts[1:] > starts[:-1] + durations[:-1])
    gaps = list(zip(local_ends[breaks].tolist(), local[breaks + 1].tolist(), strict=True))
    if span and local[0] > span[0]:
        gaps.insert(0, (span[0], local[0]))
    if span and local_ends[-1] < span[1]:
        gaps.append((local_ends[-1], span[1]))
    return [Gap(clock_time(start), clock_time(end)) for start, end in gaps]
