"""Time zones and daylight saving, for whole arrays of moments (seconds since 1970)."""

from datetime import UTC, datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from tariffbook.model.usage import DAY, HOUR, clock_time

# Every US zone that changes its clocks does so at the same local time, so one stands in for all.
_US_ZONE, _US_STANDARD = "America/New_York", -5 * HOUR


@lru_cache(maxsize=1024)
def _offsets_in_year(zone: str, year: int) -> tuple[tuple[int, int], ...]:
    """New Year and each change after it, with the offset from UTC that then begins."""

    def offset(moment: int) -> int:
        shift = datetime.fromtimestamp(moment, ZoneInfo(zone)).utcoffset()
        return int(shift.total_seconds()) if shift else 0

    first, last = (int(datetime(y, 1, 1, tzinfo=UTC).timestamp()) for y in (year, year + 1))
    changes = [(first, offset(first))]
    for week in range(first, last, 7 * DAY):
        until = min(week + 7 * DAY, last)
        if offset(until) != changes[-1][1]:
            moment = next(m for m in range(week, until + 1, HOUR // 2) if offset(m) != changes[-1][1])
            changes.append((moment, offset(moment)))
    return tuple(changes)


def utc_offsets(moments: NDArray[np.int64], zone: str) -> NDArray[np.int64]:
    years = range(clock_time(moments.min()).year, clock_time(moments.max()).year + 1)
    changes = np.array([change for year in years for change in _offsets_in_year(zone, year)], dtype=np.int64)
    return changes[:, 1].take(np.searchsorted(changes[:, 0], moments, side="right") - 1)


def standard_offset(zone: str, year: int) -> int:
    return min(offset for _, offset in _offsets_in_year(zone, year))


def changes_clocks(zone: str, year: int) -> bool:
    return len(_offsets_in_year(zone, year)) > 1


def us_saving(standard: NDArray[np.int64]) -> NDArray[np.int64]:
    """How far US clocks are ahead at each moment of local standard time."""
    return utc_offsets(standard - _US_STANDARD, _US_ZONE) - _US_STANDARD
