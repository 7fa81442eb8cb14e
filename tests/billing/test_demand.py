import pytest

from tariffbook.billing import bill_needs
from tariffbook.model.errors import Unanswerable
from tests.tariffs import bill, plan, said, total

RATE = """
MONTHLY RATE
Customer Charge   $20.00 per month
Demand Charge     $10.00 per kW
Energy Charge     $0.10 per kWh
"""
RATCHET = (
    RATE + "BILLING DEMAND\nNot less than 80% of the highest demand of the preceding 3 months, nor less than "
    "10 kW."
)


def billed_kw(text, *dates, **given):
    return next(line.quantity for line in bill(text, *dates, kwh=0, **given).lines if line.unit == "kW")


def test_no_demand_is_refused():
    with pytest.raises(Unanswerable, match="--kw N"):
        bill(RATE, kwh=100)


def test_a_ratchet_looks_only_so_far_back():
    assert billed_kw(RATCHET, kw=20, prior_kw=[30, 50, 40, 900]) == 40


def test_a_ratchet_with_no_history_falls_to_its_floor_and_says_so():
    found = bill(RATCHET, kwh=0, kw=2)
    assert (found.total, found.complete) == (120, True)
    assert said(found.assumptions, "80% ratchet", "--prior-kw")
    assert said(found.assumptions, "10 kW", "floor")


def test_a_summer_ratchet_counts_summer_months_only():
    text = RATE + (
        "BILLING DEMAND\nNot less than 50% of the highest demand of the previous summer season.\n"
        "The summer season is July through September."
    )
    assert billed_kw(text, "2024-12-01 2025-01-01", kw=1, prior_kw=[500, 400, 60, 80, 70, 300]) == 40


def test_the_demand_carried_on_is_billed_or_metered_as_the_ratchet_says():
    assert bill(RATCHET, kwh=0, kw=2).carried_kw == {None: 2}
    assert bill(RATCHET.replace("highest demand", "highest billing demand"), kwh=0, kw=2).carried_kw == {
        None: 10
    }


def test_demand_from_kva():
    text = RATE + "BILLING DEMAND\nThe billing demand is the higher of the kW or 90% of the kVA."
    assert [billed_kw(text, kw=100, kva=kva) for kva in (105, 200)] == [100, 180]


def test_power_factor():
    text = RATE + "POWER FACTOR\nAt a power factor below 90%, demand is multiplied by 90 and divided by it."
    assert [billed_kw(text, kw=100, facts={"power-factor": pf}) for pf in (75, "0.75", 95)] == [120, 120, 100]


def test_a_floor_governs_only_the_demand_that_it_names():
    text = """
        RATE
        Distribution Demand Charge   $2.00 per kW
        Generation Demand Charge     $10.00 per kW
        BILLING DEMAND
        The distribution demand is not less than 100 kW.
        """
    assert total(text, kw=10) == "300.00"


def test_demand_above_the_contract():
    text = RATE + "Excess Demand Charge   $4.00 per kW in excess of the contract demand"
    assert total(text, kwh=0, kw=50, facts={"contract-kw": 40}) == "560.00"
    assert said(bill(text, kwh=0, kw=50).assumptions, "contract-kw")


def test_a_credit_on_load_factor_adjusted_demand():
    text = RATE + (
        "Curtailment Credit   $3.00 per kW of LFD\nDEMAND\n"
        'Load Factor Adjusted Demand ("LFD") is billing demand times load factor.'
    )
    assert bill(text, kwh=7200, kw=40).lines[-1].amount == -30


def test_a_demand_charge_for_some_months_only():
    text = RATE + "DEMAND\nThe demand charge applies only in July and August."
    assert (total(text, kwh=0), total(text, "2024-07-01 2024-08-01", kwh=0, kw=5)) == ("20.00", "70.00")


def test_a_discount_for_voltage():
    text = RATE + "PRIMARY SERVICE\nAt primary voltage the demand and energy charges are reduced by 5%."
    assert [total(text, kwh=1000, kw=10, options=o) for o in ((), ("primary",))] == ["220.00", "210.00"]


def test_a_metering_reduction_comes_off_the_readings():
    text = RATE + "METERING\nWith metering at primary voltage, the kWh readings are reduced by 2%."
    assert [line.quantity for line in bill(text, kwh=1000, kw=10, options=("primary",)).lines] == [1, 10, 980]


MINIMUM = RATE + (
    "MINIMUM BILL\nThe greatest of:\n(a) the customer charge plus $2.00 per kVA of transformer capacity "
    "over 25 kVA;\n"
    "(b) the amount specified in the contract; or\n(c) $45.00."
)


@pytest.mark.parametrize(
    ("facts", "wanted"),
    [
        ({}, "45.00"),
        ({"transformer-kva": 75}, "120.00"),
        ({"transformer-kva": 75, "contract-minimum": 300}, "300.00"),
    ],
)
def test_the_greatest_minimum_holds(facts, wanted):
    assert total(MINIMUM, kwh=10, kw=1, facts=facts) == wanted


def test_a_minimum_that_is_met_adds_no_line_and_lacking_facts_are_assumed():
    found = bill(MINIMUM, kwh=1000, kw=1)
    assert (len(found.lines), found.complete) == (3, True)
    assert said(found.assumptions, "transformer-kva")


def test_a_minimum_per_kw_of_past_demand():
    text = RATE + "MINIMUM BILL\n$3.00 per kW of the highest demand of the preceding 11 months."
    assert total(text, kwh=0, kw=1, prior_kw=[10, 90]) == "270.00"


def test_a_minimum_that_excludes_a_charge():
    text = (
        RATE
        + "Storm Charge   $5.00 per month\nMINIMUM BILL\nThe minimum, excluding the storm charge, is $100."
    )
    assert total(text, kwh=0, kw=1) == "105.00"


def test_adjustments_come_on_top_of_the_minimum():
    text = MINIMUM + "\nFUEL ADJUSTMENT\nSee Sheet No. 9."
    assert total(text, kwh=10, kw=1, factors={"FA": "0.10"}) == "46.00"


def test_a_clause_that_is_not_understood_is_named_on_the_bill():
    found = bill(RATE + "MINIMUM BILL\nThe lesser of $90 or the demand charge.", kwh=0, kw=1)
    assert said(found.warnings, "Not understood", "lesser of $90")


def test_what_a_schedule_needs():
    needs = bill_needs(
        plan(MINIMUM + "\n" + RATCHET.removeprefix(RATE) + "\nFUEL ADJUSTMENT\nSee Sheet No. 9.")
    )
    assert {(need.flag, need.name): need.required for need in needs.inputs} == {
        ("kw", None): True,
        ("kwh", None): True,
        ("prior-kw", None): False,
        ("set", "transformer-kva"): False,
        ("set", "contract-minimum"): False,
        ("factor", "FA"): False,
    }


def test_a_demand_that_the_terms_confine_to_peak_hours():
    text = RATE + "BILLING DEMAND\nThe billing demand is the highest load during on-peak hours."
    assert billed_kw(text, kw={"on-peak": 30, "off-peak": 50}) == 30
    assert said(bill(text, kwh=0, kw=50).warnings, "--kw on-peak=N")
