"""Find each word and figure of a clean copy in its flattened redline."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import partial

from rapidfuzz import fuzz

from tariffbook.extract.converted.fusion import differs_in_case, halves_like, is_quantity_word, is_subsequence
from tariffbook.extract.converted.tokens import Gap, Token, align, tokenize
from tariffbook.extract.prices.amounts import parse_figure
from tariffbook.model.page import Line, Style

_REACH = 120
"""How many tokens away a converter may have put a table's cell."""
_LOOK_AHEAD = 40
_SPARE_WORDS = 2
_ALIKE = 60
_LONGEST = 60
_MOST_PIECES = 5
# Converters break a figure where its formatting changes, and may read a strike as a hyphen.
_BREAK = re.compile(r" |-")
_BREAK_AT_POINT = re.compile(r"\$ ?\d{1,4}\. $")


class Matching:
    """Where the clean copy's tokens stand among the redline's. The redline's other tokens were deleted."""

    def __init__(self, clean: Sequence[Line], redline: Sequence[Line]) -> None:
        self.lines = redline
        self.clean, self.tokens = tokenize(clean), tokenize(redline)
        self.found, gaps = align(self.clean, self.tokens)
        """For a token of the redline, the clean token that it is or holds. Pieces of one figure share it."""
        self.disputed: dict[int, int] = {}
        """For a token of the redline, the different clean token that stands in its place."""
        self.replacements: dict[int, int] = {}
        """For a disputed amount, the amount beside it that it replaces."""
        self._replaced: set[int] = set()
        self._missing = {index for gap in gaps for index in gap.clean}
        for step in (self._match_run_together, self._match_fused, self._match_moved, self._dispute):
            for gap in gaps:
                step(gap)
        self._absorb_fragments()

    def fused_amounts(self) -> int:
        """How many of the clean copy's amounts stand in the redline with other digits mixed in."""
        pairs = ((self.tokens[own], self.clean[other]) for own, other in self.found.items())
        return sum(clean.money and token.text != clean.text for token, clean in pairs)

    def missing_amounts(self) -> int:
        return sum(self.clean[index].money for index in self._missing)

    def share_found(self) -> float:
        return 1 - len(self._missing) / max(1, len(self.clean))

    def _wanted(self, gap: Gap) -> list[int]:
        return [index for index in gap.clean if index in self._missing]

    def _free(self, indexes: Iterable[int]) -> list[int]:
        return [i for i in indexes if self.tokens[i].key and self.is_spare(i)]

    def _take(self, own: Iterable[int], clean: int) -> None:
        self.found.update(dict.fromkeys(own, clean))
        self._missing.discard(clean)

    def _match_run_together(self, gap: Gap) -> None:
        """Words that only one copy divides, at a hyphen or a line's end."""
        words = [self.clean[index].text for index in gap.clean]
        if (joined := "".join(words)).isalpha() and joined == "".join(
            self.tokens[i].text for i in gap.redline
        ):
            self.disputed.update(dict.fromkeys(gap.redline, gap.clean[0]))
            self._missing -= set(gap.clean)

    def _match_fused(self, gap: Gap) -> None:
        # Amounts go first, so that a list's "1." can't claim one.
        for money in (True, False):
            start = gap.redline.start
            for wanted in self._wanted(gap):
                if self.clean[wanted].money == money:
                    near = range(start, min(gap.redline.stop, start + _LOOK_AHEAD))
                    last = range(max(near.stop, gap.redline.stop - _SPARE_WORDS), gap.redline.stop)
                    if own := self._holder(self.clean[wanted], self._free([*near, *last])):
                        self._take(own, wanted)
                        start = own[-1] + 1

    def _holder(self, wanted: Token, free: list[int]) -> list[int]:
        """The first token, or else the first run of broken figures, that holds the wanted one."""
        for index in free:
            if _holds(self.tokens[index], wanted) and not _is_two_others(self.tokens[index].key, wanted):
                return [index]
        for index in free if wanted.figure else ():
            run = [index]
            while self.are_pieces(run[-1]) and self.is_spare(run[-1] + 1) and len(run) < _MOST_PIECES:
                run.append(run[-1] + 1)
            first, last = self.tokens[index], self.tokens[run[-1]]
            text = self.lines[first.row].text[first.start : last.end]
            if len(run) > 1 and is_subsequence(wanted.text, text) and not _is_two_others(text, wanted):
                return run
        return []

    def are_pieces(self, index: int) -> bool:
        """Whether a token and the next may be one figure, broken by the converter."""
        if not 0 <= index < len(self.tokens) - 1:
            return False
        left, right = self.tokens[index : index + 2]
        text = self.lines[left.row].text
        return (left.row == right.row and left.figure and right.figure) and bool(
            _BREAK.fullmatch(text, left.end, right.start)
            or _BREAK_AT_POINT.search(text, max(0, left.start - 2), right.start)
        )

    def _match_moved(self, gap: Gap) -> None:
        """Converters read a table by rows in one copy and by columns in the other."""
        if len(gap.clean) == len(gap.redline) == 1 or len(gap.clean) > _REACH:
            return
        centre = gap.redline.start
        for wanted in self._wanted(gap):
            token = self.clean[wanted]
            free = self._free(range(max(0, centre - _REACH), min(len(self.tokens), centre + _REACH)))
            free.sort(key=partial(_distance, centre))
            own = [index for index in free if self.tokens[index].key == token.text][:1]
            if not own and not token.figure and len(token.text) > 2:
                own = [index for index in free if _is_fused_at_end(self.tokens[index].key, token.text)][:1]
            if own := own or (self._holder(token, free) if token.money else []):
                self._take(own, wanted)
                centre = own[-1] + 1

    def _dispute(self, gap: Gap) -> None:
        """What stands in place of a token that the redline lacks must not pass for deleted text."""
        kinds: tuple[Callable[[Token], bool], ...] = (
            lambda token: token.money,
            lambda token: token.figure,
            lambda token: not token.figure,
        )
        wanted = [index for index in self._wanted(gap) if not self._dispute_piece(index, gap)]
        for kind in kinds if wanted else ():
            own = [index for index in wanted if kind(self.clean[index])]
            wanted = [index for index in wanted if not kind(self.clean[index])]
            free = [index for index in self._free(gap.redline) if kind(self.tokens[index])]
            if own and not self.clean[own[0]].figure and len(free) <= len(own) + _SPARE_WORDS:
                self.disputed.update(dict.fromkeys(free, own[0]))
            elif len(own) == len(free):
                self.disputed.update(zip(free, own, strict=True))
            else:
                self._dispute_nearest(own, free)

    def _dispute_piece(self, wanted: int, gap: Gap) -> bool:
        """In "$0.0688 0.0721" the new amount is the underlined one, else the nearer to the clean one."""
        token = self.clean[wanted]
        free = self._free(gap.redline[:_LOOK_AHEAD]) if token.money else []
        pair = next(([i, i + 1] for i in free if i + 1 in free and self._are_two_amounts(i)), None)
        if pair is None:
            return False
        best = max(pair, key=lambda i: (self._is_underlined(i), -_difference(self.tokens[i], token)))
        self.disputed[best] = wanted
        self.replacements[best] = sum(pair) - best
        self._replaced.add(sum(pair) - best)
        return True

    def _are_two_amounts(self, index: int) -> bool:
        left, right = self.tokens[index : index + 2]
        whole = all(own.text.count(".") == 1 for own in (left, right))
        return whole and left.money != right.money and self.are_pieces(index)

    def _is_underlined(self, index: int) -> bool:
        token = self.tokens[index]
        return self.lines[token.row].has_style(Style.UNDERLINED, token.start, token.end)

    def _dispute_nearest(self, wanted: list[int], free: list[int]) -> None:
        for index in wanted:
            token = self.clean[index]
            likeness = {i: fuzz.ratio(token.text, self.tokens[i].text) for i in free[:_LOOK_AHEAD]}
            best = max(likeness, key=likeness.__getitem__, default=None)
            if best is not None and (token.money or likeness[best] >= _ALIKE):
                self.disputed[best] = index
                free.remove(best)

    def _absorb_fragments(self) -> None:
        """Struck digits that a space parts from their figure: "9.75 16", "1.50 1.65"."""
        for index in sorted(self.found):
            for step in (1, -1):
                other = index + step
                while self.are_pieces(min(other, other - step)) and self.is_spare(other):
                    self.found[other] = self.found[index]
                    other += step

    def is_spare(self, index: int) -> bool:
        return index not in self.found and index not in self.disputed and index not in self._replaced


def _distance(centre: int, index: int) -> int:
    return abs(index - centre)


def _difference(one: Token, other: Token) -> Decimal:
    return abs((parse_figure(one.text) or Decimal(0)) - (parse_figure(other.text) or Decimal(0)))


def _is_two_others(fused: str, wanted: Token) -> bool:
    """Two whole amounts of the wanted one's shape may hold its digits between them by chance."""
    halves = halves_like(fused, wanted.text)
    return wanted.money and bool(halves) and wanted.text not in halves


def _is_fused_at_end(fused: str, word: str) -> bool:
    at_end = fused.startswith(word) or fused.endswith(word)
    return len(word) + 2 < len(fused) <= _LONGEST and at_end and not is_quantity_word(fused)


def _holds(token: Token, wanted: Token) -> bool:
    if (
        token.figure != wanted.figure
        or len(token.text) > _LONGEST
        or not is_subsequence(wanted.text, token.key)
    ):
        return False
    if wanted.figure:
        return token.money == wanted.money or ("." in wanted.text and not token.money)
    # "twenty" holds "ten" and "kWh" holds "kW", but each is a word that means something else.
    if is_quantity_word(token.key) and token.key != wanted.text:
        return False
    word, fused = wanted.text, token.key
    one_edit = any(fused.startswith(word[:n]) and fused.endswith(word[n:]) for n in range(len(word) + 1))
    return differs_in_case(fused, word) or (one_edit and (len(word) > 1 or len(fused) == 2))
