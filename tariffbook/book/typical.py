"""Typical bills: the same usage on the same days, under two sets of rates."""

from __future__ import annotations

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING

from tariffbook.model.bill import BillInputs, BillTerms, Determinants, Need
from tariffbook.model.comparison import BillChange
from tariffbook.model.provision import Bound
from tariffbook.model.tariff import Tariff

if TYPE_CHECKING:
    from tariffbook.store.history import History

_MONTH_DAYS = 30
_HOURS = _MONTH_DAYS * 24
_SMALL_KWH = (500, 1000, 2000)
_DEMAND_KWH = (18_000, 36_000, 180_000)
_SMALLEST_KW = 50
_LOAD_FACTOR = Decimal("0.5")
# A middling month in each unit other than energy's.
_USUAL = {"therm": 100, "ccf": 50, "dth": 10, "mcf": 10, "mmbtu": 10, "kgal": 6, "gallon": 6000, "cf": 800}
_SCALES = (Decimal("0.5"), Decimal(1), Decimal(2))


def typical_month(day: date, options: tuple[str, ...] = ()) -> BillTerms:
    first = day.replace(day=1)
    return BillTerms(first, first + timedelta(_MONTH_DAYS), options, base_only=True)


def with_lenders(history: History, own: Tariff, day: date) -> list[Tariff]:
    """The tariff, then those of the schedules whose charges it takes."""
    lenders = [history.lookup(p.schedule) for p in own.provisions if p.type == "charges-from"]
    lent = [t for one in lenders if one for t in history.tariffs(one.code, day, day + timedelta(1))]
    return [own, *(tariff.on(day) for tariff in lent)]


def typical_bills(
    sides: list[list[Tariff]], terms: BillTerms, energies: list[Decimal], demand: Decimal | None
) -> tuple[tuple[BillChange, ...], tuple[str, ...]]:
    """Both sides are billed for the same days, so that only the rates differ."""
    from tariffbook.billing import Planner, Shelf, bill_needs

    shelves = [Shelf(map(_for_all_time, side)) for side in sides]
    plans = [Planner(shelf).plan(side[0].schedule, terms) for shelf, side in zip(shelves, sides, strict=True)]
    needs = [[need for need in bill_needs(plan).inputs if need.required] for plan in plans]
    notes = [f"Each bill is for {_MONTH_DAYS} days from {terms.start}, at the schedule's own prices alone."]
    if any(need.flag == "kwh" and need.name for own in needs for need in own):
        notes.append("Energy is split evenly among the time-of-use periods.")
    changes = []
    size = max(Decimal(1), _least_demand(sides[1][0]) / _SMALLEST_KW)
    for usage in _usages([need for own in needs for need in own], energies, demand, size):
        inputs = [BillInputs(_by_period(usage, own)) for own in needs]
        old, new = (plan.bill(one, strict=False) for plan, one in zip(plans, inputs, strict=True))
        changes.append(BillChange(_usage_words(usage), old.total, new.total))
        notes += [*(f"Left out: {charge}" for charge in (*old.missing, *new.missing)), *new.assumptions]
    return tuple(changes), tuple(dict.fromkeys(notes))


def _for_all_time(tariff: Tariff) -> Tariff:
    undated = tuple(replace(component, starts=None, ends=None) for component in tariff.components)
    return replace(tariff, start=date.min, until=None, components=undated)


def _least_demand(tariff: Tariff) -> Decimal:
    """The kW below which the schedule takes no customer, or bills none."""
    least = [Decimal(0)]
    for one in tariff.provisions:
        if one.type == "demand-rule" and one.bound is Bound.FLOOR and not one.option:
            least.append(one.amount)
        elif one.type == "eligibility" and not one.option:
            limits = (limit for test in one.tests for limit in test if limit.comparison.startswith(">"))
            least.append(min((limit.amount for limit in limits if limit.unit == "kW"), default=Decimal(0)))
    return max(least)


def _usages(
    needs: list[Need], energies: list[Decimal], demand: Decimal | None, size: Decimal
) -> list[Determinants]:
    flags = {need.flag for need in needs}
    by_demand = bool(flags & {"kw", "kva"})
    if not energies and (by_demand or "kwh" in flags):
        usual = (
            [demand * _HOURS * _LOAD_FACTOR * scale / 2 for scale in _SCALES]
            if demand
            else [size * one for one in _DEMAND_KWH]
        )
        energies = [Decimal(int(one)) for one in (usual if by_demand else _SMALL_KWH)]
    usages = []
    for energy in energies:
        peak = (demand or Decimal(round(energy / _HOURS / _LOAD_FACTOR))) if by_demand else None
        usages.append(Determinants(energy, kw=peak, kva=peak if "kva" in flags else None))
    units = sorted({need.name for need in needs if need.flag == "quantity" and need.name in _USUAL})
    if units and not usages:
        return [Determinants(quantities={units[0]: _USUAL[units[0]] * scale}) for scale in _SCALES]
    return usages or [Determinants()]


def _by_period(usage: Determinants, needs: list[Need]) -> Determinants:
    periods = [need.name for need in needs if need.flag == "kwh" and need.name]
    energy, shares = usage.kwh or Decimal(0), {}
    if periods:
        shares = dict.fromkeys(periods, energy // len(periods))
        shares[periods[-1]] += energy % len(periods)
    peaks = {need.name: usage.kw or Decimal(0) for need in needs if need.flag == "kw" and need.name}
    return replace(usage, kwh_by_period=shares, kw_by_period=peaks)


def _usage_words(usage: Determinants) -> str:
    figures = {"kWh": usage.kwh, "kW": usage.kw, **usage.quantities}
    words = [f"{figure.normalize():,f} {unit}" for unit, figure in figures.items() if figure is not None]
    return ", ".join(words) or "one month"
