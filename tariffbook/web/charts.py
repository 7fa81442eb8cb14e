"""The geometry of the timeline and the step charts, which templates draw as SVG."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from math import ceil, floor, log10
from operator import attrgetter
from typing import NamedTuple

from tariffbook.model.sheet import Action, Status
from tariffbook.model.tariff import Basis, Timeline, Version
from tariffbook.model.trend import Step

_YEAR = 365
_TICK_ROOM = 70
_LABEL_ROOM = 50
_NARROWEST_BAR = 4.0
_PLOT_TOP, _AXIS_ROOM = 22, 26


class Tick(NamedTuple):
    at: float
    label: str


@dataclass(frozen=True, slots=True)
class Axis:
    """Days, from `left` to `right`."""

    first: int
    last: int
    left: float
    right: float

    @classmethod
    def over(cls, days: Sequence[date], left: float, right: float) -> "Axis":
        """It runs on past the last change, so that what is in force now has a width."""
        first, last = min(days).toordinal(), max(days).toordinal()
        return cls(first, min(last + max(_YEAR, (last - first) // 8), date.max.toordinal()), left, right)

    def x(self, day: date | None) -> float:
        share = 1.0 if day is None else (day.toordinal() - self.first) / max(1, self.last - self.first)
        return round(self.left + min(max(share, 0.0), 1.0) * (self.right - self.left), 1)

    @property
    def ticks(self) -> list[Tick]:
        first, last = date.fromordinal(self.first), date.fromordinal(self.last)
        every = ceil((last.year - first.year + 1) * _TICK_ROOM / (self.right - self.left))
        days = [date(year, 1, 1) for year in range(first.year, last.year + 1) if year % every == 0]
        return [Tick(self.x(day), str(day.year)) for day in days if day >= first]


class Stretch(NamedTuple):
    """A line of the timeline. `kind` is filed, implied, incomplete, missing, or why it was not applied."""

    kind: str
    start: date | None
    until: date | None
    version: Version | None = None
    gap: str | None = None

    @property
    def applied(self) -> bool:
        return self.kind in ("filed", "implied", "incomplete", "missing")


def timeline_stretches(timeline: Timeline) -> list[Stretch]:
    found = [stretch for version in timeline.versions for stretch in _stretches(version)]
    found += [Stretch("missing", start, until) for start, until in timeline.gaps]
    return sorted(found, key=lambda one: one.start or date.min)


def _stretches(version: Version) -> Iterator[Stretch]:
    if version.start is None:
        undated = version.status in (Status.IN_EFFECT, Status.SUPERSEDED) and not version.proposed
        yield Stretch("undated" if undated else version.status, version.proposed, None, version)
        return
    postponed = [
        one.sheet.effective
        for one in version.revisions
        if one.effective == version.start and one.sheet.effective and one.sheet.effective < version.start
        if any(stamp.action in (Action.SUSPENDED, Action.EFFECTIVE) for stamp in one.sheet.stamps)
    ]
    if postponed:
        yield Stretch(Status.SUSPENDED, min(postponed), version.start, version)
    gap = next((warning for warning in version.warnings if warning.startswith("Gap")), None)
    kind = "implied" if version.basis is Basis.IMPLIED else "incomplete" if gap else "filed"
    yield Stretch(kind, version.start, version.until, version, gap)


class Bar(NamedTuple):
    left: float
    width: float
    stretch: Stretch


def timeline_bars(
    stretches: Sequence[Stretch], picked: date | None, left: float, right: float
) -> tuple[Axis, list[Bar]] | None:
    dated = [one for one in stretches if one.start]
    if not dated:
        return None
    axis = Axis.over([day for one in dated for day in (one.start, one.until, picked) if day], left, right)
    bars = []
    for one in dated:
        # What never applied runs to the next thing that did, so that it hides nothing later in its lane.
        later = (other.start for other in dated if other.start and one.start and other.start > one.start)
        until = one.until if one.applied else one.until or next(later, None)
        bars.append(Bar(axis.x(one.start), max(_NARROWEST_BAR, axis.x(until) - axis.x(one.start)), one))
    return axis, bars


class Tread(NamedTuple):
    left: float
    right: float
    y: float
    rises_from: float | None
    changes: bool
    labelled: bool
    step: Step


@dataclass(frozen=True, slots=True)
class StepChart:
    width: int
    height: int
    axis: Axis
    levels: list[tuple[float, Decimal]]
    treads: list[Tread]


def step_chart(steps: Sequence[Step], days: Sequence[date], width: int, height: int) -> StepChart:
    """The scale includes zero, so that a small change looks small. Charts given the same days line up."""
    axis, levels = Axis.over(days, 62, width - 12), _levels([step.amount for step in steps])

    def y(amount: Decimal) -> float:
        share = float((amount - levels[0]) / (levels[-1] - levels[0]))
        return round(height - _AXIS_ROOM - share * (height - _AXIS_ROOM - _PLOT_TOP), 1)

    treads: list[Tread] = []
    for index, step in enumerate(steps):
        before = steps[index - 1] if index and steps[index - 1].until == step.start else None
        changes = before is None or before.amount != step.amount
        last = [*next(groupby(steps[index:], attrgetter("amount")))[1]][-1]
        left = axis.x(step.start)
        # A label wider than its step would seem to belong to the next.
        labelled = changes and (axis.x(last.until) - left >= _LABEL_ROOM or last is steps[-1])
        rise = y(before.amount) if before else None
        treads.append(Tread(left, axis.x(step.until), y(step.amount), rise, changes, labelled, step))
    return StepChart(width, height, axis, [(y(level), level) for level in levels], treads)


def _levels(amounts: Sequence[Decimal]) -> list[Decimal]:
    low, high = min(Decimal(0), *amounts), max(Decimal(0), *amounts)
    rough = (high - low) / 4 or Decimal("0.25")
    power = Decimal(10) ** floor(log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    bottom, top = floor(low / step), ceil(high / step)
    return [step * count for count in range(bottom, max(top, bottom + 1) + 1)]
