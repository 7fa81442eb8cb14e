"""Rows sorted through temporary files, so that memory doesn't grow with their number."""

import heapq
import pickle
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from operator import itemgetter
from tempfile import TemporaryFile
from typing import IO

RUN_ROWS = 50_000
_BLOCK_ROWS = 250

Keyed = tuple[str, int, list[str]]
"""A key, the row's number and its cells."""


def sort_rows(rows: Iterable[Keyed]) -> Iterator[Keyed]:
    """Every row is read before this returns. Rows with one key keep their order."""
    remaining = iter(rows)
    run = sorted(islice(remaining, RUN_ROWS), key=itemgetter(0))
    if len(run) < RUN_ROWS:
        return iter(run)
    spill = TemporaryFile()  # noqa: SIM115 (closed by _merged)
    runs, packer = [], pickle.Pickler(spill, pickle.HIGHEST_PROTOCOL)
    # Rows share nothing, and looking for what they share would be most of the work.
    packer.fast = True
    while run:
        offsets = []
        for start in range(0, len(run), _BLOCK_ROWS):
            offsets.append(spill.tell())
            packer.dump(run[start : start + _BLOCK_ROWS])
        runs.append(offsets)
        run = sorted(islice(remaining, RUN_ROWS), key=itemgetter(0))
    return _merged(spill, runs)


def _merged(spill: IO[bytes], runs: list[list[int]]) -> Iterator[Keyed]:
    def block(offset: int) -> list[Keyed]:
        spill.seek(offset)
        rows: list[Keyed] = pickle.load(spill)
        return rows

    with spill:
        yield from heapq.merge(*(chain.from_iterable(map(block, offsets)) for offsets in runs))
