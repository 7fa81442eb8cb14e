"""Rebilling an uploaded sheet of past bills."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Form, Request, Response, UploadFile
from fastapi.responses import FileResponse
from pydantic import BaseModel, Field

from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.progress import Progress
from tariffbook.model.rebill import Rebill, Rebilled, RebilledAccount, RowError
from tariffbook.reports.rebill import output_files, save_rebill
from tariffbook.web.access import MEGABYTE
from tariffbook.web.desk import PATIENCE_SECONDS, AtDesk, Desk
from tariffbook.web.forms import file_format, typed_list, typed_number, typed_pairs
from tariffbook.web.rendering import attachment, redirect, render

router = APIRouter()

_ROWS_SHOWN = 40


class RebillForm(BaseModel):
    file: UploadFile = Field(description="CSV or Excel: account, schedule, from, to, billed, then usage")
    utility: str = ""
    schedule: str = ""
    filing: str = ""
    riders: str = Field("", description="Codes, parted by commas")
    factors: str = Field("", description="CODE=N; CODE=N")
    taxes: str = Field("", description="NAME=PERCENT; NAME=PERCENT")
    base_only: bool = False
    last_day_included: bool = False
    interest: str = Field("", description="Percent a year")
    backbill_months: str = ""
    as_of: str = ""
    date_order: str = ""
    decimal: str = ""
    sheet: str = ""
    encoding: str = ""

    def terms(self) -> dict[str, Any]:
        months = self.backbill_months.strip()
        if months and not (months.isdecimal() and len(months) <= 4):
            raise WrongCall("The back-billing limit is a whole number of months, such as 12.")
        return {
            **{
                name: getattr(self, name).strip() or None
                for name in ("utility", "schedule", "filing", "as_of")
            },
            "riders": typed_list(self.riders),
            "factors": typed_pairs(self.factors, "Factors", "PCA=0.004"),
            "taxes": typed_pairs(self.taxes, "Taxes", "Sales tax=6; Franchise fee=2.5"),
            "base_only": self.base_only,
            "last_day_included": self.last_day_included,
            "interest": typed_number(self.interest) or None,
            "backbill_months": int(months) if months else None,
            "file_format": file_format(vars(self)),
        }


class _PageForm(RebillForm):
    output: Literal["xlsx", "csv", "json"] = "xlsx"


@dataclass(slots=True)
class _Result:
    rebill: Rebill
    files: list[Path]
    amiss: list[Rebilled] = field(default_factory=list)
    errors: list[RowError] = field(default_factory=list)

    def watch(self, accounts: Iterator[RebilledAccount], progress: Progress) -> Iterator[RebilledAccount]:
        """The accounts pass once, on their way to the file; the first few amiss are kept for the page."""
        for done, account in enumerate(accounts, 1):
            progress("Accounts rebilled", done, 0)
            amiss = [bill for bill in account.bills if bill.difference or bill.missing]
            self.amiss += amiss[: _ROWS_SHOWN - len(self.amiss)]
            self.errors += account.errors[: _ROWS_SHOWN - len(self.errors)]
            yield account


@router.get("/rebill")
def rebill_form(request: Request, desk: AtDesk, utility: str = "") -> Response:
    name, editions = desk.utility(utility)
    limit = desk.access.upload_bytes / MEGABYTE
    return render(request, "rebill.html", utility=name, utilities=list(editions), limit=limit)


@router.post("/rebill")
def upload_rebill(desk: AtDesk, form: Annotated[_PageForm, Form()]) -> Response:
    upload = desk.uploads.save("rebill", [form.file], form.terms())
    target = upload.folder / f"{upload.paths[0].stem}-rebilled.{form.output}"

    def work(progress: Progress) -> _Result:
        rebill = desk.book.rebill(upload.paths[0], progress=progress, **upload.facts)
        result = _Result(rebill, output_files(target))
        rebill.accounts = result.watch(rebill.accounts, progress)
        save_rebill(rebill, target)
        return result

    upload.job = desk.jobs.ask(upload.id, f"Rebilling {upload.names}", work)
    return redirect(f"/rebill/{upload.id}", utility=form.utility)


def _result(desk: Desk, id: str) -> _Result:
    result: _Result = desk.uploads.find(id, "rebill").result(PATIENCE_SECONDS)
    return result


@router.get("/rebill/{id}")
def show_rebill(request: Request, desk: AtDesk, id: str) -> Response:
    return render(request, "rebilled.html", result=_result(desk, id), upload=desk.uploads.find(id, "rebill"))


@router.get("/rebill/{id}/{number}")
def download_rebill(desk: AtDesk, id: str, number: int) -> Response:
    files = _result(desk, id).files
    if not 0 <= number < len(files):
        raise Unanswerable("That rebill has no such file. Go back to its page.")
    return FileResponse(
        files[number], media_type="application/octet-stream", headers=attachment(files[number].name)
    )
