"""The prices that a rider's own sheets set for one schedule."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from tariffbook.billing.charges import Charge
from tariffbook.billing.choices import alternatives, name_key, select, wording
from tariffbook.billing.formulas import constants
from tariffbook.billing.placing import General, Placer, of_type
from tariffbook.billing.rates import Rates, billable, gather
from tariffbook.billing.rivals import overlap
from tariffbook.billing.timeline import Stretch
from tariffbook.billing.wording import says, words
from tariffbook.model.bill import BillTerms
from tariffbook.model.component import Component, Role
from tariffbook.model.provision import DemandRule, Eligibility, Formula, MinimumBill, Season
from tariffbook.model.tariff import Tariff

_BASE_COST = re.compile(r"(?i)\bbase (?:\w+ ){0,3}(?:cost|amount|level|factor)|\bin base rates\b|\bnearest\b")
_FOR_A_SCHEDULE = re.compile(r"\b(?:[Ss]chedules?|Rates?) (?:No\. )?[A-Z\d][A-Z\d.-]*\b")
_CLASSES = words("residential commercial industrial lighting irrigation general")
_PADDING = words("service rate schedule customer class all")


def rider_rates(
    stretch: Stretch, code: str, base: Rates, terms: BillTerms, general: General, about: frozenset[str]
) -> Rates | None:
    """None unless the rider's sheets leave no doubt of what this schedule pays.

    Where one sheet holds several clauses, `about` has the words that tell this one's rows.
    """
    rider, schedule = stretch.tariff, base.stretch.tariff
    fixed = {figure for formula in of_type(rider.provisions, Formula) for figure in constants(formula)}
    prices = [
        component
        for component in billable(rider)
        if abs(component.amount) not in fixed
        and not _BASE_COST.search(component.source.text)
        and about <= words(wording(component))
    ]
    own_rows = _rows_for(prices, schedule)
    if not prices or (not own_rows and any(map(_is_for_some, prices))):
        return None
    rows = own_rows or prices
    picked = {name_key(name) for names in base.selection.picks.values() for name in names}
    shown = {
        axis: name for axis, names in alternatives(rows).items() for name in names if name_key(name) in picked
    }
    selection = select(rows, terms.options, shown)
    # A rider is billed on the schedule's own billing demand, and by its seasons unless it has its own.
    own = [p for p in rider.provisions if not isinstance(p, MinimumBill | Eligibility)]
    lent = [p for p in schedule.provisions if isinstance(p, DemandRule | Season)]
    stretch = stretch._replace(tariff=replace(rider, components=tuple(rows), provisions=(*own, *lent)))
    placer = Placer(stretch, terms, selection, general)
    placed = placer.charges(code)
    rates = gather(stretch, selection, placer, placed)
    doubtful = selection.defaulted or selection.notes.missing or not rates.periods <= base.periods
    if (
        doubtful
        or not placed
        or (own_rows and any(_price_one_thing(*pair) for pair in combinations(placed, 2)))
    ):
        return None
    return rates


def _rows_for(components: Sequence[Component], schedule: Tariff) -> list[Component]:
    """The rows that give the schedule's code, or else its title, or else its class and no more."""
    code = re.compile(rf"(?<![\w.-]){re.escape(schedule.schedule)}(?![\w-]|\.\d)")
    title = words(schedule.title or "") - _PADDING
    rows = (
        [c for c in components if code.search(wording(c))]
        or [c for c in components if c.role is Role.CHARGE and title in _names(c)]
        or [c for c in components if c.role is Role.CHARGE and (title & _CLASSES) - {"general"} in _names(c)]
    )
    shared = set.intersection(*(set(row.choices) for row in rows)) if rows else set()
    return [
        replace(row, choices=tuple(c for c in row.choices if c not in shared), role=Role.CHARGE)
        for row in rows
    ]


def _names(component: Component) -> set[frozenset[str]]:
    texts = (
        *component.label.split(":"),
        *component.headings[-1:],
        *(choice.name for choice in component.choices),
    )
    return {name for text in texts if (name := words(text.partition("(")[0]) - _PADDING)}


def _is_for_some(component: Component) -> bool:
    return bool(_FOR_A_SCHEDULE.search(component.label)) or any(
        says(wording(component), name) for name in _CLASSES
    )


def _price_one_thing(one: Charge, other: Charge) -> bool:
    periods = {one.measure.period, other.measure.period}
    return (
        one.component.per == other.component.per
        and (len(periods) == 1 or None in periods)
        and overlap(one, other)
    )
