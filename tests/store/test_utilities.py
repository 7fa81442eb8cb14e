import pytest

from tariffbook import Unanswerable
from tariffbook.store.utilities import UNNAMED, Utilities, same_utility


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ossawinnee Valley Electric Cooperative, Inc.", "OSAWINEE VALLEY ELECTRIC CO-OP"),
        ("Tamarack Electirc Cooperative", "Tamarack Electric Cooperative"),
        ("Tamarack Electric", "Tamarack Electric Cooperative Association, Inc."),
        ("The Larkspur Gas & Light Company", "Larkspur Gas and Light Co."),
        ("Larkspur Power Corporation d/b/a Brightline", "Larkspur Power Corp."),
        ("Tri-County EMC", "Tricounty Electric Membership Corporation"),
        ("Wapsinonoc Water", "Wapsinnoc Water"),
    ],
)
def test_slips_of_the_pen_are_one_utility(one, other):
    assert same_utility(one, other) and same_utility(other, one)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Northern Larkspur Electric", "Southern Larkspur Electric"),
        ("Northeast Rural Electric", "Northwest Rural Electric"),
        ("Larkspur Gas Company", "Larkspur Electric Company"),
        ("Larkspur Gas", "Larkspur Gas and Electric"),
        ("Clinton Water Works", "Clifton Water Works"),
        ("Clark Electric Cooperative", "Clarke Electric Cooperative"),
        ("Lee County Electric", "Lea County Electric"),
        ("Water District No. 1", "Water District No. 2"),
        ("Larkspur Electric", "West Larkspur Electric"),
    ],
)
def test_different_utilities_never_merge(one, other):
    assert not same_utility(one, other)


def test_the_commonest_spelling_is_shown_and_part_of_a_name_chooses():
    names = Utilities({"Osawinee Electric": 1, "Ossawinnee Electric": 2, "Larkspur Electric": 1})
    assert names.choose("osawinee") == ("Ossawinnee Electric", "Osawinee Electric")
    for wanted, message in (
        (None, "Several"),
        ("electric", "Several"),
        ("Larkspor", "Did you mean Larkspur"),
    ):
        with pytest.raises(Unanswerable, match=message):
            names.choose(wanted)


def test_filings_that_name_no_utility_join_none():
    names = Utilities({UNNAMED: 3, "Larkspur Electric": 1})
    assert (names.choose(None), names.choose("unnamed")) == (("Larkspur Electric",), (UNNAMED,))


def test_part_of_a_name_is_completed_unless_it_could_be_another_utility():
    names = Utilities({"Larkspur Gas and Electric": 1})
    given = ("larkspur", "Larkspur Gas", "Lark", "Tamarack")
    assert [names.completed(one) for one in given] == ["Larkspur Gas and Electric", *given[1:]]
