"""Schedules that print several whole sets of rates, of which an account takes one.

Rate zones, cities and lettered sections are named in too many ways to list. They show themselves by
starting over: the charge that opened the rates is priced again, and other charges follow it.
"""

from collections.abc import Sequence
from dataclasses import replace

from tariffbook.billing.choices import SETS, STANDARD, UNNAMED_SET, name_key
from tariffbook.billing.rivals import identity
from tariffbook.model.component import Choice, Component, Kind, Role

_MOST_NAME_WORDS = 12
_MOST_OPENINGS = 60
_NAMING_SETS = ("size", "option", "class")


def with_sets(components: Sequence[Component]) -> list[Component]:
    """The components, with each set of rates made an alternative."""
    sets = _split([c for c in components if c.role is Role.CHARGE and c.kind is not Kind.PERCENT])
    if len(sets) < 2:
        return list(components)
    names = _names(sets)
    named = {id(c): name for own, name in zip(sets, names, strict=True) for c in own}
    return [
        replace(c, choices=(Choice(SETS, name), *c.choices))
        if (name := named.get(id(c)) or next((h for h in c.headings if h in names), None))
        else c
        for c in components
    ]


def _split(charges: Sequence[Component]) -> list[list[Component]]:
    sets: list[list[Component]] = []
    openings: list[Component] = []
    kinds: set[Kind] = set()
    for charge in charges:
        again = len(kinds) > 1 and any(_repeats(charge, opening, len(sets) > 1) for opening in openings)
        if again or not sets:
            sets.append([])
            openings, kinds = [], set()
        sets[-1].append(charge)
        kinds.add(charge.kind)
        if len(kinds) == 1 and len(openings) < _MOST_OPENINGS:
            openings.append(charge)
    if len(sets) > 1 and len(kinds) < 2:
        sets[-2:] = [sets[-2] + sets[-1]]
    return sets


def _repeats(charge: Component, earlier: Component, divided: bool) -> bool:
    """Whether both would fall on one bill, for the same thing, or head sets of a schedule that has some."""
    when = [(c.kind, c.season, c.period, c.starts, c.block and c.block.start) for c in (charge, earlier)]
    if when[0] != when[1] or identity(charge) != identity(earlier):
        return False
    picks = {
        choice.axis: name_key(choice.name)
        for choice in earlier.choices
        if not (divided and choice.axis in _NAMING_SETS)
    }
    return all(picks.get(c.axis, name_key(c.name)) == name_key(c.name) for c in charge.choices)


def _plain(heading: str) -> str:
    return heading.casefold().strip(" .:")


def _names(sets: Sequence[Sequence[Component]]) -> list[str]:
    """Each set is called by a heading that no other has."""
    printed = [{_plain(heading) for charge in own for heading in charge.headings} for own in sets]
    names: list[str] = []
    for index, own in enumerate(sets):
        headings = [
            heading
            for heading in own[0].headings
            if heading.count(" ") < _MOST_NAME_WORDS
            and sum(_plain(heading) in other for other in printed) == 1
        ]
        throughout = [heading for heading in headings if all(heading in c.headings for c in own)]
        unnamed = f"{UNNAMED_SET} {index + 1}" if index else STANDARD
        names.append(next(iter(throughout or (headings if index else [])), unnamed))
    return names
