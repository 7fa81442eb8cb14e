"""Prices that take the place of a standard one, rather than adding to it."""

from collections.abc import Sequence
from dataclasses import replace

from tariffbook.billing.charges import Charge
from tariffbook.billing.choices import Selection, listed
from tariffbook.billing.figures import ZERO
from tariffbook.billing.rivals import identity, is_on_top, overlap
from tariffbook.model.component import Block, Kind, Role

_LIKE_SIZE = 3


def without_replaced(charges: Sequence[Charge], selection: Selection) -> tuple[list[Charge], list[Charge]]:
    """The charges that are left, and those of them that replace another."""
    standard = [charge for charge in charges if charge.component.role is Role.CHARGE]
    chosen = [charge for charge in charges if charge.component.role is Role.CONDITIONAL]
    pairs = [(new, old) for new in chosen for old in standard if _replaces(new, old)]
    pairs += [(new, old) for new in standard for old in standard if _is_own_voltage(new, old, selection)]
    replaced = [old for _, old in pairs]
    if labels := list(dict.fromkeys(old.component.label for old in replaced)):
        selection.notes.assumptions.append(
            f"The prices chosen take the place of the standard {listed(labels)}."
        )
    left = [charge.component.label for charge in standard if charge not in replaced]
    if left and {Kind.FIXED, Kind.ENERGY} <= {old.component.kind for old in replaced}:
        selection.notes.missing.append(
            f"The prices chosen may be a whole rate of their own. Check that {listed(left)} still apply."
        )
    tails = [c for c in standard if (block := c.component.block) and block.start and block.end is None]
    kept = [_short_of_tail(charge, tails, selection) for charge in charges if charge not in replaced]
    return kept, [new for new, _ in pairs]


def _same_thing(one: Charge, other: Charge) -> bool:
    a, b = one.component, other.component
    alike = (one.measure.counted, one.measure.period) == (other.measure.counted, other.measure.period)
    return alike and a.per == b.per and min(a.amount, b.amount) >= 0 and overlap(one, other)


def _replaces(chosen: Charge, standard: Charge) -> bool:
    new, old = chosen.component, standard.component
    if not _same_thing(chosen, standard) or is_on_top(new) > is_on_top(old):
        return False
    if new.label == old.label:
        return True
    # A three-phase charge that is smaller than the standard one comes on top of it.
    increment = any(choice.axis == "phase" for choice in new.choices) and new.amount < old.amount
    return new.kind is Kind.FIXED and not increment and identity(new) == identity(old) != frozenset()


def _is_own_voltage(one: Charge, other: Charge, selection: Selection) -> bool:
    """The customer charge for the voltage chosen, beside one that names no voltage."""
    own, plain = (
        [c.name for c in charge.component.choices if c.axis == "voltage"] for charge in (one, other)
    )
    chosen = bool(own) and own[0] in selection.picked_by and not plain
    return chosen and one.component.kind is Kind.FIXED and _replaces(one, other)


def _short_of_tail(charge: Charge, tails: Sequence[Charge], selection: Selection) -> Charge:
    """A price for all usage stops where the same charge has another price for the excess."""
    own = charge.component
    if own.block or own.within or own.kind is not Kind.ENERGY or own.role is not Role.CHARGE:
        return charge
    for tail in tails:
        other = tail.component
        like = own.amount < _LIKE_SIZE * other.amount < _LIKE_SIZE**2 * own.amount
        same = _same_thing(charge, tail) and tail.spans == charge.spans and identity(own) == identity(other)
        if other.block and like and same and not is_on_top(other):
            selection.notes.assumptions.append(
                f"{own.label} is taken to stop where the price on {other.source} starts."
            )
            block = Block(ZERO, other.block.start, other.block.unit, other.block.scale)
            return replace(charge, component=replace(own, block=block))
    return charge
