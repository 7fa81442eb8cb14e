"""An audit as JSON and as tables."""

from collections import Counter
from collections.abc import Iterator

from tariffbook.model.changes import RateChange
from tariffbook.model.finding import Audit, Check, FilingAudit, Finding, Outcome, Rule, Severity
from tariffbook.model.wording import Passage
from tariffbook.reports.shapes import Json, component_json, date_text, decimal_text, source_json
from tariffbook.reports.table import Table, conditions


def audit_json(audit: Audit) -> Json:
    return {
        "findings": [finding_json(f) | {"filing": one.id} for one in audit.filings for f in one.findings],
        "filings": [_filing_json(one) for one in audit.filings],
    }


def finding_json(finding: Finding) -> Json:
    review = finding.review
    return {
        "id": finding.id,
        "rule": finding.rule,
        "severity": finding.severity,
        "schedule": finding.schedule,
        "sheet": finding.sheet,
        "message": finding.message,
        "expected": finding.expected,
        "found": finding.found,
        "sources": [source_json(source) for source in finding.sources],
        "passages": finding.passages and [_passage_json(passage) for passage in finding.passages],
        "verdict": finding.verdict,
        "review": review and {"note": review.note, "who": review.who, "at": review.at.isoformat()},
    }


def _passage_json(passage: Passage) -> Json:
    return {"before": passage.before, "words": passage.words, "after": passage.after}


def _filing_json(audit: FilingAudit) -> Json:
    filing = audit.filing
    return {
        "id": audit.id,
        "utility": filing.utility,
        "filed": date_text(filing.filed),
        "docket": filing.docket,
        "files": [origin.file for origin in filing.documents],
        "checks": [_check_json(check) for check in audit.checks],
        "changes": [_change_json(change) for change in audit.changes],
    }


def _check_json(check: Check) -> Json:
    return {
        name: getattr(check, name) for name in ("rule", "outcome", "subject", "schedule", "sheet", "detail")
    }


def _change_json(change: RateChange) -> Json:
    return {
        "schedule": change.schedule,
        "sheet": change.sheet,
        "label": change.component.label,
        "old": change.old and component_json(change.old),
        "new": change.new and component_json(change.new),
        "percent": decimal_text(change.percent),
    }


def findings_table(audit: Audit) -> Table:
    columns = ("Id", "Filing", "Severity", "Rule", "Schedule", "Sheet", "Finding", "Expected", "Found")
    rows = [
        (
            *(f.id, one.id, f.severity, f.rule, f.schedule, f.sheet, f.message, f.expected, f.found),
            *("; ".join(places(f)), f.verdict, f.review.note if f.review else None),
        )
        for one in audit.filings
        for f in one.findings
    ]
    return Table((*columns, "Places", "Verdict", "Note"), rows, "Findings", empty="No findings.")


def places(finding: Finding) -> list[str]:
    return list(dict.fromkeys(map(str, finding.sources)))


def checks_table(*audits: FilingAudit) -> Table:
    rows = [(one.id, c.rule, c.subject, c.outcome, c.detail) for one in audits for c in one.checks]
    return Table(("Filing", "Rule", "Sheet", "Outcome", "Detail"), rows, "What was checked")


def changes_table(*audits: FilingAudit) -> Table:
    rows = [
        (
            *(change.schedule, change.sheet, change.component.label, conditions(change.component)),
            *(side.amount if side else None for side in (change.old, change.new)),
            *(_units(change), change.percent),
        )
        for audit in audits
        for change in audit.changes
    ]
    columns = ("Schedule", "Sheet", "Charge", "Applies to", "Old", "New", "Per", "Percent")
    return Table(columns, rows, "Rate changes", empty="No rate is known to change.")


def _units(change: RateChange) -> str:
    return " to ".join(dict.fromkeys(side.per for side in (change.old, change.new) if side))


def filing_heading(audit: FilingAudit) -> str:
    filing = audit.filing
    files = ", ".join(origin.file for origin in filing.documents)
    return (
        ", ".join(filter(None, (filing.utility, f"filed {filing.filed}" if filing.filed else None)))
        + f" ({files})"
    )


def finding_lines(finding: Finding) -> Iterator[str]:
    """Its heading, then what is to be indented under it."""
    yield f"{finding.severity.upper()}  {finding.rule}  {finding.id}"
    yield finding.message
    if finding.sources:
        yield f"See {'; '.join(places(finding))}."
    if review := finding.review:
        said = f": {review.note}" if review.note else "."
        yield f"Marked {review.verdict} by {review.who} on {review.at.date()}{said}"


def tally(audit: FilingAudit) -> str:
    counts = Counter(finding.severity for finding in audit.findings if not finding.dismissed)
    parts = [f"{counts[s]} {s}{'' if counts[s] == 1 else 's'}" for s in Severity]
    dismissed = len(audit.findings) - counts.total()
    return ", ".join([*parts, *([f"{dismissed} dismissed"] if dismissed else [])]) + "."


def coverage_lines(audit: FilingAudit) -> Iterator[str]:
    """What "no findings" is worth: how much each rule could check."""
    sound, unchecked = [], []
    for rule in Rule:
        checks = [check for check in audit.checks if check.rule is rule]
        passed = {check.subject for check in checks if check.outcome is Outcome.SOUND}
        skipped = [check for check in checks if check.outcome is Outcome.NOT_CHECKED]
        if passed:
            sound.append(f"{rule} ({len(passed)})" if passed != {None} else rule)
        whole = [check.detail for check in skipped if check.subject is None]
        if whole:
            unchecked.append(f"{rule}: {whole[0]}")
        elif skipped:
            unchecked.append(
                f"{rule}, in {len(skipped)} {'place' if len(skipped) == 1 else 'places'}: see --checks."
            )
    if sound:
        yield f"Sheets found sound, by rule: {', '.join(sound)}."
    yield from (f"Not checked, {reason}" for reason in unchecked)
