from decimal import Decimal

import pytest

from tariffbook.model.months import find_stretches, months_of
from tariffbook.model.provision import ChargeMonths, Eligibility, NetMetering, Proration, Reduction, Season
from tests.tariffs import provisions, read

SUMMER, WINTER = (6, 7, 8, 9), (1, 2, 3, 4, 5, 10, 11, 12)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("May 15 thru Oct. 14", [(5, 15, 10, 14)]),
        ("Jun-Aug & Dec–Feb", [(6, 1, 8, 31), (12, 1, 2, 31)]),
        ("June 1st to October 1st", [(6, 1, 9, 31)]),
        ("April and May", [(4, 1, 4, 31), (5, 1, 5, 31)]),
        ("the member may apply", []),
        ("effective March 1, 2020", []),
    ],
)
def test_stretches_of_the_year(text, wanted):
    assert [dates for stretch in find_stretches(text) for dates in stretch.dates] == wanted


@pytest.mark.parametrize(
    "clause",
    [
        "Summer runs from June through September. Winter runs from October through May.",
        "Summer: June 1 - September 30\nWinter: October 1 - May 31",
        "June through September are the summer months, and October through May are the winter months.",
        "Summer   Winter\n(June-September)   (October-May)",
        "The summer season is June, July, August and September; the winter season is October to May.",
    ],
)
def test_seasons(clause):
    found = provisions(f"SEASONS\n{clause}", Season)
    assert {season.name: months_of(season.dates) for season in found} == {"summer": SUMMER, "winter": WINTER}


def test_seasons_by_billing_month():
    found = provisions(
        "SEASONS\nSummer is the billing months of June to September. Winter is Oct 1 to May 31.", Season
    )
    assert [season.billing_months for season in found] == [True, False]


@pytest.mark.parametrize(
    "clause",
    [
        "The peak demand charge applies only in June through September.",
        "From October through May the peak billing demand shall be zero.",
    ],
)
def test_a_charge_for_some_months(clause):
    assert [rule.months for rule in provisions(f"DEMAND\n{clause}", ChargeMonths)] == [SUMMER]


@pytest.mark.parametrize(
    ("clause", "wanted"),
    [
        ("For loads of 75 kW or less.", [["<= 75 kW"]]),
        ("For demands of at least 20 kW but under 2 MW.", [[">= 20 kW", "< 2000 kW"]]),
        ("For demands above 25 kW, or use in excess of 9,000 kWh.", [["> 25 kW"], ["> 9000 kWh"]]),
        ("For members whose generators are rated at no more than 25 kW.", []),
    ],
)
def test_who_a_schedule_is_for(clause, wanted):
    tests = [test for found in provisions(f"AVAILABILITY\n{clause}", Eligibility) for test in found.tests]
    assert [[f"{limit.comparison} {limit.amount} {limit.unit}" for limit in test] for test in tests] == wanted


@pytest.mark.parametrize(
    ("clause", "wanted"),
    [
        (
            "At primary voltage, the demand and energy charges are reduced by 3%.",
            [("primary", 3, "demand energy", False)],
        ),
        (
            "With primary metering, the kWh readings are decreased two percent.",
            [("primary", 2, "energy", True)],
        ),
        (
            "At primary voltage the kW and kWh are multiplied by 0.98.",
            [("primary", 2, "demand energy", True)],
        ),
        (
            "A discount is taken from the demand charge as follows:\nPrimary   2%\nTransmission   4%",
            [("primary", 2, "demand", False), ("transmission", 4, "demand", False)],
        ),
    ],
)
def test_reductions_by_voltage(clause, wanted):
    found = provisions(f"METERING VOLTAGE\n{clause}", Reduction)
    assert [(r.option, r.percent, " ".join(r.of), r.metered) for r in found] == wanted


@pytest.mark.parametrize(
    ("clause", "wanted"),
    [
        (
            "The customer charge is prorated on a bill of fewer than 27 or more than 33 days.",
            [(("fixed",), 27, 33)],
        ),
        (
            "Opening and closing bills will be prorated on a 30-day month.",
            [(("fixed", "demand", "blocks"), 25, 35)],
        ),
        ("The customer charge will not be prorated for a partial month.", []),
    ],
)
def test_proration(clause, wanted):
    assert [(p.of, p.shortest, p.longest) for p in provisions(f"BILLING\n{clause}", Proration)] == wanted


@pytest.mark.parametrize(
    ("clause", "wanted"),
    [
        ("Exported energy is credited at 3.1 cents per kWh.", {"price": Decimal("0.031")}),
        ("The City pays $0.04 per kWh for excess generation.", {"price": Decimal("0.04")}),
        (
            "Excess generation offsets the member's usage. Excess kWh roll over to the next month.",
            {"nets_energy": True, "banks_energy": True, "carries_forward": True},
        ),
        (
            "Credits for exports apply only to energy charges. Any balance left in April is forfeited.",
            {"offsets": "energy", "true_up_month": 4, "true_up": "forfeited"},
        ),
        (
            "Credits for exports are carried forward. Unused credit is paid at the end of each calendar "
            "year.",
            {"carries_forward": True, "true_up_month": 12, "true_up": "paid"},
        ),
    ],
)
def test_net_metering(clause, wanted):
    (found,) = provisions(f"NET METERING\n{clause}", NetMetering)
    assert {name: getattr(found, name) for name in wanted} == wanted


def test_a_provision_cites_the_line_that_it_stands_on():
    sheet = read("BILLING DEMAND\nThe billing demand is the month's highest load,\nbut not less than 25 kW.")
    assert [provision.source.text for provision in sheet.provisions] == ["but not less than 25 kW."]


def test_an_energy_price_above_a_row_about_exports_is_no_export_price():
    text = "RATE\nEnergy Charge   $0.09 per kWh\nExcess Energy Credit   see the next page"
    assert provisions(text, NetMetering) == []
