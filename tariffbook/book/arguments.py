"""The loose forms in which callers may give paths, dates and numbers."""

import os
from datetime import date, datetime
from decimal import Decimal, InvalidOperation

from tariffbook.model.errors import WrongCall
from tariffbook.model.filing import Supplied
from tariffbook.model.sheet import Copy, parse_status

PathArgument = str | os.PathLike[str]
DateArgument = date | str
NumberArgument = Decimal | int | float | str


def as_date(value: DateArgument, name: str) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(value.strip())
    except ValueError:
        raise WrongCall(f"{name}: {value!r} is not a date. Write it as YYYY-MM-DD.") from None


def as_optional_date(value: DateArgument | None, name: str) -> date | None:
    return None if value is None else as_date(value, name)


def as_number(value: NumberArgument, name: str) -> Decimal:
    try:
        number = Decimal(str(value).strip())
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise WrongCall(f"{name}: {value!r} is not a number. Write digits and a decimal point, as in 1250.5.")
    return number


def as_supplied(
    utility: str | None,
    filed: DateArgument | None,
    effective: DateArgument | None,
    docket: str | None,
    status: str | None,
    copy: str | None,
) -> Supplied:
    if copy is not None and copy not in list(Copy):
        raise WrongCall(f"copy: {copy!r} is neither 'clean' nor 'redline'.")
    return Supplied(
        utility=" ".join((utility or "").split()) or None,
        filed=as_optional_date(filed, "filed"),
        effective=as_optional_date(effective, "effective"),
        docket=(docket or "").strip() or None,
        status=parse_status(status) if status else None,
        copy=Copy(copy) if copy else None,
    )
