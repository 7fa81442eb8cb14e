"""Which prices of a schedule add up, which replace one another, and what a bill says when in doubt."""

from dataclasses import replace

import pytest

from tests.tariffs import bill, read, said, tariff, total

JANUARY = "2024-01-01 2024-02-01"

TOWNS = """
MONTHLY RATE
   Member Charge            $10.00
   Energy Charge            $0.1000 per kWh
   Within the Town of Ashby:
      Member Charge         $11.00
      Energy Charge         $0.1100 per kWh
   Within the Town of Birchley:
      Member Charge         $12.00
      Energy Charge         $0.1200 per kWh
"""
LETTERED = """
MONTHLY RATES
   Rate A
      Service Charge        $7.00
      Energy Charge         $0.0800 per kWh
   Rate B - Time-of-Use
      Service Charge        $20.00
      Energy Charge
         On-Peak            $0.1300 per kWh
         Off-Peak           $0.0500 per kWh
"""
BY_SIZE = """
MONTHLY RATE
DELIVERY CHARGES - NO DEMAND METER
   Customer Charge                                  $15.00
   Energy Charge                                    $0.0800 per kWh
DELIVERY CHARGES - LOADS < 30 kW
   Customer Charge                                  $50.00
   Demand Charge - First four (4) kilowatts         No Charge
                 - Additional kilowatts             $7.00 per kW
DELIVERY CHARGES - LOADS ≥ 30 kW
   Customer Charge                                  $70.00
   Demand Charge - First four (4) kilowatts         No Charge
                 - Additional kilowatts             $6.00 per kW
"""
UNMETERED = """
RATE
   Customer Charge:
      Unmetered Account          $8.00
      Metered Account            $15.00
   Energy Charge:                6.000¢ per kWh
"""
EXTRAS_AT_EVERY_VOLTAGE = """
RATES                              Secondary       Primary
Energy Charge per kWh              $0.1000         $0.0900
Event Charge per kWh               $0.8000         $0.8000
"""


@pytest.mark.parametrize(
    ("text", "given", "wanted"),
    [
        (TOWNS, {"kwh": 100}, "20.00"),
        (TOWNS, {"kwh": 100, "options": ("Birchley",)}, "24.00"),
        (LETTERED, {"kwh": 100}, "15.00"),
        (LETTERED, {"kwh": {"on-peak": 100, "off-peak": 100}, "options": ("Rate B",)}, "38.00"),
        (BY_SIZE, {"kwh": 100}, "23.00"),
        (BY_SIZE, {"kwh": 100, "kw": 14}, "120.00"),
        (BY_SIZE, {"kwh": 100, "kw": 34}, "250.00"),
        (UNMETERED, {"kwh": 100}, "21.00"),
        (UNMETERED, {"kwh": 100, "options": ("unmetered",)}, "14.00"),
        (EXTRAS_AT_EVERY_VOLTAGE, {"kwh": 100, "options": ("primary",)}, "9.00"),
    ],
)
def test_one_alternative_is_billed(text, given, wanted):
    made = bill(text, **given)
    assert (str(made.total), made.missing) == (wanted, ())


LAYOUTS = {
    "a bare all-over block, and extras for some customers": (
        """
        RATE
        Customer Charge                                 $30.00
        Delivery Price First 500 kWh ($/kWh)            $0.0500
        Delivery Price All Over ($/kWh)                 $0.0300
        For telemetered customers
           Data Fee                                     $40.00 per month
        """,
        "70.00",
    ),
    "a block whose unit has an adjective": (
        """
        RATE
        Generation Charge
           First 800 supply kWh         4.000¢ per kWh
           Over 800 supply kWh          5.000¢ per kWh
        """,
        "42.00",
    ),
    "a free first block before its words": (
        """
        RATE
        Demand Charge:
           No charge for the first 5 kW of billing demand
           $3.00 per kW for all kW over 5 kW of billing demand
        """,
        "45.00",
    ),
    "an exception for winter use past a bound": (
        """
        RATE
        Energy Charge:
           All kWh used:     $0.0700 per kWh*
        *Except that in the billing months of November through April, all kWh in excess of 600 kWh will be
        billed at $0.0500 per kWh.
        """,
        "62.00",
    ),
    "two functions under a heading that names both": (
        """
        RATE
        Transmission and Distribution Charges:
           Transmission System Charge        $1.00 per kW
           Distribution System Charge        $4.00 per kW
        """,
        "100.00",
    ),
    "supply to the right of a delivery total": (
        """
        RATES
                                 Wires        Programs      Total        Generation
        Energy Charge - $/kWh    0.04100      0.01100       0.05200      0.07000
        """,
        "122.00",
    ),
    "a net charge under its parts": (
        """
        RATE
        Distribution Charge per kWh
           Base Distribution Charge          4.5¢
           Pension Adjustment                0.2¢
           Net Distribution Charge           4.7¢
        """,
        "47.00",
    ),
    "a season between two days": (
        """
        RATE
        Energy Charge:
           $0.1400 per kWh for all kWh between June 1 and September 30
           $0.0900 per kWh for all kWh between October 1 and May 31
        """,
        "90.00",
    ),
    "a season that begins and ends": (
        """
        RATE                         Summer       Winter
        Energy Charge per kWh        $0.1200      $0.0800
        SEASONS
        The winter season begins on October 1 of each year and ends on May 31 of the next.
        """,
        "80.00",
    ),
    "a season in a footnote": (
        """
        RATE                         Summer Months*       Other Months
        Energy Charge per kWh        $0.1200              $0.0800
        * June through September
        """,
        "80.00",
    ),
    "a season named by a sentence over its rows": (
        """
        RATE
        Energy Charge
           Summer Period - Energy that is used in the billing months of June through September.
                 9.000¢ per kWh
           Winter Period - Energy that is used in the billing months of October through May.
                 7.000¢ per kWh
        """,
        "70.00",
    ),
    "one price centred under two seasons": (
        """
        RATE                         Oct-May             Jun-Sep
        Demand Charge per kW         $10.00              $14.00
        Energy Charge per kWh                  $0.0300
        """,
        "230.00",
    ),
    "a connection charge that is monthly": (
        """
        Rate
           Connection Charge         $10.00
           First 300 kWh             $0.1500 per kWh
           Over 300 kWh              $0.1000 per kWh
        """,
        "125.00",
    ),
    "a quarterly charge beside the monthly one": (
        """
        RATE                         Per Month       Per Quarter
        Service Charge               $17.00          $51.00
        """,
        "17.00",
    ),
    "reactive demand in kVA": (
        """
        RATE
        Demand Charge                $4.00 per kW
        Excess kVA Demand Charge     $3.00 per kVA
        """,
        "80.00",
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    text, wanted = LAYOUTS[name]
    made = bill(text, JANUARY, kwh=1000, kw=20)
    assert (str(made.total), made.missing) == (wanted, ())


def test_the_only_energy_price_is_for_both_phases():
    text = """
    RATE                    Single-Phase        Three-Phase
    Facilities Charge       $30.00              $55.00
    Energy Charge           $0.0900 per kWh
    """
    assert total(text, kwh=100, options=("three-phase",)) == "64.00"


def test_charges_after_time_of_day_columns_are_for_all_hours():
    text = """
    RATE                    On-Peak               Off-Peak
    Energy Charge           9.000¢ per kWh        3.000¢ per kWh
    Storm Charge            0.200¢ per kWh
    Efficiency Charge       0.300¢ per kWh
    """
    assert total(text, kwh={"on-peak": 100, "off-peak": 900}) == "41.00"


@pytest.mark.parametrize(("dates", "wanted"), [(JANUARY, "20.00"), ("2024-01-01 2024-04-01", "60.00")])
def test_a_charge_by_the_quarter(dates, wanted):
    assert total("RATE\nService Charge     $60.00 per quarter", dates) == wanted


def test_a_story_beside_a_list_of_charges_is_no_part_of_it():
    sheet = read("""
    Our costs went up over the last year,         Customer Charge:      $20.00 per month
    and the board has asked the staff to
    look for savings wherever they can be         Demand Charge:        $5.00 per kW
    found, so that your bill will stay low        Energy Charge:        $0.0400 per kWh
    for as long as we are able to keep it
    there. Call us with any of your ideas.        Fuel Charge:          $0.0300 per kWh
    """)
    labels = ["Customer Charge", "Demand Charge", "Energy Charge", "Fuel Charge"]
    assert [component.label for component in sheet.components] == labels


def test_sets_that_nothing_names_make_the_bill_incomplete():
    first, second = (
        tariff(f"RATE\nCustomer Charge     ${fixed}\nEnergy Charge     ${energy} per kWh")
        for fixed, energy in (("10.00", "0.1000"), ("12.00", "0.0900"))
    )
    both = [replace(first, components=first.components + second.components)]
    assert said(bill(both, kwh=100).missing, "several sets of rates")
    chosen = bill(both, kwh=100, options=("set 2",))
    assert (str(chosen.total), chosen.complete) == ("21.00", True)


def test_two_customer_charges_make_the_bill_incomplete():
    text = "RATE\nFarm Basic Charge     $9.00 per month\nCabin Basic Charge     $8.00 per month"
    assert said(bill(text).missing, "two customer charges")


def test_a_bill_with_no_price_for_usage_is_incomplete():
    text = "RATE\nCustomer Charge     $9.00\nEnergy Charge, where metered     $0.0800 per kWh"
    assert said(bill(text, kwh=100).missing, "nothing for usage")


def test_a_seasonal_charge_with_no_season_for_the_bill_is_named():
    text = """
    RATE
    Supply Charge, June through August        $0.0900 per kWh
    Supply Charge, September through November        $0.0700 per kWh
    Distribution Charge        $0.0400 per kWh
    """
    assert said(bill(text, JANUARY, kwh=100).missing, "priced by season")


def test_a_voltage_in_the_first_cell_covers_the_rows_under_it():
    text = """
    RATE
    Demand Charge
       Secondary       First 100 kW          $12.00 per kW
                       All additional kW     $7.00 per kW
       Primary         First 100 kW          $11.00 per kW
                       All additional kW     $6.00 per kW
    """
    assert total(text, kw=150, options=("primary",)) == "1400.00"


def test_years_with_no_dates_are_no_safe_default():
    text = "RATE                 FY 2023      FY 2024\nCustomer Charge      $10.00       $11.00"
    assert said(bill(text).missing, "several years")


def test_usage_past_an_unread_allowance_is_in_doubt():
    text = "RATES\nUsage above the allowance, per 1,000 gallons        $5.00"
    assert said(bill(text, quantities={"gallon": 6000}).missing, "allowance")


def test_a_minimum_for_some_months_is_not_applied_in_silence():
    text = """
    RATE
    Customer Charge     $9.00
    MINIMUM CHARGE
    During the months of December to March, each bill comes to at least $7.00 per kW as its minimum charge.
    """
    made = bill(text, kw=10)
    assert (str(made.total), said(made.missing, "minimum bill")) == ("9.00", True)


def test_rows_of_very_unlike_size_may_add_up():
    text = (
        "RATE\nLine Charges per kW\n   Alder Line     $0.10\n   Birch Line     $4.00\n   Cedar Line     $0.70"
    )
    assert said(bill(text, kw=10).missing, "may add up")
