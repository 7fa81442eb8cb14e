"""A schedule's prices and a typical bill, followed through its revisions."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from tariffbook.model.changes import pair_components
from tariffbook.model.component import Component
from tariffbook.model.tariff import Basis, Tariff


@dataclass(frozen=True, slots=True)
class Step:
    start: date
    until: date | None
    amount: Decimal
    basis: Basis
    component: Component | None = None
    """None for a bill."""


@dataclass(frozen=True, slots=True)
class Trend:
    rates: tuple[tuple[Step, ...], ...]
    """One series for each charge, those still in force first. A charge that changes its unit starts anew."""
    bills: tuple[Step, ...]
    usage: str | None = None
    """What the typical bill is for."""
    notes: tuple[str, ...] = ()


def stretches(tariffs: Sequence[Tariff]) -> list[tuple[date, date | None, Tariff]]:
    """The spans in which no price changes: a sheet that lists prices by date makes several."""
    spans: list[tuple[date, date | None, Tariff]] = []
    for tariff in tariffs:
        dated = {day for c in tariff.components for day in (c.starts, c.ends) if day}
        days = [tariff.start, *sorted(d for d in dated if tariff.start < d < (tariff.until or date.max))]
        spans += [(start, until, tariff.on(start)) for start, until in pairwise(days)]
        spans.append((days[-1], tariff.until, tariff.on(days[-1])))
    return spans


def follow_rates(tariffs: Sequence[Tariff]) -> tuple[tuple[Step, ...], ...]:
    ended: list[list[Step]] = []
    running: dict[int, list[Step]] = {}
    previous: Sequence[Component] = ()
    for start, until, tariff in stretches(tariffs):
        following: dict[int, list[Step]] = {}
        for change in pair_components(previous, tariff.components):
            if new := change.new:
                same = change.old is not None and change.old.per == new.per
                steps = following[id(new)] = running.pop(id(change.old), []) if same else []
                if steps and steps[-1].component == new and steps[-1].until == start:
                    first = steps.pop()
                    steps.append(Step(first.start, until, new.amount, first.basis, new))
                else:
                    steps.append(Step(start, until, new.amount, _basis(new, tariff), new))
        ended += running.values()
        running, previous = following, tariff.components
    return tuple(map(tuple, (*running.values(), *ended)))


def _basis(component: Component, tariff: Tariff) -> Basis:
    return next((one.basis for one in tariff.revisions if component in one.sheet.components), tariff.basis)
