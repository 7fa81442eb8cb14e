"""Share out a passage's words among its amounts."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from tariffbook.extract.prices.layout.passages import Passage, Placed
from tariffbook.extract.prices.layout.rows import ENUMERATOR
from tariffbook.extract.prices.units import UNIT_PHRASE
from tariffbook.extract.prices.wording import THRESHOLD

# The stop comes first, so that the search skips to it and looks behind only there.
_SENTENCE_END = re.compile(
    r"\.(?:(?<!\bNo\.)(?<!\b[A-Za-z]\.)(?<!\b[A-Z][a-z]{2}\.)[\"”)]?\s+(?=[A-Z(\"“])|(?<=kWh\.)\s+)"
)
_STRONG_BREAK = re.compile(r";\s|,?\s(?:plus|except|but|provided)\b|,?\s(?:(?:and|or)\s)?\(\w{1,3}\)\s")
_WEAK_BREAK = re.compile(
    r",?\s(?:and|or)(?:\s|$)(?!more|less|over|above|greater|fraction|any|part|portion)|,\s|[\[(]\s*$"
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_GOES_ON = re.compile(r"\s*(?:[a-z(/×]|Per\b|PER\b|For\b|FOR\b|Each\b)")
_FILLER = re.compile(r"(?:\s|N/?A\b|n/a\b|[-–—+=*$(\[@]|None\b|Free\b)*")
_IS_LABEL = re.compile(r"(?<!\w)(?!See\b|None\b|Free\b)[A-Za-z]{3}")
_ENDS_A_LIST = re.compile(r"[.;:]\s|\bplus\b|\bper\b")
_PER = re.compile(r"\bper\b|/")
_RANGE_GOES_ON = re.compile(
    r" ?(?:to|through|[-–]) ?\$|,? (?:or (?:more|less|greater)|and (?:over|above|up)|total|increments?)\b"
)
_FLOOR = re.compile(r"\bno(?:t| event)?(?: be)? less than[ (]*$")
_MOST_SHARING = 4
_REACH = 400


class Phrase(NamedTuple):
    before: str
    after: str
    sentence: str
    """In prose, the whole sentence."""
    lead: str
    """The sentence up to the amount."""
    is_limit: bool
    """The amount bounds something, as in `checks up to $50`."""
    beside: str
    """What follows a neighbouring amount, which may give the unit of both."""


def split_phrases(passage: Passage) -> list[Phrase]:
    text, amounts = passage.text, passage.amounts
    limits = [_is_limit(text, placed) for placed in amounts]
    befores, afters = _share_words(passage, limits)
    # In "$0.08   $0.07   per kWh" the closing words belong to the whole row.
    alike = len({len(placed.amount.figure.partition(".")[2]) for placed in amounts}) == 1
    apart = "\t" in text[amounts[-1].end : amounts[-1].end + 3]
    shared = passage.tabular and (alike or apart) and not any(afters[:-1]) and not any(befores[1:])
    worded = passage.has_verb or passage.is_prose
    phrases = []
    for index, placed in enumerate(amounts):
        lead, rest = _sentence(text, placed) if worded else ("", "")
        after = afters[-1] if shared else afters[index]
        beside = "" if passage.tabular else _beside(text, amounts, afters, index)
        phrases.append(Phrase(befores[index], after, f"{lead} {rest}".strip(), lead, limits[index], beside))
    return phrases


def _is_limit(text: str, placed: Placed) -> bool:
    if placed.in_cell and not _RANGE_GOES_ON.match(text, placed.end):
        return False
    before = text[max(0, placed.start - 50) : placed.start]
    return bool(
        _RANGE_GOES_ON.match(text, placed.end) or (THRESHOLD.search(before) and not _FLOOR.search(before))
    )


def _share_words(passage: Passage, limits: list[bool]) -> tuple[list[str], list[str]]:
    text, amounts = passage.text, passage.amounts
    numbering = ENUMERATOR.match(text)
    starts = [min(numbering.end(), amounts[0].start) if numbering else 0]
    leading = not text[starts[0] : amounts[0].start].strip()
    ends = []
    for (this, following), limit in zip(pairwise(amounts), limits, strict=False):
        between = text[this.end : following.start][: 4 * _REACH]
        end, start = _divide(between, following.in_cell, leading)
        ends.append(this.end + end)
        if limit and not passage.is_prose:
            starts.append(starts[-1])
        elif following.in_cell and not _IS_LABEL.search(between, start):
            starts.append(following.start)
        else:
            starts.append(this.end + start)
    ends.append(len(text))
    befores = [text[max(start, p.start - _REACH) : p.start] for start, p in zip(starts, amounts, strict=True)]
    afters = [text[p.end : min(end, p.end + _REACH)] for end, p in zip(ends, amounts, strict=True)]
    if not passage.tabular:
        befores = [_SENTENCE_END.split(before)[-1] for before in befores]
    return (
        ["" if _FILLER.fullmatch(before) else before for before in befores],
        [_tidy(_SENTENCE_END.split(after, 1)[0]) for after in afters],
    )


def last_sentence(text: str) -> str:
    return _tidy(_SENTENCE_END.split(text[-_REACH:])[-1])


def _tidy(words: str) -> str:
    return "" if _FILLER.fullmatch(words) else " ".join(words.split())


def _divide(between: str, in_cell: bool, leading: bool) -> tuple[int, int]:
    """Where the words of one amount end, and where those of the next begin."""
    unit = UNIT_PHRASE.match(between)
    past = unit.end() if unit else 0
    if stop := _SENTENCE_END.search(between):
        return stop.start(), stop.end()
    if in_cell:
        tab = between.find("\t", past)
        cut = (
            past
            if not _GOES_ON.match(between, past) and between[past:].rstrip().endswith(":")
            else max(tab, past)
        )
        return cut, cut
    if (
        between[past:].strip()
        and not _GOES_ON.match(between, past)
        and between[past] not in ",;"
        and not leading
    ):
        return past, past
    breaks = [*_STRONG_BREAK.finditer(between, past)][:1] or [*_WEAK_BREAK.finditer(between, past)][-1:]
    if breaks:
        return breaks[0].span()
    if between.rstrip().endswith(":"):
        joint = _RUN_TOGETHER.search(between, past)
        return (joint.start(), joint.start()) if joint else (past, past)
    return len(between), len(between)


def _sentence(text: str, placed: Placed) -> tuple[str, str]:
    """The sentence before the amount, and from the amount on."""
    before = _SENTENCE_END.split(text[max(0, placed.start - _REACH) : placed.start])[-1]
    after = _SENTENCE_END.split(text[placed.start : placed.end + _REACH], 1)[0]
    return " ".join(before.split()), " ".join(after.split())


def _beside(text: str, amounts: list[Placed], afters: list[str], index: int) -> str:
    """`$1.00 per kW ($1.07 with tax)` and `2¢ in summer and 1¢ in winter per kWh` give one unit for two."""
    this = amounts[index]
    if index and text[this.start - 1] in "([" and afters[index - 1]:
        return afters[index - 1]
    for at in range(index + 1, min(index + _MOST_SHARING, len(amounts))):
        between = text[amounts[at - 1].end : amounts[at].start]
        if (
            amounts[at].amount.form is not this.amount.form
            or len(between) > 70
            or _ENDS_A_LIST.search(between)
        ):
            break
        if _PER.search(afters[at]):
            small, large = sorted(abs(each.amount.value or Decimal(0)) for each in (this, amounts[at]))
            return afters[at] if large <= 10 * small or not small else ""
    return ""
