"""Minimum bills: the least that a schedule's own charges come to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tariffbook.billing.charges import Charge, cents
from tariffbook.billing.choices import Selection, wording
from tariffbook.billing.demand import billing_demand, measured_demand, past_demand
from tariffbook.billing.figures import ONE, ZERO, Figures
from tariffbook.billing.measures import Counted, Measure
from tariffbook.billing.placing import Placer, of_type
from tariffbook.billing.wording import says
from tariffbook.model.bill import BillLine, LineKind
from tariffbook.model.component import Certainty, Component, Kind
from tariffbook.model.provision import Base, MinimumBill, Term, Uninterpreted, Waiver
from tariffbook.model.tariff import Tariff

Billed = Sequence[tuple[Charge, BillLine]]

FACT_OF = {
    Base.TRANSFORMER: "transformer-kva",
    Base.HORSEPOWER: "horsepower",
    Base.CONTRACT_DEMAND: "contract-kw",
    Base.CONTRACT_MINIMUM: "contract-minimum",
}
_SUMS = {
    Base.FIXED_CHARGES: LineKind.FIXED,
    Base.DEMAND_CHARGES: LineKind.DEMAND,
    Base.ENERGY_CHARGES: LineKind.ENERGY,
}
_TIMES = {"month": Base.MONTH, "day": Base.DAY, "year": Base.YEAR}
_ASSUMED = "it is taken not to raise the minimum bill"
_MONTHS_A_YEAR = 12


@dataclass(frozen=True, slots=True)
class Minimum:
    rule: MinimumBill
    frame: Charge
    """A monthly charge in its place, which knows its days, its sheet and the billing demand."""
    demand_charges: tuple[Charge, ...]

    def shortfall(self, billed: Billed, figures: Figures) -> Decimal:
        if self.rule.excluding:
            billed = [pair for pair in billed if not any(says(pair[1].label, n) for n in self.rule.excluding)]
        least = ZERO
        for term in self.rule.terms:
            least += self._value(term, billed, figures)
        for _, line in billed:
            least -= line.amount
        return least

    def line(self, shortfall: Decimal) -> BillLine:
        frame, label = self.frame, f"{self.frame.label}: amount to reach it"
        return BillLine(
            label,
            LineKind.MINIMUM,
            ONE,
            "bill",
            shortfall,
            shortfall,
            frame.effective,
            self.rule.source,
            frame.sheet,
        )

    def _value(self, term: Term, billed: Billed, figures: Figures) -> Decimal:
        if kind := _SUMS.get(term.base):
            return sum((line.amount for _, line in billed if line.kind is kind), ZERO)
        if term.base is Base.NAMED_CHARGE:
            return sum((line.amount for c, line in billed if says(wording(c.component), term.name)), ZERO)
        if term.base is Base.DEMAND_AT:
            parts = [(c, *c.timed(c.in_block(term.quantity, figures))) for c in self.demand_charges]
            return sum((cents(kw * c.component.amount / divisor) for c, kw, divisor in parts), ZERO)
        price = ONE if term.price is None else term.price
        if term.base is Base.DAY:
            return cents(price * self.frame.days)
        quantity, divisor = self.frame.timed(self._level(term, figures))
        return cents(quantity * price / (divisor * _MONTHS_A_YEAR if term.base is Base.YEAR else divisor))

    def _level(self, term: Term, figures: Figures) -> Decimal:
        demand = self.frame.demand
        if fact := FACT_OF.get(term.base):
            level = figures.fact(fact, _ASSUMED)
        elif term.base is Base.BILLING_DEMAND:
            level = billing_demand(demand, figures, "The minimum bill")
        elif term.base is Base.PAST_DEMAND:
            return max(
                measured_demand(demand, figures) or ZERO,
                past_demand(figures, demand, int(term.quantity), (), "the minimum bill") or ZERO,
                (figures.fact(term.name, _ASSUMED) if term.name else None) or ZERO,
            )
        else:
            return ONE
        return max((level or ZERO) - term.quantity, ZERO)


def place_minimums(
    tariff: Tariff, selection: Selection, placer: Placer, charges: Sequence[Charge]
) -> list[Minimum]:
    if any(selection.holds(waiver.option) for waiver in of_type(tariff.provisions, Waiver)):
        return []
    printed = [component for component in tariff.components if component.kind is Kind.MINIMUM]
    rules = [_corrected(rule, printed, tariff) for rule in of_type(tariff.provisions, MinimumBill)]
    framed = [(rule, Component("Minimum bill", Kind.MINIMUM, ONE, "month", rule.source)) for rule in rules]
    unclear = any(term.topic == "minimum bill" for term in of_type(tariff.provisions, Uninterpreted))
    if not unclear and not any(term.price for rule in rules for term in rule.terms):
        framed += _from_table([c for c in printed if _is_for_account(c, selection)], selection)
    on_demand = tuple(c for c in charges if c.measure.counted is Counted.DEMAND and c.component.amount > 0)
    minimums = [
        Minimum(rule, placer.charge(frame, Measure(Counted.TIME)), on_demand)
        for rule, frame in framed
        if selection.holds(rule.option) or _is_first_alternative(rule, rules, selection)
    ]
    return [minimum for minimum in minimums if minimum.frame.days]


def _is_first_alternative(rule: MinimumBill, rules: Sequence[MinimumBill], selection: Selection) -> bool:
    """Minimums by phase, on a schedule whose prices are the same for each."""
    options = list(dict.fromkeys(other.option for other in rules if other.option))
    if len(options) < 2 or rule.option != options[0] or any(map(selection.holds, options)):
        return False
    selection.notes.assumptions.append(f"The minimum bill is that for {rule.option!r}, the first listed.")
    return True


def _corrected(rule: MinimumBill, printed: Sequence[Component], tariff: Tariff) -> MinimumBill:
    """The clause, with a user's correction of an amount in it."""
    corrected = [c for c in printed if c.certainty is Certainty.CORRECTED]
    stated = {
        term.price for other in of_type(tariff.provisions, MinimumBill) for term in other.terms if term.price
    }
    gone = stated - {component.amount for component in printed}
    if len(corrected) != 1 or len(gone) != 1:
        return rule
    terms = (replace(term, price=corrected[0].amount) if term.price in gone else term for term in rule.terms)
    return replace(rule, terms=tuple(terms))


def _is_for_account(minimum: Component, selection: Selection) -> bool:
    """Service is single-phase unless chosen otherwise."""
    unasked = minimum.option == "Three-Phase" and not selection.holds(minimum.option)
    return not unasked and all(map(selection.allows, minimum.choices))


def _from_table(printed: Sequence[Component], selection: Selection) -> list[tuple[MinimumBill, Component]]:
    """Minimums that stand among the prices rather than in a clause."""
    found: dict[object, tuple[MinimumBill, Component]] = {}
    for component in printed:
        base = _TIMES.get(component.per) or (Base.BILLING_DEMAND if component.per == "kW" else None)
        named = any(says(component.option or "", option) for option in selection.options)
        if base and (named or (base, component.season) not in found):
            rule = MinimumBill((Term(base, component.amount),), component.source)
            found[base, component.season] = (rule, replace(component, label="Minimum bill"))
    return list(found.values())
