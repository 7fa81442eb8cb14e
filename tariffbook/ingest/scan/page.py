"""Read one picture of a page."""

from statistics import median

import cv2
import numpy as np

from tariffbook.ingest.layout.glyphs import Shape
from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.pdf.geometry import turning
from tariffbook.ingest.scan import colours, marking
from tariffbook.ingest.scan.edits import check_edits
from tariffbook.ingest.scan.figures import check_struck_digits, spread_doubt
from tariffbook.ingest.scan.ink import INKED, Pixels, box, find_blobs, separate
from tariffbook.ingest.scan.layer import trusted_readings
from tariffbook.ingest.scan.phrases import Phrase
from tariffbook.ingest.scan.pose import straightened
from tariffbook.ingest.scan.proofing import (
    confirm_unstruck,
    first_reading,
    legibility,
    proofread,
    settle_seam,
)
from tariffbook.ingest.scan.sighting import FADED, ILLEGIBLE, PART_ILLEGIBLE, Picture, Sighting, Sign, Text
from tariffbook.ingest.scan.strips import CAPITAL, Strip, cut_strip
from tariffbook.ingest.scan.survey import Survey, survey_page
from tariffbook.ingest.scan.words import Word
from tariffbook.model.page import Style

Reading = tuple[Strip, list[Word]]

_CAPITAL_IN_EMS = 0.69
_SAME_SIZE = 0.13
_LEGIBLE, _LEGIBLE_ALONE = 0.6, 0.8
_MOST_LOST, _MUCH_LOST = 0.7, 0.2
_MOST_PHRASES = 3000
_BLANK_INK = 0.004
_CRUMBS = 4
_BOLD = 1.28

# Pages are read side by side already, and OpenCV's own threads would only spin.
cv2.setNumThreads(1)


def read_picture(picture: Picture) -> Sighting:
    pixels, scale = picture.pixels, picture.scale
    grey = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    sighting = Sighting(grey.shape[1] / scale, grey.shape[0] / scale)
    ink, paper = separate(grey, scale)
    survey = survey_page(ink, scale)
    phrases = survey.layout.phrases if len(survey.layout.phrases) <= _MOST_PHRASES else []
    strips = [cut_strip(survey.ruling.ink, phrase) for phrase in phrases]
    known = trusted_readings(picture, turning(survey.angle, *grey.shape[::-1])[0], strips)
    readings = []
    for index, strip in enumerate(strips):
        words = known.get(index) or first_reading(strip)
        if _is_text(strip, words):
            readings.append((strip, words if index in known else proofread(strip, words)))
    sighting.problem = _problem(survey, readings, grey)
    if readings and sighting.problem != ILLEGIBLE:
        image = None if colours.is_grey(pixels) else straightened(pixels, survey.angle, 255)
        paper = straightened(paper, survey.angle, 255)
        _mark(readings, colours.find_highlights(paper, survey.capital), image)
        sighting.body = _body(survey, readings, scale)
        stamps = (_stamp(survey, place, ink, scale) for place in survey.layout.sideways)
        sighting.stamps = [stamp for stamp in stamps if stamp.signs]
    return sighting


def _is_text(strip: Strip, words: list[Word]) -> bool:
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


def _problem(survey: Survey, readings: list[Reading], grey: Pixels) -> str | None:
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


def _mark(readings: list[Reading], highlights: list[Shape], image: Pixels | None) -> None:
    redline = any(marking.has_strike(*reading) for reading in readings)
    for strip, words in readings:
        marking.mark_underlines(strip, words)
        colours.mark_highlights(strip, words, highlights)
        if image is not None:
            colours.mark_colours(strip, words, image)
        marking.mark_strikes(strip, words, redline)
        colours.even_colours(words)
    edited = [
        word for _, words in readings for word in words if any(each.decor & Decor.STRUCK for each in word)
    ]
    bare = not any(each.decor and not each.decor & Decor.STRUCK for word in edited for each in word)
    for strip, words in readings:
        for word in words:
            if bare:
                marking.drop_stray_underline(word)
            settle_seam(strip, word)
            confirm_unstruck(strip, word)
        check_edits(strip, words, bare)
        for word in words:
            check_struck_digits(strip, word)
            spread_doubt(word)


def _body(survey: Survey, readings: list[Reading], scale: float) -> Text:
    def in_points(shapes: list[Shape]) -> list[Shape]:
        return [Shape(*(round(side / scale, 2) for side in shape[:4]), 0) for shape in shapes]  # type: ignore[misc]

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


def _stamp(survey: Survey, place: Shape, ink: Pixels, scale: float) -> Text:
    """Text up or down the margin, read whichever way makes sense."""
    height, width = ink.shape
    back = turning(survey.angle, width, height)[0].inverse()
    best, odds = Text(), _LEGIBLE_ALONE
    for angle in (survey.angle + 90, survey.angle + 270):
        turn = back.then(turning(angle, width, height)[0])
        left, top, right, bottom = turn.boxes(np.array([place]))[0].tolist()
        phrase = Phrase(left, right, top + 0.85 * (bottom - top), 0.85 * (bottom - top))
        strip = cut_strip(straightened(ink, angle, 0), phrase)
        words = first_reading(strip)
        if legibility(words) > odds:
            best, odds = Text(angle, _signs(strip, words, phrase.capital, 0, scale, 0)), legibility(words)
    return best
