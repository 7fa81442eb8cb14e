"""A rebill as a table, JSON, CSV or a workbook. All but the table stream, an account at a time."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import lru_cache
from io import StringIO
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import TextIO

from tariffbook.model.rebill import Rebill, Rebilled, RebilledAccount, RowError, Totals
from tariffbook.reports.saving import CSV_ENCODING, replacing
from tariffbook.reports.shapes import Json, decimal_text
from tariffbook.reports.table import Cell, Table, csv_cell

_AMOUNTS = ("Billed", "Correct", "Difference", "Interest", "Due")
BILL_COLUMNS = ("Row", "Account", "Schedule", "From", "To", *_AMOUNTS, "Cause", "Problem")
ACCOUNT_COLUMNS = ("Account", "Bills", "Wrong", "Incomplete", "Errors", *_AMOUNTS)
ALL_ACCOUNTS = "All accounts"


def _problem(bill: Rebilled) -> str | None:
    return f"Incomplete: {' '.join(bill.missing)}" if bill.missing else None


def _bill_rows(account: RebilledAccount) -> Iterator[Sequence[Cell]]:
    """A row that couldn't be billed is listed too, so that none goes missing unseen."""
    for bill in account.bills:
        yield (*bill[:8], bill.interest, bill.due, bill.cause, _problem(bill))
    yield from map(_error_row, account.errors)


def _error_row(error: RowError) -> Sequence[Cell]:
    return (error.row, error.account, *[None] * (len(BILL_COLUMNS) - 3), f"Error: {error.message}")


@lru_cache(4096)
def _field(cell: Cell) -> str:
    """Words or a date as CSV holds them."""
    line = StringIO()
    csv.writer(line).writerow((csv_cell(cell), None))
    return line.getvalue().removesuffix(",\r\n")


def _bill_lines(account: RebilledAccount) -> str:
    """Most of a row is figures, which need no quoting, and the rest repeats. So this beats csv.writer."""
    name = _field(account.account)
    return "".join(
        [
            f"{b.row},{name},{_field(b.schedule)},{_field(b.start)},{_field(b.end)},"
            f"{b.billed!s},{b.correct!s},{b.difference!s},{'' if b.interest is None else b.interest!s},"
            f"{'' if b.due is None else b.due!s},{_field(b.cause) if b.cause else ''},"
            f"{_field(_problem(b)) if b.missing else ''}\n"
            for b in account.bills
        ]
    )


def bills_table(accounts: Iterable[RebilledAccount]) -> Table:
    rows = [
        (*bill[:8], "incomplete: see the notes" if bill.missing else bill.cause)
        for account in accounts
        for bill in account.bills
    ]
    return Table((*BILL_COLUMNS[:8], "Cause"), rows, empty="No row could be billed.")


def accounts_table(accounts: Iterable[RebilledAccount], totals: Totals) -> Table:
    rows = [(account.account, *account.totals) for account in accounts]
    return Table(ACCOUNT_COLUMNS, [*rows, (ALL_ACCOUNTS, *totals)])


def write_csv(rebill: Rebill, bills: TextIO | None, accounts: TextIO | None) -> None:
    bill_writer, account_writer = (
        stream and csv.writer(stream, lineterminator="\n") for stream in (bills, accounts)
    )
    for writer, columns in ((bill_writer, BILL_COLUMNS), (account_writer, ACCOUNT_COLUMNS)):
        if writer:
            writer.writerow(columns)
    for account in rebill.accounts:
        name = csv_cell(account.account)
        if bills and bill_writer:
            bills.write(_bill_lines(account))
            bill_writer.writerows((row[0], name, *row[2:]) for row in map(_error_row, account.errors))
        if account_writer:
            account_writer.writerow((name, *account.totals))


def _bill_json(bill: Rebilled) -> Json:
    amounts = ("billed", "correct", "difference", "interest", "due")
    return {
        "row": bill.row,
        "account": bill.account,
        "schedule": bill.schedule,
        "from": bill.start.isoformat(),
        "to": bill.end.isoformat(),
        **{name: decimal_text(getattr(bill, name)) for name in amounts},
        "cause": bill.cause,
        "complete": not bill.missing,
        "missing": bill.missing,
        "assumptions": bill.assumptions,
        "warnings": bill.warnings,
    }


def _error_json(error: RowError) -> Json:
    return {"row": error.row, "account": error.account, "message": error.message}


def totals_json(totals: Totals) -> Json:
    return {
        name: value if isinstance(value, int) else decimal_text(value)
        for name, value in totals._asdict().items()
    }


class _JsonList:
    def __init__(self, stream: TextIO) -> None:
        self.stream, self._before = stream, "\n"

    def add(self, items: Iterable[Json]) -> None:
        for item in items:
            self.stream.write(f"{self._before}    {json.dumps(item)}")
            self._before = ",\n"


def write_json(rebill: Rebill, stream: TextIO) -> None:
    with (
        TemporaryFile("w+", encoding="ascii") as held_errors,
        TemporaryFile("w+", encoding="ascii") as held_totals,
    ):
        bills, errors, totals = map(_JsonList, (stream, held_errors, held_totals))
        stream.write('{\n  "bills": [')
        for account in rebill.accounts:
            bills.add(map(_bill_json, account.bills))
            errors.add(map(_error_json, account.errors))
            totals.add([{"account": account.account, **totals_json(account.totals)}])
        for name, held in (("errors", errors), ("accounts", totals)):
            stream.write(f'\n  ],\n  "{name}": [')
            held.stream.seek(0)
            copyfileobj(held.stream, stream)
    stream.write(f'\n  ],\n  "totals": {json.dumps(totals_json(rebill.totals))},')
    stream.write(f'\n  "notes": {json.dumps(rebill.notes)}\n}}\n')


def _write_workbook(rebill: Rebill, target: Path) -> None:
    from tariffbook.reports.workbook import WorkbookWriter

    writer = WorkbookWriter()
    totals, bills = writer.sheet("Accounts", ACCOUNT_COLUMNS), writer.sheet("Bills", BILL_COLUMNS)
    for account in rebill.accounts:
        bills.add(_bill_rows(account))
        totals.add([(account.account, *account.totals)])
    totals.add([(ALL_ACCOUNTS, *rebill.totals)])
    writer.sheet("Notes", ("Note",)).add((note,) for note in rebill.notes)
    writer.save(target)


def output_files(target: Path) -> list[Path]:
    """A CSV file holds one table, so the accounts' totals go beside it."""
    return [target, target.with_suffix(".accounts.csv")] if target.suffix.lower() == ".csv" else [target]


def save_rebill(rebill: Rebill, target: Path) -> None:
    with ExitStack() as stack:
        drafts = [stack.enter_context(replacing(path)) for path in output_files(target)]
        if target.suffix.lower() == ".xlsx":
            _write_workbook(rebill, drafts[0])
        elif target.suffix.lower() == ".json":
            write_json(rebill, stack.enter_context(drafts[0].open("w", encoding="ascii")))
        else:
            bills, accounts = (
                stack.enter_context(path.open("w", encoding=CSV_ENCODING, newline="")) for path in drafts
            )
            write_csv(rebill, bills, accounts)
