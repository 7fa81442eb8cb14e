"""`rebill` of a million monthly bills, file to file, against PySAM's monthly bills a second.

The sheet is in month order, as billing systems write it. It spans three years, a rate change and twenty
read cycles, with block, seasonal and ratcheted demand schedules and a monthly factor. One bill in twenty
is wrong, and half of those fit no cause, so that every cause is tried.
"""

import csv
import random
from datetime import date
from decimal import Decimal
from pathlib import Path

import tariffbook
from benchmarks.intervals import compare
from benchmarks.measuring import FIXTURES, Figure, run_tariffbook

HEADINGS = ("account", "schedule", "from", "to", "kwh", "kw", "PCA", "billed")
MONTHS, CYCLES, PATTERNS = 36, 20, 400


def _read_date(month: int, cycle: int) -> date:
    return date(2022 + month // 12, month % 12 + 1, cycle + 1)


def _write(path: Path, rows) -> None:
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(HEADINGS)
        writer.writerows(rows)


def write_sheet(book: tariffbook.TariffBook, path: Path, count: int) -> int:
    """Accounts repeat a few hundred patterns of usage, which is only to make the sheet quickly."""
    chance, rows = random.Random(0), []
    for month in range(MONTHS):
        for pattern in range(PATTERNS):
            schedule = "LB" if pattern % 19 == 0 else "SB" if pattern % 9 == 0 else "RS"
            kw = chance.randint(40, 300) if schedule == "LB" else ""
            kwh = chance.randint(200, 2500) * (30 if kw else 1)
            dates = (_read_date(month + step, pattern % CYCLES) for step in (0, 1))
            rows.append([pattern, schedule, *dates, kwh, kw, Decimal(month * 37 % 23 - 6) / 2000, 0])
    _write(path, rows)
    for account in book.rebill(path).accounts:
        assert not account.errors, account.errors
        for bill in account.bills:
            row = rows[bill.row - 2]
            mistakes = [Decimal("0.37"), -round(row[4] * row[6], 2), *[0] * 38]
            row[-1] = bill.correct + chance.choice(mistakes)
    accounts = -(-count // MONTHS)
    _write(
        path,
        (
            [f"{account * 7919 % 10**8:08}", *rows[month * PATTERNS + account % PATTERNS][1:]]
            for month in range(MONTHS)
            for account in range(accounts)
        ),
    )
    return accounts * MONTHS


def figures(scratch: Path, count: int = 1_000_000) -> list[Figure]:
    store, sheet, result = (scratch / file for file in ("store.db", "bills.csv", "result.csv"))
    book = tariffbook.open(store)
    book.ingest(*FIXTURES)
    count = write_sheet(book, sheet, count)
    before = compare(60)[1]
    run = run_tariffbook(store, "rebill", sheet, "--output", result, status=1, weigh=True)
    # PySAM's better showing, in case the machine's load changed meanwhile.
    own, other = count / run.seconds, 12 / min(before, compare(60)[1])
    with result.open(encoding="utf-8-sig") as stream:
        assert sum(not row["Problem"] for row in csv.DictReader(stream)) == count
    work = f"`rebill` of {count:,} bills"
    return [
        Figure(work, f"{own:,.0f} a second", f"PySAM {other:,.0f}", own / other, least=3),
        Figure.memory(work, run, 500),
    ]
