from tariffbook.model.source import Box
from tests.typeset import line


def test_a_single_changed_digit_gives_both_amounts():
    marked = line("Energy charge   $1.{+65+}[-50-] per day")
    assert marked.accepted().text == "Energy charge\t$1.65 per day"
    assert marked.rejected().text == "Energy charge\t$1.50 per day"


def test_a_removed_word_leaves_one_gap_and_the_column():
    marked = line("Meter [-old-]   [-fee-] $5")
    assert marked.accepted().text == "Meter\t$5"
    assert [word.left for word in marked.accepted().words()] == [72, 152]


def test_a_deleted_space_joins_its_words():
    assert [word.text for word in line("on[- -]{+-+}peak").accepted().words()] == ["on-peak"]


def test_a_wholly_inserted_line_has_no_old_reading():
    assert line("{+New rider+}").rejected() is None


def test_a_source_boxes_only_the_words_cited():
    source = line("Demand   $7.25 per kW").source(7, 12)
    assert (source.page, source.box, source.text) == (1, Box(117, 36, 142, 46), "Demand $7.25 per kW")


def test_a_cut_keeps_positions():
    part = line("Issued by us   Effective May 1").cut(12)
    assert (part.text, part.left) == ("Effective May 1", 147)
