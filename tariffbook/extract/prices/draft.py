"""A price while it is being read: the words around it, and what has been settled so far."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tariffbook.extract.prices.layout.mentions import Mention
from tariffbook.extract.prices.layout.outline import Rank
from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.model.component import Block, Certainty, Choice, Kind, Role

_CLAUSE_END = re.compile(
    r"[;]|,? (?:plus|shall|will|is|are|which|provided|and shall|in addition|(?:as )?(?:defined"
    r"|set forth))\b|,? except\b"
)


_MOST_NAME_WORDS = 8


@dataclass(frozen=True, slots=True)
class Context:
    """The words that bear on an amount, each group with the nearest first."""

    after: Qualifiers
    label: Qualifiers
    columns: tuple[Qualifiers, ...]
    headings: tuple[Qualifiers, ...]
    """Without the sentences that introduce a table, which say too much else."""
    outer: tuple[Qualifiers, ...]
    """Headings and introducing sentences."""
    sentence: Qualifiers
    stacked: Qualifiers
    """The column's headings read as one, top to bottom."""
    corner: Qualifiers

    @classmethod
    def of(cls, mention: Mention) -> "Context":
        above = mention.headings[::-1]
        return cls(
            read_qualifiers(_CLAUSE_END.split(mention.phrase.after, 1)[0]),
            read_qualifiers(mention.label),
            tuple(map(read_qualifiers, mention.column.headings[::-1])) if mention.column else (),
            tuple(heading.says for heading in above if heading.rank is not Rank.INTRODUCTION),
            tuple(heading.says for heading in above),
            read_qualifiers(mention.phrase.sentence if mention.in_prose else ""),
            read_qualifiers(" ".join(mention.column.headings) if mention.column else ""),
            read_qualifiers(mention.column.corner if mention.column else ""),
        )

    @property
    def own(self) -> tuple[Qualifiers, ...]:
        return (self.after, self.label, *self.columns)

    @property
    def named(self) -> tuple[Qualifiers, ...]:
        return (*self.own, *self.headings)

    @property
    def charge(self) -> str:
        """The nearest naming of a customer, demand or energy charge."""
        above = (
            text for text in self.headings if text.priced_noun or text.text.count(" ") < _MOST_NAME_WORDS
        )
        texts = (self.label, *self.columns, *([self.after] if self.after.priced_noun else []), *above)
        return next((text.charge for text in texts if text.charge), "")


@dataclass(slots=True, eq=False)
class Draft:
    mention: Mention
    context: Context
    amount: Decimal
    kind: Kind
    per: str
    certainty: Certainty
    time: str = ""
    """The day, month or year that a price by demand is also counted by."""
    alternatives: tuple[Decimal, ...] = ()
    role: Role = Role.CHARGE
    season: str | None = None
    period: str | None = None
    block: Block | None = None
    within: Block | None = None
    choices: list[Choice] = field(default_factory=list)
    starts: date | None = None
    ends: date | None = None
    caveat: str = ""
    parts: list["Draft"] = field(default_factory=list)
    """The prices that this one is the total of."""

    @property
    def recurs(self) -> bool:
        return self.kind in (Kind.FIXED, Kind.ENERGY, Kind.DEMAND)

    @property
    def choices_above(self) -> bool:
        """Whether it stands under the heading of one alternative."""
        return any(text.choices for text in self.context.headings)

    @property
    def billable(self) -> bool:
        return self.recurs and self.role in (Role.CHARGE, Role.CONDITIONAL)
