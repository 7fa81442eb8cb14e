"""Find a page's long straight lines, and lift them off the text."""

from typing import NamedTuple

import cv2
import numpy as np

from tariffbook.ingest.layout.glyphs import Flags, Floats, Shape
from tariffbook.ingest.scan.ink import INKED, Pixels, box

# Lengths are in heights of a capital.
_SHORTEST_LEVEL = 2.5
_SHORTEST_UPRIGHT = 2.6
_THICKEST = 0.45
_TOUCHING = 0.25


class Ruling(NamedTuple):
    ink: Pixels
    """Without specks, uprights and the lines that join them. Strikes and underlines are still there."""
    letters: Pixels
    """A mask of what is left when all the long lines are gone."""
    level: list[Shape]
    upright: list[Shape]
    framing: list[Shape]
    """The level lines that are sides of boxes."""


def lift_rules(ink: Pixels, capital: float) -> Ruling:
    mask = (ink > INKED).view(np.uint8)
    tall = cv2.morphologyEx(mask, cv2.MORPH_OPEN, box(1, _SHORTEST_UPRIGHT * capital))
    wide = cv2.morphologyEx(cv2.dilate(mask, box(1, 3)), cv2.MORPH_OPEN, box(_SHORTEST_LEVEL * capital, 1))
    upright = [each for each in _shapes(tall) if each.right - each.left < 3 * _THICKEST * capital]
    ink = ink.copy()
    for left, top, right, bottom, _ in upright:
        area = np.s_[int(top) : int(bottom), max(int(left) - 2, 0) : int(right) + 2]
        ink[area][cv2.dilate(tall[area], box(5, 1)) > 0] = 0
    letters = (ink > INKED).view(np.uint8)
    level, framing, ends = [], [], np.array(upright).reshape(-1, 5)
    for left, top, right, bottom, _ in _shapes(wide):
        area = np.s_[max(int(top) - 3, 0) : int(bottom) + 3, int(left) : int(right)]
        bare = _bare(letters[area], wide[area], capital)
        if bare is None:
            continue
        line = Shape(left, (top + bottom) / 2 - 1, right, (top + bottom) / 2 + 1)
        letters[area][bare] = 0
        if _meets(line, ends, _TOUCHING * capital):
            ink[area][cv2.dilate(bare.view(np.uint8), box(1, 3)) > letters[area]] = 0
            framing.append(line)
        else:
            level.append(line)
    return Ruling(ink, letters, level, upright, framing)


def _shapes(mask: Pixels) -> list[Shape]:
    outlines, _ = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    return [Shape(x, y, x + width, y + height) for x, y, width, height in map(cv2.boundingRect, outlines)]


def _bare(letters: Pixels, line: Pixels, capital: float) -> Flags | None:
    """The line's pixels where no letter crosses it. None if it is only the serifs of letters run together."""
    inked = letters & line
    thickness = float(np.median(inked.sum(axis=0)))
    if thickness > _THICKEST * capital:
        return None
    crossed = cv2.morphologyEx(
        letters, cv2.MORPH_OPEN, box(1, thickness + 3), borderType=cv2.BORDER_CONSTANT, borderValue=(0,)
    )
    bare = cv2.bitwise_and(cv2.dilate(line, box(1, 3)), letters) > crossed
    return bare if bare.any(axis=0).mean() > 0.2 else None


def _meets(line: Shape, uprights: Floats, reach: float) -> bool:
    left, top, right, bottom, _ = uprights.T
    across = (right > line.left - reach) & (left < line.right + reach)
    return bool((across & (bottom > line.top - reach) & (top < line.bottom + reach)).any())
