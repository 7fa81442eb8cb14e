"""Put glyphs in reading order: rows from the top, each from the left."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tariffbook.ingest.layout.glyphs import Flags, Floats, Glyphs, Ints, changes, gaps_before
from tariffbook.model.page import Style

# Distances are in ems.
_SAME_ROW = 0.36
_HIGHEST_SCRIPT, _LOWEST_SCRIPT, _LEAST_RISE = 0.62, 0.4, 0.15
_SCRIPT_REACH = 0.65
_SCRIPT_SIZE, _SMALLEST_SCRIPT = 0.88, 0.36
_LONGEST_SCRIPT = 14
_BATCH, _MOST_HOSTS = 96, 2000
_MOST_LAYERS = 6
_ROW_STRIDE = 1e6


class _Runs(NamedTuple):
    """Stretches of glyphs drawn one after another along one baseline."""

    left: Floats
    right: Floats
    baseline: Floats
    size: Floats
    length: Ints


@dataclass(slots=True)
class Rows:
    glyphs: Glyphs
    """In reading order."""
    row: Ints
    starts: Ints
    baseline: Floats
    size: Floats
    """The usual size in each row."""

    def places(self, row: Ints, x: Floats) -> Ints:
        """For each point, the index of the first glyph of that row whose middle is right of it."""
        middles = np.maximum.accumulate(self.row * _ROW_STRIDE + (self.glyphs.left + self.glyphs.right) / 2)
        return np.searchsorted(middles, row * _ROW_STRIDE + x)

    def between(self, top: Floats, bottom: Floats) -> tuple[Ints, Ints]:
        """Each pair of a span and a row whose baseline lies in it."""
        order = np.argsort(self.baseline)
        first, stop = np.searchsorted(self.baseline[order], (top, bottom))
        counts = np.maximum(stop - first, 0)
        span = np.repeat(np.arange(len(top)), counts)
        return span, order[first[span] + np.arange(len(span)) - (np.cumsum(counts) - counts)[span]]


def arrange(glyphs: Glyphs) -> Rows:
    gaps = gaps_before(glyphs)
    opens = changes(np.round(glyphs.baseline, 1)) | changes(glyphs.size)
    opens |= (gaps > glyphs.size) | (gaps < -0.8 * glyphs.size)
    opens[1:] |= (glyphs.piece[1:] != glyphs.piece[:-1]) & (glyphs.left[1:] < glyphs.left[:-1] + 0.5)
    run = np.cumsum(opens) - 1
    row_of_run, raised = _assign_rows(_measure_runs(glyphs, np.flatnonzero(opens)))
    glyphs.style |= raised[run] * int(Style.RAISED)
    row = row_of_run[run] * _MOST_LAYERS
    order = np.argsort(row * _ROW_STRIDE + glyphs.left, kind="stable")
    if _collisions(glyphs, order, row, run).any():
        order = _untangle(glyphs, order, row, run)
    glyphs.spaced[order[1:]] &= order[1:] == order[:-1] + 1
    return _rows(glyphs.take(order), changes(row[order]))


def _rows(glyphs: Glyphs, opens: Flags) -> Rows:
    starts, row = np.flatnonzero(opens), np.cumsum(opens) - 1
    by_size = np.argsort(row * _ROW_STRIDE + glyphs.size, kind="stable")
    usual = by_size[(starts + np.append(starts[1:], len(row))) // 2]
    return Rows(glyphs, row, starts, glyphs.baseline[usual], glyphs.size[usual])


def _measure_runs(glyphs: Glyphs, starts: Ints) -> _Runs:
    right = np.maximum.reduceat(glyphs.right, starts)
    length = np.append(starts[1:], len(glyphs)) - starts
    return _Runs(glyphs.left[starts], right, glyphs.baseline[starts], glyphs.size[starts], length)


def _assign_rows(runs: _Runs) -> tuple[Ints, Flags]:
    """Each run's row, and whether it is a superscript there."""
    downwards = np.argsort(runs.baseline, kind="stable")
    host = _hosts(runs, downwards)
    anchors = downwards[host[downwards] == downwards]
    numbers, number, first_baseline, first_size = [], 0, -1e9, 0.0
    for baseline, size in zip(runs.baseline[anchors].tolist(), runs.size[anchors].tolist(), strict=True):
        if baseline - first_baseline > _SAME_ROW * min(size, first_size):
            number, first_baseline, first_size = number + 1, baseline, size
        numbers.append(number)
    row = np.zeros(len(host), dtype=np.int64)
    row[anchors] = numbers
    raised = runs.baseline[host] - runs.baseline > _LEAST_RISE * runs.size[host]
    # A script can have scripts of its own. Hosts are ever larger, so the chain ends.
    while (host[host] != host).any():
        host = host[host]
    return row[host], raised


def _hosts(runs: _Runs, downwards: Ints) -> Ints:
    """For a superscript or subscript, the run that it belongs to; for any other run, itself."""
    host = np.arange(len(downwards))
    small = (runs.length <= _LONGEST_SCRIPT) & (runs.size < _SCRIPT_SIZE * runs.size.max())
    candidates, baselines = downwards[small[downwards]], runs.baseline[downwards]
    for start in range(0, len(candidates), _BATCH):
        own = candidates[start : start + _BATCH]
        size, baseline = runs.size[own, None], runs.baseline[own, None]
        first, stop = np.searchsorted(baselines, ((baseline - size).min(), (baseline + 1.5 * size).max()))
        near = downwards[first:stop][:_MOST_HOSTS]
        rise, reach = (runs.baseline[near] - baseline) / runs.size[near], _SCRIPT_REACH * runs.size[near]
        fits = (size < _SCRIPT_SIZE * runs.size[near]) & (size > _SMALLEST_SCRIPT * runs.size[near])
        fits &= (rise > -_LOWEST_SCRIPT) & (rise < _HIGHEST_SCRIPT)
        fits &= (runs.left[near] - reach < runs.right[own, None]) & (
            runs.left[own, None] < runs.right[near] + reach
        )
        found = fits.any(axis=1)
        host[own[found]] = near[fits[found].argmax(axis=1)]
    return host


def _collisions(glyphs: Glyphs, order: Ints, row: Ints, run: Ints) -> Flags:
    """For each glyph but the last, whether the next is printed over it by another run."""
    left, right, row, run = glyphs.left[order], glyphs.right[order], row[order], run[order]
    width = right - left
    overlaps = right[:-1] - left[1:] > 0.6 * np.minimum(width[:-1], width[1:])
    collides: Flags = overlaps & (row[1:] == row[:-1]) & (run[1:] != run[:-1])
    return collides


def _untangle(glyphs: Glyphs, order: Ints, row: Ints, run: Ints) -> Ints:
    """Drop overprinted copies and typed-over blanks; give other overlapping text a row of its own."""
    code, left = glyphs.code[order], glyphs.left[order]
    close = np.diff(left) < 0.4 * (glyphs.right[order] - left)[1:]
    copies = _collisions(glyphs, order, row, run) & (code[1:] == code[:-1]) & close
    glyphs.style[order[:-1][copies]] |= int(Style.BOLD)
    order = order[np.append(True, ~copies)]
    hits = np.flatnonzero(_collisions(glyphs, order, row, run))
    hit, blank = order[np.append(hits, hits + 1)], glyphs.code == ord("_")
    typed_over = blank[order] & np.isin(run[order], run[hit[blank[hit]]])
    order = order if typed_over.all() else order[~typed_over]
    rows, counts = np.unique(row[order[1:]][_collisions(glyphs, order, row, run)], return_counts=True)
    # One collision is an accent, or a glyph that leans.
    for first, stop in np.searchsorted(row[order], (rows[counts > 1], rows[counts > 1] + 1)).T.tolist():
        _layer(glyphs, order[first:stop], row, run)
    layered: Ints = order[np.argsort(row[order], kind="stable")]
    return layered


def _layer(glyphs: Glyphs, members: Ints, row: Ints, run: Ints) -> None:
    inked: list[set[int]] = [set() for _ in range(_MOST_LAYERS)]
    drawn = np.sort(members)
    for own in np.split(drawn, np.flatnonzero(changes(run[drawn]))[1:]):
        spans = zip(glyphs.left[own].tolist(), glyphs.right[own].tolist(), strict=True)
        ink = {
            x for left, right in spans for x in range(round(left + 1), round(min(right - 1, left + 99)) + 1)
        }
        layer = next((i for i, taken in enumerate(inked) if len(taken & ink) < 3), _MOST_LAYERS - 1)
        inked[layer] |= ink
        row[own] += layer
