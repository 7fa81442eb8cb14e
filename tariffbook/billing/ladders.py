"""Quantities that fall in none of the blocks that were read."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from tariffbook.billing.charges import Charge, shown
from tariffbook.billing.figures import ZERO, Figures
from tariffbook.billing.measures import Counted
from tariffbook.model.component import Component, Role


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
