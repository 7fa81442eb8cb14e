"""`ingest` as a whole command: real books against pdfplumber, and a long filing against a short one."""

import random
import textwrap
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean

import pdfplumber
from reportlab.pdfgen.canvas import Canvas

import tariffbook
from benchmarks.measuring import Figure, run_tariffbook
from tariffbook.ingest import count_pages

SHORTEST_BOOK = 50
_PEER_STRIDE = 8
_CHARGES = (
    ("Customer Charge", 2, "per month"),
    ("Demand Charge", 2, "per kW"),
    ("First 800 kWh", 5, "per kWh"),
    ("Over 800 kWh", 5, "per kWh"),
)
_TERMS = {
    "AVAILABILITY": "Offered throughout the territory to members whose lines adjoin ours at one point.",
    "BILLING DEMAND": "The billing demand is the highest 15-minute demand in the month, but at least 20 kW.",
    "MINIMUM BILL": "The minimum monthly bill is the Customer Charge.",
    "TERMS OF SERVICE": "The member keeps the meter clear and lets our staff reach it at all fair hours. "
    * 18,
}


def real_books(scratch: Path, folder: Path) -> Iterator[Figure]:
    """We run before and after the peer, in case the machine's load changes, and report the mean."""
    lengths = {path: count_pages(path.name, path.read_bytes()) or 0 for path in sorted(folder.rglob("*.pdf"))}
    books = [path for path, length in lengths.items() if length >= SHORTEST_BOOK]
    if not books:
        raise SystemExit(f"{folder} holds no PDF of {SHORTEST_BOOK} pages or more.")
    pages = sum(lengths[path] for path in books)
    first = run_tariffbook(scratch / "first.db", "ingest", *books)
    # In a fresh process, so that the peer isn't slowed by collecting what earlier rows left behind.
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        other = fresh.submit(_pdfplumber_seconds_a_page, books).result()
    second = run_tariffbook(scratch / "second.db", "ingest", *books)
    own, cpu = (
        (first.seconds + second.seconds) / 2 / pages,
        (first.cpu_seconds + second.cpu_seconds) / 2 / pages,
    )
    yield Figure(
        f"`ingest` of {len(books)} real books, {pages:,} pages",
        f"{own * 1e3:.1f} ms a page ({cpu * 1e3:.1f} of CPU)",
        f"pdfplumber {other * 1e3:.1f} ms",
        other / own,
        least=8,
    )


def _pdfplumber_seconds_a_page(books: list[Path]) -> float:
    """On a sample of the pages, since all of them would take five minutes."""
    times = []
    for path in books:
        with pdfplumber.open(path) as pdf:
            for page in pdf.pages[::_PEER_STRIDE]:
                started = time.perf_counter()
                page.extract_text()
                page.close()
                times.append(time.perf_counter() - started)
    return fmean(times)


def long_filing(scratch: Path) -> Iterator[Figure]:
    runs = {}
    for pages in (500, 5000):
        path, store = scratch / f"{pages}.pdf", scratch / f"{pages}.db"
        draw_book(path, pages)
        runs[pages] = run_tariffbook(store, "ingest", path, weigh=True)
        assert tariffbook.open(store).filings()[0].sheets == pages
    work, short, long = "`ingest` of one filing of 5,000 pages", runs[500].seconds, runs[5000].seconds
    yield Figure(work, f"{long:.1f} s", f"500 pages {short:.1f} s", long / short, most=11)
    yield Figure.memory(work, runs[5000], 1000)


def draw_book(path: Path, pages: int) -> None:
    """Each page is a schedule of about 2,000 characters, as real pages are."""
    chance, canvas = random.Random(0), Canvas(str(path), pagesize=(612, 792), invariant=True)
    for number in range(1, pages + 1):
        canvas.setFont("Times-Roman", 11)
        canvas.drawString(72, 740, "Larch Hollow Power Company")
        canvas.drawString(380, 740, f"Original Sheet No. {number}")
        canvas.drawString(200, 700, f"SCHEDULE G{number} - GENERAL SERVICE")
        canvas.drawString(72, 670, "MONTHLY RATE")
        for row, (label, decimals, unit) in enumerate(_CHARGES):
            amount = chance.uniform(4, 60) if decimals == 2 else chance.uniform(0.02, 0.19)
            canvas.drawString(90, 654 - 14 * row, label)
            canvas.drawString(320, 654 - 14 * row, f"${amount:.{decimals}f} {unit}")
        lines = (line for heading, text in _TERMS.items() for line in ("", heading, *textwrap.wrap(text, 95)))
        for row, line in enumerate(lines):
            canvas.drawString(72, 596 - 14 * row, line)
        canvas.drawString(72, 50, "Effective: March 1, 2024")
        canvas.showPage()
    canvas.save()
