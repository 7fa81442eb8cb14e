"""Whole converted filings, invented in several orders and styles."""

from datetime import date
from decimal import Decimal
from itertools import product

import pytest

from tariffbook.book.reading import read_filing
from tariffbook.model.component import Certainty
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.filing import Supplied
from tariffbook.model.sheet import Copy

NEW, OLD = date(2023, 7, 1), date(2017, 2, 1)
LETTER = """Heron Bay Electric Cooperative, Inc.
May 9, 2023
Dear Clerk:
Enclosed are Sixth Revised Sheet No. 4.0 and Second Revised Sheet No. 4.1.
Sincerely,
General Manager
"""
TITLES = [
    "{NAME} ({code})",
    "# {Name} - Schedule {code}",
    "**RATE SCHEDULE {code}**\n**{NAME}**",
    "HERON BAY ELECTRIC COOPERATIVE, INC.\nSchedule {code}\n{Name}",
]
FOOTERS = [
    "Issued by: General Manager\tEffective: {date}",
    "ISSUED BY:\nDirector of Finance\nEFFECTIVE\n{date}",
    "Effective {date}",
    "Date Issued: 01/05/2016\nDate Effective: {date}",
]


def read(*texts, **supplied):
    files = [(f"part-{n}.md", text.replace("\n", "\n\n").encode()) for n, text in enumerate(texts)]
    return read_filing(files, Supplied(**supplied))


def schedule(code, name, fixed, energy, day, title=TITLES[0], footer=FOOTERS[0], more=""):
    return (
        title.format(code=code, Name=name, NAME=name.upper())
        + "\nAVAILABILITY:\nOpen to members whose premises the lines already reach.\nMONTHLY RATE:\n"
        + f"Basic Charge\t\\${fixed}\nEnergy Charge\t{energy} cents per kWh\n{more}"
        + (footer.format(date=day) + "\n" if day else "")
    )


def home(fixed="2.47 per day", energy="9.84", day="07/01/2023", **style):
    return schedule("H", "Residential Service", fixed, energy, day, **style)


def home_redline(fixed="2.4761.00 per daymonth", energy="9.8421", day="072/01/202317", **style):
    return home(fixed, energy, day, **style)


def shop(fixed="44.00 per month", energy="8.15", day="07/01/2023", **style):
    return schedule("C-1", "Commercial Service", fixed, energy, day, **style)


def prices(sheet):
    return {f"{c.amount.normalize():f}/{c.per}" for c in sheet.components if c.certainty != "ambiguous"}


def only(filing, code, copy):
    [sheet] = [s for s in filing.sheets if (s.schedule, s.copy) == (code, copy)]
    return sheet


@pytest.mark.parametrize(("title", "footer"), list(product(TITLES, FOOTERS)))
@pytest.mark.parametrize("order", ["L C1 C2 R1 R2", "R1 R2 C1 C2 L", "L R1 C1 R2 C2", "R2 R1 | L | C1 C2"])
def test_copies_are_paired_in_any_order_and_style(title, footer, order):
    style = {"title": title, "footer": footer}
    parts = {
        "L": LETTER,
        "C1": home(**style),
        "R1": home_redline(**style),
        "C2": shop(**style),
        "R2": shop(**style),
    }
    filing = read(*("".join(parts[name] for name in file.split()) for file in order.split("|")))

    assert (filing.utility.upper(), filing.filed) == (
        "HERON BAY ELECTRIC COOPERATIVE, INC.",
        date(2023, 5, 9),
    )
    assert len(filing.sheets) == 4
    clean, redline = only(filing, "H", Copy.CLEAN), only(filing, "H", Copy.REDLINE)
    assert prices(clean) == prices(redline) == {"2.47/day", "0.0984/kWh"}
    assert prices(redline.prior) == {"61/month", "0.0921/kWh"}
    assert (clean.effective, redline.effective, redline.prior.effective) == (NEW, NEW, OLD)
    assert redline.twin == clean.source
    assert clean.text.split() == redline.text.split()
    assert not {"Manager", "Finance", "EFFECTIVE", "Effective"} & set(clean.text.split())
    assert only(filing, "C-1", Copy.REDLINE).twin == only(filing, "C-1", Copy.CLEAN).source


def test_recovered_values_cite_the_redlines_own_line():
    filing = read(home() + home_redline())
    lines = (home() + home_redline()).replace("\n", "\n\n").split("\n")
    for component in only(filing, "H", Copy.REDLINE).prior.components:
        assert component.certainty is Certainty.INFERRED
        assert any(fused in lines[component.source.line - 1] for fused in ("2.4761.00", "9.8421"))


@pytest.mark.parametrize(
    "fixed", ["2.15 2.47 per day", "2.15 \\$2.47 per day", "~~2.15~~ 2.47 per day", "2.<u>47</u> 15 per day"]
)
def test_old_and_new_amounts_side_by_side(fixed):
    redline = only(read(home() + home_redline(fixed)), "H", Copy.REDLINE)
    assert prices(redline) == {"2.47/day", "0.0984/kWh"}
    assert prices(redline.prior) == {"2.15/day", "0.0921/kWh"}


def test_several_old_values_are_all_passed_on():
    redline = only(read(home("0.77 per day") + home_redline("0.767 per day")), "H", Copy.REDLINE)
    fixed = redline.prior.components[0]
    assert fixed.certainty is Certainty.AMBIGUOUS
    assert set(fixed.alternatives) == {Decimal("0.67"), Decimal("0.76")}


@pytest.mark.parametrize("printed", ["2.58", "2.5815"])
def test_a_disagreement_is_not_repaired(printed):
    redline = only(read(home() + home_redline(f"{printed} per day")), "H", Copy.REDLINE)
    assert redline.components[0].amount == Decimal("2.58")
    assert Decimal("2.47") not in redline.components[0].alternatives


@pytest.mark.parametrize("word", ["thirty", "twenty", "nineteen"])
def test_a_different_word_or_date_stays_visible(word):
    terms = "PAYMENT:\nBills fall due in {} days.\n"
    filing = read(home(more=terms.format("ten")) + home_redline(day="082/01/202317", more=terms.format(word)))
    redline = only(filing, "H", Copy.REDLINE)
    assert f"due in {word} days" in redline.text
    assert NEW not in (redline.effective, *redline.effective_alternatives)


def test_words_in_the_redline_alone_were_deleted():
    struck = "LATE FEE:\nAn overdue account owes \\$6.00.\n"
    redline = only(read(home() + home_redline(more=struck)), "H", Copy.REDLINE)
    assert "overdue" not in redline.text
    assert "An overdue account owes $6.00." in redline.prior.text


def test_a_table_read_by_columns_in_one_copy():
    rows = "Basic Charge\t\\$2.4761.00 per daymonth\nEnergy Charge\t9.8421 cents per kWh"
    columns = "Basic Charge:\nEnergy Charge:\n\\$2.4761.00 per daymonth\n9.8421 cents per kWh"
    redline = only(read(home() + home_redline().replace(rows, columns)), "H", Copy.REDLINE)
    assert prices(redline) == {"2.47/day", "0.0984/kWh"}
    assert prices(redline.prior) == {"61/month", "0.0921/kWh"}


def test_rows_beside_struck_ones_may_be_new():
    struck = "Meter Charge\t\\$3.20 per month\n"
    prior = only(read(shop() + shop(day="072/01/202317", more=struck)), "C-1", Copy.REDLINE).prior
    assert prices(prior) == {"3.2/month"}


@pytest.mark.parametrize("evidence", [{"day": "072/01/202317"}, {"day": "07/01/2023", "copy": Copy.REDLINE}])
def test_a_fused_amount_without_a_twin_is_never_confident(evidence):
    evidence = dict(evidence)
    [sheet] = read(home_redline("2.4715 per day", day=evidence.pop("day")), **evidence).sheets
    assert sheet.copy is Copy.REDLINE
    assert prices(sheet) == prices(sheet.prior) == set()
    assert Decimal("2.47") in sheet.components[0].alternatives


def test_two_clean_revisions_are_not_twins():
    filing = read(home("2.15 per day", day="02/01/2017") + home())
    assert [(sheet.copy, sheet.effective) for sheet in filing.sheets] == [
        (Copy.CLEAN, OLD),
        (Copy.CLEAN, NEW),
    ]


def test_lost_dates_are_inferred_from_the_twin_then_the_rest():
    filing = read(
        home(day=None) + shop(day="09/01/2023") + schedule("F", "Farm Service", "9.00", "7.1", None)
    )
    assert [sheet.effective for sheet in filing.sheets] == [date(2023, 9, 1)] * 3
    assert [sheet.effective_certainty for sheet in filing.sheets] == ["inferred", "read", "inferred"]
    clean = only(read(home(day=None) + home_redline(day="07/01/202317")), "H", Copy.CLEAN)
    assert (clean.effective, clean.effective_certainty) == (NEW, Certainty.INFERRED)


def test_supplied_facts_fill_only_gaps_but_a_name_wins():
    supplied = {"utility": "Other Power", "filed": OLD, "effective": OLD, "docket": "23-7"}
    filing = read(LETTER + home() + shop(day=None), **supplied)
    assert (filing.utility[:9], filing.filed, filing.docket) == ("Other Pow", date(2023, 5, 9), "23-7")
    assert [sheet.effective for sheet in filing.sheets] == [NEW, OLD]


def test_later_pages_join_their_schedule_and_keep_their_header():
    second = (
        "Third Revised Sheet No. 4.1 Cancels Second Revised Sheet No. 4.1\nRESIDENTIAL SERVICE (Continued)\n"
        "MINIMUM BILL:\nThe Basic Charge.\nIssued by: General Manager\tEffective: 02/01/2017\n"
    )
    first, _ = read(LETTER + home() + second + shop()).sheets
    assert (first.number, first.effective) == (None, NEW)
    assert [section.heading for section in first.sections][-1] == "MINIMUM BILL"
    [inner] = first.inner_headers
    assert (inner.number, inner.revision, inner.cancels, inner.schedule) == ("4.1", 3, 2, "H")
    assert "Third Revised" in inner.source.text


def test_pages_that_all_kept_their_headers_are_sheets():
    def copy(revision, rates):
        return (
            f"{revision} Revised Sheet No. 4.0\n{rates}Original Sheet No. 4.1\n"
            "MINIMUM BILL:\nThe Basic Charge.\nIssued by: General Manager\tEffective: 02/01/2017\n"
        )

    sheets = read(copy("Sixth", home()) + copy("SixthFifth", home_redline())).sheets
    assert [(s.number, s.revision, s.copy, s.schedule, s.effective) for s in sheets] == [
        ("4.0", 6, Copy.CLEAN, "H", NEW),
        ("4.1", 0, Copy.CLEAN, "H", OLD),
        ("4.0", 6, Copy.REDLINE, "H", NEW),
        ("4.1", 0, Copy.REDLINE, "H", OLD),
    ]
    assert sheets[2].prior.revision == 5


def test_numbers_at_the_foot_and_dates_at_the_head():
    pages = [("07/01/2023", home(day=None), "4"), ("02/01/2017", shop(day=None), "9")]
    sheets = read(
        "".join(f"Effective: {day}\n{text}Original Sheet No. {n}\n" for day, text, n in pages)
    ).sheets
    assert [(s.schedule, s.number, s.effective) for s in sheets] == [("H", "4", NEW), ("C-1", "9", OLD)]


def test_a_blank_page_ends_only_its_own_sheet():
    blank = "First Revised Sheet No. 4.2\nThis sheet is intentionally left blank.\nEffective 09/01/2023\n"
    first, second = read(home() + blank).sheets
    assert (first.blank, first.effective) == (False, NEW)
    assert (second.blank, second.number, second.schedule) == (True, "4.2", None)


def test_a_schedule_in_the_redline_alone_with_blank_pages_is_withdrawn():
    struck = shop(day="072/01/202317") + "This page intentionally left blank\n"
    withdrawn = only(read(home() + home_redline() + struck), "C-1", Copy.REDLINE)
    assert (withdrawn.blank, withdrawn.components, withdrawn.effective) == (True, (), NEW)
    assert withdrawn.prior.effective == OLD
    assert len(withdrawn.prior.components) == 2
    kept = only(read(home() + home_redline() + shop(day="072/01/202317")), "C-1", Copy.REDLINE)
    assert not kept.blank


def test_old_copies_attached_for_information():
    old = home("2.15 per day", day="02/01/2017")
    filing = read(
        LETTER + "Existing Tariffs (for reference only)\n" + old + "Proposed Tariff Sheets\n" + home()
    )
    assert [(sheet.informational, sheet.effective) for sheet in filing.sheets] == [(True, OLD), (False, NEW)]


def test_a_divider_names_a_redline_that_shows_no_change():
    sheets = read("Legislative Format\n" + home() + "Clean Version\n" + home()).sheets
    assert [sheet.copy for sheet in sheets] == [Copy.REDLINE, Copy.CLEAN]


def test_an_exhibit_after_the_sheets_is_no_part_of_them():
    exhibit = (
        "Summary of Rate Changes\nCharge\tCurrent\tProposed\n"
        "Residential Service\nBasic Charge\t\\$2.15\t\\$2.47\n"
    )
    filing = read(LETTER + home(day=None) + exhibit)
    assert [prices(sheet) for sheet in filing.sheets] == [{"2.47/day", "0.0984/kWh"}]
    assert [(row.schedule, row.present) for row in filing.summary] == [
        ("Residential Service", Decimal("2.15"))
    ]


def test_a_schedule_that_lost_its_title_stands_apart():
    sheets = read(home(day=None) + shop(title="")).sheets
    assert [(sheet.schedule, len(sheet.components)) for sheet in sheets] == [("H", 2), (None, 2)]


def test_a_dated_title_and_steps_of_a_phased_rate():
    title = "HERON BAY UTILITIES BOARD\nRESIDENTIAL RATE--SCHEDULE RS\n(July 2023)"
    [sheet] = read(
        home(day=None, title=title, more="Effective July 1, 2024\nBasic Charge\t\\$2.60 per day\n")
    ).sheets
    assert (sheet.schedule, sheet.effective) == ("RS", NEW)
    assert "Effective July 1, 2024" in sheet.text


@pytest.mark.parametrize(
    ("text", "reason"),
    [("# Picnic Plans\nBring \\$5.00 for lemonade.\n", "no tariff sheet"), (LETTER, "cover letter")],
)
def test_other_documents_are_refused(text, reason):
    with pytest.raises(UnreadableFile, match=reason):
        read(text)


def test_furniture_that_all_precedes_its_page():
    def head(number, day):
        return (
            f"Heron Bay Electric Cooperative\tOriginal Sheet No. {number}\nElectric Tariff, Volume No. 2\n"
            f"Issued by: General Manager\tEffective: {day}\n"
        )

    sheets = read(head(4, "02/01/2017") + home(day=None) + head(9, "07/01/2023") + shop(day=None)).sheets
    assert [(s.schedule, s.number, s.effective) for s in sheets] == [("H", "4", OLD), ("C-1", "9", NEW)]
    assert "Volume" not in sheets[0].text


def test_a_clause_on_its_own_page_is_no_section_of_the_schedule_before():
    clause = "POWER COST ADJUSTMENT{}\nBills move with the cost of power above \\$0.071 per kWh.\n"
    schedule = home(more="PAYMENT:\nBills fall due in ten days.\n")
    assert [sheet.title for sheet in read(schedule + clause.format("")).sheets][1:] == [
        "POWER COST ADJUSTMENT"
    ]
    assert len(read(schedule + clause.format(":")).sheets) == 1


def test_a_figure_broken_around_its_struck_digits():
    fixed = "44 <del>39</del> .00 per month"
    redline = only(read(shop() + shop(fixed)), "C-1", Copy.REDLINE)
    assert (prices(redline), prices(redline.prior)) == (
        {"44/month", "0.0815/kWh"},
        {"39/month", "0.0815/kWh"},
    )


def test_form_feeds_say_whose_furniture_it_is():
    pages = [
        f"Effective: 02/01/2017\n{home(day=None)}Original Sheet No. 4\n",
        f"Original Sheet No. 9\n{shop()}",
    ]
    sheets = read("\f".join(pages)).sheets
    assert [(s.number, s.effective) for s in sheets] == [("4", OLD), ("9", NEW)]


def test_existing_and_new_poles_are_prices_not_an_exhibit():
    lights = "OUTDOOR LIGHTING - SCHEDULE OL\nLamp\tExisting Pole\tNew Pole\nSmall\t\\$8.00\t\\$11.00\n"
    filing = read(home() + lights)
    assert (filing.summary, "$11.00" in filing.sheets[1].text) == ((), True)
