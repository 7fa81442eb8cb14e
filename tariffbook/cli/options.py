"""Options that several commands share."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

import tariffbook

if TYPE_CHECKING:
    from tariffbook.book import TariffBook

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print the rows as CSV.")
utility_option = click.option(
    "--utility", metavar="NAME", help="Any unambiguous part of its name. Not needed when only one is on file."
)
schedule_option = click.option(
    "--schedule", required=True, metavar="CODE", help="A code, or an unambiguous part of a title."
)


def open_book() -> TariffBook:
    """The book that --db names."""
    return tariffbook.open(click.get_current_context().obj)
