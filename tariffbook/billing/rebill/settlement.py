"""What a difference comes to: interest on overcharges, and a limit on how far back undercharges reach."""

from calendar import monthrange
from datetime import date
from decimal import Decimal
from functools import lru_cache

from tariffbook.billing.charges import cents
from tariffbook.model.errors import Unanswerable
from tariffbook.model.rebill import Period, RebillTerms

NOTHING = Decimal("0.00")
_PERCENT_DAYS_A_YEAR = 100 * 365


class Settlement:
    def __init__(self, terms: RebillTerms) -> None:
        self._terms = terms
        months = terms.backbill_months
        self._earliest = date.min if months is None else _months_before(terms.as_of, months)
        self._percent_days = lru_cache(1 << 14)(self._sum_rates)

    def notes(self) -> list[str]:
        notes = []
        if self._terms.interest:
            notes.append(
                f"Overcharges earn simple interest, by the day, from each bill's date to {self._terms.as_of}."
            )
        if self._terms.backbill_months is not None:
            notes.append(f"Undercharges on bills read on or before {self._earliest} are not recovered.")
        return notes

    def settle(self, difference: Decimal, period: Period) -> tuple[Decimal, Decimal]:
        """The interest, and all that is due to the customer."""
        if difference < 0:
            return NOTHING, difference if period.end > self._earliest else NOTHING
        if not self._terms.interest:
            return NOTHING, difference
        interest = cents(
            difference * self._percent_days(period.bill_date or period.end) / _PERCENT_DAYS_A_YEAR
        )
        return interest, difference + interest

    def _sum_rates(self, since: date) -> Decimal:
        rates, as_of = self._terms.interest, self._terms.as_of
        if since < rates[0][0]:
            raise Unanswerable(f"The interest rates begin on {rates[0][0]}. Add the rate for {since}.")
        ends = [start for start, _ in rates[1:]] + [as_of]
        days = (
            max(0, (min(end, as_of) - max(start, since)).days)
            for (start, _), end in zip(rates, ends, strict=True)
        )
        return sum((percent * count for (_, percent), count in zip(rates, days, strict=True)), NOTHING)


def _months_before(day: date, months: int) -> date:
    year, month = divmod(max(day.year * 12 + day.month - 1 - months, 12), 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
