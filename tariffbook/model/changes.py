"""Which price of one revision answers to which of another, and how far it moved."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from rapidfuzz import fuzz

from tariffbook.model.component import Component

DAYS_IN = {"day": Decimal(1), "month": Decimal(30), "year": Decimal(360)}
"""The round month of rate design, by which $29.70 a month is $0.99 a day."""

_LETTERS = re.compile(r"[^\W\d_]+")
_WORDS = re.compile(r"\w+")
_ALIKE = 70
_MOST_FUZZY_PAIRS = 10_000


@dataclass(frozen=True, slots=True)
class RateChange:
    """A price before and after. `old` is None for a new charge, and `new` for a dropped one."""

    old: Component | None
    new: Component | None
    schedule: str | None = None
    sheet: str | None = None

    @property
    def component(self) -> Component:
        """The newer side that there is."""
        either = self.new or self.old
        assert either is not None
        return either

    @property
    def changed(self) -> bool:
        if self.old is None or self.new is None:
            return True
        old, new = self.old, self.new
        return (old.amount, old.per, old.block, old.within) != (new.amount, new.per, new.block, new.within)

    @property
    def percent(self) -> Decimal | None:
        """The rise, to two places. None where there is no old amount, or the units don't compare."""
        if self.old is None or self.new is None or not self.old.amount:
            return None
        before, after = self.old.amount, self.new.amount
        if self.old.per != self.new.per:
            if not {self.old.per, self.new.per} <= DAYS_IN.keys():
                return None
            after = after * DAYS_IN[self.old.per] / DAYS_IN[self.new.per]
        hundredths = ((after - before) / abs(before) * 10_000).to_integral_value(ROUND_HALF_UP)
        return Decimal(int(hundredths)).scaleb(-2)


def pair_components(old: Sequence[Component], new: Sequence[Component]) -> list[RateChange]:
    """Every component of either side once: the new in their order, then the dropped. Unchanged pairs too."""
    olds, news = dict(enumerate(old)), dict(enumerate(new))
    partners: dict[int, Component] = {}

    def settle(pairs: Iterable[tuple[int, int]]) -> None:
        for before, after in list(pairs):
            if before in olds and after in news:
                partners[after] = olds.pop(before)
                del news[after]

    for identity in _IDENTITIES:
        settle(_pair_by(identity, olds, news))
    settle(_pair_by_likeness(olds, news))
    paired = [RateChange(partners.get(index), component) for index, component in enumerate(new)]
    return paired + [RateChange(component, None) for component in olds.values()]


def _label(component: Component) -> str:
    return " ".join(_WORDS.findall(component.label.casefold()))


def _setting(c: Component) -> Hashable:
    return c.kind, c.season, c.period, _choices(c)


def _choices(c: Component) -> Hashable:
    """Whatever dashes and spaces a row's name was typed with."""
    return tuple((choice.axis, *_WORDS.findall(choice.name.casefold())) for choice in c.choices)


def _block_place(c: Component) -> Hashable:
    return c.block and (not c.block.start, c.block.end is None)


# From the strictest to the loosest, so that a relabelled charge or a resized block still finds its partner.
_IDENTITIES: tuple[Callable[[Component], Hashable], ...] = (
    lambda c: (_label(c), _setting(c), c.per, c.block, c.within, c.starts, c.headings),
    lambda c: (_label(c), _setting(c), c.per, c.block, c.within),
    lambda c: (_label(c), _setting(c), _block_place(c)),
    lambda c: (tuple(_LETTERS.findall(c.label.casefold())), _setting(c), c.per, _block_place(c)),
    lambda c: (_setting(c), c.per, c.block, c.role, c.amount),
)


def _pair_by(
    identity: Callable[[Component], Hashable], olds: dict[int, Component], news: dict[int, Component]
) -> Iterable[tuple[int, int]]:
    groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, components in enumerate((olds, news)):
        for index, component in components.items():
            groups[identity(component)][side].append(index)
    for before, after in groups.values():
        if len(before) != len(after):
            # A row came or went among rows that look alike, so order misleads; amounts that stayed do not.
            waiting: dict[Decimal, list[int]] = defaultdict(list)
            for index in reversed(before):
                waiting[olds[index].amount].append(index)
            stayed = {waiting[news[i].amount].pop(): i for i in after if waiting[news[i].amount]}
            yield from stayed.items()
            taken = set(stayed.values())
            before, after = [i for i in before if i not in stayed], [i for i in after if i not in taken]
        yield from zip(before, after, strict=False)


def _pair_by_likeness(olds: dict[int, Component], news: dict[int, Component]) -> list[tuple[int, int]]:
    if len(olds) * len(news) > _MOST_FUZZY_PAIRS:
        return []
    scored = [
        (-fuzz.token_set_ratio(_label(old), _label(new)), before, after)
        for before, old in olds.items()
        for after, new in news.items()
        if (old.kind, old.season, old.period) == (new.kind, new.season, new.period)
        and (_choices(old) == _choices(new) or not (old.choices and new.choices))
    ]
    return [(before, after) for score, before, after in sorted(scored) if -score >= _ALIKE]
