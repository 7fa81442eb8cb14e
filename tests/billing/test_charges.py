from dataclasses import replace
from decimal import Decimal

import pytest

from tariffbook.model.component import Block, Choice
from tariffbook.model.errors import Unanswerable, WrongCall
from tests.tariffs import bill, said, tariff, total

BLOCKS = """
MONTHLY RATE
Customer Charge   $10.00 per month
Energy Charge:
  First 1,000 kWh   $0.10 per kWh
  Over 1,000 kWh    $0.20 per kWh
"""
PHASES = """
MONTHLY RATE
Customer Charge:
  Single-phase   $10.00 per month
  Three-phase    $25.00 per month
Energy Charge    $0.10 per kWh
"""
SEASONAL = """
MONTHLY RATE
Customer Charge   $10.00 per month
Energy Charge:
  Summer   $0.20 per kWh
  Winter   $0.10 per kWh
"""
PERIODS = """
MONTHLY RATE
On-Peak Energy Charge    $0.30 per kWh
Off-Peak Energy Charge   $0.10 per kWh
"""
PARTS = """
MONTHLY RATE
Part 1 If the higher of the contract demand or the billing demand is not more than 40 kW:
  Customer Charge   $10.00 per month
  Energy Charge     $0.10 per kWh
Part 2 If the higher of the contract demand or the billing demand is more than 40 kW:
  Customer Charge   $60.00 per month
  Energy Charge     $0.05 per kWh
"""
LIGHTS = """
RATE PER LIGHT PER MONTH
Fixture          Monthly Charge
100 watt LED     $9.00
400 watt Flood   $21.00
POWER COST ADJUSTMENT
The adjustment is figured on this estimated use:
100 watt LED     30 kWh
400 watt Flood   140 kWh
"""


def test_lines_are_itemised_with_their_sheet_and_date():
    found = bill([tariff(BLOCKS, number="4.0")], kwh=1010)
    assert [(line.quantity, line.unit, str(line.amount)) for line in found.lines] == [
        (1, "month", "10.00"),
        (1000, "kWh", "100.00"),
        (10, "kWh", "2.00"),
    ]
    assert {(line.sheet, str(line.effective), line.source.page) for line in found.lines} == {
        ("4.0", "2015-01-01", 1)
    }
    assert found.complete


def test_each_line_is_rounded_half_up():
    assert total("RATE\nEnergy Charge   $0.105 per kWh\nDelivery Charge   $0.005 per kWh", kwh=1) == "0.12"


def test_a_daily_block_is_scaled_by_the_days():
    text = (
        "RATE\nEnergy Charge:\n  First 6.8 kWh per day   $0.10 per kWh\n"
        "  Over 6.8 kWh per day   $0.20 per kWh"
    )
    assert [line.quantity for line in bill(text, kwh=300).lines] == [204, 96]


def test_a_dollar_a_day_in_a_leap_february():
    assert total("RATE\nService Charge   $1.00 per day", "2024-02-01 2024-03-01") == "29.00"


def test_a_yearly_charge_is_paid_by_the_month():
    assert total("RATE\nService Charge   $150.00 per year") == "12.50"


def test_ten_days_take_a_third_of_the_fixed_charge_where_the_tariff_prorates():
    rule = "BILLING\nThe customer charge is prorated on a 30-day month for periods under 25 days."
    assert total(BLOCKS + rule, "2024-06-01 2024-06-11", kwh=0) == "3.33"
    assert total(BLOCKS + rule, "2024-02-01 2024-03-01", kwh=0) == "10.00"


def test_a_rule_for_prorating_may_stand_among_the_general_rules():
    rules = tariff("BILLING\nBills will be prorated when the period is less than 26 days.", "Rules")
    assert total([tariff(BLOCKS), rules], "2024-06-01 2024-06-16", kwh=600) == "75.00"


def test_an_odd_period_with_no_rule_is_billed_whole_and_says_so():
    found = bill(BLOCKS, "2024-06-01 2024-06-11", kwh=0)
    assert found.total == 10
    assert said(found.warnings, "10 days")


def test_hours_use_blocks_grow_with_demand():
    text = """
        RATE
        Energy Charge:
          First 200 kWh per kW of billing demand   $0.10 per kWh
          All additional kWh                       $0.05 per kWh
        """
    assert total(text, kwh=3000, kw=10) == "250.00"
    with pytest.raises(Unanswerable, match="--kw"):
        bill(text, kwh=3000)


def test_a_lump_sum_first_block():
    text = "RATE\nDemand Charge:\n  $200.00 for the first 20 kW or less\n  $5.00 per kW for all additional kW"
    assert [total(text, kw=kw) for kw in (5, 30)] == ["200.00", "250.00"]


def test_units_convert_within_a_family_only():
    text = "RATE\nCommodity Charge   $4.00 per Dth"
    assert total(text, quantities={"therm": 25}) == "10.00"
    with pytest.raises(Unanswerable, match="--quantity dth"):
        bill(text, quantities={"ccf": 25})


def test_energy_by_period():
    assert total(PERIODS, kwh={"on-peak": 100, "off-peak": 200}) == "50.00"
    with pytest.raises(Unanswerable, match="--kwh on-peak=N"):
        bill(PERIODS, kwh=300)


def test_energy_in_a_period_with_no_price_is_named():
    assert said(bill(PERIODS, kwh={"on-peak": 1, "off-peak": 2, "mid-peak": 3}).missing, "mid-peak")


def test_seasons_by_day_split_the_bill_and_leave_the_fixed_charge_whole():
    found = bill(SEASONAL + "SEASONS\nSummer is June 11 through October 4.", kwh=300)
    assert [str(line.amount) for line in found.lines] == ["10.00", "40.00", "10.00"]


def test_seasons_by_billing_month_do_not_split_it():
    text = SEASONAL + "SEASONS\nSummer is the billing months of June through September."
    found = bill(text, "2024-05-15 2024-06-14", kwh=300)
    assert found.total == 70
    assert said(found.assumptions, "June 2024")


def test_an_undefined_season_is_refused():
    with pytest.raises(Unanswerable, match="season 'summer'"):
        bill(SEASONAL, kwh=300)


def test_days_that_no_season_holds_are_named():
    text = SEASONAL + "SEASONS\nSummer is July and August. Winter is November through March."
    assert said(bill(text, kwh=300).missing, "2024-06-01")


def test_a_hole_in_the_blocks_is_named_once_usage_reaches_it():
    whole = tariff(BLOCKS)
    fixed, first, over = whole.components
    holed = [replace(whole, components=(fixed, first, replace(over, block=Block(Decimal(1500), None))))]
    assert bill(holed, kwh=900).complete
    assert said(bill(holed, kwh=1600).missing, "500 kWh fall in none")


def test_prices_that_compete_are_not_both_billed():
    whole = tariff("RATE\nEnergy Charge   $0.10 per kWh")
    (price,) = whole.components
    rival = replace(price, amount=Decimal("0.07"), headings=("Lakeside",))
    rivals = [replace(whole, components=(price, rival))]
    found = bill(rivals, kwh=100)
    assert (found.total, found.complete) == (10, False)
    chosen = bill(rivals, kwh=100, options=("lakeside",))
    assert (chosen.total, chosen.complete) == (7, True)


def test_charges_for_different_things_add_up():
    found = bill("RATE\nDistribution Charge   $0.03 per kWh\nGeneration Charge   $0.07 per kWh", kwh=100)
    assert (found.total, found.complete) == (10, True)


def test_an_unread_amount_among_the_rates_makes_the_bill_incomplete():
    assert said(bill(BLOCKS + "Storm Charge   $1.20.5 per month", kwh=0).missing, "1.20.5")


def test_the_first_alternative_is_the_default_and_is_named():
    found = bill(PHASES, kwh=0)
    assert found.total == 10
    assert said(found.assumptions, "first listed", "Three-Phase")


@pytest.mark.parametrize("option", ["three-phase", "3 phase", "Polyphase"])
def test_an_option_picks_an_alternative(option):
    assert total(PHASES, kwh=0, options=(option,)) == "25.00"


@pytest.mark.parametrize("options", [("tree-phase",), ("single-phase", "three-phase")])
def test_options_that_fit_nothing_or_clash_are_refused(options):
    with pytest.raises(WrongCall, match=r"(?i)three-phase"):
        bill(PHASES, kwh=0, options=options)


def test_an_option_wins_over_the_tariffs_test_and_that_over_the_first_listed():
    assert total(PARTS, kwh=100, kw=40) == "20.00"
    assert total(PARTS, kwh=100, kw=41) == "65.00"
    assert total(PARTS, kwh=100, kw=5, facts={"contract-kw": 90}) == "65.00"
    assert total(PARTS, kwh=100, kw=41, options=("part 1",)) == "20.00"


def test_a_credit_is_off_unless_chosen_and_earned():
    text = (
        PHASES
        + "FARM CREDIT\nThe credit is available to farms with demand over 30 kW:\nFarm Credit   $0.01 per kWh"
    )
    assert total(text, kwh=1000, kw=50) == "110.00"
    assert total(text, kwh=1000, kw=50, options=("farm",)) == "100.00"
    unearned = bill(text, kwh=1000, kw=20, options=("farm",))
    assert unearned.total == 110
    assert said(unearned.warnings, "farm", "30 kW")


def test_usage_outside_the_schedules_limits_is_warned_of():
    text = "AVAILABILITY\nFor demands under 25 kW.\n" + BLOCKS
    assert said(bill(text, kwh=1, kw=30).warnings, "under 25 kW")
    assert not bill(text, kwh=1).warnings


def test_lights_by_fixture_and_count_with_their_estimated_energy():
    counts = {"led": 3, "flood": 2}
    assert total(LIGHTS, options=tuple(counts), quantities=counts, factors={"PCA": "0.01"}) == "72.70"


def test_taxes_are_each_a_share_of_the_bill():
    text = BLOCKS + "TAXES\nLocal taxes are added."
    assert total(text, kwh=900, taxes={"sales": 6, "franchise": "2.5"}) == "108.50"
    untaxed = bill(text, kwh=900)
    assert untaxed.complete
    assert said(untaxed.assumptions, "--tax")


def test_an_unknown_fact_is_refused_and_an_idle_one_named():
    with pytest.raises(WrongCall, match="contract-kw"):
        bill(BLOCKS, kwh=1, facts={"contrct-kw": 5})
    assert said(bill(BLOCKS, kwh=1, facts={"contract-kw": 5}).warnings, "contract-kw")


@pytest.mark.parametrize(("option", "wanted"), [("5/8", 15), ('3/4"', 22), ("1 inch", 37), ("1.5 in", 75)])
def test_meter_sizes(option, wanted):
    text = """
        RATES
        Service Charge per month:
          5/8 x 3/4-inch meter   $15.00
          3/4-inch meter         $22.00
          1-inch meter           $37.00
          1-1/2-inch meter       $75.00
        """
    assert bill(text, options=(option,)).total == wanted


def test_a_water_minimum_that_includes_the_first_gallons():
    text = "RATES\nFirst 2,000 gallons   $18.50 Minimum Bill\nOver 2,000 gallons   $6.00 per 1,000 gallons"
    assert [total(text, quantities={"gallon": used}) for used in (500, 4500)] == ["18.50", "33.50"]


def test_a_charge_by_size_leaves_no_gap_between_brackets():
    text = "RATE\nCustomer Charge:\n  0 - 50 kW   $20.00 per month\n  51 - 300 kW   $60.00 per month"
    assert [total(text, kw=kw) for kw in (50, "50.5")] == ["20.00", "60.00"]


def test_the_only_undefined_season_is_the_rest_of_the_year():
    found = bill(SEASONAL + "SEASONS\nSummer rates hold 7/1 through 9/30.", kwh=100)
    assert found.total == 20
    assert said(found.assumptions, "'winter'", "rest of the year")


def test_asking_for_ordinary_service_changes_nothing():
    assert said(bill(PHASES, kwh=0, options=("secondary",)).assumptions, "'secondary' changes nothing")


def test_an_extra_is_chosen_and_counted_by_what_it_is_charged_per():
    text = (
        LIGHTS
        + "CONDITIONS\nWhere one must be set, an additional charge of $2.00 per pole per month is made."
    )
    assert total(text, options=("led", "pole"), quantities={"pole": 3}, base_only=True) == "15.00"


def beside_the_energy_charge(label, other):
    whole = tariff("RATE\nEnergy Charge   $0.10 per kWh")
    (price,) = whole.components
    prices = (replace(price, label=label), replace(price, label=other, amount=Decimal("0.03")))
    return bill([replace(whole, components=prices)], kwh=100)


def test_a_total_is_not_billed_with_its_parts():
    found = beside_the_energy_charge("Total Energy Charge", "Distribution Charge")
    assert found.total == 10
    assert said(found.missing, "Distribution Charge")


def test_a_charge_that_looks_like_a_variant_of_another_is_warned_of():
    assert said(beside_the_energy_charge("Supply Charge", "Irrigation Supply Charge").warnings, "alternative")
    assert not beside_the_energy_charge("Service Charge", "Delivery Service Charge").warnings


def test_one_charge_billed_both_for_all_and_for_an_alternative_is_named():
    whole = tariff("RATE\nEnergy Charge   $0.10 per kWh")
    (price,) = whole.components
    local = replace(price, headings=("Delivery",), choices=(Choice("area", "Lakeside"),))
    assert said(bill([replace(whole, components=(price, local))], kwh=1).missing, "twice", "Lakeside")
