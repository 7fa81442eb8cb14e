"""Documents to send, and what goes into them."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from tariffbook.model.comparison import BillChange
from tariffbook.model.sheet import Sheet
from tariffbook.model.tariff import Revision


class ReportKind(StrEnum):
    AUDIT = "audit"
    ANNOTATED = "annotated"
    WORKBOOK = "workbook"
    LETTER = "letter"
    EXHIBIT = "exhibit"

    @property
    def suffix(self) -> str:
        return _FORMATS[self][0]

    @property
    def media_type(self) -> str:
        return _FORMATS[self][1]


_OFFICE = "application/vnd.openxmlformats-officedocument"
_FORMATS = {
    ReportKind.AUDIT: (".html", "text/html; charset=utf-8"),
    ReportKind.ANNOTATED: (".pdf", "application/pdf"),
    ReportKind.WORKBOOK: (".xlsx", f"{_OFFICE}.spreadsheetml.sheet"),
    ReportKind.LETTER: (".docx", f"{_OFFICE}.wordprocessingml.document"),
    ReportKind.EXHIBIT: (".pdf", "application/pdf"),
}


@dataclass(frozen=True, slots=True)
class Report:
    name: str
    """A name for the file, in plain ASCII."""
    media_type: str
    data: bytes = field(repr=False)
    warnings: tuple[str, ...] = ()
    """What its sender should know that it lacks."""


@dataclass(frozen=True, slots=True)
class Sides:
    """A schedule's sheets before a filing, and as the filing would leave them."""

    before: tuple[Sheet, ...]
    after: tuple[Sheet, ...]
    repriced: bool
    unknown: tuple[Sheet, ...] = ()
    """Priced sheets of the filing whose earlier prices are neither on file nor struck."""
    struck: bool = False
    """Some earlier prices come from the redline's struck text, as the revision is not on file."""


@dataclass(frozen=True, slots=True)
class Impact:
    """What a filing does to the typical bills of one schedule. With no bills, the notes say why."""

    schedule: str
    title: str | None
    bills: tuple[BillChange, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ExhibitEntry:
    """A sheet in force, with what a reader of its page must be told."""

    revision: Revision
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Exhibit:
    """A utility's whole tariff on a day."""

    utility: str
    on: date
    known_on: date | None
    entries: tuple[ExhibitEntry, ...]
    gaps: tuple[str, ...]
    """What was, or may have been, in force and is not on file."""
    pending: tuple[str, ...]
    """Revisions dated by that day that had not taken effect."""
