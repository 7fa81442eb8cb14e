"""One filing's audit: its findings on the page, its rate changes, and what was checked."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, Form, Request, Response

from tariffbook.model.finding import Finding, Outcome, Rule, Verdict
from tariffbook.web.audits import Audited, Subject, tally
from tariffbook.web.desk import AtDesk, Desk
from tariffbook.web.paging import matches, paged
from tariffbook.web.places import Place, place
from tariffbook.web.rendering import redirect, render, reviewer

router = APIRouter()

_FINDINGS_PER_PAGE, _ROWS_PER_PAGE = 12, 40


class RuleWords(NamedTuple):
    fault: str
    check: str


RULES = {
    Rule.REDLINE_MISMATCH: RuleWords("Copies disagree", "The redline, accepted, reads as the clean copy"),
    Rule.UNMARKED_CHANGE: RuleWords("Unmarked change", "Every change from the sheet on file is marked"),
    Rule.MISSING_COPY: RuleWords("Missing copy", "Each changed sheet has a clean copy and a redline"),
    Rule.MISSING_REVISION: RuleWords("Missing revision", "The revision being replaced is on file"),
    Rule.REVISION_SEQUENCE: RuleWords("Revision out of order", "Each header follows from what it cancels"),
    Rule.CONFLICTING_REVISIONS: RuleWords("Conflicting revisions", "No other text claims a sheet and date"),
    Rule.COVER_MISMATCH: RuleWords("List of sheets disagrees", "The letter and contents match the sheets"),
    Rule.SUMMARY_MISMATCH: RuleWords("Summary disagrees", "Rate tables and sample bills match the sheets"),
    Rule.RETROACTIVE: RuleWords("Retroactive date", "Nothing takes effect before it was filed"),
    Rule.BROKEN_REFERENCE: RuleWords("Broken reference", "References lead to sheets and clauses in force"),
    Rule.IMPLAUSIBLE_RATE: RuleWords("Implausible rate", "No price or block looks like a slip"),
    Rule.UNREADABLE: RuleWords("Not read with certainty", "All that matters could be read"),
}


def render_tab(request: Request, subject: Audited, template: str, **values: Any) -> Response:
    utility = subject.record.utility if subject.record else None
    counts = tally(subject.audit.findings)
    return render(request, template, subject=subject, rules=RULES, counts=counts, utility=utility, **values)


@router.get("/{id}")
def show_findings(
    request: Request, desk: AtDesk, subject: Subject, finding: str = "", show: str = "", page: int = 0
) -> Response:
    listed = _filtered(subject.audit.findings, show, finding)
    if finding:
        chosen: Finding | None = subject.finding(finding)
    else:
        candidates = paged(listed, page, _FINDINGS_PER_PAGE).rows if page else listed
        chosen = _first_open(candidates) or next(iter(candidates), None)
    at = listed.index(chosen) if chosen else 0
    return render_tab(
        request,
        subject,
        "audit/findings.html",
        findings=paged(listed, at // _FINDINGS_PER_PAGE + 1, _FINDINGS_PER_PAGE),
        chosen=chosen,
        position=at + 1,
        previous=listed[at - 1] if at else None,
        following=next(iter(listed[at + 1 :]), None),
        places=_places(desk, chosen) if chosen else [],
        coverage=_coverage(subject),
    )


def _filtered(findings: Sequence[Finding], show: str, kept: str) -> list[Finding]:
    return [one for one in findings if one.id == kept or show in ("", one.verdict, one.severity, one.rule)]


def _first_open(findings: Sequence[Finding]) -> Finding | None:
    return next((one for one in findings if one.verdict is Verdict.OPEN), None)


def _places(desk: Desk, finding: Finding) -> list[Place]:
    sides, further = finding.sources[:2], finding.sources[2:]
    marks = [one.words for one in finding.passages] if finding.passages else [finding.expected, finding.found]
    if len(sides) == 1:
        marks = [marks[1] or marks[0]]
    return [place(desk, [side, *further], mark) for side, mark in zip(sides, marks, strict=False)]


def _coverage(subject: Audited) -> dict[Rule, Counter[Outcome]]:
    checks = subject.audit.checks
    return {rule: Counter(check.outcome for check in checks if check.rule is rule) for rule in Rule}


@router.post("/{id}/findings/{finding}")
def decide(
    request: Request,
    desk: AtDesk,
    subject: Subject,
    finding: str,
    verdict: Annotated[Verdict, Form()],
    note: Annotated[str, Form()] = "",
    show: Annotated[str, Form()] = "",
) -> Response:
    decided = subject.finding(finding)
    desk.book.review(decided, verdict, note=note.strip(), who=reviewer(request))
    listed = _filtered(subject.audit.findings, show, finding)
    at = listed.index(decided)
    following = None if verdict is Verdict.OPEN else _first_open(listed[at + 1 :] + listed[:at])
    return redirect(subject.path, finding=(following or decided).id, show=show, done=verdict, of=finding)


@router.get("/{id}/changes")
def show_changes(request: Request, subject: Subject, q: str = "", page: int = 1) -> Response:
    changes = [
        one for one in subject.audit.changes if matches(q, one.schedule, one.sheet, one.component.label)
    ]
    return render_tab(request, subject, "audit/changes.html", changes=paged(changes, page, _ROWS_PER_PAGE))


@router.get("/{id}/checks")
def show_checks(
    request: Request, subject: Subject, rule: str = "", outcome: str = "", page: int = 1
) -> Response:
    checks = [one for one in subject.audit.checks if one.rule == rule and outcome in ("", one.outcome)]
    shown = paged(checks, page, _ROWS_PER_PAGE)
    return render_tab(request, subject, "audit/checks.html", checks=shown, coverage=_coverage(subject))


@router.get("/{id}/sheets")
def show_sheets(request: Request, subject: Subject, q: str = "", page: int = 1) -> Response:
    sheets = [one for one in subject.audit.filing.sheets if matches(q, one.number, one.schedule, one.title)]
    return render_tab(request, subject, "audit/sheets.html", sheets=paged(sheets, page, _ROWS_PER_PAGE))
