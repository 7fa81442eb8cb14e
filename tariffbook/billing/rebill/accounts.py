"""Each account's bills in date order, with their differences, causes and totals."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from operator import add

from tariffbook.billing.library import Library
from tariffbook.billing.rebill.carrying import Carried
from tariffbook.billing.rebill.causes import Causes
from tariffbook.billing.rebill.pricing import Pricing
from tariffbook.billing.rebill.settlement import NOTHING, Settlement
from tariffbook.model.errors import TariffbookError, Unanswerable
from tariffbook.model.rebill import (
    Ledger,
    PastBill,
    Rebill,
    Rebilled,
    RebilledAccount,
    RebillTerms,
    RowError,
    Totals,
)

_NOTES_KEPT = 200
_OVERLAP = "The bill covers days that an earlier bill of the account covers too."
_ONE_DAY_SHORT = (
    "The bill starts a day after the last one ends, so that day is not billed. "
    "If `to` is the last day of service, give --last-day-included."
)
_BANK_UNKNOWN = (
    "The net-metering credit brought forward is unknown, since row {} of the account has an error."
)


def rebill_accounts(
    library: Library, find_code: Callable[[str], str], ledgers: Iterable[Ledger], terms: RebillTerms
) -> Rebill:
    """`find_code` turns what a row calls its schedule into the library's code."""
    rebiller = _Rebiller(Pricing(library, find_code, terms), Settlement(terms))

    def accounts() -> Iterator[RebilledAccount]:
        for ledger in ledgers:
            account = rebiller.account(ledger)
            result.totals = Totals._make(map(add, result.totals, account.totals))
            yield account
        result.notes += rebiller.notes()

    result = Rebill(accounts())
    return result


class _Rebiller:
    def __init__(self, pricing: Pricing, settlement: Settlement) -> None:
        self._pricing, self._settlement, self._causes = pricing, settlement, Causes(pricing)
        self._said: dict[str, list[int]] = {}
        """Each note, with the first row that had it and the number that did."""

    def account(self, ledger: Ledger) -> RebilledAccount:
        meters: dict[str, Carried] = {}
        bills, errors = [], list(ledger.errors)
        exports = any(past.usage.exported_kwh for past in ledger.bills)
        for past in sorted(ledger.bills, key=_closing_day):
            carried = meters.get(past.meter) or meters.setdefault(past.meter, Carried())
            lost = _lost_bank(errors, past.period.start) if exports and errors else ()
            try:
                bills.append(self._bill(ledger.account, past, carried, lost))
            except TariffbookError as error:
                errors.append(RowError(past.row, ledger.account, str(error), past.period.start))
                carried.record(past, {})
        errors.sort()
        return RebilledAccount(ledger.account, bills, errors, _totals(bills, len(errors)))

    def _bill(self, account: str, past: PastBill, carried: Carried, missing: tuple[str, ...]) -> Rebilled:
        period = past.period
        priced = self._pricing.priced(period, past.extras)
        if isinstance(priced, str):
            raise Unanswerable(priced)
        inputs = carried.inputs(past, priced.inputs)
        bill = priced.plan.bill(inputs, strict=False)
        difference, warnings = past.billed - bill.total, bill.warnings
        if carried.end != period.start and carried.end and (days := (period.start - carried.end).days) <= 1:
            warnings += (_ONE_DAY_SHORT if days == 1 else _OVERLAP,)
        missing += bill.missing
        cause = None
        interest, due = (None, None) if missing else (NOTHING, NOTHING)
        if difference and not missing:
            cause = self._causes.find(past.billed, priced, inputs, carried.factors)
            try:
                interest, due = self._settlement.settle(difference, period)
            except Unanswerable as error:
                interest, due, missing = None, None, (str(error),)
        carried.record(past, bill.carried_kw)
        carried.bank, carried.factors = bill.bank, inputs.factors
        for note in missing + warnings + bill.assumptions:
            if seen := self._said.get(note):
                seen[1] += 1
            elif len(self._said) < _NOTES_KEPT:
                self._said[note] = [past.row, 1]
        return Rebilled(
            past.row, account, priced.schedule, period.start, period.end, past.billed, bill.total,
            difference, cause, interest, due, missing, bill.assumptions, warnings,
        )  # fmt: skip

    def notes(self) -> list[str]:
        notes = self._settlement.notes()
        if unused := [heading for heading, used in self._pricing.headings.items() if not used]:
            notes.append(f"Columns that played no part: {', '.join(unused)}.")
        for note, (row, count) in self._said.items():
            notes.append(f"Row {row}{f' and {count - 1:,} more' if count > 1 else ''}: {note}")
        if len(self._said) == _NOTES_KEPT:
            notes.append(f"Only the first {_NOTES_KEPT} notes are listed. --json gives each bill's own.")
        return notes


def _closing_day(bill: PastBill) -> date:
    return bill.period.end


def _lost_bank(errors: list[RowError], start: date) -> tuple[str, ...]:
    return tuple(_BANK_UNKNOWN.format(error.row) for error in errors if (error.start or date.min) < start)[:1]


def _totals(bills: list[Rebilled], errors: int) -> Totals:
    billed = correct = interest = due = NOTHING
    wrong = incomplete = 0
    for bill in bills:
        if bill.due is None or bill.interest is None:
            incomplete += 1
            continue
        billed += bill.billed
        correct += bill.correct
        if bill.difference:
            wrong, interest, due = wrong + 1, interest + bill.interest, due + bill.due
    return Totals(len(bills), wrong, incomplete, errors, billed, correct, billed - correct, interest, due)
