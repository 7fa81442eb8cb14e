"""The commands, from real files to printed output."""

from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[2] / "fixtures"
BOOK, RISE = FIXTURES / "juniper-flats-2021-book.pdf", FIXTURES / "juniper-flats-2023-filing.pdf"
TEXT = """\
TAMARACK HOLLOW ELECTRIC COOPERATIVE

# RESIDENTIAL SERVICE (RS)

## AVAILABILITY:

Available to {who} within the area that the Cooperative serves.

## MONTHLY RATE:

Service Charge ${charge} per month

Energy Charge {cents} cents per kWh

{date}
"""


@pytest.fixture
def write(tmp_path):
    def write(name, charge="20.00", cents="9.75", who="homes", date="Effective 01/01/2021"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(TEXT.format(charge=charge, cents=cents, who=who, date=date), encoding="utf-8")
        return path

    return write


def outcomes(result):
    return [filing["outcome"] for filing in result.json["filings"]]


def prices(run, on):
    return [c["amount"] for c in run("rates", "--schedule", "RS", "--on", on, "--json").json["components"]]


def test_a_bad_file_costs_only_itself_and_a_repeat_is_not_read(run, write, tmp_path, monkeypatch):
    write("box/b.txt")
    (tmp_path / "box/a.pdf").write_bytes(b"")
    (tmp_path / "box/c.xlsx").write_bytes(b"not a filing")
    result = run("ingest", tmp_path / "box", tmp_path / "absent.pdf", "--json")
    assert (result.exit_code, outcomes(result)) == (3, ["failed", "added", "failed"])
    assert result.stderr.count("Error: ") == 2
    before = (tmp_path / "store.db").read_bytes()
    monkeypatch.setattr("tariffbook.extract.extract_filing", None)
    assert outcomes(run("ingest", write("renamed.txt"), "--json")) == ["unchanged"]
    assert (tmp_path / "store.db").read_bytes() == before


def test_a_refused_file_creates_no_store(run, tmp_path):
    (tmp_path / "note.txt").write_text("The picnic is on Saturday.")
    assert run("ingest", tmp_path / "note.txt").exit_code == 3
    assert run("rates", "--schedule", "RS", "--on", "2021-01-01").exit_code == 3
    assert not (tmp_path / "store.db").exists()


def test_a_date_supplied_later_places_an_undated_sheet(run, write):
    path = write("undated.txt", date="")
    assert "--effective" in run("ingest", path, "--docket", "21-5").stderr
    assert outcomes(run("ingest", path, "--effective", "2021-03-01", "--json")) == ["updated"]
    assert prices(run, "2021-03-01") == ["20.00", "0.0975"]
    assert run("filings", "--json").json["filings"][0]["docket"] == "21-5"


def test_files_ingested_together_are_one_filing(run):
    (filing,) = run("ingest", BOOK, RISE, "--together", "--json").json["filings"]
    assert len(filing["documents"]) == 2
    assert outcomes(run("ingest", RISE, "--json")) == ["unchanged"]
    assert run("verify").exit_code == 0


def test_a_correction_outlasts_reading_again(run, write):
    run("ingest", write("book.txt"))
    ref = run("correct", "show", "--schedule", "RS", "--json").json["items"][1]["ref"]
    assert "20.00 to 21.50" in run("correct", "set", ref, "amount=21.50", "--why", "Misread").stdout
    assert outcomes(run("ingest", "--again", "--json")) == ["updated"]
    assert prices(run, "2021-01-01")[0] == "21.50"
    assert run("verify", "--json").json["problems"] == []


def test_diff_gives_rates_wording_and_typical_bills(run, write):
    run("ingest", write("a.txt"), write("b.txt", "25.00", who="farms", date="Effective 01/01/2023"))
    found = run("diff", "--schedule", "RS", "--from", "2021-06-01", "--to", "2023-06-01", "--json").json
    assert [(r["old"], r["new"], r["percent"]) for r in found["rates"]] == [("20.00", "25.00", "25.00")]
    assert [(w["old"], w["new"]) for w in found["wording"]] == [("homes", "farms")]
    assert found["bills"][1] == {
        "usage": "1,000 kWh",
        "old": "117.50",
        "new": "122.50",
        "difference": "5.00",
        "percent": "4.26",
    }


def test_each_listing_prints_as_a_table_as_csv_and_as_json(run):
    run("ingest", BOOK, RISE)
    for call, shown in {
        "filings": "2023-02-14",
        "schedules": "RESIDENTIAL SERVICE",
        "sheets --on 2023-04-01": "2023-04-01",
        "history --schedule RS": "24.00",
        "history --sheet 4": "27.00",
        "rates --schedule residential --on 2023-04-01 --known-on 2023-01-01": "24.00",
        "diff --schedule LB --from 2021-01-01 --to 2024-01-01": "kW",
        "diff --schedule HT --from 2021-01-01 --to 2024-01-01": "on-peak",
        "search member charge": "Member Charge",
        "correct show --schedule RS": "/price1",
    }.items():
        for form in ([], ["--csv"], ["--json"]):
            result = run(*call.split(), *form)
            assert (result.exit_code, shown in result.stdout) == (0, True), (call, form)
