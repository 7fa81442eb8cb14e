"""What a bill is asked for with, and what comes back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from tariffbook.model.source import Source


class Split(StrEnum):
    """What to do when rates change inside the period."""

    DAYS = "days"
    START = "start"
    END = "end"


@dataclass(frozen=True, slots=True)
class BillTerms:
    """All that decides which prices a bill takes. Bills with equal terms can share one plan."""

    start: date
    end: date
    """The day of the closing meter read, which is not billed."""
    options: tuple[str, ...] = ()
    riders: tuple[str, ...] = ()
    base_only: bool = False
    bill_date: date | None = None
    proration: Split = Split.DAYS
    rates_on: date | None = None
    """Price the whole period by the schedule as it stood on this day."""

    @property
    def days(self) -> int:
        return (self.end - self.start).days


@dataclass(frozen=True, slots=True)
class Determinants:
    """What the meter recorded over some days. None is unknown, never zero."""

    kwh: Decimal | None = None
    kwh_by_period: Mapping[str, Decimal] = field(default_factory=dict)
    kw: Decimal | None = None
    kw_by_period: Mapping[str, Decimal] = field(default_factory=dict)
    kva: Decimal | None = None
    quantities: Mapping[str, Decimal] = field(default_factory=dict)
    """Other units, in lower case and singular: therm, ccf, kgal, kvar, and `each` for a count of fixtures."""
    exported_kwh: Decimal | None = None
    missing: tuple[str, ...] = ()
    """Gaps in the readings."""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Bank:
    """Net-metering credit carried from one bill to the next. Both figures are positive."""

    dollars: Decimal = Decimal(0)
    kwh: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True)
class BillInputs:
    """The figures of one bill."""

    usage: Determinants = field(default_factory=Determinants)
    prior_kw: tuple[Decimal | None, ...] = ()
    """The demands of earlier months, latest first. None is a month that isn't known."""
    prior_kw_by_period: Mapping[str, tuple[Decimal | None, ...]] = field(default_factory=dict)
    facts: Mapping[str, Decimal] = field(default_factory=dict)
    """Account facts such as `contract-kw`, and the inputs of formulas."""
    factors: Mapping[str, Decimal] = field(default_factory=dict)
    taxes: Mapping[str, Decimal] = field(default_factory=dict)
    """Percent, by name."""
    bank: Bank = Bank()


@dataclass(frozen=True, slots=True)
class BillRequest:
    schedule: str
    terms: BillTerms
    inputs: BillInputs


class LineKind(StrEnum):
    FIXED = "fixed"
    ENERGY = "energy"
    DEMAND = "demand"
    PERCENT = "percent"
    MINIMUM = "minimum"
    ADJUSTMENT = "adjustment"
    EXPORT = "export"
    TAX = "tax"


@dataclass(frozen=True, slots=True)
class BillLine:
    label: str
    kind: LineKind
    quantity: Decimal
    unit: str
    price: Decimal
    amount: Decimal
    effective: date | None = None
    source: Source | None = None
    """None only for a tax, whose rate the caller gave."""
    sheet: str | None = None
    code: str | None = None
    """The clause or rider that the line comes from."""


@dataclass(frozen=True, slots=True)
class Bill:
    utility: str
    schedule: str
    start: date
    end: date
    lines: tuple[BillLine, ...]
    total: Decimal
    missing: tuple[str, ...] = ()
    """Each charge that applies and could not be priced."""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    bank: Bank = Bank()
    """The credit left for the next bill."""
    carried_kw: Mapping[str | None, Decimal] = field(default_factory=dict)
    """This month's demands as later ratchets count them, by period; None is the overall demand."""

    @property
    def complete(self) -> bool:
        return not self.missing


@dataclass(frozen=True, slots=True)
class Need:
    """One thing that can be given for a bill."""

    flag: str
    """The flag of `bill` that takes it: kwh, kw, kva, quantity, prior-kw, exported-kwh, set, factor."""
    name: str | None
    """What stands before the equals sign, if anything: a period, unit, fact or code."""
    description: str
    required: bool = False


@dataclass(frozen=True, slots=True)
class OptionGroup:
    """Alternatives of which a bill takes one or, where `optional`, provisions that can each be turned on."""

    axis: str
    names: tuple[str, ...]
    optional: bool = False


@dataclass(frozen=True, slots=True)
class BillNeeds:
    """What a form must ask for to bill a schedule on some dates."""

    schedule: str
    inputs: tuple[Need, ...]
    options: tuple[OptionGroup, ...]
