from datetime import date, timedelta
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffbook.model.bill import Split
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.sheet import AppliesTo
from tests.tariffs import bill, said, tariff, total

RATE = """
MONTHLY RATE
Customer Charge   ${} per month
Energy Charge:
  First 600 kWh   ${} per kWh
  Over 600 kWh    $0.20 per kWh
"""
RICH = """
MONTHLY RATE
Customer Charge   $17.37 per month
Meter Charge      $0.413 per day
Demand Charge:
  First 20 kW   $7.77 per kW
  Over 20 kW    $5.31 per kW
Energy Charge:
  First 750 kWh   $0.11873 per kWh
  Over 750 kWh    $0.07391 per kWh
MINIMUM BILL
$111.11
BILLING DEMAND
Not less than 5 kW.
FUEL ADJUSTMENT
See Sheet No. 9.
"""


def changing(on="2024-06-11", **fields):
    return [
        tariff(RATE.format("30.00", "0.10"), until=on),
        tariff(RATE.format("60.00", "0.15"), start=on, **fields),
    ]


def test_a_change_splits_usage_blocks_and_monthly_charges_by_days():
    lines = bill(changing(), kwh=900).lines
    assert [(str(line.amount), line.effective.year) for line in lines] == [
        *[("10.00", 2015), ("20.00", 2015), ("20.00", 2015)],
        *[("40.00", 2024), ("60.00", 2024), ("40.00", 2024)],
    ]


@pytest.mark.parametrize(("proration", "wanted"), [(Split.START, "150.00"), (Split.END, "210.00")])
def test_the_first_or_last_days_rates(proration, wanted):
    assert total(changing(), kwh=900, proration=proration) == wanted


def test_the_closing_read_day_is_not_billed():
    assert total(changing("2024-07-01"), kwh=900) == "150.00"


@pytest.mark.parametrize("on", ["2024-06-11", "2024-07-01"])
def test_a_revision_for_bills_rendered_takes_the_whole_bill(on):
    tariffs = changing(on, applies_to=AppliesTo.BILLS)
    found = bill(tariffs, kwh=900)
    assert found.total == 210
    assert said(found.assumptions, "bills rendered")
    assert total(tariffs, kwh=900, bill_date=date(2024, 6, 10)) == "150.00"


def test_another_days_rates():
    assert total(changing(), kwh=900, rates_on=date(2020, 1, 1)) == "150.00"


def test_a_day_with_no_tariff_is_refused():
    with pytest.raises(Unanswerable, match="2024-06-11"):
        bill(changing()[:1], kwh=900)


def test_read_dates_out_of_order_are_refused():
    with pytest.raises(WrongCall, match="in order"):
        bill(changing(), "2024-07-01 2024-06-01", kwh=1)


@cache
def rich(change):
    if change is None:
        return [tariff(RICH)]
    # A line above moves every source, so that the two revisions are billed apart.
    return [tariff(RICH, until=str(change)), tariff("AVAILABILITY\nTo all." + RICH, start=str(change))]


usages = st.fixed_dictionaries(
    {
        "kwh": st.decimals(0, 50_000, places=2),
        "kw": st.decimals(0, 300, places=1),
        "factors": st.fixed_dictionaries({"FA": st.decimals("-0.02", "0.05", places=5)}),
    }
)
changes = st.integers(1, 29).map(lambda days: date(2024, 6, 1) + timedelta(days))


@given(usages, st.none() | changes)
def test_lines_are_whole_cents_and_sum_to_the_total(usage, change):
    found = bill(rich(change), taxes={"sales": "7.25"}, **usage)
    assert sum(line.amount for line in found.lines) == found.total
    assert all(line.amount.as_tuple().exponent == -2 for line in found.lines)
    assert all(abs(line.quantity * line.price - line.amount) < Decimal("0.0051") for line in found.lines)


@given(usages, changes)
def test_refiling_the_same_rates_in_mid_period_changes_only_the_rounding(usage, change):
    whole, split = bill(rich(None), **usage), bill(rich(change), **usage)
    assert len(split.lines) > len(whole.lines)
    assert abs(split.total - whole.total) <= Decimal("0.005") * (len(split.lines) + len(whole.lines))
