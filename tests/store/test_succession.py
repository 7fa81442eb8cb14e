from dataclasses import replace

import pytest

from tariffbook import Unanswerable
from tariffbook.model.sheet import Status
from tests.store.filings import add, amounts, blank, day, in_force, redline, sheet, stamp, warnings


def test_a_schedule_is_assembled_from_each_sheet_in_force(book):
    add(book, "book", sheet("4", 0, "2020-01-01"), sheet("4.1", 0, "2020-01-01", "FEES:; Trip 30/each"))
    add(book, "rise", sheet("4.0", 1, "2022-01-01", "RATE:; Service 12/month"))
    add(book, "terms", sheet("4.2", 0, "2023-01-01", "TERMS:; Pay promptly."))
    assert amounts(book, "2021-12-31") == ["10", "30"]
    assert amounts(book, "2022-01-01") == ["12", "30"]
    tariff = book.rates(schedule="RS", on="2024-01-01")
    assert (tariff.effective, tariff.start, tariff.warnings) == (day("2022-01-01"), day("2023-01-01"), ())
    with pytest.raises(Unanswerable, match="first known revision took effect on 2020-01-01"):
        amounts(book, "2019-12-31")


def test_stamps_suspend_cancel_and_let_a_higher_number_go_first(book):
    add(book, "0", sheet("9", 0, "2020-01-01"))
    held = (
        stamp("suspended", "2021-06-01"),
        stamp("suspended", "2021-12-01"),
        stamp("cancelled", "2021-11-30"),
    )
    add(book, "1", sheet("9", 1, "2021-02-01", stamps=held))
    add(book, "2", sheet("9", 2, "2021-09-01", cancels=0))
    add(book, "3", sheet("9", 3, "2022-01-01", stamps=(stamp("suspended", "2022-05-01"),)))
    add(book, "4", sheet("9", 4, "2023-01-01", stamps=(stamp("suspended"),)))
    for on, revision in (("2021-07-01", 0), ("2022-04-30", 2), ("2022-05-01", 3), ("2024-01-01", 3)):
        assert in_force(book, on) == [("9", revision)]
    versions = book.history(sheet="9").versions
    assert [one.status for one in versions] == [
        "superseded",
        "withdrawn",
        "superseded",
        "in effect",
        "suspended",
    ]
    assert (versions[3].proposed, versions[3].effective) == (day("2022-01-01"), day("2022-05-01"))
    assert "suspended until 2022-05-01" in warnings(book, "2022-06-01")


def test_of_revisions_that_share_a_date_the_highest_applies(book):
    for revision in (2, 3, 1):
        add(book, f"r{revision}", sheet("9", revision, "2021-01-01", f"Service {revision}/month"))
    assert amounts(book, "2021-01-01") == ["3"]
    assert not warnings(book, "2021-01-01")


def test_a_pending_revision_that_is_cancelled_by_number_never_applies(book):
    add(book, "first", sheet("9", 1, "2021-09-01", "Service 11/month"), filed="2021-01-05")
    add(book, "second", sheet("9", 2, "2021-06-01", "Service 12/month"), filed="2021-04-05")
    assert amounts(book, "2022-01-01") == ["12"]


def test_two_texts_for_one_revision_are_warned_of_but_a_reprint_is_not(book):
    add(book, "filing", sheet("4", 1, "2021-01-01"), filed="2020-11-01")
    add(book, "reprint", sheet("4", 1, "2021-01-01"), filed="2022-01-01")
    assert [one.sheet.source.file for one in book.sheets()] == ["filing"]
    add(book, "other", sheet("4", 1, "2021-01-01", "RATE:; Service 19/month"), filed="2020-12-01")
    assert amounts(book, "2021-01-01") == ["19"]
    assert "Two texts" in warnings(book, "2021-01-01")


def test_a_missing_revision_is_a_gap_for_its_dates_only(book):
    add(book, "1", sheet("4", 1, "2020-01-01"))
    add(book, "3", sheet("4", 3, "2023-01-01"))
    assert "revision 2 of sheet 4 is not on file" in warnings(book, "2022-01-01")
    assert not warnings(book, "2023-01-01")
    add(book, "2", sheet("4", 2, "2021-01-01"))
    assert not book.history(schedule="RS").warnings


def test_a_revision_cancelled_by_one_not_on_file_prices_nothing_afterwards(book):
    add(book, "1", sheet("4", 1, "2020-01-01", stamps=(stamp("cancelled", "2021-01-01", 2),)))
    add(book, "3", sheet("4", 3, "2023-01-01"))
    assert not warnings(book, "2020-06-01")
    with pytest.raises(Unanswerable, match="replaced it on 2021-01-01 is not on file"):
        amounts(book, "2022-01-01")
    timeline = book.history(schedule="RS")
    assert timeline.gaps == ((day("2021-01-01"), day("2023-01-01")),)
    assert "cancelled on 2021-01-01" in timeline.warnings[0]


def test_a_book_of_mixed_dates_gives_no_half_schedule(book):
    add(
        book,
        "book",
        sheet("4", 5, "2022-01-01"),
        sheet("5", 1, "2019-01-01", "Energy 0.1/kWh"),
        sheet("6", 0, "2015-01-01", "TERMS:; Pay promptly."),
    )
    with pytest.raises(Unanswerable):
        amounts(book, "2016-01-01")
    assert "sheet 4" in book.rates(schedule="RS", on="2020-01-01").missing[0]
    assert not book.rates(schedule="RS", on="2022-01-01").missing


def test_only_what_took_effect_is_priced_unless_it_is_asked_for(book):
    add(book, "book", sheet("4", 0, "2020-01-01"), sheet("5", 0, "2020-01-01", "Energy 0.1/kWh"))
    id = add(
        book, "case", sheet("4", 1, "2022-01-01", "Service 15/month"), status=Status.SUSPENDED, docket="22-7"
    )
    assert amounts(book, "2023-01-01") == ["10", "0.1"]
    assert amounts(book, "2023-01-01", filing=id) == ["15", "0.1"]
    assert amounts(book, "2021-01-01", filing="22-7") == ["15", "0.1"]
    assert [one.status for one in book.history(schedule="RS").versions] == ["in effect", "suspended"]


def test_a_resubmission_replaces_the_filing_that_it_names(book):
    add(book, "book", sheet("4", 0, "2020-01-01"), filed="2019-12-01")
    first = sheet("4", 1, "2022-01-01", "Service 15/month")
    add(book, "first", first, filed="2021-10-01", document_number="100-2021")
    add(
        book,
        "again",
        sheet("4", 1, "2022-03-01", "Service 14/month"),
        filed="2021-11-01",
        replaces="100-2021",
    )
    assert amounts(book, "2022-02-01") == ["10"]
    assert amounts(book, "2022-03-01") == ["14"]
    assert amounts(book, "2022-02-01", known_on="2021-10-15") == ["15"]
    assert amounts(book, "2022-02-01", known_on="2021-09-30") == ["10"]


def test_an_informational_copy_stands_though_its_filing_is_rejected(book):
    old = sheet("4", 1, "2020-01-01", informational=True)
    add(
        book, "case", old, sheet("4", 2, "2022-01-01", "Service 15/month"), status=Status.REJECTED, docket="9"
    )
    tariff = book.rates(schedule="RS", on="2023-01-01")
    assert (tariff.effective, tariff.revisions[0].docket) == (day("2020-01-01"), None)


def test_a_new_serial_number_cancels_the_last(book):
    add(book, "a", sheet("500-G", None, "2020-01-01"))
    add(book, "b", sheet("612-G", None, "2021-01-01", "Basic 11/month", cancels_number="500-G"))
    add(book, "d", sheet("950-G", None, "2023-01-01", "Basic 13/month", cancels_number="800-G"))
    assert [amounts(book, f"{year}-06-01") for year in (2020, 2021, 2023)] == [["10"], ["11"], ["13"]]
    assert "Gap" in warnings(book, "2022-01-01")
    assert [one.revisions[0].sheet.number for one in book.history(sheet="612-G").versions] == [
        "500-G",
        "612-G",
    ]


def test_the_place_in_its_schedule_bridges_a_gap_between_serials(book):
    terms = "TERMS:; Pay promptly."
    add(
        book,
        "a",
        sheet("500-G", None, "2020-01-01", folio=1),
        sheet("501-G", None, "2020-01-01", terms, folio=2),
    )
    add(book, "b", sheet("950-G", None, "2023-01-01", terms, folio=2, cancels_number="800-G"))
    assert in_force(book, "2023-06-01") == [("500-G", None), ("950-G", None)]
    assert "800-G" in warnings(book, "2022-01-01")


@pytest.mark.parametrize("order", [1, -1])
def test_serials_of_one_sheet_bound_in_one_file_succeed_each_other(book, order):
    revisions = [
        sheet("410-G", None, "2020-01-01", "Basic 10/month", folio=1, cancels_number="400-G"),
        sheet("420-G", None, "2020-02-01", "Basic 11/month", folio=1, cancels_number="410-G"),
        sheet("430-G", None, "2020-02-01", "Basic 12/month", folio=1, cancels_number="420-G"),
        sheet("450-G", None, "2020-04-01", "Basic 14/month", folio=1, cancels_number="440-G"),
    ]
    add(book, "year", *revisions[::order])
    assert in_force(book, "2020-02-15") == [("430-G", None)]
    assert in_force(book, "2020-05-01") == [("450-G", None)]
    assert "Gap" not in warnings(book, "2020-01-15")
    assert "440-G" in warnings(book, "2020-03-15")


def test_a_slip_in_the_cancelled_number_ends_no_other_sheet(book):
    add(
        book, "book", sheet("4", 0, "2020-01-01"), sheet("7", 0, "2020-01-01", schedule="GS", title="General")
    )
    add(book, "rise", sheet("4", 1, "2021-01-01", cancels_number="7"))
    assert in_force(book, "2022-01-01") == [("4", 1), ("7", 0)]


def test_a_decimal_that_counts_revisions(book):
    add(book, "a", sheet("44.9", None, "2020-01-01", cancels_number="44.8"))
    add(book, "b", sheet("44.12", None, "2023-01-01", "Basic 13/month", cancels_number="44.11"))
    assert in_force(book, "2023-01-01") == [("44.12", None)]
    assert len(book.history(sheet="44.12").versions) == 2
    assert "Gap" in warnings(book, "2022-01-01")


def test_a_blank_ends_only_the_sheet_that_it_numbers(book):
    add(book, "book", sheet("4", 0, "2020-01-01"), sheet("4.1", 0, "2020-01-01", "FEES:; Trip 30/each"))
    stray = blank(None, None, "2021-01-01", schedule="RS")
    add(book, "trim", sheet("4", 1, "2021-01-01"), stray, blank("4.1", 1, "2021-01-01"))
    assert amounts(book, "2021-01-01") == ["10"]
    add(book, "end", blank("4", 2, "2022-01-01"))
    with pytest.raises(Unanswerable, match="withdrawn on 2022-01-01"):
        amounts(book, "2022-01-01")


def test_a_number_passes_to_another_schedule_and_an_untitled_sheet_keeps_its_own(book):
    add(book, "book", sheet("4", 0, "2020-01-01"), sheet("5", 0, "2020-01-01", "Energy 0.1/kWh"))
    add(book, "alone", sheet("5", 1, "2021-01-01", "Energy 0.2/kWh", schedule=None, title=None))
    add(book, "reuse", sheet("5", 2, "2022-01-01", "Energy 0.3/kWh", schedule="EV", title="Charging"))
    assert amounts(book, "2021-06-01") == ["10", "0.2"]
    assert (amounts(book, "2022-06-01"), amounts(book, "2022-06-01", "EV")) == (["10"], ["0.3"])


def test_pages_numbered_afresh_in_each_schedule_do_not_replace_each_other(book):
    add(book, "home", sheet("1", None, "2020-01-01"))
    add(book, "shop", sheet("1", None, "2021-01-01", "Service 20/month", schedule="GS", title="General"))
    assert (amounts(book, "2022-01-01"), amounts(book, "2022-01-01", "GS")) == (["10"], ["20"])


def test_gas_and_electric_books_stay_apart(book):
    add(book, "wires", sheet("4", 0, "2020-01-01", book="Electric"))
    add(book, "pipes", sheet("4", 3, "2021-01-01", "Service 20/month", book="Gas"))
    assert [entry.code for entry in book.schedules()] == ["RS (electric)", "RS (gas)"]
    assert (amounts(book, "2022-01-01", "RS (electric)"), amounts(book, "2022-01-01", "rs gas")) == (
        ["10"],
        ["20"],
    )
    with pytest.raises(Unanswerable, match="several schedules"):
        amounts(book, "2022-01-01")


def test_an_undated_sheet_is_kept_and_the_remedy_named(book):
    add(book, "undated", sheet("4", 0, None))
    assert book.sheets()[0].effective is None
    with pytest.raises(Unanswerable, match="--effective"):
        amounts(book, "2022-01-01")


def test_a_redline_is_no_second_revision_even_where_its_date_disagrees(book):
    old, new = sheet("4", 0, "2020-01-01"), sheet("4", 1, "2022-01-01", "Service 12/month")
    marked = redline(replace(new, effective=day("2022-02-01"), revision=2), old)
    add(book, "filing", new, marked)
    assert [(one.sheet.revision, one.basis) for one in book.sheets()] == [(0, "implied"), (1, "filed")]


def test_copies_ingested_apart_follow_the_clean_copy(book):
    old, new = sheet("4", 0, "2020-01-01"), sheet("4", 1, "2022-01-01", "Service 12/month")
    add(book, "redline", redline(new, old))
    assert "no clean copy" in warnings(book, "2022-01-01")
    add(book, "clean", new, status=Status.REJECTED)
    assert amounts(book, "2022-01-01") == ["10"]
