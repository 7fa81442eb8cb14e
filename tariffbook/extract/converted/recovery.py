"""Restore the marks that a converter flattened, giving a redline its two readings."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import groupby, pairwise

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from tariffbook.extract.converted import fusion
from tariffbook.extract.converted.matching import Matching
from tariffbook.extract.converted.tokens import Token, with_lost_spaces
from tariffbook.extract.identity.dates import month_number
from tariffbook.extract.identity.ordinals import parse_ordinal
from tariffbook.extract.prices.amounts import find_amounts, parse_figure
from tariffbook.extract.sections import split_sections
from tariffbook.model.page import Line, Mark, Style

Choices = dict[tuple[int | None, Decimal], tuple[Decimal, ...]]
"""For a figure in a reading, by its line's number and its value, every value that it may have."""

_NOISE = "x"
"""The mark of a character that belongs to neither reading."""
_STRAY_DASH = re.compile(r"(?<!\S)[-–—]+ ?(?:\$ ?)?$")
_LEADING_SYMBOLS = re.compile(r"(?:\$[ \t]?|(?<=\s)\S+|^\S+)$")
_TRAILING_SYMBOLS = re.compile(r" ?[¢%]|\S+(?=\s|$)")
_NEIGHBOURHOOD = 4


@dataclass(slots=True)
class Recovery:
    accepted: list[Line | None]
    rejected: list[Line | None]
    """One for each line of the redline; None where the reading lacks it."""
    new_choices: Choices = field(default_factory=dict)
    old_choices: Choices = field(default_factory=dict)


def recover(clean: Sequence[Line], redline: Sequence[Line]) -> Recovery:
    """Both readings of a redline, with its clean copy as the key."""
    return _Marker([with_lost_spaces(line) for line in clean], [with_lost_spaces(x) for x in redline]).run()


def doubt_amounts(lines: Iterable[Line | None]) -> Choices:
    """The amounts that may be two run together or side by side, for a redline that has no clean copy."""
    choices: Choices = {}
    for line in filter(None, lines):
        amounts = list(find_amounts(line.text, bare="\t" in line.text))
        for first, second in pairwise(amount for amount in amounts if amount.form.is_money):
            if line.text[first.end : second.start] in ("", " "):
                both = _values([first.figure, second.figure])
                choices |= {(line.number, value): both for value in both}
        for amount in amounts:
            pairs = fusion.figure_pairs(amount.figure, "$" in line.text[amount.start : amount.end])
            if pairs and (printed := parse_figure(amount.figure)) is not None:
                choices[line.number, printed] = _values([amount.figure, *(x for pair in pairs for x in pair)])
    return choices


def _values(figures: Iterable[str]) -> tuple[Decimal, ...]:
    return tuple(dict.fromkeys(value for value in map(parse_figure, figures) if value is not None))


class _Marker:
    def __init__(self, clean: Sequence[Line], redline: Sequence[Line]) -> None:
        self.clean_lines, self.lines = clean, redline
        self.matching = Matching(clean, redline)
        self.tokens = self.matching.tokens
        self.marks = [list(line.marks or Mark.KEPT * len(line.text)) for line in redline]
        self.vocabulary = {token.text for token in self.matching.clean}
        self.doubtful: dict[int, set[int]] = defaultdict(set)
        self.sharing = {self.tokens[i] for pair in self.matching.replacements.items() for i in pair}
        """Amounts that stand side by side under one currency sign, which both readings keep."""
        self.fused: set[str] = set()
        self.rebuilt_rows: set[int] = set()
        self.result = Recovery([], [])

    def run(self) -> Recovery:
        found, disputed = self.matching.found, self.matching.disputed
        for wanted, indexes in groupby(range(len(self.tokens)), key=found.get):
            if wanted is not None:
                self._mark_found([self.tokens[index] for index in indexes], self.matching.clean[wanted])
        for index, token in enumerate(self.tokens):
            if index in self.matching.replacements:
                self._mark_replacement(index)
            elif index in disputed:
                self._mark_disputed(token, self.matching.clean[disputed[index]])
                if token.money and any(self._is_struck_amount(index + step, token.row) for step in (-1, 1)):
                    self._set(token, Mark.INSERTED)
            elif index not in found and token not in self.sharing:
                self._mark_deleted(index)
        self._doubt_rebuilt_sections()
        for row, tokens in groupby(self.tokens, key=lambda token: token.row):
            self._mark_symbols(row, list(tokens))
        for row, line in enumerate(self.lines):
            marks = "".join(self.marks[row])
            self.result.accepted.append(_marked(line, marks.replace(_NOISE, Mark.DELETED)).accepted())
            doubted = _doubted(line, self.doubtful[row])
            self.result.rejected.append(_marked(doubted, marks.replace(_NOISE, Mark.INSERTED)).rejected())
        return self.result

    def _set(self, token: Token, marks: str) -> None:
        size = token.end - token.start
        self.marks[token.row][token.start : token.end] = marks if len(marks) == size else marks * size

    def _state(self, token: Token) -> str:
        """The one mark of all its characters; kept, where they differ."""
        marks = set(self.marks[token.row][token.start : token.end])
        return marks.pop() if len(marks) == 1 else Mark.KEPT

    def _mark_found(self, pieces: list[Token], wanted: Token) -> None:
        token = pieces[0]
        self.sharing.update(pieces if len(pieces) > 1 else ())
        if len(pieces) > 1 or (token.figure and token.text != wanted.text):
            self._mark_figure(pieces, wanted)
        elif token.text == wanted.text:
            if self._is_newly_underlined(token, wanted):
                self._set(token, Mark.INSERTED)
        elif token.key != wanted.text:
            old, marks = fusion.old_word(token.text, wanted.text, self.vocabulary)
            self._set(token, marks.replace(Mark.DELETED, _NOISE) if old == wanted.text else marks)

    def _is_newly_underlined(self, token: Token, wanted: Token) -> bool:
        """Converters lose and invent the underlines of headings, so those prove nothing."""
        line = self.lines[token.row]
        return (
            line.has_style(Style.UNDERLINED, token.start, token.start + 1)
            and line.has_style(Style.UNDERLINED, token.end - 1, token.end)
            and not self.clean_lines[wanted.row].has_style(Style.UNDERLINED, wanted.start, wanted.end)
            and (token.money or len(line.text) > 80)
            and ":" not in line.text[token.end : token.end + 30]
        )

    def _mark_figure(self, pieces: list[Token], wanted: Token) -> None:
        row, start, end = pieces[0].row, pieces[0].start, pieces[-1].end
        line, marks = self.lines[row], self.marks[row]
        offsets = [i for i in range(start, end) if line.text[i] not in " -"]
        fused, known = "".join(line.text[i] for i in offsets), "".join(marks[i] for i in offsets)
        dollars = "$" in line.text[max(0, start - 2) : start]
        partings = () if fused == wanted.text else fusion.old_figures(fused, wanted.text, known, dollars)
        marks[start:end] = _NOISE * (end - start)
        own = partings[0].marks if partings else fusion.plain_marks(fused, wanted.text)
        for offset, mark in zip(offsets, own, strict=True):
            marks[offset] = mark
        if fused == wanted.text:
            return
        self.fused.add(fused)
        if len(partings) != 1:
            self.doubtful[row].update(offsets)
        if len(olds := _values(parting.old for parting in partings)) > 1:
            self.result.old_choices[line.number, olds[0]] = olds
        dash = _STRAY_DASH.search(line.text, max(0, start - 6), start)
        clean_text = self.clean_lines[wanted.row].text
        if dash and not _STRAY_DASH.search(clean_text, max(0, wanted.start - 6), wanted.start):
            for offset in range(*dash.span()):
                marks[offset] = _NOISE if line.text[offset] in "-–—" else marks[offset]

    def _is_struck_amount(self, index: int, row: int) -> bool:
        spare = 0 <= index < len(self.tokens) and self.matching.is_spare(index)
        return spare and self.tokens[index].money and self.tokens[index].row == row

    def _mark_replacement(self, index: int) -> None:
        """Two amounts share one sign, so they part as the pieces of one figure do."""
        other = self.matching.replacements[index]
        first, second = (self.tokens[i] for i in sorted((index, other)))
        self.marks[first.row][first.end : second.start] = _NOISE * (second.start - first.end)
        self._set(self.tokens[index], Mark.INSERTED)
        self._set(self.tokens[other], Mark.DELETED)

    def _mark_disputed(self, token: Token, wanted: Token) -> None:
        """It stays in the accepted reading. A fused figure shows the part that is most like the clean one."""
        if not token.figure or token.key != token.text or _shape(token.text) == _shape(wanted.text):
            return
        pairs = [
            pair
            for pair in fusion.figure_pairs(token.text, False)
            if _shape(pair[0])[1] == _shape(wanted.text)[1]
        ]
        if not pairs or (parse_figure(token.text) is not None and len(token.text) <= len(wanted.text) + 1):
            return
        parts = fusion.halves_like(token.text, wanted.text) or [part for pair in pairs for part in pair]
        clean = parse_figure(wanted.text) or 0
        new = min(parts, key=lambda part: (OSA.distance(part, wanted.text), abs(_values([part])[0] - clean)))
        partings = fusion.old_figures(token.text, new)
        self._set(token, partings[0].marks if partings else fusion.plain_marks(token.text, new))
        self.doubtful[token.row].update(range(token.start, token.end))
        number = self.lines[token.row].number
        self.result.new_choices[number, _values([new])[0]] = _values([new, *parts])
        for old in _values(parting.old for parting in partings[:1]):
            self.result.old_choices[number, old] = tuple(dict.fromkeys([old, *_values(parts)]))

    def _mark_deleted(self, index: int) -> None:
        token = self.tokens[index]
        if token.figure and token.key and token.text in self.fused:
            # Converters sometimes print a cell twice.
            self._set(token, _NOISE)
            return
        self._set(token, Mark.DELETED)
        if token.money and token.key and _shape(token.text)[1] == 1:
            self.doubtful[token.row].update(range(token.start, token.end))
        if (successor := self._successor(index)) is not None:
            self._set(successor, Mark.INSERTED)
        elif token.money:
            self.rebuilt_rows.add(token.row)

    def _doubt_rebuilt_sections(self) -> None:
        """Where whole prices were struck, those that look unchanged may be their replacements."""
        if not self.rebuilt_rows:
            return
        section_of = [number for number, own in enumerate(split_sections(self.lines)) for _ in own.lines]
        rebuilt = {section_of[row] for row in self.rebuilt_rows}
        for token in self.tokens:
            marks = set(self.marks[token.row][token.start : token.end])
            if token.money and section_of[token.row] in rebuilt and marks == {Mark.KEPT}:
                self.doubtful[token.row].update(range(token.start, token.end))

    def _successor(self, index: int) -> Token | None:
        """What replaced a deleted amount, number, month or unit: "$1.50 $1.65", "ten twenty"."""
        token, found = self.tokens[index], self.matching.found
        if (kind := _kind(token)) is None:
            return None
        neighbours = []
        for step in (1, -1):
            for other in range(index + step, index + step * (_NEIGHBOURHOOD + 1), step):
                if not 0 <= other < len(self.tokens) or self.tokens[other].row != token.row:
                    break
                near = self.tokens[other]
                if other in found and _kind(near) == kind and self._state(near) == Mark.KEPT:
                    neighbours += [near] if near.text == self.matching.clean[found[other]].text else []
                if other in found or not token.money or near.money:
                    break
        return max(neighbours, key=lambda near: fuzz.ratio(near.text, token.text), default=None)

    def _mark_symbols(self, row: int, tokens: list[Token]) -> None:
        """Signs and punctuation go with the words that they touch."""
        text, marks = self.lines[row].text, self.marks[row]
        for left, right in pairwise([None, *tokens, None]):
            start, end = left.end if left else 0, right.start if right else len(text)
            states = [Mark.KEPT if t in self.sharing else self._state(t) for t in (left, right) if t]
            gap = text[start:end]
            spans = []
            if len(set(states)) == 1:
                spans = [(0, len(gap), states[0])]
            elif left and right:
                trailing, leading = _TRAILING_SYMBOLS.match(gap + "_"), _LEADING_SYMBOLS.search(gap[-8:])
                if trailing and trailing.end() <= len(gap):
                    spans.append((0, trailing.end(), states[0]))
                if leading and (leading[0] != gap or "$" in gap):
                    spans.append((len(gap) - len(leading[0]), len(gap), states[1]))
            for first, last, state in spans:
                for offset in range(start + first, start + last) if state != Mark.KEPT else ():
                    marks[offset] = state if marks[offset] == Mark.KEPT else marks[offset]


def _kind(token: Token) -> str | None:
    if token.figure:
        return "money" if token.money else None
    if token.text in fusion.TIME_WORDS:
        return "time"
    if month_number(token.text):
        return "month"
    return None if parse_ordinal(token.text) is None else "number"


def _shape(figure: str) -> tuple[int, int]:
    whole, _, fraction = figure.partition(".")
    return len(whole), len(fraction)


def _marked(line: Line, marks: str) -> Line:
    return replace(line, marks=marks) if marks.strip(Mark.KEPT) else line


def _doubted(line: Line, offsets: set[int]) -> Line:
    if not offsets:
        return line
    plain = line.styles or Style(0).letter() * len(line.text)
    doubt = Style.DOUBTFUL.letter()
    return replace(line, styles="".join(doubt if i in offsets else own for i, own in enumerate(plain)))
