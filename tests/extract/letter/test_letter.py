from datetime import date
from decimal import Decimal

import pytest

from tariffbook.extract.letter.facts import name_utility, read_facts
from tariffbook.extract.letter.listings import contents_listings, letter_listings
from tariffbook.extract.letter.tables import read_tables
from tests.typeset import page


def lines(text):
    return page(text).lines


def listed(text):
    return [(x.number, x.through, x.revision, x.withdrawn) for x in letter_listings(lines(text))]


def test_the_clerks_stamp_outranks_the_letters_date():
    letter = """
        FILED 5/12/2023 DOCUMENT NO. 03118-2023
        May 9, 2023
        Re: Docket No. 20230044-EM
        Dear Clerk:
        As Order No. PSC-2023-0101-TRF-EM allows, the enclosed sheets take effect July 1, 2023.
        They are sent again, and should replace those that we sent as
        Document No. 02990-2023 last week.
    """
    facts = read_facts(lines(letter))
    assert (facts.filed, facts.effective) == (date(2023, 5, 12), date(2023, 7, 1))
    assert (facts.document_number, facts.replaces) == ("03118-2023", "02990-2023")
    assert (facts.docket, facts.order) == ("20230044-EM", "PSC-2023-0101-TRF-EM")
    assert read_facts(lines(letter)[1:]).filed == date(2023, 5, 9)


def test_a_title_pages_date_is_no_filing_date():
    assert read_facts(lines("Electric Tariff\nJuly 1, 2023")).filed is None


def test_the_utility_is_not_its_consultant():
    letter = "Ridge Rate Consulting Corporation\nWe write on behalf of Heron Bay Electric Cooperative."
    assert name_utility((), lines(letter), ()) == "Heron Bay Electric Cooperative"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Frist Revised Sheet Nos. 4.0 – 4.2", [("4.0", "4.2", 1, False)]),
        ("Original Sheet Nos. 4.0-4.2", [("4.0", "4.2", 0, False)]),
        (
            "Original Sheet Nos. 4, 6 and 9 through 11",
            [("4", None, 0, False), ("6", None, 0, False), ("9", "11", 0, False)],
        ),
        ("2nd Revised Page 20, 3rd Revised Page 22", [("20", None, 2, False), ("22", None, 3, False)]),
        ("Leaf 20, Revision 8\nLeaf 22, Revision 3", [("20", None, 8, False), ("22", None, 3, False)]),
        ("Third Revised Sheet No. 5 cancels Second Revised Sheet No. 5", [("5", None, 3, False)]),
        (
            "Original Sheet No. 8 (withdrawn) Original Sheet No. 9",
            [("8", None, 0, True), ("9", None, 0, False)],
        ),
        ("We enclose for the Commission the Fourth\nRevised Sheet No. 7.", [("7", None, 4, False)]),
        ("The clause that is printed on Sheet No. 9 is not affected by any of this.\nPage 2", []),
        (
            "Sheet No.  Revision  Title\n4.0  Sixth  Homes\n5.0  Original  Shops",
            [("4.0", None, 6, False), ("5.0", None, 0, False)],
        ),
    ],
)
def test_the_letters_list(text, expected):
    assert listed(text) == expected


def test_contents():
    contents = "Homes (H) . . . . . 4.0 - 4.1\nFarms  6.0 (Withdrawn)\nLoads of 500 kW and over"
    entries = [(x.title, x.number, x.through, x.withdrawn) for x in contents_listings(lines(contents))]
    assert entries == [("Homes (H)", "4.0", "4.1", False), ("Farms", "6.0", None, True)]


def rows(text):
    summary, _ = read_tables(lines(text))
    return [(row.schedule, row.label, str(row.present), str(row.proposed)) for row in summary]


def test_a_summary_table_with_groups_and_a_new_charge():
    table = """
        No.  Item                   Proposed    Current    Change
        1    Home Service (H)
        2    Basic Charge           $2.47       $2.15      $0.32
        3    Energy Charge
        4    First 800 kWh          9.84¢       9.21¢      0.63¢
        5    Demand Charge          $1.10                  $1.10
    """
    assert rows(table) == [
        ("Home Service (H)", "Basic Charge", "2.15", "2.47"),
        ("Home Service (H)", "Energy Charge: First 800 kWh", "0.0921", "0.0984"),
        ("Home Service (H)", "Demand Charge", "None", "1.10"),
    ]


def test_base_rates_are_taken_from_under_spanning_headings():
    table = """
                                      Present                  Proposed
        Schedule  Item        Base    Fuel    Total    Base    Fuel    Total
        H         Energy      0.092   0.010   0.102    0.098   0.010   0.108
    """
    assert rows(table) == [("H", "Energy", "0.092", "0.098")]


def test_revenue_is_not_a_rate():
    assert rows("Class    Present Revenue    Proposed Revenue\nHomes    $41,000            $44,000") == []


def test_sample_bills_with_their_factors():
    exhibit = """
        Commercial Service Bill Comparison
        kW    kWh      Present Bill    Proposed Bill
        20    5,000    $510.00         $545.50
        Present bills include a PCA of $0.004
        Proposed bills include a PCA of ($0.002)
    """
    summary, [bill] = read_tables(lines(exhibit))
    assert summary == []
    assert (bill.schedule, bill.kw, bill.kwh) == ("Commercial Service", 20, 5000)
    assert (bill.present, bill.proposed) == (Decimal("510.00"), Decimal("545.50"))
    assert bill.present_factors == (("PCA", Decimal("0.004")),)
    assert bill.proposed_factors == (("PCA", Decimal("-0.002")),)
