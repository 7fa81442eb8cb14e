"""A filing and its history in, findings out. Nothing here reads a file or the store."""

from collections.abc import Callable, Sequence

from tariffbook.audit.case import Case, Rebiller
from tariffbook.audit.ledger import ID_PREFIX_LENGTH, Ledger
from tariffbook.audit.rules.copies import missing_copy, redline_mismatch
from tariffbook.audit.rules.cover import cover_mismatch
from tariffbook.audit.rules.legibility import unreadable
from tariffbook.audit.rules.plausibility import implausible_rate
from tariffbook.audit.rules.references import broken_reference
from tariffbook.audit.rules.revisions import (
    conflicting_revisions,
    missing_revision,
    retroactive,
    revision_sequence,
)
from tariffbook.audit.rules.summary import summary_mismatch
from tariffbook.audit.rules.unmarked import unmarked_change
from tariffbook.audit.sides import schedule_sides
from tariffbook.model.filing import Filing
from tariffbook.model.finding import FilingAudit, Rule, Severity
from tariffbook.model.record import filing_id
from tariffbook.model.tariff import Revision

__all__ = ["ID_PREFIX_LENGTH", "Rebiller", "audit_filing", "schedule_sides"]

RULES: dict[Rule, Callable[[Case, Ledger], None]] = {
    Rule.REDLINE_MISMATCH: redline_mismatch,
    Rule.UNMARKED_CHANGE: unmarked_change,
    Rule.MISSING_COPY: missing_copy,
    Rule.MISSING_REVISION: missing_revision,
    Rule.REVISION_SEQUENCE: revision_sequence,
    Rule.CONFLICTING_REVISIONS: conflicting_revisions,
    Rule.COVER_MISMATCH: cover_mismatch,
    Rule.SUMMARY_MISMATCH: summary_mismatch,
    Rule.RETROACTIVE: retroactive,
    Rule.BROKEN_REFERENCE: broken_reference,
    Rule.IMPLAUSIBLE_RATE: implausible_rate,
    Rule.UNREADABLE: unreadable,
}


def audit_filing(
    filing: Filing, history: Sequence[Revision] = (), rebill: Rebiller | None = None
) -> FilingAudit:
    """Run every rule. `history` is the utility's revisions, with their lines, less this filing's own."""
    case = Case(filing, history, rebill)
    document = min((origin.sha256 for origin in filing.documents), default="")
    ledgers = [Ledger(rule, document) for rule in RULES]
    for ledger in ledgers:
        RULES[ledger.rule](case, ledger)
    findings = [finding for ledger in ledgers for finding in ledger.findings]
    return FilingAudit(
        filing_id(filing.documents),
        filing,
        tuple(sorted(findings, key=lambda finding: list(Severity).index(finding.severity))),
        tuple(check for ledger in ledgers for check in ledger.checks),
        tuple(change for changes in case.changes.values() for change in changes if change.changed),
    )
