import pytest

from tariffbook import WrongCall
from tests.store.filings import add, redline, sheet


@pytest.fixture(autouse=True)
def filings(book):
    old = sheet("4", 0, "2020-01-01", "A late fee of 1.5% applies to the; member’s unpaid balance.")
    new = sheet("4", 1, "2022-01-01", "No fee is due on 105 days of grace.")
    add(book, "filing", new, redline(new, old), docket="EL-22-9")


def found(book, text, **options):
    return [(match.revision.sheet.revision, match.source.text) for match in book.search(text, **options)]


def test_words_are_found_across_lines_and_in_struck_text(book):
    assert found(book, '"THE MEMBER\'S" late') == [(0, "A late fee of 1.5% applies to the")]
    assert found(book, '"late balance"') == []
    assert [revision for revision, _ in found(book, "fee")] == [0, 1]
    assert [revision for revision, _ in found(book, "fee", on="2023-01-01")] == [1]
    assert [revision for revision, _ in found(book, "el-22-9")] == [1]


def test_what_is_typed_is_only_text(book):
    assert [revision for revision, _ in found(book, "%")] == [0]
    for text in ("1_5", "fee OR nothing", "' OR 1=1 --", "fe*", "\\", '"', "a\0z\udc80q"):
        assert found(book, text) == []
    with pytest.raises(WrongCall):
        book.search("  ")
