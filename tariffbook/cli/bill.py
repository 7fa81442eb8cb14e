"""The `bill` command."""

import re
from collections.abc import Sequence
from typing import Any

import click

from tariffbook.book.arguments import as_number
from tariffbook.cli.options import csv_option, json_option, open_book, schedule_option, utility_option
from tariffbook.cli.output import say, show_json, show_table, warn
from tariffbook.cli.usage import usage_file_options
from tariffbook.model.bill import Bank, Bill, Split
from tariffbook.model.errors import WrongCall
from tariffbook.reports.bill import bill_json, bill_table, needs_json, needs_table

_FOR_NEEDS = ("schedule", "utility", "start", "end", "month", "options", "riders", "base_only", "filing")


@click.command()
@schedule_option
@utility_option
@click.option("--from", "start", metavar="DATE", help="The opening meter read.")
@click.option("--to", "end", metavar="DATE", help="The closing read. That day itself is not billed.")
@click.option("--month", metavar="YYYY-MM", help="A calendar month, in place of --from and --to.")
@click.option("--kwh", multiple=True, metavar="[PERIOD=]N", help="Energy, in all or by period. Repeatable.")
@click.option("--kw", multiple=True, metavar="[PERIOD=]N", help="Highest demand, overall or by period.")
@click.option("--kva", metavar="N", help="Highest demand in kVA.")
@click.option(
    "--quantity", multiple=True, metavar="UNIT=N", help="Another unit (therm, ccf), or a count of fixtures."
)
@click.option(
    "--prior-kw", multiple=True, metavar="[PERIOD=]N,N,...", help="Earlier months' demands, latest first."
)
@click.option("--exported-kwh", metavar="N", help="Energy delivered to the grid.")
@click.option("--bank", default="0", metavar="DOLLARS", help="Net-metering credit brought forward.")
@click.option("--bank-kwh", default="0", metavar="N", help="Net-metering kWh brought forward.")
@click.option("--usage", metavar="FILE", help="Interval data, in place of the totals.")
@click.option("--tz", metavar="ZONE", help="The time zone, where the tariff names none.")
@usage_file_options
@click.option(
    "--option",
    "options",
    multiple=True,
    metavar="TEXT",
    help="An alternative or optional provision, by its wording.",
)
@click.option(
    "--set", "facts", multiple=True, metavar="NAME=N", help="An account fact, or an input of a formula."
)
@click.option("--rider", "riders", multiple=True, metavar="CODE", help="An optional rider.")
@click.option(
    "--factor", "factors", multiple=True, metavar="CODE=N", help="An adjustment clause's dollars per unit."
)
@click.option("--tax", "taxes", multiple=True, metavar="NAME=PERCENT", help="A tax or franchise fee.")
@click.option("--base-only", is_flag=True, help="Only what the schedule's own sheets price.")
@click.option("--bill-date", metavar="DATE", help="For revisions that go by the bill's date. Default: --to.")
@click.option("--filing", metavar="ID", help="Bill as if that filing were in effect.")
@click.option(
    "--proration",
    type=click.Choice([split.value for split in Split]),
    default="days",
    help="When rates change in the period: split by days (the default), or take the first or last day's.",
)
@click.option("--needs", is_flag=True, help="List what the schedule can be given, in place of billing it.")
@json_option
@csv_option
def bill(needs: bool, as_json: bool, as_csv: bool, **given: Any) -> None:
    """Compute one itemised bill, with each line's sheet and effective date."""
    if needs:
        found = open_book().bill_needs(**{name: given[name] for name in _FOR_NEEDS})
        show_json(needs_json(found)) if as_json else show_table(needs_table(found), as_csv)
        return
    result = open_book().bill(**_arguments(given))
    if as_json:
        show_json(bill_json(result))
        return
    show_table(bill_table(result), as_csv)
    _show_notes(result, as_csv)


def _arguments(given: dict[str, Any]) -> dict[str, Any]:
    earlier = _pairs(given["prior_kw"], "--prior-kw", bare=True)
    parsed = {
        "kwh": _pairs(given["kwh"], "--kwh", bare=True),
        "kw": _pairs(given["kw"], "--kw", bare=True),
        "prior_kw": {period: _demands(text) for period, text in earlier.items()},
        "quantities": _pairs(given.pop("quantity"), "--quantity"),
        "facts": _pairs(given["facts"], "--set"),
        "factors": _pairs(given["factors"], "--factor"),
        "taxes": {name: text.removesuffix("%") for name, text in _pairs(given["taxes"], "--tax").items()},
        "bank": Bank(as_number(given["bank"], "bank"), as_number(given.pop("bank_kwh"), "bank-kwh")),
    }
    return given | parsed


def _pairs(texts: Sequence[str], flag: str, *, bare: bool = False) -> dict[str | None, str]:
    pairs: dict[str | None, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name and not bare:
            raise WrongCall(
                f"{flag} {text}: write a name, an equals sign and a number, as in {flag} NAME=1.5."
            )
        if (name or None) in pairs:
            raise WrongCall(f"{flag} {name or 'N'} is given twice. Give it once.")
        pairs[name or None] = value
    return pairs


def _demands(text: str) -> list[str | None]:
    if re.search(r",0\d\d\b", text):
        raise WrongCall(f"--prior-kw {text}: commas part the months, so write thousands without them.")
    return [figure.strip() or None for figure in text.split(",")]


def _show_notes(result: Bill, as_csv: bool) -> None:
    notes = [f"Missing: {text}" for text in result.missing] + [
        f"Assumed: {text}" for text in result.assumptions
    ]
    if result.bank != Bank():
        notes.append(f"Credit left for the next bill: ${result.bank.dollars:f} and {result.bank.kwh:f} kWh.")
    for note in notes:
        warn(note) if as_csv else say(note)
    for warning in result.warnings:
        warn(warning)
