"""Run extraction over a folder of PDFs, to find whole kinds of failure and to see what a change did.

    python benchmarks/corpus.py FOLDER --save before.json
    python benchmarks/corpus.py FOLDER --against before.json

Exits 1 if any file crashed the reader. A file refused with a reason is no crash.
"""

import argparse
import json
import sys
import time
import traceback
from collections import Counter
from dataclasses import asdict, dataclass, field
from fnmatch import fnmatch
from pathlib import Path

from tariffbook.extract import extract_filing
from tariffbook.ingest import read_document
from tariffbook.model.component import Component, Kind
from tariffbook.model.errors import UnreadableFile


@dataclass
class Outcome:
    """What came of one file. Each fact is a line of text, so that two runs compare as sets."""

    pages: int = 0
    identified: int = 0
    understood: int = 0
    unread: int = 0
    seconds: float = 0.0
    refused: str = ""
    crash: str = ""
    facts: list[str] = field(default_factory=list)
    unread_by_page: dict[str, int] = field(default_factory=dict)


def measure(path: Path) -> Outcome:
    outcome, started = Outcome(), time.process_time()
    try:
        document = read_document(path.name, path.read_bytes())
        outcome.pages = len(document.pages)
        sheets = extract_filing([document]).sheets
    except (UnreadableFile, OSError) as error:
        return Outcome(refused=str(error))
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        outcome.crash = f"{error!r} at {Path(place.filename).name}:{place.lineno}"
        return outcome
    outcome.seconds = time.process_time() - started
    outcome.identified = len({page for s in sheets if s.number or s.schedule for page in s.pages})
    for sheet in sheets:
        identity = f"sheet {sheet.number} revision {sheet.revision} {sheet.effective} {sheet.schedule}"
        outcome.facts += [f"p. {page}: {identity}" for page in sheet.pages]
        outcome.facts += map(describe, sheet.components)
        outcome.understood += sum(component.kind is not Kind.PERCENT for component in sheet.components)
        outcome.unread += len(sheet.unread)
    outcome.unread_by_page = dict(Counter(str(source.page) for sheet in sheets for source in sheet.unread))
    return outcome


def describe(component: Component) -> str:
    block = component.block and f"{component.block.start}-{component.block.end or ''}"
    words = (component.kind, component.role, component.certainty, block, component.season, component.period)
    details = " ".join(str(word) for word in (*words, component.option) if word)
    return f"p. {component.source.page}: {component.amount:f}/{component.per} {details}"


def share(part: int, whole: int) -> str:
    return f"{part}/{whole} ({part / whole:.1%})" if whole else "none"


def print_summary(run: dict[str, Outcome], worst: int) -> None:
    for name, outcome in run.items():
        if outcome.crash or outcome.refused:
            print(
                f"{name}: " + (f"CRASH {outcome.crash}" if outcome.crash else f"refused: {outcome.refused}")
            )
        else:
            amounts = share(outcome.understood, outcome.understood + outcome.unread)
            print(f"{name}: identity {share(outcome.identified, outcome.pages)}, amounts {amounts}")
    unread = Counter({(name, page): n for name, o in run.items() for page, n in o.unread_by_page.items()})
    for (name, page), count in unread.most_common(worst):
        print(f"  {count} unread: {name} p. {page}")
    outcomes = run.values()
    pages, understood = sum(o.pages for o in outcomes), sum(o.understood for o in outcomes)
    crashes, refusals = sum(bool(o.crash) for o in outcomes), sum(bool(o.refused) for o in outcomes)
    print(f"Files: {len(run)}, crashes: {crashes}, refused: {refusals}")
    print(f"Pages with a sheet identity: {share(sum(o.identified for o in outcomes), pages)}")
    print(f"Amounts understood: {share(understood, understood + sum(o.unread for o in outcomes))}")
    print(f"CPU a page: {1000 * sum(o.seconds for o in outcomes) / max(pages, 1):.1f} ms")


def print_changes(before: dict[str, Outcome], after: dict[str, Outcome], most: int) -> None:
    totals: Counter[str] = Counter()
    for name in sorted(before.keys() | after.keys()):
        if name not in before or name not in after:
            print(f"{name}: only in {'this' if name in after else 'the saved'} run")
            continue
        old, new = Counter(before[name].facts), Counter(after[name].facts)
        for word, facts in (("lost", old - new), ("gained", new - old)):
            totals[word] += facts.total()
            for fact in list(facts)[:most]:
                print(f"{name}: {word} {fact}")
    print(f"Since the saved run: {totals['gained']} facts gained, {totals['lost']} lost")


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--save", type=Path, metavar="JSON", help="keep this run")
    parser.add_argument("--against", type=Path, metavar="JSON", help="show what changed since a saved run")
    parser.add_argument("--skip", action="append", default=[], metavar="GLOB", help="paths to leave out")
    parser.add_argument("--show", type=int, default=10, metavar="N", help="worst pages, and changes a file")
    options = parser.parse_args(arguments)
    try:
        saved = json.loads(options.against.read_text(encoding="utf-8")) if options.against else {}
        before = {name: Outcome(**fields) for name, fields in saved.items()}
    except (OSError, ValueError, TypeError, AttributeError) as error:
        parser.error(f"{options.against} is not a run kept with --save: {error}")
    paths = sorted(path for path in options.folder.rglob("*") if path.suffix.lower() == ".pdf")
    named = {path.relative_to(options.folder).as_posix(): path for path in paths}
    run = {
        name: measure(path)
        for name, path in named.items()
        if not any(fnmatch(name, glob) for glob in options.skip)
    }
    if not run:
        parser.error(f"there is no PDF to read under {options.folder}")
    print_summary(run, options.show)
    if options.against:
        print_changes(before, run, options.show)
    if options.save:
        options.save.write_text(json.dumps({name: asdict(o) for name, o in run.items()}), encoding="utf-8")
    return int(any(outcome.crash for outcome in run.values()))


if __name__ == "__main__":
    sys.exit(main())
