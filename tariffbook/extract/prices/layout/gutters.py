"""Stretches of a page that are set in two columns, put into reading order."""

import re
from dataclasses import replace

from tariffbook.extract.prices.layout.rows import ENUMERATOR, Cell, Row
from tariffbook.extract.prices.wording import PRICED_NOUN

_MIDDLE = (0.38, 0.7)
_SLACK = 4.0
_FEWEST_ROWS = 4
_PROSE_WORDS = 5
_OPENS_WITH_A_WORD = re.compile(r"(?!per\b|Per\b|See\b)[A-Za-z]{3}")


def unfold_columns(rows: list[Row]) -> list[Row]:
    if not rows:
        return rows
    left, right = min(row.line.left for row in rows), max(row.line.right for row in rows)
    middle = (left + _MIDDLE[0] * (right - left), left + _MIDDLE[1] * (right - left))
    unfolded: list[Row] = []
    start = 0
    while start < len(rows):
        gutter = _gutter(rows[start], *middle)
        end = start + 1
        while (
            gutter
            and end < len(rows)
            and rows[end].line.page == rows[start].line.page
            and _is_clear(rows[end], gutter)
            and not (rows[end].left < rows[start].left - _SLACK and ENUMERATOR.match(rows[end].text))
        ):
            end += 1
        stretch = rows[start:end]
        if gutter and len(stretch) >= _FEWEST_ROWS:
            halves = [_halves(row, gutter) for row in stretch]
            if _is_margin_story(halves):
                while (
                    unfolded
                    and unfolded[-1].line.page == stretch[0].line.page
                    and _is_clear(unfolded[-1], gutter)
                ):
                    stretch.insert(0, unfolded.pop())
                stretch = [
                    _only(row, cells, 0)
                    for side in (1, 0)
                    for row in stretch
                    if (cells := _halves(row, gutter)[side])
                ]
            elif _stand_alone(halves):
                stretch = [
                    _only(row, cells, 0) for row, (cells, _) in zip(stretch, halves, strict=True) if cells
                ]
                stretch += [
                    _only(row, cells, gutter - rows[start].line.left)
                    for row, (_, cells) in zip(rows[start:end], halves, strict=True)
                    if cells
                ]
        unfolded += stretch
        start = end
    return unfolded


def _gutter(row: Row, low: float, high: float) -> float | None:
    """Where a second column of words starts on the row."""
    if len(row.cells) < 2 or row.line.page is None or row.line.left > low:
        return None
    starts = (row.x(cell.start) for cell in row.cells[1:] if _OPENS_WITH_A_WORD.match(cell.text))
    return next((x for x in starts if low < x < high), None)


def _is_clear(row: Row, gutter: float) -> bool:
    return not any(left < gutter - _SLACK < right for left, right in map(row.span, row.cells))


def _halves(row: Row, gutter: float) -> tuple[list[Cell], list[Cell]]:
    count = sum(row.x(cell.start) < gutter - _SLACK for cell in row.cells)
    return row.cells[:count], row.cells[count:]


def _stand_alone(halves: list[tuple[list[Cell], list[Cell]]]) -> bool:
    """Whether each side is a text or a list of charges in its own right, not half of a table."""
    both = [(left, right) for left, right in halves if left and right]
    prose = sum(
        all(len(side) == 1 and side[0].text.count(" ") >= _PROSE_WORDS for side in pair) for pair in both
    )
    headings = sum(
        all(side[0].text.endswith(":") and PRICED_NOUN.search(side[0].text) for side in pair) for pair in both
    )
    priced = sum(all(map(_is_labelled_price, pair)) for pair in both)
    return prose >= max(_FEWEST_ROWS, len(both) / 2) or headings >= 2 or priced >= 2


def _is_margin_story(halves: list[tuple[list[Cell], list[Cell]]]) -> bool:
    """Whether running text with no prices stands beside a list of charges, as on a bill insert."""
    story = [left for left, _ in halves if left]
    running = sum(len(cells) == 1 and cells[0].text.count(" ") >= _PROSE_WORDS for cells in story)
    alone = sum(bool(left) and not right for left, right in halves)
    priced = sum(_is_labelled_price(right) for _, right in halves)
    unpriced = not any("$" in cell.text or "¢" in cell.text for cells in story for cell in cells)
    return unpriced and min(running, priced) >= _FEWEST_ROWS and running > len(story) / 2 and alone > 1


def _is_labelled_price(cells: list[Cell]) -> bool:
    return (
        len(cells) > 1
        and bool(_OPENS_WITH_A_WORD.match(cells[0].text))
        and any("$" in c.text or "¢" in c.text for c in cells[1:])
    )


def _only(row: Row, cells: list[Cell], shift: float) -> Row:
    start, end = cells[0].start, cells[-1].end
    text = row.text[start:end].rjust(end).ljust(len(row.text))
    amounts = [amount for amount in row.amounts if start <= amount.start < end]
    return replace(row, text=text, cells=cells, amounts=amounts, shift=shift)
