"""The words and figures of two copies, and the stretches in which they differ."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Indel

from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.model.page import Line, Mark

_TOKEN = re.compile(r"(?:\d|(?<![^\W\d])\.(?=\d))(?:\d|[.,](?=\d))*|[^\W\d_]+")
# Where a converter lost the space between a struck word and its neighbour: "monthEnergy", "$1.50$1.65".
_LOST_SPACE = re.compile(
    r"(?<=[a-z]{2}|\d\d)(?=[A-Z][a-z]{2})|(?<=[\da-z:])(?=\$)|(?<=[¢%]|(?<=[a-z]):)(?=\d)"
)
_ANCHOR = 8
_CAREFUL_UP_TO = 100_000
_ALIGNED_UP_TO = 100_000_000


class Token(NamedTuple):
    row: int
    start: int
    end: int
    text: str
    """In lower case."""
    key: str
    """The text less what the converter marked as deleted."""
    money: bool

    @property
    def figure(self) -> bool:
        return self.text[-1].isdigit()


class Gap(NamedTuple):
    """Tokens of the clean copy, and the other tokens that stand in their place in the redline."""

    clean: range
    redline: range


def tokenize(lines: Sequence[Line]) -> list[Token]:
    tokens = []
    for row, line in enumerate(lines):
        priced = {i for a in find_amounts(line.text) if a.form.is_money for i in range(a.start, a.end)}
        for found in _TOKEN.finditer(line.text):
            start, end = found.span()
            key = found[0]
            if Mark.DELETED in (marks := line.marks[start:end]):
                key = "".join(letter for letter, mark in zip(key, marks, strict=True) if mark != Mark.DELETED)
            money = start in priced and found[0][-1].isdigit()
            tokens.append(Token(row, start, end, _lower(found[0]), _lower(key), money))
    return tokens


def _lower(word: str) -> str:
    """Lower case of the same length, so that offsets still hold."""
    return lower if len(lower := word.lower()) == len(word) else word


def with_lost_spaces(line: Line) -> Line:
    cuts = [found.start() for found in _LOST_SPACE.finditer(line.text)]
    if not cuts:
        return line
    spans = list(pairwise([0, *cuts, len(line.text)]))
    edges: list[float] = []
    starts = set(cuts)
    for word in line.words():
        pitch = (word.right - word.left) / len(word.text)
        inner = [word.left + pitch * (i - word.start) for i in range(word.start, word.end) if i in starts]
        edges += [word.left, *(edge for edge in inner for _ in range(2)), word.right]
    return replace(
        line,
        text=" ".join(line.text[start:end] for start, end in spans),
        edges=tuple(edges),
        marks=line.marks and Mark.KEPT.join(line.marks[start:end] for start, end in spans),
        styles=line.styles and "0".join(line.styles[start:end] for start, end in spans),
        colours=(),
    )


def align(clean: Sequence[Token], redline: Sequence[Token]) -> tuple[dict[int, int], list[Gap]]:
    """For each redline token that the clean copy shares, the clean token; and the stretches between."""
    numbers: dict[str, int] = {}
    first, second = ([numbers.setdefault(t.key, len(numbers)) for t in side] for side in (clean, redline))
    shared: dict[int, int] = {}
    gaps = []
    left = right = 0
    for i, j, size in [*_shared_runs(first, second), (len(first), len(second), 0)]:
        if (i, j) != (left, right):
            gaps.append(Gap(range(left, i), range(right, j)))
        shared.update(zip(range(j, j + size), range(i, i + size), strict=True))
        left, right = i + size, j + size
    return shared, gaps


def _shared_runs(first: list[int], second: list[int]) -> Iterator[tuple[int, int, int]]:
    if len(first) * len(second) > _ALIGNED_UP_TO:
        left, right = len(first) // 2, len(second) // 2
        yield from _shared_runs(first[:left], second[:right])
        yield from ((left + i, right + j, n) for i, j, n in _shared_runs(first[left:], second[right:]))
        return
    # The longest common subsequence is quick but scatters over struck text, picking a "the" here and
    # there. So only its long runs are trusted, and the stretches between are matched longest run first.
    left = right = 0
    short: list[tuple[int, int, int]] = []
    for i, j, size in Indel.editops(first, second).as_matching_blocks():
        if 0 < size < _ANCHOR:
            short.append((i, j, size))
            continue
        if (i - left) * (j - right) <= _CAREFUL_UP_TO:
            blocks = SequenceMatcher(None, first[left:i], second[right:j], False).get_matching_blocks()
            short = [(left + a, right + b, n) for a, b, n in blocks if n]
        yield from short
        if size:
            yield i, j, size
        left, right, short = i + size, j + size, []
