"""Ordinary mistakes get a plain refusal or a warning, never a quiet wrong figure."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import tariffbook

FIXTURES = Path(__file__).parents[2] / "fixtures"
BOOK = FIXTURES / "juniper-flats-2021-book.pdf"
HOME = ("bill", "--schedule", "RS", "--month", "2022-08")
DIFF = ("diff", "--schedule", "RS", "--from", "2022-01-01")
BILLS = "account,schedule,from,to,kwh,billed\n7,RS,2022-08-01,2022-09-01,100,34.25\n"


@pytest.fixture(scope="module")
def ingested(tmp_path_factory):
    store = tmp_path_factory.mktemp("mistakes") / "store.db"
    tariffbook.open(store).ingest(BOOK)
    return store


@pytest.fixture(autouse=True)
def book(ingested, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bills.csv").write_text(BILLS, encoding="utf-8")
    return tariffbook.open(shutil.copy(ingested, tmp_path / "store.db"))


@pytest.mark.parametrize(
    ("call", "status", "said"),
    [
        (("rates", "--schedule", "RS", "--on", "9999-12-31"), 2, "out of range"),
        ((*DIFF, "--to", "9999-12-31"), 2, "out of range"),
        ((*DIFF, "--to", "2023-01-01", "--kwh", "1e40"), 2, "out of range"),
        (("rebill", "bills.csv", "--factor", "PCA=1e30"), 2, "out of range"),
        ((*HOME, "--kwh", "1,20"), 2, "not a number"),
        ((*HOME, "--kwh", "9", "--factor", "PCA=0,004"), 2, "not a number"),
        ((*HOME, "--kwh", "9", "--factor", "PCA=0.1", "--factor", "pca=0.2"), 2, "given twice"),
        (("rebill", "bills.csv", "--factor", "PCA=0.1", "--factor", "PCA=0.2"), 2, "given twice"),
        (("rebill", "bills.csv", "--factor", "0.1"), 2, "Write --factor CODE=N"),
        (("correct", "set", "e396:1/price1", "amount=1", "amount=2", "--why", "x"), 2, "given twice"),
        (("correct", "set", "e39697031125:1/prize1", "amount=1", "--why", "x"), 2, "not a reference"),
        (("correct", "set", "e396:1", "effective=0021-01-01", "--why", "x"), 2, "not a date"),
        (("correct", "write", "absent/rs.toml", "--schedule", "RS"), 2, "folder that exists"),
        (("filings", "--json", "--csv"), 2, "not both"),
        (("filings", "--csv", "--json"), 2, "not both"),
        (("export", "-o", "all.xlsx", "--csv"), 2, "not both"),
        (("filings", "--db", "other.db"), 2, "Put --db before"),
        (("rate",), 2, "Did you mean rates?"),
        (("text", BOOK, "--pages", "99"), 3, "has no page 99"),
    ],
)
def test_refusal(run, call, status, said):
    result = run(*call)
    assert (result.exit_code, result.stdout) == (status, "")
    assert said in result.stderr


def test_thousands_may_be_parted_by_commas(run):
    assert run(*HOME, "--kwh", "1,000", "--base-only", "--json").json["total"] == "125.60"


def test_a_factor_in_cents_is_questioned(run):
    assert "give 0.004" in run(*HOME, "--kwh", "100", "--factor", "PCA=0.4").stderr
    assert run(*HOME, "--kwh", "100", "--factor", "PCA=0.004").stderr == ""


def test_a_demand_with_a_thousands_comma_is_questioned(run):
    call = ("bill", "--schedule", "LB", "--month", "2022-08", "--kwh", "9000", "--kw", "50", "--prior-kw")
    assert "two months, of 1 kW and 200 kW" in run(*call, "1,200").stderr
    assert "two months" not in run(*call, "91,200").stderr


def test_rebill_names_a_misspelt_factor_or_fact(run):
    notes = run("rebill", "bills.csv", "--factor", "PAC=0.004", "--set", "kontract=1", "--json").json["notes"]
    assert [note.split(" played")[0] for note in notes[:2]] == ["--factor PAC", "--set kontract"]


def test_rebill_takes_the_same_flags_as_bill(run):
    flags = ("--factor", "pca=0.004", "--tax", "city=0%", "--set", "contract-kw=1")
    result = run("rebill", "bills.csv", *flags, "--output", "out.csv", "--json")
    assert (result.exit_code, result.json["totals"]["correct"], result.json["notes"]) == (0, "34.25", [])


def test_needs_are_listed_without_dates(run):
    inputs = run("bill", "--schedule", "RS", "--needs", "--json").json["inputs"]
    assert [need["flag"] for need in inputs] == ["kwh", "factor"]


def test_a_filing_goes_by_the_path_that_it_was_ingested_from(run):
    assert "taken out" in run("correct", "remove", BOOK, "--why", "a draft").stdout


def test_a_bill_says_that_a_price_is_not_the_printed_one(book):
    price = next(one for one in book.editables(schedule="RS") if one.kind == "price")
    book.correct(price.ref, {"amount": "25"}, why="the order")
    bill = book.bill(schedule="RS", month="2022-08", kwh=0, base_only=True)
    assert bill.total == 25
    assert any("Member Charge is billed as a reviewer corrected it" in note for note in bill.assumptions)


def test_one_value_in_place_of_a_list_is_not_taken_letter_by_letter(book):
    changes = book.diff(
        schedule="SB", start="2022-01-01", end="2023-01-01", kwh="1200", options="three-phase"
    )
    assert [bill.usage for bill in changes.bills] == ["1,200 kWh"]
    bill = book.bill(schedule="LB", month="2022-08", kwh=100, kw=50, prior_kw="900")
    assert [line.quantity for line in bill.lines if line.unit == "kW"] == [Decimal(540)]


def test_a_file_format_is_checked():
    with pytest.raises(tariffbook.WrongCall, match="neither 'start' nor 'end'"):
        tariffbook.FileFormat(stamp="End")


def test_the_reviewer_is_named_by_the_environment_everywhere(book, monkeypatch):
    monkeypatch.setenv("TARIFFBOOK_USER", "rates desk")
    assert book.correct(BOOK.name, {"docket": "21-1"}, why="from the order").who == "rates desk"


def test_rebill_questions_a_column_of_cents(run, tmp_path):
    sheet = BILLS.replace("billed", "billed,PCA").replace("34.25", "34.25,0.4")
    (tmp_path / "bills.csv").write_text(sheet, encoding="utf-8")
    assert "Row 2: PCA is billed as $0.4 a kWh" in run("rebill", "bills.csv").stderr


def test_a_credit_that_nothing_draws_on_is_named(run):
    assert "credit brought forward is not used" in run(*HOME, "--kwh", "100", "--bank", "50").stderr
