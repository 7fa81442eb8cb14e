"""The `export` command."""

from typing import Any

import click

from tariffbook.book.exports import FORMATS
from tariffbook.cli.options import csv_option, json_option, open_book, utility_option
from tariffbook.cli.output import say, show_json, show_table, warn
from tariffbook.model.export import HistoryExport, UrdbExport
from tariffbook.reports.export import export_json, history_tables


@click.command()
@click.option("-o", "--output", metavar="FILE", help="A .csv, .xlsx or .json file. Default: standard output.")
@click.option("--format", "form", type=click.Choice(FORMATS), help="Default: the file's ending, else csv.")
@utility_option
@click.option("--schedule", metavar="CODE", help="Only this schedule.")
@click.option("--on", metavar="DATE", help="Only the sheets in force on this date.")
@click.option("--option", "options", multiple=True, metavar="TEXT", help="For urdb: as for `bill`.")
@json_option
@csv_option
def export(output: str | None, form: str | None, as_json: bool, as_csv: bool, **chosen: Any) -> None:
    """Write the history as CSV, Excel or JSON, or a schedule on a date as OpenEI URDB JSON."""
    if output and as_csv:
        raise click.UsageError("Give --output or --csv, not both. The file's ending gives its format.")
    if not output:
        form = form or ("json" if as_json else "csv")
        if form == "xlsx" or (as_json and form == "csv") or (as_csv and form != "csv"):
            raise click.UsageError(
                "A workbook needs --output FILE." if form == "xlsx" else "Give one format."
            )
    result = open_book().export(output, format=form, **chosen)
    if output and as_json:
        show_json({"output": output})
    elif output:
        say(f"Wrote {output}.")
    elif isinstance(result, HistoryExport) and form == "csv":
        show_table(history_tables(result)[0], as_csv=True)
    else:
        show_json(export_json(result))
    for text in result.left_out if isinstance(result, UrdbExport) else ():
        warn(text)
