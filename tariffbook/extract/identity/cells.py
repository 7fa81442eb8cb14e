"""The cells of a line, and where lines stand on their page."""

from collections.abc import Sequence
from typing import NamedTuple

from tariffbook.model.page import Line, Page
from tariffbook.model.source import Source

_RIGHT_MARGIN = 530


class Cell(NamedTuple):
    """The words of a line between two column gaps."""

    text: str
    line: Line
    start: int
    left: float
    right: float

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def is_margin_note(self) -> bool:
        """A change symbol, or a speck that OCR took for letters, out at the right."""
        return len(self.text.strip("()")) < 3 and self.left > _RIGHT_MARGIN and not self.text.isdigit()

    def source(self) -> Source:
        return self.line.source(self.start, self.start + len(self.text))


def cells_of(line: Line) -> list[Cell]:
    cells = []
    start = first = 0
    for text in line.text.split("\t"):
        last = first + text.count(" ")
        cells.append(Cell(text, line, start, line.edges[2 * first], line.edges[2 * last + 1]))
        start, first = start + len(text) + 1, last + 1
    return cells


def gap_above(lines: Sequence[Line], index: int) -> float:
    """The white space over a line, in multiples of its type size."""
    return (lines[index].top - lines[index - 1].bottom) / (lines[index].size or 1) if index else 0.0


def is_centred(page: Page, line: Line) -> bool:
    cells = [cell for cell in cells_of(line) if not cell.is_margin_note]
    if not cells or abs(cells[0].centre - page.width / 2) > 0.06 * page.width:
        return False
    return len(cells) == 1 or cells[0].left > 0.17 * page.width
