import pytest

from tariffbook.model.provision import MinimumBill, Uninterpreted, Waiver
from tests.tariffs import provisions


def minimums(clause, heading="MINIMUM BILL"):
    """Each alternative, written as its terms."""
    return [
        " + ".join(
            " ".join(str(part) for part in (t.price, t.base.name.lower(), t.quantity) if part)
            for t in rule.terms
        )
        + (f" [{rule.option}]" if rule.option else "")
        for rule in provisions(f"{heading}\n{clause}", MinimumBill)
    ]


@pytest.mark.parametrize(
    ("clause", "wanted"),
    [
        ("$18.00 per month.", ["18.00 month"]),
        ("No bill will be for less than twelve dollars ($12.00).", ["12.00 month"]),
        ("$0.60 per day.", ["0.60 day"]),
        ("The annual minimum is $240.", ["240 year"]),
        ("The access charge.", ["fixed_charges"]),
        ("The basic charge and the demand charge.", ["fixed_charges + demand_charges"]),
        ("The customer charge of $14.00.", ["14.00 month"]),
        (
            "$25.00 plus $0.75 for each kVA of transformer capacity over 15 kVA.",
            ["25.00 month + 0.75 transformer 15"],
        ),
        ("$30.00 or $1.10 per kVA installed, whichever is more.", ["30.00 month", "1.10 transformer"]),
        ("$2.40 per horsepower of connected load.", ["2.40 horsepower"]),
        (
            "The service charge plus $3.00 per kW of contract demand.",
            ["fixed_charges + 3.00 contract_demand"],
        ),
        ("$2.00 per kW of the highest demand in the preceding 11 months.", ["2.00 past_demand 11"]),
        ("The service charge plus the demand charge for 75 kW.", ["fixed_charges + demand_at 75"]),
        (
            "The highest of:\n(a) the amount stated in the service agreement;\n(b) $95.00;\n"
            "(c) the member charge plus $1.25 per kVA of transformer capacity.",
            ["contract_minimum", "95.00 month", "fixed_charges + 1.25 transformer"],
        ),
        (
            "The sum of (1) the customer charge, (2) the demand charge and (3) $40.00.",
            ["fixed_charges + demand_charges + 40.00 month"],
        ),
        (
            "$20 for single-phase and $45 for three-phase service, plus the demand charge.",
            ["20 month + demand_charges [single-phase]", "45 month + demand_charges [three-phase]"],
        ),
        (
            "Single-phase   $20.00\nThree-phase    $45.00",
            ["20.00 month [single-phase]", "45.00 month [three-phase]"],
        ),
        ("None.", []),
    ],
)
def test_the_terms_of_a_minimum(clause, wanted):
    assert minimums(clause) == wanted


def test_a_minimum_stated_among_other_terms():
    assert minimums("Bills are monthly. The minimum monthly charge is $16.00.", "BILLING") == ["16.00 month"]


def test_a_minimum_term_of_service_is_no_minimum_bill():
    assert minimums("One year, or the service charge is $50.", "MINIMUM TERM") == []


@pytest.mark.parametrize(
    "clause",
    [
        "The customer charge plus 60% of the highest demand charge of the year.",
        "The lesser of $90 or the demand charge.",
        "Where a line was extended, the minimum is $75.00.",
    ],
)
def test_what_is_not_understood_is_kept_and_not_applied(clause):
    assert minimums(clause) == []
    assert [term.topic for term in provisions(f"MINIMUM BILL\n{clause}", Uninterpreted)] == ["minimum bill"]


def test_charges_left_out_of_the_minimum():
    (rule,) = provisions("MINIMUM BILL\nThe minimum, exclusive of the storm charge, is $500.", MinimumBill)
    assert rule.excluding == ("storm",)


def test_a_waiver_takes_its_option_from_its_heading():
    text = "IRRIGATION SERVICE\nPumps are billed by use alone, and the minimum bill does not apply to them."
    assert [waiver.option for waiver in provisions(text, Waiver)] == ["irrigation"]


def test_a_minimum_that_grows_with_the_transformer():
    clause = (
        "The minimum is $25.00. Above 15 kVA of transformer, it is increased by $0.75 for each additional "
        "kVA."
    )
    assert minimums(clause) == ["25.00 month", "25.00 month + 0.75 transformer 15"]
