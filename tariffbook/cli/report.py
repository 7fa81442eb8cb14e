"""The `report` command."""

from pathlib import Path
from typing import Any

import click

from tariffbook.cli.options import (
    json_option,
    open_book,
    stored_filing_option,
    supplied_options,
    utility_option,
)
from tariffbook.cli.output import progress_bar, say, show_json, warn
from tariffbook.model.report import ReportKind


@click.command()
@click.argument("kind", type=click.Choice([kind.value for kind in ReportKind]), metavar="KIND")
@click.argument("paths", nargs=-1, metavar="[FILE]...")
@click.option("-o", "--output", default=".", metavar="PATH", help="A file or folder. Default: this folder.")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists. A filing is never replaced.")
@stored_filing_option
@utility_option
@click.option("--on", metavar="DATE", help="For an exhibit: the day on which the tariff was in force.")
@click.option("--known-on", metavar="DATE", help="For an exhibit: use only what was filed by this date.")
@click.option("--kwh", multiple=True, metavar="N", help="A month's energy for a typical bill. Repeatable.")
@click.option("--kw", metavar="N", help="The demand for typical bills.")
@supplied_options
@json_option
def report(kind: str, paths: tuple[str, ...], output: str, as_json: bool, **options: Any) -> None:
    """Write a document to send. Name one filing's files, or a stored one with --filing.

    \b
    KIND is one of:
      audit      the audit as one HTML page that prints
      annotated  the filing's own PDF, with the findings marked on it
      workbook   findings, rate changes and typical bills, for Excel
      letter     a draft deficiency letter of the accepted findings, for Word
      exhibit    the whole tariff in force --on a date, as one PDF
    """
    with progress_bar() as progress:
        result = open_book().report(kind, *paths, output=output, progress=progress, **options)
    written = str(Path(output, result.name)) if Path(output).is_dir() else output
    if as_json:
        show_json({"output": written, "media_type": result.media_type, "warnings": list(result.warnings)})
    else:
        say(f"Wrote {written}.")
    for warning in result.warnings:
        warn(warning)
