"""The quantities of one bill, found as its charges ask for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tariffbook.billing import units
from tariffbook.billing.notes import Notes
from tariffbook.billing.seasons import Span
from tariffbook.model.bill import BillInputs, Determinants
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.provision import Provision

ZERO, ONE, HUNDRED = Decimal(0), Decimal(1), Decimal(100)

ALL_HOURS = ("base", "maximum")

FACTS = {
    "contract-kw": "the demand that the account's contract reserves",
    "contract-minimum": "the monthly minimum in the account's contract, in dollars",
    "transformer-kva": "the capacity of the account's transformers",
    "power-factor": "the month's power factor, in percent",
    "horsepower": "the connected horsepower",
    "connected-kw": "the connected load",
}


@dataclass(frozen=True, eq=False)
class Gauge:
    """What a tariff wants measured from interval data."""

    provisions: tuple[Provision, ...]
    energy_periods: frozenset[str]
    demand_periods: frozenset[str]
    demand: bool


Meter = Callable[[Gauge, date, date], Determinants]


class Figures:
    def __init__(self, inputs: BillInputs, span: Span, gauge: Gauge, meter: Meter | None) -> None:
        self.inputs, self.span, self.meter, self.gauge = inputs, span, meter, gauge
        self.notes = Notes()
        self.usage = self._read(*span) if meter else inputs.usage
        self.demands: dict[object, Decimal] = {}
        self.carried: dict[str | None, Decimal] = {}
        self.facts_used: set[str] = set()
        self.netted = ZERO
        """The kWh that exports cancel."""
        self.kwh_scale = self.kw_scale = ONE
        """What a metering adjustment leaves of the readings."""

    def follow(self, gauge: Gauge) -> None:
        """Measure by another revision's calendar from here on."""
        if gauge is not self.gauge:
            self.gauge = gauge
            self.usage = self._read(*self.span) if self.meter else self.usage

    def _read(self, start: date, end: date) -> Determinants:
        assert self.meter
        read, given = self.meter(self.gauge, start, end), self.inputs.usage
        if (start, end) == self.span:
            self.notes.add(Notes(list(read.missing), list(read.assumptions), list(read.warnings)))
        # A coincident peak, kVA or a count of fixtures is not in the readings, and may be given beside them.
        return Determinants(
            read.kwh,
            read.kwh_by_period,
            read.kw if given.kw is None else given.kw,
            {**read.kw_by_period, **given.kw_by_period},
            given.kva,
            {**given.quantities, **read.quantities},
            read.exported_kwh if given.exported_kwh is None else given.exported_kwh,
        )

    def fact(self, name: str, consequence: str) -> Decimal | None:
        self.facts_used.add(name)
        figure = self.inputs.facts.get(name)
        if figure is None and consequence:
            self.notes.assumptions.append(f"No --set {name} was given, so {consequence}.")
        return figure

    def count(self, name: str | None) -> Decimal | None:
        quantities = self.usage.quantities
        if not quantities:
            return None
        return next((quantities[key] for key in (name, *units.COUNTS) if key and key in quantities), None)

    def metered(
        self, unit: str, period: str | None = None, usage: Determinants | None = None
    ) -> Decimal | None:
        """What was used in a unit of energy or volume, as the meter has it."""
        usage = usage or self.usage
        if unit != "kWh" and units.family(unit) != "kwh":
            return units.find_quantity(usage.quantities, unit)
        kwh = self._period_kwh(usage, period) if period else usage.kwh
        if kwh is None and not period and usage.kwh_by_period:
            kwh = sum(usage.kwh_by_period.values(), ZERO)
        return kwh if kwh is None or unit == "kWh" else units.convert(kwh, "kWh", unit)

    def _period_kwh(self, usage: Determinants, period: str) -> Decimal | None:
        given = usage.kwh_by_period
        if period in given:
            return given[period]
        if usage.kwh is not None and given and self.gauge.energy_periods - set(given) == {period}:
            return usage.kwh - sum(given.values(), ZERO)
        return ZERO if usage.kwh == 0 else None

    def energy(self, unit: str, period: str | None, label: str, spans: Sequence[Span] = ()) -> Decimal:
        """What is billed of a unit: in the whole period or, with interval data, in the spans."""
        parts = [self.metered(unit, period, self._read(*span)) for span in spans] or [
            self.metered(unit, period)
        ]
        figure = ZERO
        for part in parts:
            if part is None:
                raise Unanswerable(f"{label} is charged per {unit}. Give {_flag(unit, period)}.")
            figure += part
        if self.netted and (gross := self.metered("kWh")):
            figure = figure * (gross - self.netted) / gross
        return figure if self.kwh_scale is ONE else figure * self.kwh_scale

    def peak(self, period: str | None) -> Decimal | None:
        """The highest kW as metered."""
        usage, by_period = self.usage, self.usage.kw_by_period
        if period is None:
            covers_the_day = len(by_period) > 1 and "off-peak" in by_period
            return max(by_period.values()) if usage.kw is None and covers_the_day else usage.kw
        if period in ALL_HOURS and period not in by_period:
            return self.peak(None)
        if period == "off-peak" and period not in by_period and by_period and usage.kw is not None:
            # The month's peak fell in none of the periods given, so it fell in the one that is left.
            return usage.kw if usage.kw > max(by_period.values()) else None
        return by_period.get(period)


def _flag(unit: str, period: str | None) -> str:
    if units.family(unit) != "kwh":
        return f"--quantity {unit.lower()}=N"
    return f"--kwh {period}=N, or --usage FILE" if period else "--kwh N, or --usage FILE"


def check_usage(usage: Determinants, priced: frozenset[str]) -> None:
    """Refuse totals and periods that contradict each other."""
    if usage.kwh is not None and usage.kwh_by_period:
        parts = sum(usage.kwh_by_period.values(), ZERO)
        if parts > usage.kwh or (parts < usage.kwh and priced and priced <= set(usage.kwh_by_period)):
            raise WrongCall(f"The periods' kWh add up to {parts:f}, not to the {usage.kwh:f} given in all.")
    if usage.kw is not None and usage.kw_by_period and max(usage.kw_by_period.values()) > usage.kw:
        raise WrongCall(
            f"A period's demand can't exceed the highest demand, which is given as {usage.kw:f} kW."
        )
