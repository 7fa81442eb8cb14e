"""One revision's own charges on its days of a bill."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffbook.billing.charges import Charge, cents
from tariffbook.billing.choices import Selection, listed, select, spread, wording
from tariffbook.billing.demand import Demand
from tariffbook.billing.figures import HUNDRED, ONE, ZERO, Figures
from tariffbook.billing.ladders import Ladder, doubtful_ladders
from tariffbook.billing.measures import Counted
from tariffbook.billing.minimums import Minimum, place_minimums
from tariffbook.billing.placing import General, Placer, of_type, origin
from tariffbook.billing.replacing import without_replaced
from tariffbook.billing.rivals import is_on_top, without_rivals
from tariffbook.billing.sets import with_sets
from tariffbook.billing.timeline import Stretch
from tariffbook.billing.wording import quoted, says
from tariffbook.model.bill import BillLine, BillTerms, LineKind
from tariffbook.model.component import Certainty, Component, Kind, Role
from tariffbook.model.provision import NetMetering, Reduction, Taxes, Uninterpreted
from tariffbook.model.tariff import Tariff

PRICED_KINDS = (Kind.FIXED, Kind.ENERGY, Kind.DEMAND, Kind.PERCENT)

_NOT_FOR_SERVICE = re.compile(
    r"\b(?:late|delinquen|past.due|unpaid|interest|penalt|tax|franchise|deposit)", re.IGNORECASE
)
_FOR_EVERYONE = re.compile(r"(?:\w+ )?(?:customer|service|basic)(?: \w+){0,2} charge", re.IGNORECASE)
_FOR_USAGE = re.compile(
    r"(?:\w+ )?(?:energy|distribution|delivery|commodity|usage|total) (?:charge|rate)", re.IGNORECASE
)
_KIND_WORDS = {LineKind.FIXED: "customer charge", LineKind.DEMAND: "demand", LineKind.ENERGY: "energy"}


@dataclass(slots=True)
class Rates:
    stretch: Stretch
    selection: Selection
    charges: list[Charge]
    percents: list[Charge]
    exports: list[Charge]
    ladders: list[Ladder]
    minimums: list[Minimum]
    reductions: list[Reduction]
    demand: Demand
    periods: frozenset[str]
    """The periods in which energy is priced on these days."""
    all_hours: bool

    def lines(self, figures: Figures) -> list[BillLine]:
        for reduction in self.reductions:
            _reduce_readings(reduction, figures)
        billed = [(charge, line) for charge in self.charges if (line := charge.line(figures))]
        for ladder in self.ladders:
            ladder.check(figures)
        if self.periods and not self.all_hours:
            self._check_periods(figures)
        lines = [line for _, line in billed]
        if not (self.reductions or self.percents or self.minimums):
            return lines
        extras = [self._reduced(reduction, lines) for reduction in self.reductions if not reduction.metered]
        extras += [percent_line(charge, lines) for charge in self.percents]
        if self.minimums:
            # A credit that the account has earned comes off the minimum bill too.
            standard = [
                pair for pair in billed if pair[0].component.role is Role.CHARGE or pair[1].amount > 0
            ]
            shortfall, minimum = max(((m.shortfall(standard, figures), m) for m in self.minimums), key=_first)
            extras += [minimum.line(shortfall)] if shortfall > 0 else []
        return lines + [line for line in extras if line.amount]

    def _check_periods(self, figures: Figures) -> None:
        for period, kwh in figures.usage.kwh_by_period.items():
            if kwh and period not in self.periods and not figures.meter:
                priced = ", ".join(sorted(self.periods))
                figures.notes.missing.append(
                    f"No price was read for the {kwh:f} {period} kWh, only for {priced}."
                )
        if len(self.periods) == 1 and figures.usage.kwh_by_period.keys() == self.periods:
            figures.notes.missing.append(
                f"Only the {min(self.periods)} kWh are priced; no price was read for the rest."
            )

    def _reduced(self, reduction: Reduction, lines: Sequence[BillLine]) -> BillLine:
        base = sum((line.amount for line in lines if line.kind in reduction.of), ZERO)
        share = -reduction.percent / HUNDRED
        label = (
            f"{reduction.option.capitalize()}: {-reduction.percent:+f}% of {' and '.join(reduction.of)} "
            "charges"
        )
        effective, sheet = origin(self.stretch.tariff, reduction.source)
        return BillLine(
            label, LineKind.PERCENT, base, "$", share, cents(base * share), effective, reduction.source, sheet
        )


def _first(pair: tuple[Decimal, Minimum]) -> Decimal:
    return pair[0]


def _reduce_readings(reduction: Reduction, figures: Figures) -> None:
    if reduction.metered:
        left = ONE - reduction.percent / HUNDRED
        figures.kwh_scale = left if "energy" in reduction.of else figures.kwh_scale
        figures.kw_scale = left if "demand" in reduction.of else figures.kw_scale


def percent_line(charge: Charge, lines: Sequence[BillLine], of_bill: bool = False) -> BillLine:
    """A percentage of the charges that its words name, or else of them all."""
    component = charge.component
    kinds = [kind for kind, word in _KIND_WORDS.items() if says(component.measure, word)]
    base = sum((line.amount for line in lines if not kinds or line.kind in kinds), ZERO)
    base = base * charge.days / charge.bill_days if of_bill else base
    share = component.amount / HUNDRED
    return BillLine(
        charge.label, charge.kind, cents(base), "$", share, cents(base * share),
        charge.effective, component.source, charge.sheet, charge.code,
    )  # fmt: skip


def billable(tariff: Tariff) -> list[Component]:
    """The components that can make a line. A percentage that a provision already stands for is left to it."""
    reduced = {abs(reduction.percent) for reduction in of_type(tariff.provisions, Reduction)}
    exported = {
        (net.price, net.source.page, net.source.line) for net in of_type(tariff.provisions, NetMetering)
    }
    priced = [
        component
        for component in spread(tariff.components)
        if component.kind in PRICED_KINDS
        and component.role in (Role.CHARGE, Role.CONDITIONAL)
        and (abs(component.amount), component.source.page, component.source.line) not in exported
        and not (
            component.kind is Kind.PERCENT
            and (abs(component.amount) in reduced or _NOT_FOR_SERVICE.search(wording(component)))
        )
    ]
    return with_sets(priced)


def place_rates(
    stretch: Stretch,
    terms: BillTerms,
    shown: Mapping[str, str],
    general: General,
    components: Sequence[Component],
) -> Rates:
    selection = select(components, terms.options, shown)
    placer = Placer(stretch, terms, selection, general)
    _note_left_off(components, selection)
    return gather(stretch, selection, placer, placer.charges())


def _note_left_off(components: Sequence[Component], selection: Selection) -> None:
    """Say what is on the sheets and not on the bill, lest a standard charge have been taken for an option."""
    billed = {id(component) for component in selection.components}
    left = [component for component in components if id(component) not in billed]
    optional = [c for c in left if c.role is Role.CONDITIONAL and all(map(selection.allows, c.choices))]
    if labels := list(dict.fromkeys(component.label for component in optional)):
        selection.notes.assumptions.append(f"Left off unless chosen with --option: {listed(labels)}.")
    kinds = {component.kind for component in selection.components}
    usage = [c for c in left if c.kind is Kind.ENERGY and c.amount > 0 and _may_be_for_all(c, selection)]
    if usage and kinds == {Kind.FIXED}:
        selection.notes.missing.append(
            f"The bill charges nothing for usage, though {usage[0].source} prints {usage[0].label!r}. "
            "Choose it with --option if it applies."
        )
    for component in left:
        if component.kind not in kinds and component.amount > 0 and _FOR_EVERYONE.match(component.label):
            selection.notes.warnings.append(
                f"The bill has no {component.kind} charge, though {component.source} prints "
                f"{component.label!r}. "
                "Check whether it applies, and choose it with --option if so."
            )
            kinds.add(component.kind)


def _may_be_for_all(component: Component, selection: Selection) -> bool:
    """It is named as a standard charge is, and nothing but a phase or voltage sets it aside."""
    other = all(selection.allows(c) or c.axis in ("phase", "voltage") for c in component.choices)
    return other and bool(_FOR_USAGE.match(component.label))


def gather(stretch: Stretch, selection: Selection, placer: Placer, placed: Sequence[Charge]) -> Rates:
    tariff = stretch.tariff
    placed, replacing = without_replaced(placed, selection)
    placed = without_rivals(placed, selection, tariff.components)
    apart = (Counted.PERCENT, Counted.EXPORT)
    charges = [charge for charge in placed if charge.measure.counted not in apart]
    energy = [c for c in charges if c.measure.counted is Counted.ENERGY and c.component.role is Role.CHARGE]
    _note_doubts(tariff, placed, selection)
    _note_additions([charge for charge in placed if charge not in replacing], selection)
    return Rates(
        stretch,
        selection,
        charges,
        [charge for charge in placed if charge.measure.counted is Counted.PERCENT],
        [charge for charge in placed if charge.measure.counted is Counted.EXPORT],
        doubtful_ladders(charges),
        place_minimums(tariff, selection, placer, charges),
        [
            reduction
            for reduction in of_type(tariff.provisions, Reduction)
            if selection.holds(reduction.option)
        ],
        placer.demand(),
        frozenset(charge.measure.period for charge in energy if charge.measure.period),
        any(charge.measure.period is None for charge in energy),
    )


def _note_additions(charges: Sequence[Charge], selection: Selection) -> None:
    for component in (charge.component for charge in charges):
        extra_rate = component.role is Role.CONDITIONAL and component.kind is Kind.ENERGY
        if extra_rate and component.amount > 0 and not is_on_top(component):
            selection.notes.warnings.append(
                f"{component.label} ({component.source}) is billed on top of the standard charges. "
                "Check that it doesn't take the place of one."
            )


def _note_doubts(tariff: Tariff, charges: Sequence[Charge], selection: Selection) -> None:
    notes = selection.notes
    notes.warnings += tariff.warnings
    notes.missing += tariff.missing
    for charge in charges:
        component = charge.component
        if component.certainty is Certainty.AMBIGUOUS and not any(
            component.label in w for w in tariff.warnings
        ):
            readings = " or ".join(f"{amount:f}" for amount in component.alternatives or (component.amount,))
            notes.warnings.append(
                f"{component.label} ({component.source}) is ambiguous: {readings}. "
                f"{component.amount:f} is billed."
            )
        if component.certainty is Certainty.CORRECTED:
            notes.assumptions.append(
                f"{component.label} is billed as a reviewer corrected it, and may differ from "
                f"{component.source}. `tariffbook correct list` says why."
            )
        if component.caveat:
            notes.missing.append(
                f"{component.label} ({component.source}) may be wrongly billed: {component.caveat}."
            )
    unread = {source for revision in tariff.revisions for source in revision.sheet.unread}
    for term in of_type(tariff.provisions, Uninterpreted):
        if term.topic == "unread amount":
            # A correction takes the amount off the sheet's list.
            if term.source in unread:
                notes.missing.append(
                    f"An amount among the rates was not read ({term.source}): {quoted(term.text)}"
                )
        else:
            said = (
                f"Not understood, and so not applied ({term.topic or 'a term'}, {term.source}): "
                f"{quoted(term.text)}"
            )
            (notes.missing if term.certain else notes.warnings).append(said)


def untaxed(tariff: Tariff) -> list[str]:
    return list(dict.fromkeys(taxes.name for taxes in of_type(tariff.provisions, Taxes)))
