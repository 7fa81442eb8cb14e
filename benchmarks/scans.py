"""Scan typeset PDFs in imitation, and compare what OCR extracts with what the originals give.

    python benchmarks/scans.py [FOLDER_OR_PDF ...] [--pages 4] [--specimens 8] [--scanner 200-grey] [--show]

With no PDFs named it uses fixtures/. Exits 1 if under 95% of prices are found, or over 1% are wrong
without being marked ambiguous.
"""

import argparse
import os
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rapidfuzz.distance import LCSseq
from scanner import SCANNERS
from specimens import draw_specimens

from tariffbook.extract import extract_filing
from tariffbook.ingest import read_document
from tariffbook.model.component import Certainty
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Document, Medium


def prices(document: Document, struck: bool) -> tuple[Counter, Counter]:
    """The page, amount and unit of the sure prices, and of the ambiguous ones."""
    try:
        sheets = extract_filing([document]).sheets
    except UnreadableFile:
        sheets = ()
    readings = [sheet.prior for sheet in sheets if sheet.prior] if struck else sheets
    sure, ambiguous = Counter(), Counter()
    for each in (component for reading in readings for component in reading.components):
        tally = ambiguous if each.certainty is Certainty.AMBIGUOUS else sure
        tally[each.source.page, each.amount, each.per] += 1
    return sure, ambiguous


def compare(original: Document, scanned: Document, show: bool) -> Counter:
    counts = Counter(pages=len(original.pages))
    for kind in ("new", "old"):
        (true, unsure), (sure, ambiguous) = (prices(each, kind == "old") for each in (original, scanned))
        printed = {(page, amount) for page, amount, _ in true + unsure}
        if kind == "old":
            # A page wrongly taken for a redline repeats its prices as old ones, and is counted as such below.
            printed |= {
                key[:2] for key in prices(original, False)[0] if not original.pages[key[0] - 1].changed
            }
        wrong = Counter({key: count for key, count in sure.items() if key[:2] not in printed})
        counts[kind] += true.total()
        counts[f"{kind} found"] += (true & sure).total()
        counts[f"{kind} ambiguous"] += (ambiguous - unsure).total()
        counts[f"{kind} wrong"] += wrong.total()
        for title, keys in (("missed", true - sure), ("WRONG", wrong)) if show else ():
            for page, amount, per in keys:
                print(f"  {scanned.origin.file} p. {page}: {title} {kind} {amount}/{per}")
    for typeset, read in zip(original.pages, scanned.pages, strict=True):
        words = [word for word in typeset.accepted().text.split() if any(map(str.isalnum, word))]
        counts["words"] += len(words)
        counts["words found"] += LCSseq.similarity(words, read.accepted().text.split())
        counts["clean"] += not typeset.changed
        counts["false redlines"] += read.changed and not typeset.changed
    return counts


def samples(options: argparse.Namespace) -> Iterator[tuple[str, bytes, list[int], Document]]:
    """Each file's name and bytes, some of its pages that have prices, and those pages as typeset."""
    paths = [
        pdf for path in options.paths for pdf in (sorted(path.rglob("*.pdf")) if path.is_dir() else [path])
    ]
    files = [(path.name, path.read_bytes(), options.pages) for path in paths]
    if options.specimens:
        files.append(("specimens.pdf", draw_specimens(options.seed, options.specimens), options.specimens))
    for name, data, most in files:
        document = read_document(name, data)
        typeset = {page.number for page in document.pages if page.medium is Medium.TYPESET}
        priced = sorted({page for page, _, _ in prices(document, False)[0]} & typeset)
        chosen = sorted(random.Random(f"{options.seed} {name}").sample(priced, min(most, len(priced))))
        if chosen:
            yield name, data, chosen, _renumbered(document, chosen)


def _renumbered(document: Document, chosen: list[int]) -> Document:
    pages = (document.pages[number - 1] for number in chosen)
    return replace(
        document,
        pages=tuple(
            replace(page, number=number, lines=tuple(replace(line, page=number) for line in page.lines))
            for number, page in enumerate(pages, 1)
        ),
    )


def report(title: str, counts: Counter) -> None:
    tallies = (
        f"{kind} prices {counts[kind + ' found']}/{counts[kind]} "
        f"({counts[kind + ' ambiguous']} ambiguous, {counts[kind + ' wrong']} wrong)"
        for kind in ("new", "old")
    )
    print(
        f"{title}: {counts['pages']} pages; {'; '.join(tallies)}; "
        f"words {counts['words found'] / max(counts['words'], 1):.1%}; "
        f"false redlines {counts['false redlines']}/{counts['clean']}; "
        f"{counts['seconds'] / max(counts['pages'], 1):.2f} CPU s a page",
        flush=True,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, default=[Path(__file__).parents[1] / "fixtures"])
    parser.add_argument("--pages", type=int, default=4, help="pages to take from each file")
    parser.add_argument("--specimens", type=int, default=0, help="pages of generated redlines to add")
    parser.add_argument("--scanner", action="append", choices=SCANNERS, help="default: all")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the scans, and reuse them")
    parser.add_argument("--show", action="store_true", help="list the prices missed")
    options = parser.parse_args()
    chosen, total = list(samples(options)), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["TARIFFBOOK_CACHE"] = scratch
        for scanner in options.scanner or SCANNERS:
            counts = Counter()
            for name, data, pages, original in chosen:
                path = (options.keep or Path(scratch)) / f"{scanner}-{options.seed}-{len(pages)}-{name}"
                if not (options.keep and path.exists()):
                    path.write_bytes(SCANNERS[scanner].scan_file(data, pages, f"{options.seed} {name}"))
                started = time.process_time()
                scanned = read_document(path.name, path.read_bytes())
                counts["seconds"] += time.process_time() - started
                counts.update(compare(original, scanned, options.show))
            report(scanner, counts)
            total.update(counts)
    report("all", total)
    return int(total["new found"] < 0.95 * total["new"] or total["new wrong"] > 0.01 * total["new"])


if __name__ == "__main__":
    sys.exit(main())
