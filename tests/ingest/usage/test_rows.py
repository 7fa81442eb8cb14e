import zipfile
from datetime import date, datetime, time
from decimal import Decimal

import openpyxl
import pytest

from tariffbook import UnreadableFile
from tariffbook.ingest.usage import excel, sorting
from tariffbook.ingest.usage.cells import NumberReader
from tariffbook.ingest.usage.moments import DateReader
from tariffbook.ingest.usage.rows import find_table, read_rows

TEXT = "name,kwh\n\nCafé,1.5\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("cp1252"),
        TEXT.encode("utf-16-le"),
        TEXT.replace(",", "\t").encode("utf-16"),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(",", "; ").encode(),
        ("sep=|\r\n" + TEXT.replace(",", "|")).encode(),
    ],
)
def test_a_table_reads_alike_however_it_was_saved(tmp_path, data):
    (tmp_path / "t.csv").write_bytes(data)
    assert list(read_rows(tmp_path / "t.csv")) == [(1, ["name", "kwh"]), (3, ["Café", "1.5"])]


def test_an_unclosed_quotation_mark_does_not_swallow_rows(tmp_path):
    (tmp_path / "t.csv").write_text('a,b,c\n1,2,"3\n4,5,6\n7,8,9\n')
    with pytest.raises(UnreadableFile, match=r"row 2.*not closed"):
        list(read_rows(tmp_path / "t.csv"))


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the export"])
    sheet = book.create_sheet("Data")
    sheet.append(["account", "day", "at", "time", "kwh"])
    sheet.append([17, date(2024, 2, 29), datetime(2024, 3, 1, 0, 15), time(13, 30), 0.1 + 0.2])
    sheet["A2"].number_format = "00000"
    book.save(tmp_path / "t.XLSX")
    return tmp_path / "t.XLSX"


def test_a_workbook_gives_what_its_cells_show(workbook):
    table = find_table(workbook, lambda cells: "kwh" in cells, "kwh")
    assert list(table.rows) == [(2, ["00017", "2024-02-29", "2024-03-01 00:15:00", "13:30:00", "0.3"])]


def test_tables_on_two_worksheets_need_a_choice(workbook):
    with pytest.raises(UnreadableFile, match="--sheet"):
        find_table(workbook, lambda cells: True, "anything")


def test_a_workbook_that_unpacks_too_large_is_refused(workbook, monkeypatch):
    monkeypatch.setattr(excel, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(UnreadableFile, match="unpacks"):
        read_rows(workbook)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", "1234.5"),
        ("$(12.00)", "-12"),
        ("($12.00)", "-12"),
        ("1.2E3", "1200"),
        ("５", "5"),
        ("4.10 CR", "-4.1"),
    ],
)
def test_numbers_as_typed(text, value):
    assert NumberReader()(text) == Decimal(value)


@pytest.mark.parametrize("text", ["", "NaN", "inf", "about 5", "1,23", "1.2.3", "--4", "9" * 100_000, "5%"])
def test_what_is_no_number_is_never_zero(text):
    with pytest.raises(ValueError, match=r"number|decimal"):
        NumberReader()(text)


def test_the_decimal_mark_comes_from_the_column():
    assert NumberReader.for_cells(["1.234", "12,5"])("1.234") == 1234
    assert NumberReader.for_cells(["1,234", "12.5"])("1,234") == 1234
    with pytest.raises(ValueError, match="--decimal"):
        NumberReader.for_cells(["1,234"], ";")("1,234")


@pytest.mark.parametrize(
    "text", ["2024/01/31", "31 Jan 2024", "January 31, 2024", "45322", "20240131", "1/31/24", "31.01.2024"]
)
def test_dates_as_typed(text):
    assert DateReader.for_cells([text])(text) == date(2024, 1, 31)


@pytest.mark.parametrize("texts", [["1/2/2024", "3/4/2024"], ["13/1/2024", "1/13/2024"]])
def test_a_date_order_is_never_guessed(texts):
    with pytest.raises(ValueError, match="--date-order"):
        DateReader.for_cells(texts)


def test_rows_sorted_through_files_keep_their_order_within_a_key(monkeypatch):
    monkeypatch.setattr(sorting, "RUN_ROWS", 300)
    rows = [(str(number * 7 % 13), number, ["x"]) for number in range(1000)]
    assert list(sorting.sort_rows(rows)) == sorted(rows)


def test_a_workbook_of_deeply_nested_xml_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "deep.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "<a>" * 201)
    with pytest.raises(UnreadableFile, match="nests more than 200 deep"):
        excel.worksheets(tmp_path / "deep.xlsx")
