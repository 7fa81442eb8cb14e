"""Part a figure or word into the old and new readings that a converter ran together.

A reading is a string of marks, one for each character of the fused text: its kept and inserted
characters spell the new value, and its kept and deleted ones the old.
"""

import math
import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import compress, groupby, islice
from typing import NamedTuple

from tariffbook.extract.identity.dates import month_number
from tariffbook.extract.identity.ordinals import parse_ordinal
from tariffbook.extract.prices.amounts import parse_figure
from tariffbook.extract.prices.units import unit_name
from tariffbook.model.page import Mark

_LONGEST = 28
_MOST_READINGS = 4000
_MOST_EDITS = 3
_GREATEST_CHANGE = Decimal("2.4")
_EDIT = re.compile(r"[+-]+")
_DIGIT = re.compile(r"\d")
_LETTER_RUN = re.compile(r"(.)\1+")
TIME_WORDS = frozenset({"day", "month", "year", "week", "daily", "monthly", "annual", "yearly", "weekly"})

# What makes a reading of a figure less likely. All within _AS_LIKELY of the best are passed on.
_PER_EDIT = 0.3
_MORE_DECIMALS = 2.0
_FEWER_DECIMALS = 0.3
_ODD_SHAPE = 1.0
_PER_DOUBLING = 0.55
_AS_LIKELY = 0.65


class Parting(NamedTuple):
    old: str
    marks: str


def is_subsequence(part: str, whole: str) -> bool:
    rest = iter(whole)
    return all(character in rest for character in part)


def spelt(fused: str, marks: str, without: Mark) -> str:
    return "".join(compress(fused, map(without.__ne__, marks)))


def plain_marks(fused: str, new: str) -> str:
    """Marks under which `fused` reads as `new`, for when no old value can be made out."""
    marks, position = [], 0
    for character in fused:
        kept = new[position : position + 1] == character
        position += kept
        marks.append(Mark.KEPT if kept else Mark.DELETED)
    return "".join(marks)


@lru_cache(maxsize=4096)
def old_figures(fused: str, new: str, known: str = "", dollars: bool = False) -> tuple[Parting, ...]:
    """The well-formed old values that `fused` may hold beside `new`, likeliest first.

    `known` has the marks that the converter kept, which are trusted but may be incomplete.
    """
    value = parse_figure(new)
    if value is None or len(fused) > _LONGEST or not is_subsequence(new, fused):
        return ()
    # What an edit costs depends on where the point is and not on the digits, so figures share the work.
    least, shape = math.inf, _DIGIT.sub("0", fused)
    best: dict[Decimal, tuple[float, bool, Parting]] = {}
    for marks in islice(_readings(fused, new, known or Mark.KEPT * len(fused)), _MOST_READINGS):
        old = spelt(fused, marks, Mark.INSERTED)
        if (amount := parse_figure(old)) is None:
            continue
        cost = _shape_cost(old, new, dollars) + _ratio_cost(amount, value)
        if cost < least + _AS_LIKELY:
            cost += _edit_cost(shape, marks)
            least = min(least, cost)
            # Typists mostly put the new characters first.
            ranked = (cost, "-+" in marks, Parting(old, marks))
            best[amount] = min(ranked, best.get(amount, ranked))
    ranking = sorted(best.values())
    return tuple(parting for cost, _, parting in ranking if cost <= least + _AS_LIKELY)


def _readings(fused: str, new: str, known: str, marks: str = "", edits: int = 0) -> Iterator[str]:
    if not fused:
        yield marks
        return
    edited = edits + (marks[-1:] in ("", Mark.KEPT))
    if fused[0] == new[:1] and known[0] != Mark.DELETED:
        if known[0] != Mark.INSERTED:
            yield from _readings(fused[1:], new[1:], known[1:], marks + Mark.KEPT, edits)
        if edited <= _MOST_EDITS:
            yield from _readings(fused[1:], new[1:], known[1:], marks + Mark.INSERTED, edited)
    if known[0] != Mark.INSERTED and edited <= _MOST_EDITS and is_subsequence(new, fused[1:]):
        yield from _readings(fused[1:], new, known[1:], marks + Mark.DELETED, edited)


@lru_cache(maxsize=16384)
def _edit_cost(fused: str, marks: str) -> float:
    cost = 0.0
    for edit in _EDIT.finditer(marks):
        text = fused[edit.start() : edit.end()]
        new, old = spelt(text, edit[0], Mark.DELETED), spelt(text, edit[0], Mark.INSERTED)
        turns = len(list(groupby(edit[0])))
        cost += _PER_EDIT + _ODD_SHAPE * max(0, turns - 2)
        # No one moves the point, or retypes from the point on and leaves the whole part standing.
        if ("." in new) != ("." in old) or (edit.start() > 0 and new[:1] == old[:1] == "."):
            cost += _ODD_SHAPE
    return cost


def _shape_cost(old: str, new: str, dollars: bool) -> float:
    places, new_places = len(old.partition(".")[2]), len(new.partition(".")[2])
    odd = (old[0] == "." and new[0] != ".") + (dollars and places == 1) + ("," in new and _lacks_comma(old))
    return _MORE_DECIMALS * (places > new_places) + _FEWER_DECIMALS * (places < new_places) + _ODD_SHAPE * odd


def _lacks_comma(figure: str) -> bool:
    return len(figure.partition(".")[0]) > 3 and "," not in figure


def _ratio_cost(old: Decimal, new: Decimal) -> float:
    if old == new or not (old and new):
        return _ODD_SHAPE
    return _PER_DOUBLING * abs(math.log2(old / new))


def single_edits(fused: str) -> Iterator[tuple[str, str]]:
    """Every pair of texts that one replacement turns into `fused`, in the order of their differing parts."""
    size = len(fused) if len(fused) <= _LONGEST else 0
    for start in range(size):
        for middle in range(start, size + 1):
            for end in range(max(middle, start + 1), size + 1):
                yield fused[:middle] + fused[end:], fused[:start] + fused[middle:]


@lru_cache(maxsize=4096)
def figure_pairs(figure: str, dollars: bool) -> tuple[tuple[str, str], ...]:
    """The two like figures that this one may be run together from, where no clean copy can tell."""
    pairs = set()
    for pair in single_edits(figure):
        low, high = sorted(parse_figure(part) or Decimal(0) for part in pair)
        places = {len(part.partition(".")[2]) for part in pair}
        alike = len(places) == 1 and ("." in figure) == (0 not in places) and not (dollars and 1 in places)
        if alike and low < high <= low * _GREATEST_CHANGE and figure not in pair:
            pairs.add(pair)
    return tuple(sorted(pairs))


def halves_like(fused: str, figure: str) -> tuple[str, ...]:
    """The two whole figures that `fused` is, if each has the digits and the point where `figure` has."""
    size, point = len(figure), figure.find(".")
    halves = (fused[:size], fused[size:].lstrip())
    alike = all(len(half) == size and half.count(".") == 1 and half.find(".") == point for half in halves)
    return halves if alike else ()


def differs_in_case(fused: str, word: str) -> bool:
    """Whether a word in lower case only doubles some of the other's letters, as "kKWh" does."""
    return _LETTER_RUN.sub(r"\1", fused) == _LETTER_RUN.sub(r"\1", word)


def is_quantity_word(word: str) -> bool:
    return bool(parse_ordinal(word) is not None or month_number(word) or unit_name(word))


def old_word(fused: str, new: str, vocabulary: Collection[str]) -> Parting:
    """The word that `new` replaced. Both are in lower case, and `new` is a subsequence of `fused`."""
    if differs_in_case(fused, new):
        return Parting(new, plain_marks(fused, new))
    partings = sorted(_word_partings(fused, new), key=lambda parting: len(parting.old))
    for parting in partings:
        word = parting.old
        if len(word) > 1 and (word in vocabulary or word in TIME_WORDS or unit_name(word)):
            return parting
    if partings and len(partings[0].old) > 2 and Mark.KEPT not in partings[0].marks:
        return partings[0]
    return Parting(fused, plain_marks(fused, new))


def _word_partings(fused: str, new: str) -> Iterator[Parting]:
    struck = Mark.DELETED * (len(fused) - len(new))
    for cut in range(len(new) + 1):
        if fused.startswith(new[:cut]) and fused.endswith(new[cut:]):
            rest = len(new) - cut
            before = [
                Mark.KEPT * (cut - n) + Mark.INSERTED * n + struck + Mark.KEPT * rest for n in range(cut + 1)
            ]
            after = [
                Mark.KEPT * cut + struck + Mark.INSERTED * n + Mark.KEPT * (rest - n) for n in range(rest + 1)
            ]
            for marks in before + after:
                yield Parting(spelt(fused, marks, Mark.INSERTED), marks)
