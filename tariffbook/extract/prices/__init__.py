"""The prices on a sheet."""

from collections.abc import Sequence
from dataclasses import replace

from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.extract.prices.units import DEMAND_UNITS, read_unit
from tariffbook.model.component import Component, Kind
from tariffbook.model.page import Page
from tariffbook.model.sheet import Sheet


def read_prices(sheet: Sheet, previous: Sheet | None = None, pages: Sequence[Page] = ()) -> Sheet:
    """The sheet with its components and unread amounts."""
    components, unread = [], []
    for line in sheet.lines:
        for amount in find_amounts(line.text):
            if not amount.form.is_money:
                continue
            source = line.source(amount.start, amount.end)
            unit = read_unit(line.text[amount.end : amount.end + 40])
            per = unit.metered or unit.time
            if amount.value is None or not per:
                unread.append(source)
                continue
            kind = Kind.DEMAND if per in DEMAND_UNITS else Kind.ENERGY if unit.metered else Kind.FIXED
            label = line.text[: amount.start].strip(" \t.:")[-80:]
            components.append(Component(label, kind, amount.value, per, source))
    return replace(sheet, components=tuple(components), unread=tuple(unread))
