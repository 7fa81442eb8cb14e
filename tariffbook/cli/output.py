"""Results go to stdout; progress and warnings go to stderr."""

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

import click

from tariffbook.model.progress import Progress, silent
from tariffbook.reports.plain import table_lines
from tariffbook.reports.shapes import Json
from tariffbook.reports.table import Table, csv_text

# A document could otherwise drive the terminal with escape sequences.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PIPED_WIDTH = 200


def say(text: str = "") -> None:
    click.echo(_CONTROL.sub(" ", text))


def explain(text: str, indent: str = "") -> None:
    """Say sentences, wrapped to the terminal."""
    click.echo(_wrapped(text, sys.stdout, indent))


def warn(text: str) -> None:
    click.echo(_wrapped(f"Warning: {text}", sys.stderr), err=True)


def complain(text: str) -> None:
    click.echo(_wrapped(f"Error: {text}", sys.stderr), err=True)


def _wrapped(text: str, stream: TextIO, indent: str = "") -> str:
    """Piped output keeps each sentence on one line, for grep."""
    wrapper = textwrap.TextWrapper(
        shutil.get_terminal_size().columns if stream.isatty() else sys.maxsize,
        initial_indent=indent,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(map(wrapper.fill, _CONTROL.sub(" ", text).split("\n")))


def show_json(result: Json) -> None:
    click.echo(json.dumps(result, indent=2))


def show_table(table: Table, as_csv: bool = False) -> None:
    if as_csv:
        click.echo(csv_text(table), nl=False)
        return
    if table.title:
        explain(click.unstyle(table.title))
    say("\n".join(table_lines(table, _width())) if table.rows else table.empty)


def _width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _PIPED_WIDTH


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
