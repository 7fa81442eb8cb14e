"""What layout starts from. Positions are points from the top left, with the text running left to right."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tariffbook.model.source import Box

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(slots=True)
class Glyphs:
    """Inked characters in the order they were drawn, one array for each fact. Spaces are not glyphs."""

    code: Ints
    left: Floats
    right: Floats
    baseline: Floats
    size: Floats
    colour: Ints
    style: Ints
    decor: Ints
    """`Decor` bits known beforehand, as from annotations."""
    spaced: Flags
    """A space was typed before the glyph. Wide gaps part words without one."""
    piece: Ints
    """Glyphs drawn by one instruction share a number."""

    def __len__(self) -> int:
        return len(self.code)

    def take(self, chosen: NDArray[Any]) -> "Glyphs":
        return Glyphs(*(getattr(self, field.name)[chosen] for field in fields(self)))


class Shape(NamedTuple):
    """A drawn line or a filled rectangle."""

    left: float
    top: float
    right: float
    bottom: float
    colour: int = 0

    @property
    def box(self) -> Box:
        return Box(self.left, self.top, self.right, self.bottom)


class Artwork(NamedTuple):
    level: list[Shape]
    """Horizontal lines."""
    upright: list[Shape]
    fills: list[Shape]


def changes(values: NDArray[Any]) -> Flags:
    """True for the first value, and for each that differs from the one before."""
    differs = np.ones(len(values), dtype=bool)
    differs[1:] = values[1:] != values[:-1]
    return differs


def gaps_before(glyphs: Glyphs) -> Floats:
    gaps = np.zeros(len(glyphs))
    gaps[1:] = glyphs.left[1:] - glyphs.right[:-1]
    return gaps
