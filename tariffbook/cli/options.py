"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import click

import tariffbook
from tariffbook.model.errors import WrongCall

if TYPE_CHECKING:
    from tariffbook.book import TariffBook


def _one_format(context: click.Context, option: click.Parameter, chosen: bool) -> bool:
    if chosen and any(context.params.get(name) is True for name in ("as_json", "as_csv")):
        raise WrongCall("Give --json or --csv, not both.")
    return chosen


json_option = click.option("--json", "as_json", is_flag=True, callback=_one_format, help="Print JSON.")
csv_option = click.option(
    "--csv", "as_csv", is_flag=True, callback=_one_format, help="Print the rows as CSV."
)
utility_option = click.option(
    "--utility", metavar="NAME", help="Any unambiguous part of its name. Not needed when only one is on file."
)
schedule_option = click.option(
    "--schedule", required=True, metavar="CODE", help="A code, or an unambiguous part of a title."
)
known_on_option = click.option("--known-on", metavar="DATE", help="Leave out what was filed after this day.")
stored_filing_option = click.option(
    "--filing", metavar="ID", help="A stored filing: its id, document number, docket or file name."
)
copy_option = click.option(
    "--copy", type=click.Choice(["clean", "redline"]), help="Which copy it is, if it doesn't say."
)
who_option = click.option("--who", metavar="NAME", help="Default: $TARIFFBOOK_USER, else your login name.")


def supplied_options(command: Callable[..., None]) -> Callable[..., None]:
    """What a user can say of a filing whose documents don't."""
    filed = click.option("--filed", metavar="DATE", help="The filing date.")
    effective = click.option("--effective", metavar="DATE", help="The date of sheets that print none.")
    docket = click.option("--docket", help="The docket or case number.")
    return filed(effective(docket(copy_option(command))))


def pairs(texts: Iterable[str], form: str, *, bare: bool = False) -> dict[str, str]:
    """Values by name, from texts of the `form` NAME=VALUE. With `bare`, a value alone has the empty name."""
    found: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in (text if "=" in text else f"={text}").partition("="))
        if not name and not bare:
            raise WrongCall(f"{text!r} is not NAME=VALUE. Write {form}, in quotes if it holds a space.")
        if name in found:
            raise WrongCall(f"{name or form.split()[0]} is given twice. Give it once.")
        found[name] = value
    return found


def named_values(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    """The callback of a repeatable NAME=VALUE option or argument."""
    flag = f"{option.opts[0]} " if isinstance(option, click.Option) else ""
    return pairs(texts, f"{flag}{option.metavar}".rstrip("."))


def open_book() -> TariffBook:
    """The book that --db names."""
    return tariffbook.open(click.get_current_context().obj)
