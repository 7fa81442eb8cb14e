"""One filing's audit: its findings on the page, its rate changes, and what was checked."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Form, Request, Response

from tariffbook.model.finding import Finding, Outcome, Rule, Verdict
from tariffbook.reports.places import finding_places
from tariffbook.reports.rules import RULES
from tariffbook.web.audits import Audited, Subject, tally
from tariffbook.web.desk import AtDesk
from tariffbook.web.paging import matches, paged
from tariffbook.web.rendering import redirect, render, reviewer

router = APIRouter()

_FINDINGS_PER_PAGE, _ROWS_PER_PAGE = 12, 40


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
        places=finding_places(desk.document, chosen) if chosen else [],
        coverage=_coverage(subject),
    )


def _filtered(findings: Sequence[Finding], show: str, kept: str) -> list[Finding]:
    return [one for one in findings if one.id == kept or show in ("", one.verdict, one.severity, one.rule)]


def _first_open(findings: Sequence[Finding]) -> Finding | None:
    return next((one for one in findings if one.verdict is Verdict.OPEN), None)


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
