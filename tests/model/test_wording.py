import pytest

from tariffbook.model.wording import wording_changes
from tests.typeset import page


def _changes(old, new):
    return [(one.words, other.words) for one, other in wording_changes(page(old).lines, page(new).lines)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("power may be inter-\nrupted on-peak", "power may be interrupted on\npeak"),
        ("built after March\n3, 2011 or May 4,\n2012", "built after 3/3/2011 or May 4, 2012"),
        ("Terms:\n(a) Pay monthly.\n(b) Keep clear.", "Terms:\n1. Pay monthly.\n2. Keep clear."),
        ("First 1,000 kWh . . . . $.050    (R)", "First 1000 KWH    $0.05"),
        ("the member’s ﬁrst bill", "the member's first bill"),
        ("7   Poles\n8   Arms\nPage 1 of 2\n9   Lamps", "4   Poles\n5   Arms\n6   Lamps"),
        ("Energy Charge: - 10.10 cents", "Energy Charge: 10.10¢"),
    ],
)
def test_typesetting_is_no_change(old, new):
    assert _changes(old, new) == []


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("due in ten\n(10) days", "due in ten\n(20) days", [("10", "20")]),
        ("see Sheet No. 6.1", "see Sheet No. 6.10", [("6.1", "6.10")]),
        ("1   Year\n2   Years\n3   Years", "1   Year\n2   Years\n5   Years", [("", "5")]),
        ("lots 1-5 only", "lots 15 only", [("1-5", "15")]),
        ("Credit    $1.25", "Credit    -$1.25", [("1.25", "1.25")]),
        ("demand < 50 kW", "demand > 50 kW", [("<", ">")]),
        ("Lamp    1.10    2.20", "Lamp    1.15    2.25", [("1.10", "1.15"), ("2.20", "2.25")]),
        (
            "Note: owners repay the cost of any damage.",
            "Note: we alone bear the risk of storm losses.",
            [("owners repay the cost of any damage", "we alone bear the risk of storm losses")],
        ),
    ],
)
def test_a_changed_word_or_figure_is(old, new, changes):
    assert _changes(old, new) == changes


def test_long_texts_that_differ_throughout_are_still_aligned():
    old, new = ("\n".join(f"lamp {row} costs {row}.{cents}" for row in range(1500)) for cents in (25, 75))
    changes = _changes(old, new)
    assert (len(changes), changes[-1]) == (1500, ("1499.25", "1499.75"))
