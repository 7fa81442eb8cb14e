"""Choosing among a sheet's alternatives, and turning on its optional provisions."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from tariffbook.billing.notes import Notes
from tariffbook.billing.wording import says, words
from tariffbook.model.component import Choice, Component, Kind, Role
from tariffbook.model.errors import WrongCall

# Words by which two spellings of one alternative may differ.
_PADDING = words(
    "service services customers consumers voltage metering metered delivery level rate charge meter"
)
# An account can have several fixtures, but only one phase or voltage.
_SEVERAL = frozenset({"fixture"})
# Facts of the connection, which earn their credits and surcharges unasked.
_PHYSICAL = frozenset({"voltage", "phase"})
_YEAR = re.compile(r"\b(?:fy ?|(?:rate|fiscal) year )\d|^year \d", re.IGNORECASE)
_BLOCK = re.compile(r"\b(?:first|next) \d", re.IGNORECASE)
_UNLIKE = 10
_MOST_LISTED = 12

SETS = "rates"
"""The axis of whole sets of rates."""
STANDARD = "Standard"
UNNAMED_SET = "set"


def spread(components: Iterable[Component]) -> list[Component]:
    """With a price for "primary or secondary" made one for each."""
    found = []
    for component in components:
        names = [
            [Choice(c.axis, name) for name in c.name.split(" or ")] if c.axis in _PHYSICAL else [c]
            for c in component.choices
        ]
        several = any(len(own) > 1 for own in names)
        found += (
            [replace(component, choices=choices) for choices in product(*names)] if several else [component]
        )
    return found


def name_key(name: str) -> frozenset[str]:
    return (words(name) - _PADDING) or words(name)


def alternatives(components: Iterable[Component]) -> dict[str, list[str]]:
    """The names on each axis, in the order printed."""
    axes: dict[str, dict[frozenset[str], str]] = {}
    for component in components:
        for choice in component.choices:
            axes.setdefault(choice.axis, {}).setdefault(name_key(choice.name), choice.name)
    return {axis: list(names.values()) for axis, names in axes.items()}


def wording(component: Component) -> str:
    return " ".join((*component.headings, component.label, component.option or ""))


@dataclass(slots=True)
class Selection:
    components: list[Component] = field(default_factory=list)
    picks: dict[str, list[str]] = field(default_factory=dict)
    picked_by: dict[str, str] = field(default_factory=dict)
    """The option that picked each name, or that turned on each label."""
    used: set[str] = field(default_factory=set)
    defaulted: list[str] = field(default_factory=list)
    """The axes on which nothing chose."""
    options: tuple[str, ...] = ()
    notes: Notes = field(default_factory=Notes)

    def holds(self, option: str | None) -> bool:
        """Whether a provision that is confined to an option applies."""
        if option is None:
            return True
        named = [given for given in self.options if says(option, given) or says(given, option)]
        self.used.update(named)
        return bool(named) or any(names_it(name, option) for names in self.picks.values() for name in names)

    def allows(self, choice: Choice) -> bool:
        picked = self.picks.get(choice.axis)
        return picked is None or any(name_key(choice.name) == name_key(name) for name in picked)

    def option_of(self, component: Component) -> str | None:
        """The option under whose name the count of a fixture or an extra may be given."""
        names = [choice.name for choice in component.choices if choice.axis in _SEVERAL]
        return next((self.picked_by[n] for n in (*names, component.label) if n in self.picked_by), None)


def names_it(name: str, option: str) -> bool:
    """Whether an alternative is the one that a provision means: `Part 2` for `2`, and the reverse."""
    own, other = name_key(name) - {"part"}, name_key(option) - {"part"}
    return bool(other) and other <= own


def select(components: Sequence[Component], options: Sequence[str], shown: Mapping[str, str]) -> Selection:
    """Options win, then what the tariff's own tests have `shown` for each axis, then the first listed."""
    selection = Selection(options=tuple(options))
    standard = [component for component in components if component.role is Role.CHARGE]
    for axis, names in alternatives(standard).items():
        if picked := _pick(axis, names, selection):
            selection.picks[axis] = picked
        elif axis in shown:
            selection.picks[axis] = [shown[axis]]
    switches = [o for o in options if o not in selection.used or _is_physical(o, selection)]
    standard = _with_defaults(standard, selection, announce=True)
    conditionals = [c for c in components if c.role is Role.CONDITIONAL]
    extras = _turned_on(conditionals, switches, selection, _at_every_level(conditionals, components))
    # A term of service that repeats one of the rates is no extra.
    prices = {(component.amount, component.per, component.choices) for component in standard}
    extras = [c for c in extras if not c.choices or (c.amount, c.per, c.choices) not in prices]
    chosen = {id(component) for component in (*standard, *extras)}
    selection.components = [component for component in components if id(component) in chosen]
    return selection


def _at_every_level(conditionals: Sequence[Component], components: Sequence[Component]) -> set[str]:
    """Extras that are priced for every voltage or phase, and so are earned by none."""
    axes = alternatives(c for c in components if c.role is Role.CHARGE)
    levels = [set(map(name_key, axes[axis])) for axis in _PHYSICAL if len(axes.get(axis, ())) > 1]
    priced: dict[str, set[frozenset[str]]] = {}
    for component in conditionals:
        priced.setdefault(_family(component), set()).update(name_key(c.name) for c in component.choices)
    return {family for family, names in priced.items() if any(level <= names for level in levels)}


def _family(component: Component) -> str:
    """What an extra is called, whichever alternative it is priced for."""
    named = frozenset().union(*(words(choice.name) for choice in component.choices))
    return " ".join(sorted(words(component.label) - named))


def _pick(axis: str, names: Sequence[str], selection: Selection) -> list[str]:
    matches = {
        option: found
        for option in selection.options
        if (found := [n for n in names if says(f"{axis} {n}", option) or name_key(n) == name_key(option)])
        and not (says(axis, option) and len(found) > 1)
    }
    if not matches:
        return []
    selection.used.update(matches)
    if common := [name for name in names if all(name in found for found in matches.values())]:
        matches = {" ".join(matches): common}
    elif axis not in _SEVERAL:
        raise WrongCall(
            f"The options {' and '.join(map(repr, matches))} exclude each other. Give one of them."
        )
    picked = {_closest(option, found): option for option, found in matches.items()}
    selection.picked_by.update(picked)
    return list(picked)


def _closest(option: str, names: Sequence[str]) -> str:
    """Of several names that have the option's words, the one that adds none before a bracket."""
    plain = [name for name in names if name_key(name) == name_key(option)] or [
        name for name in names if name_key(name.partition("(")[0]) == name_key(option)
    ]
    plain = plain or [name for name in names if _figures(option) and _figures(name) == _figures(option)]
    if len(plain or names) > 1:
        raise WrongCall(
            f"--option {option!r} fits several alternatives: {listed(plain or names)}. Say which."
        )
    return (plain or names)[0]


def _figures(text: str) -> set[str]:
    return {word for word in words(text) if word[0].isdigit()}


def _is_physical(option: str, selection: Selection) -> bool:
    return any(says(name, option) for axis in _PHYSICAL for name in selection.picks.get(axis, ()))


def _with_defaults(components: list[Component], selection: Selection, *, announce: bool) -> list[Component]:
    while True:
        components = [c for c in components if all(map(selection.allows, c.choices))]
        open_axes = [item for item in alternatives(components).items() if item[0] not in selection.picks]
        if not open_axes:
            return components
        axis, names = open_axes[0]
        if axis == SETS and (implied := _implied_set(components, selection)):
            selection.picks[axis] = [implied]
            continue
        if announce and (doubt := _doubt(axis, names, components)):
            selection.notes.missing.append(f"{doubt} The first is billed; --option takes {listed(names)}.")
        selection.picks[axis] = names[:1]
        if len(names) > 1:
            selection.defaulted.append(axis)
        if len(names) > 1 or announce:
            others = f" --option takes {listed(names[1:])}." if names[1:] else ""
            selection.notes.assumptions.append(f"Billed as {names[0]!r}, the first listed.{others}")


def _doubt(axis: str, names: Sequence[str], components: Sequence[Component]) -> str:
    """Why the first of the alternatives is no safe default."""
    if axis == SETS and any(name.startswith(f"{UNNAMED_SET} ") for name in names):
        return "The schedule prints several sets of rates, and nothing read says whom each is for."
    if len(names) > 1 and all(map(_YEAR.search, names)):
        return "The schedule prints prices for several years, and their dates were not read."
    if len(names) > 1 and axis not in _SEVERAL and any(map(_BLOCK.search, names)):
        return "What were read as alternatives may be the blocks of one charge."
    rows = [c for c in components if c.kind is not Kind.FIXED and any(own.axis == axis for own in c.choices)]
    if axis.startswith("option") and len(names) > 2 and len({(c.per, c.period, c.block) for c in rows}) == 1:
        amounts = [row.amount for row in rows if row.amount]
        if amounts and max(amounts) > _UNLIKE * min(amounts):
            return "Prices read as alternatives differ so much in size that they may add up instead."
    return ""


def _implied_set(components: Sequence[Component], selection: Selection) -> str | None:
    """The only set of rates that offers what the options chose."""
    sets = {
        component.choices[0].name
        for component in components
        if any(choice.name in selection.picked_by for choice in component.choices)
        and component.choices[0].axis == SETS
    }
    return sets.pop() if len(sets) == 1 else None


def _turned_on(
    conditionals: list[Component], options: Sequence[str], selection: Selection, unearned: set[str]
) -> list[Component]:
    found = []
    # An extra stated in a sentence may have its name only there, as in "so much per pole".
    unmatched = [
        o for o in options if o not in selection.used and not any(says(wording(c), o) for c in conditionals)
    ]
    asking = [option for option in options if not _is_physical(option, selection)]
    for component in conditionals:
        switches = asking if _family(component) in unearned else options
        option = next((option for option in switches if says(wording(component), option)), None)
        option = option or next((o for o in unmatched if says(component.source.text, f"per {o}")), None)
        if option is None or _needs_own_figure(component, option):
            continue
        selection.used.add(option)
        selection.picked_by.setdefault(component.label, option)
        # A credit's table may spell the voltages otherwise than the rate's own does.
        if all(selection.allows(choice) or says(choice.name, option) for choice in component.choices):
            found.append(component)
    own = Selection(options=selection.options, used=selection.used, notes=selection.notes)
    for axis, names in alternatives(found).items():
        if picked := _pick(axis, names, own):
            own.picks[axis] = picked
    return _with_defaults(found, own, announce=False)


def _needs_own_figure(extra: Component, option: str) -> bool:
    """A power-factor price is not chosen by choosing the table that it stands in."""
    return says(extra.label, "power factor") and not says(extra.label, option)


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(repr, names[:_MOST_LISTED])) + more
