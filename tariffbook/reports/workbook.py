"""Tables as an Excel workbook. Rows stream through, and text is never taken for a formula or a number."""

import os
import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from tariffbook.reports.table import Cell, Table, cell_text

MAX_ROWS = 1_048_575
"""What a worksheet holds below its headings. Further rows go on to another."""
_HELD_ROWS = 200
_MAX_TEXT = 32_767
_MAX_NAME = 31
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_NAME = re.compile(r"[\\/?*\[\]:'\x00-\x1f]")

Target = str | os.PathLike[str] | IO[bytes]


class SheetWriter:
    """Rows under one set of headings. The first are held back, to size the columns by."""

    def __init__(self, workbook: Workbook, title: str, columns: Sequence[str]) -> None:
        # Room is left for the number that openpyxl adds to a repeated name.
        self._title = _NOT_IN_NAME.sub(" ", title)[: _MAX_NAME - 2].strip() or "Sheet"
        self._workbook, self._columns = workbook, columns
        self._sheet = workbook.create_sheet(self._title)
        self._held: list[Sequence[Cell]] = []
        self._written = 0

    def add(self, rows: Iterable[Sequence[Cell]]) -> None:
        for row in rows:
            if self._written + len(self._held) == MAX_ROWS:
                self.flush()
                self._sheet, self._written = self._workbook.create_sheet(self._title), 0
            self._held.append(row)
            if len(self._held) == _HELD_ROWS:
                self.flush()

    def flush(self) -> None:
        if not self._written:
            self._head()
        for row in self._held:
            self._sheet.append([_cell(self._sheet, value) for value in row])
        self._written += len(self._held)
        self._held = []

    def _head(self) -> None:
        self._sheet.freeze_panes = "A2"
        for index, cells in enumerate(zip(self._columns, *self._held, strict=True), 1):
            width = max(len(cell_text(cell)) for cell in cells)
            self._sheet.column_dimensions[get_column_letter(index)].width = min(width + 4, 80)
        headings = [_cell(self._sheet, column) for column in self._columns]
        for heading in filter(None, headings):
            heading.font = Font(bold=True)
        self._sheet.append(headings)


class WorkbookWriter:
    def __init__(self) -> None:
        self._workbook = Workbook(write_only=True)
        self._sheets: list[SheetWriter] = []

    def sheet(self, title: str, columns: Sequence[str]) -> SheetWriter:
        self._sheets.append(SheetWriter(self._workbook, title, columns))
        return self._sheets[-1]

    def save(self, target: Target) -> None:
        for sheet in self._sheets:
            sheet.flush()
        self._workbook.save(target)


def write_workbook(target: Target, tables: Iterable[Table]) -> None:
    """One worksheet for each table, named by its title."""
    writer = WorkbookWriter()
    for table in tables:
        writer.sheet(table.title, table.columns).add(table.rows)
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
