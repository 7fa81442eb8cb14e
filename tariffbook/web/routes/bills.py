"""One bill. Its whole question is in its address, so that it can be reloaded, kept or sent."""

import json
from datetime import date
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams, UploadFile

from tariffbook.model.bill import Bill, BillNeeds
from tariffbook.model.errors import Unanswerable, UnreadableFile, WrongCall
from tariffbook.model.months import next_month
from tariffbook.reports.bill import bill_json, bill_table
from tariffbook.reports.saving import CSV_ENCODING
from tariffbook.reports.table import Table, csv_text
from tariffbook.web import bill_form
from tariffbook.web.desk import AtDesk, Desk
from tariffbook.web.forms import file_format
from tariffbook.web.rendering import download, redirect, render
from tariffbook.web.routes.schedules import schedules_of, usual_day

router = APIRouter()


@router.get("/bill")
def show_bill(request: Request, desk: AtDesk, utility: str = "", schedule: str = "") -> Response:
    query = request.query_params
    name, editions = desk.utility(utility)
    shown: dict[str, Any] = dict.fromkeys(("needs", "bill", "refusal", "usage"))
    shown |= {"start": query.get("start"), "end": query.get("end"), "asked": []}
    entries = [one for one in schedules_of(desk, name, editions) if one.priced]
    try:
        if schedule:
            subject = _subject(desk, query, name)
            shown |= {"start": subject["start"], "end": subject["end"]}
            shown["needs"] = _needs(desk, subject | bill_form.terms(query), editions.get(name or ""))
            shown["asked"] = bill_form.questions(shown["needs"])
            shown["usage"] = desk.uploads.find(query["usage"], "usage") if query.get("usage") else None
            shown["bill"] = _bill(desk, query, subject, shown["asked"]) if "compute" in query else None
    except (Unanswerable, UnreadableFile, WrongCall) as error:
        shown["refusal"] = str(error)
    filings = [one for one in desk.book.filings(utility=name) if not one.removed]
    return render(
        request,
        "bill.html",
        utility=name,
        utilities=list(editions),
        schedules=entries,
        filings=filings,
        **shown,
    )


def _subject(desk: Desk, query: QueryParams, utility: str | None) -> dict[str, Any]:
    schedule, start, end = (query.get(name, "") for name in ("schedule", "start", "end"))
    if not (start or end):
        timeline = desk.book.history(schedule=schedule, utility=utility)
        first = usual_day(timeline).replace(day=1)
        if first < min((one.start for one in timeline.versions if one.start), default=date.min):
            first = next_month(first)
        start, end = first.isoformat(), next_month(first).isoformat()
    return {"schedule": schedule, "utility": utility, "start": start, "end": end}


def _needs(desk: Desk, terms: dict[str, Any], edition: str | None) -> BillNeeds:
    key = ("needs", edition, repr(terms))
    return desk.answer(key, "Reading the schedule", lambda _: desk.book.bill_needs(**terms))


def _bill(desk: Desk, query: QueryParams, subject: dict[str, Any], asked: list[bill_form.Question]) -> Bill:
    usage = desk.uploads.find(query["usage"], "usage").paths[0] if query.get("usage") else None
    return desk.book.bill(
        **subject,
        **bill_form.terms(query),
        **bill_form.figures(query, asked, metered=usage is not None),
        usage=usage,
        tz=query.get("tz") or None,
        file_format=file_format(query),
    )


@router.post("/bill")
async def submit_bill(request: Request, desk: AtDesk) -> Response:
    async with request.form() as form:
        typed = {name: [one for one in form.getlist(name) if one and isinstance(one, str)] for name in form}
        file = form.get("file")
        if isinstance(file, UploadFile) and file.filename:
            typed["usage"] = [(await run_in_threadpool(desk.uploads.save, "usage", [file])).id]
    return redirect("/bill", **typed)


@router.get("/bill.{form}")
def download_bill(
    request: Request, desk: AtDesk, form: Literal["csv", "json"], utility: str = ""
) -> Response:
    query = request.query_params
    name, editions = desk.utility(utility)
    subject = _subject(desk, query, name)
    asked = bill_form.questions(_needs(desk, subject | bill_form.terms(query), editions.get(name or "")))
    bill = _bill(desk, query, subject, asked)
    name = f"bill-{bill.schedule}-{bill.start}.{form}"
    if form == "json":
        return download(name, json.dumps(bill_json(bill), indent=2).encode())
    notes = {"Missing": bill.missing, "Warning": bill.warnings, "Assumed": bill.assumptions}
    table = bill_table(bill)
    rows = [*table.rows, *([f"{kind}: {note}"] for kind, own in notes.items() for note in own)]
    return download(name, csv_text(Table(table.columns, rows)).encode(CSV_ENCODING))
