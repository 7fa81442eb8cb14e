"""`usage`, `rebill` and `export`, on the invented cooperative's filings."""

import csv
import json
import shutil
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import tariffbook
from tariffbook.reports import workbook
from tariffbook.reports.table import Table

FIXTURES = Path(__file__).parents[2] / "fixtures"
SHEET = """Account,Schedule,From,To,kWh,PCA,Billed,Route
0042,RS,2023-06-01,2023-07-01,1000,0,125.60,7
=1+1,RS,2022-06-01,2022-07-01,500,0.01,78.25,7
0042,RS,2023-07-01,2023-08-01,none,0,99.00,7
"""


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("store") / "store.db"
    tariffbook.open(path).ingest(*sorted(FIXTURES.glob("*.pdf"))[:2])
    return path


@pytest.fixture
def sheet(store, tmp_path):
    shutil.copy(store, tmp_path / "store.db")
    (tmp_path / "bills.csv").write_text(SHEET)
    return tmp_path / "bills.csv"


def test_json(run, sheet):
    result = run("rebill", sheet, "--json")
    wrong = result.json["bills"][0]
    assert (result.exit_code, wrong["account"], wrong["correct"], wrong["difference"]) == (
        1,
        "0042",
        "134.80",
        "-9.20",
    )
    assert "previous revision" in wrong["cause"]
    assert [error["row"] for error in result.json["errors"]] == [4]
    assert (result.json["totals"]["due"], len(result.json["accounts"])) == ("-9.20", 2)
    assert "Columns that played no part: Route." in result.json["notes"]


def test_all_right_is_status_zero(run, sheet):
    sheet.write_text("\n".join(SHEET.splitlines()[::2]))
    result = run("rebill", sheet)
    assert (result.exit_code, "78.25" in result.stdout) == (0, True)


def test_as_if_a_filing_were_in_effect(run, sheet):
    bills = run("rebill", sheet, "--filing", "juniper-flats-2023-filing.pdf", "--json").json["bills"]
    assert bills[1]["correct"] == "84.25"


def test_text_stays_text_in_a_workbook(run, sheet, tmp_path):
    run("rebill", sheet, "-o", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert [(cell.value, cell.data_type) for cell in book["Bills"]["B"][1:]] == [
        ("0042", "s"),
        ("0042", "s"),
        ("=1+1", "s"),
    ]
    assert (book["Bills"]["D2"].value, book["Bills"]["H2"].value) == (datetime(2023, 6, 1), -9.2)
    assert book["Accounts"]["A4"].value == "All accounts"


def test_csv_has_totals_beside_it_and_never_overwrites_its_input(run, sheet, tmp_path):
    run("rebill", sheet, "-o", tmp_path / "out.csv")
    with (tmp_path / "out.accounts.csv").open(encoding="utf-8-sig") as stream:
        assert [(row["Account"], row["Due"]) for row in csv.DictReader(stream)] == [
            ("0042", "-9.20"),
            ("'=1+1", "0.00"),
        ]
    assert (run("rebill", sheet, "-o", sheet).exit_code, sheet.read_text()) == (2, SHEET)


def test_an_ambiguous_date_order_is_named(run, sheet):
    sheet.write_text("account,schedule,from,to,kwh,PCA,billed\n1,RS,6/1/2022,7/1/2022,500,0,73.25")
    refused = run("rebill", sheet)
    assert (refused.exit_code, "--date-order" in refused.stderr) == (3, True)
    assert run("rebill", sheet, "--date-order", "mdy").exit_code == 0


def test_a_dated_series_of_interest_rates(run, sheet, tmp_path):
    sheet.write_text("account,schedule,month,kwh,PCA,billed\n1,RS,Jun 2022,500,0,173.25")
    (tmp_path / "rates.csv").write_text("Effective date,Annual rate\n2022-01-01,3.65%\n2022-07-11,7.30%")
    result = run(
        "rebill", sheet, "--interest-rates", tmp_path / "rates.csv", "--as-of", "2022-07-21", "--json"
    )
    assert result.json["totals"]["due"] == "100.30"


def test_usage_and_a_bill_from_it(run, sheet):
    rows = [f"2021-12-{day:02} {hour:02}:00,1" for day in range(1, 32) for hour in range(24)]
    sheet.write_text("\n".join(["start,kwh", *rows]))
    summary = run("usage", sheet, "--json").json
    assert (summary["intervals"], summary["total"], summary["unit"]) == (744, "744", "kWh")
    bill = run("bill", "--schedule", "HT", "--month", "2021-12", "--usage", sheet, "--json").json
    assert [line["quantity"] for line in bill["lines"]] == ["31", "115", "629"]


def test_the_history_exports_alike_in_each_format(run, sheet, tmp_path):
    prices = list(csv.DictReader(run("export", "--schedule", "RS").stdout.splitlines()))
    assert [row["Amount"] for row in prices] == ["24.00", "0.0985", "0.1140", "27.00", "0.1045", "0.1210"]
    for name in ("h.json", "h.xlsx"):
        run("export", "--schedule", "RS", "-o", tmp_path / name)
    sheets = json.loads((tmp_path / "h.json").read_text())["utilities"][0]["sheets"]
    assert [c["amount"] for own in sheets for c in own["components"]] == [row["Amount"] for row in prices]
    cells = openpyxl.load_workbook(tmp_path / "h.xlsx")["Prices"]["L"][1:]
    assert [cell.value for cell in cells] == [float(row["Amount"]) for row in prices]


def test_urdb(run, sheet):
    export = run("export", "--format", "urdb", "--schedule", "HT", "--on", "2023-06-01", "--json").json
    (rate,) = export["items"]
    assert [
        rate["energyratestructure"][index][0]["rate"] for index in rate["energyweekdayschedule"][0][15:17]
    ] == [0.0715, 0.204]
    assert any("Holidays" in text for text in export["left_out"])


def test_rows_past_a_worksheet_s_limit_go_on_to_another(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 3)
    workbook.write_workbook(tmp_path / "t.xlsx", [Table(["n"], [[n] for n in range(7)], "a/b")])
    sheets = openpyxl.load_workbook(tmp_path / "t.xlsx").worksheets
    assert [[cell.value for cell in own["A"]] for own in sheets] == [["n", 0, 1, 2], ["n", 3, 4, 5], ["n", 6]]
