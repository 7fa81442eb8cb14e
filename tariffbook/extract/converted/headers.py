"""The numbers and dates that a converted schedule's headers and footers still give."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tariffbook.extract.converted.dating import Change, read_changes
from tariffbook.extract.converted.leaves import Leaf
from tariffbook.extract.identity.ordinals import parse_ordinal
from tariffbook.extract.identity.phrases import HeaderPhrase, parse_header
from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.model.sheet import AppliesTo
from tariffbook.model.source import Source

_EFFECTIVE = re.compile(r"(?i)effective")
_OTHER_DATE = re.compile(r"(?i)\b(?:issued?(?! by)|adopted|approved|filed|dated|supersedes)\b")
_BILLS = re.compile(r"(?i)\bbill(?:s|ings?)\b")
_STATED = re.compile(
    r"(?i)\b(?:this|these) (?:rate )?(?:schedule|rates?|rider|tariff|ordinance|resolution)\b[^.$]{0,60}"
    r"(?:effective|take effect)|^effective date\b"
)
_GLUED = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=st|nd|rd|th|ed|al|ST|ND|RD|TH|ED|AL)(?=\d|FI|FO|SE|SI|TH|EI|NI|TE|TW|EL|OR)"
)
_ORDINAL = r"(?:[A-Za-z-]{3,20}(?:st|nd|rd|th)|\d{1,3}(?:st|nd|rd|th)|original)\b(?: revised\b)?"
_TWO_ORDINALS = re.compile(rf"\b({_ORDINAL}) ({_ORDINAL})", re.IGNORECASE)


class Dated(NamedTuple):
    changes: list[Change]
    source: Source | None = None
    applies_to: AppliesTo | None = None
    certain: bool = True
    """False where only a page without the schedule's prices kept its date."""


def draft_date(leaves: Sequence[Leaf]) -> Dated:
    """A schedule's date is the latest among its pages that carry prices."""
    dated = [(leaf, found) for leaf in leaves if (found := _leaf_date(leaf)).changes]
    if len(dated) == len(leaves) == 1:
        return dated[0][1]
    if not dated:
        return _stated_date(leaves)
    priced = [leaf for leaf in leaves if _is_priced(leaf)] or leaves[:1]
    if any(leaf is priced[0] for leaf, _ in dated):
        return max((found for leaf, found in dated if any(leaf is own for own in priced)), key=_latest)
    return max((found for _, found in dated), key=_latest)._replace(certain=False)


def _latest(found: Dated) -> tuple[int, int]:
    new, old = found.changes[0]
    return new.toordinal(), old.toordinal() if old and old != new else 0


def _is_priced(leaf: Leaf) -> bool:
    return any(amount.form.is_money for line in leaf.body for amount in find_amounts(line.text))


def _leaf_date(leaf: Leaf) -> Dated:
    """The date after the word "effective", else one that is called nothing else."""
    lines = leaf.dated + [line for line in leaf.header if _EFFECTIVE.search(line.text)]
    labelled = [(line, word.end()) for line in lines if (word := _EFFECTIVE.search(line.text))]
    unlabelled = [(line, 0) for line in lines if not _OTHER_DATE.search(line.text)]
    for line, start in labelled + unlabelled:
        if changes := read_changes(line.text[start : start + 120]):
            return Dated(changes, line.source(), AppliesTo.BILLS if _BILLS.search(line.text) else None)
    return Dated([])


def _stated_date(leaves: Sequence[Leaf]) -> Dated:
    """Municipal schedules often give their date in a sentence or a section of its own."""
    lines = [line for leaf in leaves for line in leaf.body]
    for line, below in zip(lines, [*lines[1:], None], strict=False):
        if found := _STATED.search(line.text):
            own = below if below and len(line.text) - found.end() < 3 else line
            words = own.text[found.end() if own is line else 0 :][:160]
            if changes := read_changes(words):
                return Dated(changes, own.source(), AppliesTo.BILLS if _BILLS.search(words) else None)
    return Dated([])


def read_header(leaf: Leaf) -> tuple[HeaderPhrase, HeaderPhrase]:
    """A header's new and old readings, which differ where it has two ordinals run together."""
    text = "\n".join(line.text for line in leaf.header)
    parted = _GLUED.sub(" ", text)
    old = _TWO_ORDINALS.sub(lambda pair: _ordered(pair)[0], parted)
    new = _TWO_ORDINALS.sub(lambda pair: _ordered(pair)[1], parted)
    if new == old:
        return leaf.phrase, leaf.phrase
    return parse_header(new) or HeaderPhrase(), parse_header(old) or HeaderPhrase()


def _ordered(pair: re.Match[str]) -> tuple[str, str]:
    first, second = (parse_ordinal(words.split()[0]) for words in pair.groups())
    if first is None or second is None:
        return pair[0], pair[0]
    low, high = (f"{value}th Revised" if value else "Original" for value in sorted((first, second)))
    return low, high


def has_fused_revision(leaves: Sequence[Leaf]) -> bool:
    return any(
        new.revision != old.revision for new, old in (read_header(leaf) for leaf in leaves if leaf.header)
    )
