"""A schedule over time."""

from datetime import date, timedelta
from decimal import Decimal

from tariffbook.book.arguments import NumberArgument, as_number
from tariffbook.book.base import BookBase
from tariffbook.book.comparing import _MONTH_DAYS, _typical_bills
from tariffbook.model.bill import BillTerms
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.tariff import Tariff
from tariffbook.model.trend import Step, Trend, follow_rates, stretches


class Trends(BookBase):
    def trend(self, *, schedule: str, utility: str | None = None, kwh: NumberArgument | None = None) -> Trend:
        """Each of a schedule's prices through its revisions, and one typical month billed under each."""
        energies = [] if kwh is None else [as_number(kwh, "kwh")]
        if energies and not 0 <= energies[0] < 10**12:
            raise WrongCall(f"kwh: {kwh} is out of range for a bill.")
        history = self._store.history(utility)
        tariffs = history.tariffs(schedule)
        spans = []
        for start, until, own in stretches(tariffs):
            lenders = [history.lookup(p.schedule) for p in own.provisions if p.type == "charges-from"]
            lent = [
                t for one in lenders if one for t in history.tariffs(one.code, start, start + timedelta(1))
            ]
            spans.append((start, until, [own, *(tariff.on(start) for tariff in lent)]))
        return Trend(follow_rates(tariffs), *_bills(spans, energies))


def _bills(
    spans: list[tuple[date, date | None, list[Tariff]]], energies: list[Decimal]
) -> tuple[tuple[Step, ...], str | None, tuple[str, ...]]:
    """Every span is billed for the same days and usage as the last, so that only the rates differ."""
    if not spans:
        return (), None, ()
    first, latest = spans[-1][0].replace(day=1), spans[-1][2]
    terms = BillTerms(first, first + timedelta(_MONTH_DAYS), base_only=True)
    steps: list[Step] = []
    usage, notes = None, []
    for start, until, side in reversed(spans):
        try:
            bills, said = _typical_bills([side, latest], terms, energies, None)
        except Unanswerable as refusal:
            notes.append(f"No typical bill from {start}: {refusal}")
            continue
        middling = bills[len(bills) // 2]
        usage = usage or middling.usage
        if middling.usage == usage:
            steps.insert(0, Step(start, until, middling.old, side[0].basis))
            notes += said
        else:
            notes.append(f"No typical bill from {start}: the schedule then billed other quantities.")
    return tuple(steps), usage, tuple(dict.fromkeys(notes))
