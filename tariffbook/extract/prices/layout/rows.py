"""A line as cells and amounts, with its leaders, footnote marks and margin symbols set aside."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from tariffbook.extract.prices.amounts import Amount, Form, find_amounts
from tariffbook.model.page import Line, Style

_LEADER = re.compile(r"[.…·_](?:[ \t]?[.…·_]){2,}(?<![ \t]\.(?=\d))|…+\.?|[-=–—]{4,}|\||(?<=\t)@(?=\t)")
_FOOTNOTE = re.compile(r"(?<=[¢ a-zI])\d/(?=[\s:]|$)|<\d\d?>|(?<=\S)[*†‡]+|[¹²³⁴⁵⁶⁷⁸⁹]")
_RAISED_NOTE = re.compile(r"(?<![a-zA-Z])\(?[a-z]\)?(?![a-zA-Z])|[\d(][\d,/()]*")
_SYMBOL = r"(?:\([ACDEILMNORSTXZ]{1,2}\)|[CDILMNRT]{1,2})"
_LAST_SYMBOLS = re.compile(rf"[ \t]({_SYMBOL}(?:[/, \t]{{0,3}}(?<![A-Z]){_SYMBOL}){{0,7}})[ \t]*$")
_FIRST_SYMBOL = re.compile(r"\(([INRT])\)\t")
_ONLY_SYMBOLS = re.compile(rf"\s*{_SYMBOL}(?:[/,\s]{{0,3}}(?<![A-Z]){_SYMBOL}){{0,7}}\s*")
_OWN_SYMBOL = re.compile(r"[ \t]{0,4}(\([ACDILMNRST]{1,2}\)|(?<=[ \t])[CDILNRT](?=\t|$| [$(\d]))")
_NAMES_A_LETTER = re.compile(
    r"(?:schedules?|rates?|riders?|option|tier|part|type|class|level|zone|step|and|or|,)$", re.IGNORECASE
)
_GAP = re.compile(r"[ \t]")
_CELL = re.compile(r"[^\t ](?:[^\t]*[^\t ])?")
_LOOSE_DOLLAR = re.compile(r"\$\t(?=[(\d.-])")
_MAY_HOLD_AMOUNT = re.compile(r"[$¢₵ȼ%]|\.\d|\d ?(?:cent|mill|dollar|per ?cent|c/)", re.IGNORECASE)
_UNIT_FOLLOWS = re.compile(r"\)?[ \t]*(?:/ ?[a-z]|per\b)", re.IGNORECASE)
_CELL_ENDS = re.compile(r" *(?:\t|$|[(\-$]*\d*\.\d|\(?[A-Z]\)?(?:\s|$))")
_CITES = re.compile(
    r"(?:no|nos|sheets?|section|rule|page|leaf|paragraph|and|or|to|of|by|[x=×*+])\.? $", re.IGNORECASE
)
_SIGN_IN_LABEL = re.compile(r"\([$¢][^\d]")
_FREE_BLOCK = re.compile(
    r"\bfirst (?:\w+ \()?\d[^$¢]{1,200}?\b(no (?:\w+ )?charge|free|included)\W{0,3}$", re.IGNORECASE
)
_FREE_FIRST = re.compile(r"(no charge) for the first \d", re.IGNORECASE)
ENUMERATOR = re.compile(r"(?:[-•·*] )?(?:\(?(?:\d{1,2}|[a-zA-Z]|[ivxIVX]{1,4})[.)]|[-•·▪o])[ \t]+")
_RIGHT_MARGIN = 470
_INSET = 200
_LONGEST_LABEL = 200
_MOST_LABEL_WORDS = 9


class Cell(NamedTuple):
    text: str
    start: int
    end: int


@dataclass(slots=True)
class Row:
    line: Line
    text: str
    """The line's text with what is set aside blanked, so that offsets still agree."""
    cells: list[Cell]
    amounts: list[Amount]
    symbols: dict[int, str]
    """Margin symbols by the start of the amount that they mark."""
    shift: float = 0.0
    """How far the right column of a two-column page is moved to lie under the left."""
    _starts: list[int] = field(default_factory=list)

    @property
    def left(self) -> float:
        return self.x(self.cells[0].start)

    def x(self, offset: int) -> float:
        """How far across the page a character starts."""
        line = self.line
        if offset <= 0 or offset >= len(line.text):
            return (line.left if offset <= 0 else line.right) - self.shift
        self._starts = starts = self._starts or [
            0,
            *accumulate(len(word) + 1 for word in _GAP.split(line.text)),
        ]
        index = min(bisect_right(starts, offset), len(line.edges) // 2) - 1
        left, right = line.edges[2 * index : 2 * index + 2]
        length = max(1, starts[index + 1] - starts[index] - 1)
        return left + (right - left) * (offset - starts[index]) / length - self.shift

    def span(self, cell: Cell) -> tuple[float, float]:
        return self.x(cell.start), self.x(cell.end)


def read_rows(lines: Iterable[Line]) -> list[Row]:
    rows: list[Row] = []
    stray: Line | None = None
    for line in lines:
        if _ONLY_SYMBOLS.fullmatch(line.text) and (line.left > _RIGHT_MARGIN or "(" in line.text):
            stray = line
        elif (row := _read_row(line)).cells:
            rows.append(row)
        # A symbol is often set a little off the baseline of the row that it marks.
        if stray and rows and abs(stray.top - rows[-1].line.top) < stray.size * 0.7:
            rows[-1].symbols = rows[-1].symbols or _share(_letters(stray.text), rows[-1].amounts)
    return rows


def _read_row(line: Line) -> Row:
    text = _LEADER.sub(lambda found: "\t" * len(found[0]), _without_footnotes(line))
    amounts: list[Amount] = []
    symbols: dict[int, str] = {}
    if _MAY_HOLD_AMOUNT.search(text):
        text = _LOOSE_DOLLAR.sub("$ ", text)
        for amount in find_amounts(text, bare=True):
            if amount.form is not Form.BARE or _may_be_price(text, amount, amounts, line.left > _INSET):
                amounts.append(amount)
        text, symbols = _own_symbols(text, amounts)
    if "irst " in text and (free := _FREE_BLOCK.search(text) or _FREE_FIRST.match(text)):
        amounts = sorted(
            [*amounts, Amount(*free.span(1), Form.DOLLARS, "0", Decimal(0))], key=lambda a: a.start
        )
    text, letters = _margin_symbols(line, text, bool(amounts))
    cells = [Cell(found[0], *found.span()) for found in _CELL.finditer(text)]
    return Row(line, text, cells, amounts, symbols or _share(letters, amounts))


def _without_footnotes(line: Line) -> str:
    text = line.text
    if line.styles and line.has_style(Style.RAISED):
        raised = "".join(c if line.has_style(Style.RAISED, i, i + 1) else " " for i, c in enumerate(text))
        text = _blank(text, [found.span() for found in _RAISED_NOTE.finditer(raised)], " ")
    if text.isascii() and not ("/" in text or "<" in text or "*" in text):
        return text
    return _FOOTNOTE.sub(lambda found: " " * len(found[0]), text)


def _may_be_price(text: str, figure: Amount, earlier: list[Amount], inset: bool) -> bool:
    """Whether a figure with no sign of money stands as a price would."""
    before = text[max(0, figure.start - 12) : figure.start]
    opens_cell = before.rstrip(" ").endswith("\t")
    if "." not in figure.figure:
        alone = opens_cell and text[figure.end : figure.end + 1] in ("", "\t")
        return alone and bool(_SIGN_IN_LABEL.search(text, 0, _LONGEST_LABEL))
    if _UNIT_FOLLOWS.match(text, figure.end):
        return True
    if not _CELL_ENDS.match(text, figure.end) or (before and before[-1] not in " \t"):
        return False
    if not before:
        return inset or not any(map(str.isalpha, text[:_LONGEST_LABEL]))
    short = text.count(" ", 0, _LONGEST_LABEL) < _MOST_LABEL_WORDS
    follows = bool(earlier) and figure.start - earlier[-1].end <= 4
    return (
        opens_cell
        or follows
        or ((short or "\t" in text[figure.end : figure.end + 2]) and not _CITES.search(before))
    )


def _own_symbols(text: str, amounts: list[Amount]) -> tuple[str, dict[int, str]]:
    """Symbols that stand directly after an amount. One that ends the line may mark the whole row."""
    marked = {amount.start: found for amount in amounts if (found := _OWN_SYMBOL.match(text, amount.end))}
    if len(marked) == 1 and all(
        found.end() == len(text) and "(" not in found[1] for found in marked.values()
    ):
        return text, {}
    blanked = _blank(text, [found.span(1) for found in marked.values()], "\t")
    return blanked, {start: found[1].strip("()") for start, found in marked.items()}


def _margin_symbols(line: Line, text: str, priced: bool) -> tuple[str, list[str]]:
    if found := _FIRST_SYMBOL.match(text):
        return _blank(text, [found.span()], "\t"), [found[1]]
    found = _LAST_SYMBOLS.search(text, max(0, len(text) - 40))
    if not found:
        return text, []
    apart = found[0][0] == "\t" or "\t" in found[1].strip()
    if found[0][0] == " " and _NAMES_A_LETTER.search(text[max(0, found.start() - 10) : found.start()]):
        if "\t" not in found[1]:
            return text, []
        cut = found.start(1) + found[1].index("\t")
        return text[:cut].ljust(len(text), "\t"), _letters(text[cut:])
    bracketed = found[1].endswith(")")
    if (priced and (apart or found[1] != "CR")) or (apart and (bracketed or line.edges[-2] > _RIGHT_MARGIN)):
        return text[: found.start()].ljust(len(text), "\t"), _letters(found[1])
    return text, []


def _letters(symbols: str) -> list[str]:
    return re.findall(r"[A-Z]+", symbols)


def _share(letters: list[str], amounts: list[Amount]) -> dict[int, str]:
    """One symbol for each amount where the counts agree; otherwise all of them mark the whole row."""
    if len(letters) != len(amounts):
        letters = ["/".join(dict.fromkeys(letters))] * len(amounts)
    return {amount.start: letter for amount, letter in zip(amounts, letters, strict=True) if letter}


def _blank(text: str, spans: list[tuple[int, int]], filler: str) -> str:
    pieces, at = [], 0
    for start, end in spans:
        pieces += [text[at:start], filler * (end - start)]
        at = end
    return "".join(pieces) + text[at:]
