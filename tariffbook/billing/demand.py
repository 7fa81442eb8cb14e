"""Billing demand: the metered peak after floors, ratchets, contracts, kVA and power factor."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, ROUND_UP, Decimal

from tariffbook.billing.figures import ALL_HOURS, HUNDRED, ONE, ZERO, Figures
from tariffbook.model.errors import Unanswerable
from tariffbook.model.provision import Bound, DemandPeriod, DemandRounding, DemandRule, PowerFactor


@dataclass(frozen=True, eq=False, slots=True)
class Demand:
    """How one billing demand is found in one billing month."""

    month: int
    unit: str = "kW"
    period: str | None = None
    rules: tuple[DemandRule, ...] = ()
    power_factor: PowerFactor | None = None
    rounding: DemandRounding | None = None
    hours: DemandPeriod | None = None

    @property
    def name(self) -> str:
        return f"{self.period} demand" if self.period else "demand"


def billing_demand(demand: Demand, figures: Figures, label: str) -> Decimal:
    if (known := figures.demands.get(demand)) is not None:
        return known
    measured = measured_demand(demand, figures)
    if measured is None:
        flag = "--kva N" if demand.unit == "kVA" else f"--kw {demand.period}=N" if demand.period else "--kw N"
        raise Unanswerable(f"{label} depends on the {demand.name} in {demand.unit}. Give {flag}.")
    billed, reason = measured, None
    for rule in demand.rules:
        if rule.bound is Bound.CURRENT:
            billed, reason = measured * rule.amount / HUNDRED, rule
    for rule in demand.rules:
        if (least := _least(rule, demand, figures)) > billed:
            billed, reason = least, rule
    if rounding := demand.rounding:
        billed = (billed / rounding.step).quantize(
            ONE, ROUND_UP if rounding.up else ROUND_HALF_UP
        ) * rounding.step
    if reason:
        figures.notes.assumptions.append(
            f"The billing {demand.name} is {billed.normalize():f} {demand.unit}, not the "
            f"{measured.normalize():f} "
            f"measured, by the {reason.bound} clause ({reason.source})."
        )
    of_billed = any(rule.of_billed for rule in demand.rules)
    if of_billed or demand.period not in figures.carried:
        figures.carried[demand.period] = billed if of_billed else measured
    figures.demands[demand] = billed
    return billed


def measured_demand(demand: Demand, figures: Figures) -> Decimal | None:
    """The month's own demand, corrected for kVA and power factor."""
    kva = figures.usage.kva if demand.period is None else None
    if demand.unit == "kVA":
        peak = kva if demand.period is None else figures.peak(demand.period)
        if peak is None and demand.period in ALL_HOURS:
            peak = figures.usage.kva
        elif demand.period and peak is not None:
            figures.notes.assumptions.append(f"The {demand.name} given with --kw is taken to be in kVA.")
        return None if peak is None else peak * figures.kw_scale
    peak = _in_hours(demand.hours, figures) if demand.hours else figures.peak(demand.period)
    shares = [rule for rule in demand.rules if rule.bound is Bound.KVA]
    if shares and kva is not None:
        from_kva = sum((max(kva - rule.above, ZERO) * rule.amount / HUNDRED for rule in shares), ZERO)
        peak = max(peak or ZERO, from_kva)
    elif peak and demand.power_factor:
        peak = _for_power_factor(peak, kva, demand.power_factor, figures)
    elif shares and peak:
        figures.notes.assumptions.append("No --kva was given, so the demand in kVA is taken not to govern.")
    return peak if peak is None or figures.kw_scale is ONE else peak * figures.kw_scale


def _in_hours(hours: DemandPeriod, figures: Figures) -> Decimal | None:
    peak = figures.peak(hours.period)
    if peak is None:
        figures.notes.warnings.append(
            f"The {hours.demand or 'billing'} demand is the {hours.period} one ({hours.source}). "
            f"The highest demand stands in for it; give --kw {hours.period}=N if that was lower."
        )
    return figures.peak(None) if peak is None else peak


def _for_power_factor(peak: Decimal, kva: Decimal | None, rule: PowerFactor, figures: Figures) -> Decimal:
    assumed = "" if kva else f"the power factor is taken to be at least {rule.percent:f}%"
    actual = figures.fact("power-factor", assumed) or (peak * HUNDRED / kva if kva else None)
    if actual is None:
        return peak
    actual = actual * HUNDRED if actual <= 1 else actual
    if actual >= rule.percent:
        return peak
    return (
        peak * rule.percent / actual
        if rule.method == "ratio"
        else peak * (1 + (rule.percent - actual) / HUNDRED)
    )


def _least(rule: DemandRule, demand: Demand, figures: Figures) -> Decimal:
    match rule.bound:
        case Bound.FLOOR:
            return rule.amount
        case Bound.CONTRACT:
            base = figures.fact("contract-kw", "the contract sets no floor to the billing demand")
        case Bound.RATCHET:
            base = past_demand(
                figures, demand, rule.lookback, rule.of_months, f"the {rule.amount:f}% ratchet"
            )
        case _:
            base = None
    return ZERO if base is None else (base - rule.above) * rule.amount / HUNDRED


def past_demand(
    figures: Figures, demand: Demand, lookback: int, months: tuple[int, ...], purpose: str
) -> Decimal | None:
    """The highest demand of the months before, among the given months of the year."""
    inputs = figures.inputs
    history = inputs.prior_kw_by_period.get(demand.period, ()) if demand.period else inputs.prior_kw
    if demand.period and not history and not figures.gauge.demand:
        history = inputs.prior_kw
    wanted = [ago for ago in range(lookback) if not months or (demand.month - ago - 2) % 12 + 1 in months]
    known = [kw for ago in wanted if ago < len(history) and (kw := history[ago]) is not None]
    if len(known) < len(wanted):
        flag = f"--prior-kw {demand.period}=N,N" if demand.period else "--prior-kw"
        figures.notes.assumptions.append(
            f"Of the {len(wanted)} earlier months whose {demand.name} counts for {purpose}, "
            f"{len(known) or 'none'} "
            f"could be used ({flag}). The rest are taken not to raise the bill."
        )
    return max(known, default=None)
