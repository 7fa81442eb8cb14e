"""Tables as an Excel workbook. Rows stream through, and text is never taken for a formula or a number."""

import os
import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain, islice
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from tariffbook.reports.table import Cell, Table, cell_text

MAX_ROWS = 1_048_575
"""What a worksheet holds below its headings. Further rows go on to another."""
_MAX_TEXT = 32_767
_MAX_NAME = 31
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_NAME = re.compile(r"[\\/?*\[\]:'\x00-\x1f]")

Target = str | os.PathLike[str] | IO[bytes]


class WorkbookWriter:
    def __init__(self) -> None:
        self._workbook = Workbook(write_only=True)

    def add(self, title: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        remaining = iter(rows)
        first = list(islice(remaining, min(200, MAX_ROWS)))
        while True:
            sheet = self._start(title, columns, first)
            for row in chain(first, islice(remaining, MAX_ROWS - len(first))):
                sheet.append([_cell(sheet, value) for value in row])
            if not (first := list(islice(remaining, 1))):
                return

    def save(self, target: Target) -> None:
        self._workbook.save(target)

    def _start(self, title: str, columns: Sequence[str], sample: list[Sequence[Cell]]) -> Any:
        # Room is left for the number that openpyxl adds to a repeated name.
        sheet = self._workbook.create_sheet(_NOT_IN_NAME.sub(" ", title)[: _MAX_NAME - 2].strip() or "Sheet")
        sheet.freeze_panes = "A2"
        for index, cells in enumerate(zip(columns, *sample, strict=True), 1):
            width = max(len(cell_text(cell)) for cell in cells)
            sheet.column_dimensions[get_column_letter(index)].width = min(width + 4, 60)
        headings = [_cell(sheet, column) for column in columns]
        for heading in filter(None, headings):
            heading.font = Font(bold=True)
        sheet.append(headings)
        return sheet


def write_workbook(target: Target, tables: Iterable[Table]) -> None:
    """One worksheet for each table, named by its title."""
    writer = WorkbookWriter()
    for table in tables:
        writer.add(table.title, table.columns, table.rows)
    writer.save(target)


def _cell(sheet: Any, value: Cell) -> Any:
    if value is None or value == "":
        return None
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value)[:_MAX_TEXT])
        cell.data_type, cell.number_format = "s", "@"
    elif isinstance(value, Decimal):
        cell = WriteOnlyCell(sheet, value)
        places = len(f"{value:f}".partition(".")[2])
        cell.number_format = "#,##0." + "0" * places if places else "#,##0"
    else:
        return value if isinstance(value, date) else int(value)
    return cell
