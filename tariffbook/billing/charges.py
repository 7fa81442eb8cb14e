"""One price, placed on the days of a bill, and the line that it makes."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from tariffbook.billing import units
from tariffbook.billing.demand import Demand, billing_demand
from tariffbook.billing.figures import ONE, ZERO, Figures
from tariffbook.billing.measures import MONTHS_IN, Counted, Measure
from tariffbook.billing.seasons import Span
from tariffbook.model.bill import BillLine, LineKind
from tariffbook.model.component import Block, Component
from tariffbook.model.errors import Unanswerable

CENT = Decimal("0.01")
_SHOWN = Decimal("0.000001")
_DAYS_A_MONTH = 30.4
_HOURS_A_DAY = 24


def cents(dollars: Decimal) -> Decimal:
    # Adding zero turns -0.00 into 0.00.
    return dollars.quantize(CENT, ROUND_HALF_UP) + 0


def shown(quantity: Decimal) -> Decimal:
    """A quantity for display. Amounts are worked out from the exact one."""
    whole = quantity.to_integral_value()
    return whole if whole == quantity else quantity.quantize(_SHOWN, ROUND_HALF_UP).normalize()


@dataclass(frozen=True, eq=False, slots=True)
class Charge:
    component: Component
    label: str
    kind: LineKind
    measure: Measure
    spans: tuple[Span, ...]
    days: int
    """The days on which it applies."""
    bill_days: int
    month_days: int
    """The days that make one month of it: the bill's own, unless the tariff prorates."""
    block_scale: Decimal
    """What proration leaves of a monthly block."""
    demand: Demand
    effective: date | None
    sheet: str | None
    code: str | None = None
    counted_as: str | None = None
    """Set for a fixture or an extra: the name under which its count may be given."""
    tiered: bool = False
    """A fixed charge that applies only while the month's quantity is in its block."""

    def line(self, figures: Figures) -> BillLine | None:
        if not self.component.amount:
            return None
        # Dividing last keeps half cents exact when a bill is split by days.
        quantity, divisor = self._quantity(figures)
        if not quantity:
            return None
        price = self.component.amount
        amount = quantity * price
        if divisor != 1:
            quantity, amount = quantity / divisor, amount / divisor
        return BillLine(
            self.label,
            self.kind,
            shown(quantity),
            self.component.per,
            price,
            cents(amount),
            self.effective,
            self.component.source,
            self.sheet,
            self.code,
        )

    def _quantity(self, figures: Figures) -> tuple[Decimal, int]:
        counted = self.measure.counted
        if counted is Counted.ENERGY:
            return self._energy(figures)
        if counted is Counted.TIME:
            return self.timed(self._count(figures))
        level = self.level(figures)
        if level is None:
            return ZERO, 1
        if self.component.per in ("kVARh", "kVAh"):
            return level * self.days, self.bill_days
        return self.timed(self.in_block(level, figures) if counted is not Counted.OVER_CONTRACT else level)

    def timed(self, level: Decimal) -> tuple[Decimal, int]:
        """A level that is charged for by the day, month, quarter or year, as a quantity and its divisor."""
        if self.measure.time == "day":
            return level * self.days, 1
        months = MONTHS_IN[self.measure.time]
        if months > 1 and self.month_days == self.bill_days:
            level *= max(1, round(self.bill_days / _DAYS_A_MONTH))
        return (
            (level, months) if self.days == self.month_days else (level * self.days, self.month_days * months)
        )

    def _count(self, figures: Figures) -> Decimal:
        block = self.component.block
        if block and self.tiered:
            level = self._block_level(block, figures)
            inside = (level > block.start or not block.start) and (block.end is None or level <= block.end)
            return ONE if inside else ZERO
        count = None if self.counted_as is None else figures.count(self.counted_as)
        return ONE if count is None else count

    def _block_level(self, block: Block, figures: Figures) -> Decimal:
        if units.family(block.unit) in ("kw", "kva"):
            return billing_demand(self.demand, figures, self.component.label)
        return figures.energy(block.unit, None, self.component.label)

    def used(self, figures: Figures) -> tuple[Decimal, int, int]:
        """The energy of its own days times a divisor, the like multiplier for blocks, and the divisor."""
        unit, period, label = self.component.per, self.measure.period, self.component.label
        if self.days == self.bill_days:
            return figures.energy(unit, period, label), 1, 1
        if figures.meter:
            return figures.energy(unit, period, label, self.spans) * self.bill_days, self.days, self.bill_days
        return figures.energy(unit, period, label) * self.days, self.days, self.bill_days

    def _energy(self, figures: Figures) -> tuple[Decimal, int]:
        used, scale, divisor = self.used(figures)
        return self.in_block(used, figures, scale), divisor

    def in_block(self, quantity: Decimal, figures: Figures, scale: int = 1) -> Decimal:
        if self.component.block is None and self.component.within is None:
            return quantity
        start, end = self.bounds(figures, scale)
        return max((quantity if end is None else min(quantity, end)) - start, ZERO)

    def bounds(self, figures: Figures, scale: int = 1) -> tuple[Decimal, Decimal | None]:
        """Where its block starts and ends on this bill. An inner block counts from its outer one's start."""
        start, end = ZERO, None
        for block in (self.component.within, self.component.block):
            if block:
                size = self._size(block, figures) * scale
                own_end = None if block.end is None else start + block.end * size
                end = own_end if end is None else min(end, end if own_end is None else own_end)
                start += block.start * size
        return start, end

    def _size(self, block: Block, figures: Figures) -> Decimal:
        size = ONE if block.unit == self.component.per else units.convert(ONE, block.unit, self.component.per)
        if block.scale == "day":
            return size * self.bill_days
        if block.scale:
            size *= billing_demand(self.demand, figures, self.component.label)
        return size * self.block_scale

    def level(self, figures: Figures) -> Decimal | None:
        """The demand, capacity or count that it is charged on. None where a note says why there is none."""
        component, measure = self.component, self.measure
        match measure.counted:
            case Counted.DEMAND:
                kw = billing_demand(self.demand, figures, component.label)
                return kw if component.per == "kW" else units.convert(kw, self.demand.unit, component.per)
            case Counted.LOAD_FACTOR:
                return figures.energy("kWh", None, component.label) / (_HOURS_A_DAY * self.bill_days)
            case Counted.OVER_CONTRACT:
                return self._over_contract(figures)
            case Counted.FACT:
                return figures.fact(measure.fact, f"{self.label} is left out")
            case Counted.PEAK_DAY:
                if units.PEAK_DAY not in figures.usage.quantities:
                    raise Unanswerable(
                        f"{component.label} is charged on a billing demand in {component.per}. "
                        f"Give --quantity {units.PEAK_DAY}=N."
                    )
                return figures.usage.quantities[units.PEAK_DAY]
            case Counted.ITEM:
                count = figures.count(self.counted_as)
                return ONE if count is None else count
        given = figures.usage.quantities.get(component.per.lower())
        if given is None:
            figures.notes.missing.append(
                f"{self.label} ({component.source}): give what is billed as --quantity "
                f"{component.per.lower()}=N."
            )
        return given

    def _over_contract(self, figures: Figures) -> Decimal | None:
        block = self.component.block
        threshold = max(self.measure.threshold, block.start if block else ZERO)
        kw = billing_demand(self.demand, figures, self.component.label)
        contract = figures.fact(
            "contract-kw", "the demand is taken to be within the contract" if kw > threshold else ""
        )
        return None if contract is None else max(kw - max(contract, threshold), ZERO)
