import pytest

import tariffbook

SHEET = """\
Tamarack Bend Electric Cooperative
First Revised Sheet No. 3.0
FARM SERVICE - SCHEDULE F
AVAILABILITY
For farms on the lines of the Cooperative.
MONTHLY RATE
Customer Charge:
Single-phase\t$12.00 per month
Three-phase\t$30.00 per month
Demand Charge\t$5.00 per kW
Energy Charge\t$0.08 per kWh
BILLING DEMAND
The billing demand is not less than 50% of the highest demand of the preceding 2 months.
FUEL ADJUSTMENT
See Sheet No. 9.0.
Effective: January 1, 2022
"""
JUNE = ("bill", "--schedule", "F", "--month", "2024-06")
USED = ("--kwh", "1000", "--kw", "10")


@pytest.fixture
def stored(run, tmp_path):
    (tmp_path / "farm.txt").write_text(SHEET, encoding="utf-8")
    assert run("ingest", tmp_path / "farm.txt").exit_code == 0
    return run


def test_json_has_each_line_with_its_source(stored):
    flags = (
        "--option",
        "3-phase",
        "--prior-kw",
        ",40,900",
        "--factor",
        "FA=-0.01",
        "--tax",
        "city=10%",
        "--json",
    )
    found = stored(*JUNE, *USED, *flags).json
    assert (found["total"], found["complete"], found["missing"]) == ("220.00", True, [])
    assert [line["amount"] for line in found["lines"]] == ["30.00", "100.00", "80.00", "-10.00", "20.00"]
    assert (found["lines"][1]["effective"], found["lines"][1]["source"]["line"]) == ("2022-01-01", 10)


def test_the_table_and_the_csv_say_that_a_bill_is_incomplete(stored):
    assert "Missing: Fuel Adjustment" in stored(*JUNE, *USED).stdout
    rows = stored(*JUNE, *USED, "--csv")
    assert rows.stdout.splitlines()[-1].startswith("Total (incomplete),,,,142.00")
    assert "Missing: Fuel Adjustment" in rows.stderr


def test_needs(stored):
    found = stored(*JUNE, "--needs", "--json").json
    assert [need["flag"] for need in found["inputs"] if need["required"]] == ["kw", "kwh"]
    assert [group["axis"] for group in found["options"]] == ["phase"]


def test_wrong_calls_and_refusals_name_their_remedy(stored):
    for flags, status, remedy in [
        ((*JUNE, "--kwh", "1000"), 3, "--kw N"),
        (("bill", "--schedule", "F", "--month", "2019-06", *USED), 3, "2022-01-01"),
        (("bill", "--schedule", "F", "--month", "June", *USED), 2, "YYYY-MM"),
        (("bill", "--schedule", "F", "--from", "2024-06-01", *USED), 2, "--to"),
        ((*JUNE, "--kwh", "-5", "--kw", "1"), 2, "negative"),
        ((*JUNE, "--kwh", "1e99", "--kw", "1"), 2, "out of range"),
        ((*JUNE, "--kwh", "lots", "--kw", "1"), 2, "not a number"),
        ((*JUNE, *USED, "--kwh", "5"), 2, "twice"),
        ((*JUNE, *USED, "--kwh", "on-peak=5000"), 2, "add up to 5000"),
        ((*JUNE, *USED, "--prior-kw", "1,000"), 2, "thousands"),
        ((*JUNE, *USED, "--factor", "0.01"), 2, "NAME="),
        ((*JUNE, *USED, "--factor", "XYZ=0.01"), 2, "'FA'"),
        ((*JUNE, *USED, "--option", "orchard"), 2, "Three-Phase"),
        ((*JUNE, *USED, "--quantity", "term=5"), 2, "term"),
        ((*JUNE, *USED, "--set", "colour=3"), 2, "contract-kw"),
    ]:
        result = stored(*flags)
        assert (result.exit_code, remedy in result.stderr) == (status, True), result.stderr


def test_the_python_api_takes_plain_numbers(stored, tmp_path):
    found = tariffbook.open(tmp_path / "store.db").bill(
        schedule="farm", month="2024-12", kwh=100.5, kw=2, base_only=True
    )
    assert (str(found.total), str(found.end)) == ("30.04", "2025-01-01")
