"""The cells of an Excel workbook as text."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

import openpyxl

from tariffbook.ingest.limits import XML_DEPTH
from tariffbook.ingest.usage.cells import Numeric
from tariffbook.model.errors import UnreadableFile

MAX_UNPACKED_BYTES = 2_000_000_000
_ZERO_PADDED = re.compile(r"0{2,}")

Rows = Iterator[tuple[int, list[str]]]


def worksheets(path: Path) -> list[tuple[str, Rows]]:
    """The name and rows of each visible worksheet."""
    # Read from memory: openpyxl would judge a path by its extension, and hold the file open.
    packed = BytesIO(path.read_bytes())
    try:
        with zipfile.ZipFile(packed) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > MAX_UNPACKED_BYTES:
                raise ValueError(f"it unpacks to over {MAX_UNPACKED_BYTES // 10**9} GB")
            for member in archive.infolist():
                with archive.open(member) as part:
                    _check_depth(part)
        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(packed, read_only=True, data_only=True, keep_links=False)
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise _damaged(path, error) from None
    visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    return [(sheet.title, _rows(path, sheet)) for sheet in visible]


def _check_depth(part: IO[bytes]) -> None:
    """openpyxl would hold every open element in memory. Parts that aren't XML are left to it."""
    depth = 0

    def step(by: int, *element: object) -> None:
        nonlocal depth
        depth += by
        if depth > XML_DEPTH:
            raise ValueError(f"its XML nests more than {XML_DEPTH} deep")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = partial(step, 1), partial(step, -1)
    with suppress(expat.ExpatError):
        parser.ParseFile(part)


def _damaged(path: Path, error: Exception) -> UnreadableFile:
    return UnreadableFile(
        f"{path.name} can't be read as an Excel workbook ({error}). "
        "Save it again as .xlsx or CSV; if it is a zip archive, unpack it."
    )


def _rows(path: Path, sheet: Any) -> Rows:
    # Many exporters state the wrong size, which would cut rows off.
    sheet.reset_dimensions()
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells = [_text(cell) for cell in row]
            if any(cells):
                yield number, cells
    except Exception as error:  # as above
        raise _damaged(path, error) from None


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value).strip()
    if isinstance(value, int | float):
        # Excel shows fifteen digits; the rest is binary noise.
        text = str(value) if isinstance(value, int) else f"{value:.15g}"
        shape = cell.number_format or ""
        if "%" in shape:
            return Numeric(f"{value * 100:.15g}%")
        return Numeric(text.zfill(len(shape)) if _ZERO_PADDED.fullmatch(shape) else text)
    if isinstance(value, datetime):
        moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        if moment.year == 1900:
            return "24:00"
        return moment.date().isoformat() if moment.time() == time() else moment.isoformat(" ")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
