"""Straighten a page, turn it the right way up, and find its phrases."""

from dataclasses import replace
from typing import NamedTuple

from tariffbook.ingest.scan.ink import Pixels
from tariffbook.ingest.scan.phrases import Layout, find_phrases
from tariffbook.ingest.scan.pose import find_pose, straightened
from tariffbook.ingest.scan.proofing import first_reading, legibility
from tariffbook.ingest.scan.rules import Ruling, lift_rules
from tariffbook.ingest.scan.strips import cut_strip

_SAMPLES, _SAMPLE_LENGTH = 3, 9
_PLAINLY_UPRIGHT = 0.93
_LEGIBLE = 0.8


class Survey(NamedTuple):
    angle: float
    capital: float
    ruling: Ruling
    layout: Layout


def survey_page(ink: Pixels, scale: float) -> Survey:
    """The first way up that reads plainly, or else the one that reads best."""
    pose = find_pose(ink, scale)
    trials: list[tuple[float, Survey]] = []
    for turn in (0, 180, 90, 270):
        angle = round(pose.angle + turn, 2) % 360
        ruling = lift_rules(straightened(ink, angle, 0), pose.capital)
        layout = find_phrases(ruling.letters, pose.capital)
        trials.append((_trial(ruling, layout), Survey(angle, pose.capital, ruling, layout)))
        best = max(odds for odds, _ in trials)
        if not layout.phrases or best > (_LEGIBLE if turn else _PLAINLY_UPRIGHT):
            break
    return max(trials, key=lambda trial: trial[0])[1]


def _trial(ruling: Ruling, layout: Layout) -> float:
    words = []
    for phrase in sorted(layout.phrases, key=lambda each: -each.letters)[:_SAMPLES]:
        middle, reach = (phrase.left + phrase.right) / 2, _SAMPLE_LENGTH * phrase.capital / 2
        sample = replace(
            phrase, left=max(phrase.left, middle - reach), right=min(phrase.right, middle + reach)
        )
        words += first_reading(cut_strip(ruling.ink, sample))
    return legibility(words)
