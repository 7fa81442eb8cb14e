from datetime import date
from decimal import Decimal

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tariffbook.extract.converted.dating import read_changes
from tariffbook.extract.converted.fusion import figure_pairs, old_figures, old_word, spelt
from tariffbook.model.page import Mark


@pytest.mark.parametrize(
    ("fused", "new", "olds"),
    [
        ("2.4715", "2.47", {"2.15"}),
        ("2.1547", "2.47", {"2.15"}),
        ("0.8324.00", "0.83", {"24.00"}),
        ("031.8800", "0.88", {"31.00"}),
        ("14.30.70", "14.30", {"10.70"}),
        ("1,48025.00", "1,480.00", {"1,425.00", "1,825.00", "1,025.00"}),
        ("0.767", "0.77", {"0.67", "0.76"}),
        ("0.120.1145", "0.12", {"0.1145"}),
    ],
)
def test_old_values_are_the_well_formed_leftovers(fused, new, olds):
    partings = old_figures(fused, new)
    assert {parting.old for parting in partings} == olds
    assert {spelt(fused, parting.marks, Mark.DELETED) for parting in partings} == {new}


def test_a_value_that_is_not_in_the_fused_one_has_no_old_value():
    assert old_figures("2.4715", "2.58") == ()


def test_marks_that_the_converter_kept_settle_the_choice():
    assert [parting.old for parting in old_figures("0.767", "0.77", "===-+")] == ["0.76"]


@given(st.integers(100, 99999), st.integers(60, 140), st.sampled_from([2, 4]), st.booleans(), st.booleans())
def test_the_true_old_value_is_always_offered(units, percent, places, whole, new_first):
    old, new = (f"{Decimal(n).scaleb(-places):f}" for n in (units, units * percent // 100))
    assume(old != new)
    kept = 0 if whole else next(i for i in range(len(old) + 1) if old[: i + 1] != new[: i + 1])
    fused = new + old[kept:] if new_first else old + new[kept:]
    assert Decimal(old) in {Decimal(parting.old) for parting in old_figures(fused, new)}


def test_a_figure_without_a_key_may_be_two():
    assert ("2.47", "2.15") in figure_pairs("2.4715", True)
    assert figure_pairs("2.47", True) == ()


@pytest.mark.parametrize(
    ("fused", "new", "old"),
    [
        ("monthday", "day", "month"),
        ("tenthirty", "ten", "thirty"),
        ("kkwhh", "kwh", "kwh"),
        ("fees", "fee", "fees"),
    ],
)
def test_old_words(fused, new, old):
    assert old_word(fused, new, ()).old == old


@pytest.mark.parametrize(
    "printed",
    [
        "072/01/202317",
        "07/01/202302/01/2017",
        "JulyFebruary 1, 202317",
        "February 1, 2017 July 1, 2023",
        "0 72 /01/20 23 17",
        "____072/01/202317",
    ],
)
def test_fused_dates(printed):
    assert read_changes(f"Effective {printed}")[0] == (date(2023, 7, 1), date(2017, 2, 1))


def test_a_plain_date_is_unchanged_even_beside_a_page_number():
    assert read_changes("Effective 07/01/2023 4") == [(date(2023, 7, 1), date(2023, 7, 1))]


def test_a_misread_old_date_does_not_cost_the_new_one():
    changes = read_changes("1196/01/2023")
    assert (date(2023, 11, 1), None) in changes
    assert all(change.old is None for change in changes)
