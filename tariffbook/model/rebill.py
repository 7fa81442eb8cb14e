"""Past bills, and what they should have been. Tuples rather than dataclasses, since there are millions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffbook.model.bill import Bank, Determinants, Split


class Period(NamedTuple):
    """What a row says that decides its prices."""

    schedule: str
    start: date
    end: date
    bill_date: date | None = None
    options: tuple[str, ...] = ()
    riders: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, slots=True)
class Extras:
    """A row's figures beyond its usage. Rows that agree share one, which hashes by identity."""

    facts: Mapping[str, Decimal] = field(default_factory=dict)
    factors: Mapping[str, Decimal] = field(default_factory=dict)
    taxes: Mapping[str, Decimal] = field(default_factory=dict)
    prior_kw: tuple[Decimal, ...] = ()
    others: Mapping[str, Decimal | str] = field(default_factory=dict)
    """Cells under unknown headings, any of which may be a clause's code. Text says why it is no number."""
    bank: Bank | None = None
    """Net-metering credit brought into the account's first bill."""


class PastBill(NamedTuple):
    period: Period
    row: int
    billed: Decimal
    usage: Determinants
    extras: Extras
    meter: str = ""


class RowError(NamedTuple):
    row: int
    account: str
    message: str
    start: date | None = None


class Ledger(NamedTuple):
    """One account's rows."""

    account: str
    bills: list[PastBill]
    errors: list[RowError]


@dataclass(frozen=True, slots=True)
class RebillTerms:
    """What holds for every row."""

    as_of: date
    schedule: str | None = None
    options: tuple[str, ...] = ()
    riders: tuple[str, ...] = ()
    base_only: bool = False
    proration: Split = Split.DAYS
    extras: Extras = field(default_factory=Extras)
    interest: Sequence[tuple[date, Decimal]] = ()
    """Percent a year, each from its date."""
    backbill_months: int | None = None


class Rebilled(NamedTuple):
    row: int
    account: str
    schedule: str
    start: date
    end: date
    billed: Decimal
    correct: Decimal
    difference: Decimal
    """Billed less correct: positive is an overcharge."""
    cause: str | None
    interest: Decimal | None
    due: Decimal | None
    """Owed to the customer, after interest and any cap on back-billing. None where the bill is incomplete."""
    missing: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


class Totals(NamedTuple):
    """The sums leave out incomplete bills, whose right amounts aren't known."""

    bills: int = 0
    wrong: int = 0
    incomplete: int = 0
    errors: int = 0
    billed: Decimal = Decimal("0.00")
    correct: Decimal = Decimal("0.00")
    difference: Decimal = Decimal("0.00")
    interest: Decimal = Decimal("0.00")
    due: Decimal = Decimal("0.00")


class RebilledAccount(NamedTuple):
    account: str
    bills: list[Rebilled]
    errors: list[RowError]
    totals: Totals


@dataclass(slots=True)
class Rebill:
    """The accounts come one at a time, and only once. `totals` and `notes` are whole after the last."""

    accounts: Iterator[RebilledAccount]
    totals: Totals = field(default_factory=Totals)
    notes: list[str] = field(default_factory=list)

    @property
    def all_right(self) -> bool:
        return not (self.totals.wrong or self.totals.incomplete or self.totals.errors)
