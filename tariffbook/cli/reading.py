"""`extract` and `text`: look into a document without storing it."""

import re

import click

from tariffbook.cli.options import copy_option, csv_option, json_option, open_book
from tariffbook.cli.output import progress_bar, say, show_json, show_table, warn
from tariffbook.reports import filing as report

_PAGE_RANGE = re.compile(r"\s*(\d{1,5})\s*(?:[-–]\s*(\d{1,5})\s*)?")


def _page_numbers(context: click.Context, option: click.Parameter, value: str | None) -> set[int] | None:
    if value is None:
        return None
    numbers: set[int] = set()
    for part in value.split(","):
        found = _PAGE_RANGE.fullmatch(part)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
            raise click.BadParameter(f"{part!r} is not a page or a range. Count from 1, as in 3,8-10.")
        numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return numbers


@click.command()
@click.argument("file")
@copy_option
@json_option
@csv_option
def extract(file: str, copy: str | None, as_json: bool, as_csv: bool) -> None:
    """Show what a document holds: its sheets, their prices, and what was not understood. Stores nothing."""
    with progress_bar() as progress:
        filing = open_book().extract(file, copy=copy, progress=progress)
    for warning in report.unread_page_warnings(filing):
        warn(warning)
    if as_json:
        show_json(report.filing_json(filing))
    elif as_csv:
        show_table(report.prices_table(filing), as_csv=True)
    else:
        say("\n".join(report.filing_facts(filing)) + "\n")
        for table in report.filing_tables(filing):
            show_table(table)
            say()
        say(report.coverage_words(filing))


@click.command()
@click.argument("file")
@click.option("--pages", metavar="3,8-10", callback=_page_numbers, help="Only these pages.")
@json_option
def text(file: str, pages: set[int] | None, as_json: bool) -> None:
    """Show the new and the old wording of each page of a document, tariff or not."""
    with progress_bar() as progress:
        read = open_book().text(file, pages=pages, progress=progress)
    for page in read:
        if page.problem:
            warn(f"Page {page.number or 1}: {page.problem}")
    if as_json:
        show_json(report.pages_json(read))
        return
    for page in read:
        for title, words in report.page_readings(page):
            say(f"--- {title} ---\n{words}\n")
