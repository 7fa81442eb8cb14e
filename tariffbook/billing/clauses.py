"""Adjustment clauses and riders: priced by a factor, by a formula, or by their own sheets."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from tariffbook.billing import formulas, units
from tariffbook.billing.charges import cents, shown
from tariffbook.billing.demand import billing_demand
from tariffbook.billing.figures import HUNDRED, ONE, ZERO, Figures
from tariffbook.billing.rates import Rates, percent_line
from tariffbook.billing.seasons import Span
from tariffbook.billing.wording import period_name
from tariffbook.model.bill import BillLine, LineKind
from tariffbook.model.numbering import code_key
from tariffbook.model.provision import Adjustment, Formula
from tariffbook.model.record import Factor, looks_like_cents
from tariffbook.model.source import Source

_PERIOD = re.compile(r"(?:super[-_ ]?)?(?:on|off|mid)[-_ ]?peak", re.IGNORECASE)


@dataclass(slots=True)
class Clause:
    adjustment: Adjustment
    code: str
    aliases: frozenset[str]
    """Every `code_key` by which a factor for it may be given."""
    base: Rates
    span: Span
    bill_days: int
    unit: str
    effective: date | None
    sheet: str | None
    formulas: Sequence[Formula] = ()
    stored: Sequence[tuple[Factor, Span]] = ()
    riders: Sequence[Rates] = ()
    on_file: bool = False
    formula_origin: tuple[date | None, str | None] = (None, None)

    @property
    def fact(self) -> str:
        """The name under which a charge at cost can be given in dollars."""
        return "-".join(self.adjustment.name.lower().split())

    def answers_to(self, code: str) -> bool:
        """Whether a factor's code, less any period, is this clause's."""
        return code_key(_PERIOD.sub("", code)) in self.aliases

    def lines(
        self, figures: Figures, own: Sequence[BillLine], given: Mapping[str, Decimal]
    ) -> list[BillLine]:
        """`given` holds the caller's factors for this clause; `own`, the schedule's own lines."""
        if given:
            return self._given(figures, given)
        if self.adjustment.own and (dollars := figures.fact(self.fact, "")) is not None:
            days = Decimal(self.bill_days)
            return [
                self._made(
                    self.adjustment.name, days, "bill", dollars, self.effective, self.adjustment.source
                )
            ]
        if (prices := self._computed(figures)) is not None:
            return [
                replace(
                    self._line(figures, price, self.span, period=f.period, source=f.source),
                    effective=self.formula_origin[0],
                    sheet=self.formula_origin[1],
                )
                for f, price in prices
            ]
        if self.stored:
            return [self._stored(figures, own, factor, span) for factor, span in self.stored]
        if self.riders:
            return [line for rates in self.riders for line in self._rider(figures, own, rates)]
        figures.notes.missing.append(self._unpriced())
        return []

    def price(self, figures: Figures, given: Mapping[str, Decimal]) -> Decimal | None:
        """The factor that holds at the end of the period."""
        if given:
            return next(iter(given.values()))
        if prices := self._computed(figures):
            return prices[0][1]
        return self.stored[-1][0].amount if self.stored else None

    def _given(self, figures: Figures, given: Mapping[str, Decimal]) -> list[BillLine]:
        figures.notes.warnings += [
            f"{code} is billed as ${price:f} a kWh. If it means cents, give {price.scaleb(-2):f}."
            for code, price in given.items()
            if looks_like_cents(price, self.unit)
        ]
        by_period = {_period_in(code): price for code, price in given.items()}
        if None in by_period:
            plain = by_period.pop(None)
            if not by_period:
                return [self._line(figures, plain, self.span)]
            by_period = dict.fromkeys(sorted(self.base.periods), plain) | by_period
        for period in sorted(self.base.periods - set(by_period)):
            figures.notes.missing.append(f"{self.adjustment.name}: give --factor {period}-{self.code}=N too.")
        return [self._line(figures, price, self.span, period=period) for period, price in by_period.items()]

    def _computed(self, figures: Figures) -> list[tuple[Formula, Decimal]] | None:
        facts = figures.inputs.facts
        if not (self.formulas and facts):
            return None
        prices = []
        for formula in self.formulas:
            given = {}
            for name in formulas.variables(formula):
                wanted = [code_key(prefix + name) for prefix in input_prefixes(formula)]
                if fact := next((fact for key in wanted for fact in facts if code_key(fact) == key), None):
                    given[name] = facts[fact]
                    figures.facts_used.add(fact)
            if (price := formulas.compute(formula, given)) is None:
                return None
            prices.append((formula, price))
        return prices

    def _stored(self, figures: Figures, own: Sequence[BillLine], factor: Factor, span: Span) -> BillLine:
        days = (span[1] - span[0]).days
        if factor.per == "percent":
            level, price, unit = sum((line.amount for line in own), ZERO), factor.amount / HUNDRED, "$"
        elif factor.per in ("month", "day"):
            level, price, unit = (
                (ONE if factor.per == "month" else Decimal(self.bill_days)),
                factor.amount,
                factor.per,
            )
        elif factor.per and units.family(factor.per) in ("kw", "kva"):
            level, price, unit = (
                billing_demand(self.base.demand, figures, self.code),
                factor.amount,
                factor.per,
            )
        else:
            return self._line(
                figures, factor.amount, span, unit=factor.per, source=factor.source, since=factor.starts
            )
        return self._made(self._label(span), level * days, unit, price, factor.starts, factor.source)

    def _line(
        self,
        figures: Figures,
        price: Decimal,
        span: Span,
        *,
        period: str | None = None,
        unit: str | None = None,
        source: Source | None = None,
        since: date | None = None,
    ) -> BillLine:
        unit, days, name = unit or self.unit, (span[1] - span[0]).days, self.adjustment.name
        if price == 0 and figures.metered(unit, period) is None:
            used = ZERO
        elif figures.meter and days < self.bill_days:
            used = figures.energy(unit, period, name, (span,)) * self.bill_days
        else:
            used = figures.energy(unit, period, name) * days
        label = self._label(span) + (f", {period}" if period else "")
        return self._made(label, used, unit, price, since or self.effective, source or self.adjustment.source)

    def _made(
        self,
        label: str,
        unit_days: Decimal,
        unit: str,
        price: Decimal,
        effective: date | None,
        source: Source | None,
    ) -> BillLine:
        amount = cents(unit_days * price / self.bill_days)
        quantity = shown(unit_days / self.bill_days)
        sheet = self.sheet if source is self.adjustment.source else None
        return BillLine(
            label, LineKind.ADJUSTMENT, quantity, unit, price, amount, effective, source, sheet, self.code
        )

    def _label(self, span: Span) -> str:
        days = (span[1] - span[0]).days
        return self.adjustment.name + (f" ({days} days from {span[0]})" if days < self.bill_days else "")

    def _rider(self, figures: Figures, own: Sequence[BillLine], rates: Rates) -> list[BillLine]:
        figures.notes.add(rates.selection.notes)
        if rates.percents:
            figures.notes.assumptions.append(
                f"{self.code} is a percentage of the schedule's own charges only."
            )
        lines = [line for charge in rates.charges if (line := charge.line(figures))]
        for ladder in rates.ladders:
            ladder.check(figures)
        return lines + [percent_line(charge, own, of_bill=True) for charge in rates.percents]

    def _unpriced(self) -> str:
        adjustment = self.adjustment
        if adjustment.unlisted:
            return (
                f"{adjustment.name} ({adjustment.source}): the schedule doesn't list them. "
                "Name each with --rider or "
                f"--factor, and give --factor {self.code}=0 when there are no more."
            )
        remedy = f"Give --factor {self.code}=DOLLARS_PER_{self.unit.upper()}"
        if adjustment.own:
            remedy += f", or the bill's amount as --set {self.fact}=DOLLARS"
        if self.formulas:
            names = [input_prefixes(f)[1] + name for f in self.formulas for name in formulas.inputs_of(f)]
            remedy += f", or its formula's inputs with --set ({', '.join(names)})"
        why = (
            "its sheets give no one price for this schedule and these dates"
            if self.on_file
            else "it has no price on file"
        )
        return f"{adjustment.name} ({adjustment.source}) applies, and {why}. {remedy}."


def input_prefixes(formula: Formula) -> tuple[str, str]:
    """What may stand before an input's name, the more particular first."""
    period = f"{formula.period}-" if formula.period else ""
    return f"{period}{formula.code}-", period


def _period_in(code: str) -> str | None:
    found = _PERIOD.search(code)
    return period_name(found[0]) if found else None
