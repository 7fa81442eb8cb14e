"""Tell alternatives, of which a bill takes one, from charges that add up.

Phases, voltages and the like are known by name. Other alternatives show themselves by colliding: two
prices for the same charge, unit and time differ only in the words that name the alternatives.
"""

import re
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.conditions import is_pole
from tariffbook.extract.prices.counting import is_lighting
from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.names import bare_name
from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.extract.prices.setting import Setting
from tariffbook.extract.prices.units import UNIT_PHRASE
from tariffbook.model.component import Choice, Kind, Role

_ROW, _HEADING, _COLUMN = "row", "heading", "column"
_LIKE_SIZE = 4
_EXTRAS = ("phase", "voltage", "location")
_THREE_PHASE = Choice("phase", "Three-Phase")
_SINGLE_PHASE_PLUS = re.compile(r"single[- ]phase .{0,30}plus$", re.IGNORECASE)
_NEXT_ITEM = re.compile(r"\(\w\)|;")
_CODE = re.compile(
    r"\b[A-Z\d][A-Z\d.-]{0,7}\b,?(?! (?:[Cc]harge|[Ss]urcharge|[Rr]ider|[Ff]actor|[Aa]djustment|[Ff]ee))"
)


_OPENS_WITH_CODE = re.compile(r"[A-Z]{1,4}-?\d[\d.]* ")


class _Name(NamedTuple):
    place: str
    text: str


def assign_named_choices(drafts: list[Draft]) -> None:
    earlier: list[Choice] = []
    for draft in drafts:
        start = draft.mention.amount.start
        # An amount in brackets restates the one before it.
        bracketed = draft.mention.line.text[max(0, start - 1) : start] in ("(", "[")
        earlier = draft.choices = _named_choices(draft) or (earlier[:] if bracketed else [])
    for above, draft in pairwise(drafts):
        if _shares_label(draft, above):
            axes = {choice.axis for choice in draft.choices}
            draft.choices += [choice for choice in above.context.label.choices if choice.axis not in axes]
    _read_phase_adder(drafts)
    # What follows the voltage in each text that opens with one: "demand charge" of "Primary Demand Charge".
    patterns = {
        text.text.partition(" ")[2].lower()
        for draft in drafts
        for text in draft.context.named
        if any(choice.axis == "voltage" for choice in text.choices)
    }
    for draft in drafts if patterns else ():
        for text in draft.context.named:
            if any(choice.axis == "voltage" for choice in text.choices):
                break
            first, _, rest = text.text.lower().partition(" ")
            if wording.BARE_TRANSMISSION.fullmatch(text.text) or (
                first == "transmission" and rest in patterns
            ):
                draft.choices = [choice for choice in draft.choices if choice.axis != "voltage"]
                draft.choices.append(Choice("voltage", "Transmission"))
                break


def _read_phase_adder(drafts: list[Draft]) -> None:
    """Where three-phase service costs the single-phase bill plus a sum, those prices are for both."""
    adder = next((draft for draft in drafts if _SINGLE_PHASE_PLUS.search(draft.context.label.text)), None)
    if adder and any(_THREE_PHASE in text.choices for text in adder.context.named):
        for draft in drafts:
            draft.choices = [choice for choice in draft.choices if choice.axis != "phase"]
        adder.choices.append(_THREE_PHASE)


def _shares_label(draft: Draft, above: Draft) -> bool:
    """A row with no label, straight under a like price, goes on from that price's label."""
    own, other = draft.mention, above.mention
    beneath = own.row == other.row + 1 and own.column is not None and own.column is other.column
    return beneath and not own.label and draft.per == above.per


def _named_choices(draft: Draft) -> list[Choice]:
    axes: dict[str, Choice] = {}
    # "(2) 1¢ per kWh and $4 per kW under Part 2": the closing words cover the whole item of the list.
    item = _NEXT_ITEM.split(draft.context.sentence.text[len(draft.mention.phrase.lead) :], 1)[0]
    closing = [read_qualifiers(item[item.index("under Part") :][:16])] if "under Part" in item else []
    stub = [read_qualifiers(cell) for cell in draft.mention.cells[:-1]]
    for text in (*closing, *draft.context.own, *stub, *draft.context.headings):
        for choice in text.choices:
            # Columns headed Part A and Part B are parts of a sum.
            if choice.axis != "part" or text not in draft.context.columns:
                axes.setdefault(choice.axis, choice)
    return list(axes.values())[::-1]


def assign_other_choices(drafts: list[Draft], setting: Setting) -> None:
    priced = [draft for draft in drafts if draft.billable and not draft.mention.in_prose]
    names = {draft: _names(draft, setting) for draft in priced}
    groups = _Groups()
    for rivals in _collisions(priced):
        shared = set.intersection(*(set(names[draft]) for draft in rivals))
        _name_the_standard(rivals, shared, names)
        differing = [name for draft in rivals for name in names[draft] if name not in shared]
        for place in (_ROW, _HEADING, _COLUMN):
            groups.join([name for name in differing if name.place == place])
    _join_siblings(names, groups)
    chosen = {draft: [name for name in names[draft] if name in groups] for draft in priced}
    _merge_headings_with_rows(chosen, groups)
    axes: dict[_Name, str] = {}
    for draft, own in chosen.items():
        if setting.is_rider and any(name.place == _ROW for name in own):
            draft.choices = [choice for choice in draft.choices if choice not in draft.context.label.choices]
        by_group: dict[_Name, list[str]] = defaultdict(list)
        for name in own:
            by_group[groups.root(name)].append(name.text)
        for root, words in by_group.items():
            if root not in axes:
                axes[root] = _axis(root, draft, setting, list(axes.values()))
            # A price by the kWh after the last table of lamps is for every lamp.
            if axes[root] != "fixture" or draft.kind is Kind.FIXED or any(n.place == _ROW for n in own):
                draft.choices.append(Choice(axes[root], ", ".join(words)))
    _mark_lone_choices(drafts)


def _name_the_standard(rivals: list[Draft], shared: set[_Name], names: dict[Draft, list[_Name]]) -> None:
    """A named price of the same size as a plain one replaces it, so the plain one needs a name."""
    plain, other = rivals[:2]
    own = [name for name in names[other] if name not in shared and name.place != _COLUMN]
    alike = abs(plain.amount) <= _LIKE_SIZE * abs(other.amount) <= _LIKE_SIZE**2 * abs(plain.amount)
    if not own or not alike or not shared.issuperset(names[plain]):
        return
    series = (plain.per, plain.season, plain.mention.headings, names[plain][:])
    for draft in takewhile(lambda draft: draft is not other, names):
        if (draft.per, draft.season, draft.mention.headings, names[draft]) == series and (
            draft is plain or draft.block
        ):
            names[draft].append(_Name(own[0].place, "Standard"))


def _names(draft: Draft, setting: Setting) -> list[_Name]:
    """The words that could name an alternative, outermost first."""
    context = draft.context
    cells = [
        cell for cell in draft.mention.cells if not read_qualifiers(cell).priced_noun
    ] or draft.mention.cells
    row = " ".join(filter(None, map(bare_name, cells))) or (
        "" if context.label.text and not context.label.choices else bare_name(context.after.text)
    )
    if draft.kind is Kind.FIXED and context.label.text and is_lighting(draft.mention, context, setting):
        row = re.sub(r",{2,}", ",", UNIT_PHRASE.sub("", context.label.text)).strip(" ,")
    elif setting.is_rider and row and context.label.choices:
        # "LP Primary" in a rider's list of schedules is one name, not a schedule and a voltage.
        row = " ".join(cells)
    places = [
        *(_Name(_HEADING, bare_name(text.text)) for text in reversed(context.headings) if not text.topic),
        _Name(_ROW, row),
        _Name(_COLUMN, " ".join(filter(None, (bare_name(text.text) for text in reversed(context.columns))))),
    ]
    return [name for name in places if name.text]


@lru_cache(maxsize=4096)
def _signature(text: str, by_demand: bool) -> frozenset[str]:
    """The words by which a text names a charge of its own, rather than who pays it."""
    says = read_qualifiers(text)
    if says.topic:
        return frozenset()
    if not (says.priced_noun or (by_demand and says.charge)):
        named = says.lighting or text.count(" ") > 3 or _OPENS_WITH_CODE.match(text)
        return frozenset() if named else says.additive
    words = text if text.isupper() else _CODE.sub("", text)
    words = wording.CUSTOMER_CLASS.sub("", words).lower()
    return frozenset(re.findall(r"[a-z][a-z-]+", words)) - {
        "rate",
        "rates",
        "service",
        "and",
        "for",
        "customers",
        "option",
    }


def _collisions(drafts: list[Draft]) -> list[list[Draft]]:
    slots: dict[object, list[Draft]] = defaultdict(list)
    for draft in drafts:
        start = (
            (draft.block.start, draft.within) if draft.block and (draft.block.start or draft.within) else None
        )
        when = (draft.season, draft.period, draft.starts, start)
        slots[draft.per, when, _charge_named(draft), *draft.choices].append(draft)
    return [rivals for rivals in slots.values() if len(rivals) > 1]


def _charge_named(draft: Draft) -> frozenset[frozenset[str]]:
    context, cells = draft.context, draft.mention.cells
    texts = [
        *([cell for cell in cells if read_qualifiers(cell).priced_noun] or [context.label.text]),
        *(text.text for text in context.headings),
        context.after.text if context.after.priced_noun else "",
    ]
    words = [_signature(text, draft.kind is Kind.DEMAND) for text in texts]
    # Columns side by side are alternatives unless they name different costs.
    return frozenset(filter(None, [*words, _cost_named(context.stacked)]))


def _cost_named(column: Qualifiers) -> frozenset[str]:
    return (column.additive | {column.charge}) - {""}


def _join_siblings(names: dict[Draft, list[_Name]], groups: "_Groups") -> None:
    """In a list of alternatives, a row that happens to collide with none is an alternative too."""
    families: dict[object, dict[_Name, None]] = defaultdict(dict)
    everywhere = set.intersection(*map(set, names.values())) if names else set()
    for draft, own in names.items():
        for name in own:
            if (
                name.place == _ROW
                and draft.mention.column
                and not _signature(name.text, draft.kind is Kind.DEMAND)
            ):
                charge = next((text.text for text in draft.context.headings if text.charge), "")
                families[draft.mention.column, charge][name] = None
            if name.place == _COLUMN and draft.mention.column:
                families[draft.mention.column.table, _cost_named(draft.context.stacked)][name] = None
        classes = [
            name for name in own if name.place == _HEADING and wording.CUSTOMER_CLASS.search(name.text)
        ]
        families[_HEADING].update(dict.fromkeys(name for name in classes[-1:] if name not in everywhere))
    for family in families.values():
        known = [name for name in family if name in groups or wording.CUSTOMER_CLASS.search(name.text)]
        if len(known) > 1:
            groups.join(list(family))


class _Groups:
    """Names that exclude one another, as disjoint sets."""

    def __init__(self) -> None:
        self._parents: dict[_Name, _Name] = {}

    def __contains__(self, name: _Name) -> bool:
        return name in self._parents

    def root(self, name: _Name) -> _Name:
        while (parent := self._parents.setdefault(name, name)) != name:
            self._parents[name] = name = self._parents[parent]
        return name

    def join(self, names: list[_Name]) -> None:
        if len(set(names)) > 1:
            for name in names[1:]:
                self._parents[self.root(name)] = self.root(names[0])


def _merge_headings_with_rows(chosen: dict[Draft, list[_Name]], groups: _Groups) -> None:
    """Where every row under the alternative headings is an alternative too, the two make one name."""
    under = [own for own in chosen.values() if any(name.place == _HEADING for name in own)]
    if all(any(name.place == _ROW for name in own) for own in under):
        for own in under:
            groups.join([name for name in own if name.place != _COLUMN])


def _axis(root: _Name, draft: Draft, setting: Setting, taken: list[str]) -> str:
    if root.place == _COLUMN:
        return "column" if "column" not in taken or setting.is_lighting else f"column {len(taken) + 1}"
    # However many tables list the lamps, one bill is for one of them.
    lamp = (
        draft.kind is Kind.FIXED and is_lighting(draft.mention, draft.context, setting) and not is_pole(draft)
    )
    if lamp and all(choice.axis != "fixture" for choice in draft.choices):
        return "fixture"
    tests = (
        ("meter size", wording.METER_SIZE),
        ("class", wording.CUSTOMER_CLASS),
        ("meter", re.compile(r"(?i)\bmeter\b")),
    )
    axis = next((axis for axis, pattern in tests if pattern.search(root.text)), "option")
    return axis if axis not in taken else f"{axis} {len(taken) + 1}"


def _mark_lone_choices(drafts: list[Draft]) -> None:
    """A price for three-phase service beside one for all service is an extra, not the default."""
    charges = [draft for draft in drafts if draft.recurs and draft.role is Role.CHARGE]
    offered = Counter(choice.axis for choice in {choice for draft in charges for choice in draft.choices})
    present = {(draft.kind, *draft.choices) for draft in charges}
    common = {draft.kind for draft in charges if all(choice.axis != "phase" for choice in draft.choices)}
    for draft in charges:
        others = [c for c in draft.choices if c.axis not in _EXTRAS or offered[c.axis] > 1]
        three_phase = draft.kind is Kind.DEMAND and draft.choices == [_THREE_PHASE] and Kind.FIXED in common
        if others != draft.choices and (three_phase or (draft.kind, *others) in present):
            draft.role = Role.CONDITIONAL
