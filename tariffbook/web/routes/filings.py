"""The list of filings, and uploading one."""

import time
from collections import Counter
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Form, Request, Response, UploadFile
from pydantic import BaseModel, Field

from tariffbook.model.errors import UnreadableFile
from tariffbook.model.finding import FilingAudit
from tariffbook.model.progress import Progress
from tariffbook.model.record import Ingested
from tariffbook.model.sheet import Status
from tariffbook.web.access import MEGABYTE
from tariffbook.web.audits import run_audit, stored_audit, tally, with_reviews
from tariffbook.web.desk import PATIENCE_SECONDS, AtDesk, Desk
from tariffbook.web.jobs import Job
from tariffbook.web.paging import matches, paged
from tariffbook.web.rendering import redirect, render
from tariffbook.web.uploads import Upload

router = APIRouter()

_PER_PAGE = 20
_UPLOADS_LISTED = 5
_LIST_PATIENCE_SECONDS = 0.3


class FilingForm(BaseModel):
    """The files of one filing, and the facts that they lack."""

    files: list[UploadFile]
    utility: str = ""
    filed: str = ""
    effective: str = ""
    docket: str = ""
    copy_kind: Literal["", "clean", "redline"] = Field("", alias="copy")

    def facts(self) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in ("utility", "filed", "effective", "docket")}
        return {name: value.strip() or None for name, value in (given | {"copy": self.copy_kind}).items()}


class _UploadForm(FilingForm):
    mode: Literal["audit", "add"] = "audit"
    status: str = ""


@router.get("/")
def list_filings(request: Request, desk: AtDesk, utility: str = "", q: str = "", page: int = 1) -> Response:
    editions = desk.book._editions()
    records = [
        one
        for one in desk.book.filings(utility=utility or None)
        if matches(
            q, one.utility, one.docket, one.document_number, one.filed, *(d.file for d in one.documents)
        )
    ]
    records.sort(key=lambda one: str(one.filed or ""), reverse=True)
    shown = paged(records, page, _PER_PAGE)
    jobs = {
        one.id: stored_audit(desk, one, editions.get(one.utility, ""), urgent=False)
        for one in shown.rows
        if not one.removed
    }
    return render(
        request,
        "filings.html",
        filings=shown,
        tallies=_tallies(desk, jobs),
        utilities=list(editions),
        uploads=desk.uploads.held("audit")[:_UPLOADS_LISTED],
        statuses=[status for status in Status if status is not Status.SUPERSEDED],
        limit=desk.access.upload_bytes / MEGABYTE,
    )


def _tallies(desk: Desk, jobs: dict[str, Job[FilingAudit]]) -> dict[str, Counter[str] | None]:
    """An audit that failed gives None, and one that is still running is left out."""
    deadline, reviews = time.monotonic() + _LIST_PATIENCE_SECONDS, desk.book.reviews()
    return {
        id: None if job.error else tally(with_reviews(job.result().findings, reviews))
        for id, job in jobs.items()
        if job.wait(max(0.0, deadline - time.monotonic()))
    }


@router.post("/filings")
def upload_filing(desk: AtDesk, form: Annotated[_UploadForm, Form()]) -> Response:
    upload = desk.uploads.save("audit", form.files, form.facts())
    if form.mode == "add":
        return _add(desk, upload, form.status)
    upload.job = desk.jobs.ask(
        upload.id,
        f"Auditing {upload.names}",
        lambda progress: run_audit(desk.book, *upload.paths, progress=progress, **upload.facts),
    )
    return redirect(f"/uploads/{upload.id}")


@router.post("/uploads/{id}/add")
def add_upload(desk: AtDesk, id: str) -> Response:
    if any(upload.id == id for upload in desk.uploads.held("add")):
        return redirect(f"/added/{id}")
    return _add(desk, desk.uploads.find(id, "audit"), "")


def _add(desk: Desk, upload: Upload, status: str) -> Response:
    def ingest(progress: Progress) -> Ingested:
        facts = {**upload.facts, "status": status or None}
        return desk.book.ingest(*upload.paths, together=True, progress=progress, **facts)[0]

    upload.purpose = "add"
    upload.job = desk.jobs.ask(("add", upload.id), f"Adding {upload.names}", ingest)
    return redirect(f"/added/{upload.id}")


@router.get("/added/{id}")
def show_added(request: Request, desk: AtDesk, id: str) -> Response:
    result: Ingested = desk.uploads.find(id, "add").result(PATIENCE_SECONDS)
    if result.filing is None:
        raise UnreadableFile(f"{result.reason} Nothing was added.")
    if result.warnings:
        return render(request, "added.html", result=result)
    return redirect(f"/filings/{result.filing.id}", done=result.outcome)
