"""What one meter's earlier bills hand on to the next: demands for ratchets, and net-metering credit."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from tariffbook.model.bill import Bank, Bill, BillInputs
from tariffbook.model.rebill import PastBill

_MONTHS_KEPT = 36
_DAYS_A_MONTH = 30.44
_NO_BANK = BillInputs().bank

Demands = Mapping[str | None, Decimal]


class Carried:
    __slots__ = ("_demands", "bank", "end", "factors")

    def __init__(self, bank: Bank | None) -> None:
        self.bank = bank or _NO_BANK
        self.factors: Mapping[str, Decimal] = {}
        self.end: date | None = None
        self._demands: list[tuple[date, Demands]] = []

    @property
    def is_empty(self) -> bool:
        return not self._demands and self.bank is _NO_BANK

    def inputs(self, bill: PastBill, shared: BillInputs) -> BillInputs:
        if shared.prior_kw and not self._demands:
            # The history given with an account's first bill serves the later ones too.
            end = bill.period.end.toordinal()
            months = reversed(list(enumerate(shared.prior_kw, 1)))
            self._demands = [
                (date.fromordinal(end - round(ago * _DAYS_A_MONTH)), {None: kw})
                for ago, kw in months
                if kw is not None
            ]
        overall, by_period = shared.prior_kw, shared.prior_kw_by_period
        if self._demands:
            histories = self._histories(bill.period.end)
            overall = overall or histories.get(None, ())
            by_period = {period: history for period, history in histories.items() if period}
        return BillInputs(
            bill.usage, overall, by_period, shared.facts, shared.factors, shared.taxes, self.bank
        )

    def _histories(self, end: date) -> dict[str | None, tuple[Decimal | None, ...]]:
        """By months before `end`. A month with no bill stays unknown, so that older ones don't slide up."""
        histories: dict[str | None, list[Decimal | None]] = {}
        for earlier, demands in reversed(self._demands):
            if (days := (end - earlier).days) <= 0:
                continue
            ago = round(days / _DAYS_A_MONTH) or 1
            if ago > _MONTHS_KEPT:
                break
            for period, kw in demands.items():
                history = histories.setdefault(period, [])
                history += [None] * (ago - len(history))
                history[ago - 1] = max(kw, history[ago - 1] or kw)
        return {period: tuple(history) for period, history in histories.items()}

    def record(self, past: PastBill, bill: Bill | None) -> None:
        """A row that couldn't be billed still counts with its metered demand."""
        usage, counted = past.usage, bill.carried_kw if bill else {}
        self.end = past.period.end
        if bill and bill.bank is not self.bank:
            self.bank = _NO_BANK if bill.bank == _NO_BANK else bill.bank
        if counted or usage.kw is not None or usage.kw_by_period:
            metered: dict[str | None, Decimal] = {} if usage.kw is None else {None: usage.kw}
            metered.update(usage.kw_by_period.items())
            self._demands.append((self.end, {**metered, **counted}))
