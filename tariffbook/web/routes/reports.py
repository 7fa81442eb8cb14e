"""Reports to send, as downloads."""

from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import FileResponse

from tariffbook.model.progress import Progress
from tariffbook.model.report import Report, ReportKind
from tariffbook.web.audits import Subject
from tariffbook.web.desk import PATIENCE_SECONDS, AtDesk, Desk
from tariffbook.web.rendering import attachment, redirect, render
from tariffbook.web.routes.audit import render_tab

router = APIRouter()
of_filing = APIRouter()

_FILE = "report"


@of_filing.get("/{id}/reports")
def list_reports(request: Request, desk: AtDesk, subject: Subject) -> Response:
    pictured = any(desk.document(origin.sha256).pages for origin in subject.audit.filing.documents)
    return render_tab(request, subject, "audit/reports.html", pictured=pictured)


@of_filing.post("/{id}/reports")
def report_on_filing(desk: AtDesk, subject: Subject, kind: Annotated[ReportKind, Form()]) -> Response:
    if subject.upload:
        return _start(desk, kind, *subject.upload.paths, **subject.upload.facts)
    return _start(desk, kind, filing=subject.audit.id)


@router.post("/exhibit")
def exhibit(desk: AtDesk, utility: Annotated[str, Form()], on: Annotated[str, Form()]) -> Response:
    return _start(desk, ReportKind.EXHIBIT, utility=utility, on=on)


def _start(desk: Desk, kind: ReportKind, *paths: Any, **facts: Any) -> Response:
    held = desk.uploads.reserve("report")

    def work(progress: Progress) -> Report:
        report = desk.book.report(kind, *paths, progress=progress, **facts)
        (held.folder / _FILE).write_bytes(report.data)
        return replace(report, data=b"")

    held.job = desk.jobs.ask(held.id, "Preparing the report", work)
    return redirect(f"/reports/{held.id}")


@router.get("/reports/{id}")
def show_report(request: Request, desk: AtDesk, id: str) -> Response:
    report = desk.uploads.find(id, "report").result(PATIENCE_SECONDS)
    return render(request, "report.html", report=report, id=id)


@router.get("/reports/{id}/file")
def download_report(desk: AtDesk, id: str) -> Response:
    held = desk.uploads.find(id, "report")
    report = held.result(PATIENCE_SECONDS)
    return FileResponse(held.folder / _FILE, media_type=report.media_type, headers=attachment(report.name))
