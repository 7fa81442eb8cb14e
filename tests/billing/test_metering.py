from datetime import datetime
from decimal import Decimal
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tariffbook.billing import Shelf
from tariffbook.billing.metering import IntervalMeter
from tariffbook.model.usage import Grid, IntervalData
from tests.tariffs import bill, said, tariff

ZONE = "America/Chicago"
BLOCKS = "RATE\nEnergy Charge:\n  First 1,000 kWh   ${} per kWh\n  Over 1,000 kWh    $0.20 per kWh"
TIMED = """
RATE
Customer Charge          $9.37 per month
On-Peak Energy Charge    $0.2137 per kWh
Off-Peak Energy Charge   $0.0719 per kWh
Demand Charge            $3.33 per kW
HOURS
On-peak hours are 2 p.m. to 6 p.m. every day. All other hours are off-peak.
BILLING DEMAND
The highest load in any 60-minute period.
"""
JUNE_HOURS = 30 * 24


def hourly(kwh):
    first = int(datetime(2024, 6, 1, tzinfo=ZoneInfo(ZONE)).timestamp())
    grid = Grid(first + np.arange(len(kwh)) * 3600, np.full(len(kwh), 3600))
    return IntervalMeter(IntervalData(grid, np.array(kwh, dtype=np.int64)), ZONE)


def test_readings_of_990_and_20_split_at_the_block():
    found = bill(BLOCKS.format("0.10"), meter=hourly([990, 20] + [0] * (JUNE_HOURS - 2)))
    assert [line.quantity for line in found.lines] == [1000, 10]


def test_a_rate_change_splits_on_the_actual_readings():
    tariffs = [
        tariff(BLOCKS.format("0.10"), until="2024-06-16"),
        tariff(BLOCKS.format("0.15"), start="2024-06-16"),
    ]
    found = bill(tariffs, meter=hourly([600] + [0] * (JUNE_HOURS - 2) + [100]))
    assert [(line.quantity, str(line.price)) for line in found.lines] == [
        (500, "0.10"),
        (100, "0.20"),
        (100, "0.15"),
    ]


def test_a_gap_in_the_readings_makes_the_bill_incomplete():
    assert said(bill(BLOCKS.format("0.10"), meter=hourly([1] * (JUNE_HOURS - 5))).missing, "2024-06-30")


@cache
def timed():
    return [tariff(TIMED)]


@given(st.integers(0, 2**32))
def test_interval_data_and_its_totals_give_the_same_bill(seed):
    kwh = np.random.default_rng(seed).integers(0, 40, JUNE_HOURS)
    on_peak = int(kwh.reshape(30, 24)[:, 14:18].sum())
    totals = {"on-peak": on_peak, "off-peak": int(kwh.sum()) - on_peak}
    assert (
        bill(timed(), meter=hourly(kwh)).lines == bill(timed(), kwh=totals, kw=Decimal(int(kwh.max()))).lines
    )


def test_holidays_that_the_schedule_does_not_list_are_those_of_the_rules(monkeypatch):
    text = TIMED.replace("every day", "Monday through Friday, except holidays")
    rules = tariff(
        "HOLIDAYS\nThe holidays are Memorial Day, Independence Day, Labor Day and Christmas Day.",
        title="Definitions",
    )
    monkeypatch.setattr(Shelf, "rules", lambda self, on: rules.revisions)
    found = bill(text, "2024-07-04 2024-07-05", meter=hourly([1] * 24 * 40))
    assert said(found.assumptions, "Holidays", "general rules")
    assert not any("On-Peak" in line.label for line in found.lines)
