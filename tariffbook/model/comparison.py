"""A schedule on two dates."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from tariffbook.model.changes import RateChange
from tariffbook.model.tariff import Tariff
from tariffbook.model.wording import Passage


@dataclass(frozen=True, slots=True)
class BillChange:
    """One month's usage, billed under the old rates and the new."""

    usage: str
    old: Decimal
    new: Decimal

    @property
    def percent(self) -> Decimal | None:
        if not self.old:
            return None
        return ((self.new - self.old) / abs(self.old) * 100).quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass(frozen=True, slots=True)
class Comparison:
    old: Tariff
    new: Tariff
    rates: tuple[RateChange, ...]
    wording: tuple[tuple[Passage, Passage], ...]
    """Each change as it read before and after, apart from the prices in `rates`."""
    bills: tuple[BillChange, ...]
    notes: tuple[str, ...] = ()
    """What the typical bills assume or leave out."""

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.old.warnings, *self.new.warnings)))
