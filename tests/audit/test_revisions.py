from dataclasses import replace
from datetime import date

import pytest

from tariffbook.model.sheet import Status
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


def _both(page, revision="Second Revised"):
    return filing(page, page, letter(f"{revision} Sheet No. 4", "Second Revised Sheet No. 5"))


def test_a_gap_is_one_finding_and_not_a_crop_of_unmarked_changes():
    body = edited(HOME, "[-18.00-]", "[-20.00-]")
    page = marked_sheet(body, "4", 3, "[-May 1, 2022-]{+June 1, 2024+}")
    result = audit(_both(page, "Third Revised"))
    assert faults(result) == [("missing-revision", "warning", "2019-05-01", "2022-05-01")]
    assert "from $18.00 per month to $20.00 per month" in result.findings[0].message
    assert ("unmarked-change", "4") in {
        (c.rule, c.sheet) for c in result.checks if c.outcome == "not checked"
    }


def test_a_clean_sheet_shows_a_gap_by_its_number():
    assert faults(audit(read(accepted(marked_sheet(HOME, "4", 4))))) == [
        ("missing-revision", "warning", "1", "3")
    ]


def test_a_struck_date_that_is_not_on_file_is_a_gap_even_where_the_numbers_run_on():
    page = edited(HOME_SHEET, "May 1, 2019", "May 1, 2022")
    assert [fault[0] for fault in faults(audit(_both(page)))] == ["missing-revision"]


def test_later_filings_change_nothing():
    later = accepted(marked_sheet(HOME.replace("11.20", "13.00"), "4", 3, "July 1, 2025"))
    assert audit(filing(), usual_history() + on_file(later, filed=date(2025, 5, 1))).findings == ()


@pytest.mark.parametrize(
    ("old", "new", "listed", "expected", "found"),
    [
        ("{+Second Revised+}", "{+Fourth Revised+}", "Fourth Revised", "2", "4"),
        ("[-Original-]{+First Revised+}", "[-Original-]{+Second Revised+}", "Second Revised", "3", "2"),
        ("{+First Revised+} Sheet No. 4", "{+First Revised+} Sheet No. 14", "Second Revised", "4", "14"),
    ],
)
def test_a_header_must_follow_from_what_it_cancels(old, new, listed, expected, found):
    result = audit(_both(edited(HOME_SHEET, old, new), listed))
    assert faults(result) == [("revision-sequence", "error", expected, found)]


def test_a_revision_number_may_not_be_used_twice():
    second = accepted(marked_sheet(HOME, "4", 2, "May 1, 2021"))
    result = audit(read(letter("Second Revised Sheet No. 4"), accepted(HOME_SHEET)), on_file(second))
    assert faults(result) == [("revision-sequence", "error", "3", "2")]


def test_a_number_is_rightly_skipped_for_a_revision_that_never_took_effect():
    suspended = on_file(accepted(marked_sheet(HOME, "4", 2, "May 1, 2021")), status=Status.WITHDRAWN)
    history = [*usual_history(), replace(suspended[0], effective=None)]
    assert faults(audit(_both(edited(HOME_SHEET, "{+Second", "{+Third"), "Third Revised"), history)) == []


def test_a_substitute_sheet_cancels_its_own_number():
    page = accepted(HOME_SHEET).replace("Second", "Substitute First")
    assert faults(audit(read(page), [])) == []


def test_two_texts_for_one_date_conflict_unless_one_was_withdrawn():
    rival = accepted(HOME_SHEET).replace("21.50", "22.50")
    history = usual_history() + on_file(rival, filed=date(2024, 3, 1))
    assert faults(audit(filing(), history)) == [("conflicting-revisions", "error", "22.50", "21.50")]
    history[-1] = replace(history[-1], status=Status.WITHDRAWN)
    assert faults(audit(filing(), history)) == []


def test_the_same_text_filed_again_is_no_conflict():
    assert (
        faults(audit(filing(), usual_history() + on_file(accepted(HOME_SHEET), filed=date(2024, 3, 1)))) == []
    )


def test_a_new_revision_may_not_take_effect_before_it_is_filed():
    page = edited(HOME_SHEET, "June 1, 2024", "March 1, 2024")
    assert faults(audit(_both(page))) == [("retroactive", "error", "2024-04-02", "2024-03-01")]


def test_an_old_sheet_printed_again_is_not_retroactive():
    pages = letter("Second Revised Sheet No. 5"), rejected(HOME_SHEET), accepted(SHOP_SHEET), SHOP_SHEET
    assert "retroactive" not in {finding.rule for finding in audit(read(*pages), []).findings}


@pytest.mark.parametrize(
    ("entries", "wanted"),
    [
        (["Second Revised Sheet Nos. 4 - 5"], []),
        (["Frist Revised Sheet No. 4", "Second Revised Sheet No. 5"], [("4", "1", "2")]),
        (["Third Revised Sheet Nos. 4 and 5"], [("4", "3", "2"), ("5", "3", "2")]),
        (["Second Revised Sheet Nos. 4, 5 and 6"], [("6", "6", None)]),
        (["Second Revised Sheet No. 4"], [("5", None, "5")]),
        (["Second Revised Sheet No. 4", "Second Revised Sheet No. 15"], [("5", "15", "5")]),
    ],
)
def test_the_letters_list_must_match_the_sheets(entries, wanted):
    findings = audit(filing(cover=letter(*entries))).findings
    assert [(f.sheet, f.expected, f.found) for f in findings] == wanted
    assert {(f.rule, f.severity) for f in findings} <= {("cover-mismatch", "error")}


def test_a_revision_may_not_be_dated_before_the_one_it_cancels():
    result = audit(read(accepted(HOME_SHEET).replace("2024", "2014")))
    assert faults(result) == [("revision-sequence", "warning", "2019-05-01", "2014-06-01")]
