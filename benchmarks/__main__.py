"""Each figure is a ratio against a peer, measured in the same run. Exits 1 if a target is missed."""

import argparse
import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

import tariffbook
from benchmarks import books, commands, intervals, rebill

ROWS = {
    "ingest": books.real_books,
    "intervals": lambda scratch, folder: intervals.figures(),
    "rebill": lambda scratch, folder: rebill.figures(scratch),
    "store": lambda scratch, folder: commands.large_store(scratch),
    "help": lambda scratch, folder: commands.start_up(),
    "long": lambda scratch, folder: books.long_filing(scratch),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; default: all")
    parser.add_argument("--books", type=Path, metavar="FOLDER", help="published tariff books, for `ingest`")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(unknown)}")
    if options.books and not options.books.is_dir():
        parser.error(f"{options.books} is no folder")
    # As an ordinary install does. Otherwise each command might compile the package afresh.
    compileall.compile_dir(Path(tariffbook.__file__).parent, quiet=1)
    print(f"Python {platform.python_version()}, {platform.system()}, {os.cpu_count()} cores\n")
    print("| Work | tariffbook | Peer | Ratio | Target | |\n|---|---|---|---|---|---|", flush=True)
    missed = False
    for row in options.rows or ROWS:
        if row == "ingest" and not options.books:
            print("| `ingest` of real books | not measured: give `BOOKS=FOLDER` | | | 8 or more | |")
            continue
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["TARIFFBOOK_CACHE"] = scratch
            for figure in ROWS[row](Path(scratch), options.books):
                print(figure, flush=True)
                missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
