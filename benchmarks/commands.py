"""Whole commands: start-up, and questions put to a large store."""

import hashlib
import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from statistics import median

import tariffbook
from benchmarks.books import draw_book
from benchmarks.measuring import FIXTURES, Figure, Run, run_python, run_tariffbook
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.page import Origin
from tariffbook.store.packing import Reading
from tariffbook.store.store import Store

SHEETS, REVISIONS, SHEETS_A_FILING, SHEETS_A_SCHEDULE = 2000, 50, 100, 4
_QUESTIONS = (
    ("rates", "--schedule", "RS", "--on", "2024-01-15"),
    ("bill", "--schedule", "RS", "--month", "2024-01", "--kwh", "1200"),
)


def _compare(work: str, own: Callable[[], Run], peer: str, other: Callable[[], Run], most: float) -> Figure:
    rounds = [(own().seconds, other().seconds) for _ in range(9)]
    ours, theirs = map(median, zip(*rounds, strict=True))
    return Figure(work, f"{ours * 1e3:.0f} ms", f"{peer} {theirs * 1e3:.0f} ms", ours / theirs, most=most)


def start_up() -> Iterator[Figure]:
    own, other = partial(run_python, "-m", "tariffbook", "--help"), partial(run_python, "-c", "import click")
    yield _compare("`--help`", own, "`import click`", other, 2)


def large_store(scratch: Path) -> Iterator[Figure]:
    small, large, added = scratch / "demo.db", scratch / "large.db", scratch / "added.pdf"
    tariffbook.open(small).ingest(*FIXTURES)
    shutil.copy(small, large)
    fill(large)
    draw_book(added, 3)
    adding = ("ingest", added, "--again", "--utility", tariffbook.open(small).filings()[0].utility)
    for call in (*_QUESTIONS, adding):
        own, other = (partial(run_tariffbook, store, *call) for store in (large, small))
        yield _compare(
            f"`{call[0]}` on {SHEETS * REVISIONS:,} sheet revisions", own, "demo store", other, 1.3
        )


def fill(path: Path) -> None:
    """More schedules, all of the demo's own utility, where they are most in the way of a question."""
    store, book = Store(str(path)), tariffbook.open(path).extract(FIXTURES[0])
    model = next(sheet for sheet in book.sheets if sheet.components)
    for revision in range(REVISIONS):
        day = date(2000, 1, 1) + timedelta(190 * revision)
        for first in range(0, SHEETS, SHEETS_A_FILING):
            sheets = tuple(
                replace(
                    model,
                    number=str(1000 + number),
                    revision=revision,
                    cancels=revision - 1 if revision else None,
                    effective=day,
                    schedule=f"X{number // SHEETS_A_SCHEDULE}",
                    title=f"Special Contract {number // SHEETS_A_SCHEDULE}",
                    continued=bool(number % SHEETS_A_SCHEDULE),
                )
                for number in range(first, first + SHEETS_A_FILING)
            )
            name = f"{first}-{revision}.pdf"
            origin = Origin(name, hashlib.sha256(name.encode()).hexdigest())
            reading = Reading(Filing((origin,), sheets, book.utility, day), Supplied())
            store.add_filing(reading, [(name, name.encode())], Supplied())
