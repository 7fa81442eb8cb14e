"""Results go to stdout; progress and warnings go to stderr."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

import click

from tariffbook.model.progress import Progress, silent
from tariffbook.reports.shapes import Json
from tariffbook.reports.table import Table, cell_text, csv_text

# A document could otherwise drive the terminal with escape sequences.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PIPED_WIDTH = 200


def say(text: str = "") -> None:
    click.echo(_CONTROL.sub(" ", text))


def warn(text: str) -> None:
    click.echo(f"Warning: {_CONTROL.sub(' ', text)}", err=True)


def complain(text: str) -> None:
    """An error that doesn't stop the command."""
    click.echo(f"Error: {_CONTROL.sub(' ', text)}", err=True)


def show_json(result: Json) -> None:
    click.echo(json.dumps(result, indent=2))


def show_table(table: Table, as_csv: bool = False) -> None:
    if as_csv:
        click.echo(csv_text(table), nl=False)
        return
    if table.title:
        say(click.unstyle(table.title))
    if table.rows:
        _draw(table)
    else:
        say(table.empty)


def _draw(table: Table) -> None:
    from rich import box, console, text
    from rich import table as rich_table

    drawn = rich_table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, column in enumerate(table.columns):
        figures = any(isinstance(row[index], Decimal | int) for row in table.rows)
        # Folding, since a figure cut short by an ellipsis would be a wrong number.
        drawn.add_column(
            text.Text(column), justify="right" if figures else "left", no_wrap=figures, overflow="fold"
        )
    for row in table.rows:
        drawn.add_row(*(text.Text(_CONTROL.sub(" ", cell_text(cell))) for cell in row))
    console.Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH).print(drawn)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar for each task that reports, shown only on a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import console, markup, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bars:
        tasks: dict[str, progress.TaskID] = {}

        def report(task: str, done: int, total: int) -> None:
            if task not in tasks:
                tasks[task] = bars.add_task(markup.escape(_CONTROL.sub(" ", task)))
            bars.update(tasks[task], completed=done, total=total, visible=done < total)

        yield report
