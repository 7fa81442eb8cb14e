"""Energy and demand prices as URDB has them: lists of tiers, and a period for each hour of each month."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import compress
from typing import Any, NamedTuple, TypeVar

from tariffbook.billing.charges import Charge
from tariffbook.billing.intervals import Calendar, build_calendar
from tariffbook.billing.intervals.calendar import BY_HAND
from tariffbook.billing.measures import Counted
from tariffbook.billing.rates import Rates
from tariffbook.billing.seasons import season_dates
from tariffbook.model.component import Component
from tariffbook.model.errors import Unanswerable
from tariffbook.model.provision import Provision

Item = TypeVar("Item")
Tiers = list[dict[str, Any]]
Periods = tuple[str, ...]
"""The periods in force at one time."""

_ENERGY_UNITS = {None: "kWh", "day": "kWh daily", "kW": "kWh/kW"}
_DAY_KINDS = {"weekday": range(5), "weekend": range(5, 7)}


class Month(NamedTuple):
    start: date
    end: date
    rates: Rates

    def charges(self, counted: Counted) -> list[Charge]:
        """Those that apply in the middle of the month."""
        middle = self.start.replace(day=15)
        return [
            charge
            for charge in self.rates.charges
            if charge.measure.counted is counted
            and any(first <= middle < last for first, last in charge.spans)
        ]


def omitted(component: Component, why: str) -> str:
    return (
        f"{component.label} ({component.amount:f} per {component.per}, {component.source}) is left out: "
        f"{why}."
    )


class Structures:
    def __init__(self, months: Sequence[Month], provisions: Sequence[Provision]) -> None:
        self._months, self._provisions = months, provisions
        self.left_out = [
            f"Prices change part-way through {month.start:%B}. Those of the 15th stand for the whole month."
            for month in months
            if any(charge.days < charge.bill_days for charge in month.rates.charges)
        ]

    def energy(self) -> dict[str, Any]:
        charges = [self._expressible(month, Counted.ENERGY, "kWh") for month in self._months]
        if any(c.measure.period for own in charges for c in own) and any(
            c.component.block for own in charges for c in own
        ):
            self.left_out.append(
                "URDB doesn't say whether a tier counts one period's kWh or the whole month's."
            )
        return self._by_hour("energy", charges)

    def demand(self) -> dict[str, Any]:
        charges = [self._expressible(month, Counted.DEMAND, "kW") for month in self._months]
        fields = self._by_hour(
            "demand", [[charge for charge in own if charge.measure.period] for own in charges]
        )
        flat = [[charge for charge in own if not charge.measure.period] for own in charges]
        if any(flat):
            structure: list[Tiers] = []
            indexes = [_index(structure, self._tiers(own, "demand")) for own in flat]
            fields |= {"flatdemandunit": "kW", "flatdemandstructure": structure, "flatdemandmonths": indexes}
        return fields

    def _expressible(self, month: Month, counted: Counted, unit: str) -> list[Charge]:
        kept = []
        for charge in month.charges(counted):
            component, block = charge.component, charge.component.block
            if component.per != unit or charge.measure.time != "month":
                self.left_out.append(omitted(component, "URDB has no such unit"))
            elif component.within or (
                block and (block.unit != component.per or block.scale not in _ENERGY_UNITS)
            ):
                self.left_out.append(omitted(component, "URDB has no such block"))
            else:
                kept.append(charge)
        return kept

    def _by_hour(self, kind: str, charges: list[list[Charge]]) -> dict[str, Any]:
        if not any(charges):
            return {}
        structure: list[Tiers] = []
        known: list[tuple[Periods, Tiers]] = []
        fields: dict[str, Any] = {f"{kind}ratestructure": structure}
        for month, own in zip(self._months, charges, strict=True):
            periods = sorted({charge.measure.period for charge in own if charge.measure.period})
            calendar = self._calendar(kind, periods)
            for name, weekdays in _DAY_KINDS.items():
                hours = self._hours(month, weekdays, calendar)
                row = []
                for active in hours:
                    tiers = self._tiers([c for c in own if c.measure.period in (None, *active)], kind)
                    # Two periods at one price stay apart, since each has its own highest demand.
                    row.append(_index(known, (active, tiers)))
                fields.setdefault(f"{kind}{name}schedule", []).append(row)
        structure += [tiers for _, tiers in known]
        return fields

    def _calendar(self, kind: str, periods: list[str]) -> Calendar:
        energy, demand = (periods, []) if kind == "energy" else ([], periods)
        seasons = season_dates(self._provisions)
        try:
            return build_calendar(
                self._provisions, energy_periods=energy, demand_periods=demand, seasons=seasons
            )
        except Unanswerable as error:
            reason = str(error).removesuffix(BY_HAND).strip()
            raise Unanswerable(f"URDB needs the hours of each period. {reason}") from None

    def _hours(self, month: Month, weekdays: range, calendar: Calendar) -> list[Periods]:
        days = (month.start + timedelta(n) for n in range((month.end - month.start).days))
        patterns = Counter(tuple(_minutes(calendar, day)) for day in days if day.weekday() in weekdays)
        usual = patterns.most_common(1)[0][0]
        if len(patterns) > 1:
            self.left_out.append(
                f"The hours differ between days of {month.start:%B}. The commonest stand for all."
            )
        if any(len(set(usual[start : start + 60])) > 1 for start in range(0, len(usual), 60)):
            self.left_out.append(
                "A period starts part-way through an hour. The hour goes to the period of its middle."
            )
        if any(len(active) > 1 for active in usual):
            self.left_out.append("Demand periods overlap. URDB finds a separate peak in each part of them.")
        return list(usual[30::60])

    def _tiers(self, charges: list[Charge], kind: str) -> Tiers:
        """Every charge added together, with a tier wherever any block ends."""
        blocks = [block for charge in charges if (block := charge.component.block)]
        scale = blocks[0].scale if blocks else None
        components = []
        for component in (charge.component for charge in charges):
            if component.block and component.block.scale != scale:
                self.left_out.append(omitted(component, "its block is sized differently from the others"))
            else:
                components.append(component)
        bounds = sorted(
            {edge for block in blocks if block.scale == scale for edge in (block.start, block.end) if edge}
        )
        tiers: Tiers = []
        for start, end in zip([Decimal(0), *bounds], [*bounds, None], strict=True):
            tier: dict[str, Any] = {"rate": float(sum(c.amount for c in components if _covers(c, start)))}
            tier |= {"max": float(end)} if end else {}
            tiers.append(tier | ({"unit": _ENERGY_UNITS[scale]} if kind == "energy" else {}))
        return tiers


def _covers(component: Component, level: Decimal) -> bool:
    block = component.block
    return block is None or (block.start <= level and (block.end is None or level < block.end))


def _minutes(calendar: Calendar, day: date) -> list[Periods]:
    plan = calendar.plan(day, holidays=False)
    if calendar.demand_periods:
        return [tuple(compress(calendar.demand_periods, counted)) for counted in plan.demand.T.tolist()]
    return [
        calendar.energy_periods[index : index + 1] if index >= 0 else () for index in plan.energy.tolist()
    ]


def _index(known: list[Item], item: Item) -> int:
    if item not in known:
        known.append(item)
    return known.index(item)
