"""A table as lines of plain text that fit a width. No figure, date or reference is ever cut or split."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import zip_longest

from tariffbook.reports.table import Table, cell_text

_GAP = "  "
_INDENT = "    "
_NARROWEST_PROSE, _AMPLE_PROSE = 18, 32
_PLACE = re.compile(r"(.+) ((?:p\.|line) \d+)")


@dataclass(frozen=True, eq=False)
class _Column:
    heading: str
    cells: list[str]
    figures: bool
    movable: bool

    @cached_property
    def widest(self) -> int:
        return max(map(len, (self.heading, *self.cells)))

    @cached_property
    def narrowest(self) -> int:
        longest_word = max(len(word) for text in (self.heading, *self.cells) for word in text.split(" "))
        longest = max(map(len, self.cells))
        # Long text reads better beneath its row than in a narrow column.
        ample = min(longest // 2, _AMPLE_PROSE) if self.movable else 0
        return max(longest_word, min(longest, _NARROWEST_PROSE), ample)

    @cached_property
    def worth(self) -> tuple[int, int]:
        """Its claim to stay in the row: figures before text, the fewer zeros and the narrower the better."""
        return self.figures * (1 + sum(bool(cell.strip("0.")) for cell in self.cells)), -self.narrowest


def table_lines(table: Table, width: int) -> Iterator[str]:
    """Empty columns are left out.

    For want of room, file names go to a key, then what all rows share, and then text goes under its row.
    """
    columns = [
        _Column(
            heading,
            [" ".join(cell_text(cell).split()) for cell in cells],
            any(isinstance(cell, Decimal | int) for cell in cells),
            movable=index > 0,
        )
        for index, (heading, *cells) in enumerate(zip(table.columns, *table.rows, strict=True))
        if any(map(cell_text, cells))
    ]
    files: dict[str, str] = {}
    if _span([column.widest for column in columns]) > width:
        columns = [_keyed(column, files) if column.heading == "Source" else column for column in columns]
    alike = [column for column in columns if column.cells[1:] and len(set(column.cells)) == 1]
    shared = _crowded_out(columns, alike, width)
    columns = [column for column in columns if column not in shared]
    beneath = _crowded_out(columns, columns, width)
    across = [column for column in columns if column not in beneath]
    widths = _widths(across, width)
    yield from _row([column.heading for column in across], across, widths)
    yield "─" * min(width, _span(widths))
    for index in range(len(table.rows)):
        yield from _row([column.cells[index] for column in across], across, widths)
        yield from (_INDENT + line for line in _wrap(_named(beneath, index), width - len(_INDENT)))
    if shared:
        yield from _wrap(f"In every row, {_named(shared, 0)}", width)
    yield from (f"{mark} {file}" for file, mark in files.items())


def _named(columns: list[_Column], index: int) -> str:
    return "; ".join(f"{column.heading}: {column.cells[index]}" for column in columns if column.cells[index])


def _span(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _keyed(column: _Column, files: dict[str, str]) -> _Column:
    """The column with a number in place of each file's name, which is added to `files`."""
    cells = []
    for cell in column.cells:
        found = _PLACE.fullmatch(cell)
        cells.append(f"{files.setdefault(found[1], f'[{len(files) + 1}]')} {found[2]}" if found else cell)
    return replace(column, cells=cells)


def _crowded_out(columns: list[_Column], candidates: list[_Column], width: int) -> list[_Column]:
    """The candidates that have to leave for the rest to fit."""
    excess = _span([column.narrowest for column in columns]) - width
    gone = []
    for column in sorted(candidates, key=lambda one: one.worth):
        if excess > 0 and column.movable:
            gone.append(column)
            excess -= column.narrowest + len(_GAP)
    return [column for column in columns if column in gone]


def _widths(columns: list[_Column], width: int) -> list[int]:
    widths, wanted = [column.narrowest for column in columns], [column.widest for column in columns]
    while _span(widths) < width and (short := [n for n, own in enumerate(widths) if own < wanted[n]]):
        widths[min(short, key=lambda n: (columns[n].figures, widths[n]))] += 1
    return widths


def _wrap(text: str, width: int) -> list[str]:
    if len(text) <= width:
        return [text] if text else []
    return textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)


def _row(cells: list[str], columns: list[_Column], widths: list[int]) -> Iterator[str]:
    for parts in zip_longest(*map(_wrap, cells, widths), fillvalue=""):
        yield _GAP.join(
            part.rjust(width) if column.figures else part.ljust(width)
            for part, column, width in zip(parts, columns, widths, strict=True)
        ).rstrip()
