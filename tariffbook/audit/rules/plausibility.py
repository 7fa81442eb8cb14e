"""Prices that are probably slips, though nothing in the filing contradicts them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from tariffbook.audit.case import Case
from tariffbook.audit.comparison import overlap
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.phrasing import charge, dollars, figure, price
from tariffbook.model.component import Block, Certainty, Component, Kind, Role
from tariffbook.model.finding import Severity
from tariffbook.model.phrases import counted
from tariffbook.model.sheet import Sheet

_CEILINGS = {"kWh": Decimal("2.5"), "therm": Decimal(20), "kW": Decimal(250), "kVA": Decimal(250)}
"""Dollars a unit that no ordinary charge reaches."""
_LEAST_ENERGY_PRICE = Decimal("0.003")
_FLUCTUATES = re.compile(
    r"rider|adjust|factor|surcharge|clause|recovery|credit|true.?up|reconcil", re.IGNORECASE
)
_PLAIN_ENERGY = re.compile(r"energy charge|all kwh|first|next|over|additional", re.IGNORECASE)
_WIRES_ONLY = re.compile(r"(?:distribution|delivery|transmission) charge", re.IGNORECASE)
"""With the supply priced elsewhere, a fraction of a cent is a usual price."""
_NEAR_A_POWER = (Decimal("0.7"), Decimal("1.6"))
_POWERS = {Decimal(10) ** power: power for power in (-3, -2, -1, 1, 2, 3)}


def implausible_rate(case: Case, ledger: Ledger) -> None:
    for twins in case.requested:
        sheet = twins.sheet
        sound = [
            component for component in sheet.components if component.certainty is not Certainty.AMBIGUOUS
        ]
        if not sound:
            continue
        ledger.checked(sheet, f"{counted(len(sound), 'price')} checked for size, and their blocks for holes.")
        disputed = [source for found in case.mismatches.get(twins, ()) for source in found.sources]
        olds = {id(change.new): change.old for change in case.changes.get(twins, ())}
        for component in sound:
            if component.amount and not any(overlap(component.source, source) for source in disputed):
                _check_size(sheet, component, olds.get(id(component)), ledger)
        for run in _runs_of_blocks(sound):
            if not any(c.source.text == source.text for c, _ in run for source in disputed):
                _check_blocks(sheet, run, ledger)
    if not ledger.checks:
        ledger.skipped(None, "No prices were read.")


def _check_size(sheet: Sheet, new: Component, old: Component | None, ledger: Ledger) -> None:
    fluctuates = bool(_FLUCTUATES.search(f"{sheet.title} {new.label}"))
    opening = f"On {sheet.name}, {charge(new)} is {price(new)}"
    if old and (power := _moved_point(old, new, exactly=fluctuates)):
        slip = "cents and dollars may be confused" if abs(power) == 2 else "the decimal point may have moved"
        message = f"{opening}, where it was {dollars(old.amount)}: {slip}."
        sources = (old.source, new.source)
        ledger.find(Severity.WARNING, sheet, message, sources, figure(old.amount), figure(new.amount))
    elif likely := _likelier_amount(sheet, new, fluctuates):
        message = f"{opening}, far from any usual price: {dollars(likely)} may be meant."
        ledger.find(Severity.WARNING, sheet, message, (new.source,), figure(likely), figure(new.amount))


def _moved_point(old: Component, new: Component, exactly: bool) -> int | None:
    """The power of ten that a change comes to. Adjustments swing widely, so theirs must be exact."""
    if old.per != new.per or not old.amount or old.certainty is Certainty.AMBIGUOUS:
        return None
    ratio = abs(new.amount / old.amount)
    low, high = (1, 1) if exactly else _NEAR_A_POWER
    return next((power for scale, power in _POWERS.items() if low <= ratio / scale <= high), None)


def _likelier_amount(sheet: Sheet, component: Component, fluctuates: bool) -> Decimal | None:
    amount = abs(component.amount)
    if component.kind not in (Kind.ENERGY, Kind.DEMAND) or component.role is not Role.CHARGE:
        return None
    # Dollars a kW are large in what is paid once or yearly, as on a sheet that sells no energy.
    recurs = component.kind is Kind.ENERGY or any(c.kind is Kind.ENERGY for c in sheet.components)
    if (
        amount > _CEILINGS.get(component.per, amount)
        and recurs
        and not component.measure.startswith("per year")
    ):
        return component.amount.scaleb(-2)
    if component.per != "kWh" or fluctuates or not _PLAIN_ENERGY.search(component.label):
        return None
    peers = [abs(c.amount) for c in sheet.components if c.per == "kWh" and c.block and c is not component]
    if component.block and peers and amount > 7 * max(peers) and amount > Decimal("0.5"):
        return component.amount.scaleb(-1)
    in_cents = re.search(
        rf"\.{figure(amount * 100).partition('.')[2].rstrip('0')}0* ?(?:¢|cents)", component.source.text
    )
    alone = sum(c.per == "kWh" for c in sheet.components) == 1
    alone &= not _WIRES_ONLY.search(sheet.text)
    if amount < _LEAST_ENERGY_PRICE and in_cents and (alone or (peers and amount * 30 < min(peers))):
        return component.amount.scaleb(2)
    return None


def _runs_of_blocks(components: Sequence[Component]) -> Iterator[list[tuple[Component, Block]]]:
    """Blocks that together should cover one quantity, in their printed order."""
    groups: dict[object, list[tuple[Component, Block]]] = defaultdict(list)
    for c in components:
        if c.block and c.kind in (Kind.ENERGY, Kind.DEMAND) and c.role is Role.CHARGE:
            setting = (c.per, c.season, c.period, c.choices, c.within, c.starts, c.headings)
            groups[setting, c.block.unit, c.block.scale].append((c, c.block))
    for group in groups.values():
        # A block that comes twice shows several charges that were not told apart.
        if len(group) > 1 and len({block.start for _, block in group}) == len(group):
            yield group


def _check_blocks(sheet: Sheet, run: Sequence[tuple[Component, Block]], ledger: Ledger) -> None:
    for (lower, below), (upper, above) in pairwise(sorted(run, key=lambda entry: entry[1].start)):
        # "0 to 500" and "501 to 1,000" meet.
        if below.end is None or 0 <= above.start - below.end <= 1:
            continue
        low, high = sorted((below.end, above.start))
        fault = "leave a hole" if above.start > below.end else "overlap"
        message = (
            f"On {sheet.name}, the blocks {charge(lower)} and {charge(upper)} {fault} "
            f"from {low:,f} to {high:,f} {above.unit}."
        )
        sources = (lower.source, upper.source)
        ledger.find(Severity.WARNING, sheet, message, sources, figure(below.end), figure(above.start))
