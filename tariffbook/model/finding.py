"""What an audit reports."""

from dataclasses import dataclass
from enum import StrEnum

from tariffbook.model.changes import RateChange
from tariffbook.model.filing import Filing
from tariffbook.model.record import Review
from tariffbook.model.source import Source
from tariffbook.model.wording import Passage


class Rule(StrEnum):
    REDLINE_MISMATCH = "redline-mismatch"
    UNMARKED_CHANGE = "unmarked-change"
    MISSING_COPY = "missing-copy"
    MISSING_REVISION = "missing-revision"
    REVISION_SEQUENCE = "revision-sequence"
    CONFLICTING_REVISIONS = "conflicting-revisions"
    COVER_MISMATCH = "cover-mismatch"
    SUMMARY_MISMATCH = "summary-mismatch"
    RETROACTIVE = "retroactive"
    BROKEN_REFERENCE = "broken-reference"
    IMPLAUSIBLE_RATE = "implausible-rate"
    UNREADABLE = "unreadable"


class Severity(StrEnum):
    ERROR = "error"
    """The documents really disagree. Doubt about our own reading is never an error."""
    WARNING = "warning"
    NOTE = "note"


class Verdict(StrEnum):
    ACCEPTED = "accepted"
    DISMISSED = "dismissed"
    OPEN = "open"


@dataclass(frozen=True, slots=True)
class Finding:
    rule: Rule
    severity: Severity
    message: str
    schedule: str | None = None
    sheet: str | None = None
    expected: str | None = None
    found: str | None = None
    sources: tuple[Source, ...] = ()
    """Where `expected` stands, then where `found` does, then any further lines of either."""
    passages: tuple[Passage, Passage] | None = None
    """The expected and the found words in their context, where the finding came from comparing texts."""
    id: str = ""
    """The same whenever the same documents are audited, under any file name, ingested or not."""
    review: Review | None = None

    @property
    def verdict(self) -> Verdict:
        return Verdict(self.review.verdict) if self.review else Verdict.OPEN

    @property
    def dismissed(self) -> bool:
        return self.verdict is Verdict.DISMISSED


class Outcome(StrEnum):
    SOUND = "sound"
    FINDINGS = "findings"
    NOT_CHECKED = "not checked"


@dataclass(frozen=True, slots=True)
class Check:
    """One rule on one sheet, or on the whole filing where `subject` is None."""

    rule: Rule
    outcome: Outcome
    detail: str
    """What was compared, or why nothing could be."""
    subject: str | None = None
    schedule: str | None = None
    sheet: str | None = None


@dataclass(frozen=True, slots=True)
class FilingAudit:
    id: str
    """The id that the filing has in the store, or would have."""
    filing: Filing
    findings: tuple[Finding, ...]
    checks: tuple[Check, ...]
    changes: tuple[RateChange, ...]


@dataclass(frozen=True, slots=True)
class Audit:
    """The audit of one filing, or of each filing in the store."""

    filings: tuple[FilingAudit, ...]

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(finding for audit in self.filings for finding in audit.findings)

    def count(self, severity: Severity) -> int:
        """How many findings of a severity stand: a dismissed one does not."""
        return sum(finding.severity is severity and not finding.dismissed for finding in self.findings)
