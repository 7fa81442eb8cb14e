"""Lines as they look, before it is known what their decoration means."""

from dataclasses import dataclass
from enum import IntEnum

from tariffbook.model.page import Page

_LEAST_CHROMA = 48


class Decor(IntEnum):
    """Bit flags, one byte for each character."""

    STRUCK = 1
    UNDERLINED = 2
    DOUBLE = 4
    """Set beside UNDERLINED."""
    HIGHLIGHTED = 8
    TINTED = 16
    """The strike or underline is coloured, whatever the text is."""
    LINKED = 32
    BARRED = 64
    """A change bar stands in the margin beside the line."""


@dataclass(frozen=True, slots=True)
class Draft:
    """A page whose lines carry only the marks that the format states outright."""

    page: Page
    decor: tuple[bytes, ...] = ()
    """For each line, a `Decor` byte for each character, or nothing. Empty where the whole page is plain."""
    stated: bool = False
    """The lines' own marks are all the changes there are."""


def is_coloured(colour: int) -> bool:
    """Whether 0xRRGGBB is a hue, and not black, grey or white."""
    channels = colour.to_bytes(3, "big")
    return max(channels) - min(channels) >= _LEAST_CHROMA
