"""An interval file at a glance: its span, total, peak and gaps."""

from datetime import timedelta, timezone
from decimal import Decimal

import numpy as np

from tariffbook.billing.intervals.determinants import average_kw
from tariffbook.billing.intervals.wall_clock import find_gaps
from tariffbook.model.usage import HOUR, Grid, IntervalData, UsageSummary, clock_time


def _clock_name(grid: Grid) -> str:
    if grid.local is None:
        return "UTC"
    offsets = np.unique(grid.local - grid.starts).tolist() if grid.utc else []
    return " and ".join(str(timezone(timedelta(seconds=offset))) for offset in offsets) or "local"


def summarise(data: IntervalData) -> UsageSummary:
    grid = data.grid
    local = grid.starts if grid.local is None else grid.local
    ends = local + grid.durations
    lengths, counts = np.unique(grid.durations, return_counts=True)
    peak = peak_at = None
    if data.unit == "kWh" and lengths[-1] <= HOUR:
        highest = int(np.argmax(data.delivered / grid.durations))
        peak = average_kw(int(data.delivered[highest]), int(grid.durations[highest]), data.exponent)
        peak_at = clock_time(local[highest])
    return UsageSummary(
        file=data.file,
        unit=data.unit,
        intervals=len(grid),
        minutes=int(lengths[counts.argmax()]) // 60,
        start=clock_time(local[0]),
        end=clock_time(ends[-1]),
        clock=_clock_name(grid),
        total=Decimal(int(data.delivered.sum())).scaleb(data.exponent),
        exported=None if data.exported is None else Decimal(int(data.exported.sum())).scaleb(data.exponent),
        peak=peak,
        peak_at=peak_at,
        gaps=tuple(find_gaps(grid.starts, grid.durations, local, ends)),
        duplicates=data.duplicates,
        notes=data.notes,
    )
