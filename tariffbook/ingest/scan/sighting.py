"""What goes into OCR and what comes out. Neither needs the `ocr` extra."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tariffbook.ingest.layout.glyphs import Artwork, Glyphs, Shape
from tariffbook.ingest.layout.lines import set_page
from tariffbook.ingest.marks.draft import Draft
from tariffbook.ingest.pdf.geometry import turning
from tariffbook.model.page import Medium, Origin, Page
from tariffbook.model.source import Box

ILLEGIBLE = "OCR could not read the page. Check it for rates, or scan it again at 300 dpi."
PART_ILLEGIBLE = "OCR could not read much of the page. Check it for rates, or scan it again at 300 dpi."
FADED = "Some text is too faint to read. Check the page for rates, or scan it again in grey or colour."
_DPI = (200, 300)
_MOST_PIXELS, _LONGEST_SIDE = 20_000_000, 10_000


class Picture(NamedTuple):
    pixels: NDArray[np.uint8]
    """Grey, or red, green and blue."""
    scale: float
    """Pixels to the point."""
    layer: tuple[tuple[str, Box], ...] = ()
    """The words that an earlier OCR hid in the file, and where a viewer has them."""


def reading_scale(native: float, width: float, height: float) -> float:
    """The pixels to the point at which to read a page of that size: its own, within reason."""
    least, most = _DPI
    dpi = min(max(round(72 * min(native, most)), least), most)
    return float(min(dpi / 72, (_MOST_PIXELS / (width * height)) ** 0.5, _LONGEST_SIDE / max(width, height)))


class Sign(NamedTuple):
    """One glyph: the fields of `Glyphs`, in order."""

    code: int
    left: float
    right: float
    baseline: float
    size: float
    colour: int
    style: int
    decor: int
    spaced: bool
    piece: int


@dataclass(slots=True)
class Text:
    """Glyphs in points, on the page turned so that they run level."""

    angle: float = 0.0
    signs: list[Sign] = field(default_factory=list)
    level: list[Shape] = field(default_factory=list)
    upright: list[Shape] = field(default_factory=list)


@dataclass(slots=True)
class Sighting:
    width: float
    height: float
    body: Text = field(default_factory=Text)
    stamps: list[Text] = field(default_factory=list)
    problem: str | None = None

    def draft(self, origin: Origin, number: int) -> Draft:
        medium = Medium.UNREAD if self.problem == ILLEGIBLE else Medium.SCANNED
        blank = Page(number, (), self.width, self.height, medium, problem=self.problem)
        body = _set(blank, origin, self.body)
        stamps = tuple(line for text in self.stamps for line in _set(blank, origin, text).page.lines)
        return Draft(replace(body.page, stamps=stamps), body.decor)


def _set(blank: Page, origin: Origin, text: Text) -> Draft:
    if not text.signs:
        return Draft(blank)
    turn, width, height = turning(text.angle, blank.width, blank.height)
    glyphs = Glyphs(*map(np.array, zip(*text.signs, strict=True)))
    turned = replace(blank, width=width, height=height)
    draft = set_page(turned, origin, glyphs, Artwork(text.level, text.upright, []))
    back = tuple(turn.inverse()) if text.angle else ()
    lines = tuple(replace(line, to_view=back) for line in draft.page.lines)
    return Draft(replace(draft.page, lines=lines), draft.decor)
