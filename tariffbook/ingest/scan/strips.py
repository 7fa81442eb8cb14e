"""One phrase cut out at a standard size, and the level strokes that cross it."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from tariffbook.ingest.layout.glyphs import Flags
from tariffbook.ingest.scan.ink import INKED, Pixels, box, runs
from tariffbook.ingest.scan.phrases import Phrase

# Lengths are in pixels of a strip.
CAPITAL, BASELINE, HEIGHT, MARGIN = 32, 44, 64, 32
STRIKE_ROWS = range(BASELINE - 19, BASELINE - 6)
_UNDERLINE_ROWS = range(BASELINE + 2, BASELINE + 17)
_RULE_ROWS = range(BASELINE - CAPITAL - 3)
_SHORTEST_STROKE = 17
_OVERHANG, _TAIL = 20, 29
_FAINT, _FAINTEST = 90, 50


class Stroke(NamedTuple):
    left: int
    right: int
    top: int
    bottom: int

    @property
    def length(self) -> int:
        return self.right - self.left


@dataclass(slots=True)
class Strip:
    phrase: Phrase
    ink: Pixels
    """The phrase's own letters, and any strikes through them."""
    underlines: list[Stroke]
    crossings: list[Stroke]
    """Strokes at the height of a strike. Dashes and the bars of letters are among them."""

    def page_x(self, x: float) -> float:
        return self.phrase.left + (x - MARGIN) * self.phrase.capital / CAPITAL


def cut_strip(page: Pixels, phrase: Phrase) -> Strip:
    ink = cut(page, phrase)
    below = _strokes(ink, _UNDERLINE_ROWS)
    underlines = [stroke for stroke in below if _is_underline(ink, stroke)]
    overhead = [each for each in _strokes(ink, _RULE_ROWS) if each.length > 1.6 * CAPITAL]
    # Near a descender the stroke stays, for it may be all that is left of the letter's tail.
    descending = (ink[BASELINE - 1 : BASELINE + 7] > INKED).all(axis=0)
    spared = np.convolve(descending, np.ones(_TAIL), "same") > 0
    free = [each for each in underlines if each.length > 1.5 * CAPITAL or not _joined(ink, each).any()]
    ink = erased(np.where(spared, ink, erased(ink, free)), overhead)
    crossings = _strokes(ink, STRIKE_ROWS)
    ink[:, : MARGIN - 3] = ink[:, 3 - MARGIN :] = 0
    # A line that runs on past the phrase may be the form's, and is judged with the whole page.
    own = [each for each in underlines if min(each.left, ink.shape[1] - each.right) > MARGIN - _OVERHANG]
    return Strip(phrase, _own_letters(ink), own, crossings)


def cut(page: Pixels, phrase: Phrase) -> Pixels:
    step = phrase.capital / CAPITAL
    left, top = phrase.left - MARGIN * step, phrase.baseline - BASELINE * step
    top += phrase.slope * (left - (phrase.left + phrase.right) / 2)
    to_page = np.array([[step, 0, left + (step - 1) / 2], [phrase.slope * step, step, top + (step - 1) / 2]])
    size = (round(phrase.length * CAPITAL) + 2 * MARGIN, HEIGHT)
    return cv2.warpAffine(page, to_page, size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)


def _own_letters(ink: Pixels) -> Pixels:
    """Without specks, or the ends of letters from the lines above and below."""
    _, labels, facts, _ = cv2.connectedComponentsWithStats((ink > _FAINTEST).view(np.uint8))
    _, top, _, height, area = facts[1:].T
    within = (top < BASELINE + 1) & (top + height > BASELINE - CAPITAL + 2)
    kept = np.append(False, within & (area > 9))[labels.astype(int)]
    return ink * cv2.dilate(kept.view(np.uint8), box(3, 3))


def _strokes(ink: Pixels, rows: range) -> list[Stroke]:
    """The level strokes in some rows, each as far as its longest row goes."""
    band = np.zeros((len(rows), ink.shape[1] + 1), bool)
    band[:, :-1] = ink[rows.start : rows.stop] > _FAINT
    found = runs(band.ravel())
    found = found[found[:, 1] - found[:, 0] >= _SHORTEST_STROKE]
    row, left = np.divmod(found[:, 0], band.shape[1])
    right = left + found[:, 1] - found[:, 0]
    waiting, strokes = np.ones(len(row), bool), []
    for index in np.argsort(left - right, kind="stable").tolist():
        if not waiting[index]:
            continue
        shared = np.minimum(right, right[index]) - np.maximum(left, left[index])
        filled = band[:, left[index] : right[index]].mean(axis=1) > 0.75
        top, bottom = next((a, b) for a, b in runs(filled).tolist() if a <= row[index] < b)
        waiting &= ~((shared > 0.8 * (right - left)) & (row >= top - 2) & (row < bottom + 2))
        strokes.append(Stroke(int(left[index]), int(right[index]), rows.start + top, rows.start + bottom))
    return strokes


def _is_underline(ink: Pixels, stroke: Stroke) -> bool:
    """The feet of letters have no gap above them, and the tops of the next line have stems below."""
    columns = slice(stroke.left, stroke.right)
    stems = (ink[stroke.bottom + 1 : stroke.bottom + 4, columns] > INKED).all(axis=0)
    if stroke.length > 1.5 * CAPITAL:
        return bool(stems.mean() < 0.3 or stroke.length > 4 * CAPITAL)
    return not stems.any() and bool(_joined(ink, stroke).mean() < 0.6)


def _joined(ink: Pixels, stroke: Stroke) -> Flags:
    joined: Flags = ink[stroke.top - 3 : stroke.top, stroke.left : stroke.right].min(axis=0) > INKED
    return joined


def erased(ink: Pixels, strokes: list[Stroke]) -> Pixels:
    """The strokes taken out, but for the places where a letter passes through them."""
    ink = ink.copy()
    for left, right, top, bottom in strokes:
        top, bottom, columns = (
            max(top - 1, 1),
            min(bottom + 1, HEIGHT - 2),
            slice(max(left - 1, 0), right + 1),
        )
        above, below = ink[top - 1, columns], ink[bottom, columns]
        wider = cv2.dilate(np.array([above, below]), box(5, 1))
        for row in range(top, bottom):
            share = (row - top + 0.5) / (bottom - top)
            through = np.minimum(above, wider[1]) * (1 - share) + np.minimum(below, wider[0]) * share
            ink[row, columns] = np.minimum(ink[row, columns], through)
    return ink
