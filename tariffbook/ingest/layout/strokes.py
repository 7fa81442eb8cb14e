"""Tell the lines and fills that decorate text from those that rule and shade the page.

A word processor starts and ends a strike, an underline or a highlight on the edges of characters.
A table or a form draws its lines wherever its boxes are.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tariffbook.ingest.layout.glyphs import Artwork, Ints, Shape
from tariffbook.ingest.layout.rows import Rows
from tariffbook.ingest.marks.draft import Decor, is_coloured

# Heights above the baseline and overhangs are in ems.
_STRIKE = (0.12, 0.52)
_UNDERLINE = (-0.34, 0.05)
_SECOND_UNDERLINE = -0.45
_ON_EDGE = 0.16
_ONE_SPACE = 0.42
_TWO_SPACES = 1.3
_THICKEST = 0.22
_SAME_HEIGHT = 0.03
_TOUCHING = 1.2


class _Cover(NamedTuple):
    """A shape, and the glyphs of one row that lie along it."""

    shape: int
    first: int
    stop: int
    height: float
    thickness: float
    before: float
    """How far the shape starts before the first glyph."""
    after: float
    gap_before: bool
    """The shape also spans the gap up to the glyph before."""
    gap_after: bool
    text_colour: int

    def overhangs(self) -> tuple[float, float]:
        """The smaller and the greater, not counting a gap that is spanned exactly."""
        before = 0.0 if self.gap_before else abs(self.before)
        after = 0.0 if self.gap_after else abs(self.after)
        return min(before, after), max(before, after)


def join(lines: list[Shape], *, upright: bool = False) -> list[Shape]:
    """Lines drawn in pieces, made whole."""
    if upright:
        return [_flipped(line) for line in join([_flipped(line) for line in lines])]
    whole: list[Shape] = []
    last_track = None
    for track, line in sorted(((round(2 * (each.top + each.bottom)), each.colour), each) for each in lines):
        if track != last_track or line.left > whole[-1].right + 0.8:
            whole.append(line)
        elif line.right > whole[-1].right:
            left, top, _, bottom, colour = whole[-1]
            whole[-1] = Shape(left, top, line.right, bottom, colour)
        last_track = track
    return whole


def _flipped(line: Shape) -> Shape:
    return Shape(line.top, line.left, line.bottom, line.right, line.colour)


def decorate(rows: Rows, artwork: Artwork) -> tuple[Ints, list[Shape]]:
    """Set the glyphs' decor. Gives the decor of the gap before each glyph, and the lines that are rules."""
    decor, gap_decor = rows.glyphs.decor, np.zeros(len(rows.row), dtype=np.int64)
    used = set()
    underline_height = np.full(len(decor), np.nan)
    for cover, bits in _marking_strokes(rows, artwork):
        span = slice(cover.first, cover.stop)
        if bits & Decor.UNDERLINED:
            decor[span] |= (np.abs(underline_height[span] - cover.height) > 0.04) * int(Decor.DOUBLE)
            underline_height[span] = cover.height
        decor[span] |= bits
        gap_decor[cover.first + 1 - cover.gap_before : cover.stop + cover.gap_after] |= bits
        used.add(cover.shape)
    for cover in _covers(rows, artwork.fills, 0.0, 0.75):
        if 0.7 < cover.thickness < 1.75 and cover.overhangs()[1] < _ONE_SPACE:
            decor[cover.first : cover.stop] |= int(Decor.HIGHLIGHTED)
    gap_decor[1:] |= decor[1:] & decor[:-1]
    return gap_decor, [line for index, line in enumerate(artwork.level) if index not in used]


def _marking_strokes(rows: Rows, artwork: Artwork) -> Iterator[tuple[_Cover, int]]:
    covers = [
        each
        for each in _covers(rows, artwork.level, _SECOND_UNDERLINE, _STRIKE[1])
        if each.thickness < _THICKEST
    ]
    uprights = sorted(artwork.upright) if covers else []
    sure, doubtful = [], []
    for cover in covers:
        line = artwork.level[cover.shape]
        if _fits(cover, line, uprights):
            sure.append(cover)
        elif cover.overhangs()[0] < _ON_EDGE and not _meets_upright(line, uprights):
            doubtful.append(cover)
    # A mark runs on over tabs and trailing spaces, at just the height of the page's other marks.
    heights = {round(cover.height / _SAME_HEIGHT) for cover in sure}
    sure += [cover for cover in doubtful if round(cover.height / _SAME_HEIGHT) in heights]
    underlined = {cover.first for cover in sure if _UNDERLINE[0] < cover.height < _UNDERLINE[1]}
    for cover in sure:
        tint = Decor.TINTED * is_coloured(artwork.level[cover.shape].colour)
        if cover.height > _STRIKE[0]:
            yield cover, Decor.STRUCK | tint
        elif cover.height < _UNDERLINE[1] and (cover.height > _UNDERLINE[0] or cover.first in underlined):
            yield cover, Decor.UNDERLINED | tint


def _fits(cover: _Cover, line: Shape, uprights: list[Shape]) -> bool:
    least, most = cover.overhangs()
    if most < _ON_EDGE:
        return not _meets_upright(line, uprights) or (cover.height > -0.2 and not _frames(line, uprights))
    if is_coloured(line.colour):
        if line.colour == cover.text_colour and cover.height > -0.2:
            return True
        by_hand = cover.height > _STRIKE[0] and most < _TWO_SPACES
        if by_hand or (line.colour == cover.text_colour and least < _ONE_SPACE):
            return not _meets_upright(line, uprights)
    close = most < _ONE_SPACE or (least < _ON_EDGE and most < _TWO_SPACES)
    return close and not _meets_upright(line, uprights)


def _meets_upright(line: Shape, uprights: list[Shape]) -> bool:
    return any(_uprights_at(x, line, uprights) for x in (line.left, line.right))


def _frames(line: Shape, uprights: list[Shape]) -> bool:
    """Whether the line is the side of a box: it joins uprights at both ends, or turns a corner."""
    left, right = (_uprights_at(x, line, uprights) for x in (line.left, line.right))
    ends = (y for upright in left + right for y in (upright.top, upright.bottom))
    return bool(left and right) or any(abs(y - line.top) < _TOUCHING for y in ends)


def _uprights_at(x: float, line: Shape, uprights: list[Shape]) -> list[Shape]:
    near = uprights[bisect_left(uprights, (x - 2 * _TOUCHING,)) : bisect_right(uprights, (x + _TOUCHING,))]
    return [
        each for each in near if each.top - _TOUCHING < line.bottom and line.top < each.bottom + _TOUCHING
    ]


def _covers(rows: Rows, shapes: list[Shape], lowest: float, highest: float) -> list[_Cover]:
    """The shapes whose middles lie between two heights above the baseline of some text."""
    if not shapes:
        return []
    glyphs, last_glyph = rows.glyphs, len(rows.row) - 1
    left, top, right, bottom, _ = np.array(shapes).T
    middle, reach = (top + bottom) / 2, min(float(rows.size.max()), 30.0)
    shape, row = rows.between(middle - 0.6 * reach, middle + reach)
    first, stop = rows.places(np.append(row, row), np.append(left[shape], right[shape])).reshape(2, -1)
    shape, row, first, stop = (each[stop > first] for each in (shape, row, first, stop))
    samples = np.array([first, (first + stop) // 2, stop - 1])
    typical = samples[glyphs.size[samples].argmax(axis=0), np.arange(len(first))]
    size = glyphs.size[typical]
    height = (glyphs.baseline[typical] - middle[shape]) / size
    previous, following = np.maximum(first - 1, 0), np.minimum(stop, last_glyph)
    before, after = glyphs.left[first] - left[shape], right[shape] - glyphs.right[stop - 1]
    from_previous = (rows.row[previous] == row) & (abs(left[shape] - glyphs.right[previous]) < 0.1 * size)
    to_following = (rows.row[following] == row) & (abs(right[shape] - glyphs.left[following]) < 0.1 * size)
    facts = (
        *(shape, first, stop, height, (bottom - top)[shape] / size, before / size, after / size),
        from_previous & (before > 0.12 * size),
        to_following & (after > 0.12 * size),
        glyphs.colour[typical],
    )
    spanned = (right - left)[shape] > 0.6 * (glyphs.right[stop - 1] - glyphs.left[first])
    no_speck = (right - left)[shape] > 2 * (bottom - top)[shape]
    within = (
        (lowest < height)
        & (height < highest)
        & spanned
        & (no_speck | (abs(before) + abs(after) < 0.1 * size) | (height > 0))
    )
    return list(map(_Cover, *(fact[within].tolist() for fact in facts)))
