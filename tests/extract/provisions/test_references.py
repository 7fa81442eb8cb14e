from decimal import Decimal

import pytest

from tariffbook.model.provision import Adjustment, ChargesFrom, Formula, RiderScope, Taxes
from tests.tariffs import provisions


def clauses(text):
    return [(a.name, a.code, a.sheet) for a in provisions(text, Adjustment)]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("POWER COST ADJUSTMENT\nAs set out on Sheet No. 41.", [("Power Cost Adjustment", None, "41")]),
        (
            "ADJUSTMENTS\nBills are subject to the Gas Cost Recovery Factor (GCR) on page 12.",
            [("Gas Cost Recovery Factor", "GCR", "12")],
        ),
        ("RIDERS\nRiders FA, EE and 7 apply.", [(f"Rider {code}", code, None) for code in ("FA", "EE", "7")]),
        (
            "RIDERS\nStorm Fund   Sheet No. 70\nGrid Renewal (GR)   Sheet No. 71",
            [("Storm Fund", None, "70"), ("Grid Renewal (GR)", "GR", "71")],
        ),
        (
            "RATE\nEnergy Charge   $0.10 per kWh\nThese prices are subject to the Supply Cost Adjustment.",
            [("Supply Cost Adjustment", None, None)],
        ),
        (
            "RATE\nEnergy Charge   $0.10 per kWh\nThese prices are subject to the power cost adjustment.",
            [("Power cost adjustment", None, None)],
        ),
        (
            "RATE\nEnergy Charge   $0.10 per kWh\nPrices do not include the fuel cost.",
            [("Fuel cost", None, None)],
        ),
        ("ADJUSTMENT\nPlus or minus the change in fuel cost.", [("Fuel cost adjustment", None, None)]),
        ("LEGACY COST ADJUSTMENT\nA member who changes rates may be subject to this.", []),
        ("METERING ADJUSTMENT\nReadings are corrected when a meter runs fast.", []),
        ("STORM SURCHARGE\nAll energy   $0.002 per kWh", []),
    ],
)
def test_references_to_clauses(text, wanted):
    assert clauses(text) == wanted


def test_riders_that_are_not_listed():
    assert [
        a.unlisted for a in provisions("RIDERS\nService is subject to all applicable riders.", Adjustment)
    ] == [True]


@pytest.mark.parametrize(
    "row", ["Supply Charge   At cost", "Supply Charge:\nAT COST", "Supply Charge   Pass-through"]
)
def test_a_charge_with_words_for_a_price(row):
    found = provisions(f"MONTHLY RATE\nDelivery Charge   $0.01 per kWh\n{row}", Adjustment)
    assert [(a.name, a.own) for a in found] == [("Supply Charge", True)]


def test_taxes_are_no_adjustment():
    text = "TAX ADJUSTMENT\nSales taxes are added to the bill."
    assert (clauses(text), [t.name for t in provisions(text, Taxes)]) == ([], ["taxes"])


@pytest.mark.parametrize(
    "clause",
    [
        "The rates are the same as Schedule GS-2.",
        "Service is billed under Rate GS-2.",
        "All charges are those in Rate Schedule No. GS-2.",
    ],
)
def test_charges_taken_from_another_schedule(clause):
    assert [found.schedule for found in provisions(f"RATE\n{clause}", ChargesFrom)] == ["GS-2"]


@pytest.mark.parametrize(
    ("printed", "expression"),
    [
        ("PCA = [(C ÷ S) – $0.061] x 1.04", "((C / S) - 0.061) * 1.04"),
        ("PCA = {C / S - 0.061} ÷ 0.95", "(C / S - 0.061) / 0.95"),
        ("PCA = (C - R)\n   S", "(C - R) / S"),
    ],
)
def test_algebra(printed, expression):
    text = f"CALCULATION\n{printed}\nWhere:\nC = cost of power\nS = kWh sold"
    assert [(f.code, f.expression) for f in provisions(text, Formula)] == [("PCA", expression)]


@pytest.mark.parametrize(
    "printed",
    [
        "PCA = C - R - 0.05\nWhere:\nC = cost\nR = revenue\nS = kWh sold",
        "PCA = C / S\nWhere:\nPCA = the factor in cents per kWh",
        "PCA = __import__('os').getcwd() + 1",
        "PCA = 9 ** 9 ** 9 + C",
    ],
)
def test_algebra_that_cannot_be_trusted_is_left_alone(printed):
    assert provisions(f"CALCULATION\n{printed}", Formula) == []


def test_a_formula_in_words():
    (formula,) = provisions(
        "CALCULATION\nPrices rise or fall by 0.1 mill per kWh for each 0.1 mill, or major fraction, by "
        "which the\n"
        "cost of power is above or below 6.2 cents per kWh.",
        Formula,
    )
    assert (formula.expression, formula.step, formula.half_down) == ("cost - 0.062", Decimal("0.0001"), True)


@pytest.mark.parametrize(
    ("clause", "wanted"),
    [
        ("Applies to Schedules R, GS and LP.", [(("R", "GS", "LP"), ())]),
        ("Applies to all rate schedules except Schedule SL.", [((), ("SL",))]),
        ("Applies to all customers who ask for it.", []),
    ],
)
def test_whom_a_rider_is_compulsory_for(clause, wanted):
    found = provisions(f"APPLICABILITY\n{clause}", RiderScope, title="Storm Rider")
    assert [(scope.schedules, scope.excepted) for scope in found] == wanted


@pytest.mark.parametrize("row", ["Fuel Charge: See Sheet No. 30", "Fuel Charge   As shown on Page 30"])
def test_a_row_with_a_reference_for_a_price(row):
    assert clauses(f"RATE\nEnergy Charge   $0.10 per kWh\n{row}") == [("Fuel Charge", None, "30")]
