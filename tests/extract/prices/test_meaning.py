"""What a bill needs to know of each price."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffbook.extract.prices.amounts import find_amounts
from tests.extract.prices.priced import brief, read


def test_hours_use_blocks_nest():
    assert brief(
        read("""
        Energy Charge:
           First 150 kWh per kW of billing demand:
               First 2,000 kWh       11.4¢ per kWh
               Over 2,000 kWh         6.9¢ per kWh
           Next 250 kWh per kW        5.8¢ per kWh
           All additional kWh         4.4¢ per kWh
    """)
    ) == [
        "0.114/kWh 0-2000 in 0-150/kW",
        "0.069/kWh 2000- in 0-150/kW",
        "0.058/kWh 150-400/kW",
        "0.044/kWh 400-/kW",
    ]


def test_a_first_block_may_be_a_lump_sum():
    assert brief(
        read("""
                                               Inside City     Outside City
        First 2,000 gallons (minimum)             $18.50          $27.75
        Next 3,000 gallons, per 1,000 gallons      $4.10           $6.15
    """)
    ) == [
        "18.50/month 0-2 [Inside]",
        "27.75/month 0-2 [Outside]",
        "4.10/kgal 2-5 [Inside]",
        "6.15/kgal 2-5 [Outside]",
    ]


def test_a_first_block_may_be_free():
    assert brief(
        read("""
        Demand Charge: Summer First 20 kW, no charge
        Excess over 20 kW at $8.35 per kW
    """)
    ) == ["0/kW 0-20 summer", "8.35/kW 20- summer"]


def test_a_tier_without_bounds_is_not_billed_on_everything():
    assert brief(
        read("""
        Tier 1      $0.21 per kWh
        Tier 2      $0.29 per kWh
    """)
    ) == ["0.21/kWh !", "0.29/kWh !"]


def test_charges_that_add_up_share_no_axis():
    assert brief(
        read("""
        Residential Supply Charges:
            Energy Charge          $0.041 per kWh
        Residential Delivery Charges:
            Energy Charge          $0.052 per kWh
        Commercial Supply Charges:
            Energy Charge          $0.043 per kWh
        Commercial Delivery Charges:
            Energy Charge          $0.038 per kWh
    """)
    ) == [
        "0.041/kWh [Residential]",
        "0.052/kWh [Residential]",
        "0.043/kWh [Commercial]",
        "0.038/kWh [Commercial]",
    ]


def test_transmission_is_a_voltage_only_beside_other_voltages():
    assert brief(
        read("""
        Primary Demand Charge          $6.10 per kW
        Transmission Demand Charge     $4.20 per kW
        Transmission Energy Charge     $0.007 per kWh
    """)
    ) == ["6.10/kW [Primary]", "4.20/kW [Transmission]", "0.007/kWh"]


def test_a_lone_alternative_is_an_extra():
    assert brief(
        read("""
        Customer Charge          $15.00 per month
        Three-Phase Charge        $8.00 per month
    """)
    ) == ["15.00/month", "8.00/month conditional [Three-Phase]"]


def test_a_total_is_billed_and_its_parts_are_not():
    across = read("""
                           Delivery     Supply      Total
        All kWh            $0.0411      $0.0722     $0.1133
    """)
    down = read("""
        Gas Cost, per therm (0 to 900)     $0.4120
        Pipeline Charge, per therm         $0.2035
        Commodity Charge, per therm        $0.6155
    """)
    assert brief(across) == ["0.0411/kWh part", "0.0722/kWh part", "0.1133/kWh"]
    assert brief(down) == ["0.4120/therm part 0-900", "0.2035/therm part", "0.6155/therm 0-900"]


def test_restatements():
    assert brief(
        read("""
        Customer Charge:
            $6.00 per month ($6.42 including sales tax)
        Facilities Charge:
            $540.00 per year ($45.00 per month)
    """)
    ) == ["6.00/month", "6.42/month restated", "540.00/year restated", "45.00/month"]


def test_a_discount_does_not_govern_the_charges_after_it():
    assert brief(
        read("""
        Demand Charge:    $7.00 per kW
        Ownership Discount:
            $0.40 per kW
        Delivery Charges:
            Service Charge    $60.00 per month
    """)
    ) == ["7.00/kW", "-0.40/kW conditional", "60.00/month"]


def test_a_minimum_clause_ends_at_the_next_heading():
    assert brief(
        read("""
        MINIMUM CHARGE: $25.00 per month, or $1.10 per kVA of transformer capacity.
        BILLING: Monthly, in arrears, by post or online.
        SENIOR PROVISION: Where the member is over 70, this credit is allowed:
            Senior Credit      $(2.50) per month
    """)
    ) == ["25.00/month minimum", "1.10/kVA minimum", "-2.50/month conditional"]


def test_a_history_of_factors_is_a_dated_series():
    priced = read("""
        Billing Month        Factor ($/kWh)
        March 2023             (0.00315)
        January 2023            0.01210
    """)
    assert [(str(c.amount), c.starts, c.ends) for c in priced.components] == [
        ("-0.00315", date(2023, 3, 1), None),
        ("0.01210", date(2023, 1, 1), date(2023, 3, 1)),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "For example, a member who uses 900 kWh would be charged $0.094 per kWh.",
        "B = the base cost of $0.0612 per kWh sold, which is fixed by the board.",
        "The energy charge includes $0.0210 per kWh for fuel bought by the town.",
        "The member shall carry liability insurance of $300,000 in each year.",
        "Energy Charge      $0.08.91 per kWh",
        "Wind Blocks        $2.25 per 100 kWh block per month",
    ],
)
def test_what_is_no_price_is_unread(text):
    priced = read(text)
    assert (priced.components, len(priced.unread)) == ((), 1)


def test_a_rate_in_the_rules_is_never_billed():
    text = "A member who declines a radio meter shall pay $18.00 per month."
    assert brief(read(text, title="Rules and Regulations")) == ["18.00/month fee"]


def test_a_figure_that_could_be_cents_or_dollars_is_ambiguous():
    (price,) = read("Energy Charge:    7.415 per kWh").components
    assert (price.certainty, [str(amount) for amount in price.alternatives]) == (
        "ambiguous",
        ["0.07415", "7.415"],
    )


PIECES = [
    "$4.20",
    "7.1¢",
    "($0.03)",
    "$1.2.3",
    "0.0412",
    "per kWh",
    "per month",
    "First 500 kWh",
    "Next 20 kW",
    "Total",
    "Summer",
    "Primary",
    "Energy Charge:",
    "shall be",
    "(I)",
    "R/R",
    "......",
    "   ",
    "\n",
    "\n     ",
    "Minimum",
    "5%",
]


@given(st.lists(st.sampled_from(PIECES), max_size=40))
def test_every_amount_of_money_is_a_component_or_unread(pieces):
    text = "Rates " + " ".join(pieces)
    priced = read(text)
    money = sum(amount.form.is_money for line in priced.lines for amount in find_amounts(line.text))
    assert len(priced.components) + len(priced.unread) >= money


def test_a_special_price_replaces_the_plain_one():
    assert brief(
        read("""
        Energy Charge per kWh              $0.0880
          Dual Fuel Heating                $0.0590
    """)
    ) == ["0.0880/kWh [Standard]", "0.0590/kWh [Dual Fuel Heating]"]


def test_a_quarter_is_not_a_month():
    assert brief(
        read("""
        Service charge                $62.10 per quarter
        Bimonthly meter charge         $4.00
    """)
    ) == ["62.10/quarter", "4.00/two months"]


def test_a_dear_first_block_with_no_unit_is_a_lump_sum():
    assert brief(
        read("""
        Demand Charge
          Up to 8 kW                   $31.60
          For each kW over 8 kW         $5.40
    """)
    ) == ["31.60/month 0-8", "5.40/kW 8-"]


def test_a_yearly_charge_that_is_twelve_times_another_by_chance_is_still_billed():
    assert brief(
        read("""
        Service Charge        $25.00 per month
        Commodity Charge       $4.75 per 1,000 gallons
        Hydrant Charge       $300.00 per year
    """)
    ) == ["25.00/month", "4.75/kgal", "300.00/year"]


def test_a_table_with_its_own_signs_is_believed():
    assert brief(
        read("""
        Class              Refund per therm
        Homes                ($0.0210)
        Mills                 $0.0040
    """)
    ) == ["-0.0210/therm [Homes]", "0.0040/therm [Mills]"]


def test_prices_under_an_unbundling_title_are_parts():
    assert brief(
        read("""
        Energy Charge        $0.1400 per kWh
                     UNBUNDLING OF THE ENERGY CHARGE
        NOTE: These figures are shown on request.
        Generation           $0.0900 per kWh
    """)
    ) == ["0.1400/kWh", "0.0900/kWh part"]
