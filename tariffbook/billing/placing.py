"""Putting a tariff's prices on the days of a bill, each with the demand rules that govern it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TypeVar

from tariffbook.billing.charges import Charge
from tariffbook.billing.choices import STANDARD, Selection, wording
from tariffbook.billing.demand import Demand
from tariffbook.billing.figures import ONE
from tariffbook.billing.measures import Counted, Measure, measure_of
from tariffbook.billing.rivals import identity
from tariffbook.billing.seasons import SeasonDays, Span, count_days, season_days, spans_in
from tariffbook.billing.timeline import Stretch, deciding_day, last_day
from tariffbook.billing.wording import period_name, says
from tariffbook.model.bill import BillTerms, LineKind
from tariffbook.model.component import Component, Kind, Role
from tariffbook.model.errors import Unanswerable
from tariffbook.model.months import find_stretches, months_of
from tariffbook.model.provision import (
    ChargeMonths,
    DemandPeriod,
    DemandRounding,
    DemandRule,
    PowerFactor,
    Proration,
    Provision,
    Season,
)
from tariffbook.model.source import Source
from tariffbook.model.tariff import Tariff

P = TypeVar("P")
General = Callable[[date], Sequence[Provision]]
"""The provisions of a utility's rules and definitions, which are looked up only when a schedule lacks one."""

_USUAL_DAYS = range(25, 36)
_KINDS = {Kind.ENERGY: LineKind.ENERGY, Kind.DEMAND: LineKind.DEMAND, Kind.PERCENT: LineKind.PERCENT}
_ANY_DEMAND = ("maximum", "peak", "base")
_ON_DEMAND = (Counted.DEMAND, Counted.OVER_CONTRACT)


def of_type(provisions: Iterable[Provision], wanted: type[P]) -> list[P]:
    return [provision for provision in provisions if isinstance(provision, wanted)]


def origin(tariff: Tariff, source: Source) -> tuple[date, str | None]:
    """The effective date and number of the sheet on which a source stands."""
    for revision in tariff.revisions:
        sheet = revision.sheet
        if any(c.source == source for c in sheet.components) or any(
            p.source == source for p in sheet.provisions
        ):
            return revision.effective or tariff.effective, sheet.number
    return tariff.effective, None


class Placer:
    def __init__(self, stretch: Stretch, terms: BillTerms, selection: Selection, general: General) -> None:
        self._stretch, self._terms, self._selection, self._general = stretch, terms, selection, general
        self._provisions = stretch.tariff.provisions
        self._notes = selection.notes
        self._month = last_day(terms).month
        self._measures = [(c, measure_of(c, self._provisions)) for c in selection.components]
        self._demands: dict[object, Demand] = {}
        self._proration = self._find_proration()

    def charges(self, code: str | None = None) -> list[Charge]:
        placed = (self.charge(component, measure, code) for component, measure in self._measures)
        charges = [charge for charge in placed if charge.days]
        self._check_seasons(charges)
        self._check_seasonal_charges(charges)
        return charges

    def charge(self, component: Component, measure: Measure, code: str | None = None) -> Charge:
        spans, bill_days = self._spans(component, measure), self._terms.days
        kind = _KINDS.get(component.kind, LineKind.FIXED)
        if kind is LineKind.FIXED and component.block and component.block.unit in ("kW", "kVA"):
            kind = LineKind.FIXED if self._tiered(component) else LineKind.DEMAND
        counted = component.role is Role.CONDITIONAL or any(c.axis == "fixture" for c in component.choices)
        blocks = Decimal(bill_days) / self._month_days("blocks") if kind is LineKind.ENERGY else ONE
        return Charge(
            component,
            self._label(component, spans, code),
            LineKind.ADJUSTMENT if code else kind,
            measure,
            spans,
            count_days(spans),
            bill_days,
            self._month_days(kind),
            blocks,
            self.demand(component, measure),
            *origin(self._stretch.tariff, component.source),
            code,
            (self._selection.option_of(component) or "").lower() if counted else None,
            self._tiered(component),
        )

    def _tiered(self, component: Component) -> bool:
        return component.kind is Kind.FIXED and any(
            other.kind is Kind.FIXED and other.block and other.block.start for other, _ in self._measures
        )

    def _label(self, component: Component, spans: tuple[Span, ...], code: str | None) -> str:
        extras = (
            code,
            *(c.name for c in component.choices if c.name != STANDARD),
            component.season,
            component.period,
        )
        label = ", ".join([component.label, *(e for e in extras if e and not says(component.label, e))])
        if spans and count_days(spans) < self._terms.days:
            return f"{label} ({count_days(spans)} days from {spans[0][0]})"
        return label

    def _find_proration(self) -> Proration | None:
        days = self._terms.days
        rules = of_type(self._provisions, Proration)
        if not rules and days not in _USUAL_DAYS:
            rules = of_type(self._general(self._stretch.start), Proration)
        whole_month = self._terms.start.day == self._terms.end.day == 1 and days in _USUAL_DAYS
        if rules and not whole_month and not rules[0].shortest <= days <= rules[0].longest:
            self._notes.assumptions.append(f"The bill's {days} days are prorated ({rules[0].source}).")
            return rules[0]
        if not rules and days not in _USUAL_DAYS:
            self._notes.warnings.append(
                f"The period is {days} days long and no rule for prorating was found, "
                "so monthly charges and blocks are billed as for one month."
            )
        return None

    def _month_days(self, what: str) -> int:
        return (
            self._proration.month_days if self._proration and what in self._proration.of else self._terms.days
        )

    def _spans(self, component: Component, measure: Measure) -> tuple[Span, ...]:
        start, end = self._stretch.start, self._stretch.end
        one_day = deciding_day(self._terms)
        if component.starts or component.ends:
            since, until = component.starts or date.min, component.ends or date.max
            if day := self._terms.rates_on or one_day:
                end = end if since <= day < until else start
            else:
                start, end = max(start, since), min(end, until)
        if start >= end or (measure.counted is Counted.DEMAND and self._out_of_months(component)):
            return ()
        if not component.season:
            return ((start, end),)
        season = self._season(component.season, component)
        spans = spans_in(season.days, start, end)
        one_day = last_day(self._terms) if season.billing_months else one_day
        if one_day is None:
            return spans
        whole = ((start, end),) if (one_day.month, one_day.day) in season.days else ()
        if whole != spans:
            self._notes.assumptions.append(f"The whole bill takes the season of {one_day:%B %Y}.")
        return whole

    def _out_of_months(self, component: Component) -> bool:
        rules = of_type(self._provisions, ChargeMonths)
        return any(says(wording(component), rule.charge) and self._month not in rule.months for rule in rules)

    def _season(self, name: str, component: Component) -> SeasonDays:
        source = component.source
        siblings = [c.season for c in self._selection.components if c.season]
        found = season_days(name, self._provisions, siblings)
        if found and season_days(name, self._provisions) is None:
            self._notes.assumptions.append(f"The season {name!r} is taken to be the rest of the year.")
        if found is None:
            # The months may be given only beside the price.
            beside = (component.measure, component.label, *reversed(component.headings))
            found = next((season_days(text, ()) for text in beside if _names_months(text)), None)
        if found is None:
            general = of_type(self._general(self._stretch.start), Season)
            if len({(season.name, months_of(season.dates)) for season in general}) == len(
                {s.name for s in general}
            ):
                found = season_days(name, general, siblings)
            if found is None:
                raise Unanswerable(
                    f"The price on {source} is for the season {name!r}, and no sheet on file says when that "
                    "is. "
                    "Ingest the sheet that defines the seasons."
                )
            self._notes.assumptions.append(
                f"The seasons are those of the general rules ({general[0].source})."
            )
        return found

    def _check_seasons(self, charges: Sequence[Charge]) -> None:
        """Name the days that the seasons or dates leave with no price. Demand may well have such days."""
        stretch = self._stretch
        for counted in (Counted.ENERGY, Counted.TIME):
            listed = [c for c, m in self._measures if m.counted is counted and c.role is Role.CHARGE]
            spans = sorted(span for c in charges if c.measure.counted is counted for span in c.spans)
            reached = stretch.start
            for start, end in spans:
                reached = max(reached, end) if start <= reached else reached
            if listed and reached < stretch.end and (counted is Counted.ENERGY or listed[0].season is None):
                self._notes.missing.append(
                    f"{listed[0].label} ({listed[0].source}) has no price for {reached}: "
                    "the seasons and dates that were read leave that day out."
                )

    def _check_seasonal_charges(self, charges: Sequence[Charge]) -> None:
        """An energy charge with several seasons has a price in each day's, whatever else is billed."""
        billed = {identity(c.component) for c in charges if c.measure.counted is Counted.ENERGY}
        seasons: dict[frozenset[str], set[str]] = {}
        for component, measure in self._measures if billed else ():
            if measure.counted is Counted.ENERGY and component.season and component.role is Role.CHARGE:
                named = seasons.setdefault(identity(component), set())
                named.add(component.season)
                if len(named) > 1 and identity(component) not in billed:
                    billed.add(identity(component))
                    self._notes.missing.append(
                        f"{component.label} ({component.source}) is priced by season, "
                        "and none of the seasons that were read holds this bill's days."
                    )

    def demand(self, component: Component | None = None, measure: Measure | None = None) -> Demand:
        """The billing demand that a charge is on; with no charge, the schedule's plain one."""
        if component is None or measure is None or measure.counted not in _ON_DEMAND:
            priced = [pair for pair in self._measures if pair[1].counted is Counted.DEMAND]
            component, measure = min(priced, key=lambda pair: bool(pair[1].period), default=(None, None))
        period = measure.period if measure else None
        unit = "kVA" if component and component.per == "kVA" else "kW"
        rules = tuple(
            self._with_months(rule)
            for rule in of_type(self._provisions, DemandRule)
            if (not rule.months or self._month in rule.months)
            and self._selection.holds(rule.option)
            and self._governs(rule, component, period)
        )
        hours = None if period or component is None else self._hours(component)
        if (key := (unit, period, rules, hours)) not in self._demands:
            power_factor = next(iter(of_type(self._provisions, PowerFactor)), None)
            rounding = next(iter(of_type(self._provisions, DemandRounding)), None)
            self._demands[key] = Demand(self._month, unit, period, rules, power_factor, rounding, hours)
        return self._demands[key]

    def _hours(self, component: Component) -> DemandPeriod | None:
        by_period = any(measure.period for _, measure in self._measures if measure.counted is Counted.DEMAND)
        for rule in of_type(self._provisions, DemandPeriod):
            if _is_named(component, None, rule.demand) if rule.demand else not by_period:
                return rule
        return None

    def _governs(self, rule: DemandRule, component: Component | None, period: str | None) -> bool:
        priced = [(c, m) for c, m in self._measures if m.counted is Counted.DEMAND]
        if rule.demand and any(_is_named(c, m.period, rule.demand) for c, m in priced):
            return component is not None and _is_named(component, period, rule.demand)
        if rule.demand and period_name(rule.demand).endswith("-peak") and any(m.period for _, m in priced):
            return False
        if rule.demand and len({identity(c) for c, _ in priced}) > 1 and rule.demand not in _ANY_DEMAND:
            self._notes.warnings.append(
                f"The {rule.bound} on the {rule.demand} demand ({rule.source}) is not applied: "
                "no charge has that name."
            )
            return False
        return period is None or all(measure.period for _, measure in priced)

    def _with_months(self, rule: DemandRule) -> DemandRule:
        if not rule.of_season or rule.of_months:
            return rule
        season = season_days(rule.of_season, self._provisions)
        if season is None:
            self._notes.warnings.append(
                f"The ratchet on {rule.source} looks at the season {rule.of_season!r}, which is not defined. "
                "Every earlier month is counted."
            )
            return rule
        return replace(rule, of_months=tuple(sorted({month for month, _ in season.days})))


def _names_months(text: str) -> bool:
    return any(len(months_of(stretch.dates)) > 1 for stretch in find_stretches(text))


def _is_named(component: Component, period: str | None, name: str) -> bool:
    if period_name(name) in ("on-peak", "off-peak", "mid-peak") and period:
        return period == period_name(name)
    return says(f"{component.label} {component.measure}", name)
