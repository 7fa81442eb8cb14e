"""Which revision of a schedule prices each day of a bill."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from tariffbook.billing.library import Library
from tariffbook.model.bill import BillTerms, Split
from tariffbook.model.sheet import AppliesTo
from tariffbook.model.tariff import Tariff

DAY = timedelta(days=1)


class Stretch(NamedTuple):
    tariff: Tariff
    start: date
    end: date
    note: str | None = None
    """Why the tariff prices days on which it was not in force."""


def last_day(terms: BillTerms) -> date:
    """The last day billed. Its month is the billing month."""
    return terms.end - DAY


def deciding_day(terms: BillTerms) -> date | None:
    """The one day whose rates price the whole bill, unless it is split by days."""
    return {Split.START: terms.start, Split.END: last_day(terms)}.get(terms.proration)


def stretches(library: Library, schedule: str, terms: BillTerms, start: date, end: date) -> list[Stretch]:
    """Tariffs for every day from `start` to `end`. Raises Unanswerable where a day has none."""
    if terms.rates_on:
        return [Stretch(library.tariff(schedule, terms.rates_on), start, end)]
    bill_date = terms.bill_date or terms.end
    tariffs = library.tariffs(schedule, min(terms.start, bill_date), max(terms.end, bill_date + DAY))
    found = _by_bill_date(library, tariffs, bill_date, start, end)
    if (chosen := deciding_day(terms)) and not (found and found[0].start <= chosen < found[0].end):
        return [Stretch(library.tariff(schedule, chosen), start, end)]
    if chosen:
        return [found[0]._replace(end=end)]
    day = found[0].end if found else start
    while day < end:
        tariff = next((t for t in tariffs if t.start <= day < (t.until or date.max)), None)
        tariff = tariff or library.tariff(schedule, day)
        until = min(end, tariff.until or end)
        if found and _same_terms(found[-1].tariff, tariff):
            found[-1] = found[-1]._replace(end=until)
        else:
            found.append(Stretch(tariff, day, until))
        day = until
    return found


def _by_bill_date(
    library: Library, tariffs: Sequence[Tariff], bill_date: date, start: date, end: date
) -> list[Stretch]:
    """The opening stretch, where a revision goes by the date of the bill rather than of the service."""
    for tariff in reversed(tariffs):
        if not _goes_by_bills(tariff):
            continue
        if start < tariff.start <= bill_date:
            note = (
                f"The revision of {tariff.start} applies to bills rendered from then, and this one is dated "
                f"{bill_date}."
            )
            return [Stretch(tariff, start, min(end, tariff.until or end), note)]
        if bill_date < tariff.start < end:
            note = (
                f"The revision of {tariff.start} applies only to bills rendered from then, and this one is "
                f"dated {bill_date}."
            )
            return [Stretch(library.tariff(tariff.schedule, bill_date), start, end, note)]
    return []


def _goes_by_bills(tariff: Tariff) -> bool:
    new = [revision.sheet for revision in tariff.revisions if revision.effective == tariff.start]
    deciding = [sheet for sheet in new if sheet.components] or new
    return any(sheet.applies_to is AppliesTo.BILLS for sheet in deciding)


def _same_terms(one: Tariff, other: Tariff) -> bool:
    return all(
        getattr(one, own) == getattr(other, own)
        for own in ("components", "provisions", "warnings", "missing")
    )
