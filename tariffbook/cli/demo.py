"""`demo`: the whole job, with the command behind each step."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from tariffbook.book import TariffBook
from tariffbook.book.demonstration import FACTOR, FACTOR_CODE, KWH, MONTHS, SCHEDULE, Demonstration
from tariffbook.cli.audit import show_filing
from tariffbook.cli.options import json_option
from tariffbook.cli.output import say, show_json, show_table
from tariffbook.cli.serve import address_options, run_server
from tariffbook.reports.bill import bill_json, bill_table
from tariffbook.reports.findings import audit_json
from tariffbook.reports.history import ingested_json, timeline_json, timeline_table


@click.command()
@click.option(
    "--keep", metavar="PATH", help="Keep the demo's store in this new file, to try other commands on."
)
@click.option("--serve", is_flag=True, help="Open the web app on the demo's store.")
@address_options
@json_option
def demo(keep: str | None, serve: bool, as_json: bool, **address: Any) -> None:
    """Run the whole job on an invented cooperative's filings. Your own store is not touched."""
    if serve and as_json:
        raise click.UsageError("Give --serve or --json, not both.")
    if serve:
        with TemporaryDirectory(prefix="tariffbook-", ignore_cleanup_errors=True) as scratch:
            store = keep or Path(scratch, "demo.db")
            TariffBook.demo(keep=store)
            run_server(TariffBook(store), **address)
        return
    result = TariffBook.demo(keep=keep)
    if as_json:
        show_json(
            {
                "ingest": ingested_json(result.ingested),
                "audit": audit_json(result.audit),
                "history": timeline_json(result.history),
                "bills": [bill_json(bill) for bill in result.bills],
            }
        )
        return
    _show_steps(result)
    if keep:
        say(f"\nThe store is kept. Try: tariffbook --db {keep} schedules")
    else:
        say("\nTo see these filings in the browser: tariffbook demo --serve")
        say("To try other commands on them: tariffbook demo --keep demo.db")


def _step(heading: str, command: str) -> None:
    click.secho(heading, bold=True)
    say(f"$ tariffbook {command}\n")


def _show_steps(result: Demonstration) -> None:
    names = [Path(one.files[0]).name for one in result.ingested]
    _step("1. Read an invented cooperative's filings into a history", "ingest fixtures/*.pdf")
    for name, one in zip(names, result.ingested, strict=True):
        say(f"{name}: {one.outcome}")
    say()
    _step("2. Audit the latest, which has planted faults", f"audit fixtures/{names[-1]}")
    show_filing(result.audit.filings[0])
    _step("3. Follow the residential rate through its revisions", f"history --schedule {SCHEDULE}")
    show_table(timeline_table(result.history))
    for number, (month, bill) in enumerate(zip(MONTHS, result.bills, strict=True), 4):
        say()
        call = f"bill --schedule {SCHEDULE} --month {month} --kwh {KWH} --factor {FACTOR_CODE}={FACTOR}"
        _step(f"{number}. Bill {KWH:,} kWh at the rates of {month}", call)
        show_table(bill_table(bill))
