"""Rate changes that a letter tells in words: "the farm meter charge rises from $20.00 to $24.00"."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.model.filing import SummaryRow
from tariffbook.model.page import Line

_MOST_LINES, _LONGEST_LINE, _REACH = 200, 2000, 160
_FROM = re.compile(r"\bfrom (?=\$|\d)")
_TO = re.compile(r"(?: ?(?:per |/|a )[A-Za-z]{2,8})? to ")
_CLAUSE_END = re.compile(r"\. (?=[A-Z])|[;:] |\d(?: ?\S{1,8}){0,2},? and ")
_CHARGE = re.compile(r"(?i)\b(?:(?:on|off)-peak )?[a-z]+ (?:charge|fee)\b")
_NOT_A_RATE = re.compile(r"(?i)\b(?:bills?|revenues?|average|typical|total|ranges?|costs?)\b")
_CLASS_FOLLOWS = re.compile(r" for (?:the |all )?(.{2,60}?)(?= will\b| is\b| would\b| \w+[ed]s? $| $)")
_LEAD = re.compile(r"(?i).*\b(?:the|our|its) ")


def stated_changes(lines: Sequence[Line]) -> Iterator[SummaryRow]:
    lines = [line for line in lines[:_MOST_LINES] if len(line.text) < _LONGEST_LINE]
    text = " ".join(line.text for line in lines)
    starts = list(accumulate((len(line.text) + 1 for line in lines), initial=0))
    for word in _FROM.finditer(text):
        after = text[word.end() : word.end() + _REACH]
        amounts = [amount for amount in find_amounts(after) if amount.form.is_money][:2]
        clause = _CLAUSE_END.split(text[max(0, word.start() - _REACH) : word.start()])[-1]
        charges = list(_CHARGE.finditer(clause))
        if len(amounts) < 2 or len(charges) != 1 or _NOT_A_RATE.search(clause):
            continue
        (old, new), charge = amounts, charges[0]
        if old.start == 0 and _TO.fullmatch(after, old.end, new.start):
            named = _CLASS_FOLLOWS.match(clause, charge.end())
            schedule = named[1] if named else _LEAD.sub("", clause[: charge.start()]).strip()
            row = bisect_right(starts, word.end() + new.start) - 1
            offset = word.end() - starts[row]
            source = lines[row].source(offset + new.start, offset + new.end)
            yield SummaryRow(schedule, charge[0], old.value, new.value, source, in_prose=True)
