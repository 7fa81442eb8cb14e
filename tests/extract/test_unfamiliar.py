"""Layouts that other utilities send: rate cards, ordinances, printed forms and mixed media."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from tariffbook.audit import audit_filing
from tariffbook.extract import extract_filing
from tariffbook.extract.identity.titles import parse_title
from tariffbook.extract.identity.utilities import choose_utility, find_utility
from tariffbook.ingest import read_document
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Copy
from tests.typeset import document

BODY = "AVAILABILITY:\nOpen to farms.\nMONTHLY RATE:\nBasic Charge\t${} per month\n"
FARM = "FARM SERVICE (FS)\n" + BODY


def text(words, name="filing.txt"):
    return read_document(name, words.replace("\n", "\n\n").encode())


def read(words):
    return extract_filing([text(words)])


def prices(filing):
    return {sheet.schedule: [str(c.amount) for c in sheet.components] for sheet in filing.sheets}


def faults(filing):
    findings = audit_filing(filing).findings
    return [(f.rule, f.expected, f.found) for f in findings if f.severity != "note"]


def page(body, head="", title="FARM SERVICE - SCHEDULE FS", number="4", who="General Manager"):
    head = head or f"Second Revised Sheet No. {number}\nCancels First Revised Sheet No. {number}"
    lines = f"Heron Bay Electric Cooperative\n{head}\n\n{title}\n\n{body}\n".replace("\t", "      ")
    return lines + f"\nIssued by: {who}      Effective: July 1, 2023"


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("CITY OF TERN LAKE Fifth Revised Sheet No. 4", "CITY OF TERN LAKE"),
        ("The Board of Trustees of Heron Bay Electric Cooperative met.", "Heron Bay Electric Cooperative"),
        ("Filed by the Tern Lake Utilities Commission today", "Tern Lake Utilities Commission"),
        ("Before the North Carolina Utilities Commission", None),
        ("Before the Tern Public Utilities Commission", None),
    ],
)
def test_a_name_is_parted_from_the_words_around_it(words, name):
    assert find_utility(words) == name


def test_names_with_no_plain_legal_form():
    assert choose_utility(["Tern Electric Delivery Company LLC"], []) == "Tern Electric Delivery Company LLC"
    mentions = "Pay Tern Electric monthly. Tern Electric's lines are safe. Call Tern Electric."
    assert choose_utility([], [mentions]) == "Tern Electric"


@pytest.mark.parametrize("code", ["Lg NF", "LED", "MunP", "DGS NB"])
def test_all_of_a_rate_schedule_cell_is_its_code(code):
    assert parse_title(f"Rate Schedule {code}\nPUMPING").code == code


@pytest.mark.parametrize(
    "title",
    [
        "FARM SERVICE\n(FS)",
        "FARM SERVICE\nFS",
        "Effective In All Areas Served      Rate Schedule FS\n" + " " * 41 + "FARM SERVICE",
    ],
)
def test_a_code_on_its_own_line_belongs_to_the_title(title):
    (sheet,) = extract_filing([document(page(BODY.format("9.00"), title=title))]).sheets
    assert (sheet.schedule, sheet.title) == ("FS", "FARM SERVICE")


def test_a_header_that_wraps_is_read_whole():
    head = "Second Revised Sheet No. W-4\nCancels First Revised Sheet\nNo. W-4"
    (sheet,) = extract_filing([document(page(BODY.format("9.00"), head))]).sheets
    assert (sheet.number, sheet.cancels, sheet.cancels_number, sheet.schedule) == ("W-4", 1, "W-4", "FS")


@pytest.mark.parametrize(
    "head",
    [
        "FOR ALL AREA SERVED\n5th Revised SHEET NO. {0}\nCANCELS P.S.C. NO. 2\n4th Revised SHEET NO. {0}",
        "Fifth Revised Page No. {0}\nCancels and Supersedes\nFourth Revised Page No. {0}",
        "Fifth Revised Sheet No. {0}\nCancels Fourth Revised Sheet No. {0}\nNAME OF COMPANY: TERN GAS, LLC",
    ],
)
def test_a_converted_header_may_be_a_whole_form(head):
    pages = [(4, FARM), (7, "SHOP SERVICE (SS)\n" + BODY)]
    filing = read("".join(f"{head.format(n)}\n{own.format('9.00')}Effective: 7/1/2023\n" for n, own in pages))
    got = [(sheet.schedule, sheet.number, sheet.revision, sheet.cancels) for sheet in filing.sheets]
    assert got == [("FS", "4", 5, 4), ("SS", "7", 5, 4)]


def test_a_letter_needs_no_dear():
    letter = "May 9, 2023\nSubject: Tariff revisions\nPlease find our new $9.00 rate.\nBest,\n"
    filing = read(letter + FARM.format("9.00"))
    assert (filing.filed, list(prices(filing))) == (date(2023, 5, 9), ["FS"])


def test_a_plain_rate_card_is_cut_at_each_class():
    filing = read(
        "Rates effective July 1, 2023\nResidential (Rate 2)\nCustomer charge\t$11.00\n"
        "Small Commercial (Rate 4)\nCustomer charge\t$19.00"
    )
    assert prices(filing) == {"2": ["11.00"], "4": ["19.00"]}
    assert {sheet.effective for sheet in filing.sheets} == {date(2023, 7, 1)}


def test_an_ordinance_gives_a_schedule_for_each_section():
    section = "Sec. 7-{}. - {}.\nCustomer charge ${} per month\n"
    filing = read(
        section.format(1, "Residential service (RS)", "11.00")
        + section.format(2, "Commercial service (CS)", "19.00")
        + "This ordinance shall take effect on July 1, 2023."
    )
    assert prices(filing) == {"RS": ["11.00"], "CS": ["19.00"]}
    assert {sheet.effective for sheet in filing.sheets} == {date(2023, 7, 1)}


@pytest.mark.parametrize(
    "card",
    [
        """
                                   Residential (Schedule R)    Commercial (Schedule C)
        Customer Charge            $11.00 per month            $19.00 per month
        Energy Charge              $0.091 per kWh              $0.102 per kWh
        """,
        """
        RESIDENTIAL - SCHEDULE R                  COMMERCIAL - SCHEDULE C
        Customer Charge   $11.00 per month        Customer Charge   $19.00 per month
        Energy Charge     $0.091 per kWh          Energy Charge     $0.102 per kWh
        """,
    ],
)
def test_schedules_side_by_side_are_parted(card):
    assert prices(extract_filing([document(card)])) == {"R": ["11.00", "0.091"], "C": ["19.00", "0.102"]}


@pytest.mark.parametrize("fused", ["0.0688 0.0721", "0.0688 <u>0.0721</u>", "0.06880.0721", "0.0721 0.0688"])
def test_two_whole_amounts_that_are_not_the_clean_one_disagree_with_it(fused):
    own = "FARM SERVICE (FS)\nAVAILABILITY:\nOpen to farms.\nEnergy Charge\t${} per kWh\nEffective: {}\n"
    filing = read(own.format("0.0712", "07-01-23") + own.format(fused, "01-01-2007-01-23"))
    assert faults(filing) == [("redline-mismatch", "0.0712", "0.0721")]
    prior = filing.sheets[1].prior
    assert (prior.effective, prior.components[0].amount) == (date(2020, 1, 1), Decimal("0.0688"))


def test_margin_balloons_make_a_redline_with_no_old_reading():
    clean = FARM.format("9.00") + "Effective: 7/1/2023\n"
    filing = read(clean + clean + "Deleted: $8.00\nFormatted: Font: Bold\n")
    assert [(sheet.copy, sheet.prior) for sheet in filing.sheets] == [
        (Copy.CLEAN, None),
        (Copy.REDLINE, None),
    ]
    assert faults(filing) == []


@pytest.mark.parametrize(
    ("fused", "wrong"), [("8.25$9.40", []), ("8.25$9.70", [("redline-mismatch", "9.40", "9.70")])]
)
def test_a_flattened_redline_is_read_against_a_typeset_clean_copy(fused, wrong):
    terms = "PAYMENT:\nBills fall due twenty days after they are mailed.\n"
    clean = document(page(BODY.format("9.40")), page(terms, title="SCHEDULE FS (Continued)", number="4.1"))
    filing = extract_filing([clean, text(FARM.format(fused) + terms + "Effective: 1/1/2020 7/1/2023")])
    redlines = [sheet for sheet in filing.sheets if sheet.copy is Copy.REDLINE]
    assert [sheet.number for sheet in redlines] == ["4", "4.1"]
    assert [c.amount for c in redlines[0].prior.components] == [Decimal("8.25")]
    assert faults(filing) == wrong


@pytest.mark.parametrize(
    ("change", "wrong"),
    [
        ({"who": "Finance Director"}, [("redline-mismatch", "General Manager", "Finance Director")]),
        ({"who": "Acting General Manager"}, [("redline-mismatch", "", "Acting")]),
        ({"title": "SCHEDULE FS - FORM SERVICE (Continued)"}, [("redline-mismatch", "FARM", "FORM")]),
        ({"who": "General Manager      Page 9 of 12"}, []),
    ],
)
def test_the_rest_of_a_header_title_and_footer_is_compared(change, wrong):
    same = {"title": "SCHEDULE FS - FARM SERVICE (Continued)"}
    clean, redline = page(BODY.format("9.40"), **same), page(BODY.format("[-8-]{+9+}.40"), **same | change)
    assert faults(extract_filing([document(clean, redline)])) == wrong


def test_brackets_are_no_part_of_the_old_text():
    body = "AVAILABILITY:\nOpen to farms.\nEnergy Charge\t[-[8.1]-]{+9.2+}¢ per kWh"
    (sheet,) = extract_filing([document(page(body))]).sheets
    assert [c.amount for c in sheet.prior.components] == [Decimal("0.081")]


@pytest.mark.parametrize(("told", "wrong"), [("9.00", []), ("9.50", [("summary-mismatch", "9.00", "9.50")])])
def test_a_change_told_in_the_letter_is_checked(told, wrong):
    letter = (
        f"Dear Clerk:\nThe farm basic charge rises from $8.00 to ${told} per month. "
        "The average farm bill goes from $80.00 to $81.00.\nSincerely,\n"
    )
    assert faults(read(letter + FARM.format("9.00") + "Effective: 7/1/2023")) == wrong


def test_a_contents_range_is_no_sheet_number():
    contents = page("Farm Service ........ 4-5", title=" " * 38 + "TABLE OF CONTENTS", number="1")
    filing = extract_filing([document(contents, page(BODY.format("9.00")))])
    assert [(listing.number, listing.through) for listing in filing.listings] == [("4", "5")]


def test_a_priced_page_that_is_no_sheet_is_reported():
    stray = (
        "Heron Bay Electric Cooperative\nSeond Rvsd Shxxt ###\n\nfor a pole, add $4.00\nfor a span, add $6.00"
    )
    filing = extract_filing([document(page(BODY.format("9.00")), stray)])
    assert [unread.source.page for unread in filing.unread_pages] == [2]


@pytest.mark.parametrize(
    "opening",
    [
        "LARGE POWER (LP) AVAILABILITY: Open to mills.",
        "LARGE POWER (LP) AVAILABILITY\nOpen to mills.",
        "LARGE POWER\nThe following rate is available to mills.",
    ],
)
def test_a_schedule_with_no_plain_opening_lends_no_price_to_the_one_before(opening):
    footer = "Issued by: General Manager\nEffective: 7/1/2023\n"
    filing = read(f"{FARM.format('9.00')}{footer}{opening}\nBasic Charge\t$70.00 per month\n{footer}")
    assert list(prices(filing).values()) == [["9.00"], ["70.00"]]


def test_two_amounts_share_one_dollar_sign():
    filing = read(FARM.format("9.40") + "Effective: 7/1/2023\n" + FARM.format("8.25 9.40"))
    redline = filing.sheets[1]
    assert [str(own.components[0].amount) for own in (redline, redline.prior)] == ["9.40", "8.25"]


def test_the_date_of_an_old_copy_is_not_lent_to_the_new_one():
    letter = "Dear Clerk:\nThese rates are effective July 1, 2023.\nSincerely,\n"
    filing = read(letter + FARM.format("9.40") + FARM.format("8.25") + "Effective: 1/1/2019")
    assert [sheet.effective for sheet in filing.sheets] == [date(2023, 7, 1), date(2019, 1, 1)]


def test_two_clean_texts_of_one_date_conflict():
    filing = read(FARM.format("9.40") + "Effective: 7/1/2023\n" + FARM.format("8.25"))
    assert faults(filing) == [("conflicting-revisions", "9.40", "8.25")]


@pytest.mark.parametrize(
    "top",
    [
        "P.U.C. Electric No. 3 Sheet No. 4.2\nTern Energy\nRATE FS\nFARM SERVICE",
        "Sheet No. 4.2\nTern Energy\tCancels and Supersedes\n12 Mill Street\tSheet No. 4.1\n"
        "RATE FS\nFARM SERVICE",
        "Tern Energy\nOriginal Sheet No. 4.2\nStandard Rate\tFS\nFARM SERVICE",
        "Tern Energy\nOriginal Sheet No. 4.2\nSCHEDULE: FS\tSTATE OF IOWA\nFARM SERVICE\tCode No. 7",
    ],
)
def test_the_boxes_of_a_converted_form_are_parted(top):
    filing = read(f"{top}\n{BODY.format('9.00')}")
    assert filing.utility == "Tern Energy"
    assert [(s.number, s.schedule, s.title) for s in filing.sheets] == [("4.2", "FS", "FARM SERVICE")]


def test_two_amounts_side_by_side_in_a_lone_redline_are_both_in_doubt():
    (sheet,) = read(FARM.format("5.18$5.91") + "Effective: 1/1/2020 7/1/2023").sheets
    assert {c.certainty for c in sheet.components} == {"ambiguous"}


@pytest.mark.parametrize(("price", "copy"), [("9.40", Copy.CLEAN), ("[-8-]{+9+}.40", Copy.REDLINE)])
def test_words_ruled_out_of_a_scanned_form_make_no_redline(price, copy):
    typed = document(page(BODY.format(price), "Original [-Revised-] Sheet No. 4"))
    scan = replace(typed, pages=(replace(typed.pages[0], medium=Medium.SCANNED),))
    assert [sheet.copy for sheet in extract_filing([scan]).sheets] == [copy]


@pytest.mark.parametrize(("heading", "slips"), [("MONTHLY RATE", 1), ("DISTRIBUTION CHARGES", 0)])
def test_a_fraction_of_a_cent_is_plausible_for_the_wires_alone(heading, slips):
    body = f"{heading}\nEnergy Charge\t0.2150 cents per kWh"
    assert len(faults(extract_filing([document(page(body))]))) == slips
