"""The commands that ask what is on file and what was in force."""

from collections.abc import Iterable
from typing import Any

import click

from tariffbook.cli.options import (
    csv_option,
    json_option,
    known_on_option,
    open_book,
    schedule_option,
    utility_option,
)
from tariffbook.cli.output import explain, show_json, show_table, warn
from tariffbook.reports import history as report


def _warn_all(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(warning)


@click.command()
@utility_option
@json_option
@csv_option
def filings(utility: str | None, as_json: bool, as_csv: bool) -> None:
    """List the filings on file."""
    records = open_book().filings(utility=utility)
    if as_json:
        show_json({"filings": [report.filing_json(record) for record in records]})
    else:
        show_table(report.filings_table(records), as_csv)


@click.command()
@utility_option
@json_option
@csv_option
def schedules(utility: str | None, as_json: bool, as_csv: bool) -> None:
    """List the rate schedules, riders and rules on file."""
    entries = open_book().schedules(utility=utility)
    if as_json:
        show_json({"schedules": [report.schedule_json(entry) for entry in entries]})
    else:
        show_table(report.schedules_table(entries, always_utility=as_csv), as_csv)


@click.command()
@click.option("--on", metavar="DATE", help="Only the sheets in force on this day.")
@known_on_option
@utility_option
@json_option
@csv_option
def sheets(as_json: bool, as_csv: bool, **options: Any) -> None:
    """List every revision of every sheet on file, or those in force on a date."""
    revisions = open_book().sheets(**options)
    if as_json:
        show_json({"sheets": [report.revision_json(revision) for revision in revisions]})
    else:
        show_table(report.sheets_table(revisions), as_csv)


@click.command()
@click.option("--schedule", metavar="CODE", help="A code, or an unambiguous part of a title.")
@click.option("--sheet", metavar="NUMBER", help="A sheet, page or leaf number.")
@known_on_option
@utility_option
@json_option
@csv_option
def history(as_json: bool, as_csv: bool, **options: Any) -> None:
    """Show every revision of a schedule or sheet, oldest first, with those that never took effect."""
    timeline = open_book().history(**options)
    if as_json:
        show_json(report.timeline_json(timeline))
    else:
        show_table(report.timeline_table(timeline, every_price=as_csv), as_csv)
    _warn_all(timeline.warnings)


@click.command()
@schedule_option
@click.option("--on", required=True, metavar="DATE", help="The day of service.")
@known_on_option
@click.option("--filing", metavar="ID", help="As if this filing were in effect, whatever its status.")
@utility_option
@json_option
@csv_option
def rates(as_json: bool, as_csv: bool, **options: Any) -> None:
    """Show a schedule's own prices on a date. The clauses that it refers to are schedules of their own."""
    tariff = open_book().rates(**options)
    if as_json:
        show_json(report.rates_json(tariff))
    else:
        show_table(report.rates_table(tariff), as_csv)
        if not as_csv:
            explain("\n" + "\n".join(report.citations(tariff)))
    _warn_all([*tariff.warnings, *report.unread_warnings(tariff)])


@click.command()
@click.argument("text", nargs=-1, required=True)
@click.option("--on", metavar="DATE", help="Only the sheets in force on this day.")
@click.option("--utility", metavar="NAME", help="Any unambiguous part of its name. Default: all.")
@json_option
@csv_option
def search(text: tuple[str, ...], as_json: bool, as_csv: bool, **options: Any) -> None:
    """Find the sheets that hold every word, in their text, title, docket or order number."""
    matches = open_book().search(" ".join(text), **options)
    if as_json:
        show_json({"matches": [report.match_json(match) for match in matches]})
    else:
        show_table(report.matches_table(matches, always_utility=as_csv), as_csv)
