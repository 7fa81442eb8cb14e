from decimal import Decimal

import pytest

from tariffbook import Unanswerable
from tariffbook.model.filing import SummaryRow
from tariffbook.model.page import Medium
from tariffbook.model.source import Source
from tests.store.filings import add, amounts, blank, day, redline, sheet, warnings

NEW = sheet("4", 2, "2024-01-01", "RATE:; Service 0.99/day")


def test_struck_text_implies_a_revision_until_its_copy_is_filed(book):
    old = sheet("4", 1, "2021-01-01", "RATE:; Service 0.80/day")
    add(book, "filing", NEW, redline(NEW, old))
    tariff = book.rates(schedule="RS", on="2022-01-01")
    assert (tariff.basis, tariff.effective, tariff.until) == ("implied", day("2021-01-01"), day("2024-01-01"))
    assert "implied" in tariff.warnings[0]
    assert book._store.history().revisions(lines=True)[0].sheet.text == "RATE:\nService 0.80/day"
    add(book, "earlier", old)
    assert [one.basis for one in book.sheets()] == ["filed", "filed"]
    assert [
        one.basis for one in book._store.history().revisions_without([book.filings()[0].documents[0].sha256])
    ] == [
        "implied",
        "filed",
    ]


def test_an_ambiguous_amount_is_shown_until_the_history_confirms_one(book):
    add(book, "filing", NEW, redline(NEW, sheet("4", 1, "2021-01-01", "RATE:; Service 0.98|0.89/day")))
    assert "ambiguous: 0.98 or 0.89" in warnings(book, "2022-01-01")
    add(book, "book", sheet("4", 0, "2019-01-01", "RATE:; Service 0.89/day"))
    (price,) = book.rates(schedule="RS", on="2022-01-01").components
    assert (price.amount, price.certainty) == (Decimal("0.89"), "inferred")


@pytest.mark.parametrize(
    ("heading", "certainty"),
    [("Homes (RS)", "inferred"), ("Residential Rate (R1)", "inferred"), ("Farm (F)", "ambiguous")],
)
def test_the_summary_table_settles_its_own_schedule_by_the_month_or_day(book, heading, certainty):
    row = SummaryRow(heading, "Service", Decimal("26.70"), Decimal("29.70"), Source("filing"))
    old = sheet("4", 1, "2021-01-01", "RATE:; Service 0.98|0.89/day")
    add(book, "filing", NEW, redline(NEW, old), summary=(row,))
    (price,) = book.rates(schedule="RS", on="2022-01-01").components
    assert (price.certainty, str(price.amount)) == (certainty, "0.89" if certainty == "inferred" else "0.98")


def test_an_ambiguous_date_is_settled_by_the_calendar_and_the_history(book):
    days = tuple(map(day, ("2021-08-01", "2021-06-01", "2029-06-01")))
    new = sheet(None, None, "2024-01-01")
    add(
        book,
        "filing",
        new,
        redline(new, sheet(None, None, "2021-08-01", "Service 8/month", effective_alternatives=days)),
    )
    assert "ambiguous: 2021-06-01 or 2021-08-01." in warnings(book, "2022-01-01")
    add(book, "earlier", sheet(None, None, "2021-06-01", "Service 8/month"))
    assert [(one.effective, one.basis) for one in book.sheets()] == [
        (days[1], "filed"),
        (new.effective, "filed"),
    ]


@pytest.mark.parametrize("old", ["11", "14"])
def test_old_prices_of_unknown_date_are_a_gap(book, old):
    new = sheet(None, None, "2024-01-01", "Service 14/month")
    add(book, "book", sheet(None, None, "2019-01-01", "Service 8/month"))
    add(book, "filing", new, redline(new, sheet(None, None, None, f"Service {old}/month")))
    assert amounts(book, "2023-01-01") == ["8"]
    assert "Gap" in warnings(book, "2023-01-01")


def test_a_schedule_in_the_redline_alone_is_withdrawn(book):
    old = sheet(None, None, "2019-01-01", medium=Medium.CONVERTED)
    add(book, "book", old)
    gone = blank("9.1", 1, "2022-01-01", schedule="RS", medium=Medium.CONVERTED)
    add(book, "filing", blank("9.1", 1, "2022-01-01"), redline(gone, old))
    assert amounts(book, "2021-12-31") == ["10"]
    with pytest.raises(Unanswerable, match="withdrawn on 2022-01-01"):
        amounts(book, "2022-01-01")
