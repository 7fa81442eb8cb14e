"""Prices that compete for one quantity, and quantities that no price covers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise, permutations

from tariffbook.billing.charges import Charge, shown
from tariffbook.billing.choices import Selection, listed, wording
from tariffbook.billing.figures import ZERO, Figures
from tariffbook.billing.measures import Counted
from tariffbook.billing.wording import says, words
from tariffbook.model.component import Block, Component, Role

_NAMED_CHARGE = re.compile(
    r"((?:[a-z&/-]+ ){1,5})(?:charges?|surcharges?|fees?|credits?|adjustments?|factors?|discounts?"
    r"|riders?)\b",
    re.IGNORECASE,
)
# Parts of a service that are charged for side by side.
_FUNCTIONS = words(
    "distribution delivery transmission generation supply production capacity non-capacity fuel non-fuel "
    "commodity"
    " transition transportation storage procurement facilities metering billing purchased conservation "
    "environmental"
    " water sewer wastewater gas fixture pole maintenance maximum excess"
)
_TOTAL = re.compile(
    r"(?:^|: )total\b(?! (?:billing |monthly )?(?:demand|kw|kwh|usage|consumption)\b(?! (?:charge|rate)))",
    re.IGNORECASE,
)
_MOST_COMPARED = 40
_VAGUE = words("energy demand rate monthly daily the a an plus per all following net standard")


def identity(component: Component) -> frozenset[str]:
    """What a charge is for. Two with the same identity are alternatives, not additions."""
    texts = (component.label, *reversed(component.headings))
    named = next((found[1] for text in texts if (found := _NAMED_CHARGE.search(text))), "")
    return (words(named) - _VAGUE) | (words(" ".join(texts)) & _FUNCTIONS)


def without_rivals(charges: Sequence[Charge], selection: Selection) -> list[Charge]:
    """Of charges that compete, the one that an option names; else the first, with the rest named."""
    kept: list[Charge] = []
    groups: dict[object, list[Charge]] = {}
    for charge in charges:
        component = charge.component
        key = (identity(component), charge.measure, component.per, component.role, component.amount < 0)
        group = groups.setdefault((key, charge.counted_as), [])
        rival = next((other for other in group if overlap(charge, other)), None)
        if rival and (option := _option_for(charge, rival, selection)):
            selection.used.add(option)
            group.remove(rival)
            kept.remove(rival)
        elif rival:
            if option := _option_for(rival, charge, selection):
                selection.used.add(option)
            elif component.amount != rival.component.amount or component.label != rival.component.label:
                selection.notes.missing.append(_rivalry(rival.component, component))
            continue
        group.append(charge)
        kept.append(charge)
    kept = _without_parts(kept, selection)
    _note_variants(kept, selection)
    return kept


def _side_by_side(one: Charge, other: Charge) -> bool:
    a, b = one.component, other.component
    alike = one.measure == other.measure and a.per == b.per and a.role is b.role is Role.CHARGE
    return one is not other and alike and overlap(one, other)


def _without_parts(charges: list[Charge], selection: Selection) -> list[Charge]:
    """A price beside a total of the same quantity is most likely in that total already."""
    totals = [charge for charge in charges if _TOTAL.search(charge.component.label)]
    parts = [c for c in charges if c not in totals and any(_side_by_side(c, total) for total in totals)]
    if parts:
        selection.notes.missing.append(
            f"Left out as likely parts of a total that is billed ({totals[0].component.source}): "
            f"{listed([part.component.label for part in parts])}. Check that none comes on top of it."
        )
    return [charge for charge in charges if charge not in parts]


def _note_variants(charges: Sequence[Charge], selection: Selection) -> None:
    """Warn where one charge's name is another's with a word added, as an unmetered service charge's is."""
    named = [(charge, identity(charge.component)) for charge in charges[:_MOST_COMPARED]]
    for (one, plain), (other, qualified) in permutations(named, 2):
        a, b = one.component, other.component
        if a.label == b.label and set(a.choices) < set(b.choices) and _side_by_side(one, other):
            selection.notes.missing.append(
                f"{a.label} is billed twice: once for every account ({a.source}) and once for "
                f"{b.option!r} ({b.source}). Most likely only one of them applies."
            )
        if plain and plain < qualified and not (qualified - plain) & _FUNCTIONS and _side_by_side(one, other):
            selection.notes.warnings.append(
                f"Both {one.component.label} and {other.component.label} ({other.component.source}) are "
                "billed. "
                "Check that the second isn't an alternative to the first."
            )


def _option_for(charge: Charge, rival: Charge, selection: Selection) -> str | None:
    own, other = (f"{wording(c.component)} {c.component.measure}" for c in (charge, rival))
    return next(
        (option for option in selection.options if says(own, option) and not says(other, option)), None
    )


def _rivalry(billed: Component, left: Component) -> str:
    return (
        f"{left.label} at {left.amount:f} per {left.per} ({left.source}) was left out: "
        "it prices the same thing as "
        f"{billed.label} at {billed.amount:f} ({billed.source}), and nothing read says which applies. "
        "Choose by its wording with --option."
    )


def overlap(one: Charge, other: Charge) -> bool:
    a, b = one.component, other.component
    same_days = any(start < until and since < end for start, end in one.spans for since, until in other.spans)
    if not same_days:
        return False
    if a.within or b.within:
        outer = _blocks_overlap(a.within or a.block, b.within or b.block)
        return outer and (not (a.within and b.within) or _blocks_overlap(a.block, b.block))
    return _blocks_overlap(a.block, b.block)


def _blocks_overlap(a: Block | None, b: Block | None) -> bool:
    if a is None or b is None:
        return True
    if a.scale != b.scale:
        return False
    return (b.end is None or a.start < b.end) and (a.end is None or b.start < a.end)


@dataclass(frozen=True, slots=True)
class Ladder:
    """Blocks of one quantity that may not cover all of it, which only the bill's own figures can tell."""

    charges: tuple[Charge, ...]
    covered: Decimal
    """What a lump sum pays for."""

    def check(self, figures: Figures) -> None:
        first = self.charges[0]
        if first.measure.counted is Counted.ENERGY:
            used, scale, divisor = first.used(figures)
        else:
            used, scale, divisor = first.level(figures) or ZERO, 1, 1
        reached, unpriced = self.covered * scale, ZERO
        for start, end in sorted(
            (c.bounds(figures, scale) for c in self.charges), key=lambda bounds: bounds[0]
        ):
            unpriced += max(min(start, used) - reached, ZERO)
            reached = max(reached, used if end is None else end)
        unpriced += max(used - reached, ZERO)
        if unpriced:
            figures.notes.missing.append(
                f"{shown(unpriced / divisor):,f} {first.component.per} fall in none of the blocks that were "
                "read "
                f"for {first.component.label} ({first.component.source})."
            )


def doubtful_ladders(charges: Sequence[Charge]) -> list[Ladder]:
    groups: dict[object, list[Charge]] = {}
    for charge in charges:
        component = charge.component
        blocked = component.block or component.within
        standard = component.role is Role.CHARGE and component.amount >= 0
        if blocked and standard and charge.measure.counted in (Counted.ENERGY, Counted.DEMAND):
            groups.setdefault((component.per, charge.measure.period, charge.spans[0][0]), []).append(charge)
    ladders = []
    for group in groups.values():
        first = group[0]
        # A block that holds all year goes with each season's own.
        group += [
            other
            for others in groups.values()
            for other in others
            if other not in group and other.measure == first.measure and other.days > first.days
        ]
        lumps = [
            c.component.block for c in charges if c.measure.counted is Counted.TIME and c.component.block
        ]
        covered = max((b.end for b in lumps if b.unit == first.component.per and b.end), default=ZERO)
        if first.measure.counted is Counted.DEMAND:
            # "Each kW over 10" is a whole demand charge; the same said of energy has lost its first block.
            covered = max(covered, min(c.component.block.start for c in group if c.component.block))
        if not _whole([c.component for c in group], covered):
            ladders.append(Ladder(tuple(group), covered))
    return ladders


def _whole(components: Sequence[Component], covered: Decimal) -> bool:
    blocks = sorted((c.block for c in components if c.block), key=lambda block: block.start)
    if any(c.within for c in components) or len({(block.scale, block.unit) for block in blocks}) > 1:
        return False
    joined = all(block.end == following.start for block, following in pairwise(blocks))
    return joined and blocks[0].start <= covered and blocks[-1].end is None
