"""`correct`: a reviewer's changes to what was read."""

from collections.abc import Callable
from typing import Any

import click

from tariffbook.cli.options import (
    csv_option,
    json_option,
    named_values,
    open_book,
    schedule_option,
    utility_option,
    who_option,
)
from tariffbook.cli.output import explain, say, show_json, show_table
from tariffbook.model.record import Correction
from tariffbook.reports import record as report

_on_option = click.option(
    "--on", metavar="DATE", help="The sheets in force on this day. Default: the latest."
)
_expect_option = click.option(
    "--expect", metavar="VERSION", help="Refuse if it has changed from this version."
)


def _signed(command: Callable[..., None]) -> Callable[..., None]:
    why = click.option("--why", required=True, metavar="TEXT", help="The reason, for the record.")
    return why(who_option(json_option(command)))


_changes_argument = click.argument(
    "changes", nargs=-1, required=True, metavar="FIELD=VALUE...", callback=named_values
)


def _report(correction: Correction | None, as_json: bool) -> None:
    if as_json:
        show_json({"correction": correction and report.correction_json(correction)})
    else:
        explain(
            f"Correction {correction.id}: {correction.what}" if correction else "The file changes nothing."
        )


@click.group()
def correct() -> None:
    """Fix what was read. A correction is signed, dated and reversible, and overwrites nothing.

    \b
    tariffbook correct show --schedule RS --on 2024-01-01
    tariffbook correct set 46ee0eb6689c:1/price2 amount=0.1045 --why "Misread"
    """


@correct.command()
@click.argument("ref", required=False)
@click.option("--schedule", metavar="CODE", help="A code, or an unambiguous part of a title.")
@_on_option
@utility_option
@json_option
@csv_option
def show(ref: str | None, as_json: bool, as_csv: bool, **options: Any) -> None:
    """List what can be corrected in a filing, sheet or schedule, each with its REF."""
    editables = open_book().editables(ref, **options)
    if as_json:
        show_json({"items": [report.editable_json(editable) for editable in editables]})
    else:
        show_table(report.editables_table(editables), as_csv)


@correct.command("set")
@click.argument("ref")
@_changes_argument
@_expect_option
@_signed
def set_fields(ref: str, changes: dict[str, str], as_json: bool, **options: Any) -> None:
    """Change a filing, sheet, price or term, settle an ambiguous value, or price an unread amount."""
    _report(open_book().correct(ref, changes, **options), as_json)


@correct.command()
@click.argument("sheet")
@_changes_argument
@_expect_option
@_signed
def add(sheet: str, changes: dict[str, str], as_json: bool, **options: Any) -> None:
    """Add a price (label=, amount=, per=) or a term (type=) to the sheet with that REF."""
    _report(
        open_book().correct(f"{sheet}/{'term' if 'type' in changes else 'price'}", changes, **options),
        as_json,
    )


@correct.command()
@click.argument("ref")
@_expect_option
@_signed
def remove(ref: str, as_json: bool, **options: Any) -> None:
    """Remove a price, term or unread amount, or take a filing out of the history."""
    _report(open_book().correct(ref, remove=True, **options), as_json)


@correct.command()
@click.argument("ref")
@click.argument("status")
@_expect_option
@_signed
def status(ref: str, status: str, as_json: bool, **options: Any) -> None:
    """Mark a filing or sheet proposed, in-effect, suspended, rejected, withdrawn or superseded."""
    _report(open_book().correct(ref, {"status": status}, **options), as_json)


@correct.command()
@click.argument("old")
@click.argument("new")
@utility_option
@_signed
def link(old: str, new: str, as_json: bool, **options: Any) -> None:
    """Make two schedules one history, as where a schedule was renamed."""
    _report(open_book().link_schedules(old, new, **options), as_json)


@correct.command()
@click.argument("file")
@schedule_option
@_on_option
@utility_option
@json_option
def write(file: str, as_json: bool, **options: Any) -> None:
    """Write a schedule to a file that you can edit."""
    open_book().write_schedule(file, **options)
    if as_json:
        show_json({"file": file})
    else:
        say(f"Wrote {file}. Edit it, then give it to `tariffbook correct read`.")


@correct.command()
@click.argument("file")
@_signed
def read(file: str, as_json: bool, **options: Any) -> None:
    """Check an edited schedule file and record it as one correction."""
    _report(open_book().read_schedule(file, **options), as_json)


@correct.command()
@click.argument("id", type=int)
@_signed
def undo(id: int, as_json: bool, **options: Any) -> None:
    """Undo a correction. The undoing is recorded too."""
    _report(open_book().undo_correction(id, **options), as_json)


@correct.command("list")
@json_option
@csv_option
def list_corrections(as_json: bool, as_csv: bool) -> None:
    """List every correction, with who made it, when and why."""
    corrections = open_book().corrections()
    if as_json:
        show_json({"corrections": [report.correction_json(one) for one in corrections]})
    else:
        show_table(report.corrections_table(corrections), as_csv)
