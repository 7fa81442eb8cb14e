from datetime import date
from decimal import Decimal

import pytest
from starlette.datastructures import QueryParams

from tariffbook.model.bill import BillNeeds, Need
from tariffbook.model.errors import WrongCall
from tariffbook.model.sheet import Status
from tariffbook.model.tariff import Basis, Timeline, Version
from tariffbook.model.trend import Step
from tariffbook.web import bill_form
from tariffbook.web.charts import step_chart, timeline_stretches
from tariffbook.web.paging import paged
from tariffbook.web.rendering import money


@pytest.mark.parametrize(
    ("amount", "per", "written"),
    [
        ("1234.5", "", "$1,234.50"),
        ("-0.000125", "kWh", "−$0.000125"),
        ("2E+3", "", "$2,000.00"),
        ("2.5", "percent", "2.5%"),
    ],
)
def test_money_keeps_every_digit(amount, per, written):
    assert money(Decimal(amount), per) == written


def test_a_page_past_the_end_is_the_last():
    assert [list(paged(range(5), number, 2).rows) for number in (-1, 2, 9)] == [[0, 1], [2, 3], [4]]


def test_a_step_chart_breaks_at_a_gap_and_holds_credits_and_zero():
    days = [date(year, 1, 1) for year in (2020, 2021, 2022, 2023)]
    spans = [(days[0], days[1], -2), (days[1], days[2], 4), (days[3], None, 0)]
    chart = step_chart(
        [Step(start, until, Decimal(n), Basis.FILED) for start, until, n in spans], days, 400, 200
    )
    low, high, zero = chart.treads
    assert [tread.rises_from for tread in chart.treads] == [None, low.y, None]
    assert 0 < high.y < zero.y < low.y < 200 and high.right < zero.left
    assert step_chart([Step(days[0], None, Decimal(0), Basis.FILED)], days, 400, 200).treads[0].labelled


def test_a_timeline_names_the_stretches_that_are_missing():
    def version(start, until, *warnings):
        first, last = date(start, 1, 1), until and date(until, 1, 1)
        return Version((), first, first, last, Basis.FILED, Status.IN_EFFECT, warnings)

    timeline = Timeline("", "", (version(2020, 2021, "Gap: revision 1 is not on file."), version(2022, None)))
    assert [one.kind for one in timeline_stretches(timeline)] == ["incomplete", "missing", "filed"]


def test_earlier_demands_are_never_guessed_at():
    asked = bill_form.questions(BillNeeds("", (Need("prior-kw", None, ""),), ()))

    def read(text):
        return bill_form.figures(QueryParams({"prior-kw:": text}), asked, metered=False)["prior_kw"][None]

    assert read("1,200, 950 ? 80.5") == ["1200", "950", None, "80.5"]
    assert read("90,80") == ["90", "80"]
    with pytest.raises(WrongCall):
        read("120,130")
