"""Tell text from dirt, and say when a page holds more than was read."""

import cv2
import numpy as np

from tariffbook.ingest.scan.ink import INKED, Pixels, box, find_blobs
from tariffbook.ingest.scan.proofing import (
    legibility,
)
from tariffbook.ingest.scan.sighting import FADED, ILLEGIBLE, PART_ILLEGIBLE
from tariffbook.ingest.scan.strips import CAPITAL, Strip
from tariffbook.ingest.scan.survey import Survey
from tariffbook.ingest.scan.words import Reading, Word

_LEGIBLE, _LEGIBLE_ALONE = 0.6, 0.8
_MOST_LOST, _MUCH_LOST = 0.7, 0.2
_BLANK_INK = 0.004
_CRUMBS = 4
"""Pieces of ink in the width of one letter."""


def is_text(strip: Strip, words: list[Word]) -> bool:
    """Signatures, seals and dirt come back as a few unlikely characters."""
    letters = [letter for word in words for letter in word]
    if len(letters) == 1 and letters[0].char in "1lIi|":
        height = (strip.ink > INKED).any(axis=1).sum()
        if height < 0.85 * CAPITAL or (letters[0].char != "I" and strip.phrase.length < 0.22):
            return False
    has_figure = sum(letter.char.isdigit() for letter in letters) > 1
    if len(letters) > 3 or has_figure:
        return legibility(words) > _LEGIBLE or (has_figure and legibility(words) > _LEGIBLE / 2)
    return legibility(words) > _LEGIBLE_ALONE or any(
        each.char.isalnum() and each.odds > 0.7 for each in letters
    )


def find_problem(survey: Survey, readings: list[Reading], grey: Pixels) -> str | None:
    found = sum(phrase.length for phrase in survey.layout.phrases)
    read = sum(strip.phrase.length for strip, words in readings if legibility(words) > _LEGIBLE_ALONE)
    if not read:
        middle = grey[len(grey) // 20 : -len(grey) // 20, grey.shape[1] // 10 : -grey.shape[1] // 10]
        return ILLEGIBLE if middle.size and ((middle < 150).mean() > _BLANK_INK or found > 20) else None
    lost = 1 - read / found
    return (
        ILLEGIBLE if lost > _MOST_LOST else PART_ILLEGIBLE if lost > _MUCH_LOST else _fading(survey, readings)
    )


def _fading(survey: Survey, readings: list[Reading]) -> str | None:
    """Pale ink comes out of a black-and-white scanner as a line of crumbs."""
    crumbs, capital = survey.ruling.letters.copy(), survey.capital
    for strip, words in readings:
        if legibility(words) > _LEGIBLE_ALONE:
            own = strip.phrase
            corners = (own.left, own.baseline - 1.2 * own.capital, own.right, own.baseline + own.capital / 2)
            left, top, right, bottom = (max(round(side), 0) for side in corners)
            crumbs[top:bottom, left:right] = 0
    patches = find_blobs(cv2.dilate(crumbs, box(0.6 * capital, 0.3 * capital)))
    wordlike = (patches.height > capital) & (patches.height < 2 * capital) & (patches.width > 2.5 * capital)
    for left, top, width, height in np.column_stack(patches[1:5])[wordlike].tolist():
        if len(find_blobs(crumbs[top : top + height, left : left + width]).area) > _CRUMBS * width / capital:
            return FADED
    return None
