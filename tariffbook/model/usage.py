"""Interval readings from a meter, and what they come to over a span of days."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from tariffbook.model.errors import WrongCall

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Integers = NDArray[np.int64]

EPOCH = datetime(1970, 1, 1)
HOUR = 3600
DAY = 24 * HOUR


def clock_time(seconds: int) -> datetime:
    return EPOCH + timedelta(seconds=int(seconds))


FORMAT_CHOICES = {"date_order": ("mdy", "dmy"), "decimal": ("point", "comma"), "stamp": ("start", "end")}


@dataclass(frozen=True, slots=True)
class FileFormat:
    """What settles a CSV or Excel file that could be read in two ways."""

    date_order: Literal["mdy", "dmy"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    encoding: str | None = None
    stamp: Literal["start", "end"] | None = None
    """Which end of its interval a time marks."""
    unit: str | None = None
    meter: str | None = None
    column: str | None = None
    """The heading of the readings."""

    def __post_init__(self) -> None:
        for name, allowed in FORMAT_CHOICES.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise WrongCall(f"{name}: {value!r} is neither {allowed[0]!r} nor {allowed[1]!r}.")

    @property
    def decimal_mark(self) -> str | None:
        return self.decimal and {"point": ".", "comma": ","}[self.decimal]


@dataclass(frozen=True, eq=False)
class Grid:
    """When each reading was taken. Equal grids share the work of sorting readings into periods."""

    starts: Integers
    """Seconds since 1970 on a clock that never jumps, in order and without overlap."""
    durations: Integers
    local: Integers | None = None
    """The same moments on the file's own wall clock; None where the file gives only UTC."""
    utc: bool = True
    """Whether `starts` is UTC. Where the file names no zone it is local standard time."""
    steady: bool = False
    """The file's clock ran through a daylight-saving change without changing."""

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256(bytes([self.utc, self.steady, self.local is None]))
        for array in (self.starts, self.durations, self.local):
            digest.update(b"" if array is None else array.tobytes())
        return digest.digest()

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self._digest == other._digest

    def __len__(self) -> int:
        return len(self.starts)


@dataclass(frozen=True, slots=True, eq=False)
class IntervalData:
    """One meter's readings, as whole numbers of 10 ** `exponent` units so that sums are exact."""

    grid: Grid
    delivered: Integers
    """Taken from the grid."""
    exported: Integers | None = None
    exponent: int = 0
    unit: str = "kWh"
    file: str = ""
    duplicates: tuple[datetime, ...] = ()
    """The start of each reading that the file repeats, which is counted once."""
    notes: tuple[str, ...] = ()
    """How the file was understood, where it could be taken another way."""


class Gap(NamedTuple):
    """A stretch with no readings, on the local clock where that is known."""

    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{self.start:%Y-%m-%d %H:%M} to {self.end:%Y-%m-%d %H:%M}"


class Measured(NamedTuple):
    """What interval data comes to over a span of days."""

    unit: str
    total: Decimal
    by_period: Mapping[str, Decimal]
    demand: Decimal | None
    """The highest kW, where it was asked for and the readings are short enough to show it."""
    demand_by_period: Mapping[str, Decimal]
    exported: Decimal | None
    exported_by_period: Mapping[str, Decimal]
    missing: tuple[str, ...] = ()
    """Stretches of the span that have no readings. A bill that has any is incomplete."""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class UsageSummary:
    file: str
    unit: str
    intervals: int
    minutes: int
    """The commonest length of a reading."""
    start: datetime
    end: datetime
    clock: str
    """The clock on which the times are given."""
    total: Decimal
    exported: Decimal | None
    peak: Decimal | None
    """The highest average kW of any one reading."""
    peak_at: datetime | None
    gaps: tuple[Gap, ...]
    duplicates: tuple[datetime, ...]
    notes: tuple[str, ...]
