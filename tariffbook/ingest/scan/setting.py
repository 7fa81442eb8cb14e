"""Turn what was read into glyphs and rules, in points, as the layout of typeset pages expects them."""

from statistics import median

import numpy as np

from tariffbook.ingest.layout.glyphs import Shape
from tariffbook.ingest.pdf.geometry import turning
from tariffbook.ingest.scan.ink import INKED, Pixels
from tariffbook.ingest.scan.phrases import Phrase
from tariffbook.ingest.scan.pose import straightened
from tariffbook.ingest.scan.proofing import (
    first_reading,
    legibility,
)
from tariffbook.ingest.scan.sighting import Sign, Text
from tariffbook.ingest.scan.strips import Strip, cut_strip
from tariffbook.ingest.scan.survey import Survey
from tariffbook.ingest.scan.words import Reading, Word
from tariffbook.model.page import Style

_CAPITAL_IN_EMS = 0.69
_SAME_SIZE = 0.13
_BOLD = 1.28
_LEGIBLE_STAMP = 0.8


def set_body(survey: Survey, readings: list[Reading], scale: float) -> Text:
    def in_points(shapes: list[Shape]) -> list[Shape]:
        return [Shape(*np.round(np.array(shape[:4]) / scale, 2).tolist()) for shape in shapes]

    phrases = [strip.phrase for strip, _ in readings]
    level = [line for line in survey.ruling.level if not any(_belongs(line, each) for each in phrases)]
    upright = [*survey.ruling.upright, *survey.layout.bars]
    text = Text(survey.angle, [], in_points([*level, *survey.ruling.framing]), in_points(upright))
    usual = median(each.capital for each in phrases for _ in range(each.letters))
    stem = median(_stem(strip) for strip, words in readings for _ in range(len(words)))
    for strip, words in readings:
        capital = usual if abs(strip.phrase.capital / usual - 1) < _SAME_SIZE else strip.phrase.capital
        bold = sum(map(len, words)) > 3 and _stem(strip) > _BOLD * stem
        text.signs += _signs(strip, words, capital, Style.BOLD * bold, scale, len(text.signs))
    return text


def _belongs(line: Shape, phrase: Phrase) -> bool:
    """Whether the line is a strike or underline that has been dealt with, or is part of the letters."""
    height = (phrase.baseline - line.top) / phrase.capital
    reach = 0.65 * phrase.capital
    within = line.left > phrase.left - reach and line.right < phrase.right + reach
    return (within and -0.55 < height < 1.1) or (
        0.1 < height < 0.7 and line.left < phrase.right and phrase.left < line.right
    )


def _stem(strip: Strip) -> float:
    """The mean width of the letters' strokes."""
    inked = strip.ink > INKED
    outline = np.diff(inked, axis=0).sum() + np.diff(inked, axis=1).sum()
    return float(2 * inked.sum() / max(outline, 1))


def _signs(
    strip: Strip, words: list[Word], capital: float, style: int, scale: float, piece: int
) -> list[Sign]:
    baseline, size = round(strip.phrase.baseline / scale, 2), round(capital / _CAPITAL_IN_EMS / scale, 1)
    return [
        Sign(
            ord(letter.char),
            round(strip.page_x(letter.left) / scale, 2),
            round(strip.page_x(letter.right) / scale, 2),
            baseline,
            size,
            letter.colour,
            int(style | Style.DOUBTFUL * letter.doubtful),
            int(letter.decor),
            index == 0,
            piece,
        )
        for word in words
        for index, letter in enumerate(word)
    ]


def read_stamp(survey: Survey, place: Shape, ink: Pixels, scale: float) -> Text:
    """Text up or down the margin, read whichever way makes sense."""
    height, width = ink.shape
    back = turning(survey.angle, width, height)[0].inverse()
    best, odds = Text(), _LEGIBLE_STAMP
    for angle in (survey.angle + 90, survey.angle + 270):
        turn = back.then(turning(angle, width, height)[0])
        left, top, right, bottom = turn.boxes(np.array([place]))[0].tolist()
        phrase = Phrase(left, right, top + 0.85 * (bottom - top), 0.85 * (bottom - top))
        strip = cut_strip(straightened(ink, angle, 0), phrase)
        words = first_reading(strip)
        if legibility(words) > odds:
            best, odds = Text(angle, _signs(strip, words, phrase.capital, 0, scale, 0)), legibility(words)
    return best
