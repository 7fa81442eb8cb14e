"""Operations that take a body or files."""

import io
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, Form, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field

from tariffbook.model.bill import Bank, Split
from tariffbook.model.finding import Verdict
from tariffbook.reports.bill import bill_json
from tariffbook.reports.filing import filing_json
from tariffbook.reports.findings import audit_json, finding_json
from tariffbook.reports.history import ingested_json
from tariffbook.reports.rebill import write_json
from tariffbook.reports.record import correction_json
from tariffbook.reports.shapes import Json
from tariffbook.reports.usage import usage_json
from tariffbook.web.api import shapes
from tariffbook.web.api.shapes import answers
from tariffbook.web.desk import AtDesk
from tariffbook.web.routes.filings import FilingForm
from tariffbook.web.routes.rebills import RebillForm

router = APIRouter()


class _Body(BaseModel):
    # A misspelt key would otherwise give a bill without it.
    model_config = ConfigDict(extra="forbid")


class BillBody(_Body):
    schedule: str
    start: str | None = Field(None, alias="from")
    end: str | None = Field(None, alias="to")
    month: str | None = None
    kwh: Decimal | dict[str, Decimal] | None = None
    kw: Decimal | dict[str, Decimal] | None = None
    kva: Decimal | None = None
    quantities: dict[str, Decimal] = {}
    prior_kw: list[Decimal | None] | dict[str, list[Decimal | None]] = []
    exported_kwh: Decimal | None = None
    options: list[str] = []
    facts: dict[str, Decimal] = {}
    riders: list[str] = []
    factors: dict[str, Decimal] = {}
    taxes: dict[str, Decimal] = {}
    bank: Bank | None = None
    base_only: bool = False
    bill_date: str | None = None
    proration: Split = Split.DAYS
    filing: str | None = None
    utility: str | None = None


class ReviewBody(_Body):
    finding: str
    verdict: Verdict
    note: str = ""
    who: str | None = None


class CorrectBody(_Body):
    ref: str
    expect: str = Field(description="The version that was looked at; a stale one is refused with 409")
    why: str
    changes: dict[str, Any] | None = None
    remove: bool = False
    who: str | None = None


class IngestForm(FilingForm):
    status: str = ""


@router.post("/bill", **answers(shapes.Bill))
def bill(desk: AtDesk, body: BillBody) -> Json:
    """One itemised bill."""
    return bill_json(desk.book.bill(**vars(body)))


@router.post("/extract", **answers(shapes.Extract))
def extract(desk: AtDesk, file: UploadFile) -> Json:
    """What a document holds. Stores nothing."""
    with desk.uploads.briefly([file]) as paths:
        return filing_json(desk.book.extract(paths[0]))


@router.post("/audit", **answers(shapes.Audit))
def audit(desk: AtDesk, form: Annotated[FilingForm, Form(media_type="multipart/form-data")]) -> Json:
    """The findings for files that are one filing. Stores nothing."""
    with desk.uploads.briefly(form.files) as paths:
        return audit_json(desk.book.audit(*paths, **form.facts()))


@router.post("/ingest", **answers(shapes.Ingested))
def ingest(desk: AtDesk, form: Annotated[IngestForm, Form(media_type="multipart/form-data")]) -> Json:
    """Add files to the history as one filing."""
    with desk.uploads.briefly(form.files) as paths:
        results = desk.book.ingest(*paths, together=True, status=form.status or None, **form.facts())
    return ingested_json([replace(one, files=tuple(path.name for path in paths)) for one in results])


@router.post("/usage", **answers(shapes.Usage))
def usage(desk: AtDesk, file: UploadFile) -> Json:
    """Summarise an interval file."""
    with desk.uploads.briefly([file]) as paths:
        return usage_json(desk.book.usage(paths[0]))


@router.post("/rebill", **answers(shapes.Rebill))
def rebill(desk: AtDesk, form: Annotated[RebillForm, Form(media_type="multipart/form-data")]) -> Response:
    """Recompute past bills and compare them with what was charged."""
    text = io.StringIO()
    with desk.uploads.briefly([form.file]) as paths:
        write_json(desk.book.rebill(paths[0], **form.terms()), text)
    return Response(text.getvalue(), media_type="application/json")


@router.post("/review", **answers(shapes.Finding))
def review(desk: AtDesk, body: ReviewBody) -> Json:
    """Accept, dismiss or reopen a finding of a stored filing."""
    return finding_json(desk.book.review(**vars(body)))


@router.post("/correct", **answers(shapes.Corrected))
def correct(desk: AtDesk, body: CorrectBody) -> Json:
    """Change or remove what a reference names."""
    return {"correction": correction_json(desk.book.correct(**vars(body)))}
