"""A header and footer as one text, in the order in which a person reads a form."""

import re
from collections.abc import Sequence

from tariffbook.extract.identity.cells import Cell, cells_of
from tariffbook.extract.identity.header import is_caption_row
from tariffbook.model.page import Line
from tariffbook.model.source import Source

_STAMP = re.compile(
    r"\(?(?:cancell?ed by|suspended|effective date postponed|schedule consists)", re.IGNORECASE
)
_POINTING = re.compile(r"\(?\b(?:continued|cont'd|cont\.) (?:on|from|to)\b[^)\t]{0,50}\)?", re.IGNORECASE)


class Frame:
    """The text, less what speaks of other sheets, with the way back from an offset to its line."""

    def __init__(self, lines: Sequence[Line], *, typed_in: bool = False) -> None:
        """`typed_in` reads words that were typed a little above a form's blanks as standing in them."""
        self.text = ""
        self._spans: list[tuple[int, Line, int]] = []
        captions: list[Cell] = []
        for row in _rows(lines) if typed_in else ([line] for line in lines):
            line = row[0]
            if len(row) > 1:
                self._add_by_position(row)
            elif captions:
                self._add_boxes(captions, line)
                captions = []
            elif is_caption_row(line):
                captions = cells_of(line)
            elif not _STAMP.match(line.text) or "\t" in line.text:
                self._add(_POINTING.sub(lambda found: " " * len(found[0]), line.text) + "\n", line, 0)

    def source(self, start: int, end: int) -> Source:
        offset, line, shift = next((span for span in reversed(self._spans) if span[0] < end), self._spans[0])
        return line.source(max(0, start - offset) + shift, end - offset + shift)

    def _add(self, text: str, line: Line, shift: int) -> None:
        self._spans.append((len(self.text), line, shift))
        self.text += text

    def _add_boxes(self, captions: list[Cell], values: Line) -> None:
        """A form whose captions stand over their values reads as "caption: value"."""
        for cell in cells_of(values):
            self.text += min(captions, key=lambda caption: abs(caption.centre - cell.centre)).text + ": "
            self._add(cell.text + "\n", values, cell.start)

    def _add_by_position(self, row: list[Line]) -> None:
        words = [(word, line) for line in row for word in line.words() if word.text.strip("_.")]
        for word, line in sorted(words, key=lambda pair: pair[0].left):
            self._add(word.text + " ", line, word.start)
        self.text += "\n"


def _rows(lines: Sequence[Line]) -> list[list[Line]]:
    """The lines, with those that overlap in height taken together."""
    rows: list[list[Line]] = []
    for line in lines:
        if rows and abs(line.top - rows[-1][0].top) < 0.9 * line.size:
            rows[-1].append(line)
        else:
            rows.append([line])
    return rows
