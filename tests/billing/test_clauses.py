from datetime import date
from decimal import Decimal

import pytest

from tariffbook.model.bill import Bank
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.record import Factor
from tariffbook.model.source import Source
from tests.tariffs import bill, said, tariff, total

RATE = """
MONTHLY RATE
Customer Charge   $10.00 per month
Energy Charge     $0.10 per kWh
"""
ADJUSTED = RATE + "ADJUSTMENTS\nBills are subject to the Power Cost Adjustment (PCA)."
IN_WORDS = (
    "CALCULATION\nPrices rise or fall by $0.001 per kWh for each $0.001, or major fraction, by which\n"
    "the cost of power is above or below $0.060 per kWh."
)


def with_clause(text, **fields):
    return [tariff(ADJUSTED), tariff(text, "PCA", title="Power Cost Adjustment", **fields)]


def factor(amount, starts, ends, **fields):
    days = map(date.fromisoformat, (starts, ends))
    return Factor("PCA", *days, Decimal(amount), "kWh", Source("factors.csv"), **fields)


def test_a_clause_with_no_price_is_named_and_never_zero():
    found = bill(ADJUSTED, kwh=1000)
    assert (found.total, found.complete) == (110, False)
    assert said(found.missing, "Power Cost Adjustment", "--factor PCA")


def test_a_factor_completes_the_bill():
    found = bill(ADJUSTED, kwh=1000, factors={"pca": "-0.012"})
    assert (found.total, found.complete) == (98, True)


def test_base_only_leaves_clauses_out_but_not_the_schedules_own_unpriced_charge():
    assert bill(ADJUSTED, kwh=1, base_only=True).complete
    assert said(bill(RATE + "Supply Charge   At cost", kwh=1, base_only=True).missing, "Supply Charge")


def test_an_unknown_factor_is_refused():
    with pytest.raises(WrongCall, match="'PCA'"):
        bill(ADJUSTED, kwh=1, factors={"PAC": 1})


def test_stored_factors_are_split_by_days_and_a_given_one_wins():
    series = [factor("0.01", "2024-06-01", "2024-06-11"), factor("0.04", "2024-06-11", "2024-07-01")]
    assert total(ADJUSTED, kwh=300, series=series) == "49.00"
    assert total(ADJUSTED, kwh=300, series=series, factors={"PCA": 0}) == "40.00"


def test_stored_factors_with_a_gap_or_for_another_schedule_price_nothing():
    series = [
        factor("0.01", "2024-06-01", "2024-06-11"),
        factor("0.04", "2024-06-11", "2024-07-01", schedule="B"),
    ]
    assert not bill(ADJUSTED, kwh=300, series=series).complete


def test_a_formula_computes_from_its_inputs():
    tariffs = with_clause("CALCULATION\nPCA = (C - B) ÷ S\nB = D x S\nD = Base cost of $0.05 per kWh")
    assert total(tariffs, kwh=1000, facts={"C": 7000, "S": 100000}) == "130.00"
    assert said(bill(tariffs, kwh=1000, facts={"C": 7000}).missing, "--set (C, S)")
    with pytest.raises(Unanswerable, match="divides by zero"):
        bill(tariffs, kwh=1000, facts={"C": 7000, "S": 0})


@pytest.mark.parametrize(
    ("cost", "wanted"), [("0.0625", "112.00"), ("0.06251", "113.00"), ("0.057", "107.00")]
)
def test_only_a_major_fraction_of_a_step_counts(cost, wanted):
    assert total(with_clause(IN_WORDS), kwh=1000, facts={"cost": cost}) == wanted


def test_a_formulas_own_constants_are_not_its_price():
    assert not bill(with_clause(IN_WORDS), kwh=1000).complete


def test_a_rider_is_priced_from_its_own_sheet_and_dates():
    tariffs = with_clause("RATE\nAll energy   $0.01 per kWh", until="2024-06-16")
    tariffs.append(
        tariff("RATE\nAll energy   $0.03 per kWh", "PCA", "2024-06-16", title="Power Cost Adjustment")
    )
    found = bill(tariffs, kwh=1000)
    assert (found.total, found.complete) == (130, True)


def test_a_rider_with_a_table_gives_the_schedules_own_row_or_nothing():
    table = "RATE\nSchedule {}   $0.01 per kWh\nSchedule A-2   $0.02 per kWh"
    assert total(with_clause(table.format("A")), kwh=1000) == "120.00"
    assert not bill(with_clause(table.format("B")), kwh=1000).complete


def test_an_optional_rider_applies_only_when_asked_for():
    tariffs = [
        tariff(RATE),
        tariff("RATE\nGreen Energy Charge   $0.02 per kWh", "GP", title="Green Power Rider"),
    ]
    assert [total(tariffs, kwh=100, riders=riders) for riders in ((), ("gp",))] == ["20.00", "22.00"]
    with pytest.raises(Unanswerable, match="XY"):
        bill(tariffs, kwh=100, riders=("XY",))


def test_unlisted_riders_are_sought_on_file_and_the_bill_stays_incomplete_until_told():
    storm = tariff(
        "APPLICABILITY\nApplies to all rate schedules.\nRATE\nStorm Charge   $2.00 per month",
        "ST",
        title="Storm Rider",
    )
    tariffs = [tariff(RATE + "RIDERS\nAll applicable riders apply."), storm]
    found = bill(tariffs, kwh=0)
    assert (found.total, found.complete) == (12, False)
    assert bill(tariffs, kwh=0, factors={"RIDERS": 0}).complete


def test_a_schedule_takes_its_charges_from_another():
    borrower = tariff("RATE\nThe charges are the same as Schedule A.", "N")
    assert total([borrower, tariff(ADJUSTED)], kwh=100, factors={"PCA": "0.01"}) == "21.00"
    with pytest.raises(Unanswerable, match=r"schedule A .* not on file"):
        bill([borrower], kwh=100)


NET = RATE + "NET METERING\nExported energy is credited at $0.05 per kWh. Unused credit is carried forward.\n"


def test_a_credit_stops_at_zero_and_the_rest_is_banked_for_the_next_bill():
    first = bill(NET, kwh=100, exported=1000)
    assert (first.total, first.bank) == (0, Bank(Decimal(30)))
    second = bill(NET, kwh=500, exported=0, bank=first.bank)
    assert (second.total, second.bank) == (30, Bank())


def test_a_credit_that_may_not_offset_the_fixed_charge():
    found = bill(NET + "Credits shall not offset the customer charge.", kwh=100, exported=1000)
    assert (found.total, found.bank.dollars) == (10, 40)


@pytest.mark.parametrize(("fate", "wanted"), [("paid by check", -55), ("forfeited", 0)])
def test_a_true_up_clears_the_bank(fate, wanted):
    text = NET + f"Any balance left on the June bill is {fate}."
    found = bill(text, kwh=100, exported=1000, bank=Bank(Decimal(25)))
    assert (found.total, found.bank) == (wanted, Bank())


def test_a_bank_of_kwh():
    text = RATE + "NET METERING\nExcess generation offsets usage. Excess kWh are carried forward."
    first = bill(text, kwh=100, exported=250)
    assert (first.total, first.bank.kwh) == (10, 150)
    assert total(text, kwh=400, exported=0, bank=first.bank) == "35.00"


def test_exports_with_no_terms_are_named():
    assert said(bill(RATE, kwh=100, exported=50).missing, "50 kWh exported")


def test_a_rider_that_credits_exports_at_a_clauses_base_cost_plus_its_factor():
    rider = tariff(
        "RATE\nExcess generation is credited at the base cost of power in Schedule PCA plus its factor.",
        "NM",
        title="Rider",
    )
    tariffs = [*with_clause(IN_WORDS), rider]
    assert total(tariffs, kwh=1000, exported=100, riders=("NM",), factors={"PCA": "0.01"}) == "113.00"


def test_a_riders_row_for_a_class_is_taken_only_where_it_says_no_more():
    home = tariff(ADJUSTED, title="Residential Service")
    table = "RATE\n{}   $0.01 per kWh\nCommercial   $0.02 per kWh"
    assert total([home, with_clause(table.format("Residential"))[1]], kwh=1000) == "120.00"
    assert not bill([home, with_clause(table.format("Residential Water Heating"))[1]], kwh=1000).complete


def test_two_clauses_on_one_sheet_each_take_their_own_row():
    text = RATE + "FUEL COSTS\nSee Sheet No. 30.\nCONSERVATION COSTS\nSee Sheet No. 30."
    sheet = tariff("RATE\nFuel Charge   $0.03 per kWh", "RA", title="Rate Adjustment Rider", number="30")
    found = bill([tariff(text), sheet], kwh=100)
    assert found.total == 23
    assert said(found.missing, "Conservation")


def test_a_rider_that_binds_by_its_own_terms_is_applied_or_warned_of():
    def with_rider(scope):
        text = f"APPLICABILITY\n{scope}\nRATE\nStorm Charge   $2.00 per month"
        return bill([tariff(RATE), tariff(text, "ST", title="Storm Rider")], kwh=0)

    assert with_rider("Applies to Schedules A and B.").total == 12
    assert with_rider("Applies to Schedules B and C.").total == 10
    assert said(with_rider("Applies to all customers within the city.").warnings, "Storm Rider")


def test_a_charge_at_cost_can_be_given_in_dollars():
    found = bill(RATE + "Supply Charge   At cost", kwh=0, facts={"supply-charge": "41.5"})
    assert (str(found.total), found.complete) == ("51.50", True)


def test_a_factor_settles_a_rider_that_may_apply():
    rider = tariff("APPLICABILITY\nApplies to all customers within the city.", "ST", title="Storm Rider")
    found = bill([tariff(RATE), rider], kwh=100, factors={"ST": "0.01"})
    assert (found.total, found.warnings) == (21, ())


def test_a_formulas_line_is_dated_by_the_clauses_own_sheet():
    line = bill(with_clause(IN_WORDS, start="2020-03-01", number="9"), kwh=1, facts={"cost": 1}).lines[-1]
    assert (str(line.effective), line.sheet) == ("2020-03-01", "9")
