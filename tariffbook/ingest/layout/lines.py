"""Set a page's glyphs as lines."""

from dataclasses import replace

import numpy as np

from tariffbook.ingest.layout.gaps import NEWLINE, separators
from tariffbook.ingest.layout.glyphs import Artwork, Glyphs, Ints
from tariffbook.ingest.layout.margin import change_bars, line_number_lengths
from tariffbook.ingest.layout.rows import Rows, arrange
from tariffbook.ingest.layout.strokes import decorate, join
from tariffbook.ingest.marks.draft import Decor, Draft
from tariffbook.model.page import Line, Origin, Page, Style
from tariffbook.model.source import Box

_ASCENT, _DESCENT = 0.8, 0.2
_SHORTEST_RULE = 4
_PLAIN = Style(0).letter()


def set_page(blank: Page, origin: Origin, glyphs: Glyphs, artwork: Artwork) -> Draft:
    """`blank` with its lines and rules filled in. `marks.decide.settle` then gives it its marks."""
    if not len(glyphs):
        return Draft(blank)
    artwork = Artwork(join(artwork.level), join(artwork.upright, upright=True), artwork.fills)
    rows = arrange(glyphs)
    gap_decor, level_rules = decorate(rows, artwork)
    lines, decor = _lines(rows, separators(rows, artwork.upright), gap_decor, origin, blank.number)
    levels = [rule.box for rule in level_rules if rule.right - rule.left >= _SHORTEST_RULE]
    uprights = [rule.box for rule in artwork.upright if rule.bottom - rule.top >= _SHORTEST_RULE]
    if bars := change_bars(lines, uprights, levels):
        decor = [_barred(own, line, bars) for line, own in zip(lines, decor, strict=True)]
        uprights = sorted(set(uprights) - set(bars))
    for index, length in sorted(line_number_lengths(lines).items(), reverse=True):
        rest = lines[index].cut(length)
        lines[index : index + 1] = [rest] if rest else []
        decor[index : index + 1] = [decor[index][length:]] if rest else []
    page = replace(blank, lines=tuple(lines), rules=(*levels, *uprights))
    return Draft(page, tuple(decor) if any(decor) else ())


def _barred(decor: bytes, line: Line, bars: list[Box]) -> bytes:
    middle = (line.top + line.bottom) / 2
    if (decor or line.colours) and any(bar.top < middle < bar.bottom for bar in bars):
        return bytes(bits | Decor.BARRED for bits in decor or bytes(len(line.text)))
    return decor


def _lines(
    rows: Rows, gaps: Ints, gap_decor: Ints, origin: Origin, page: int | None
) -> tuple[list[Line], list[bytes]]:
    glyphs, words = rows.glyphs, np.flatnonzero(gaps)
    places = np.arange(len(gaps)) + np.cumsum(gaps > 0)
    gap_places = places[words] - 1

    def woven(of_glyphs: Ints, of_gaps: Ints, kind: str) -> bytes:
        values = np.empty(places[-1] + 1, dtype=kind)
        values[places], values[gap_places] = of_glyphs, of_gaps
        return values.tobytes()

    text = woven(glyphs.code, gaps[words], "<u4").decode("utf-32-le", "replace")
    shared_style = glyphs.style[words] & glyphs.style[words - 1]
    styles = woven(glyphs.style + ord(_PLAIN), shared_style + ord(_PLAIN), "u1").decode("ascii")
    decor = woven(glyphs.decor, gap_decor[words], "u1")
    shared_colour = glyphs.colour[words] * (glyphs.colour[words] == glyphs.colour[words - 1])
    colours = memoryview(woven(glyphs.colour, shared_colour, "I")).cast("I")
    edges = (
        np.column_stack((glyphs.left[words], np.maximum.reduceat(glyphs.right, words)))
        .round(2)
        .ravel()
        .tolist()
    )
    first_edges = [*(2 * np.flatnonzero(gaps[words] == NEWLINE)).tolist(), len(edges)]
    starts = [*places[rows.starts].tolist(), len(text) + 1]
    facts = (
        (rows.baseline - _ASCENT * rows.size).round(2),
        (rows.baseline + _DESCENT * rows.size).round(2),
        rows.size.round(2),
        *(np.maximum.reduceat(fact, rows.starts) for fact in (glyphs.style, glyphs.colour, glyphs.decor)),
    )
    lines, decors = [], []
    for i, (top, bottom, size, styled, coloured, decorated) in enumerate(
        zip(*(fact.tolist() for fact in facts), strict=True)
    ):
        span = slice(starts[i], starts[i + 1] - 1)
        own_edges = tuple(edges[first_edges[i] : first_edges[i + 1]])
        own_styles, own_colours = styles[span] if styled else "", tuple(colours[span]) if coloured else ()
        lines.append(
            Line(text[span], own_edges, top, bottom, origin, page, None, size, "", own_styles, own_colours)
        )
        decors.append(decor[span] if decorated else b"")
    return lines, decors
