"""Summary tables, references, implausible rates and unread pages."""

from decimal import Decimal

import pytest

from tariffbook.model.filing import Listing, SampleBill, SummaryRow, UnreadPage
from tariffbook.model.source import Source
from tests.audit.filings import (
    HOME,
    HOME_SHEET,
    SHOP,
    SHOP_SHEET,
    accepted,
    audit,
    edited,
    faults,
    filing,
    marked_sheet,
    on_file,
    read,
    rejected,
    usual_history,
)

EXHIBIT = Source("filing.pdf", 9, document="e" * 64)
ROWS = {
    "Member Charge": ("18.00", "21.50"),
    "Energy Charge: First 600 kWh": ("0.09100", "0.09850"),
    "Energy Charge: Over 600 kWh": ("0.11200", "0.11200"),
}


def _table(changed, heading="Homes (RES)"):
    rows = (ROWS | changed).items()
    return tuple(SummaryRow(heading, label, *map(Decimal, amounts), EXHIBIT) for label, amounts in rows)


@pytest.mark.parametrize(
    ("changed", "wanted"),
    [
        ({}, []),
        ({"Member Charge": ("0.60", "0.72")}, []),
        ({"Energy Charge: First 600 kWh": ("9.1", "9.85")}, []),
        ({"Member Charge": ("18.00", "21.00")}, [("21.50", "21.00")]),
        ({"Member Charge": ("18.00", "18.00")}, [("21.50", "18.00")]),
        ({"Member Charge": ("17.00", "21.50")}, [("18.00", "17.00")]),
        ({"Member Charge": ("18.00", "215.00")}, [("21.50", "215.00")]),
        ({"Energy Charge: Over 600 kWh": ("0.11200", "0.09850")}, [("0.1120", "0.09850")]),
        ({"Energy Charge: Over 600 kWh": ("0.11300", "0.11300")}, [("0.1120", "0.11300")]),
    ],
)
def test_a_summary_table_is_held_to_the_sheets_and_the_history(changed, wanted):
    result = audit(filing(), summary=_table(changed))
    assert faults(result) == [("summary-mismatch", "error", *values) for values in wanted]
    assert {finding.schedule for finding in result.findings} <= {"H"}


def test_a_table_that_agrees_with_one_copy_adds_nothing_to_their_mismatch():
    result = audit(filing(clean=edited(HOME_SHEET, "21.50", "21.05")), summary=_table({}))
    assert [fault[0] for fault in faults(result)] == ["redline-mismatch"]


def test_rows_for_an_unknown_schedule_are_listed_as_not_checked():
    rows = (SummaryRow("Irrigation", "Pump Charge", Decimal(3), Decimal(4), EXHIBIT),)
    result = audit(filing(), summary=rows)
    assert result.findings == ()
    assert any("Irrigation" in check.detail for check in result.checks if check.outcome == "not checked")


def _samples(*rows):
    factors = (("PCA", Decimal("0.01")),)
    return tuple(
        SampleBill("Home Service", *map(Decimal, row), EXHIBIT, None, factors, factors) for row in rows
    )


def test_sample_bills_are_computed_again_with_the_tables_own_factor():
    right = [("0", "18.00", "21.50"), ("500", "68.50", "75.75")]
    assert faults(audit(filing(), sample_bills=_samples(*right, ("1000", "127.40", "135.40")))) == []
    result = audit(filing(), sample_bills=_samples(*right, ("1000", "127.40", "134.50")))
    assert faults(result) == [("summary-mismatch", "error", "135.40", "134.50")]


def test_sample_bills_that_all_differ_may_hold_a_tax_and_make_one_warning():
    result = audit(filing(), sample_bills=_samples(("0", "18.00", "22.58"), ("500", "68.50", "79.54")))
    assert faults(result) == [("summary-mismatch", "warning", "21.50", "22.58")]


def _book():
    clause = "FUEL COST ADJUSTMENT\n\nEach bill rises or falls with what the Cooperative pays for fuel."
    others = (
        clause,
        "This sheet is intentionally left blank.",
        SHOP.replace("SHOP", "MILL").replace("E S", "E M"),
    )
    pages = [rejected(marked_sheet(body, str(number))) for number, body in enumerate(others, 7)]
    return on_file(rejected(HOME_SHEET), rejected(SHOP_SHEET), *pages)


def _pointing(sentence):
    page = marked_sheet(f"{HOME}\n{{+{sentence}+}}", "4")
    return filing(page, page)


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        ('See "Fuel Cost Adjustment Clause" on Sheet No. 7.', None),
        ("Stores are served under Schedule S.", None),
        ("Bills are subject to the Fuel Cost Adjustment.", None),
        ("Bills are subject to the Storm Recovery Rider.", "neither enclosed nor on file"),
        ("Terms are on Sheet No. 88 of the wholesaler's tariff.", None),
        ('See "Storm Recovery Charge" on Sheet No. 7.', "but that sheet is"),
        ("Fees are shown on Sheet No. 8.", "left blank"),
        ("Fees are shown on Sheet No. 21.", "neither enclosed nor on file"),
        ("Farms are served under Schedule FX.", "neither enclosed nor on file"),
    ],
)
def test_references_are_followed(sentence, words):
    findings = audit(_pointing(sentence), _book()).findings
    assert [(f.rule, f.sheet, words in f.message) for f in findings] == [
        ("broken-reference", "4", True)
    ] * bool(words)


def test_a_reference_out_of_a_partial_tariff_is_not_checked():
    result = audit(_pointing("Fees are shown on Sheet No. 21."), usual_history())
    assert result.findings == ()
    assert ("broken-reference", "not checked") in {(check.rule, check.outcome) for check in result.checks}


def test_a_contents_page_must_put_each_schedule_on_its_own_sheet():
    entries = (Listing("4", EXHIBIT, title="Shop Service", in_letter=False),)
    result = audit(filing(), listings=entries)
    assert [(f.rule, f.sheet, f.expected) for f in result.findings] == [
        ("cover-mismatch", "4", "Shop Service")
    ]
    assert audit(filing(), listings=(Listing("4", EXHIBIT, title="Homes", in_letter=False),)).findings == ()


@pytest.mark.parametrize(
    ("old", "new", "history", "expected", "found"),
    [
        ("21.50", "215.00", usual_history, "18.00", "215.00"),
        ("9.85 cents", "0.0985 cents", usual_history, "0.0910", "0.000985"),
        ("9.85 cents", "0.0985 cents", list, "0.0985", "0.000985"),
        ("9.85 cents", "$9.85", list, "0.0985", "9.85"),
        ("9.85 cents", "98.5 cents", list, "0.0985", "0.985"),
        ("Over 600", "Over 800", list, "600", "800"),
        ("Over 600", "Over 500", list, "600", "500"),
    ],
)
def test_likely_slips_are_warnings(old, new, history, expected, found):
    result = audit(read(edited(accepted(HOME_SHEET), old, new)), history())
    assert faults(result) == [("implausible-rate", "warning", expected, found)]


@pytest.mark.parametrize(("old", "new"), [("21.50", "54.00"), ("Over 600 kWh", "601 to 900 kWh")])
def test_a_steep_rise_and_blocks_that_meet_are_plausible(old, new):
    assert faults(audit(read(edited(accepted(HOME_SHEET), old, new)))) == []


def test_an_unread_page_is_a_warning_and_softens_a_missing_copy():
    result = audit(filing(redline=None), unread_pages=(UnreadPage(EXHIBIT, "It has no text layer."),))
    assert [fault[:2] for fault in faults(result)] == [("missing-copy", "warning"), ("unreadable", "warning")]
