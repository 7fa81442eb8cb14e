"""What the dates in a header, footer or stamp are dates of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from tariffbook.extract.identity.cells import Cell, cells_of
from tariffbook.extract.identity.dates import FoundDate, find_dates
from tariffbook.extract.identity.phrases import find_labels
from tariffbook.extract.identity.spelling import mend
from tariffbook.model.page import Line
from tariffbook.model.sheet import Action, AppliesTo, Stamp
from tariffbook.model.source import Source


class _Event(Enum):
    INITIAL = auto()
    """The date first asked for, where a clerk's stamp gives the actual one."""
    EFFECTIVE = auto()
    ISSUED = auto()
    FILED = auto()
    OTHER = auto()


# The first of these in a date's label governs it, whatever follows: "Cancelled by ... effective".
_OVERRIDING: tuple[tuple[str, _Event | Action], ...] = (
    (r"cancell?ed\b", Action.CANCELLED),
    (r"suspended\b|postponed\b", Action.SUSPENDED),
    (r"rejected\b", Action.REJECTED),
    (r"withdrawn\b", Action.WITHDRAWN),
    (r"this filing effecti", _Event.EFFECTIVE),
    (
        r"super[sc]ed|cancel|replac|original(?:ly)? (?:effecti|issue|filed)|previous|prior\b|which was",
        _Event.OTHER,
    ),
    (r"initial effecti", _Event.INITIAL),
)
# Of these, the one nearest to the date governs it.
_PLAIN: tuple[tuple[str, _Event | Action], ...] = (
    (r"effecti|eff\b|in effect|beginning|commencing", _Event.EFFECTIVE),
    (
        r"(?:order|resolution|decision|ordinance)s? (?:date|issued)|dated\b|through\b|thru\b|until\b|expir",
        _Event.OTHER,
    ),
    (
        r"(?:pursuant|compliance|authority)\b[^:]{0,90}|filing date was|implemented|rev\b|printed",
        _Event.OTHER,
    ),
    (r"(?<!bills )issue(?!d? by)", _Event.ISSUED),
    (r"filed\b(?! by)|submitted|filing date|date of filing", _Event.FILED),
    (r"received", Action.RECEIVED),
    (r"approv|adopted|passed", Action.APPROVED),
)
_FIRST = re.compile("|".join(rf"\b({words})" for words, _ in _OVERRIDING), re.IGNORECASE)
_LAST = re.compile("|".join(rf"\b({words})" for words, _ in _PLAIN), re.IGNORECASE)
_EFFECTIVE_ENDING = re.compile(r"\beffective(?: date)?\W{0,3}$", re.IGNORECASE)
_ON_AND_AFTER = re.compile(r"\bafter\s$", re.IGNORECASE)
_BILLS = re.compile(r"\bbill(?:s|ings?|ed)?\b|\bcycle\b|\bmeters? read", re.IGNORECASE)
_SERVICE = re.compile(
    r"\b(?:for|with|to) (?:\w+ ){0,2}service\b|service rendered|\busage\b|consum", re.IGNORECASE
)
_STATUS = re.compile(r"(?:status: ?)?([a-z]{7,9})", re.IGNORECASE)
_STATUSES = {
    "pending": Action.PROPOSED,
    "proposed": Action.PROPOSED,
    "suspended": Action.SUSPENDED,
    "cancelled": Action.CANCELLED,
    "canceled": Action.CANCELLED,
    "rejected": Action.REJECTED,
    "withdrawn": Action.WITHDRAWN,
}
_FARTHEST = 62
"""Points between a date and a label in another cell; distance across the page counts a quarter."""


@dataclass(slots=True)
class Dating:
    effective: date | None = None
    applies_to: AppliesTo | None = None
    issued: date | None = None
    stamps: list[Stamp] = field(default_factory=list)
    cited: dict[str, Source] = field(default_factory=dict)


class _Dated(NamedTuple):
    event: _Event | Action
    found: FoundDate
    cell: Cell
    label: str

    @property
    def source(self) -> Source:
        return self.cell.line.source(self.cell.start + self.found.start, self.cell.start + self.found.end)


def read_dating(lines: Sequence[Line]) -> Dating:
    """The dates and stamps in a page's frame, each known by the label before, beside or above it."""
    cells = [cell for line in lines for cell in cells_of(_with_whole_dates(line))]
    dated = _label_dates(cells)
    dating = Dating()
    initial = [one for one in dated if one.event is _Event.INITIAL]
    effective = [one for one in dated if one.event is _Event.EFFECTIVE]
    # Beside its own date a sheet may print those of the revisions before it, never of those after.
    if own := max(initial or effective, key=lambda one: one.found.value, default=None):
        dating.effective, dating.cited["effective"] = own.found.value, own.source
        dating.applies_to = applies_to(f"{own.label} {_above(own.cell, cells)} {own.cell.text}")
    issued = [one for event in (_Event.ISSUED, _Event.FILED) for one in dated if one.event is event]
    if issued:
        dating.issued, dating.cited["issued"] = issued[0].found.value, issued[0].source
    stamped = next(
        (one for one in effective if initial and one.label.lower().startswith("effective date")), None
    )
    for one in dated:
        action = Action.EFFECTIVE if one is stamped else one.event
        if isinstance(action, Action):
            by = next((label.revision for label in find_labels(one.label)), None)
            dating.stamps.append(Stamp(action, one.found.value, one.source, by))
    dating.stamps += _undated_stamps(cells, {stamp.action for stamp in dating.stamps})
    return dating


def applies_to(words: str) -> AppliesTo | None:
    """Whether the words that go with an effective date tie it to service or to bills."""
    if _SERVICE.search(words):
        return AppliesTo.SERVICE
    return AppliesTo.BILLS if _BILLS.search(words) else None


def _above(cell: Cell, cells: list[Cell]) -> str:
    """The words over a cell that begins in the middle of a phrase."""
    if not cell.text[0].islower():
        return ""
    near = (other for other in cells if 0 < cell.line.top - other.line.top < 1.6 * cell.line.size)
    return " ".join(other.text for other in near if other.left < cell.right and cell.left < other.right)


def _with_whole_dates(line: Line) -> Line:
    """A form has a blank each for the month, day and year."""
    text = line.text
    for found in find_dates(text) if text.count("\t") > 1 else ():
        text = text[: found.start] + text[found.start : found.end].replace("\t", " ") + text[found.end :]
    return line if text == line.text else replace(line, text=text)


@lru_cache(maxsize=4096)
def _event(label: str) -> _Event | Action | None:
    label = mend(label)
    if overriding := list(_FIRST.finditer(label)):
        return _OVERRIDING[(overriding[-1 if "this filing" in label.lower() else 0].lastindex or 1) - 1][1]
    if _EFFECTIVE_ENDING.search(label):
        return _Event.EFFECTIVE
    plain = list(_LAST.finditer(label))
    return _PLAIN[(plain[-1].lastindex or 1) - 1][1] if plain else None


def _label_dates(cells: list[Cell]) -> list[_Dated]:
    found = [(cell, find_dates(cell.text.replace("_", " "))) for cell in cells]
    labels: list[tuple[Cell, _Event | Action]] | None = None
    dated = []
    for cell, dates in found:
        start = 0
        for one in dates:
            label = cell.text[start : one.start]
            event = _event(label)
            if event is None and not start:
                if labels is None:
                    labels = [
                        (other, event) for other, own in found if (event := _event(_open_end(other, own)))
                    ]
                starts = _ON_AND_AFTER.search(label)
                label, event = _nearest(
                    cell, [pair for pair in labels if not starts or pair[1] is _Event.EFFECTIVE]
                )
            dated.append(_Dated(event or _Event.OTHER, one, cell, label))
            start = one.end
    return dated


def _open_end(cell: Cell, dates: list[FoundDate]) -> str:
    """The words of a cell that no date of its own has used up."""
    return cell.text[dates[-1].end :] if dates else cell.text


def _nearest(cell: Cell, labels: list[tuple[Cell, _Event | Action]]) -> tuple[str, _Event | Action | None]:
    def distance(label: Cell) -> float:
        drop = cell.line.top - label.line.top
        if label.left > cell.right and _wraps(label, cell):
            return _FARTHEST - 1
        if label is cell or label.left > cell.right:
            return _FARTHEST
        across = max(0.0, cell.left - label.right)
        return across / (8 if abs(drop) < 4 else 4) + (drop if drop > 0 else -1.6 * drop) * (
            1.5 if across else 1
        )

    best = min(labels, key=lambda label: distance(label[0]), default=None)
    return (best[0].text, best[1]) if best and distance(best[0]) < _FARTHEST else ("", None)


def _wraps(label: Cell, cell: Cell) -> bool:
    """Whether a label ends one line and the cell is all of the next."""
    below = 0 < cell.line.top - label.line.top < 1.6 * cell.line.size
    return below and cell.text == cell.line.text and label.line.text.endswith(f"{label.text.rstrip(':')}:")


def _undated_stamps(cells: list[Cell], dated: set[Action]) -> list[Stamp]:
    stamps = []
    for cell in cells:
        word = _STATUS.fullmatch(cell.text)
        action = _STATUSES.get(word[1].lower()) if word and word[1].isupper() else None
        if action and action not in dated:
            dated.add(action)
            stamps.append(Stamp(action, None, cell.source()))
    return stamps
