"""The `rebill` command."""

import gc
import sys
from itertools import islice
from pathlib import Path
from typing import Any

import click

from tariffbook.cli.options import csv_option, json_option, named_values, open_book, utility_option
from tariffbook.cli.output import complain, progress_bar, say, show_json, show_table, warn
from tariffbook.cli.usage import table_file_options
from tariffbook.model.bill import Split
from tariffbook.model.progress import silent
from tariffbook.model.rebill import Rebill, RebilledAccount
from tariffbook.reports.rebill import (
    accounts_table,
    bills_table,
    output_files,
    totals_json,
    write_csv,
    write_json,
)

_ROWS_SHOWN = 500
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_FOUND_SOMETHING = 1


@click.command()
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", help="Write the result to a .csv, .xlsx or .json file.")
@click.option("--by-account", is_flag=True, help="Show only each account's totals.")
@utility_option
@click.option("--schedule", metavar="CODE", help="Rebill every row under this schedule.")
@click.option("--filing", metavar="ID", help="Rebill as if that filing were in effect.")
@click.option("--option", "options", multiple=True, metavar="TEXT", help="As for `bill`, on every row.")
@click.option("--rider", "riders", multiple=True, metavar="CODE", help="As for `bill`, on every row.")
@click.option(
    "--factor", "factors", multiple=True, metavar="CODE=N", callback=named_values, help="For rows with none."
)
@click.option(
    "--set", "facts", multiple=True, metavar="NAME=N", callback=named_values, help="For rows with none."
)
@click.option(
    "--tax", "taxes", multiple=True, metavar="NAME=PERCENT", callback=named_values, help="A tax or fee."
)
@click.option("--base-only", is_flag=True, help="Leave out riders and adjustment clauses.")
@click.option(
    "--proration", type=click.Choice([s.value for s in Split]), default="days", help="As for `bill`."
)
@click.option("--interest", metavar="PERCENT", help="Simple interest a year on overcharges.")
@click.option("--interest-rates", metavar="FILE", help="The same, from a table of dates and percents.")
@click.option("--backbill-months", type=int, metavar="N", help="Recover no undercharge older than this.")
@click.option("--as-of", metavar="DATE", help="The day to which both are reckoned. Default: today.")
@click.option("--last-day-included", is_flag=True, help="`to` is the last day of service, not the read date.")
@table_file_options
@json_option
@csv_option
def rebill(
    file: str, output: str | None, by_account: bool, as_json: bool, as_csv: bool, **terms: Any
) -> None:
    """Recompute past bills and compare them with what was charged.

    FILE is CSV or Excel with the columns account, schedule, from, to and billed, then usage (kwh, kw,
    on-peak kwh, therms, ...) and a column for each adjustment factor, headed by its code. The exit status
    is 1 if any bill differs, is incomplete or can't be computed.
    """
    if output and as_csv:
        raise click.UsageError("Give --output or --csv, not both.")
    # The rows make no cycles, and looking for some among the cached plans costs an eighth of the run.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    with progress_bar() as progress:
        result = open_book().rebill(file, output=output, progress=progress if output else silent, **terms)
    if as_json and output:
        show_json({"output": output, "totals": totals_json(result.totals), "notes": result.notes})
    elif as_json:
        write_json(result, sys.stdout)
    elif as_csv:
        write_csv(result, *((None, sys.stdout) if by_account else (sys.stdout, None)))
    elif output:
        show_table(accounts_table((), result.totals))
        say(f"Wrote {' and '.join(map(str, output_files(Path(output))))}.")
    else:
        _show(result, by_account)
    for note in () if as_json else result.notes:
        warn(note)
    if not result.all_right:
        raise click.exceptions.Exit(_FOUND_SOMETHING)


def _show(result: Rebill, by_account: bool) -> None:
    shown: list[RebilledAccount] = []
    rows = 0
    for account in result.accounts:
        if rows < _ROWS_SHOWN:
            shown.append(account)
        rows += 1 if by_account else len(account.bills) + len(account.errors)
    if not by_account:
        show_table(bills_table(shown))
        say()
    show_table(accounts_table(shown, result.totals))
    for error in islice((error for account in shown for error in account.errors), _ROWS_SHOWN):
        complain(f"Row {error.row}: {error.message}")
    if (
        sum(account.totals.bills + account.totals.errors for account in shown)
        < result.totals.bills + result.totals.errors
    ):
        warn(
            f"Only the first {len(shown)} accounts are shown; the last line totals all. Use --output for the "
            "rest."
        )
