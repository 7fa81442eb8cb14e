from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.extract.prices.bounds import read_bounds
from tariffbook.extract.prices.units import read_unit


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("$.0372 and $ 1,204.50", ["0.0372", "1204.50"]),
        ("7.31¢, 8.2 cents, 3.5 mills, 6.1c/kWh", ["0.0731", "0.082", "0.0035", "0.061"]),
        ("(0.35)¢ ($2.10) $(0.004) -$3 $1.20 CR", ["-0.0035", "-2.10", "-0.004", "-3", "-1.20"]),
        ("nine dollars ($9.00)", ["9.00"]),
        ("($41.00 per month)", ["41.00"]),
        ("$5-$10", ["5", "10"]),
        ("0. 734¢", ["0.00734"]),
        ("0.0291 $/kWh", ["0.0291"]),
        ("$2.5 million", ["2500000"]),
        ("Sheet 7.25, 60 hertz", []),
    ],
)
def test_amounts(text, values):
    assert [amount.value for amount in find_amounts(text)] == [Decimal(value) for value in values]


@pytest.mark.parametrize("text", ["$12.40.75", "$0,815", "$031.20", "$1,20"])
def test_a_malformed_figure_has_no_value(text):
    assert [amount.value for amount in find_amounts(text)] == [None]


@given(st.decimals(min_value=0, max_value=99_999, places=4))
def test_an_amount_reads_the_same_in_dollars_and_cents(value):
    assert [amount.value for amount in find_amounts(f"${value:,f} or {value * 100:,f}¢")] == [value, value]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("per kilowatt-hour", ("kWh", "", "")),
        ("per on-peak billing kW per month", ("kW", "month", "")),
        ("/kW-day", ("kW", "day", "")),
        ("per RkVA", ("kVAR", "", "")),
        ("per 100 cu. ft.", ("ccf", "", "")),
        ("per thousand gallons", ("kgal", "", "")),
        ("per dekatherm", ("Dth", "", "")),
        ("per meter per day", ("", "day", "item")),
        ("as a bill credit", ("", "", "")),
    ],
)
def test_units(text, unit):
    assert read_unit(text) == unit


@pytest.mark.parametrize(
    "text",
    ["7 a.m. to 9 p.m.", "over 600 volts", "first 12 months", "4,000 - 6,000 lumens", "all other hours"],
)
def test_other_ranges_are_no_blocks(text):
    assert read_bounds(text) is None
