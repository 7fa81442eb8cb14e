"""What stands in the margin and is no part of the text: line numbers and change bars."""

import re
from collections.abc import Sequence
from itertools import pairwise

from tariffbook.model.page import Line
from tariffbook.model.source import Box

_NUMBER = re.compile(r"(\d{1,2})(?:[ \t]|$)")
_RUNNING_PROSE = re.compile(r"\d+[ \t][a-z]+,? \S+ \S+ ")
_FEWEST_NUMBERS = 8
_BAR_CLEARANCE = 4


def line_number_lengths(lines: Sequence[Line]) -> dict[int, int]:
    """For each line of a bill or pleading, how many characters its number takes up.

    A table's rows are numbered too, but sentences don't run on from one row to the next.
    """
    numbered: dict[int, int] = {}
    edge = 0.0
    for index, line in enumerate(lines):
        found = _NUMBER.match(line.text)
        if found and int(found[1]) == len(numbered) + 1 and (not numbered or abs(line.edges[1] - edge) < 8):
            numbered[index], edge = found.end(), line.edges[1]
    if (
        len(numbered) < _FEWEST_NUMBERS
        or sum(bool(_RUNNING_PROSE.match(lines[i].text)) for i in numbered) < 2
    ):
        return {}
    steps = sorted(lines[below].top - lines[above].top for above, below in pairwise(numbered))
    every_line = len(numbered) > 0.85 * (max(numbered) - min(numbered) + 1)
    return numbered if every_line or steps[-1] - steps[0] < 3 else {}


def change_bars(lines: Sequence[Line], uprights: Sequence[Box], levels: Sequence[Box]) -> list[Box]:
    """The upright lines that stand clear of all the text and frame nothing."""
    if not uprights or not lines:
        return []
    left = min(min(line.left for line in lines), min((rule.left for rule in levels), default=1e9))
    right = max(max(line.right for line in lines), max((rule.right for rule in levels), default=0.0))
    return [bar for bar in uprights if bar.right < left - _BAR_CLEARANCE or bar.left > right + _BAR_CLEARANCE]
