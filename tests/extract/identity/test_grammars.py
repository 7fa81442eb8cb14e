from datetime import date

import pytest

from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.identity.ordinals import parse_ordinal
from tariffbook.extract.identity.phrases import find_labels, parse_header
from tariffbook.extract.identity.titles import parse_title
from tariffbook.extract.identity.utilities import find_utility
from tariffbook.model.numbering import natural_key, normal_number


@pytest.mark.parametrize(
    "text",
    [
        "March 4, 2019", "MAR 04 2019", "Mar. 4, 2019", "March 4th, 2019", "March 4,2019", "March4, 2019",
        "3/4/19", "03-04-2019", "2019-03-04", "3.4.2019", "4 March 2019", "4-Mar-19",
        "the 4th day of March, 2019", "Effective ___03/04/2019", "Marcb 4, 2019", "March\t4\t2019",
    ],
)  # fmt: skip
def test_every_spelling_of_a_date(text):
    assert [found.value for found in find_dates(text)] == [date(2019, 3, 4)]


def test_a_month_alone_is_its_first_day_and_says_so():
    (found,) = find_dates("with the first billing cycle of October, 2017")
    assert (found.value, found.month_only) == (date(2017, 10, 1), True)


def test_two_digit_years_fall_either_side_of_the_century():
    assert [found.value.year for found in find_dates("7/1/98 and 7/1/08")] == [1998, 2008]


@pytest.mark.parametrize(
    "text", ["Case 19-0412-EL", "February 30, 2020", "120/240 volts", "Sheet 8.9.1", "over 2000"]
)
def test_what_is_no_date(text):
    assert not find_dates(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Original", 0), ("Frist", 1), ("Eigth", 8), ("22nd", 22), ("Twentysecond", 22), ("Six", 6),
        ("One Hundred and Forty-Third", 143), ("Two Hundredth", 200), ("Sixteenth", 16), ("Sixtieth", 60),
        ("Service", None), ("Fifth Sixth", None), ("", None),
    ],
)  # fmt: skip
def test_ordinals(text, value):
    assert parse_ordinal(text) == value


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Ninth Revised Sheet No. 4.20\nCancels Eighth Revised Sheet No. 4.20", ("4.20", 9, 8, "4.20")),
        ("THIRD REVISED SHEET 12. CANCELLING SECOND SHEET NO, 12", ("12", 3, 2, "12")),
        ("41st Revision of Sheet No. 9-A\nCanceling 40th Revision of Sheet No. 9-A", ("9-A", 41, 40, "9-A")),
        ("Second Revision of Original Sheet No. 16", ("16", 2, None, None)),
        ("Leaf: 88\nRevision: 0\nSuperseding Revision:", ("88", 0, None, None)),
        ("Revision 7 Sheet 33\nReplaces Revision 6 Sheet 33", ("33", 7, 6, "33")),
        ("Sheet: 2.4\nPage 1 of 2\nRevision: Twenty-One", ("2.4", 21, None, None)),
        ("Rev. 2 Sheet No. 74f", ("74f", 2, None, None)),
        ("Sheet No. IV-12\nRevision No. 4", ("IV-12", 4, None, None)),
        ("14TH REVISED RATE NO. 3B\nCANCELING 13TH REVISED RATE NO. 3B\nPage 2 of 3", ("3B", 14, 13, "3B")),
        ("First Revised No. 18\nSuperseding\nOriginal No. 18", ("18", 1, 0, "18")),
        ("Superseding Revised Sheet No. 61\tREVISED SHEET NO. 61", ("61", None, None, "61")),
        ("Original Sheet No. 15.0-B", ("15.0-B", 0, None, None)),
        ("Fourth Revlsed Sheel No. 7\nCance1ing Third Rev1sed Shcet No. 7", ("7", 4, 3, "7")),
        ("cancels\nTariff No. 1\t6th Revised Sheet 5\nCancelling 5th Revised Sheet 5", ("5", 6, 5, "5")),
        ("Page 3 of 9", None),
    ],
)  # fmt: skip
def test_header_phrases(text, wanted):
    assert parse_header(text) == wanted


def test_labels_in_a_sentence_keep_their_places():
    text = "We enclose Tenth Revised Sheet No. 3.1, replacing Ninth Revised Sheet No. 3.1, and Sheet 4."
    labels = find_labels(text)
    assert [label[:3] for label in labels] == [("3.1", 10, False), ("3.1", 9, True), ("4", None, False)]
    assert text[labels[0].start : labels[0].end] == "Tenth Revised Sheet No. 3.1"


@pytest.mark.parametrize(
    ("text", "code", "title"),
    [
        ("FARM SERVICE - SCHEDULE FS", "FS", "FARM SERVICE"),
        ("Rate Schedule Fg 2\nFarm Service", "Fg 2", "Farm Service"),
        ("SCHEDULE XD - FS\n(Farm Service)", "XD - FS", "Farm Service"),
        ("SCHEDULE FS - FARM SERVICE", "FS", "FARM SERVICE"),
        ("RATE SCHEDULE NO. F1.2\tFARM RATE", "F1.2", "FARM RATE"),
        ("SERVICE CLASSIFICATION NO. 2(M)\nSMALL FARM RATE", "2(M)", "SMALL FARM RATE"),
        ("TARIFF F.S.\n(Farm Service)", "F.S.", "Farm Service"),
        ('SCHEDULE: "FS-14"', "FS-14", None),
        ("FARM RATE (F)", "F", "FARM RATE"),
        ("Cold Storage Service (K-1)", "K-1", "Cold Storage Service"),
        ("FS - Farm Service", "FS", "Farm Service"),
        ("PUMPING SERVICE RATE SCHEDULE IS RATE CODE Q", "IS", "PUMPING SERVICE"),
        ("YARD LIGHT SERVICE RATE SCHEDULE J & K", "J & K", "YARD LIGHT SERVICE"),
        ("WHOLESALE COST FACTOR WCF", "WCF", "WHOLESALE COST FACTOR"),
        ("STORM COST RIDER RIDER SC2", "SC2", "STORM COST RIDER"),
        ("RIDER NO. 4 - STANDBY POWER", "Rider 4", "STANDBY POWER"),
        ("4.2.1.3 Farm Service", None, "Farm Service"),
        ("RATE ADJUSTMENT RIDER - NORTHERN DIVISION", None, "RATE ADJUSTMENT RIDER - NORTHERN DIVISION"),
        ("SCHEDULE OF FEES", None, "SCHEDULE OF FEES"),
        ("NET BILLING RATE RIDER", None, "NET BILLING RATE RIDER"),
        ("XD - STORM RIDER", None, "XD - STORM RIDER"),
    ],
)
def test_titles(text, code, title):
    assert parse_title(text) == (code, title, False)


@pytest.mark.parametrize("mark", ["(Continued)", "- Cont’d", "(Contd.)", "(cont.)"])
def test_a_title_says_when_it_is_continued(mark):
    assert parse_title(f"RATE FS {mark}") == ("FS", None, True)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "This filing is made by Tern Lake Electric Cooperative, Inc. today",
            "Tern Lake Electric Cooperative, Inc.",
        ),
        ("TERN LAKE ELECTRIC MEMBERSHIP CORPORATION", "TERN LAKE ELECTRIC MEMBERSHIP CORPORATION"),
        (
            "Rates of Public Utility District No. 2 of Tern County",
            "Public Utility District No. 2 of Tern County",
        ),
        ("the Tern Lake Utilities Board met", "Tern Lake Utilities Board"),
        ("adopted by the City of Tern Lake on Monday", "City of Tern Lake"),
        ("Gullwing Consulting Corporation", None),
        ("the Oregon Public Utilities Commission", None),
        ("as the Company may decide", None),
    ],
)
def test_utility_names(text, name):
    assert find_utility(text) == name


def test_numbers_sort_naturally():
    ordered = ["7", "7.001", "7.9", "7.10", "74", "74f", "220-3D", "220-10D", "A-1.00", "A-2.01", "B-1.00"]
    assert sorted(ordered[5:] + ordered[:5], key=natural_key) == ordered


def test_spellings_of_one_number_agree_and_different_numbers_do_not():
    assert {normal_number(number) for number in ("15.0-B", "15b", "15 – B")} == {"15B"}
    assert normal_number("8.1") != normal_number("8.10")
