"""What a schedule must, or may, be told in order to bill it."""

from collections.abc import Iterator

from tariffbook.billing import formulas, units
from tariffbook.billing.charges import Charge
from tariffbook.billing.choices import alternatives
from tariffbook.billing.clauses import Clause, input_prefixes
from tariffbook.billing.demand import Demand
from tariffbook.billing.figures import FACTS
from tariffbook.billing.measures import Counted
from tariffbook.billing.minimums import FACT_OF
from tariffbook.billing.parts import Part
from tariffbook.billing.plan import Plan
from tariffbook.billing.rates import Rates
from tariffbook.billing.wording import says
from tariffbook.model.bill import BillNeeds, Need, OptionGroup
from tariffbook.model.component import Role
from tariffbook.model.provision import Base, Bound, DemandRule, MinimumBill, Reduction

_PRIOR = Need("prior-kw", None, "the demands of earlier months, latest first")
_PEAK = Need("kw", None, "the highest demand")


def bill_needs(plan: Plan) -> BillNeeds:
    found: dict[tuple[str, str | None], Need] = {}
    for need in _needs(plan):
        if need.required or (need.flag, need.name) not in found:
            found[need.flag, need.name] = need
    inputs = sorted(found.values(), key=lambda need: not need.required)
    return BillNeeds(plan.tariffs[0].schedule, tuple(inputs), tuple(option_groups(plan.parts[-1])))


def option_groups(part: Part) -> list[OptionGroup]:
    standard = alternatives(c for c in part.components if c.role is Role.CHARGE)
    groups = [OptionGroup(axis, tuple(names)) for axis, names in standard.items() if len(names) > 1]
    extras = [
        " ".join([c.label, *(choice.name for choice in c.choices if choice.axis == "voltage")])
        for c in part.components
        if c.role is Role.CONDITIONAL
    ]
    provisions = part.stretch.tariff.provisions
    extras += [
        p.option for p in provisions if isinstance(p, Reduction | MinimumBill | DemandRule) and p.option
    ]
    extras = [
        name for name in dict.fromkeys(extras) if not any(says(n, name) for g in groups for n in g.names)
    ]
    return [*groups, OptionGroup("optional", tuple(extras), optional=True)] if extras else groups


def _needs(plan: Plan) -> Iterator[Need]:
    for part in plan.parts:
        yield from _of_rates(part.usual)
        if part.choosing:
            yield from (_PEAK, _fact("contract-kw"), _PRIOR, *_of_demand(part.usual.demand, required=False))
    for clause in plan.clauses:
        yield from _of_clause(clause)
    if plan.exports:
        yield Need("exported-kwh", None, "the energy delivered to the grid")


def _of_rates(rates: Rates) -> Iterator[Need]:
    for charge in rates.charges:
        yield from _of_charge(charge)
    for term in (term for minimum in rates.minimums for term in minimum.rule.terms):
        if term.base in FACT_OF:
            yield _fact(FACT_OF[term.base])
        elif term.base is Base.BILLING_DEMAND:
            yield from _of_demand(rates.demand)
        elif term.base is Base.PAST_DEMAND:
            yield from (_PEAK, _PRIOR, *([_fact(term.name)] if term.name else []))


def _of_charge(charge: Charge) -> Iterator[Need]:
    component, measure = charge.component, charge.measure
    match measure.counted:
        case Counted.ENERGY | Counted.LOAD_FACTOR if component.per in ("kWh", "MWh", "kW"):
            yield Need("kwh", measure.period, f"the {measure.period or 'total'} energy", required=True)
        case Counted.ENERGY | Counted.REACTIVE | Counted.UNKNOWN:
            yield Need("quantity", component.per.lower(), f"the {component.per} billed", required=True)
        case Counted.DEMAND:
            yield from _of_demand(charge.demand)
        case Counted.OVER_CONTRACT | Counted.FACT:
            yield _fact(measure.fact or "contract-kw")
        case Counted.PEAK_DAY:
            yield Need("quantity", units.PEAK_DAY, f"the billing demand in {component.per}", required=True)
    if any(block and block.scale == "kW" for block in (component.block, component.within)):
        yield from _of_demand(charge.demand)
    if charge.counted_as is not None and measure.counted in (Counted.TIME, Counted.ITEM):
        yield Need("quantity", charge.counted_as or "count", "how many there are, if not one")


def _of_demand(demand: Demand, required: bool = True) -> Iterator[Need]:
    flag = "kva" if demand.unit == "kVA" and not demand.period else "kw"
    yield Need(flag, demand.period, f"the highest {demand.name} in {demand.unit}", required)
    if demand.hours:
        yield Need("kw", demand.hours.period, f"the {demand.hours.period} demand, if below the highest")
    bounds = {rule.bound for rule in demand.rules}
    if Bound.RATCHET in bounds:
        yield Need("prior-kw", demand.period, _PRIOR.description)
    if Bound.CONTRACT in bounds:
        yield _fact("contract-kw")
    if Bound.KVA in bounds:
        yield Need("kva", None, "the highest demand in kVA")
    if demand.power_factor:
        yield _fact("power-factor")


def _of_clause(clause: Clause) -> Iterator[Need]:
    priced = bool(clause.stored or clause.riders)
    yield Need(
        "factor",
        clause.code,
        f"{clause.adjustment.name}, in dollars per {clause.unit}" + (", if not as on file" if priced else ""),
    )
    if clause.adjustment.own:
        yield Need("set", clause.fact, f"{clause.adjustment.name}, in dollars for the bill")
    for rates in clause.riders:
        yield from _of_rates(rates)
    for formula in clause.formulas:
        for name in formulas.inputs_of(formula):
            yield Need(
                "set", input_prefixes(formula)[1] + name, f"an input of {formula.code} = {formula.expression}"
            )


def _fact(name: str) -> Need:
    return Need("set", name, FACTS[name])
