"""The `tariffbook` command: a thin front on TariffBook."""

import atexit
import gc
import io
import sys
from importlib import import_module
from typing import Any

import click

from tariffbook.model.errors import TariffbookError

# Command: (its module in this package, its line in --help). Only the module that runs is imported.
COMMANDS = {
    "demo": ("demo", "Run the whole job on an invented cooperative's filings."),
    "extract": ("reading", "Show what a document holds. Stores nothing."),
    "text": ("reading", "Show pages with their marked changes accepted, and rejected."),
    "ingest": ("ingest", "Add files or folders to the history."),
    "audit": ("audit", "Find where a filing disagrees with itself or with the history."),
    "review": ("audit", "Accept or dismiss a finding, with a note."),
    "report": ("report", "Write an audit report, a deficiency letter, or the tariff on a date."),
    "filings": ("history", "List the filings on file."),
    "schedules": ("history", "List the rate schedules on file."),
    "sheets": ("history", "List the sheets on file, or those in force on a date."),
    "history": ("history", "Show every revision of a schedule or sheet."),
    "rates": ("history", "Show a schedule's prices on a date."),
    "diff": ("diff", "Compare a schedule on two dates."),
    "search": ("history", "Find words on the sheets."),
    "correct": ("correct", "Fix what was read, set a status, or take a filing out."),
    "factors": ("factors", "Import or list the dated factors of adjustment clauses."),
    "verify": ("upkeep", "Check the store against its record."),
    "backup": ("upkeep", "Copy the store while it is in use."),
    "bill": ("bill", "Compute one itemised bill."),
    "usage": ("usage", "Summarise an interval file: span, total, peak and gaps."),
    "rebill": ("rebill", "Recompute past bills and compare with what was charged."),
    "export": ("export", "Write the history as CSV, Excel or JSON, or a schedule as URDB."),
    "serve": ("serve", "Open the web app."),
}
_CANNOT_ANSWER = 3
_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            from difflib import get_close_matches

            if not ctx.resilient_parsing and (close := get_close_matches(cmd_name, COMMANDS, n=1)):
                ctx.fail(f"No such command {cmd_name!r}. Did you mean {close[0]}?")
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{COMMANDS[cmd_name][0]}"), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        # Imports and books make many objects and few cycles, so looking for cycles is mostly wasted time.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        try:
            return super().invoke(ctx)
        except click.NoSuchOption as error:
            if error.option_name not in ("--db", "--debug"):
                raise
            message, status = f"Put {error.option_name} before the command's name.", error.exit_code
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except TariffbookError as error:
            message, status = str(error), error.exit_status
        except KeyboardInterrupt:
            message, status = "Interrupted. Each filing is stored whole or not at all.", _INTERRUPTED
        except OSError as error:
            message = f"{error.filename or 'A file'}: {error.strerror or error}."
            status = _CANNOT_ANSWER
        except Exception as error:
            if ctx.params["debug"]:
                raise
            message = f"tariffbook has a fault ({error!r}). Run it again with --debug and report the output."
            status = _CANNOT_ANSWER
        from tariffbook.cli.output import complain

        complain(message)
        raise click.exceptions.Exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--db",
    envvar="TARIFFBOOK_DB",
    default="tariffbook.db",
    metavar="PATH_OR_URL",
    help="The store. Default: $TARIFFBOOK_DB, else ./tariffbook.db.",
)
@click.option(
    "--debug", is_flag=True, envvar="TARIFFBOOK_DEBUG", help="Show a traceback if tariffbook fails."
)
@click.version_option(package_name="tariffbook")
@click.pass_context
def main(ctx: click.Context, db: str, debug: bool) -> None:
    """Read utility tariff filings, audit them, keep their history and bill any past date."""
    ctx.obj = db
    for stream in (sys.stdout, sys.stderr):
        # A tariff's ¢ and – must not stop a command whose output goes to a legacy code page.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
