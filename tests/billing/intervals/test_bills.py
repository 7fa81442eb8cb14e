from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tariffbook.billing import Planner, Shelf
from tariffbook.billing.intervals import build_calendar, measure
from tariffbook.billing.metering import IntervalMeter
from tariffbook.billing.seasons import season_dates
from tariffbook.model.bill import BillInputs, BillTerms, Determinants
from tariffbook.model.usage import Grid, IntervalData
from tests import invented
from tests.invented import NEW_YEAR, ZONE, block, price, tariff


def bill_readings(tariffs, values, days, seconds=86400):
    data = IntervalData(
        Grid(NEW_YEAR + np.arange(len(values)) * seconds, np.full(len(values), seconds)), np.array(values)
    )
    terms = BillTerms(date(2018, 1, 1), date(2018, 1, 1) + timedelta(days))
    return Planner(Shelf(tariffs)).plan("R", terms).bill(BillInputs(), IntervalMeter(data, ZONE))


def test_readings_that_straddle_a_block_are_split_at_its_edge():
    own = tariff("R", [price("0.10", "kWh", block=block(0, 1000)), price("0.20", "kWh", block=block(1000))])
    bill = bill_readings([own], [990, 20, *[0] * 29], 31)
    assert [line.quantity for line in bill.lines] == [1000, 10]


def test_a_change_of_rates_splits_on_the_actual_readings():
    change = date(2018, 1, 11)
    tariffs = [
        tariff("R", [price("0.10", "kWh")], until=change),
        tariff("R", [price("0.20", "kWh")], start=change),
    ]
    assert bill_readings(tariffs, [90] * 10 + [5] * 20, 30).total == 90 + 20


def test_a_gap_makes_the_bill_incomplete():
    bill = bill_readings([tariff("R", [price("0.10", "kWh")])], [1] * 29 * 24, 30, 3600)
    assert (bill.total, bill.complete) == (Decimal("69.60"), False)


@given(
    st.sampled_from([invented.BLOCKS, invented.TIME_OF_USE, invented.DEMAND]),
    st.sampled_from(invented.MONTHS),
    st.sampled_from([15, 60]),
    st.integers(0, 2**32),
)
def test_interval_data_and_its_totals_give_the_same_bill(own, terms, minutes, seed):
    data, periods = invented.customer_year(minutes, seed), ("on-peak", "off-peak")
    calendar = build_calendar(
        invented.DEMAND.provisions,
        energy_periods=periods,
        demand_periods=periods,
        demand=True,
        seasons=season_dates(invented.SEASONS),
        zone=ZONE,
    )
    found = measure(data, calendar, terms.start, terms.end)
    totals = Determinants(found.total, found.by_period, found.demand, found.demand_by_period)
    plan = Planner(Shelf([own])).plan(own.schedule, terms)
    assert plan.bill(BillInputs(), IntervalMeter(data, ZONE)).lines == plan.bill(BillInputs(totals)).lines
