"""Each account's bills in date order, with their differences, causes and totals."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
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


@dataclass(slots=True)
class _Said:
    """The first of the notes that differ only in their figures."""

    note: str
    row: int
    count: int = 1


@lru_cache(4096)
def _gist(note: str) -> str:
    return re.sub(r"\d[\d.]*", "", note)


class _Rebiller:
    def __init__(self, pricing: Pricing, settlement: Settlement) -> None:
        self._pricing, self._settlement, self._causes = pricing, settlement, Causes(pricing)
        self._said: dict[str, _Said] = {}

    def account(self, ledger: Ledger) -> RebilledAccount:
        meters: dict[str, Carried] = {}
        bills, errors = [], list(ledger.errors)
        exports = any(past.usage.exported_kwh for past in ledger.bills)
        for past in sorted(ledger.bills, key=_closing_day):
            carried = meters.get(past.meter) or meters.setdefault(past.meter, Carried(past.extras.bank))
            lost = _lost_bank(errors, past.period.start) if exports and errors else ()
            try:
                bills.append(self._bill(ledger.account, past, carried, lost))
            except TariffbookError as error:
                errors.append(RowError(past.row, ledger.account, str(error), past.period.start))
                carried.record(past, None)
        errors.sort()
        return RebilledAccount(ledger.account, bills, errors, _totals(bills, len(errors)))

    def _bill(self, account: str, past: PastBill, carried: Carried, missing: tuple[str, ...]) -> Rebilled:
        period = past.period
        priced = self._pricing.priced(period, past.extras)
        if isinstance(priced, str):
            raise Unanswerable(priced)
        if carried.is_empty and not priced.inputs.prior_kw and (quick := priced.tally.total(past.usage)):
            correct, bill = quick
        else:
            bill = priced.plan.bill(carried.inputs(past, priced.inputs), strict=False)
            correct = bill.total
        difference, warnings = past.billed - correct, bill.warnings
        if carried.end != period.start and carried.end and (days := (period.start - carried.end).days) <= 1:
            warnings += (_ONE_DAY_SHORT if days == 1 else _OVERLAP,)
        missing += bill.missing
        cause = None
        interest, due = (None, None) if missing else (NOTHING, NOTHING)
        if difference and not missing:
            cause = self._causes.find(
                past.billed, priced, carried.inputs(past, priced.inputs), carried.factors
            )
            try:
                interest, due = self._settlement.settle(difference, period)
            except Unanswerable as error:
                interest, due, missing = None, None, (str(error),)
        carried.record(past, bill)
        carried.factors = priced.inputs.factors
        for note in missing + warnings + bill.assumptions:
            if seen := self._said.get(gist := _gist(note)):
                seen.count += 1
            elif len(self._said) < _NOTES_KEPT:
                self._said[gist] = _Said(note, past.row)
        return Rebilled(
            past.row, account, priced.schedule, period.start, period.end, past.billed, correct,
            difference, cause, interest, due, missing, bill.assumptions, warnings,
        )  # fmt: skip

    def notes(self) -> list[str]:
        notes = self._settlement.notes()
        if unused := [heading for heading, used in self._pricing.headings.items() if not used]:
            notes.append(f"Columns that played no part: {', '.join(unused)}.")
        for flag, idle in (("--factor", self._pricing.idle_factors), ("--set", self._pricing.idle_facts)):
            notes += [f"{flag} {name} played no part in any bill. Check its name." for name in sorted(idle)]
        for said in self._said.values():
            others = f" and {said.count - 1:,} like it" if said.count > 1 else ""
            notes.append(f"Row {said.row}{others}: {said.note}")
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
