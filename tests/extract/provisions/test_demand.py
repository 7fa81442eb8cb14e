import pytest

from tariffbook.model.provision import (
    DemandRounding,
    DemandRule,
    LoadFactorDemand,
    PowerFactor,
    Uninterpreted,
)
from tests.tariffs import provisions, read


def rules(clause, heading="BILLING DEMAND"):
    return provisions(f"{heading}\n{clause}", DemandRule)


def bounds(clause):
    return [(str(rule.bound), int(rule.amount)) for rule in rules(clause)]


@pytest.mark.parametrize(
    ("clause", "wanted"),
    [
        ("The billing demand is the month's highest load, but never less than 25 kW.", [("floor", 25)]),
        (
            "In no month will a member be billed for a demand of less than ten (10) kilowatts.",
            [("floor", 10)],
        ),
        ("The minimum billing demand is 1.5 MW.", [("floor", 1500)]),
        ("Billing demand shall not fall below 40 kW.", [("floor", 40)]),
        ("The billing demand is the metered demand or 15 kW, whichever is greater.", [("floor", 15)]),
        ("The metered peak, subject to a minimum of 20 kW.", [("floor", 20)]),
        (
            "The demand billed is the largest of: (1) the metered demand; (2) sixty-five per cent of the\n"
            "highest demand in the prior eleven months; (3) 80% of the contract capacity; or (4) 100 kW.",
            [("ratchet", 65), ("contract", 80), ("floor", 100)],
        ),
        (
            "Billing demand shall be no lower than 40 percent of the greater of the contract demand or the\n"
            "peak set in the past 12 months.",
            [("contract", 40), ("ratchet", 40)],
        ),
        ("Billing demand is the higher of the kW metered or 90% of the kVA metered.", [("kva", 90)]),
        ("The billing demand shall not be less than the contract demand.", [("contract", 100)]),
        (
            "The billing demand is the highest demand of the current month and the preceding 5 months.",
            [("ratchet", 100)],
        ),
        ("The demand is the highest average load over any 15 minutes of the month.", []),
        ("A demand meter is set where the load is above 30 kW.", []),
    ],
)
def test_what_a_billing_demand_cannot_fall_below(clause, wanted):
    assert bounds(clause) == wanted


@pytest.mark.parametrize(
    ("words", "months"),
    [
        ("in the preceding six (6) months", 6),
        ("during the previous eleven billing periods", 11),
        ("in the 12 months ending with the current month", 11),
        ("over the last twenty-three months", 23),
    ],
)
def test_how_far_a_ratchet_looks_back(words, months):
    (rule,) = rules(f"Billing demand is never less than 70% of the highest demand {words}.")
    assert rule.lookback == months


def test_a_ratchet_keeps_the_months_it_holds_in_apart_from_those_it_looks_at():
    (rule,) = rules(
        "For the months of November through April, the billing demand is not less than 85% of the\n"
        "highest demand of the previous July and August."
    )
    assert (rule.months, rule.of_months) == ((1, 2, 3, 4, 11, 12), (7, 8))


@pytest.mark.parametrize(
    ("heading", "clause", "name"),
    [
        ("BILLING DEMAND", "The on-peak billing demand shall be not less than 50 kW.", "on-peak"),
        ("FACILITIES DEMAND", "The month's highest load, but not less than 50 kW.", "facilities"),
        (
            "DEMAND",
            "The demand for the Delivery Demand Charge is the greater of the peak or 50 kW.",
            "delivery",
        ),
        ("DETERMINATION OF BILLING DEMAND", "The monthly billing demand is not less than 50 kW.", None),
    ],
)
def test_a_rule_names_the_demand_that_it_governs(heading, clause, name):
    assert [rule.demand for rule in rules(clause, heading)] == [name]


def test_floors_by_voltage():
    found = rules(
        "The billing demand is not less than 75 kW for secondary service or 200 kW for primary service."
    )
    assert [(rule.option, rule.amount) for rule in found] == [("secondary", 75), ("primary", 200)]


@pytest.mark.parametrize(
    "clause",
    [
        "For members with their own generators, the billing demand is not less than 300 kW.",
        "The billing demand is the greater of the peak or 80% of the average of the three highest months.",
        "Off-peak load counts at 30% in the billing demand.",
        "Billing demand is not less than 20% of the first 900 kW and 45% of the next 3,000 kW of past peaks.",
    ],
)
def test_a_clause_that_is_not_understood_is_kept_and_not_applied(clause):
    assert rules(clause) == []
    assert provisions(f"BILLING DEMAND\n{clause}", Uninterpreted)


def test_a_limit_of_availability_is_no_floor():
    assert rules("Open to members whose billing demand is not less than 50 kW.", "AVAILABILITY") == []


def test_a_sentence_runs_on_to_the_next_sheet():
    first = read("BILLING DEMAND\nThe billing demand shall not be less than")
    second = read("55% of the highest demand of the preceding 9 months.", previous=first)
    assert [(p.amount, p.lookback) for p in second.provisions if isinstance(p, DemandRule)] == [(55, 9)]


@pytest.mark.parametrize(
    ("clause", "method"),
    [
        (
            "If the power factor is under 92%, the demand is multiplied by 92 and divided by the power "
            "factor.",
            "ratio",
        ),
        ("Demand is raised 1% for each 1% by which the power factor is less than 92 percent.", "points"),
    ],
)
def test_power_factor(clause, method):
    assert [(p.percent, p.method) for p in provisions(f"POWER FACTOR\n{clause}", PowerFactor)] == [
        (92, method)
    ]


def test_rounding_and_load_factor():
    text = """
        BILLING DEMAND
        Demand is read to the nearest tenth of a kilowatt.
        Load Factor Adjusted Demand ("LFD") is the billing demand times the month's load factor.
        """
    assert [str(p.step) for p in provisions(text, DemandRounding)] == ["0.1"]
    assert "LFD" in provisions(text, LoadFactorDemand)[0].names


def test_clauses_for_several_demands_after_a_table_of_prices():
    found = rules(
        "Demand Charge   $4.00 per kW\nWhere:\n"
        "the billing demand for the Peak and Shoulder Periods is the greater of the load or 30 kW, and\n"
        "the billing demand for the Base Period is the greater of the load or 90 kW.",
        "RATE",
    )
    assert [(rule.demand, rule.amount) for rule in found] == [("peak", 30), ("shoulder", 30), ("base", 90)]


def test_a_list_that_ends_with_no_full_stop_does_not_swallow_the_next_clause():
    found = rules(
        "For June through August, the billing demand is the greater of:\n(a) The load metered\n(b) 40 kW\n"
        "For September through May, the billing demand is the greater of:\n(a) The load metered\n(b) 10 kW"
    )
    assert [(len(rule.months), rule.amount) for rule in found] == [(3, 40), (9, 10)]


def test_an_item_for_some_accounts_is_not_applied_to_all():
    clause = "The greater of: (a) 5 kW. (b) For members on trial, the metered load, but not less than 60 kW."
    assert bounds(clause) == [("floor", 5)]


def test_a_bound_on_excess_demand_is_none_on_billing_demand():
    assert rules("Excess demand is the load above the greater of 110% of the contract or 80 kW.") == []


@pytest.mark.parametrize(
    "rows",
    [
        "Demand Charge   $9.00 per kW (minimum 15 kW)",
        "Demand Charge   $9.00 per kW (15 kW minimum)",
        "Demand Charge   $9.00 per kW\nMinimum Demand: 15 kW",
        "Demand Charge   $9.00 per kW\nMINIMUM BILLING DEMAND\n15 kW.",
        "Demand Charge   $9.00 per kW\nDEMAND\nThe load is metered, but shall be at least 15 kW.",
    ],
)
def test_a_floor_in_few_words(rows):
    assert {rule.amount for rule in rules(rows, "RATE")} == {15}
