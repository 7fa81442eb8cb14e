"""A filing: its letter's facts, its exhibits and its sheets."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tariffbook.model.page import Origin
from tariffbook.model.sheet import Copy, Sheet, Status
from tariffbook.model.source import Source


@dataclass(frozen=True, slots=True)
class Supplied:
    """What the user says of a filing, for facts that its documents lack."""

    utility: str | None = None
    filed: date | None = None
    effective: date | None = None
    docket: str | None = None
    status: Status | None = None
    copy: Copy | None = None


@dataclass(frozen=True, slots=True)
class Listing:
    """A sheet, or a range of sheets, that a cover letter or contents page names."""

    number: str
    source: Source
    through: str | None = None
    revision: int | None = None
    title: str | None = None
    withdrawn: bool = False
    in_letter: bool = True


@dataclass(frozen=True, slots=True)
class SummaryRow:
    """One charge in a present/proposed table. Amounts are dollars, in a unit that tables seldom print."""

    schedule: str
    """The table's own words for the schedule."""
    label: str
    present: Decimal | None
    proposed: Decimal | None
    source: Source
    in_prose: bool = False
    """From a sentence of the letter, which may tell of only one step or one of several schedules."""


@dataclass(frozen=True, slots=True)
class SampleBill:
    """One row of the utility's own bill comparison."""

    schedule: str
    kwh: Decimal
    present: Decimal | None
    proposed: Decimal | None
    source: Source
    kw: Decimal | None = None
    present_factors: tuple[tuple[str, Decimal], ...] = ()
    proposed_factors: tuple[tuple[str, Decimal], ...] = ()


@dataclass(frozen=True, slots=True)
class UnreadPage:
    source: Source
    reason: str


@dataclass(frozen=True, slots=True)
class Filing:
    documents: tuple[Origin, ...]
    sheets: tuple[Sheet, ...]
    utility: str | None = None
    filed: date | None = None
    filed_source: Source | None = None
    document_number: str | None = None
    docket: str | None = None
    order: str | None = None
    replaces: str | None = None
    """The document number of the filing that this one resubmits."""
    status: Status | None = None
    listings: tuple[Listing, ...] = ()
    summary: tuple[SummaryRow, ...] = ()
    sample_bills: tuple[SampleBill, ...] = ()
    unread_pages: tuple[UnreadPage, ...] = ()
