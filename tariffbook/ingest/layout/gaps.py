"""Decide what each gap between glyphs is: nothing, a space or a column break."""

import numpy as np

from tariffbook.ingest.layout.glyphs import Flags, Floats, Ints, Shape, gaps_before
from tariffbook.ingest.layout.rows import Rows

SPACE, TAB, NEWLINE = map(ord, " \t\n")

# Widths are in ems.
_WORD_GAP = 0.15
_WIDEST_TRACKING = 0.45
_COLUMN_GAP = 0.98
_GAP_BETWEEN_FIGURES = 0.7
_STRETCHED_SPACE = 0.42
_WIDEST_STRETCH = 3.2


def separators(rows: Rows, uprights: list[Shape]) -> Ints:
    """The code of the separator before each glyph, or 0."""
    glyphs = rows.glyphs
    size = glyphs.size.copy()
    size[1:] = np.maximum(size[1:], size[:-1])
    gaps = gaps_before(glyphs) / np.minimum(size, 1.5 * rows.size[rows.row])
    gaps[rows.starts] = 0.0
    wide = gaps > _WORD_GAP
    codes = (glyphs.spaced | (wide & ~_tracked(rows, gaps, wide))) * SPACE
    figure = (glyphs.code >= ord("0")) & (glyphs.code <= ord("9"))
    column = gaps > _COLUMN_GAP
    column[1:] |= figure[:-1] & (figure | (glyphs.code == ord("$")))[1:] & (gaps[1:] > _GAP_BETWEEN_FIGURES)
    codes[column] = TAB
    _unstretch(rows, gaps, codes, figure)
    if uprights:
        codes[_ruled_gaps(rows, gaps, uprights)] = TAB
    codes[rows.starts] = NEWLINE
    return codes


def _tracked(rows: Rows, gaps: Floats, wide: Flags) -> Flags:
    """The gaps that are only the letter spacing of expanded type."""
    piece = rows.glyphs.piece
    inner = np.append(False, piece[1:] == piece[:-1]) & ~rows.glyphs.spaced
    loose = inner & wide & (gaps < _WIDEST_TRACKING)
    counts = np.bincount(piece, loose)
    tracked: Flags = loose & ((counts >= 3) & (counts > 0.7 * np.bincount(piece, inner)))[piece]
    return tracked


def _unstretch(rows: Rows, gaps: Floats, codes: Ints, figure: Flags) -> None:
    """Turn back into spaces the wide gaps of justified prose."""
    words = np.flatnonzero(codes)
    row, code, count = rows.row[words], rows.glyphs.code[words], len(rows.starts)
    moderate = gaps[words] < _WIDEST_STRETCH
    total = np.bincount(row, moderate, count)
    lower_case = np.bincount(row, moderate & (code >= ord("a")) & (code <= ord("z")), count)
    stretched = np.bincount(row, moderate & (gaps[words] > _STRETCHED_SPACE), count)
    mean = np.bincount(row, moderate * gaps[words], count) / np.maximum(total, 1)
    prose = (total >= 3) & (stretched == total) & (lower_case >= 0.4 * total)
    ordinary = moderate & (gaps[words] < 2.1 * mean[row]) & ~(figure[words] & figure[words - 1])
    codes[words[prose[row] & ordinary]] = SPACE


def _ruled_gaps(rows: Rows, gaps: Floats, uprights: list[Shape]) -> Ints:
    glyphs = rows.glyphs
    left, top, right, bottom, _ = np.array(uprights).T
    rule, row = rows.between(top + 4, bottom + 1)
    x = (left + right)[rule] / 2
    after = np.minimum(rows.places(row, x), len(gaps) - 1)
    clear = (glyphs.right[after - 1] < x + 1) & (x - 1 < glyphs.left[after])
    parted = (gaps[after] > _WORD_GAP) | (
        (gaps[after] > 0.04) & (glyphs.piece[after] != glyphs.piece[after - 1])
    )
    ruled: Ints = after[(rows.row[after] == row) & clear & parted]
    return ruled
