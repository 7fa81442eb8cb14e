"""The headings in force at each point of a sheet.

Indentation decides where there is any. Where headings are centred or all start at the margin, what they
say decides: a season replaces the season before it, a charge the charge before it.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.extract.prices.wording import CLASS_OF_SERVICE, CODED_RATE, PROMISES, UNBUNDLED

_SAME_INDENT = 6.0
_DEEPEST = 12


class Rank(IntEnum):
    """What a heading is about, in the order in which headings usually nest."""

    TOPIC = 0
    SUBTOPIC = 1
    CHOICE = 2
    INTRODUCTION = 3
    GROUP = 4
    CHARGE = 5
    NAME = 6
    SEASON = 7
    PERIOD = 8
    BLOCK = 9


@dataclass(slots=True, eq=False)
class Heading:
    text: str
    left: float
    rank: Rank
    used: bool = False
    """Something other than a heading has stood under it."""
    indents: bool = False
    """What stands under it is indented."""
    hangs: bool = False
    """What stands under it starts further left, as under a centred heading."""
    holds_charges: bool = False
    """Named charges have stood under it, so that another one does not end it."""
    priced: bool = False
    """It is the label of a price, and heads only rows that would make no sense without it."""

    @property
    def promises(self) -> bool:
        """A sentence that announces what follows, rather than merely stating its unit."""
        return bool(PROMISES.search(self.text))

    @property
    def says(self) -> Qualifiers:
        return read_qualifiers(self.text)


@lru_cache(maxsize=4096)
def rank_of(text: str, stressed: bool = False) -> Rank:
    says = read_qualifiers(text)
    tests = (
        (says.choices and not says.charge, Rank.CHOICE),
        (says.topic or (stressed and text == "MONTHLY CHARGE"), Rank.TOPIC),
        (CODED_RATE.match(text), Rank.SUBTOPIC),
        (says.charge and says.priced_noun, Rank.CHARGE),
        (not says.priced_noun and CLASS_OF_SERVICE.search(text), Rank.SUBTOPIC),
        (says.season or says.months, Rank.SEASON),
        (says.period, Rank.PERIOD),
        (says.bounds, Rank.BLOCK),
        (says.charge, Rank.CHARGE),
        (says.additive and says.priced_noun, Rank.GROUP),
        (stressed, Rank.SUBTOPIC),
        (says.priced_noun, Rank.CHARGE),
    )
    return next((rank for test, rank in tests if test), Rank.NAME)


class Outline:
    def __init__(self) -> None:
        self._open: list[Heading] = []

    @property
    def headings(self) -> tuple[Heading, ...]:
        return tuple(self._open)

    def holds(self, text: str) -> bool:
        return any(heading.text.lower() == text.lower() for heading in self._open)

    def add(self, heading: Heading) -> None:
        """Open a heading, closing those that it replaces."""
        self._close_by_indent(heading.left)
        if heading.rank is Rank.TOPIC:
            self._close_from(self._peers(heading.left))
        elif heading.rank is Rank.INTRODUCTION:
            self._close_from([old for old in self._open if old.rank is Rank.INTRODUCTION and old.used])
        else:
            self._close_by_rank(heading)
        self._note_indent(heading.left)
        self.open(heading)

    def open(self, heading: Heading) -> None:
        """Open a heading inside all that are open."""
        if self._open and heading.rank in (Rank.GROUP, Rank.CHARGE):
            self._open[-1].holds_charges = True
        self._open = [*self._open[-_DEEPEST:], heading]

    def enter_row(self, label: str, left: float) -> None:
        """Close the headings that a priced row with this label does not stand under."""
        if label:
            self._close_by_indent(left)
            rank = rank_of(label)
            peers = self._peers(left)
            dependent = rank in (Rank.SEASON, Rank.PERIOD, Rank.BLOCK, Rank.CHOICE)
            spent = [old for old in peers if old.priced and not (dependent and old.rank < rank)]
            replaced = [
                old for old in peers if old.used and old.rank is rank and rank in (Rank.CHARGE, Rank.SEASON)
            ]
            self._close_from([*spent[:1], *replaced[-1:], *self._finished(peers, rank)])
        self._note_indent(left)
        for heading in self._open:
            heading.used = True

    def end_introduction(self, left: float) -> bool:
        """Close a sentence that introduced one named charge, now that another is named level with it."""
        spent = [
            old
            for old in self._peers(left)
            if old.rank is Rank.INTRODUCTION and old.used and old.says.charge and old.says.conditions
        ]
        self._close_from(spent)
        return bool(spent)

    def enter_prose(self, left: float, first: float) -> None:
        """`first` is where its first line starts. If that is indented, it is still under the topic."""
        topics = [old.left for old in self._open if old.rank is Rank.TOPIC]
        self._close_by_indent(max([left, *(min(first, topic + _SAME_INDENT) for topic in topics[:1])]))
        self._close_from(
            [old for old in self._open if old.priced or (old.rank is Rank.INTRODUCTION and old.used)]
        )
        self._note_indent(left)
        for heading in self._open:
            heading.used = True

    def _close_by_indent(self, left: float) -> None:
        for old in reversed(self._open[:]):
            if old.hangs:
                continue
            if not old.used:
                old.hangs = old.left > left + _SAME_INDENT
                old.indents &= old.left < left - _SAME_INDENT
            elif old.left > left + _SAME_INDENT or (old.indents and old.left > left - _SAME_INDENT):
                self._close_from([old])

    def _close_by_rank(self, heading: Heading) -> None:
        if self._open and not self._open[-1].used:
            return
        peers = [old for old in self._peers(heading.left) if old.used]
        twins = [old for old in peers if old.rank is heading.rank]
        if heading.rank in (Rank.SEASON, Rank.PERIOD):
            twins = twins or [
                old for old in self._open if old.rank is heading.rank and old.used and not old.indents
            ]
        if heading.rank is Rank.CHOICE:
            axes = {choice.axis for choice in heading.says.choices}
            twins = [old for old in twins if axes & {choice.axis for choice in old.says.choices}]
        if heading.rank is Rank.SUBTOPIC:
            # Only the rates of a schedule are divided under stressed headings of their own.
            level = [old for old in peers if old.rank is Rank.TOPIC]
            ended = [
                old
                for old in level
                if not (old.says.rate_topic or UNBUNDLED.search(old.text))
                or (heading.text.isupper() and old.text.isupper() and not heading.says.priced_noun)
            ]
            twins = ended[:1] or twins
            self._close_from(
                [old for old in self._open if old.rank is Rank.INTRODUCTION and not old.promises]
            )
        lesser = [
            old
            for old in peers
            if old.rank > heading.rank and not (old.holds_charges and heading.rank >= Rank.GROUP)
        ]
        self._close_from([*(twins[-1:] or lesser), *(old for old in peers if old.priced)])
        self._close_from(self._finished(self._peers(heading.left), heading.rank))

    def _finished(self, peers: list[Heading], rank: Rank) -> list[Heading]:
        """A minimum-bill clause is over when a charge is named level with it, unless it promised a list."""
        if rank is not Rank.CHARGE or any(old.rank is Rank.INTRODUCTION for old in self._open):
            return []
        return [old for old in peers if old.says.minimum and old.used and not old.hangs]

    def _peers(self, left: float) -> list[Heading]:
        """The innermost headings, as far out as indentation does not make them parents."""
        count = 0
        for old in reversed(self._open):
            if not old.hangs and old.left < left - _SAME_INDENT:
                break
            count += 1
        return self._open[len(self._open) - count :]

    def _note_indent(self, left: float) -> None:
        if self._open and left > self._open[-1].left + _SAME_INDENT and not self._open[-1].used:
            self._open[-1].indents = True

    def _close_from(self, headings: list[Heading]) -> None:
        """Close the outermost of the headings, and everything inside it."""
        for index, old in enumerate(self._open):
            if old in headings:
                del self._open[index:]
                return
