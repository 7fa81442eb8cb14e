"""Checks on a figure that don't rest on the recogniser's opinion of itself."""

import re
from itertools import pairwise

import numpy as np

from tariffbook.ingest.layout.glyphs import Ints
from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.scan.ink import INKED
from tariffbook.ingest.scan.marking import cover
from tariffbook.ingest.scan.strips import BASELINE, CAPITAL, Strip
from tariffbook.ingest.scan.words import Letter, Reading, Word, spelling

_FIGURE = re.compile(r"[($]*[\d.,$]*\d[\d.,]*[¢)*.,;]*")
_AMOUNT = re.compile(r"\$.?\d|\d¢|\d\.\d")
_STRAY = r"[^\d.,$/()–—-]{1,2}"
_BROKEN_AMOUNT = re.compile(rf"\$[\d.,]*{_STRAY}[.,]?\d|\d{_STRAY}[\d.]+¢|\$0\d|\$\d+,\d\d?$")
_PARTED_AMOUNT = re.compile(r"\(?(?:\$\d+ \d\d+|\d+ \d+¢|0 \d{3,})(?![.,]?\d)")
_ROOM_FOR_POINT = 1.33
_WHOLE_AMOUNT = re.compile(r"\$\d+\.?|\d+¢")
_PARTED_BY_FADE = re.compile(r"\$ (?:\d|0\d+)|[\d.]+ \d+¢")
_LONGEST_FADE = 9
_SURE_WHEN_STRUCK = 0.88
# Widths are in pixels of a strip.
_DIGIT_WIDTHS, _BEARINGS = (18, 28), 3
_WIDEST_HALVES = 26
_WIDEST_STEM, _NARROWEST_FOUR = 8, 13


def has_unread_ink(strip: Strip, word: Word, spans: Ints) -> bool:
    """Whether there is ink for more than was read. The recogniser skips a blotted digit, and is sure."""
    text = spelling(word)
    if not _FIGURE.fullmatch(text):
        return False
    upper = (strip.ink[BASELINE - CAPITAL : BASELINE - CAPITAL // 2] > INKED).sum(axis=0)
    tall = spans[[upper[left:right].sum() > CAPITAL / 2 for left, right in spans.tolist()]]
    tall = _rejoined(tall)
    if not len(tall):
        return False
    widths, points = tall[:, 1] - tall[:, 0], text.count(".") + text.count(",")
    pitch = np.clip(np.median(widths), *_DIGIT_WIDTHS) + _BEARINGS
    if np.maximum(np.floor((widths + _BEARINGS) / pitch + 0.2), 1).sum() > len(text) - points:
        return True
    # A point too faint to see still leaves its room.
    steps = np.diff(tall.mean(axis=1))
    return len(tall) == len(text) > 2 and bool(steps.max() > _ROOM_FOR_POINT * max(np.median(steps), pitch))


def _rejoined(spans: Ints) -> Ints:
    """A nought whose hairlines have faded stands as two halves, closer together than any two digits."""
    whole: list[list[int]] = []
    for left, right in spans.tolist():
        if whole and right - whole[-1][0] < _WIDEST_HALVES:
            whole[-1][1] = right
        else:
            whole.append([left, right])
    return np.array(whole, np.int64).reshape(-1, 2)


def with_lost_points(words: list[Word]) -> list[Word]:
    """`$0 0725` is an amount whose point has faded, and must not pass for `$0`."""
    joined = words[:1]
    for word in words[1:]:
        left, right = joined[-1][-1].right, word[0].left
        if right - left < CAPITAL and _PARTED_AMOUNT.match(f"{spelling(joined[-1])} {spelling(word)}"):
            joined[-1] = [*joined[-1], Letter(".", left, max(left, right), 0.0, doubtful=True), *word]
        else:
            joined.append(word)
    return joined


def check_struck_digits(strip: Strip, word: Word) -> None:
    """A strike makes digits look like each other, and above all makes a 1 look like a 4."""
    for letter in word:
        if not (letter.decor & Decor.STRUCK and letter.char.isdigit()):
            continue
        if letter.char not in "14":
            letter.doubtful |= letter.odds < _SURE_WHEN_STRUCK
            continue
        waist = strip.ink[:, round(letter.left) + 2 : round(letter.right) - 2] > INKED
        crossing = [stroke for stroke in strip.crossings if cover(letter, stroke) > 0.5]
        if strike := max(crossing, key=lambda stroke: stroke.length, default=None):
            waist[strike.top - 1 : strike.bottom + 1] = False
        inked = np.flatnonzero(waist[BASELINE - 19 : BASELINE - 5].any(axis=0))
        width = inked[-1] - inked[0] + 1 if len(inked) else _NARROWEST_FOUR
        if width <= _WIDEST_STEM:
            letter.char, letter.doubtful = "1", letter.odds < 0.5
        elif width <= _NARROWEST_FOUR or letter.char == "1":
            letter.doubtful |= letter.odds < _SURE_WHEN_STRUCK


def spread_doubt(word: Word) -> None:
    """A stray or unsure character cuts an amount short, and what is left must not pass for the whole."""
    for without in (Decor.STRUCK, Decor.UNDERLINED | Decor.HIGHLIGHTED):
        reading = [letter for letter in word if not letter.decor & without]
        text = spelling(reading)
        unsure_gap = any(each.doubtful and not each.char.isdigit() for each in reading[:-1])
        if _AMOUNT.search(text) and (_BROKEN_AMOUNT.search(text) or unsure_gap):
            own = [letter for letter in reading if letter.decor & Decor.STRUCK] or reading
            for letter in own:
                letter.doubtful = True


def doubt_remnants(readings: list[Reading], faded: bool) -> None:
    """Where pale digits have dropped out, the black ones that are left must not pass for the amount."""
    remnants = [
        word for _, words in readings for word in words if faded and _WHOLE_AMOUNT.fullmatch(spelling(word))
    ]
    for (one, before), (other, after) in pairwise(readings):
        level = abs(one.phrase.baseline - other.phrase.baseline) < other.phrase.capital / 2
        near = other.phrase.left - one.phrase.right < _LONGEST_FADE * other.phrase.capital
        if level and near and _PARTED_BY_FADE.fullmatch(f"{spelling(before[-1])} {spelling(after[0])}"):
            remnants.append(after[0])
    for word in remnants:
        for letter in word:
            letter.doubtful = True
