"""OCR. Nothing of the `ocr` extra is loaded until a page has to be read."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from tariffbook.ingest.limits import READERS_AT_ONCE
from tariffbook.ingest.marks.draft import Draft
from tariffbook.ingest.scan.extra import install_line, installed
from tariffbook.ingest.scan.sighting import Picture
from tariffbook.model.page import Medium, Origin, Page
from tariffbook.model.progress import Progress

_MOST_WORKERS = 8
_UNCONFIRMED = "OCR could not read the picture, so the file's own text was used unchecked. Check it."

Camera = Callable[[], Picture]
"""Makes a page's picture when its turn comes: a book's worth would not fit in memory."""


def read_scans(origin: Origin, scans: Sequence[tuple[Draft, Camera]], progress: Progress) -> list[Draft]:
    """Each page as OCR reads it, given what was made of it without."""
    if not scans or not installed():
        return [replace(draft, page=_without_ocr(draft.page)) for draft, _ in scans]
    task, drafts = f"Reading scanned pages of {origin.file}", []
    progress(task, 0, len(scans))
    # The work is in onnxruntime and OpenCV, which let go of the interpreter, so threads are enough.
    pool = ThreadPoolExecutor(min(max(2, _cores() // READERS_AT_ONCE.get()), _cores(), _MOST_WORKERS))
    try:
        for draft in pool.map(lambda scan: _read(origin, *scan), scans):
            drafts.append(draft)
            progress(task, len(drafts), len(scans))
    finally:
        pool.shutdown(cancel_futures=True)
    return drafts


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _without_ocr(page: Page) -> Page:
    cause = (
        "The page is a scan. Its hidden text was used unchecked, and strikes were not looked for."
        if page.medium is Medium.SCANNED
        else page.problem
    )
    return replace(page, problem=f"{cause} To read it, install OCR: {install_line()}")


def _read(origin: Origin, unread: Draft, camera: Camera) -> Draft:
    from tariffbook.ingest.scan import cache

    picture = camera()
    entry = cache.entry(picture)
    sighting = cache.recall(entry)
    if sighting is None:
        from tariffbook.ingest.scan.page import read_picture

        sighting = read_picture(picture)
        cache.keep(entry, sighting)
    draft = sighting.draft(origin, unread.page.number or 1)
    if unread.page.lines and not draft.page.lines:
        return replace(unread, page=replace(unread.page, problem=_UNCONFIRMED))
    return draft
