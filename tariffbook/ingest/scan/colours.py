"""Coloured ink and highlighting, where the scan has kept them."""

from colorsys import rgb_to_hsv
from itertools import groupby
from statistics import mode

import cv2
import numpy as np

from tariffbook.ingest.layout.glyphs import Shape
from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.scan.ink import INKED, Pixels, box, find_blobs
from tariffbook.ingest.scan.strips import BASELINE, CAPITAL, Strip, cut
from tariffbook.ingest.scan.words import Word

_LEAST_CHROMA = 45
_LEAST_SHADE = 14
_COARSE = 2
# A scanner never gives one ink the same value twice, so each is named by the nearest of a few hues.
_HUES = ((20, 0xFF0000), (75, 0xC09000), (170, 0x008000), (270, 0x0000FF), (335, 0x800080), (361, 0xFF0000))


def is_grey(image: Pixels) -> bool:
    return image.ndim == 2 or int((np.ptp(image[::4, ::4], axis=2) > _LEAST_CHROMA).sum()) < 20


def find_highlights(paper: Pixels, capital: float) -> list[Shape]:
    """Shaded boxes as high as one line of text."""
    coarse = paper[::_COARSE, ::_COARSE]
    shaded = (coarse < np.median(coarse[::4, ::4]) - _LEAST_SHADE).view(np.uint8)
    side = capital / _COARSE
    blobs = find_blobs(cv2.morphologyEx(shaded, cv2.MORPH_OPEN, box(0.4 * side, 1.3 * side)))
    boxes = _COARSE * np.column_stack(blobs[1:5])[blobs.area > 0.6 * blobs.width * blobs.height]
    return [
        Shape(x, y, x + width, y + height) for x, y, width, height in boxes.tolist() if height < 2.6 * capital
    ]


def mark_highlights(strip: Strip, words: list[Word], highlights: list[Shape]) -> None:
    phrase = strip.phrase
    for shape in highlights:
        level = shape.top < phrase.baseline - phrase.capital / 2 < shape.bottom
        # A shaded cell is wider than its text.
        if (
            level
            and shape.left > phrase.left - 0.6 * phrase.capital
            and shape.right < phrase.right + 0.6 * phrase.capital
        ):
            for letter in (letter for word in words for letter in word):
                if shape.left < strip.page_x(letter.middle) < shape.right:
                    letter.decor |= Decor.HIGHLIGHTED


def mark_colours(strip: Strip, words: list[Word], image: Pixels) -> None:
    body = slice(BASELINE - CAPITAL, BASELINE)
    pixels, inked = cut(image, strip.phrase)[body], strip.ink[body] > INKED
    for word in words:
        for letter in word:
            cell = slice(max(round(letter.left) + 2, 0), round(letter.right) - 2)
            own = pixels[:, cell][inked[:, cell]]
            if len(own) and not letter.decor & Decor.HIGHLIGHTED:
                letter.colour = _hue(own.mean(axis=0).tolist())


def even_colours(words: list[Word]) -> None:
    """Colour bleeds from one letter to the next, so letters that are marked alike take the commonest."""
    for word in words:
        marked = any(letter.decor for letter in word)
        for _, group in groupby(word, lambda letter: letter.decor):
            letters = list(group)
            colours = [letter.colour for letter in letters]
            fringe = sum(map(bool, colours)) == 1 and not letters[0].decor and (marked or len(letters) > 1)
            if letters[0].decor or fringe:
                for letter in letters:
                    letter.colour = 0 if fringe else mode(colours)


def _hue(rgb: list[float]) -> int:
    if max(rgb) - min(rgb) < _LEAST_CHROMA:
        return 0
    degrees = 360 * rgb_to_hsv(*rgb)[0]
    return next(colour for end, colour in _HUES if degrees < end)
