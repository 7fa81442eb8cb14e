"""Lines for formats that have no geometry of their own, built from text placed at made-up positions."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from tariffbook.model.page import Line, Mark, Origin, Style

_TOKEN = re.compile(r"[^ \t]+|[ \t]+")
_UNSTYLED = Style(0).letter()


class Look(NamedTuple):
    mark: Mark = Mark.KEPT
    style: int = 0
    decor: int = 0
    colour: int = 0
    size: float = 10.0


class Placed(NamedTuple):
    x: float
    pitch: float
    """The width of each character."""
    text: str
    look: Look


def build_line(
    placed: Iterable[Placed], top: float, origin: Origin, page: int | None, number: int, heading: int = 0
) -> tuple[Line, bytes] | None:
    """The line, and its `Decor` bytes; None if it is blank."""
    parts: list[tuple[str, Look]] = []
    edges: list[float] = []
    gap: tuple[str, Look] | None = None
    for x, pitch, text, look in placed:
        for token in _TOKEN.finditer(text):
            if token[0][0] in " \t":
                gap = _widened(gap, "\t" if "\t" in token[0] else " ", look)
                continue
            if gap or not parts:
                parts += [gap] if gap and parts else []
                edges += (x + pitch * token.start(), 0.0)
            parts.append((token[0], look))
            edges[-1], gap = x + pitch * token.end(), None
    if not parts:
        return None
    marks = "".join(look.mark * len(text) for text, look in parts)
    styles = "".join(chr(ord(_UNSTYLED) + look.style) * len(text) for text, look in parts)
    coloured, decorated = any(look.colour for _, look in parts), any(look.decor for _, look in parts)
    size = max(look.size for _, look in parts)
    line = Line(
        *("".join(text for text, _ in parts), tuple(edges), top, top + size, origin, page, number, size),
        marks=marks if marks.strip(Mark.KEPT) else "",
        styles=styles if styles.strip(_UNSTYLED) else "",
        colours=tuple(look.colour for text, look in parts for _ in text) if coloured else (),
        heading=heading,
    )
    return line, b"".join(bytes([look.decor]) * len(text) for text, look in parts) if decorated else b""


def _widened(gap: tuple[str, Look] | None, separator: str, look: Look) -> tuple[str, Look]:
    """Spaces in a row become one, which is in both readings unless they are all marked alike."""
    if gap is None:
        return separator, look
    return min(gap[0], separator), look if look == gap[1] else Look(size=look.size)
