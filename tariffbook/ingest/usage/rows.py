"""Rows of text from a CSV file or an Excel workbook, however it was saved. Memory stays flat."""

import codecs
import csv
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tariffbook.ingest.text.decoding import BYTE_ORDER_MARKS
from tariffbook.model.errors import UnreadableFile, WrongCall

MAX_BYTES = 2_000_000_000
MAX_PREAMBLE_ROWS = 200
_MAX_LINE = 1_000_000
_SAMPLE = 1 << 16
_SEPARATORS = ",;\t|"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed archive",
}
_QUOTED = re.compile(r'"[^"]*"')
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)

FilePath = str | os.PathLike[str]


class Row(NamedTuple):
    number: int
    """As a spreadsheet counts."""
    cells: list[str]


@dataclass(frozen=True, slots=True)
class Tab:
    """One worksheet, or the whole of a CSV file."""

    name: str
    rows: Iterator[Row]
    separator: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Headed:
    """A table found in a file: what stands above its headings, the headings, and the rows to come."""

    file: str
    preamble: list[Row]
    header: Row
    rows: Iterator[Row]
    separator: str
    notes: tuple[str, ...]


def read_rows(path: FilePath, *, sheet: str | None = None, encoding: str | None = None) -> Iterator[Row]:
    """The rows that aren't blank, from the named or first worksheet. Cells are trimmed."""
    return _tabs(Path(path), sheet, encoding)[0].rows


def find_table(
    path: FilePath,
    is_header: Callable[[list[str]], bool],
    wanted: str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Headed:
    """The table whose headings pass the test. `wanted` describes them for the message if none does."""
    name = Path(path).name
    found: dict[str, Headed] = {}
    empty = True
    for tab in _tabs(Path(path), sheet, encoding):
        preamble: list[Row] = []
        for row in islice(tab.rows, MAX_PREAMBLE_ROWS):
            empty = False
            if is_header(row.cells):
                found[tab.name] = Headed(name, preamble, row, tab.rows, tab.separator, tab.notes)
                break
            preamble.append(row)
    if len(found) > 1:
        raise UnreadableFile(f"{name} has a table on each of {', '.join(found)}. Choose one with --sheet.")
    if empty:
        raise UnreadableFile(f"{name} is empty. Export it again.")
    if not found:
        raise UnreadableFile(f"{name} has no row of column headings. It needs {wanted}.")
    return found.popitem()[1]


def opening_bytes(path: Path) -> bytes:
    """The start of a file that is there and within the size limit."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise UnreadableFile(f"{path.name} is over {MAX_BYTES // 10**9} GB. Split it into smaller files.")
        with path.open("rb") as stream:
            return stream.read(_SAMPLE)
    except OSError as error:
        raise UnreadableFile(f"{path} can't be read: {error.strerror}. Check the path.") from None


def marked_encoding(opening: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in ((codecs.BOM_UTF8, "utf-8-sig"), *BYTE_ORDER_MARKS):
        if opening.startswith(mark):
            return encoding
    if opening[1:8:2] == bytes(4):
        return "utf-16-le"
    return "utf-16-be" if opening[0:8:2] == bytes(4) else None


def _tabs(path: Path, sheet: str | None, encoding: str | None) -> list[Tab]:
    opening = opening_bytes(path)
    for signature, kind in _OTHER_FORMATS.items():
        if opening.startswith(signature):
            raise UnreadableFile(f"{path.name} is {kind}. Save the table as .xlsx or CSV.")
    if not opening.startswith(b"PK\x03\x04"):
        return [_text_tab(path, opening, encoding)]
    from tariffbook.ingest.usage.excel import worksheets

    tabs = [Tab(name, (Row(*row) for row in rows)) for name, rows in worksheets(path)]
    chosen = [tab for tab in tabs if sheet is None or tab.name.casefold() == sheet.casefold()]
    if not chosen:
        names = ", ".join(tab.name for tab in tabs)
        raise UnreadableFile(f"{path.name} has no worksheet named {sheet!r}. It has: {names}.")
    return chosen


def _text_tab(path: Path, opening: bytes, encoding: str | None) -> Tab:
    notes: tuple[str, ...] = ()
    encoding = marked_encoding(opening) or encoding
    if encoding is None and not _is_utf8(path):
        encoding = "cp1252"
        notes = (
            f"{path.name} is not UTF-8 and was read as Windows-1252. If names look wrong, give --encoding.",
        )
    try:
        sample = opening.decode(encoding or "utf-8", "replace")
    except LookupError:
        raise WrongCall(f"--encoding: {encoding!r} is not an encoding. Try utf-8 or cp1252.") from None
    separator = _separator(sample)
    return Tab(path.name, _text_rows(path, encoding or "utf-8", separator), separator, notes)


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as stream:
        try:
            for block in iter(partial(stream.read, 1 << 20), b""):
                decoder.decode(block)
        except UnicodeDecodeError:
            return False
    return True


def _separator(sample: str) -> str:
    """The character that parts the most lines into the same number of fields."""
    if declared := _DECLARED_SEPARATOR.match(sample):
        return declared[1]
    lines = _QUOTED.sub("", sample).splitlines()

    def regularity(separator: str) -> tuple[int, bool]:
        counts = Counter(count for line in lines if (count := line.count(separator)))
        # On a tie the commas are decimal commas.
        return max(counts.values(), default=0), bool(counts) and separator != ","

    return max(_SEPARATORS, key=regularity)


def _text_rows(path: Path, encoding: str, separator: str) -> Iterator[Row]:
    number = 0
    with path.open(encoding=encoding, errors="replace", newline="") as stream:
        # Excel doesn't show or count a first line that declares the separator.
        if not _DECLARED_SEPARATOR.match(stream.readline(16)):
            stream.seek(0)
        lines = iter(partial(stream.readline, _MAX_LINE), "")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        line, strip, new_row = 0, str.strip, tuple.__new__
        try:
            for number, cells in enumerate(reader, 1):
                if reader.line_num > line + 1:
                    _check_quotes(cells, separator)
                line = reader.line_num
                cells = list(map(strip, cells))
                if any(cells):
                    yield new_row(Row, (number, cells))
        except csv.Error as error:
            raise UnreadableFile(
                f"{path.name} can't be read as CSV near row {number} ({error}). Mend it or export it again."
            ) from None


def _check_quotes(cells: list[str], separator: str) -> None:
    """A quotation mark that is never closed would swallow the rows after it without a word."""
    for cell in cells:
        if any(line.count(separator) >= max(2, len(cells) - 1) for line in cell.splitlines()[1:]):
            raise csv.Error("a quotation mark is not closed")
