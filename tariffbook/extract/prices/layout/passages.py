"""Rows joined into what was typed as one: a paragraph, a heading, a table row with a wrapped label."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from tariffbook.extract.prices.amounts import Amount, is_spelt_out
from tariffbook.extract.prices.layout.rows import ENUMERATOR, Row
from tariffbook.extract.prices.wording import VERB

_LEFT_OPEN = re.compile(
    r"(?:\b(?:a|an|and|as|at|be|by|for|from|in|is|of|on|or|per|plus|than|the|times|to|with)|[,&]|[a-z]-)\s*$"
)
_OPENS_A_LABEL = re.compile(r"(?:first|next|over|all|k[wWvV]\w*|therms?|ccf)\b")
_ENDS_A_NAME = re.compile(r"(?:Charge|Rate|Credit|Surcharge|Adjustment)s?(?: ?[(:,]|$)")
_CHARGE_HEADING = re.compile(r"(?:[A-Z][\w-]+ ){1,3}Charges?:\s*")
_PLACEHOLDER = re.compile(
    r"[-–—$ ]+|n/?a|none|tbd|no charge|(?:see|as per) .{1,60}|sheet (?:no\.? )?\S*\d\S*", re.IGNORECASE
)
_ASIDE = re.compile(r"\((?![a-zA-Z\d]{1,3}\))")
_PROSE_WORDS = 10
_MOST_ASIDE_WORDS = 12
_INDENT = 45
_SHORTEST_PROSE = 30
_LONGEST_ROW = 130


class Placed(NamedTuple):
    """An amount, and its stretch of the passage's text."""

    amount: Amount
    row: Row
    start: int
    end: int
    in_cell: bool
    """It opens a cell, as the figures of a table do."""


@dataclass(slots=True)
class Passage:
    rows: list[Row] = field(default_factory=list)
    amounts: list[Placed] = field(default_factory=list)
    note: str = ""
    """The end of a row label, wrapped onto the lines below the figures."""
    has_verb: bool = False
    tabular: bool = False
    """A figure stands in a column of its own."""
    _length: int = 0
    _text: str = ""

    @property
    def text(self) -> str:
        if len(self._text) != self._length - 1:
            self._text = " ".join(row.text for row in self.rows)
        return self._text

    @property
    def left(self) -> float:
        return min(row.left for row in self.rows)

    @property
    def is_prose(self) -> bool:
        if self.tabular or self._length < _SHORTEST_PROSE:
            return False
        if self.has_verb or self._length > _LONGEST_ROW:
            return True
        text = self.text.rstrip()
        return (
            not self.amounts
            and text.endswith(".")
            and text.count(" ") > 4
            and (":" in text or not is_spread(self.rows[0]))
        )

    @property
    def is_blank_row(self) -> bool:
        """A table row with dashes or a reference where its figures would be."""
        cells = self.rows[0].cells
        return (
            not self.amounts
            and len(cells) > 1
            and all(_PLACEHOLDER.fullmatch(cell.text) or " + " in cell.text for cell in cells[1:])
        )

    def add(self, row: Row) -> None:
        starts = {cell.start for cell in row.cells}
        for amount in row.amounts:
            if not amount.start and amount.value and self.rows and is_spelt_out(self.rows[-1].text[-12:]):
                amount = amount._replace(value=abs(amount.value), negative=False)
            opens = amount.start in starts and (amount.start > row.cells[0].start or not self.rows)
            start = self._length + amount.start
            self.amounts.append(Placed(amount, row, start, self._length + amount.end, opens))
        self.tabular |= _has_column(row)
        self.has_verb = self.has_verb or bool(VERB.search(row.text))
        self.rows.append(row)
        self._length += len(row.text) + 1


def join_rows(rows: list[Row], converted: bool) -> list[Passage]:
    passages: list[Passage] = []
    above: Row | None = None
    margin = max((row.line.right for row in rows if row.text.count(" ") >= _PROSE_WORDS), default=0.0)
    for row in rows:
        last = passages[-1] if above and _is_near(above, row, converted) else None
        if last and last.tabular and _ends_row(last, row):
            if row.left < last.amounts[0].row.x(last.amounts[0].amount.start) - row.line.size:
                last.note = f"{last.note} {row.cells[0].text}".strip()
            else:
                last.add(row)
        elif last and not last.tabular and _continues(last, row, None if converted else margin):
            last.add(row)
        else:
            passages.append(Passage())
            passages[-1].add(row)
        above = row
    return passages


def is_spread(row: Row) -> bool:
    """Whether the row's cells stand apart as columns do, unlike the words of a justified line."""
    cells = row.cells[1:] if ENUMERATOR.fullmatch(row.cells[0].text + " ") else row.cells
    if len(cells) < 2:
        return False
    if sum(cell.text.count(" ") + 1 for cell in cells) < _PROSE_WORDS - 2:
        return True
    wordy = max(cell.text.count(" ") for cell in cells) >= _PROSE_WORDS - 2
    if VERB.search(row.text) or (
        wordy and len(cells) == 2 and cells[1].text.count(" ") > 2 * cells[0].text.count(" ")
    ):
        return False
    gap = max(row.x(right.start) - row.x(left.end) for left, right in pairwise(cells))
    return gap > 1.8 * row.line.size or not any(cell.text[0].islower() for cell in cells)


def _has_column(row: Row) -> bool:
    if not row.amounts or len(row.cells) < 2:
        return False
    numbered = bool(ENUMERATOR.fullmatch(row.cells[0].text + " "))
    starts = {cell.start for cell in row.cells[1 + numbered :]}
    return any(amount.start in starts or amount.end == row.cells[0].end for amount in row.amounts)


def _is_near(above: Row, row: Row, converted: bool) -> bool:
    gap = row.line.top - above.line.bottom
    if converted:
        return not row.line.heading and not above.line.heading
    limit = 1.5 if row.cells[0].text[0].islower() else 0.75
    return above.line.page == row.line.page and gap < limit * row.line.size


def _is_aside(row: Row) -> bool:
    text = row.cells[0].text
    return bool(_ASIDE.match(text)) and text.count(" ") < _MOST_ASIDE_WORDS and not VERB.search(text)


def _ends_row(passage: Passage, row: Row) -> bool:
    """Whether a line under a table row finishes its label or the phrase after its figures."""
    if row.amounts or ENUMERATOR.match(row.text) or len(passage.note) > 200:
        return False
    first, text = passage.amounts[0], row.cells[0].text
    if row.left > first.row.x(first.amount.start) - row.line.size:
        tail = passage.rows[-1].text[-80:]
        return len(row.cells) == 1 and (text[0].islower() or bool(_LEFT_OPEN.search(tail)))
    if text.endswith(":") or row.left < passage.left - row.line.size or VERB.search(text):
        return False
    label = passage.note or passage.text[: first.start].rstrip()
    unfinished = bool(_LEFT_OPEN.search(label[-12:]) and not label.endswith(("at", ","))) or label.count(
        "("
    ) > label.count(")")
    return _is_aside(row) or (text[0].islower() and not is_spread(row)) or (unfinished and text[0].isdigit())


def _continues(passage: Passage, row: Row, margin: float | None) -> bool:
    above, first = passage.rows[-1], row.cells[0].text
    ending = above.text[-20:].rstrip()
    if is_spread(above) or row.left > above.x(above.cells[-1].start) + 3 * _INDENT:
        return False
    if passage.amounts and _CHARGE_HEADING.fullmatch(row.text):
        return False
    left_open = bool(_LEFT_OPEN.search(ending))
    long = above.text.count(" ") >= _PROSE_WORDS
    if ENUMERATOR.match(row.text):
        return (
            long
            and first[0] == "("
            and ending[-1:] not in ".:;"
            and passage.has_verb
            and "\t" not in row.text
        )
    lower = first[0].islower() and (
        (long and not (_has_column(row) and row.left > above.left + row.line.size))
        or ending[-1:].isdigit()
        or not _OPENS_A_LABEL.match(first)
    )
    if _has_column(row):
        wraps = not passage.amounts and ending[-1:] not in ".:" and abs(row.left - above.left) < _INDENT
        return wraps and (left_open or lower or bool(_ENDS_A_NAME.match(first)))
    if is_spread(row) or (ending.endswith(":") and not (lower and long)):
        return False
    if left_open or (lower and not (row.amounts and passage.amounts and not long)):
        return True
    if _is_aside(row):
        return not row.amounts
    if (
        VERB.search(first)
        and above.text.count(" ") > 4
        and ending.rpartition(" ")[2].islower()
        and ending[-1:].isalpha()
    ):
        return not passage.amounts or long
    return long and _fills_line(passage, row, ending, margin)


def _fills_line(passage: Passage, row: Row, ending: str, margin: float | None) -> bool:
    """Whether the paragraph's last line ran to the margin, so that the row is its overflow."""
    first = row.cells[0].text
    if not passage.has_verb or (first.isupper() and not row.amounts) or ":" in first[:45]:
        return False
    if margin is None:
        return ending[-1:].isalpha() and bool(row.amounts) and row.amounts[0].start == 0
    stopped = ending.endswith(".") and first.count(" ") < _PROSE_WORDS - 3
    return passage.rows[-1].line.right > margin - 2 * _INDENT and not stopped
