"""`factors`: the dated prices of adjustment clauses."""

from typing import Any

import click

from tariffbook.cli.options import csv_option, json_option, open_book, utility_option, who_option
from tariffbook.cli.output import say, show_json, show_table, warn
from tariffbook.cli.usage import factor_file_options
from tariffbook.reports.record import factor_json, factors_table


@click.group()
def factors() -> None:
    """Keep the monthly factors that tariffs don't print, so that bills can use them."""


@factors.command("import")
@click.argument("file")
@utility_option
@click.option("--code", help="The clause's code, if the file has no column for it.")
@factor_file_options
@who_option
@json_option
def import_factors(file: str, as_json: bool, **options: Any) -> None:
    """Add factors from CSV or Excel. They override any on file for the same days.

    \b
    code,month,amount          month,PCA,Fuel (cents/kWh)
    PCA,2024-01,0.0042         2024-01,0.0042,2.95
    """
    result = open_book().import_factors(file, **options)
    if as_json:
        rows = [factor_json(factor) for factor in result.factors]
        show_json({"added": result.added, "factors": rows, "warnings": list(result.warnings)})
    else:
        codes = ", ".join(dict.fromkeys(f"{one.code} per {one.per}" for one in result.factors))
        say(f"Factors read: {len(result.factors)} ({codes}). New or changed: {result.added}.")
    for warning in result.warnings:
        warn(warning)


@factors.command("list")
@click.option("--code", help="Only this clause.")
@utility_option
@json_option
@csv_option
def list_factors(as_json: bool, as_csv: bool, **options: Any) -> None:
    """List the factors on file."""
    found = open_book().factors(**options)
    if as_json:
        show_json({"factors": [factor_json(factor) for factor in found]})
    else:
        show_table(factors_table(found), as_csv)
