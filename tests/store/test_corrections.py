from dataclasses import replace
from decimal import Decimal

import pytest

from tariffbook import StaleEdit, Unanswerable, UnreadableFile, WrongCall
from tariffbook.model.component import Block, Choice
from tests.store.filings import add, amounts, day, redline, sheet, stamp, warnings

SHEET = sheet("4", 1, "2020-01-01", "RATE:; Service 10/month; Energy 0.12|0.21/kWh; CLAUSE:; See PCA")


@pytest.fixture
def ref(book):
    return add(book, "book", SHEET) + ":1"


def test_a_correction_is_signed_keeps_the_original_and_can_be_undone(book, ref):
    made = book.correct(f"{ref}/price2", {"amount": "$0.21"}, why="The order says so", who="analyst")
    price = book.rates(schedule="RS", on="2020-01-01").components[1]
    assert (price.amount, price.certainty, price.source.page) == (Decimal("0.21"), "corrected", 1)
    assert not warnings(book, "2020-01-01")
    assert (made.who, made.why) == ("analyst", "The order says so")
    assert made.what.endswith("Energy: amount 0.12 or 0.21 to 0.21")
    book.undo_correction(made.id, why="Wrong order")
    assert amounts(book, "2020-01-01") == ["10", "0.12"]
    assert [one.undone for one in book.corrections()] == [True, False]
    with pytest.raises(Unanswerable, match="undone already"):
        book.undo_correction(made.id, why="Twice")


def test_a_stale_edit_is_refused(book, ref):
    for target, change in ((ref, {"title": "Home"}), (ref[:12], {"docket": "7"})):
        seen = book.editables(target)[0].version
        book.correct(target, change, why="First", expect=seen)
        with pytest.raises(StaleEdit):
            book.correct(target, change, why="Second", expect=seen)
    assert len(book.corrections()) == 2


def test_prices_and_terms_are_added_and_removed(book, ref):
    new = {"label": "Demand", "amount": "1,004.50", "per": "KW", "block": "50-", "option": "phase: three"}
    book.correct(f"{ref}/price", new, why="Missed")
    book.correct(f"{ref}/price1", remove=True, why="An example")
    book.correct(
        f"{ref}/term",
        {"type": "demand-rule", "bound": "floor", "amount": "50", "months": "[6, 7]"},
        why="Missed",
    )
    book.correct(f"{ref}/term1", {"code": "FCA"}, why="Misread")
    tariff = book.rates(schedule="RS", on="2020-01-01")
    added = tariff.components[1]
    assert (added.kind, added.amount, added.per) == ("demand", Decimal("1004.50"), "kW")
    assert (added.block, added.choices) == (Block(Decimal(50), None, "kW"), (Choice("phase", "three"),))
    assert (tariff.provisions[0].code, tariff.provisions[1].months) == ("FCA", (6, 7))


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("/price1", {"amount": "10,5"}, "not a number"),
        ("/price1", {"amount": "NaN"}, "not a number"),
        ("/price1", {"amount": ""}, "needs a value"),
        ("/price1", {"ammount": "1"}, "Did you mean amount"),
        ("/price1", {"per": "furlong"}, "not a unit"),
        ("/price1", {"block": "900-100"}, "rising range"),
        ("/price2", {"label": "Power"}, "is ambiguous"),
        ("/price", {"amount": "1"}, "needs label"),
        ("/price9", {"amount": "1"}, "has 2"),
        ("/term", {"type": "ratchet"}, "not a type"),
        ("", {"effective": "20200101"}, "YYYY-MM-DD"),
        ("", {"status": "maybe"}, "not one of"),
        ("p", {"title": "Old"}, "not a redline"),
    ],
)
def test_a_bad_correction_names_its_fault_and_records_nothing(book, ref, part, change, message):
    with pytest.raises((WrongCall, Unanswerable), match=message):
        book.correct(ref + part, change, why="Trying")
    assert book.corrections() == []


def test_a_correction_that_another_builds_on_is_undone_last(book, ref):
    first = book.correct(f"{ref}/price1", {"amount": "11"}, why="One")
    book.correct(f"{ref}/price1", {"label": "Basic"}, why="Two")
    with pytest.raises(Unanswerable, match="Undo 2 first"):
        book.undo_correction(first.id, why="No")


def test_the_user_outranks_a_stamp(book, ref):
    id = add(book, "case", sheet("4", 2, "2021-01-01", "Service 15/month", stamps=(stamp("suspended"),)))
    book.correct(f"{id}:1", {"status": "in-effect", "effective": "2021-07-01"}, why="Approved")
    book.correct("case", {"order": "PSC-21-4", "approved": "2021-06-20"}, why="Approved")
    assert amounts(book, "2021-06-30")[0] == "10"
    assert (
        "order PSC-21-4, approved 2021-06-20"
        in book.rates(schedule="RS", on="2021-07-01").revisions[0].citation
    )
    assert [match.revision.filing for match in book.search("psc-21-4 2021-06-20")] == [id]


def test_a_filing_is_taken_out_and_put_back(book, ref):
    id = add(book, "rise", sheet("4", 2, "2021-01-01", "Service 15/month"))
    made = book.correct(id, remove=True, why="A draft")
    assert amounts(book, "2022-01-01")[0] == "10"
    assert [one.removed for one in book.filings()] == [False, True]
    book.undo_correction(made.id, why="It was final")
    assert amounts(book, "2022-01-01") == ["15"]


def test_linked_schedules_are_one_history(book):
    add(book, "old", sheet(None, None, "2020-01-01"))
    add(book, "new", sheet(None, None, "2022-01-01", "Service 15/month", schedule="H", title="Homes"))
    made = book.link_schedules("RS", "H", why="Renamed")
    assert (amounts(book, "2021-01-01", "H"), amounts(book, "2023-01-01", "RS")) == (["10"], ["15"])
    book.undo_correction(made.id, why="Not so")
    assert amounts(book, "2023-01-01", "RS") == ["10"]


def test_a_struck_value_is_corrected_and_a_renumbered_sheet_keeps_its_redline(book):
    new = sheet("4", 2, "2022-01-01", "Service 15/month")
    id = add(book, "filing", new, redline(new, SHEET))
    price = book.editables(schedule="RS", on="2021-01-01")[2]
    book.correct(price.ref, {"amount": "0.21"}, why="Clear on paper")
    book.correct(f"{id}:1", {"number": "14"}, why="Misread")
    assert amounts(book, "2021-01-01") == ["10", "0.21"]
    assert [(one.sheet.number, one.basis) for one in book.sheets()] == [("14", "implied"), ("14", "filed")]


def test_corrections_survive_a_reader_that_reads_differently(book, ref):
    book.correct(f"{ref}/price2", {"amount": "0.21"}, why="Settled")
    book.correct(f"{ref}/price", {"label": "Meter", "amount": "2", "per": "month"}, why="Missed")

    def better(sheets):
        (own,) = sheets
        service, energy = own.components
        found = replace(service, label="Metering charge", amount=Decimal(2), source=own.source)
        prices = (
            found,
            replace(energy, label="All energy", amount=Decimal("0.13"), alternatives=()),
            service,
        )
        index = replace(
            own, source=replace(own.source, page=9), pages=(9,), number="1", schedule=None, title=None
        )
        return index, replace(own, components=prices)

    add(book, "book", SHEET, edit=better)
    assert amounts(book, "2020-01-01") == ["2", "0.21", "10"]
    add(book, "book", SHEET, edit=lambda sheets: better(sheets)[:1])
    assert [one.applies for one in book.corrections()] == [False, False]
    assert "no longer finds its sheet" in book.verify(quick=True).problems[0]


@pytest.fixture
def file(book, ref, tmp_path):
    book.write_schedule(tmp_path / "rs.toml", schedule="RS")
    return tmp_path / "rs.toml"


def rewrite(file, old, new, encoding="utf-8"):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding=encoding, newline="\r\n")


def test_a_schedule_file_reads_back_as_one_correction(book, file):
    assert book.read_schedule(file, why="Untouched") is None
    rewrite(file, 'amount = "0.12"', 'amount = 0.210\nblock = "0-800"')
    rewrite(file, '"2020-01-01"', "2020-02-01")
    added = '[[sheet.price]]\nlabel = "Café"\namount = "0.3"\nper = "kWh"\nblock = "800-"\n[complete]'
    rewrite(file, "[complete]", added, "utf-16")
    made = book.read_schedule(file, why="Typed from the page")
    tariff = book.rates(schedule="RS", on="2020-02-01")
    assert [(f"{c.amount}", c.certainty) for c in tariff.components] == [
        ("10", "read"),
        ("0.210", "corrected"),
        ("0.3", "corrected"),
    ]
    assert (tariff.effective, len(tariff.provisions)) == (day("2020-02-01"), 1)
    with pytest.raises(StaleEdit):
        book.read_schedule(file, why="Again")
    book.undo_correction(made.id, why="Start over")
    assert amounts(book, "2020-01-01") == ["10", "0.12"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"10"', '"ten"', r"price 1 \(Service\): amount"),
        ('"10"', "“10”", "not valid TOML"),
        ('per = "month"', "", "per needs a value"),
        ("[complete]", "", "cut short"),
        ("[[sheet.term]]", "[[sheet.terms]]", "not a field"),
        ("was = 2", "was = 7", "names no price"),
    ],
)
def test_a_faulty_schedule_file_is_refused_whole(book, file, old, new, message):
    rewrite(file, old, new)
    with pytest.raises(UnreadableFile, match=message):
        book.read_schedule(file, why="Trying")
    assert book.corrections() == []


def test_a_code_page_is_not_guessed(book, file):
    rewrite(file, '"Service"', '"Café"', "cp1252")
    with pytest.raises(UnreadableFile, match="Save it as UTF-8"):
        book.read_schedule(file, why="Trying")


def test_writing_a_schedule_never_overwrites_edits(book, file):
    with pytest.raises(WrongCall, match="exists"):
        book.write_schedule(file, schedule="RS")
