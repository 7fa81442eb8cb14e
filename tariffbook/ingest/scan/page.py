"""Read one picture of a page."""

import cv2

from tariffbook.ingest.layout.glyphs import Shape
from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.pdf.geometry import turning
from tariffbook.ingest.scan import colours, marking
from tariffbook.ingest.scan.edits import check_edits
from tariffbook.ingest.scan.figures import check_struck_digits, doubt_remnants, spread_doubt
from tariffbook.ingest.scan.ink import Pixels, separate
from tariffbook.ingest.scan.layer import trusted_readings
from tariffbook.ingest.scan.pose import straightened
from tariffbook.ingest.scan.problems import find_problem, is_text
from tariffbook.ingest.scan.proofing import (
    confirm_unstruck,
    first_reading,
    proofread,
    settle_seam,
)
from tariffbook.ingest.scan.setting import read_stamp, set_body
from tariffbook.ingest.scan.sighting import ILLEGIBLE, Picture, Sighting
from tariffbook.ingest.scan.strips import cut_strip
from tariffbook.ingest.scan.survey import survey_page
from tariffbook.ingest.scan.words import Reading

_MOST_PHRASES = 3000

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
        if is_text(strip, words):
            readings.append((strip, words if index in known else proofread(strip, words)))
    sighting.problem = find_problem(survey, readings, grey)
    if readings and sighting.problem != ILLEGIBLE:
        image = None if colours.is_grey(pixels) else straightened(pixels, survey.angle, 255)
        paper = straightened(paper, survey.angle, 255)
        _mark(readings, colours.find_highlights(paper, survey.capital), image)
        doubt_remnants(readings, faded=sighting.problem is not None)
        sighting.body = set_body(survey, readings, scale)
        stamps = (read_stamp(survey, place, ink, scale) for place in survey.layout.sideways)
        sighting.stamps = [stamp for stamp in stamps if stamp.signs]
    return sighting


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
