"""A short cut for the commonest row, a bill on one metered quantity.

Between two block edges every line of such a bill is a straight line in the quantity, rounded to the cent.
A tally has the plan bill both ends of a stretch and its middle, and keeps the lines only if all three bills
agree with them. It knows no tariff rule of its own, so it can't drift from `bill`: what isn't straight
goes to the plan.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from tariffbook.billing.charges import CENT
from tariffbook.billing.figures import ZERO
from tariffbook.billing.plan import Plan
from tariffbook.model.bill import Bill, BillInputs, Determinants, LineKind
from tariffbook.model.errors import TariffbookError

WORTH_LEARNING = 4
"""Bills asked of a plan before the three or more that learning costs are spent on it."""
_ATTEMPTS = 8
_SHOWN_TO = Decimal("0.0000005")


class _Stretch(NamedTuple):
    low: Decimal
    high: Decimal
    fixed: Decimal
    lines: tuple[tuple[Decimal, Decimal], ...]
    """Each line's dollars times the days billed: so much for each unit, plus so much."""
    taxes: tuple[Decimal, ...]
    days: int
    like: Bill

    def total(self, quantity: Decimal) -> Decimal:
        total = self.fixed
        for slope, offset in self.lines:
            total += ((slope * quantity + offset) / self.days).quantize(CENT, ROUND_HALF_UP)
        if self.taxes and total > 0:
            total += sum([(total * share).quantize(CENT, ROUND_HALF_UP) for share in self.taxes])
        return total


class Tally:
    __slots__ = ("_asked", "_inputs", "_plan", "_stretches", "_unit")

    def __init__(self, plan: Plan, inputs: BillInputs) -> None:
        self._plan, self._inputs = plan, inputs
        self._stretches: list[_Stretch] = []
        self._unit: str | None = None
        self._asked = 0

    def total(self, usage: Determinants) -> tuple[Decimal, Bill] | None:
        """The total, and a bill with the same notes; None where only the plan can say."""
        if usage.kw is not None or usage.kwh_by_period or usage.kw_by_period:
            return None
        if usage.kva is not None or usage.exported_kwh is not None:
            return None
        if not usage.quantities:
            unit, quantity = "", usage.kwh
        elif usage.kwh is None and len(usage.quantities) == 1:
            ((unit, quantity),) = usage.quantities.items()
        else:
            return None
        if not quantity or self._unit not in (None, unit):
            return None
        for stretch in self._stretches:
            if stretch.low <= quantity <= stretch.high:
                return stretch.total(quantity), stretch.like
        self._asked += 1
        if WORTH_LEARNING <= self._asked < WORTH_LEARNING + _ATTEMPTS:
            self._unit = unit
            self._learn(quantity)
        return None

    def _learn(self, quantity: Decimal) -> None:
        edges = [ZERO, *self._edges()]
        low = max(edge for edge in edges if edge < quantity) + 1
        high = min((edge for edge in edges if edge >= quantity), default=4 * quantity + 1000)
        # A minimum bill or a limit of the schedule may bend the stretch near either end.
        for ends in (
            (low, high),
            ((low + quantity) / 2, high),
            (low, quantity),
            ((low + quantity) / 2, quantity),
        ):
            first, last = (end.to_integral_value() for end in ends)
            if last - first >= 2 and (stretch := self._straight(first, last)):
                self._stretches.append(stretch)
                return

    def _edges(self) -> Iterator[Decimal]:
        for tariff in self._plan.tariffs:
            for block in filter(None, (component.block for component in tariff.components)):
                size = self._plan.terms.days if block.scale == "day" else 1
                yield from ((edge * size) // 1 for edge in (block.start, block.end) if edge)

    def _bill(self, quantity: Decimal) -> Bill:
        usage = Determinants(quantities={self._unit: quantity}) if self._unit else Determinants(quantity)
        return self._plan.bill(replace(self._inputs, usage=usage), strict=False)

    def _straight(self, low: Decimal, high: Decimal) -> _Stretch | None:
        points, days = (low, (low + high) // 2, high), self._plan.terms.days
        try:
            bills = [self._bill(point) for point in points]
        except TariffbookError:
            return None
        if not _shape(bills[0]) == _shape(bills[1]) == _shape(bills[2]):
            return None
        fixed, lines, taxes = Decimal("0.00"), [], []
        for thrice in zip(*(bill.lines for bill in bills), strict=True):
            line = thrice[0]
            if line.kind is LineKind.TAX:
                taxes.append(line.price)
            elif line.unit == "$" or line.kind is LineKind.MINIMUM:
                return None
            elif len({own.quantity for own in thrice}) == 1:
                fixed += line.amount
            elif straight := _through(points, [own.quantity for own in thrice], days):
                lines.append((straight[0] * line.price, straight[1] * line.price))
            else:
                return None
        stretch = _Stretch(low, high, fixed, tuple(lines), tuple(taxes), days, replace(bills[0], lines=()))
        agrees = all(stretch.total(point) == bill.total for point, bill in zip(points, bills, strict=True))
        return stretch if agrees else None


def _shape(bill: Bill) -> object:
    """All of a bill but its figures."""
    lines = [(line.label, line.kind, line.price) for line in bill.lines]
    return lines, bill.missing, bill.assumptions, bill.warnings, bill.bank, bill.carried_kw


def _through(
    points: tuple[Decimal, ...], quantities: list[Decimal], days: int
) -> tuple[Decimal, Decimal] | None:
    """The slope and offset of quantity times days, if both are whole numbers that fit every point."""
    scaled = [quantity * days for quantity in quantities]
    slope = ((scaled[-1] - scaled[0]) / (points[-1] - points[0])).to_integral_value()
    offset = (scaled[0] - slope * points[0]).to_integral_value()
    fits = all(
        abs((slope * point + offset) / days - quantity) <= _SHOWN_TO
        for point, quantity in zip(points, quantities, strict=True)
    )
    return (slope, offset) if fits else None
