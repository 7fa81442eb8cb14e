"""`ingest`: add filings to the history."""

from typing import Any

import click

from tariffbook.cli.options import csv_option, json_option, open_book, supplied_options
from tariffbook.cli.output import complain, progress_bar, show_json, show_table, warn
from tariffbook.model.errors import UnreadableFile
from tariffbook.reports.history import ingested_json, ingested_table


@click.command()
@click.argument("paths", nargs=-1, metavar="PATH...")
@click.option("--utility", metavar="NAME", help="The utility's name, in place of the document's.")
@supplied_options
@click.option("--status", help="proposed, in-effect, suspended, rejected, withdrawn or superseded.")
@click.option(
    "--together", is_flag=True, help="The files are one filing, such as its clean and redline copies."
)
@click.option("--again", is_flag=True, help="Read afresh what is on file; with no PATH, all of it.")
@click.option(
    "--workers", type=click.IntRange(0), metavar="N", help="Processes that read. Default: one for each core."
)
@click.option("--scheduler", metavar="ADDRESS", help="Read on the Dask cluster at that address.")
@json_option
@csv_option
def ingest(paths: tuple[str, ...], as_json: bool, as_csv: bool, **options: Any) -> None:
    """Add files or folders to the history. A file that can't be read doesn't stop the others."""
    with progress_bar() as progress:
        results = open_book().ingest(*paths, progress=progress, **options)
    if as_json:
        show_json(ingested_json(results))
    else:
        show_table(ingested_table(results), as_csv)
    for result in results:
        for warning in result.warnings:
            warn(warning)
        if result.reason:
            complain(result.reason)
    if any(result.reason for result in results):
        raise click.exceptions.Exit(UnreadableFile.exit_status)
