"""The loose forms in which callers may give paths, dates and numbers."""

import os
import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal, InvalidOperation

from tariffbook.model.bill import Split
from tariffbook.model.errors import WrongCall
from tariffbook.model.filing import Supplied
from tariffbook.model.months import YEARS
from tariffbook.model.numbering import code_key
from tariffbook.model.sheet import Copy, parse_status

PathArgument = str | os.PathLike[str]
DateArgument = date | str
NumberArgument = Decimal | int | float | str
NumbersArgument = NumberArgument | Iterable[NumberArgument]
NamedFigures = Mapping[str, NumberArgument]

_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_LARGEST = Decimal(10) ** 12
_SMALLEST_PLACE = -20


def as_date(value: DateArgument, name: str) -> date:
    try:
        day = date.fromisoformat(str(value.date() if isinstance(value, datetime) else value).strip())
    except ValueError:
        raise WrongCall(f"{name}: {value!r} is not a date of the calendar. Write it as YYYY-MM-DD.") from None
    if day.year not in YEARS:
        raise WrongCall(f"{name}: {day} is out of range. Give a year from {YEARS[0]} to {YEARS[-1]}.")
    return day


def as_optional_date(value: DateArgument | None, name: str) -> date | None:
    return None if value is None else as_date(value, name)


def as_number(value: NumberArgument, name: str) -> Decimal:
    text = str(value).strip()
    try:
        number = Decimal(text.replace(",", "") if _THOUSANDS.fullmatch(text) else text)
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise WrongCall(f"{name}: {value!r} is not a number. Write digits and a decimal point, as in 1250.5.")
    return number


def as_figure(value: NumberArgument, name: str, *, signed: bool = False) -> Decimal:
    """A number that a bill can be computed from."""
    number = as_number(value, name)
    if abs(number) >= _LARGEST or number.adjusted() < _SMALLEST_PLACE:
        raise WrongCall(f"{name}: {value} is out of range for a bill.")
    if number < 0 and not signed:
        raise WrongCall(f"{name}: {value} is below zero. Give a figure that is not negative.")
    return number


def as_optional_figure(value: NumberArgument | None, name: str) -> Decimal | None:
    return None if value is None else as_figure(value, name)


def as_figures(given: NumbersArgument, name: str) -> list[Decimal]:
    """One number stands for a list of one, and is never taken digit by digit."""
    return [as_figure(one, name) for one in ([given] if isinstance(given, NumberArgument) else given)]


def as_named_figures(given: NamedFigures | None, *, suffix: str = "") -> dict[str, Decimal]:
    """Signed figures by name. `suffix` may follow each, as `%` does a tax."""

    figures = {
        name: as_figure(str(value).strip().removesuffix(suffix), name, signed=True)
        for name, value in (given or {}).items()
    }
    seen: dict[str, str] = {}
    for name in figures:
        if (first := seen.setdefault(code_key(name) or name, name)) != name:
            raise WrongCall(f"{first} and {name} are one name given twice. Give it once.")
    return figures


def as_texts(given: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text.strip() for text in ([given] if isinstance(given, str) else given)))


def as_paths(given: PathArgument | Iterable[PathArgument]) -> tuple[PathArgument, ...]:
    return (given,) if isinstance(given, str | os.PathLike) else tuple(given)


def as_proration(proration: str) -> Split:
    if proration not in list(Split):
        raise WrongCall(f"proration: {proration!r} is none of {', '.join(Split)}.")
    return Split(proration)


def as_copy(copy: str | None) -> Copy | None:
    if copy is not None and copy not in list(Copy):
        raise WrongCall(f"copy: {copy!r} is neither 'clean' nor 'redline'.")
    return Copy(copy) if copy else None


def as_supplied(
    utility: str | None,
    filed: DateArgument | None,
    effective: DateArgument | None,
    docket: str | None,
    status: str | None,
    copy: str | None,
) -> Supplied:
    return Supplied(
        utility=" ".join((utility or "").split()) or None,
        filed=as_optional_date(filed, "filed"),
        effective=as_optional_date(effective, "effective"),
        docket=(docket or "").strip() or None,
        status=parse_status(status) if status else None,
        copy=as_copy(copy),
    )
