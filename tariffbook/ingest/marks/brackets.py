"""Deletions shown in [square brackets], told from the brackets of formulas, notes and citations."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tariffbook.ingest.marks.runs import BOLD, Run
from tariffbook.model.page import Line

_LEGEND = re.compile(
    r"bracket[^.]{0,80}?\b(?:delet|omit|remov|strick|struck)|\b(?:delet|omit|remov)[^.]{0,80}?bracket",
    re.IGNORECASE,
)
_BRACKET = re.compile(r"[\[\]]")
_NEVER_DELETED = re.compile(
    r"\s*(?:[A-Za-z]?|sic|brackets?|bracketed.*|reserved\b.*|"
    r"(?:intentionally|continued|insert|see|note|this (?:page|sheet|space))\b.*|"
    r"[_\s.]*|.*[=×÷*+].*|.* [x/] .*)\s*",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"(\$?)\d[\d,]*\.(\d+)[¢%]?|(\$)\d[\d,]*")
_CAPITALS = re.compile(r" ?([A-Z][A-Z'-]+(?: [A-Z][A-Z'-]*)*)(?= [a-z]|[.,;]|$)")


class Span(NamedTuple):
    row: int
    start: int
    end: int


class Bracketed(NamedTuple):
    """A bracketed passage, as a span for each line."""

    spans: list[Span]
    inner: str


def has_legend(lines: Sequence[Line]) -> bool:
    """Whether the page says that brackets mark deletions."""
    for row, line in enumerate(lines):
        mentions = "racket" in line.text or "RACKET" in line.text
        if mentions and _LEGEND.search(" ".join(each.text for each in lines[max(0, row - 1) : row + 2])):
            return True
    return False


def bracketed(lines: Sequence[Line]) -> list[Bracketed]:
    """The outermost bracketed passages."""
    found: list[Bracketed] = []
    depth, opened = 0, (0, 0)
    for row, line in enumerate(lines):
        for bracket in _BRACKET.finditer(line.text) if "[" in line.text or "]" in line.text else ():
            if bracket[0] == "[":
                depth, opened = depth + 1, opened if depth else (row, bracket.start())
            elif depth:
                depth -= 1
                found += [] if depth else [_passage(lines, opened, (row, bracket.end()))]
    return found


def _passage(lines: Sequence[Line], start: tuple[int, int], end: tuple[int, int]) -> Bracketed:
    spans = [
        Span(row, start[1] if row == start[0] else 0, end[1] if row == end[0] else len(lines[row].text))
        for row in range(start[0], end[0] + 1)
    ]
    return Bracketed(spans, " ".join(lines[row].text[first:stop] for row, first, stop in spans)[1:-1])


def could_be_deleted(passage: Bracketed) -> bool:
    return len(passage.inner.strip()) > 200 or not _NEVER_DELETED.fullmatch(passage.inner)


def weigh(passages: Sequence[Bracketed], lines: Sequence[Line], runs: Sequence[Run]) -> int:
    """How strongly the brackets pair with new text. Two is proof."""
    starts = {(run.row, run.start): run for run in runs}
    ends = {(run.row, run.end): run for run in runs}
    weight = 0
    for passage in passages:
        first, last = passage.spans[0], passage.spans[-1]
        beside = [starts.get((last.row, last.end + gap)) for gap in (0, 1)]
        beside += [ends.get((first.row, first.start - gap)) for gap in (0, 1)]
        weights = [_pair_weight(passage, run) for run in beside if run]
        weight += max([*weights, any(undressed_replacement(passage, lines))])
    return weight


def _pair_weight(passage: Bracketed, run: Run) -> int:
    if _alike(passage.inner, run.text.split()[0]):
        return 2
    follows = (run.row, run.start) >= passage.spans[-1][::2]
    footnote = passage.inner.isdigit() and not run.text[0].isdigit()
    if footnote or (run.stands_alone and not follows):
        return 0
    return 1 if run.dress == BOLD or not follows else 2


def _alike(old: str, new: str) -> bool:
    one, other = _FIGURE.fullmatch(old.strip()), _FIGURE.fullmatch(new.rstrip(".,;"))
    return bool(one and other and len(one[2] or "") == len(other[2] or ""))


def like_figure(old: str, text: str, offset: int) -> tuple[int, int] | None:
    """Where a price with as many decimals as `old` stands, if one starts at the offset or a space after."""
    figure = _FIGURE.match(text, offset + text.startswith(" ", offset))
    return figure.span() if figure and _alike(old, figure[0]) else None


def reads_as_old_text(passage: Bracketed) -> bool:
    """Whether it is a price or a piece of a sentence, which a clean sheet would hardly bracket."""
    inner = passage.inner.strip()
    return inner[0].islower() or len(inner.split()) > 5 or bool(_FIGURE.fullmatch(inner))


def undressed_replacement(passage: Bracketed, lines: Sequence[Line]) -> Iterator[Span]:
    """New text known only by its place after the bracket: a like figure, or capitals amid lower case."""
    row, _, end = passage.spans[-1]
    text = lines[row].text
    if figure := like_figure(passage.inner, text, end):
        yield Span(row, *figure)
    elif passage.inner.islower() and (capitals := _CAPITALS.match(text, end)):
        yield Span(row, *capitals.span(1))
