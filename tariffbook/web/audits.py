"""The audit that a page is about: a stored filing's, or that of an upload which is not in the history."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

from fastapi import Depends, Request

from tariffbook.book import TariffBook
from tariffbook.model.errors import Unanswerable
from tariffbook.model.finding import FilingAudit, Finding, Verdict
from tariffbook.model.progress import Progress
from tariffbook.model.record import FilingRecord, Review
from tariffbook.model.source import Source
from tariffbook.reports.places import part_of
from tariffbook.web.desk import PATIENCE_SECONDS, AtDesk, Desk
from tariffbook.web.jobs import Job
from tariffbook.web.uploads import Upload


@dataclass(frozen=True, slots=True)
class Audited:
    path: str
    audit: FilingAudit
    record: FilingRecord | None = None
    upload: Upload | None = None

    def finding(self, id: str) -> Finding:
        found = next((one for one in self.audit.findings if one.id == id), None)
        if found is None:
            raise Unanswerable("This filing no longer has that finding. Open the filing again from Filings.")
        return found

    def part(self, source: Source) -> str:
        return part_of(self.audit.filing, source)


def run_audit(book: TariffBook, *paths: Any, progress: Progress, **facts: Any) -> FilingAudit:
    """Without the sheets' contents, since many audits are held at once."""
    audit = book.audit(*paths, progress=progress, **facts).filings[0]
    bare = tuple(
        replace(sheet, sections=(), components=(), provisions=(), unread=(), prior=None)
        for sheet in audit.filing.sheets
    )
    return replace(audit, filing=replace(audit.filing, sheets=bare))


def stored_audit(desk: Desk, record: FilingRecord, edition: str, *, urgent: bool) -> Job[FilingAudit]:
    work = partial(run_audit, desk.book, filing=record.id)
    title = f"Auditing {record.documents[0].file}"
    return desk.jobs.ask((record.id, edition), title, lambda progress: work(progress=progress), urgent=urgent)


def find_record(desk: Desk, id: str) -> FilingRecord:
    record = next((one for one in desk.book.filings() if one.id == id), None)
    if record is None:
        raise Unanswerable("No such filing is on file. The Filings page lists them.")
    return record


def _audited(request: Request, desk: AtDesk, id: str) -> Audited:
    shelf, record, upload = request.scope["path"].split("/")[1], None, None
    if shelf == "uploads":
        upload = desk.uploads.find(id, "audit")
        audit = upload.result(PATIENCE_SECONDS)
    else:
        record = find_record(desk, id)
        if record.removed:
            raise Unanswerable(f"Filing {id} was taken out. Undo that under Review, Corrections.")
        edition = desk.book._editions().get(record.utility, "")
        job = stored_audit(desk, record, edition, urgent=True)
        if request.method == "POST":
            # A page of progress would lose the form.
            job.wait(None)
        audit = desk.collect((id, edition), job)
    findings = with_reviews(audit.findings, desk.book.reviews())
    return Audited(f"/{shelf}/{id}", replace(audit, findings=findings), record, upload)


Subject = Annotated[Audited, Depends(_audited)]


def with_reviews(findings: Iterable[Finding], reviews: Mapping[str, Review]) -> tuple[Finding, ...]:
    return tuple(replace(finding, review=reviews.get(finding.id)) for finding in findings)


def tally(findings: Iterable[Finding]) -> Counter[str]:
    """Open findings by severity, and the others by verdict."""
    return Counter(one.severity if one.verdict is Verdict.OPEN else one.verdict for one in findings)
