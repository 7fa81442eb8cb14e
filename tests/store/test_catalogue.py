import pytest

from tariffbook import Unanswerable
from tests.store.filings import add, amounts, day, sheet

TITLES = {
    "R": "Residential Service",
    "RS-PM": "Residential Prepaid Service",
    "GS-1": "General Service",
    "GS-2": "General Service",
    "OL": "Outdoor Lighting",
    "LR": "Lighting Rider",
    "1.1": "Farm",
    "11": "Mill",
    None: "Sundry Charges",
}


@pytest.fixture
def history(book):
    entries = enumerate(TITLES.items(), 2)
    add(
        book,
        "book",
        *(sheet(str(n), 0, "2020-01-01", schedule=code, title=title) for n, (code, title) in entries),
    )
    return book._store.history()


def test_schedules_are_found_by_code_or_title(history):
    wanted = {"r": "R", "rs pm": "RS-PM", "Schedule GS1": "GS-1", "residential": "R", "prepaid": "RS-PM"}
    wanted |= {"lighting": "OL", "lighting rider": "LR", "1.1": "1.1", "11": "11", "sundry": "Sundry Charges"}
    assert {text: history.find(text).code for text in wanted} == wanted
    assert all(history.find(entry.code) == entry for entry in history.schedules())


def test_what_fits_several_or_none_is_refused_with_the_choices(history):
    for text, message in {
        "general": "GS-1 .*GS-2",
        "GS": "GS-1 .*GS-2",
        "RS-PN": "Did you mean RS-PM",
        "resedential": "Did you mean R ",
        "%": "schedules` lists",
    }.items():
        assert history.lookup(text) is None
        with pytest.raises(Unanswerable, match=message):
            history.find(text)


def test_a_version_in_the_code_continues_the_schedule(book):
    for version, year in ((12, 2020), (14, 2022)):
        text = f"Service {version}/month"
        add(
            book,
            text,
            sheet(None, None, f"{year}-01-01", text, schedule=f"PL-{version}", title="Power and Light"),
        )
    assert [entry.code for entry in book.schedules()] == ["PL-14"]
    assert [amounts(book, "2021-01-01", code) for code in ("PL", "PL-12", "PL-14")] == [["12"]] * 3


def test_classes_that_share_a_title_are_not_versions(book):
    add(book, "one", sheet(None, None, "2020-01-01", schedule="GS-1", title="General"))
    add(book, "two", sheet(None, None, "2021-01-01", "Service 20/month", schedule="GS-2", title="General"))
    assert amounts(book, "2022-01-01", "GS-1") == ["10"]


def test_a_copy_that_lost_its_code_joins_by_title(book):
    add(book, "coded", sheet(None, None, "2020-01-01"))
    add(
        book,
        "plain",
        sheet(None, None, "2021-01-01", "Service 11/month", schedule=None, title="RESIDENTIAL RATE"),
    )
    assert amounts(book, "2021-01-01") == ["11"]
    assert len(book.schedules()) == 1


def test_the_general_rules_are_the_sheets_of_no_priced_schedule(book):
    rules = sheet("2", 0, "2020-01-01", "Trip 30/each", schedule=None, title="Rules and Regulations")
    untitled = sheet("3", 0, "2020-01-01", "Bills are due monthly.", schedule=None, title=None)
    add(book, "book", rules, untitled, sheet("4", 0, "2020-01-01"), sheet("4.1", 0, "2020-01-01", "Terms."))
    assert [one.sheet.number for one in book._store.history().rules(day("2021-01-01"))] == ["2", "3"]
