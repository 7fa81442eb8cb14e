"""What an audit reports."""

from dataclasses import dataclass
from enum import StrEnum

from tariffbook.model.source import Source


class Severity(StrEnum):
    ERROR = "error"
    """The documents really disagree. Doubt about our own reading is never an error."""
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    severity: Severity
    message: str
    schedule: str | None = None
    sheet: str | None = None
    expected: str | None = None
    found: str | None = None
    sources: tuple[Source, ...] = ()
