"""The promised keys of each answer, for OpenAPI. Answers are written by `reports`, and may hold more."""

from datetime import date
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from tariffbook.model.component import Certainty, Kind
from tariffbook.model.finding import Rule, Severity, Verdict
from tariffbook.model.sheet import Copy, Status
from tariffbook.model.tariff import Basis


class Shape(BaseModel):
    model_config = ConfigDict(extra="allow")


def answers(shape: type[Shape]) -> dict[str, Any]:
    """Describes a route's answer without passing it through the model, which could reword it."""
    return {"response_model": None, "responses": {200: {"model": shape}}}


class Error(Shape):
    error: str


class Source(Shape):
    file: str
    page: int | None
    line: int | None
    box: list[float] | None
    text: str
    document: str


class Block(Shape):
    start: str = Field(alias="from")
    to: str | None


class Component(Shape):
    label: str
    kind: Kind
    amount: str
    per: str
    block: Block | None
    season: str | None
    period: str | None
    option: str | None
    certainty: Certainty
    source: Source


class _Header(Shape):
    number: str | None
    revision: int | None
    effective: date | None
    schedule: str | None
    title: str | None


class Sheet(_Header):
    which_copy: Copy = Field(alias="copy")
    cancels: int | None
    pages: list[int]
    components: list[Component]
    unread: list[Source]
    prior: dict[str, Any] | None


class Extract(Shape):
    utility: str | None
    filed: date | None
    document_number: str | None
    docket: str | None
    sheets: list[Sheet]


class Filing(Shape):
    id: str
    utility: str
    filed: date | None
    docket: str | None
    status: Status | None
    sheets: int


class Filings(Shape):
    filings: list[Filing]


class Ingestion(Shape):
    files: list[str]
    outcome: str
    reason: str | None
    warnings: list[str]


class Ingested(Shape):
    filings: list[Ingestion]


class Schedule(Shape):
    utility: str
    schedule: str
    title: str | None


class Schedules(Shape):
    schedules: list[Schedule]


class Revision(_Header):
    ref: str
    version: str
    source: Source


class Sheets(Shape):
    sheets: list[Revision]


class Matches(Shape):
    matches: list[Revision]


class Rates(Shape):
    utility: str
    schedule: str
    effective: date
    basis: Basis
    components: list[Component]
    warnings: list[str]


class Version(Shape):
    effective: date | None
    until: date | None
    basis: Basis
    status: Status
    sheets: list[Revision]
    components: list[Component]


class History(Shape):
    revisions: list[Version]


class Change(Shape):
    old: str | None
    new: str | None


class Diff(Shape):
    rates: list[Change]
    wording: list[Change]
    bills: list[Change]


class Finding(Shape):
    id: str
    rule: Rule
    severity: Severity
    schedule: str | None
    sheet: str | None
    message: str
    expected: str | None
    found: str | None
    sources: list[Source]
    verdict: Verdict


class Audit(Shape):
    findings: list[Finding]


class BillLine(Shape):
    label: str
    quantity: str
    unit: str
    price: str
    amount: str
    effective: date | None
    source: Source | None


class Bill(Shape):
    total: str
    complete: bool
    lines: list[BillLine]
    missing: list[str]
    assumptions: list[str]
    warnings: list[str]


class Need(Shape):
    flag: str
    name: str | None
    description: str
    required: bool


class Needs(Shape):
    inputs: list[Need]


class Rebilled(Shape):
    row: int
    account: str
    billed: str
    correct: str
    difference: str
    cause: str | None


class RowError(Shape):
    row: int
    message: str


class Rebill(Shape):
    bills: list[Rebilled]
    errors: list[RowError]


class Usage(Shape):
    intervals: int
    total: str
    unit: str


class Editable(Shape):
    ref: str
    version: str
    kind: str
    fields: dict[str, Any]


class Editables(Shape):
    items: list[Editable]


class Correction(Shape):
    id: int
    who: str
    why: str
    what: str
    undone: bool


class Corrections(Shape):
    corrections: list[Correction]


class Corrected(Shape):
    correction: Correction
