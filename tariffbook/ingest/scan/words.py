"""Place recognised characters on their ink, and part them into words."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tariffbook.ingest.layout.glyphs import Ints
from tariffbook.ingest.scan.ink import INKED, Pixels, runs
from tariffbook.ingest.scan.recogniser import Seen
from tariffbook.ingest.scan.strips import BASELINE, CAPITAL, Strip, erased

# Widths in hundredths of an em. Most text faces are close to Times, to Helvetica or to a typewriter's.
_FACES = (
    {25: ".,", 28: "ijlt:;/", 33: "frI()[]-!‘’", 39: "sJ", 44: "acez", 56: "FPS", 61: "ELTZ", 67: "BCR"}
    | {72: "ADGHKNOQUVXYw", 78: "m&", 83: "%", 89: "M", 93: "W@", 20: "'|", 100: "—", 50: ""},
    {22: "ijl‘’'", 28: "ftI.,:;/[]!|", 33: "r()-", 50: "cksvxyzJ", 61: "FTZ", 67: "ABEKPSVXY&"}
    | {72: "CDHNRUw", 78: "GOQ", 83: "mM", 89: "%", 94: "W", 100: "@—", 56: ""},
    {60: ""},
)
"""The width given no characters is that of all the others, digits among them."""
_WIDTHS = [{char: width for width, chars in face.items() for char in chars or [""]} for face in _FACES]
# Gaps are in pixels of a strip.
_LEAST_SPACE, _SURE_SPACE = 5, 24
_SURE_SPACE_IN_PROSE = 15
_DRIFT = 14
_POINT_HEIGHT, _SPECK = 6, 18
_LONGEST_BAR = 34
_YEAR = re.compile(r"(?<=, )(?:19|20)\d\d")


@dataclass(slots=True)
class Letter:
    """A character and the cell that it stands in, in pixels of its strip."""

    char: str
    left: float
    right: float
    odds: float
    decor: int = 0
    colour: int = 0
    doubtful: bool = False

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


Word = list[Letter]
Reading = tuple[Strip, list[Word]]


def spelling(word: Word) -> str:
    return "".join(letter.char for letter in word)


def roominess(word: Word) -> float:
    """A word's width for its letters. One much roomier than its neighbours has lost a letter."""
    usual = sum(face.get(letter.char, face[""]) for letter in word for face in _WIDTHS[:2])
    return (word[-1].right - word[0].left) / usual


def inked_spans(strip: Strip) -> Ints:
    """The left and right of each stretch of columns that holds ink: one for each letter in clean print."""
    ink: Pixels = erased(strip.ink, [each for each in strip.crossings if each.length > _LONGEST_BAR])
    inked = ink[BASELINE - CAPITAL : BASELINE + 1] > INKED
    spans = runs(inked.any(axis=0))
    whole, low = (np.append(0, np.cumsum(part.sum(axis=0))) for part in (inked, inked[-_POINT_HEIGHT:]))
    # A speck would stretch its word, and shift every letter's cell.
    kept: Ints = spans[(np.diff(whole[spans])[:, 0] > _SPECK) | (np.diff(low[spans])[:, 0] > 0)]
    return kept


def spans_within(spans: Ints, left: float, right: float) -> Ints:
    middles = spans.mean(axis=1)
    within: Ints = spans[(middles > left) & (middles < right)]
    return within


def make_words(seen: list[Seen], spans: Ints) -> list[Word]:
    inked = [(index, each) for index, each in enumerate(seen) if each.char != " "]
    if not inked or not len(spans):
        return []
    text = "".join(each.char for each in seen)
    gaps = np.column_stack((spans[:-1, 1], spans[1:, 0]))
    words, left, own, last_gap = [], float(spans[0, 0]), [inked[0][1]], 0.0
    for (before, one), (after, other) in pairwise(inked):
        start, stop = _widest(gaps, max(one.x - 2, left), other.x + 2)
        if after > before + 1 and stop - start < 2 * _LEAST_SPACE:
            start, stop = _widest(gaps, max(one.x - _DRIFT, left), other.x + _DRIFT)
        dated = one.char == "," and bool(_YEAR.match(text, after))
        if dated or _parts_words(own, other, after > before + 1, stop - start, last_gap):
            words.append(place(own, left, start, spans))
            left, own = stop, []
        own.append(other)
        last_gap = stop - start
    return [*words, place(own, left, float(spans[-1, 1]), spans)]


def _widest(gaps: Ints, left: float, right: float) -> list[float]:
    between = spans_within(gaps, left, right).tolist()
    return max(between, key=lambda gap: gap[1] - gap[0], default=[(left + right) / 2] * 2)


def _parts_words(word: list[Seen], following: Seen, spaced: bool, gap: float, last_gap: float) -> bool:
    last = word[-1].char
    if len(word) > 1 and last in ".," and word[-2].char.isdigit() and following.char.isdigit():
        # A typewriter's point has as much room before it as after.
        return gap > last_gap + 2 * _LEAST_SPACE or (spaced and gap > last_gap + 1.5 * _LEAST_SPACE)
    if spaced:
        if not (last.isalpha() and following.char.isalpha()):
            return gap >= _LEAST_SPACE
        return len(word) > 1 or gap >= _LEAST_SPACE * (1 if last in "aAI" else 2)
    wide = last.isalpha() and following.char.isalpha() and not {last, following.char} & set("ijlI")
    return gap >= (_SURE_SPACE_IN_PROSE if wide and last_gap < _LEAST_SPACE else _SURE_SPACE)


def place(seen: list[Seen], left: float, right: float, spans: Ints) -> Word:
    """The model's positions are rough, so cells come from the ink, or else from the letters' usual widths."""
    left -= 4 if seen[0].char == "1" else 1
    right = max(right + (4 if seen[-1].char == "1" else 1), left + len(seen))
    guesses = np.array([each.x for each in seen])
    own = spans_within(spans, left, right)
    matched = own.mean(axis=1) if len(own) == len(seen) else None
    fits = []
    for face, handicap in zip(_WIDTHS, (1, 1, 1.4), strict=True):
        widths = np.array([face.get(each.char, face[""]) for each in seen], float)
        widths *= (right - left) / widths.sum()
        middles = left + np.cumsum(widths) - widths / 2
        misfit = float(np.std((guesses if matched is None else matched) - middles))
        fits.append((misfit * handicap, widths, middles))
    _, widths, middles = min(fits, key=lambda fit: fit[0])
    if matched is not None and np.abs(matched - middles).max() < 0.3 * CAPITAL:
        middles = (matched + middles) / 2
    elif any(each.char.isalpha() for each in seen):
        middles += (guesses - middles - np.mean(guesses - middles)) / 4
    edges = [left, *((middles[:-1] + widths[:-1] / 2 + middles[1:] - widths[1:] / 2) / 2).tolist(), right]
    cells = pairwise(np.maximum.accumulate(edges).tolist())
    return [Letter(each.char, *cell, each.odds) for each, cell in zip(seen, cells, strict=True)]
