"""What a filing does to typical bills, whether or not it is in the history."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from tariffbook.book.typical import typical_bills, typical_month
from tariffbook.model.component import Certainty, Kind, Role
from tariffbook.model.errors import TariffbookError
from tariffbook.model.filing import Filing
from tariffbook.model.page import Medium
from tariffbook.model.report import Impact, Sides
from tariffbook.model.sheet import Sheet
from tariffbook.model.tariff import Revision, Tariff

_MONTHLY = (Kind.FIXED, Kind.ENERGY, Kind.DEMAND)


def bill_impacts(
    filing: Filing, history: Sequence[Revision], energies: list[Decimal], demand: Decimal | None
) -> tuple[Impact, ...]:
    """One for each schedule with monthly prices that the filing changes."""
    from tariffbook.audit import schedule_sides

    every = schedule_sides(filing, history)
    return tuple(
        _impact(sides, every, filing.filed, energies, demand)
        for sides in every
        if sides.repriced and _monthly((*sides.before, *sides.after))
    )


def _monthly(sheets: Sequence[Sheet]) -> bool:
    return any(c.kind in _MONTHLY and c.role is Role.CHARGE for sheet in sheets for c in sheet.components)


def _impact(
    sides: Sides, every: list[Sides], filed: date | None, energies: list[Decimal], demand: Decimal | None
) -> Impact:
    dates = [sheet.effective for sheet in sides.after if sheet.effective and sheet.components]
    day = max(dates, default=filed or date.today())
    named = _tariff(sides.after or sides.before, day)
    if refusal := _refusal(sides):
        return Impact(named.schedule, named.title, (), (refusal,))
    others = [other for other in every if other is not sides]
    shelves = [
        _with_lenders(sides.before, [other.before for other in others], day),
        _with_lenders(sides.after, [other.after for other in others], day),
    ]
    try:
        bills, notes = typical_bills(shelves, typical_month(day), energies, demand)
    except TariffbookError as error:
        return Impact(named.schedule, named.title, (), (str(error),))
    return Impact(named.schedule, named.title, bills, (*_cautions(sides), *notes))


def _refusal(sides: Sides) -> str | None:
    if not sides.after:
        return "The filing withdraws this schedule."
    if sides.unknown:
        names = ", ".join(dict.fromkeys(sheet.name for sheet in sides.unknown))
        return f"No earlier prices are known for {names}: none are on file, and no redline shows them."
    if not _monthly(sides.before):
        return "The schedule had no monthly prices before this filing."
    return None if _monthly(sides.after) else "No monthly prices were read in the schedule as filed."


def _cautions(sides: Sides) -> Iterator[str]:
    if sides.struck:
        yield "Present prices are read from the redline's struck text: that revision is not on file."
        if any(sheet.medium is Medium.CONVERTED for sheet in sides.before):
            yield "Converted text does not show inserted rows, so a new charge may be in both bills."
    for name, sheets in (("present", sides.before), ("proposed", sides.after)):
        for component in (one for sheet in sheets for one in sheet.components):
            if component.certainty is Certainty.AMBIGUOUS and component.kind in _MONTHLY:
                yield f"The {name} “{component.label}” is uncertain, and is taken as {component.amount:f}."


def _with_lenders(sheets: Sequence[Sheet], others: list[tuple[Sheet, ...]], day: date) -> list[Tariff]:
    own = _tariff(sheets, day)
    borrows = any(provision.type == "charges-from" for provision in own.provisions)
    return [own, *(_tariff(other, day) for other in others if other and borrows)]


def _tariff(sheets: Sequence[Sheet], day: date) -> Tariff:
    # Where old sheets list prices by date, the present ones are those of the day before.
    is_new = any(sheet.effective == day for sheet in sheets)
    return Tariff.of_sheets(sheets, day).on(day if is_new else day - timedelta(1))
