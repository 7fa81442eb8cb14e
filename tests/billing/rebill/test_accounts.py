from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffbook.billing import Planner, Shelf
from tariffbook.billing.rebill import rebill_accounts
from tariffbook.billing.rebill.tally import Tally
from tariffbook.ingest.usage.past_bills import read_past_bills
from tariffbook.model.bill import BillInputs, BillTerms, Determinants
from tariffbook.model.provision import Adjustment, Base, Bound, DemandRule, MinimumBill, NetMetering, Term
from tariffbook.model.rebill import Extras, Ledger, PastBill, Period, RebillTerms
from tariffbook.model.usage import FileFormat
from tests.invented import HERE, SEASONS, block, price, tariff

CHANGE, TODAY = date(2024, 3, 10), date(2025, 1, 1)
FUEL = Adjustment("Fuel Clause", HERE, "FC")
SHELF = Shelf(
    [
        tariff("R", [price("10", "month"), price("0.10", "kWh")], [FUEL], until=CHANGE),
        tariff("R", [price("12", "month"), price("0.12", "kWh")], [FUEL], start=CHANGE),
        tariff("C", [price("1", "day"), price("0.15", "kWh")]),
        tariff("D", [price("10", "kW")], [DemandRule(Bound.RATCHET, Decimal(50), HERE, lookback=2)]),
        tariff(
            "N",
            [price("5", "month"), price("0.10", "kWh")],
            [NetMetering(HERE, nets_energy=True, banks_energy=True, carries_forward=True)],
        ),
    ]
)


@pytest.fixture
def rebill(tmp_path):
    def rebill(*rows, header="account,schedule,month,kwh,FC,billed", **terms):
        (tmp_path / "bills.csv").write_text("\n".join([header, *rows]))
        ledgers, _ = read_past_bills(tmp_path / "bills.csv", FileFormat())
        result = rebill_accounts(SHELF, str, ledgers, RebillTerms(TODAY, **terms))
        accounts = list(result.accounts)
        found = {own.row: own for account in accounts for own in (*account.bills, *account.errors)}
        return [found[row] for row in sorted(found)], result

    return rebill


@pytest.mark.parametrize(
    ("month", "billed", "cause"),
    [
        ("2024-05", "137.00", None),
        ("2024-05", "115.00", "previous revision's rates"),
        ("2024-01", "137.00", "next revision's rates"),
        ("2024-03", "137.00", "not prorated"),
        ("2024-05", "132.00", "FC factor was left out"),
        ("2024-05", "127.00", "wrong sign"),
        ("2024-05", "140.00", "previous bill's FC"),
        ("2024-05", "149.00", "Fixed Charge was charged twice"),
        ("2024-05", "181.00", "schedule C"),
        ("2024-05", "137.01", None),
    ],
)
def test_a_cause_is_named_only_where_it_fits_exactly(rebill, month, billed, cause):
    (_, bill), _ = rebill("7,R,2023-12,1000,0.008,118", f"7,R,{month},1000,0.005,{billed}")
    assert cause in bill.cause if cause else bill.cause is None


def test_causes_stay_exact_when_many_bills_share_them(rebill):
    rows = [
        f"{kwh},R,2024-05,{kwh},0.005,{10 + Decimal('0.105') * kwh + Decimal('0.01') * (kwh % 200 > 0)}"
        for kwh in range(1000, 4000, 100)
    ]
    assert ["previous" in (bill.cause or "") for bill in rebill(*rows)[0]] == [True, False] * 15


def test_a_ratchet_follows_each_account_in_date_order(rebill):
    rows = [
        "1,D,2024-02,10,500",
        "2,D,2024-02,10,100",
        "1,D,2024-04,10,100",
        "1,D,2024-01,100,1000",
        "1,D,2024-03,10,100",
    ]
    bills, result = rebill(*rows, header="account,schedule,month,kw,billed")
    assert [bill.correct for bill in bills] == [500, 100, 100, 1000, 500]
    assert bills[4].cause == "earlier months' demand was not counted"
    assert any("ratchet" in note and "Row 5" in note for note in result.notes)


def test_a_month_with_no_bill_does_not_bring_older_demands_nearer(rebill):
    bills, _ = rebill("1,D,2024-01,100,1000", "1,D,2024-04,10,100", header="account,schedule,month,kw,billed")
    assert bills[1].correct == 100


def test_credit_is_carried_forward_and_a_bad_row_puts_it_in_doubt(rebill):
    header = "account,schedule,month,kwh,exported kwh,billed"
    rows = ["1,N,2024-02,500,0,55", "1,N,2024-01,100,400,5", "1,N,2024-03,?,0,9", "1,N,2024-04,500,0,55"]
    (february, _, error, april), _ = rebill(*rows, header=header)
    assert (february.correct, february.cause) == (25, "the net-metering credit was not carried forward")
    assert "not a number" in error.message
    assert (april.due, "row 4" in april.missing[0]) == (None, True)


def test_an_opening_bank(rebill):
    bills, _ = rebill(
        "1,N,2024-01,100,150,5", "1,N,2024-02,100,,10", header="account,schedule,month,kwh,bank kwh,billed"
    )
    assert [bill.correct for bill in bills] == [5, 10]


def test_bad_rows_are_reported_and_the_rest_go_on(rebill):
    rows = [
        ",R,2024-05,1,0,1",
        "1,X,2024-05,1,0,1",
        "1,R,May,1,0,1",
        "1,R,2024-05,,0,1",
        "1,R,2024-05,-4,0,1",
    ]
    rows += ["1,R,2024-05,1,much,1", "1,R,2024-05,1,4.75,1", "1,R,2024-05,1,0,", "1,R,2024-05,1,0,1,234.50"]
    found, result = rebill(*rows, "1,R,2024-05,1000,0,132", "Total,,,,,132")
    assert [hasattr(own, "message") for own in found] == [True] * 9 + [False]
    assert result.totals[:5] == (1, 0, 0, 9, 132)


def test_a_bill_that_lacks_a_factor_is_left_out_of_the_totals(rebill):
    (lacking, _), result = rebill("1,R,2024-05,1000,,137", "1,R,2024-06,1000,0,140")
    assert ("Fuel Clause" in lacking.missing[0], lacking.due) == (True, None)
    assert (result.totals.incomplete, result.totals.due, result.all_right) == (1, 8, False)


def test_interest_on_refunds_and_a_cap_on_back_billing_only(rebill):
    rates = [(date(2023, 1, 1), Decimal("3.65")), (date(2024, 12, 2), Decimal("7.3"))]
    rows = ["1,R,2023-11,1000,0,210", "2,R,2023-12,1000,0,100", "3,R,2024-01,1000,0,100"]
    bills, _ = rebill(*rows, interest=rates, backbill_months=12)
    # 367 days at a cent a day, then 30 at two cents.
    assert [(bill.interest, bill.due) for bill in bills] == [
        (Decimal("4.27"), Decimal("104.27")),
        (0, 0),
        (0, -10),
    ]


def test_another_schedule(rebill):
    (bill,), _ = rebill("1,R,2024-02,1000,0,110", schedule="C")
    assert (bill.schedule, bill.correct) == ("C", 179)


def test_last_days_of_service_are_noticed(rebill):
    rows = ["1,C,2024-01-01,2024-01-31,0,31", "1,C,2024-02-01,2024-02-29,0,29"]
    (_, february), _ = rebill(
        *rows, header="Acct No,Rate Code,Service From,Service To,Usage (kWh),Amount Billed"
    )
    assert (february.cause, "--last-day-included" in february.warnings[0]) == (
        "billed for one day too many",
        True,
    )


PRICES = st.decimals("0.0001", "0.3", places=4)


@st.composite
def revisions(draw, **dates):
    scale = draw(st.sampled_from([None, "day"]))
    edge = draw(st.sampled_from(["6.8", "20"] if scale else ["100", "750", "1000"]))
    components = [
        price(draw(PRICES) * 50, draw(st.sampled_from(["month", "day"]))),
        price(draw(st.just(0) | PRICES), "kWh", block=block(0, edge, scale=scale)),
        price(draw(st.just(0) | PRICES), "kWh", block=block(edge, scale=scale), season="summer"),
        price(draw(PRICES), "kWh", block=block(edge, scale=scale), season="winter"),
    ]
    minimum = MinimumBill((Term(Base.MONTH, Decimal(draw(st.integers(0, 90)))),), HERE)
    return tariff("R", components, [*SEASONS, FUEL, minimum], **dates)


@given(
    revisions(until=date(2024, 6, 10)),
    revisions(start=date(2024, 6, 10)),
    st.dates(date(2024, 4, 20), date(2024, 6, 20)),
    st.decimals("-0.02", "0.02", places=5),
    st.sampled_from([{}, {"State": Decimal("2.5"), "City": Decimal(6)}]),
    st.randoms(use_true_random=True),
)
def test_rebill_gives_exactly_what_bill_gives(before, after, start, factor, taxes, chance):
    shelf, end = Shelf([before, after]), start + timedelta(30)
    extras, period = Extras(factors={"FC": factor}, taxes=taxes), Period("R", start, end)
    plan = Planner(shelf).plan("R", BillTerms(start, end))
    usages = [
        Determinants(Decimal(chance.randint(0, 20_000)) / chance.choice([10, 10, 100])) for _ in range(60)
    ]
    bills = [plan.bill(BillInputs(usage, factors=extras.factors, taxes=taxes)) for usage in usages]
    ledgers = [
        Ledger("1", [PastBill(period, 2, b.total, u, extras)], []) for b, u in zip(bills, usages, strict=True)
    ]
    result = rebill_accounts(shelf, str, ledgers, RebillTerms(TODAY))
    found = [
        (b.correct, b.missing, b.assumptions, b.warnings)
        for account in result.accounts
        for b in account.bills
    ]
    assert found == [(bill.total, bill.missing, bill.assumptions, bill.warnings) for bill in bills]


def test_the_short_cut_is_taken_across_a_change_of_rates():
    plan = Planner(SHELF).plan("R", BillTerms(date(2024, 3, 1), date(2024, 4, 1)))
    tally = Tally(plan, BillInputs(factors={"FC": Decimal("0.005")}))
    answers = [tally.total(Determinants(Decimal(kwh))) for kwh in (900, 910, 920, 930, 3100)]
    # 9 days at the old rates and 22 at the new.
    assert answers[-1][0] == Decimal("2.90") + Decimal("8.52") + 90 + 264 + Decimal("15.50")
