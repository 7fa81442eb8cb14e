"""Read the terms that shape a bill from a sheet's prose."""

from tariffbook.model.sheet import Sheet

__all__ = ["read_provisions"]


def read_provisions(sheet: Sheet, previous: Sheet | None = None) -> Sheet:
    return sheet
