from dataclasses import replace
from datetime import date

import pytest

from tariffbook.extract.identity import split_pages
from tariffbook.model.component import Certainty
from tariffbook.model.page import Document, Medium, Page
from tariffbook.model.sheet import Action, Copy
from tests.extract.identity.layout import BODY, page, split
from tests.typeset import ORIGIN, document, line

PROSE = "The utility may ask for a deposit before it connects a farm that has no credit record."
TITLE = "^SCHEDULE FS\n^FARM SERVICE\n\n"
LETTER = """
    Tern Lake Power Company

    April 2, 2021

    Dear Clerk:
    We enclose for filing the sheets that are listed below.
    Second Revised Sheet No. 4.0
    Third Revised Sheet No. 5.0
"""


def numbered(number, body, revision="First Revised", head=""):
    return (
        f"Tern Lake Power Company >> {revision} Sheet No. {number}\n{head}\n\n{body}\n"
        "~~~\nIssued: April 2, 2021 >> Effective: May 1, 2021"
    )


def names(result):
    return [(sheet.number, sheet.schedule, sheet.title, sheet.continued) for sheet in result.sheets]


def test_fields_cite_their_own_words():
    (sheet,) = split(numbered("4.0", TITLE + BODY)).sheets
    header, footer = page(numbered("4.0", TITLE + BODY)).lines[0], sheet.cited["effective"]
    assert sheet.cited["number"].box == header.box(header.text.index("4.0"))
    assert sheet.cited["revision"].box.right < sheet.cited["number"].box.left
    assert footer.box.left > sheet.cited["issued"].box.right


def test_a_continuation_sheet_inherits_its_schedule_and_other_matter_does_not():
    result = split(
        numbered("4.0", TITLE + BODY),
        numbered("4.1", f"TERMS OF PAYMENT\n{PROSE}"),
        numbered("4.2", f"FUEL ADJUSTMENT\n{PROSE}"),
        numbered("5.0", f"STORM COST RIDER\n{PROSE}"),
        numbered("6.0", f"^RULES AND REGULATIONS\n\n{PROSE}"),
        numbered("6.1", PROSE),
    )
    assert names(result) == [
        ("4.0", "FS", "FARM SERVICE", False),
        ("4.1", "FS", "FARM SERVICE", True),
        ("4.2", "FS", "FARM SERVICE", True),
        ("5.0", None, "STORM COST RIDER", False),
        ("6.0", None, "RULES AND REGULATIONS", False),
        ("6.1", None, "RULES AND REGULATIONS", True),
    ]
    assert result.sheets[2].text.startswith("FUEL ADJUSTMENT")


def test_a_sheet_refiled_without_its_neighbours_inherits_nothing():
    result = split(numbered("4.0", TITLE + BODY), numbered("9.1", f"MINIMUM BILL\n{PROSE}"))
    assert names(result)[1] == ("9.1", None, None, False)


def test_a_lone_sheet_reads_as_it_does_in_its_book():
    pages = [
        numbered(f"4.{n}", (TITLE + BODY) if n == 0 else PROSE, head="Gas Tariff No. 3 >> Section No. 2")
        for n in range(5)
    ]
    in_book, (alone,) = split(*pages).sheets[3], split(pages[3]).sheets
    assert (alone.book, alone.text) == (in_book.book, in_book.text) == ("gas section 2", PROSE)


def test_the_pages_of_one_sheet_are_joined_without_their_repeated_title():
    first, second = (
        numbered("7", TITLE + text, head=f">> Page {n} of 2") for n, text in ((1, BODY), (2, PROSE))
    )
    (sheet,) = split(first, second).sheets
    assert sheet.pages == (1, 2)
    assert sheet.text.split() == f"{BODY} {PROSE}".split()


def test_pages_that_are_revised_one_by_one_are_scoped_by_their_schedule():
    head = "Ohio Rate Schedule No. {} >> {} Revised Page {} of 2\n\n{}\n~~~\nEffective: May 1, 2021"
    result = split(
        head.format(40, "Third", 1, BODY),
        head.format(40, "First", 2, PROSE),
        head.format(41, "First", 1, BODY),
    )
    assert [(s.book, s.number, s.revision) for s in result.sheets] == [
        ("schedule 40", "1", 3), ("schedule 40", "2", 1), ("schedule 41", "1", 1),
    ]  # fmt: skip


def test_with_no_sheet_numbers_a_schedule_is_one_sheet():
    result = split(
        f"^City of Tern Lake\n{TITLE}Effective May 1, 2021\n{BODY}\n~~~\n^Page 1",
        f"TERMS OF PAYMENT\n{PROSE}\n~~~\n^Page 2",
        f"^SCHEDULE YL\n^YARD LIGHTING\n\n{BODY}\nThis schedule is effective June 1, 2021.\n~~~\n^Page 3",
        f"^SERVICE RULES AND REGULATIONS\n\n{PROSE}\n~~~\n^Page 4",
    )
    assert [(s.number, s.schedule, s.pages, s.effective, s.effective_certainty) for s in result.sheets] == [
        (None, "FS", (1, 2), date(2021, 5, 1), Certainty.READ),
        (None, "YL", (3,), date(2021, 6, 1), Certainty.INFERRED),
    ]
    assert result.utility == "City of Tern Lake"


def test_a_rate_card_gives_a_sheet_for_each_class():
    result = split(
        """
        ^Tern Lake Water Works
        ^Water Rates
        ^Effective May 1, 2021

        RESIDENTIAL
        Base charge          $11.00 per month
        Usage                $3.10 per 1,000 gallons

        COMMERCIAL
        Base charge          $25.00 per month

        IRRIGATION SERVICE
        Usage                $4.40 per 1,000 gallons
        """
    )
    assert [(s.title, s.book, s.effective, s.text.count("$")) for s in result.sheets] == [
        (title, "water", date(2021, 5, 1), count)
        for title, count in (("RESIDENTIAL", 2), ("COMMERCIAL", 1), ("IRRIGATION SERVICE", 1))
    ]


def test_schedules_that_run_on_from_one_another_are_cut_where_each_begins():
    result = split(
        f"ORDINANCE NO. 88\nThe council finds that the rates below are needed to pay for the system.\n\n"
        f"Schedule FS - Farm Service\n{BODY}",
        f"{PROSE}\n\nSchedule YL - Yard Lighting\n{BODY}",
    )
    assert [(s.schedule, s.pages) for s in result.sheets] == [("FS", (1, 2)), ("YL", (2,))]
    assert result.sheets[0].text.endswith(PROSE)


def test_classes_in_a_rider_are_rows_of_its_table():
    rider = (
        "^STORM COST RIDER\n\nRESIDENTIAL SERVICE\nAll kWh    $0.0010\nGENERAL SERVICE\nAll kWh    $0.0008"
    )
    assert names(split(rider)) == [(None, None, "STORM COST RIDER", False)]


def test_letters_exhibits_and_bare_contents_pages_are_loose():
    result = split(
        LETTER,
        "Fourth Revised Sheet No. 6.0\nFifth Revised Sheet No. 7.0\nOriginal Sheet No. 7.1\n\nSincerely,",
        "^Exhibit B\n^FARM SERVICE\nCharge      Present      Proposed\nCustomer    $12.00       $14.00",
        "Tern Lake Power Company\n\nIndex of Schedules\n\nTariff Sheet No. 1      Farm Service",
        numbered(
            "2.0",
            "^TABLE OF CONTENTS\n\nOriginal Sheet No. 4.0     Farms\nOriginal Sheet No. 5.0     Lights",
        ),
        "^CERTIFICATE OF SERVICE\nA copy was mailed today to each party on the list.",
    )
    assert [p.number for p in result.loose] == [1, 2, 3, 4, 6]
    assert names(result) == [("2.0", None, "TABLE OF CONTENTS", False)]
    assert result.sheets[0].text.count("Sheet No.") == 2


def test_a_statute_has_no_sheets():
    result = split(
        "^SENATE BILL 12\nAN ACT to amend the tax law.",
        "^RATES OF TAX\nApplicability.\nOver $20,000          $600 plus 4% of the excess",
    )
    assert result.sheets == []


def test_a_page_with_no_text_is_loose():
    unread = Page(1, (), medium=Medium.UNREAD)
    assert split_pages(Document(ORIGIN, (unread,))) == ([], [unread], None, [])


@pytest.mark.parametrize(
    "words", ["RESERVED FOR FUTURE USE", "This page intentionally left blank", "This schedule is withdrawn."]
)
def test_a_blank_sheet_belongs_to_no_schedule(words):
    blank = split(numbered("4.0", TITLE + BODY), numbered("4.1", f"\n\n^{words}")).sheets[1]
    assert (blank.blank, blank.schedule, blank.effective) == (True, None, date(2021, 5, 1))


def test_one_reserved_page_may_stand_for_several_sheets():
    result = split(
        numbered("8", "^RESERVED FOR FUTURE USE", head=">> Original Sheet No. 9\n>> Original Sheet No. 10")
    )
    assert [(s.number, s.revision, s.blank) for s in result.sheets] == [
        ("8", 1, True),
        ("9", 0, True),
        ("10", 0, True),
    ]


def test_prices_and_dated_column_headings_stay_in_the_body():
    table = (
        "Class       Effective 1/1/2020      Effective 1/1/2022\nFarm        0.00410                 0.00450"
    )
    text = numbered("5.0", f"^STORM COST RIDER\n\n{table}").replace(
        "~~~\n", "~~~\nIssued meters    $2.00 each\n"
    )
    (sheet,) = split(text).sheets
    assert sheet.effective == date(2021, 5, 1)
    assert sheet.text.split() == f"{table} Issued meters $2.00 each".split()


def test_a_running_footer_in_no_known_words_is_left_out():
    foot = "\n~~~\nPlease call our office if you need this document in another format."
    (sheet,) = split(TITLE + BODY + foot, PROSE + foot, f"TAXES\n{PROSE}{foot}").sheets
    assert "office" not in sheet.text
    assert sheet.pages == (1, 2, 3)


def test_a_footer_that_follows_the_text_at_once():
    text = f"Original Sheet No. 3\n\nSCHEDULE FS\n{BODY}\nIssued by: The Manager     Effective: May 1, 2021"
    (sheet,) = split_pages(document(text)).sheets
    assert (sheet.effective, sheet.text.split()) == (date(2021, 5, 1), BODY.split())


def test_a_redline_reads_both_ways():
    text = numbered("4.0", TITLE + BODY, "[-First-]{+Second+} Revised")
    text = text.replace("$14.00", "$1[-2-]{+4+}.00").replace("May 1, 2021", "May 1, 20[-18-]{+21+}")
    clean, marked = split(numbered("4.0", TITLE + BODY, "Second Revised"), text).sheets
    assert (clean.copy, marked.copy, marked.text) == (Copy.CLEAN, Copy.REDLINE, clean.text)
    assert (marked.revision, marked.effective.year) == (2, 2021)
    assert (marked.prior.revision, marked.prior.effective.year, marked.prior.schedule) == (1, 2018, "FS")
    assert "$12.00" in marked.prior.text


def _all_marked(text, mark):
    lines = tuple(replace(one, marks=mark * len(one.text)) for one in page(text).lines)
    return split_pages(Document(ORIGIN, (Page(1, lines),))).sheets[0]


def test_a_wholly_new_sheet_has_no_prior():
    sheet = _all_marked(numbered("4.0", TITLE + BODY, "Original"), "+")
    assert (sheet.copy, sheet.prior, sheet.schedule) == (Copy.REDLINE, None, "FS")


def test_a_wholly_struck_sheet_is_withdrawn():
    sheet = _all_marked(numbered("4.0", TITLE + BODY), "-")
    assert (sheet.number, sheet.blank, sheet.effective, sheet.prior.effective) == (
        "4.0",
        True,
        None,
        date(2021, 5, 1),
    )


def test_labels_and_dividers_say_which_copy_an_unmarked_page_is():
    one = numbered("4.0", TITLE + BODY)
    result = split(
        one, f"^LEGISLATIVE FORMAT\n{one}", "^Attachment C\n^Redlined Tariff Sheets", one,
        "^Clean Version", one, f"^FOR INFORMATIONAL PURPOSES ONLY\n{one}",
    )  # fmt: skip
    assert [(s.copy, s.informational) for s in result.sheets] == [
        (Copy.CLEAN, False), (Copy.REDLINE, False), (Copy.REDLINE, False),
        (Copy.CLEAN, False), (Copy.CLEAN, True),
    ]  # fmt: skip
    assert len({sheet.text for sheet in result.sheets}) == 1


def test_a_clerks_stamps_are_kept_apart_from_the_sheets_own_date():
    (sheet,) = split(
        f"""Received: 02/03/2020 >> Status: CANCELLED
>> Effective Date: 09/01/2020
PSC NO: 8 GAS >> LEAF: 71
TERN LAKE GAS COMPANY >> REVISION: 6
INITIAL EFFECTIVE DATE: MARCH 5, 2020 >> SUPERSEDING REVISION: 5

{TITLE}{BODY}
~~~
Cancelled by 7 Rev. Leaf No. 71 Effective 10/01/2021
Suspended to 09/01/2020 by order in Case 20-G-0999. The supplement filing date was 02/20/2020"""
    ).sheets
    assert (sheet.number, sheet.revision, sheet.cancels, sheet.effective) == ("71", 6, 5, date(2020, 3, 5))
    assert [(stamp.action, stamp.on, stamp.by_revision) for stamp in sheet.stamps] == [
        (Action.RECEIVED, date(2020, 2, 3), None),
        (Action.EFFECTIVE, date(2020, 9, 1), None),
        (Action.CANCELLED, date(2021, 10, 1), 7),
        (Action.SUSPENDED, date(2020, 9, 1), None),
    ]


def test_a_stamp_across_the_page():
    stamps = (line("CANCELLED", 30), line("June 8, 2023", 31))
    (sheet,) = split(numbered("4.0", TITLE + BODY), stamps=stamps).sheets
    assert sheet.effective == date(2021, 5, 1)
    assert [(stamp.action, stamp.on) for stamp in sheet.stamps] == [(Action.CANCELLED, date(2023, 6, 8))]


@pytest.mark.parametrize("revision", ["Sub. Second Revised", "Sub-Second Revised"])
def test_a_substitute_sheet_says_so(revision):
    (sheet,) = split(
        numbered("4.0", TITLE + BODY, revision, ">> Cancels Second Revised Sheet No. 4.0")
    ).sheets
    assert (sheet.revision, sheet.cancels, sheet.substitute) == (2, 2, True)


@pytest.mark.parametrize("filler", ["7", "Sheet No. 1 ", "Aaa ", "May 1, 2021\t", "(", "A.", "Rate "])
def test_an_enormous_line_is_only_text(filler):
    text = (filler * (60_000 // len(filler))).replace("\t", "  ")
    (sheet,) = split(numbered("4.0", f"{text}\n{BODY}\n{text}")).sheets
    assert (sheet.number, len(sheet.lines)) == ("4.0", 7)


def test_a_filing_stamp_over_the_header_and_a_notice_under_the_footer():
    stamp = "Accepted for processing by the clerk at nine o'clock this morning"
    notice = "Symbols in the margin show what has changed since the last revision"
    (sheet,) = split(f"{stamp}\n{numbered('4.0', TITLE + BODY)}\n{notice}").sheets
    assert (sheet.number, sheet.effective, sheet.text.split()) == ("4.0", date(2021, 5, 1), BODY.split())


def test_references_at_the_foot_of_the_text_are_not_footer():
    tail = "Storm Rider    Sheet No. 31\nThe factor is reset each year as approved in\nCase No. 19-0412."
    (sheet,) = split(numbered("4.0", TITLE + BODY).replace("~~~\n", f"~~~\n{tail}\n\n")).sheets
    assert sheet.text.split() == f"{BODY} {tail}".split()
    assert sheet.docket is None


def test_values_typed_above_the_blanks_of_a_form():
    printed = page(f"\n\nP.S.C. No.               Revised SHEET NO. ______\n\n{TITLE}{BODY}")
    typed = line("            4      Sixth                     23", -0.5)
    (sheet,) = split_pages(Document(ORIGIN, (replace(printed, lines=(typed, *printed.lines)),))).sheets
    assert (sheet.number, sheet.revision) == ("23", 6)
    assert sheet.cited["number"].box == typed.box(typed.text.index("23"))


def test_a_centred_caption_does_not_end_a_schedule():
    table = "^MONTHLY LAMP PRICES\n\n100 watt      $7.10"
    second = split(numbered("4.0", TITLE + BODY), numbered("4.1", table)).sheets[1]
    assert (second.schedule, second.text.split()[0]) == ("FS", "MONTHLY")


def test_a_group_heading_over_a_riders_own_is_no_title():
    heading = "^CONTRACT RIDERS - (Continued)\n\n^RIDER NO. 6 - STORM COSTS\n\n"
    assert names(split(numbered("70", heading + BODY))) == [("70", "Rider 6", "STORM COSTS", False)]


def test_a_date_in_the_title_or_on_the_cover():
    cover = "^Tern Lake Power Company\n^Rate Book\n\n\n^Effective May 1, 2021"
    first, second = split(
        cover, TITLE + BODY, f"^Schedule YL - Yard Lights Effective July 1, 2021\n\n{BODY}"
    ).sheets
    assert (first.effective, first.effective_certainty) == (date(2021, 5, 1), Certainty.INFERRED)
    assert (second.title, second.effective) == ("Yard Lights", date(2021, 7, 1))


def test_columns_for_several_dates_date_nothing():
    (sheet,) = split(f"{TITLE}{BODY}\nEffective 1/1/2021     Effective 1/1/2022\n$4.00     $4.50").sheets
    assert sheet.effective is None


def test_a_rate_card_dates_from_the_month_in_its_heading():
    text = "^Approved Prices for March 2022\n^FARM SERVICE - SCHEDULE FS\n\nBODY".replace("BODY", BODY)
    (sheet,) = split(text).sheets
    assert (sheet.effective, sheet.effective_certainty) == (date(2022, 3, 1), "inferred")
