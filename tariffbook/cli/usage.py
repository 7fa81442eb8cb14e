"""The `usage` command, and the options that settle an ambiguous file."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from tariffbook.cli.options import csv_option, json_option, open_book
from tariffbook.cli.output import show_json, show_table, warn
from tariffbook.model.usage import FORMAT_CHOICES, FileFormat
from tariffbook.reports.usage import usage_json, usage_table

Command = Callable[..., Any]

_TABLE_OPTIONS: dict[str, dict[str, Any]] = {
    "date_order": {
        "type": click.Choice(FORMAT_CHOICES["date_order"]),
        "help": "How the file writes 1/2/2024.",
    },
    "decimal": {"type": click.Choice(FORMAT_CHOICES["decimal"]), "help": "The file's decimal mark."},
    "sheet": {"metavar": "NAME", "help": "The worksheet to read."},
    "encoding": {"metavar": "NAME", "help": "The code page of a file that is not Unicode."},
}
_INTERVAL_OPTIONS: dict[str, dict[str, Any]] = {
    "stamp": {
        "type": click.Choice(FORMAT_CHOICES["stamp"]),
        "help": "Which end of its interval a time marks.",
    },
    "unit": {"metavar": "UNIT", "help": "What the readings measure: kWh, Wh, kW, therm, ccf, gal."},
    "meter": {"metavar": "ID", "help": "The meter to read, where the file has several."},
    "column": {"metavar": "HEADING", "help": "The column of readings."},
}
_FACTOR_OPTIONS: dict[str, dict[str, Any]] = {
    "unit": {"metavar": "cents/kWh", "help": "The unit, if the file doesn't say. Default: $/kWh."}
}


def _format_options(options: dict[str, dict[str, Any]]) -> Callable[[Command], Command]:
    """A decorator that adds the options and hands them to the command as `file_format`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gathered(**given: Any) -> Any:
            file_format = FileFormat(**{name: given.pop(name) for name in options})
            return command(file_format=file_format, **given)

        decorated: Command = gathered
        for name, settings in reversed(options.items()):
            decorated = click.option(f"--{name.replace('_', '-')}", **settings)(decorated)
        return decorated

    return decorate


table_file_options = _format_options(_TABLE_OPTIONS)
factor_file_options = _format_options(_FACTOR_OPTIONS | _TABLE_OPTIONS)
usage_file_options = _format_options(_INTERVAL_OPTIONS | _TABLE_OPTIONS)


@click.command()
@click.argument("file")
@usage_file_options
@json_option
@csv_option
def usage(file: str, file_format: FileFormat, as_json: bool, as_csv: bool) -> None:
    """Summarise an interval file (CSV, Excel or Green Button XML): span, total, peak and gaps."""
    summary = open_book().usage(file, file_format=file_format)
    if as_json:
        show_json(usage_json(summary))
        return
    show_table(usage_table(summary), as_csv)
    for note in summary.notes:
        warn(note)
