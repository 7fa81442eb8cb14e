"""`verify` and `backup`: looking after the store."""

import click

from tariffbook.cli.options import json_option, open_book
from tariffbook.cli.output import progress_bar, say, show_json
from tariffbook.reports.record import verification_json, verification_words


@click.command()
@click.option("--quick", is_flag=True, help="Don't read the documents again.")
@json_option
def verify(quick: bool, as_json: bool) -> None:
    """Check the documents' hashes, and that the history equals a rebuild from the record. Changes nothing."""
    with progress_bar() as progress:
        result = open_book().verify(quick=quick, progress=progress)
    if as_json:
        show_json(verification_json(result))
    else:
        say(verification_words(result))
    if result.problems:
        raise click.exceptions.Exit(1)


@click.command()
@click.argument("destination", metavar="PATH_OR_URL")
@json_option
def backup(destination: str, as_json: bool) -> None:
    """Copy the store, even while it is in use, to a new SQLite file or an empty PostgreSQL database."""
    open_book().backup(destination)
    # A URL may hold a password.
    shown = "the database given" if "://" in destination else destination
    if as_json:
        show_json({"backup": shown})
    else:
        say(f"Copied the store to {shown}. Use the copy with --db.")
