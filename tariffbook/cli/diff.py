"""`diff`: a schedule on two dates."""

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
from tariffbook.cli.output import explain, say, show_json, show_table, warn
from tariffbook.reports import comparison as report


@click.command()
@schedule_option
@click.option("--from", "start", required=True, metavar="DATE", help="The day of the old rates.")
@click.option("--to", "end", required=True, metavar="DATE", help="The day of the new rates.")
@click.option("--filing", metavar="ID", help="Take this filing to be in effect on the later day.")
@known_on_option
@click.option("--kwh", multiple=True, metavar="N", help="The energy of a typical bill. Repeatable.")
@click.option("--kw", metavar="N", help="The demand of the typical bills.")
@click.option("--option", "options", multiple=True, metavar="TEXT", help="As for `bill`. Repeatable.")
@utility_option
@json_option
@csv_option
def diff(as_json: bool, as_csv: bool, **arguments: Any) -> None:
    """Show the rates and wording that changed between two dates, and the effect on typical bills."""
    comparison = open_book().diff(**arguments)
    if as_json:
        show_json(report.comparison_json(comparison))
    else:
        show_table(report.rates_table(comparison), as_csv)
    if not (as_json or as_csv):
        for table in (report.wording_table(comparison), report.bills_table(comparison)):
            say()
            show_table(table)
        explain("\n".join(comparison.notes))
    for warning in comparison.warnings:
        warn(warning)
