from dataclasses import replace
from datetime import date

import pytest

from tariffbook.extract import extract_filing
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.filing import Supplied
from tariffbook.model.page import Medium, Page
from tariffbook.model.sheet import Copy
from tests.typeset import document

LETTER = """
    Heron Bay Electric Cooperative
    May 9, 2023
    Dear Clerk:
    We enclose the following sheets for filing, each in two copies.
    Second Revised Sheet No. 4
    Third Revised Sheet No. 5
    Sincerely,
"""


def sheet(number, price="$2.47", effective="July 1, 2023"):
    return f"""
        Heron Bay Electric Cooperative      Second Revised Sheet No. {number}
                                            Cancels First Revised Sheet No. {number}

        RATE SCHEDULE H{number}

        MONTHLY RATE
        Basic Charge        {price} per month

        Issued by: General Manager          {"Effective: " + effective if effective else ""}
    """


def test_the_letter_is_read_wherever_it_stands():
    filing = extract_filing([document(sheet(4), sheet(5), LETTER)])
    assert (filing.utility, filing.filed) == ("Heron Bay Electric Cooperative", date(2023, 5, 9))
    assert [(listing.number, listing.revision) for listing in filing.listings] == [("4", 2), ("5", 3)]


@pytest.mark.parametrize("redlines_first", [False, True])
def test_an_unmarked_second_copy_among_redlines_is_a_redline(redlines_first):
    runs = [[sheet(4), sheet(5)], [sheet(4, "$2.[-15-]{+47+}"), sheet(5)]]
    sheets = extract_filing([document(*runs[redlines_first], *runs[not redlines_first])]).sheets
    assert [own.copy is Copy.REDLINE for own in sheets] == [redlines_first] * 2 + [not redlines_first] * 2
    assert all(own.prior.components for own in sheets if own.copy is Copy.REDLINE)


def test_copies_stay_clean_where_there_is_no_redline_unless_the_user_says():
    pages = document(sheet(4), sheet(4))
    assert {own.copy for own in extract_filing([pages]).sheets} == {Copy.CLEAN}
    assert {own.copy for own in extract_filing([pages], Supplied(copy=Copy.REDLINE)).sheets} == {Copy.REDLINE}


def test_a_lost_date_comes_from_the_twin_before_the_commonest():
    redline = sheet(4, "$2.[-15-]{+47+}", "August 1, 2023")
    pages = [sheet(4, effective=""), sheet(5), sheet(6), sheet(7, effective=""), redline]
    sheets = extract_filing([document(*pages)]).sheets
    assert (sheets[0].effective, sheets[0].effective_certainty) == (date(2023, 8, 1), "inferred")
    assert (sheets[3].effective, sheets[3].effective_certainty) == (date(2023, 7, 1), "inferred")


def test_pages_not_read_are_reported():
    picture = Page(2, (), medium=Medium.UNREAD, problem="It is only a picture.")
    typed = document(sheet(4))
    [unread] = extract_filing([replace(typed, pages=(*typed.pages, picture))]).unread_pages
    assert (unread.source.page, unread.reason) == (2, "It is only a picture.")
    with pytest.raises(UnreadableFile, match=r"no page could be read\. It is only a picture"):
        extract_filing([replace(typed, pages=(picture,))])
