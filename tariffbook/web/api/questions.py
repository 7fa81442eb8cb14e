"""Operations that only read the store."""

from typing import Annotated

from fastapi import APIRouter, Query

from tariffbook.reports import history as report
from tariffbook.reports.bill import needs_json
from tariffbook.reports.comparison import comparison_json
from tariffbook.reports.findings import audit_json
from tariffbook.reports.record import correction_json, editable_json
from tariffbook.reports.shapes import Json
from tariffbook.web.api import shapes
from tariffbook.web.api.shapes import answers
from tariffbook.web.desk import AtDesk

router = APIRouter()

Text = str | None
Texts = Annotated[list[str] | None, Query()]


@router.get("/filings", **answers(shapes.Filings))
def filings(desk: AtDesk, utility: Text = None) -> Json:
    """The filings on file."""
    return {"filings": [report.filing_json(one) for one in desk.book.filings(utility=utility)]}


@router.get("/schedules", **answers(shapes.Schedules))
def schedules(desk: AtDesk, utility: Text = None) -> Json:
    """The rate schedules, riders and rules on file."""
    return {"schedules": [report.schedule_json(one) for one in desk.book.schedules(utility=utility)]}


@router.get("/sheets", **answers(shapes.Sheets))
def sheets(desk: AtDesk, on: Text = None, known_on: Text = None, utility: Text = None) -> Json:
    """Every revision of every sheet, or those in force on a date."""
    revisions = desk.book.sheets(on=on, known_on=known_on, utility=utility)
    return {"sheets": [report.revision_json(one) for one in revisions]}


@router.get("/history", **answers(shapes.History))
def history(
    desk: AtDesk, schedule: Text = None, sheet: Text = None, known_on: Text = None, utility: Text = None
) -> Json:
    """Every revision of a schedule or sheet, oldest first."""
    timeline = desk.book.history(schedule=schedule, sheet=sheet, known_on=known_on, utility=utility)
    return report.timeline_json(timeline)


@router.get("/rates", **answers(shapes.Rates))
def rates(
    desk: AtDesk, schedule: str, on: str, known_on: Text = None, filing: Text = None, utility: Text = None
) -> Json:
    """A schedule's own prices on a date."""
    tariff = desk.book.rates(schedule=schedule, on=on, known_on=known_on, filing=filing, utility=utility)
    return report.rates_json(tariff)


@router.get("/diff", **answers(shapes.Diff))
def diff(
    desk: AtDesk,
    schedule: str,
    start: Annotated[str, Query(alias="from")],
    end: Annotated[str, Query(alias="to")],
    kwh: Texts = None,
    kw: Text = None,
    option: Texts = None,
    known_on: Text = None,
    filing: Text = None,
    utility: Text = None,
) -> Json:
    """The rates and wording that changed between two dates, and the effect on typical bills."""
    comparison = desk.book.diff(
        schedule=schedule,
        start=start,
        end=end,
        kwh=kwh or (),
        kw=kw,
        options=option or (),
        known_on=known_on,
        filing=filing,
        utility=utility,
    )
    return comparison_json(comparison)


@router.get("/search", **answers(shapes.Matches))
def search(desk: AtDesk, text: str, on: Text = None, utility: Text = None) -> Json:
    """The sheets that hold every word."""
    return {"matches": [report.match_json(one) for one in desk.book.search(text, on=on, utility=utility)]}


@router.get("/audit", **answers(shapes.Audit))
def audit_stored(desk: AtDesk, filing: Text = None, utility: Text = None) -> Json:
    """The findings of one stored filing, or of all."""
    return audit_json(desk.book.audit(filing=filing, utility=utility))


@router.get("/bill/needs", **answers(shapes.Needs))
def bill_needs(
    desk: AtDesk,
    schedule: str,
    start: Annotated[Text, Query(alias="from")] = None,
    end: Annotated[Text, Query(alias="to")] = None,
    month: Text = None,
    option: Texts = None,
    rider: Texts = None,
    utility: Text = None,
) -> Json:
    """What a schedule can be given for a bill on those dates."""
    needs = desk.book.bill_needs(
        schedule=schedule,
        start=start,
        end=end,
        month=month,
        options=option or (),
        riders=rider or (),
        utility=utility,
    )
    return needs_json(needs)


@router.get("/editables", **answers(shapes.Editables))
def editables(
    desk: AtDesk, ref: Text = None, schedule: Text = None, on: Text = None, utility: Text = None
) -> Json:
    """What can be corrected, each with its reference and version, as `correct show` lists it."""
    found = desk.book.editables(ref, schedule=schedule, on=on, utility=utility)
    return {"items": [editable_json(one) for one in found]}


@router.get("/corrections", **answers(shapes.Corrections))
def corrections(desk: AtDesk) -> Json:
    """Every correction, oldest first."""
    return {"corrections": [correction_json(one) for one in desk.book.corrections()]}
