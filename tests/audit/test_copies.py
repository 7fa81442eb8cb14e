from dataclasses import replace

import pytest

from tariffbook.model.component import Certainty
from tariffbook.model.page import Medium, Style
from tariffbook.model.sheet import Section
from tests.audit.filings import (
    HOME,
    HOME_SHEET,
    SHOP_SHEET,
    accepted,
    audit,
    edited,
    faults,
    filing,
    letter,
    marked_sheet,
    on_file,
    read,
    rejected,
    usual_history,
)
from tests.typeset import line


def test_a_sound_filing_has_no_findings_and_says_what_was_checked():
    result = audit(filing())
    assert result.findings == ()
    sound = {(check.rule, check.sheet) for check in result.checks if check.outcome == "sound"}
    assert {("redline-mismatch", "4"), ("unmarked-change", "5"), ("cover-mismatch", "4")} <= sound
    moves = [(str(c.old.amount), str(c.new.amount), str(c.percent)) for c in result.changes]
    assert moves == [("18.00", "21.50", "19.44"), ("0.0910", "0.0985", "8.24"), ("6.25", "7.10", "13.60")]


@pytest.mark.parametrize(
    ("old", "new", "expected", "found"),
    [
        ("21.50", "21.05", "21.05", "21.50"),
        ("11.20", "11.28", "0.1128", "0.1120"),
        ("11.20 cents", "$11.20", "11.20", "0.1120"),
        ("11.20 cents", "(11.20) cents", "-0.1120", "0.1120"),
        ("First 600", "First 800", "800", "600"),
        ("per month", "per day", "day", "month"),
        ("shall not", "shall", "", "not"),
        ("sixteen", "sixty", "sixty", "sixteen"),
        (" A paper bill may be asked for at no cost.", "", "", "A paper bill may be asked for at no cost"),
        ("June 1, 2024", "July 1, 2024", "2024-07-01", "2024-06-01"),
        ("{+Second Revised+}", "Third Revised", "3", "2"),
        ("{+First Revised+} Sheet", "Original Sheet", "0", "1"),
        ("HOME SERVICE", "FARM SERVICE", "FARM SERVICE", "HOME SERVICE"),
        ("SCHEDULE H", "SCHEDULE K", "K", "H"),
    ],
)
def test_one_slip_in_the_clean_copy_is_one_error(old, new, expected, found):
    result = audit(filing(clean=edited(HOME_SHEET, old, new)))
    assert faults(result) == [("redline-mismatch", "error", expected, found)]
    assert [source.page for source in result.findings[0].sources[:2]] == [2, 4]


def test_a_copy_under_the_wrong_number_still_finds_its_twin():
    result = audit(filing(redline=HOME_SHEET.replace("No. 4", "No. 9")))
    assert faults(result) == [("redline-mismatch", "error", "4", "9")]


def test_a_slip_in_the_redlines_kept_text_is_not_also_an_unmarked_change():
    result = audit(filing(redline=edited(HOME_SHEET, "11.20", "12.20")))
    assert faults(result) == [("redline-mismatch", "error", "0.1120", "0.1220")]


def test_boxes_and_passages_lie_on_the_very_words():
    subject = filing(clean=edited(HOME_SHEET, "neighbor", "tenant"))
    (finding,) = audit(subject).findings
    row = next(row for row in subject.sheets[0].lines if "tenant" in row.text)
    assert finding.sources[0].box == row.box(row.text.index("tenant"))
    assert [passage.words for passage in finding.passages] == ["tenant", "neighbor"]
    assert finding.passages[0].before.endswith("power on to a")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Cooperative. A dwelling\nshall", "Cooperative.\nA dwelling shall"),
        ("A dwelling\nshall", "A dwell-\ning shall"),
        ("Members have", "1. Members have"),
        ("per month", "per month      (T)"),
        ("Customer Charge          ", "Customer Charge . . . . . "),
        ("PAYMENT", "Payment:"),
        ("11.20 cents", "11.2¢"),
        ("11.20 cents", "$0.1120"),
        ("June 1, 2024", "06/01/2024"),
    ],
)
def test_typesetting_is_no_fault(old, new):
    assert faults(audit(filing(clean=edited(HOME_SHEET, old, new)))) == []


def _two_pages(break_after, tail="Pay at the office or by mail."):
    rows = [
        *HOME.split("\n"),
        "A bill unpaid after that draws a reminder by post.",
        "A second reminder follows.",
        tail,
    ]
    rest = ["HOME SERVICE - SCHEDULE H (Continued)", "", *rows[break_after:]]
    return [marked_sheet("\n".join(rows[:break_after]), "4"), marked_sheet("\n".join(rest), "4.1")]


def test_text_may_flow_between_a_schedules_sheets_but_not_change_on_the_way():
    clean = map(accepted, _two_pages(15))
    assert faults(audit(read(*clean, *_two_pages(13)), on_file(*map(rejected, _two_pages(14))))) == []
    changed = [page.replace("by post", "by hand") for page in _two_pages(13)]
    result = audit(read(*map(accepted, _two_pages(15)), *changed), [])
    assert faults(result) == [("redline-mismatch", "error", "post", "hand")]


def test_table_cells_may_wrap_differently_but_amounts_may_not_swap():
    wrapped = edited(
        HOME_SHEET, "Over 600 kWh             11.20 cents per kWh", "Over 600     11.20 cents per kWh\nkWh"
    )
    assert faults(audit(filing(redline=wrapped))) == []
    swapped = accepted(HOME_SHEET).replace("9.85", "#").replace("11.20", "9.85").replace("#", "11.20")
    assert [fault[1:] for fault in faults(audit(filing(clean=swapped)))] == [
        ("error", "0.1120", "0.0985"),
        ("error", "0.0985", "0.1120"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected", "found"),
    [
        ("11.20", "11.90", "0.1120", "0.1190"),
        ("[-18.00-]", "[-19.00-]", "18.00", "19.00"),
        ("at no cost", "at cost", "no", ""),
        ("HOME SERVICE", "HOUSE SERVICE", "HOME SERVICE", "HOUSE SERVICE"),
        ("May 1, 2019", "March 1, 2019", "2019-05-01", "2019-03-01"),
    ],
)
def test_a_change_made_in_both_copies_without_marks_is_unmarked(old, new, expected, found):
    both = edited(HOME_SHEET, old, new)
    assert faults(audit(filing(both, both))) == [("unmarked-change", "error", expected, found)]


def test_a_header_retyped_without_marks_is_no_unmarked_change():
    head, body = HOME_SHEET.split("HOME SERVICE")
    assert faults(audit(filing(redline=f"{accepted(head)}HOME SERVICE{body}"))) == []


def _with_symbols(customer, first):
    page = accepted(HOME_SHEET).replace("per month", f"per month     {customer}")
    return read(page.replace("9.85 cents per kWh", f"9.85 cents per kWh     {first}"))


@pytest.mark.parametrize(
    ("symbols", "wanted"),
    [
        (("(I)", "(I)"), []),
        (("(I)", "(C)"), []),
        (("", ""), []),
        (("(I)", ""), [("unmarked-change", "error", "0.0910", "0.0985")]),
        (("(R)", "(I)"), [("unmarked-change", "error", "18.00", "21.50")]),
    ],
)
def test_where_margin_symbols_are_used_each_move_needs_the_right_one(symbols, wanted):
    assert faults(audit(_with_symbols(*symbols))) == wanted


@pytest.mark.parametrize("lacking", ["clean", "redline"])
def test_a_changed_sheet_needs_both_copies(lacking):
    result = audit(filing(**{lacking: None}))
    assert [(f.rule, f.severity, f.sheet) for f in result.findings] == [("missing-copy", "error", "4")]


def test_a_reprinted_sheet_needs_no_redline():
    pages = letter("Second Revised Sheet No. 5"), rejected(HOME_SHEET), accepted(SHOP_SHEET), SHOP_SHEET
    assert faults(audit(read(*pages))) == []


def test_stray_marks_in_a_book_do_not_call_for_redlines_of_every_sheet():
    pages = [accepted(marked_sheet(HOME, str(number))) for number in range(10, 16)]
    result = audit(read(*pages, SHOP_SHEET), [])
    assert [(f.rule, f.severity) for f in result.findings] == [("missing-copy", "note")]


def _as(medium, subject, doubted=None):
    def line_as(line):
        start = line.text.find(doubted) if doubted else -1
        styles = ("0" * start + Style.DOUBTFUL.letter() * len(doubted or "")).ljust(len(line.text), "0")
        return replace(line, styles=styles) if start >= 0 else line

    def sheet_as(sheet):
        sections = tuple(Section(s.heading, tuple(map(line_as, s.lines))) for s in sheet.sections)
        return replace(sheet, medium=medium, sections=sections, prior=sheet.prior and sheet_as(sheet.prior))

    return replace(subject, sheets=tuple(map(sheet_as, subject.sheets)))


@pytest.mark.parametrize("medium", [Medium.SCANNED, Medium.CONVERTED])
@pytest.mark.parametrize(
    ("old", "new", "is_error"),
    [
        ("Members", "Mernbers", False),
        ("dwelling beside", "dwe1ling besidc", False),
        ("neighbor", "neighbar", False),
        ("First 600", "First 6OO", False),
        ("21.50", "21 50", False),
        ("21.50", "2150", False),
        ("to pay.", "to pay. ' i", False),
        ("21.50", "21.60", True),
        ("First 600", "First 700", True),
        ("sixteen", "ixteen", False),
        ("sixteen", "fifteen", True),
        ("neighbor", "tenant", True),
        ("per month", "per day", True),
        ("June 1, 2024", "June 7, 2024", True),
    ],
)
def test_noise_is_never_an_error_and_a_printed_difference_always_is(medium, old, new, is_error):
    result = audit(_as(medium, filing(clean=edited(HOME_SHEET, old, new))), usual_history())
    assert [f.rule for f in result.findings if f.severity == "error"] == ["redline-mismatch"] * is_error


@pytest.mark.parametrize(("new", "severity"), [("site", "error"), ("sixteenfifty", "warning")])
def test_on_a_scan_only_one_stretch_of_extra_letters_can_be_a_missed_strike(new, severity):
    subject = _as(Medium.SCANNED, filing(clean=edited(HOME_SHEET, "sixteen", new.replace("site", "site"))))
    assert [fault[1] for fault in faults(audit(subject))] == [severity]


def test_a_doubtful_figure_is_a_warning_with_its_box():
    subject = _as(Medium.SCANNED, filing(clean=edited(HOME_SHEET, "First 600", "First 800")), doubted="800")
    result = audit(subject)
    assert ("redline-mismatch", "warning", "800", "600") in faults(result)
    (unclear,) = (finding for finding in result.findings if finding.rule == "unreadable")
    assert (unclear.severity, unclear.found) == ("warning", "800")
    assert unclear.sources[0].box == result.findings[0].sources[0].box


def test_an_ambiguous_amount_is_unreadable_and_its_mismatch_no_error():
    subject = _as(Medium.SCANNED, filing(clean=edited(HOME_SHEET, "21.50", "27.50")))
    first, *others = subject.sheets
    doubted = replace(first.components[0], certainty=Certainty.AMBIGUOUS)
    result = audit(subject, sheets=(replace(first, components=(doubted, *first.components[1:])), *others))
    assert faults(result) == [
        ("redline-mismatch", "warning", "27.50", "21.50"),
        ("unreadable", "warning", None, "27.50"),
    ]


def test_a_copy_without_a_date_is_not_passed_as_agreeing():
    undated = HOME_SHEET.rpartition("Effective")[0]
    assert faults(audit(filing(redline=undated))) == [("redline-mismatch", "warning", "2024-06-01", "")]


def test_a_marked_change_of_title_is_no_fault():
    both = edited(HOME_SHEET, "HOME", "[-HOME-]{+HOUSE+}")
    assert faults(audit(filing(both, both))) == []


def test_a_title_read_as_body_text_in_one_copy_is_no_difference():
    subject = filing()
    first, *others = subject.sheets
    title = Section("", (line("HOME SERVICE - SCHEDULE H", page=2),))
    assert audit(subject, sheets=(replace(first, sections=(title, *first.sections)), *others)).findings == ()
