"""Prices that compete for one quantity."""

import re
from collections.abc import Sequence
from itertools import accumulate, permutations, takewhile

from tariffbook.billing.charges import Charge
from tariffbook.billing.choices import Selection, listed, wording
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
    " assistance efficiency renewable storm nuclear stranded decommissioning reliability regulatory fund"
)
_WIRES = words("delivery distribution transportation")
_SUPPLY = words("generation supply procurement")
_TOTAL = re.compile(
    r"(?:^|: )total\b(?! (?:billing |monthly )?(?:demand|kw|kwh|usage|consumption)\b(?! (?:charge|rate)))",
    re.IGNORECASE,
)
_CUSTOMER_CHARGE = re.compile(r"\b(?:customer|basic(?: service)?) charge\b", re.IGNORECASE)
_ON_TOP = re.compile(
    r"surcharge|addition(?!al k)|adder|premium|plus\b|rider|increased|extra\b", re.IGNORECASE
)
_MOST_COMPARED = 40
_MOST_HEADING_WORDS = 8
_VAGUE = words("energy demand rate monthly daily the a an plus per all following net standard")


def identity(component: Component) -> frozenset[str]:
    """What a charge is for. Two with the same identity are alternatives, not additions."""
    headings = (text for text in reversed(component.headings) if text.count(" ") < _MOST_HEADING_WORDS)
    texts = (component.label, *headings)
    named = next((found[1] for text in texts if (found := _NAMED_CHARGE.search(text))), "")
    own, *above = (words(text) & _FUNCTIONS - words(component.season or "") for text in texts)
    # Under "Transmission and Distribution Charges", the label says which of the two it is.
    return (words(named) - _VAGUE).union(own, *(heading for heading in above if not heading & own))


def is_on_top(component: Component) -> bool:
    return bool(_ON_TOP.search(f"{wording(component)} {component.source.text}"))


def without_rivals(
    charges: Sequence[Charge], selection: Selection, printed: Sequence[Component]
) -> list[Charge]:
    """Of charges that compete, the one that an option names; else the first, with the rest named."""
    kept: list[Charge] = []
    groups: dict[object, list[Charge]] = {}
    for charge in charges:
        component = charge.component
        key = (identity(component), charge.measure, component.per, component.role, component.amount < 0)
        group = groups.setdefault((key, charge.counted_as), [])
        rival = next((other for other in group if overlap(charge, other)), None)
        if rival and not (component.amount or rival.component.amount):
            continue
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
    kept = _without_parts(kept, selection, printed)
    _note_variants(kept, selection)
    return kept


def _side_by_side(one: Charge, other: Charge) -> bool:
    a, b = one.component, other.component
    alike = one.measure == other.measure and a.per == b.per and a.role is b.role is Role.CHARGE
    return one is not other and alike and overlap(one, other)


def _may_be_in(total: Charge, charge: Charge) -> bool:
    """Generation is no part of a delivery total."""
    wires = identity(total.component) & _WIRES and identity(charge.component) & _SUPPLY
    return _side_by_side(charge, total) and not wires


def _is_made_up(total: Component, printed: Sequence[Component]) -> bool:
    """Whether the parts printed just before a total account for all of it."""
    at = next((index for index, other in enumerate(printed) if other.source == total.source), 0)
    parts = takewhile(lambda part: part.role is Role.PART, reversed(printed[:at]))
    return total.amount in accumulate(part.amount for part in parts)


def _without_parts(charges: list[Charge], selection: Selection, printed: Sequence[Component]) -> list[Charge]:
    """A price beside a total of the same quantity is most likely in that total already."""
    totals = [charge for charge in charges if _TOTAL.search(charge.component.label)]
    unexplained = [total for total in totals if not _is_made_up(total.component, printed)]
    parts = [c for c in charges if c not in totals and any(_may_be_in(total, c) for total in unexplained)]
    if parts:
        selection.notes.missing.append(
            f"Left out as likely parts of a total that is billed ({unexplained[0].component.source}): "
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
        both_fixed = _CUSTOMER_CHARGE.search(a.label) and _CUSTOMER_CHARGE.search(b.label)
        apart = (plain ^ qualified) & _FUNCTIONS or is_on_top(a) or is_on_top(b)
        if (
            both_fixed
            and not apart
            and a.label < b.label
            and min(a.amount, b.amount) > 0
            and _side_by_side(one, other)
        ):
            selection.notes.missing.append(
                f"Both {a.label} ({a.source}) and {b.label} ({b.source}) are billed. "
                "An account seldom pays two customer charges: check whether they are alternatives."
            )
        elif (
            plain and plain < qualified and not (qualified - plain) & _FUNCTIONS and _side_by_side(one, other)
        ):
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
