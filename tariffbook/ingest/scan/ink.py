"""Part ink from paper, whatever the paper's shade and however pale the ink."""

from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from tariffbook.ingest.layout.glyphs import Ints

Pixels = NDArray[Any]
"""Eight-bit, though OpenCV's declarations don't say so."""

INKED = 120
"""The level in an ink image from which a pixel is part of a letter."""

# Lengths are in points.
_WIDEST_STEM = 4.0
_CONTRAST_REACH = 2.0
_BANNER = (8.0, 30.0)
_PALEST_INK = 70
_COARSE = 3


class Blobs(NamedTuple):
    """The connected patches of a mask."""

    mask: Pixels
    left: Ints
    top: Ints
    width: Ints
    height: Ints
    area: Ints
    """Holes included."""


def find_blobs(mask: Pixels) -> Blobs:
    """Tracing outlines takes a tenth of the time that labelling every pixel does."""
    pixels = mask.view(np.uint8)
    outlines, family = cv2.findContours(pixels, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE)
    outer = [outlines[index] for index in np.flatnonzero(family[0, :, 3] < 0).tolist()] if outlines else []
    facts = [(*cv2.boundingRect(each), cv2.contourArea(each) + len(each) / 2 + 1) for each in outer]
    return Blobs(pixels, *np.array(facts, np.int64).reshape(-1, 5).T)


def box(width: float, height: float) -> Pixels:
    """A kernel of about that size. Odd sides keep an opening from shifting the image."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def runs(flags: ArrayLike) -> Ints:
    """A row of start and stop for each stretch of True."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def separate(grey: Pixels, scale: float) -> tuple[Pixels, Pixels]:
    """The ink, from 0 to 255 at its darkest nearby; and the paper's shade. `scale` is pixels to the point."""
    grey = _without_banners(grey, scale)
    size = grey.shape[::-1]
    coarse = cv2.resize(grey, None, fx=1 / _COARSE, fy=1 / _COARSE, interpolation=cv2.INTER_AREA)
    stem = _WIDEST_STEM * scale / _COARSE + 2
    paper = cv2.morphologyEx(coarse, cv2.MORPH_CLOSE, box(stem, stem))
    # The stems of very large letters are ink, though too wide to be closed over.
    paper = cv2.resize(np.maximum(paper, int(np.median(paper[::4, ::4])) // 2), size)
    smooth = cv2.GaussianBlur(grey, (3, 3), 0.55)
    ink = 255 - cv2.divide(smooth, paper, scale=255)
    grain = int(np.percentile(ink[::7, ::7], 70))
    ink = cv2.subtract(ink, np.array([min(2.0 * grain, 60)]))
    reach = _CONTRAST_REACH * scale
    darkest = np.maximum(cv2.dilate(ink, box(reach, reach)), _PALEST_INK + min(2 * grain, 60))
    return cv2.divide(ink, darkest, scale=255), paper


def _without_banners(grey: Pixels, scale: float) -> Pixels:
    """White lettering on a dark bar, as heads a table, turned to dark on white."""
    dark = find_blobs(grey[::_COARSE, ::_COARSE] < 110)
    least_height, least_width = (side * scale / _COARSE for side in _BANNER)
    solid = dark.area > 0.65 * dark.width * dark.height
    for index in np.flatnonzero(solid & (dark.height > least_height) & (dark.width > least_width)):
        left, top, width, height = (_COARSE * int(fact[index]) for fact in dark[1:5])
        if np.mean(grey[top : top + height, left : left + width] < 110) < 0.65:
            continue
        grey = grey.copy()
        bar = grey[top : top + height, left : left + width]
        shade = int(np.median(bar))
        bar[:] = 255 - np.clip((bar.astype(np.int32) - shade) * 255 // max(255 - shade, 1), 0, 255)
    return grey
