"""Converters often print a column of labels and then its column of values. Pair them again."""

import re
from itertools import pairwise
from typing import NamedTuple

from tariffbook.extract.prices.amounts import Form
from tariffbook.extract.prices.layout.passages import Passage
from tariffbook.extract.prices.layout.phrases import split_phrases
from tariffbook.extract.prices.qualifiers import read_qualifiers
from tariffbook.extract.prices.units import UNIT_PHRASE

_LABEL = re.compile(r"[^:]+:|[^:]+$")
_LONGEST_RUN = 30


class Pairing(NamedTuple):
    labels: dict[int, list[list[str]]]
    """For a passage of bare values, each value's label, after the headings that lead up to it."""
    moved: set[int]
    """The passages that those labels came from."""


def pair_runs(passages: list[Passage]) -> Pairing:
    pairing = Pairing({}, set())
    index = 0
    while index < len(passages):
        end = index
        while end < len(passages) and _holds_only_values(passages[end]):
            end += 1
        counts = [len(passage.amounts) for passage in passages[index:end]]
        if 1 < sum(counts) <= _LONGEST_RUN and (found := _labels_above(passages, index, sum(counts))):
            first, labels = found
            pairing.moved.update(range(first, index))
            for offset, count in enumerate(counts):
                pairing.labels[index + offset], labels = labels[:count], labels[count:]
        index = end + 1
    return pairing


def is_jumbled(passage: Passage) -> bool:
    """Whether dollar amounts follow one another in one cell of converted text, with no label between."""
    if passage.rows[0].line.page is not None:
        return False
    return any(
        passage.text[this.end : following.start] == " "
        and this.amount.form is following.amount.form is Form.DOLLARS
        for this, following in pairwise(passage.amounts)
    )


def _holds_only_values(passage: Passage) -> bool:
    if not passage.amounts or passage.amounts[0].start > 2 or passage.rows[0].line.page is not None:
        return False
    phrases = split_phrases(passage)
    return all(not p.before and (not p.after or UNIT_PHRASE.fullmatch(p.after)) for p in phrases)


def _labels_above(passages: list[Passage], index: int, wanted: int) -> tuple[int, list[list[str]]] | None:
    """The run of labels that ends above a passage, if it has one for each value."""
    first, pieces = index, list[str]()
    while first > max(0, index - 2 * _LONGEST_RUN):
        above = passages[first - 1]
        own = [piece.strip() for piece in _LABEL.findall(above.text.strip()[:400])]
        if above.amounts or above.is_prose or not own or read_qualifiers(own[0].rstrip(":")).topic:
            break
        first, pieces = first - 1, own + pieces
    labels: list[list[str]] = [[]]
    for piece, following in zip(pieces, [*pieces[1:], ":"], strict=False):
        labels[-1].append(piece.rstrip(":"))
        if not piece.endswith(":") or following.endswith(":"):
            labels.append([])
    return (first, labels[:-1]) if len(labels) - 1 == wanted else None
