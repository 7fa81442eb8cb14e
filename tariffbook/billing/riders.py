"""The prices that a rider's own sheets set for one schedule."""

import re
from collections.abc import Sequence
from dataclasses import replace

from tariffbook.billing.choices import alternatives, name_key, select, wording
from tariffbook.billing.formulas import constants
from tariffbook.billing.placing import General, Placer, of_type
from tariffbook.billing.rates import Rates, billable, gather
from tariffbook.billing.timeline import Stretch
from tariffbook.billing.wording import says
from tariffbook.model.bill import BillTerms
from tariffbook.model.component import Component, Role
from tariffbook.model.provision import DemandRule, Eligibility, Formula, MinimumBill, Season
from tariffbook.model.tariff import Tariff

_BASE_COST = re.compile(
    r"\bbase (?:\w+ ){0,3}(?:cost|amount|level|factor)|\bin base rates\b|\bnearest\b", re.IGNORECASE
)
_CLASSES = ("residential", "commercial", "industrial", "lighting", "irrigation")


def rider_rates(stretch: Stretch, code: str, base: Rates, terms: BillTerms, general: General) -> Rates | None:
    """None unless the rider's sheets leave no doubt of what this schedule pays."""
    rider, schedule = stretch.tariff, base.stretch.tariff
    fixed = {figure for formula in of_type(rider.provisions, Formula) for figure in constants(formula)}
    components = [
        c for c in billable(rider) if abs(c.amount) not in fixed and not _BASE_COST.search(c.source.text)
    ]
    rows = _rows_for(components, schedule)
    if not rows:
        return None
    picked = [name for names in base.selection.picks.values() for name in names]
    shown = {
        axis: name
        for axis, names in alternatives(rows).items()
        for name in names
        if name_key(name) in map(name_key, picked)
    }
    selection = select(rows, terms.options, shown)
    # A rider is billed on the schedule's own billing demand, and by its seasons unless it has its own.
    own = [p for p in rider.provisions if not isinstance(p, MinimumBill | Eligibility)]
    lent = [p for p in schedule.provisions if isinstance(p, DemandRule | Season)]
    stretch = stretch._replace(tariff=replace(rider, components=tuple(rows), provisions=(*own, *lent)))
    placer = Placer(stretch, terms, selection, general)
    rates = gather(stretch, selection, placer, placer.charges(code))
    if (
        selection.defaulted
        or selection.notes.missing
        or not (rates.charges or rates.percents or rates.exports)
    ):
        return None
    return rates


def _rows_for(components: Sequence[Component], schedule: Tariff) -> list[Component]:
    """The rows that name the schedule or its class; all of them where none names any."""
    code = re.compile(rf"(?<![\w.-]){re.escape(schedule.schedule)}(?![\w-]|\.\d)")
    rows = [component for component in components if code.search(wording(component))]
    if not rows:
        own = [name for name in _CLASSES if says(schedule.title or "", name)]
        rows = [component for component in components if own and says(wording(component), own[0])]
        if any(_for_a_schedule(component) for component in rows):
            return []
    if not rows:
        singled_out = any(
            says(wording(c), name) or _for_a_schedule(c) for c in components for name in _CLASSES
        )
        return [] if singled_out else list(components)
    shared = set.intersection(*(set(row.choices) for row in rows))
    return [
        replace(row, choices=tuple(c for c in row.choices if c not in shared), role=Role.CHARGE)
        for row in rows
        if row.role is Role.CHARGE or code.search(wording(row))
    ]


def _for_a_schedule(component: Component) -> bool:
    """Whether a row is for some schedule in particular."""
    return bool(re.search(r"\b(?:[Ss]chedules?|Rates?) (?:No\. )?[A-Z\d][A-Z\d.-]*\b", component.label))
