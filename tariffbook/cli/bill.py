"""The `bill` command."""

import re
from collections.abc import Sequence
from typing import Any

import click

from tariffbook.book.arguments import as_number
from tariffbook.cli.options import (
    csv_option,
    json_option,
    named_values,
    open_book,
    pairs,
    schedule_option,
    utility_option,
)
from tariffbook.cli.output import explain, show_json, show_table, warn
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
    "--quantity",
    "quantities",
    multiple=True,
    metavar="UNIT=N",
    callback=named_values,
    help="Another unit (therm, ccf), or a count of fixtures.",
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
    "--set",
    "facts",
    multiple=True,
    metavar="NAME=N",
    callback=named_values,
    help="An account fact, or an input of a formula.",
)
@click.option("--rider", "riders", multiple=True, metavar="CODE", help="An optional rider.")
@click.option(
    "--factor",
    "factors",
    multiple=True,
    metavar="CODE=N",
    callback=named_values,
    help="An adjustment clause's dollars per unit.",
)
@click.option(
    "--tax",
    "taxes",
    multiple=True,
    metavar="NAME=PERCENT",
    callback=named_values,
    help="A tax or franchise fee.",
)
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
    earlier = _by_period(given["prior_kw"], "--prior-kw")
    parsed = {
        "kwh": _by_period(given["kwh"], "--kwh"),
        "kw": _by_period(given["kw"], "--kw"),
        "prior_kw": {period: _demands(text) for period, text in earlier.items()},
        "bank": Bank(as_number(given["bank"], "bank"), as_number(given.pop("bank_kwh"), "bank-kwh")),
    }
    return given | parsed


def _by_period(texts: Sequence[str], flag: str) -> dict[str | None, str]:
    return {period or None: value for period, value in pairs(texts, flag, bare=True).items()}


def _demands(text: str) -> list[str | None]:
    if re.search(r",0\d\d\b", text):
        raise WrongCall(f"--prior-kw {text}: commas part the months, so write thousands without them.")
    if found := re.search(r"(?<![\d.])(\d),(\d{3})\b", text):
        warn(f"--prior-kw {found[0]} is read as two months, of {found[1]} kW and {found[2]} kW.")
    return [figure.strip() or None for figure in text.split(",")]


def _show_notes(result: Bill, as_csv: bool) -> None:
    notes = [f"Missing: {text}" for text in result.missing] + [
        f"Assumed: {text}" for text in result.assumptions
    ]
    if result.bank != Bank():
        notes.append(f"Credit left for the next bill: ${result.bank.dollars:f} and {result.bank.kwh:f} kWh.")
    for note in notes:
        warn(note) if as_csv else explain(note)
    for warning in result.warnings:
        warn(warning)
