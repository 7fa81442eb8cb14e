"""Net metering: what exports cancel or earn, what a credit may offset, and the bank that holds the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from decimal import Decimal

from tariffbook.billing.charges import Charge, cents, shown
from tariffbook.billing.figures import ONE, ZERO, Figures
from tariffbook.billing.placing import of_type, origin
from tariffbook.billing.timeline import Stretch
from tariffbook.model.bill import Bank, BillLine, LineKind
from tariffbook.model.provision import NetMetering

_OFFSET = {
    "energy": (LineKind.ENERGY, LineKind.ADJUSTMENT),
    "all but fixed": (LineKind.ENERGY, LineKind.ADJUSTMENT, LineKind.DEMAND, LineKind.PERCENT),
    "bill": tuple(LineKind),
}


@dataclass(frozen=True, slots=True)
class ExportPrice:
    rule: NetMetering
    days: int
    effective: date
    sheet: str | None


@dataclass(frozen=True, slots=True)
class Exports:
    prices: tuple[ExportPrice, ...]
    """One for each revision. The last one's rule governs the bank."""
    bill_days: int
    true_up: bool

    @property
    def rule(self) -> NetMetering:
        return self.prices[-1].rule

    def net(self, figures: Figures) -> Decimal:
        """Cancel the kWh taken, where the tariff nets them, and give the kWh that are left to credit."""
        exported = figures.usage.exported_kwh
        if exported is None:
            figures.notes.assumptions.append(
                "No --exported-kwh was given, so nothing is taken to be exported."
            )
        left = (exported or ZERO) + figures.inputs.bank.kwh
        if self.rule.nets_energy and left:
            figures.netted = min(left, figures.energy("kWh", None, "Energy"))
            spread = ", in proportion across the periods" if figures.usage.kwh_by_period else ""
            figures.notes.assumptions.append(
                f"Exports cancel {shown(figures.netted):f} of the kWh taken{spread}."
            )
        return left - figures.netted

    def settle(
        self, kwh: Decimal, lines: Sequence[BillLine], figures: Figures, clause_price: Decimal | None
    ) -> tuple[list[BillLine], Bank]:
        rule = self.rule
        paid_out = self.true_up and rule.true_up != "forfeited"
        banked = kwh if rule.banks_energy and not paid_out else ZERO
        credits = self._credits(kwh - banked, figures, clause_price)
        if opening := figures.inputs.bank.dollars:
            credits.append(self._dollars("Credit brought forward", -opening))
        usable = max(sum((line.amount for line in lines if line.kind in _OFFSET[rule.offsets]), ZERO), ZERO)
        spare = -sum((line.amount for line in credits), ZERO) - usable
        if paid_out or spare <= 0 or not rule.carries_forward:
            spare = ZERO
        else:
            credits.append(
                self._dollars(
                    "Credit forfeited at true-up" if self.true_up else "Credit carried forward", spare
                )
            )
        if self.true_up:
            fate = "paid out" if paid_out else "forfeited"
            figures.notes.assumptions.append(
                f"This is the true-up bill: unused credit is {fate} ({rule.source})."
            )
        return credits, Bank() if self.true_up else Bank(spare, banked)

    def _credits(self, kwh: Decimal, figures: Figures, clause_price: Decimal | None) -> list[BillLine]:
        lines = []
        for own in self.prices if kwh else ():
            price = clause_price if own.rule.price is None else own.rule.price
            if price is None:
                remedy = (
                    f"the factor of {own.rule.price_clause}" if own.rule.price_clause else "--factor EXPORT=N"
                )
                figures.notes.missing.append(
                    f"The credit for {shown(kwh):f} kWh exported ({own.rule.source}) has no price. "
                    f"Give {remedy}."
                )
                continue
            quantity, amount = (
                kwh * own.days / self.bill_days,
                cents(-price * kwh * own.days / self.bill_days),
            )
            lines.append(
                BillLine(
                    "Credit for energy exported", LineKind.EXPORT, shown(quantity), "kWh", -price, amount,
                    own.effective, own.rule.source, own.sheet,
                )
            )  # fmt: skip
        return lines

    def _dollars(self, label: str, amount: Decimal) -> BillLine:
        last = self.prices[-1]
        return BillLine(
            label, LineKind.EXPORT, ONE, "bill", amount, amount, last.effective, last.rule.source, last.sheet
        )


def plan_exports(
    placed: Sequence[tuple[Stretch, Sequence[Charge]]], start: date, end: date, month: int
) -> Exports | None:
    """From each revision's net-metering terms and the export prices among its rates."""
    prices = []
    for stretch, charges in placed:
        rules = of_type(stretch.tariff.provisions, NetMetering)
        amounts = {abs(charge.component.amount) for charge in charges}
        if charges:
            rules.insert(
                0,
                NetMetering(charges[0].component.source, price=amounts.pop() if len(amounts) == 1 else None),
            )
        if rules:
            rule = _merged(rules)
            prices.append(
                ExportPrice(rule, (stretch.end - stretch.start).days, *origin(stretch.tariff, rule.source))
            )
    if not prices:
        return None
    return Exports(tuple(prices), (end - start).days, prices[-1].rule.true_up_month == month)


def _merged(rules: Sequence[NetMetering]) -> NetMetering:
    """The terms may run over several sheets. The first to say a thing has it."""
    merged = next((rule for rule in rules if rule.price is not None), rules[0])
    for rule in rules:
        unsaid = [own.name for own in fields(merged) if getattr(merged, own.name) == own.default]
        merged = replace(merged, **{name: getattr(rule, name) for name in unsaid})
    return merged
