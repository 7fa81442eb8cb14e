"""Set paragraphs and tables as rows of placed text. Positions are estimates, good enough for columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, takewhile, zip_longest
from xml.etree.ElementTree import Element

from tariffbook.ingest.flowed import Look, Placed
from tariffbook.ingest.word.runs import (
    LINE_BREAK,
    PAGE_BREAK,
    TURNED_PAGE,
    Inline,
    Note,
    is_shaded,
    look_of,
    tracked_mark,
)
from tariffbook.ingest.word.styles import Properties, Styles, is_on, points, properties, value, whole
from tariffbook.model.page import Mark

_PITCH = 0.42
"""Narrower than real type, so that no line wraps here that wouldn't in Word."""
_DEFAULT_TAB = 36.0
_CELL_PADDING = 5.0
_ATOM = re.compile(
    rf"[\t{LINE_BREAK}{PAGE_BREAK}{TURNED_PAGE}]| +|[^ \t{LINE_BREAK}{PAGE_BREAK}{TURNED_PAGE}]+"
)
_HEADING_STYLE = re.compile(r"heading ?([1-9])", re.IGNORECASE)
_ALIGNMENT = {"center": 0.5, "right": 1.0, "end": 1.0, "decimal": 0.5}
_WRAPPERS = ("sdt", "sdtContent", "customXml", "ins", "del", "moveTo", "moveFrom")


@dataclass(slots=True)
class Row:
    paragraph: int
    placed: list[Placed] = field(default_factory=list)
    heading: int = 0
    new_page: bool = False
    walls: list[float] = field(default_factory=list)
    """Where the sides of table cells cross it."""
    ruled_above: bool = False
    ruled_below: bool = False
    notes: list[int] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Frame:
    """The column or cell that text is set in."""

    left: float
    right: float
    mark: Mark = Mark.KEPT
    shaded: bool = False


def children(parent: Element, *tags: str) -> Iterator[Element]:
    """The children of these kinds, through any content controls around them."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from children(child, *tags)


class Flow:
    def __init__(self, styles: Styles) -> None:
        self._styles = styles
        self._paragraphs = 0
        self.notes: list[Note] = []

    def rows(self, parent: Element, frame: Frame) -> list[Row]:
        return [row for block in children(parent, "p", "tbl") for row in self.block(block, frame)]

    def block(self, block: Element, frame: Frame) -> list[Row]:
        return self._paragraph(block, frame) if block.tag == "p" else self._table(block, frame)

    def _paragraph(self, paragraph: Element, frame: Frame) -> list[Row]:
        self._paragraphs += 1
        own, earlier_notes = self._styles.of_paragraph(paragraph), len(self.notes)
        label, level = self._styles.next_label(own)
        inline = Inline(self._styles, own, frame.shaded or is_shaded(own), self.notes)
        if label:
            ending = paragraph.find("pPr/rPr")
            look = look_of(self._styles.of_run(ending, own), tracked_mark(ending, frame.mark))
            inline.pieces.append((label + "\t", look))
        inline.read(paragraph, frame.mark)
        rows = _wrap(inline.pieces, level | own, frame, self._paragraphs)
        rows[0].new_page |= is_on(own, "pageBreakBefore")
        rows[0].notes = list(range(earlier_notes, len(self.notes)))
        style = _HEADING_STYLE.fullmatch(value(own, "pStyle"))
        for row in rows:
            row.heading = int(style[1]) if style else (whole(value(own, "outlineLvl"), 9) + 1) % 10
        for box, mark in inline.boxes:
            rows += self.rows(box, Frame(frame.left, frame.right, mark, shaded=True))
        return rows

    def _table(self, table: Element, frame: Frame) -> list[Row]:
        widths = [points(column.get("w")) for column in table.findall("tblGrid/gridCol")]
        table_rows = list(children(table, "tr"))
        needed = max((sum(map(_span, children(row, "tc"))) for row in table_rows), default=0)
        if len(widths) < needed or not all(width > 0 for width in widths):
            widths = [(frame.right - frame.left) / max(needed, 1)] * needed
        grid = list(accumulate(widths, initial=frame.left))
        styled = table.find("tblPr/tblStyle") is not None
        return [row for table_row in table_rows for row in self._table_row(table_row, grid, frame, styled)]

    def _table_row(self, table_row: Element, grid: list[float], frame: Frame, styled: bool) -> list[Row]:
        mark = tracked_mark(table_row.find("trPr"), frame.mark)
        column = max(whole(value(properties(table_row.find("trPr")), "gridBefore")), 0)
        cells = []
        walls: list[float] = []
        for cell in children(table_row, "tc"):
            left, right = (grid[min(index, len(grid) - 1)] for index in (column, column + _span(cell)))
            shaded = frame.shaded or styled or is_shaded(properties(cell.find("tcPr")))
            cells.append(self.rows(cell, Frame(left + _CELL_PADDING, right - _CELL_PADDING, mark, shaded)))
            column, walls = column + _span(cell), [*(walls or [left]), right]
        rows = [_side_by_side([part for part in parts if part], walls) for parts in zip_longest(*cells)]
        if rows:
            rows[0].ruled_above = rows[-1].ruled_below = True
        return rows


def _span(cell: Element) -> int:
    return min(max(whole(value(properties(cell.find("tcPr")), "gridSpan"), 1), 1), 64)


def _side_by_side(parts: list[Row], walls: list[float]) -> Row:
    row = Row(parts[0].paragraph, new_page=any(part.new_page for part in parts), walls=walls)
    for part in parts:
        row.placed += [Placed(0.0, 0.0, "\t", Look()), *part.placed]
        row.notes += part.notes
    return row


def _wrap(pieces: list[tuple[str, Look]], own: Properties, frame: Frame, paragraph: int) -> list[Row]:
    left = frame.left + points(value(own, "ind", "left") or value(own, "ind", "start"))
    x = left + points(value(own, "ind", "firstLine")) - points(value(own, "ind", "hanging"))
    stops = [stop for stop in own.get("tabs", ()) if stop.get("val") != "clear"]
    tabs = sorted(
        [
            (left, 0.0),
            *(
                (frame.left + points(stop.get("pos")), _ALIGNMENT.get(stop.get("val", ""), 0.0))
                for stop in stops
            ),
        ]
    )
    words = _words(pieces)
    rows = [Row(paragraph)]
    for index, word in enumerate(words):
        first, width = word[0][0], _width(word)
        overflows = first[0] not in " \t" and x + width > frame.right + 1 and bool(rows[-1].placed)
        if first in (LINE_BREAK, PAGE_BREAK, TURNED_PAGE):
            if first == LINE_BREAK or rows[-1].placed:
                rows.append(Row(paragraph))
                x = left
            rows[-1].new_page |= first != LINE_BREAK
            continue
        if overflows:
            rows.append(Row(paragraph))
            x = left
        for text, look in word:
            # Typists line up columns with the space bar too.
            rows[-1].placed.append(
                Placed(x, _PITCH * look.size, "\t" if text.startswith("    ") else text, look)
            )
            x += _PITCH * look.size * len(text)
        if first == "\t":
            x = _after_tab(x, tabs, frame, words[index + 1 : index + 40])
    for row in rows:
        _align(row, _ALIGNMENT.get(value(own, "jc"), 0.0), frame)
    return rows


def _words(pieces: list[tuple[str, Look]]) -> list[list[tuple[str, Look]]]:
    """Words, each of which may change its look part-way, and the spaces and breaks between them."""
    words: list[list[tuple[str, Look]]] = []
    joins = False
    for text, look in pieces:
        for atom in _ATOM.findall(text):
            inked = atom[0] not in (" ", "\t", LINE_BREAK, PAGE_BREAK, TURNED_PAGE)
            if not (inked and joins):
                words.append([])
            words[-1].append((atom, look))
            joins = inked
    return words


def _width(word: list[tuple[str, Look]]) -> float:
    return sum(_PITCH * look.size * len(text) for text, look in word)


def _after_tab(
    x: float, tabs: list[tuple[float, float]], frame: Frame, following: list[list[tuple[str, Look]]]
) -> float:
    default = frame.left + ((x - frame.left) // _DEFAULT_TAB + 1) * _DEFAULT_TAB
    stop, share = next((tab for tab in tabs if tab[0] > x), (default, 0.0))
    cell = takewhile(lambda word: word[0][0] not in ("\t", LINE_BREAK), following)
    return max(x, stop - share * sum(map(_width, cell)))


def _align(row: Row, share: float, frame: Frame) -> None:
    if share and row.placed:
        last = row.placed[-1]
        shift = share * max(frame.right - last.x - last.pitch * len(last.text), 0.0)
        row.placed = [each._replace(x=each.x + shift) for each in row.placed]
