"""A schedule over time."""

from datetime import date
from decimal import Decimal

from tariffbook.book.arguments import NumberArgument, as_figure
from tariffbook.book.base import BookBase
from tariffbook.book.typical import typical_bills, typical_month, with_lenders
from tariffbook.model.errors import Unanswerable
from tariffbook.model.tariff import Tariff
from tariffbook.model.trend import Step, Trend, follow_rates, stretches


class Trends(BookBase):
    def trend(self, *, schedule: str, utility: str | None = None, kwh: NumberArgument | None = None) -> Trend:
        """Each of a schedule's prices through its revisions, and one typical month billed under each."""
        energies = [] if kwh is None else [as_figure(kwh, "kwh")]
        history = self._store.history(utility)
        tariffs = history.tariffs(schedule)
        spans = [
            (start, until, with_lenders(history, own, start)) for start, until, own in stretches(tariffs)
        ]
        return Trend(follow_rates(tariffs), *_bills(spans, energies))


def _bills(
    spans: list[tuple[date, date | None, list[Tariff]]], energies: list[Decimal]
) -> tuple[tuple[Step, ...], str | None, tuple[str, ...]]:
    """Every span is billed for the same days and usage as the last, so that only the rates differ."""
    if not spans:
        return (), None, ()
    terms, latest = typical_month(spans[-1][0]), spans[-1][2]
    steps: list[Step] = []
    usage, notes = None, []
    for start, until, side in reversed(spans):
        try:
            bills, said = typical_bills([side, latest], terms, energies, None)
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
