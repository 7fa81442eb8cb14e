"""How the text lies on a scanned page: its size, whether it runs across or down, and its skew."""

from typing import NamedTuple

import cv2
import numpy as np

from tariffbook.ingest.layout.glyphs import Floats
from tariffbook.ingest.pdf.geometry import Matrix, turning
from tariffbook.ingest.scan.ink import INKED, Pixels, find_blobs

_LETTER_POINTS = (3.0, 30.0)
_USUAL_CAPITAL = 7.0
_WIDEST_SKEW = 12.0
_LEAST_SKEW = 0.03
_FEWEST_LETTERS, _SAMPLED = 8, 100


class Pose(NamedTuple):
    angle: float
    """Degrees clockwise from level. The text may yet be upside down."""
    capital: float
    """The height of the usual capital, in pixels."""


def find_pose(ink: Pixels, scale: float) -> Pose:
    blobs = find_blobs(ink > INKED)
    longest, shortest = np.maximum(blobs.width, blobs.height), np.minimum(blobs.width, blobs.height)
    least, most = (side * scale for side in _LETTER_POINTS)
    letters = (longest > least) & (longest < most) & (shortest > 0.15 * longest)
    if letters.sum() < _FEWEST_LETTERS:
        return Pose(0.0, _USUAL_CAPITAL * scale)
    left, top, width, height = (fact[letters].astype(np.float64) for fact in blobs[1:5])
    if _runs_down(left + width / 2, top + height / 2):
        return Pose(90 + _skew(top + height / 2, -left, -left - width), float(np.percentile(width, 80)))
    return Pose(_skew(left + width / 2, top, top + height), float(np.percentile(height, 80)))


def _runs_down(x: Floats, y: Floats) -> bool:
    """A letter's nearest neighbour is in its own word."""
    sample = slice(None, None, 1 + len(x) // _SAMPLED)
    across, down = abs(x[sample, None] - x), abs(y[sample, None] - y)
    nearest = np.arange(len(across)), np.where(across + down > 0, across + down, np.inf).argmin(axis=1)
    return bool(np.mean(down[nearest] > across[nearest]) > 0.5)


def _skew(x: Floats, tops: Floats, bottoms: Floats) -> float:
    """The angle at which the letters' tops and bottoms line up best."""

    def sharpness(angle: float, blur: float) -> float:
        total = 0.0
        for y in (tops, bottoms):
            level = (y - x * np.tan(np.radians(angle))) / blur
            row, share = np.divmod(level - level.min(), 1)
            counts = np.bincount(np.append(row, row + 1).astype(int), np.append(1 - share, share))
            total += float(np.square(np.convolve(counts, (1, 2, 1))).sum())
        return total

    best = 0.0
    for reach, step, blur in ((_WIDEST_SKEW, 0.25, 3.0), (0.3, 0.02, 0.7)):
        angles = sorted(np.arange(best - reach, best + reach + step / 2, step).tolist(), key=abs)
        best = angles[int(np.argmax([sharpness(angle, blur) for angle in angles]))]
    return best if abs(best) > _LEAST_SKEW else 0.0


def straightened(image: Pixels, angle: float, blank: int) -> Pixels:
    """The image turned so that text at that angle is level, on a canvas that holds all of it."""
    if not angle:
        return image
    turn, width, height = turning(angle, image.shape[1], image.shape[0])
    # OpenCV counts from the middles of pixels.
    a, b, c, d, e, f = Matrix(e=0.5, f=0.5).then(turn).then(Matrix(e=-0.5, f=-0.5))
    size = (round(width), round(height))
    return cv2.warpAffine(image, np.array([[a, c, e], [b, d, f]]), size, borderValue=(blank,) * 3)
