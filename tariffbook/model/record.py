"""What users gave the store: filings, corrections, factors and review notes."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from tariffbook.model.component import Certainty
from tariffbook.model.page import Origin
from tariffbook.model.sheet import Status
from tariffbook.model.source import Source


def filing_id(documents: Iterable[Origin]) -> str:
    """Made from the documents' contents alone, so that a filing has one id in every store."""
    hashes = sorted({document.sha256 for document in documents})
    return hashlib.sha256("".join(hashes).encode()).hexdigest()[:12]


@dataclass(frozen=True, slots=True)
class FilingRecord:
    id: str
    utility: str
    documents: tuple[Origin, ...]
    sheets: int
    """Every copy counts: clean, redline and informational."""
    filed: date | None = None
    docket: str | None = None
    order: str | None = None
    document_number: str | None = None
    approved: date | None = None
    status: Status | None = None
    """None where nobody gave one: each sheet then goes by its stamps and its date."""
    replaces: str | None = None
    removed: bool = False
    version: str = ""
    """Changes with any of these facts, so that a stale edit can be refused."""


class Outcome(StrEnum):
    ADDED = "added"
    UPDATED = "updated"
    """Already on file, and read again."""
    UNCHANGED = "unchanged"
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class Ingested:
    """What became of one filing in a batch."""

    files: tuple[str, ...]
    outcome: Outcome
    filing: FilingRecord | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Correction:
    id: int
    at: datetime
    who: str
    why: str
    what: str
    """The change in words, with the value that it replaced."""
    filing: str | None = None
    undone: bool = False
    applies: bool = True
    """False where a newer reading of the document no longer has what it corrected."""


@dataclass(frozen=True, slots=True)
class Editable:
    """What a correction can name: a filing, a sheet, or a price, term or unread amount on a sheet."""

    ref: str
    version: str
    kind: str
    fields: Mapping[str, object]
    """Its values, in the form in which a correction gives them."""
    source: Source | None = None
    certainty: Certainty | None = None
    alternatives: tuple[Decimal, ...] = ()


@dataclass(frozen=True, slots=True)
class Factor:
    """The price of an adjustment clause over a stretch of days."""

    code: str
    starts: date
    ends: date | None
    """The day after the last. None lasts until the clause's next factor."""
    amount: Decimal
    """Dollars, or percent where `per` is `percent`."""
    per: str
    source: Source
    schedule: str | None = None


def looks_like_cents(factor: Decimal, per: str) -> bool:
    """No fuel clause has come near a quarter of a dollar a kWh; most factors in cents or mills pass it."""
    return per == "kWh" and abs(factor) > Decimal("0.25")


@dataclass(frozen=True, slots=True)
class FactorImport:
    factors: tuple[Factor, ...]
    added: int
    """How many of them were not on file already."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Review:
    """A reviewer's word on a finding."""

    finding: str
    verdict: str
    note: str
    who: str
    at: datetime


@dataclass(frozen=True, slots=True)
class Verification:
    documents: int
    filings: int
    problems: tuple[str, ...]
