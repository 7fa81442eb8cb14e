"""The schedules on file, and one schedule's history, rates and changes."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from tariffbook.model.component import Component
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.tariff import ScheduleEntry, Tariff, Timeline
from tariffbook.web.charts import step_chart, timeline_bars, timeline_stretches
from tariffbook.web.desk import AtDesk, Desk
from tariffbook.web.forms import typed_number
from tariffbook.web.paging import matches, paged
from tariffbook.web.rendering import render

router = APIRouter()

_SCHEDULES_PER_PAGE, _RATES_PER_PAGE, _REVISIONS_PER_PAGE, _CHARTS_PER_PAGE, _WORDING_PER_PAGE = (
    30,
    30,
    8,
    12,
    10,
)
_TIMELINE_EDGES = (96, 1150)
_BILL_CHART, _RATE_CHART = (1160, 250), (370, 170)


def schedules_of(desk: Desk, utility: str | None, editions: dict[str, str]) -> list[ScheduleEntry]:
    if utility is None:
        return []
    key = ("schedules", editions.get(utility))
    return desk.answer(key, "Listing the schedules", lambda _: desk.book.schedules(utility=utility))


@router.get("/schedules")
def list_schedules(request: Request, desk: AtDesk, utility: str = "", q: str = "", page: int = 1) -> Response:
    name, editions = desk.utility(utility)
    entries = [one for one in schedules_of(desk, name, editions) if matches(q, one.code, one.title)]
    entries.sort(key=lambda one: (one.rider or not one.priced, not one.priced, one.code == one.title))
    shown = paged(entries, page, _SCHEDULES_PER_PAGE)
    return render(
        request, "schedules.html", schedules=shown, utility=name, utilities=list(editions), today=date.today()
    )


@dataclass(frozen=True, slots=True)
class _Subject:
    code: str
    timeline: Timeline
    edition: str

    @property
    def names(self) -> dict[str, Any]:
        return {"schedule": self.code, "utility": self.timeline.utility}

    @property
    def starts(self) -> list[date]:
        return [version.start for version in self.timeline.versions if version.start]

    @property
    def title(self) -> str | None:
        titles = (
            one.sheet.title for version in reversed(self.timeline.versions) for one in version.revisions
        )
        return next(filter(None, titles), None)

    def render(self, request: Request, template: str, **values: Any) -> Response:
        return render(request, f"schedule/{template}.html", subject=self, **self.names, **values)


def _subject(desk: AtDesk, schedule: str, utility: str = "") -> _Subject:
    name, editions = desk.utility(utility)
    return _Subject(
        schedule, desk.book.history(schedule=schedule, utility=name), editions.get(name or "", "")
    )


def usual_day(timeline: Timeline) -> date:
    """Today, or else the nearest day on which the schedule was in force."""
    today = date.today()
    spans = [(one.start, one.until or date.max) for one in timeline.versions if one.start]
    days = (min(max(today, start), until - timedelta(1)) for start, until in spans)
    return min(days, key=lambda day: abs(day - today), default=today)


@router.get("/schedule")
def show_rates(
    request: Request,
    desk: AtDesk,
    subject: Annotated[_Subject, Depends(_subject)],
    on: str = "",
    q: str = "",
    page: int = 1,
    history: int = 1,
) -> Response:
    day, tariff, refusal = on or usual_day(subject.timeline).isoformat(), None, None
    try:
        tariff = desk.book.rates(on=day, **subject.names)
    except (Unanswerable, WrongCall) as error:
        refusal = str(error)
    picked = date.fromisoformat(day.strip()) if tariff else None
    stretches = timeline_stretches(subject.timeline)
    prices = [
        (price, ref)
        for price, ref in (_with_refs(tariff) if tariff else [])
        if matches(q, price.label, price.option, price.season, price.period)
    ]
    return subject.render(
        request,
        "rates",
        day=day,
        picked=picked,
        tariff=tariff,
        refusal=refusal,
        prices=paged(prices, page, _RATES_PER_PAGE),
        stretches=paged(stretches[::-1], history, _REVISIONS_PER_PAGE),
        chart=timeline_bars(stretches, picked, *_TIMELINE_EDGES),
    )


def _with_refs(tariff: Tariff) -> list[tuple[Component, str]]:
    """Each price with what a correction calls it. A carried sheet is cut down, so it is named whole."""
    refs = {
        id(price): revision.ref if revision.carried else f"{revision.ref}/price{number}"
        for revision in tariff.revisions
        for number, price in enumerate(revision.sheet.components, 1)
    }
    return [(price, refs[id(price)]) for price in tariff.components]


@router.get("/schedule/trend")
def show_trend(
    request: Request,
    desk: AtDesk,
    subject: Annotated[_Subject, Depends(_subject)],
    kwh: str = "",
    q: str = "",
    page: int = 1,
) -> Response:
    trend = desk.answer(
        ("trend", subject.edition, subject.code, kwh),
        f"Following schedule {subject.code}",
        lambda _: desk.book.trend(kwh=typed_number(kwh) or None, **subject.names),
    )
    days = [day for steps in (*trend.rates, trend.bills) for s in steps for day in (s.start, s.until) if day]
    series = [steps for steps in trend.rates if (last := steps[-1].component) and matches(q, last.label)]
    shown = paged(series, page, _CHARTS_PER_PAGE)
    return subject.render(
        request,
        "trend",
        trend=trend,
        bill_chart=step_chart(trend.bills, days, *_BILL_CHART) if trend.bills else None,
        series=shown,
        charts=[step_chart(steps, days, *_RATE_CHART) for steps in shown.rows],
    )


@router.get("/schedule/compare")
def compare_dates(
    request: Request,
    desk: AtDesk,
    subject: Annotated[_Subject, Depends(_subject)],
    start: str = "",
    end: str = "",
    page: int = 1,
    wording: int = 1,
) -> Response:
    usual = subject.starts[-2:] or [date.today()]
    days = {"start": start or usual[0].isoformat(), "end": end or usual[-1].isoformat()}
    try:
        comparison = desk.answer(
            ("diff", subject.edition, subject.code, *days.values()),
            f"Comparing schedule {subject.code}",
            lambda _: desk.book.diff(**(subject.names | days)),
        )
    except (Unanswerable, WrongCall) as error:
        return subject.render(request, "compare", comparison=None, refusal=str(error), **days)
    return subject.render(
        request,
        "compare",
        comparison=comparison,
        rates=paged(comparison.rates, page, _RATES_PER_PAGE),
        wording=paged(comparison.wording, wording, _WORDING_PER_PAGE),
        **days,
    )
