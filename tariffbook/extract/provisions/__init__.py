"""Read the terms that shape a bill from a sheet's prose."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from tariffbook.extract.provisions.adjustments import (
    read_adjustments,
    read_borrowed_charges,
    read_scope,
    read_unpriced_charges,
)
from tariffbook.extract.provisions.demand import read_demand
from tariffbook.extract.provisions.formulas import read_formulas
from tariffbook.extract.provisions.limits import limits_in_names, read_limits
from tariffbook.extract.provisions.load_shape import read_load_factor, read_power_factor
from tariffbook.extract.provisions.minimums import read_minimums
from tariffbook.extract.provisions.net_metering import read_net_metering
from tariffbook.extract.provisions.prose import Passage, passages
from tariffbook.extract.provisions.readings import read_estimates, read_proration, read_reductions
from tariffbook.extract.provisions.seasons import read_seasons
from tariffbook.extract.provisions.time_of_use import read_time_of_use
from tariffbook.model.component import Kind, Role
from tariffbook.model.provision import Adjustment, Formula, NetMetering, Provision, Taxes, Uninterpreted
from tariffbook.model.sheet import Sheet

__all__ = ["read_provisions"]

_RATES = re.compile(
    r"(?:(?:net|monthly|daily|base|billing|standard|and) )*(?:rates?|charges|bill)\b"
    r"(?: (?:and charges|per .*|[\w-]{1,8}))?"
)
_READERS = (
    read_seasons,
    read_demand,
    read_power_factor,
    read_load_factor,
    read_minimums,
    read_limits,
    read_reductions,
    read_estimates,
    read_proration,
)
_ONE_OFF = re.compile(r"foot|feet|contribution|deposit|revenue|install|construction", re.IGNORECASE)
_BILLED = (Kind.FIXED, Kind.ENERGY, Kind.DEMAND)


def read_provisions(sheet: Sheet, previous: Sheet | None = None) -> Sheet:
    """The sheet with its provisions. `previous` is the sheet that it continues."""
    sections = [passage for passage in passages(sheet, previous) if passage.lines]
    found = [
        own
        for passage, after in zip_longest(sections, sections[1:])
        for own in _of_passage(passage, after, sheet)
    ]
    found += [*read_net_metering(sections), *limits_in_names(sheet), *read_time_of_use(sheet, previous)]
    found = list(_with_formulas(found, read_formulas(sections, sheet.schedule), sections))
    return replace(sheet, provisions=tuple(_distinct(found)))


def _of_passage(passage: Passage, following: Passage | None, sheet: Sheet) -> Iterator[Provision]:
    own = [c for c in sheet.components if c.kind in _BILLED and passage.holds(c.source)]
    for read in _READERS:
        yield from read(passage)
    yield from read_adjustments(passage, priced=bool(own))
    yield from read_scope(passage, sheet.title)
    if any(component.role is Role.CHARGE for component in own) or _RATES.fullmatch(passage.topic):
        yield from read_unpriced_charges(passage, following)
        yield from read_borrowed_charges(passage, sheet.schedule)
        for source in filter(passage.holds, sheet.unread):
            if not _ONE_OFF.search(source.text):
                yield Uninterpreted(source.text, source, "unread amount", certain=True)


def _with_formulas(
    found: list[Provision], formulas: Iterable[Formula], sections: Sequence[Passage]
) -> Iterator[Provision]:
    """A formula on a schedule's own sheet belongs to the clause that its section names."""
    for formula in formulas:
        passage = next(passage for passage in sections if passage.holds(formula.source))
        for index, clause in enumerate(found):
            if (
                isinstance(clause, Adjustment)
                and not (clause.own or clause.unlisted)
                and passage.holds(clause.source)
            ):
                code = clause.code or (None if formula.base_cost else formula.code)
                found[index], formula = replace(clause, code=code), replace(formula, code=code or clause.name)
                break
        found.append(formula)
    yield from found


def _distinct(found: Sequence[Provision]) -> Iterator[Provision]:
    """Without repeats, and without complaint of an amount that a provision took."""
    taken = {
        (own.source.page, own.source.line, own.source.text)
        for own in found
        if isinstance(own, NetMetering) and own.price
    }
    once: dict[object, Provision] = {}
    for own in found:
        once.setdefault(
            replace(own, source=found[0].source) if isinstance(own, Adjustment | Taxes) else own, own
        )
    for own in once.values():
        if not (
            isinstance(own, Uninterpreted) and (own.source.page, own.source.line, own.source.text) in taken
        ):
            yield own
