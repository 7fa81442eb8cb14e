"""Use a scan's own OCR layer where it can be trusted, which saves reading the prose again.

Figures and marked text are always read afresh. Other engines write `$0,940`, take a cent sign for
a nought, and fuse struck digits with new ones, and some of what results looks well formed.
"""

import re

import numpy as np
from rapidfuzz.distance import Levenshtein

from tariffbook.ingest.pdf.geometry import Matrix
from tariffbook.ingest.scan.proofing import first_reading, proofread
from tariffbook.ingest.scan.recogniser import Seen
from tariffbook.ingest.scan.sighting import Picture
from tariffbook.ingest.scan.strips import CAPITAL, Strip
from tariffbook.ingest.scan.words import Word, inked_spans, place, spelling

_PLAIN_WORD = re.compile(r"""[("“]?(?:(?:[A-Z]?[a-z]+|[A-Z]+|kWh?|kVA)[-/'’]?)+[)"”]?[.,;:]?""")
_FEWEST_WORDS = 4
_SAMPLES = 3
_LEAST_AGREEMENT = 0.985
_NARROWEST_SPACE = 6


def trusted_readings(picture: Picture, turn: Matrix, strips: list[Strip]) -> dict[int, list[Word]]:
    """Readings for the strips of plain prose; none if the layer fails a trial against a fresh reading."""
    if not picture.layer:
        return {}
    boxes = turn.boxes(np.array([box for _, box in picture.layer]) * picture.scale)
    x, y = (boxes[:, 0] + boxes[:, 2]) / 2, (boxes[:, 1] + boxes[:, 3]) / 2
    readings = {}
    for index, strip in enumerate(strips):
        phrase = strip.phrase
        level = (y < phrase.baseline + 0.1 * phrase.capital) & (y > phrase.baseline - phrase.capital)
        own = np.flatnonzero(level & (x > phrase.left) & (x < phrase.right))
        if words := _fitted(strip, [picture.layer[i][0] for i in own[np.argsort(x[own])]]):
            readings[index] = words
    tried = list(readings)[:: max(len(readings) // _SAMPLES, 1)][:_SAMPLES]
    fresh = {index: proofread(strips[index], first_reading(strips[index])) for index in tried}
    theirs, ours = (" ".join(spelling(word) for i in tried for word in each[i]) for each in (readings, fresh))
    return readings | fresh if Levenshtein.normalized_similarity(theirs, ours) >= _LEAST_AGREEMENT else fresh


def _fitted(strip: Strip, texts: list[str]) -> list[Word] | None:
    """The layer's words, if they are plain and match the ink word for word."""
    marked = strip.underlines or any(each.length > CAPITAL for each in strip.crossings)
    if marked or len(texts) < _FEWEST_WORDS or not all(map(_PLAIN_WORD.fullmatch, texts)):
        return None
    spans = inked_spans(strip)
    gaps = spans[1:, 0] - spans[:-1, 1]
    if len(gaps) < len(texts):
        return None
    widest = np.argsort(-gaps, kind="stable")
    spaces, rest = widest[: len(texts) - 1], widest[len(texts) - 1]
    if gaps[spaces].min() < max(_NARROWEST_SPACE, gaps[rest] + 2):
        return None
    words = []
    for text, own in zip(texts, np.split(spans, np.sort(spaces) + 1), strict=True):
        left, right = float(own[0, 0]), float(own[-1, 1])
        if len(own) > len(text) + 1 or right - left > 1.5 * CAPITAL * len(text):
            return None
        middles = np.linspace(left, right, 2 * len(text) + 1)[1::2].tolist()
        words.append(place([Seen(*each, 1.0) for each in zip(text, middles, strict=True)], left, right, own))
    return words
