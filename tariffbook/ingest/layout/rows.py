"""Put glyphs in reading order: rows from the top, each from the left."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

import numpy as np

from tariffbook.ingest.layout.glyphs import Flags, Floats, Glyphs, Ints, changes, gaps_before
from tariffbook.model.page import Style

# Distances are in ems.
_SAME_ROW = 0.36
_HIGHEST_SCRIPT, _LOWEST_SCRIPT, _LEAST_RISE = 0.62, 0.4, 0.15
_SCRIPT_REACH = 0.65
_SCRIPT_SIZE = 0.88
_LONGEST_SCRIPT = 14
_MOST_HOSTS = 60
_MOST_LAYERS = 6
_ROW_STRIDE = 1e6


@dataclass(slots=True)
class _Run:
    """Glyphs drawn one after another along one baseline."""

    left: float
    right: float
    baseline: float
    size: float
    length: int
    row: int = 0
    raised: bool = False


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
    runs = _measure_runs(glyphs, np.flatnonzero(opens))
    _assign_rows(runs)
    glyphs.style |= np.array([each.raised for each in runs])[run] * int(Style.RAISED)
    row = np.array([each.row for each in runs])[run] * _MOST_LAYERS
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


def _measure_runs(glyphs: Glyphs, starts: Ints) -> list[_Run]:
    facts = (
        glyphs.left[starts],
        np.maximum.reduceat(glyphs.right, starts),
        glyphs.baseline[starts],
        glyphs.size[starts],
        np.append(starts[1:], len(glyphs)) - starts,
    )
    return list(map(_Run, *(fact.tolist() for fact in facts)))


def _assign_rows(runs: list[_Run]) -> None:
    ordered = sorted(runs, key=attrgetter("baseline"))
    scripts = _scripts(ordered)
    row, first = 0, None
    for run in ordered:
        if id(run) in scripts:
            continue
        if first is None or run.baseline - first.baseline > _SAME_ROW * min(run.size, first.size):
            row, first = row + 1, run
        run.row = row
    # A script's host is larger than it is, so the host has its row by the time it is needed.
    for script, host in sorted(scripts.values(), key=lambda pair: -pair[0].size):
        script.row = host.row
        script.raised = host.baseline - script.baseline > _LEAST_RISE * host.size


def _scripts(ordered: list[_Run]) -> dict[int, tuple[_Run, _Run]]:
    """Each superscript or subscript, with the run that it belongs to."""
    levels = [list(level) for _, level in groupby(ordered, key=lambda run: round(run.baseline))]
    baselines = [level[0].baseline for level in levels]
    largest = [max(run.size for run in level) for level in levels]
    found = {}
    for level, baseline in zip(levels, baselines, strict=True):
        size = min(run.size for run in level)
        near = range(bisect_left(baselines, baseline - size), bisect_right(baselines, baseline + 1.5 * size))
        hosts = [run for i in near if size < _SCRIPT_SIZE * largest[i] for run in levels[i][:_MOST_HOSTS]]
        for run in level if hosts else ():
            if run.length <= _LONGEST_SCRIPT and (host := _host(run, hosts[: 4 * _MOST_HOSTS])):
                found[id(run)] = run, host
    return found


def _host(run: _Run, others: list[_Run]) -> _Run | None:
    for other in others:
        rise = (other.baseline - run.baseline) / other.size
        if run.size < _SCRIPT_SIZE * other.size < 2.4 * run.size and -_LOWEST_SCRIPT < rise < _HIGHEST_SCRIPT:
            reach = _SCRIPT_REACH * other.size
            if other.left - reach < run.right and run.left < other.right + reach:
                return other
    return None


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
    for _ in range(3):
        hits = np.flatnonzero(_collisions(glyphs, order, row, run))
        hit = np.append(hits, hits + 1)
        order = np.delete(order, hit[glyphs.code[order[hit]] == ord("_")])
    rows, counts = np.unique(row[order[1:]][_collisions(glyphs, order, row, run)], return_counts=True)
    # One collision is an accent, or a glyph that leans.
    for first, stop in np.searchsorted(row[order], (rows[counts > 1], rows[counts > 1] + 1)).T.tolist():
        _layer(glyphs, order[first:stop], row, run)
    return order[np.argsort(row[order], kind="stable")]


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
