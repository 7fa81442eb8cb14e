from tests.store.filings import add, amounts, blank, redline, sheet, stamp, warnings

WHOLE = "RATE:; Service 10/month; ADJUSTMENT:; See PCA; FEES:; Trip 30/each"


def clauses(book, on):
    return [provision.code for provision in book.rates(schedule="RS", on=on).provisions]


def test_sections_absent_from_an_unnumbered_copy_carry_forward(book):
    add(book, "book", sheet(None, None, "2020-01-01", WHOLE))
    for year in (2021, 2022):
        add(book, str(year), sheet(None, None, f"{year}-01-01", f"RATE:; Service {year}/month"))
    assert amounts(book, "2022-06-01") == ["2022", "30"]
    assert clauses(book, "2022-06-01") == ["PCA"]
    assert "keeps Trip from 2020-01-01" in warnings(book, "2022-06-01")


def test_a_section_that_the_redline_shows_and_the_clean_copy_drops_stays_gone(book):
    old, new = sheet(None, None, "2020-01-01", WHOLE), sheet(None, None, "2021-01-01")
    add(book, "book", old)
    add(book, "filing", new, redline(new, sheet(None, None, "2020-01-01", "RATE:; Service 10/month; FEES:")))
    add(book, "later", sheet(None, None, "2022-01-01"))
    assert (amounts(book, "2022-06-01"), clauses(book, "2022-06-01")) == (["10"], ["PCA"])


def test_a_renamed_section_is_not_charged_twice(book):
    add(book, "book", sheet(None, None, "2020-01-01", WHOLE))
    add(
        book,
        "new",
        sheet(None, None, "2021-01-01", "PRICES:; Basic 0.5/day; Trip 35/each; CLAUSES:; See PCA"),
    )
    assert (amounts(book, "2021-06-01"), clauses(book, "2021-06-01")) == (["0.5", "35"], ["PCA"])


def test_numbered_and_unnumbered_copies_are_one_schedule(book):
    add(book, "book", sheet("4", 0, "2020-01-01"), sheet("4.1", 0, "2020-01-01", "ADJUSTMENT:; See PCA"))
    add(book, "lost", sheet(None, None, "2021-01-01", "RATE:; Service 11/month"))
    add(book, "found", sheet("4", 2, "2022-01-01", "RATE:; Service 12/month"))
    add(book, "twin", sheet(None, None, "2022-01-01", "RATE:; Service 12/month"))
    for year in (20, 21, 22):
        assert (amounts(book, f"20{year}-06-01"), clauses(book, f"20{year}-06-01")) == (
            [str(year - 10)],
            ["PCA"],
        )


def test_nothing_carries_across_a_withdrawal(book):
    add(book, "book", sheet(None, None, "2019-01-01", WHOLE))
    add(book, "rise", sheet(None, None, "2020-01-01"))
    add(book, "end", blank(None, None, "2021-01-01", schedule="RS"))
    add(book, "back", sheet(None, None, "2022-01-01", "RATE:; Service 12/month"))
    assert (amounts(book, "2022-06-01"), clauses(book, "2022-06-01")) == (["12"], [])


def test_two_copies_in_one_filing_are_not_added_together(book):
    step = sheet("4", 2, "2022-01-01", "RATE:; Service 12/month")
    unmarked = sheet("4", 2, "2022-01-01", "RATE:; Service 1210/month")
    add(book, "steps", sheet(None, None, "2021-01-01"), step, unmarked)
    assert (amounts(book, "2021-06-01"), amounts(book, "2022-06-01")) == (["10"], ["12"])
    assert "Two texts" in warnings(book, "2022-06-01")


def test_the_pages_of_one_sheet_are_added_together(book):
    more = sheet("4", 0, "2020-01-01", "Energy 0.1/kWh", continued=True)
    add(book, "book", sheet("4", 0, "2020-01-01"), more)
    assert amounts(book, "2020-01-01") == ["10", "0.1"]


def test_one_number_used_twice_in_a_book_is_two_sheets(book):
    other = sheet("4", 3, "2022-01-01", "Service 20/month", schedule="G", title="Gas")
    add(book, "book", sheet("4", 0, "2020-01-01"), other)
    assert (amounts(book, "2023-01-01"), amounts(book, "2023-01-01", "G")) == (["10"], ["20"])


def test_a_page_of_fees_is_no_tariff_without_its_page_of_rates(book):
    add(book, "book", sheet("4", 1, "2021-08-01"), sheet("4.1", 0, "2021-07-01", "Trip 30/each"))
    assert [str(one.start) for one in book.history(schedule="RS").versions] == ["2021-08-01"]


def test_nothing_carries_across_a_gap(book):
    add(book, "book", sheet(None, None, "2010-01-01", WHOLE))
    add(book, "next", sheet(None, None, "2011-01-01", stamps=(stamp("cancelled", "2012-01-01", 3),)))
    add(book, "late", sheet(None, None, "2022-01-01"))
    assert (amounts(book, "2011-06-01"), amounts(book, "2022-06-01")) == (["10", "30"], ["10"])
