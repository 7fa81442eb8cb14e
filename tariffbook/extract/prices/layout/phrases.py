"""Share out a passage's words among its amounts."""

import re
from typing import NamedTuple

from tariffbook.extract.prices.layout.passages import Passage, Placed
from tariffbook.extract.prices.layout.rows import ENUMERATOR
from tariffbook.extract.prices.units import UNIT_PHRASE

_SENTENCE_END = re.compile(
    r"(?<!\bNo)(?<!\bNos)(?<!\b[A-Za-z])(?<!\b[A-Z][a-z]{2})\.[\"”)]?\s+(?=[A-Z(\"“])|(?<=kWh)\.\s+"
)
_STRONG_BREAK = re.compile(r";\s|,?\s(?:plus|except|but|provided)\b|,?\s(?:(?:and|or)\s)?\(\w{1,3}\)\s")
_WEAK_BREAK = re.compile(
    r",?\s(?:and|or)(?:\s|$)(?!more|less|over|above|greater|fraction|any|part|portion)|,\s|[\[(]\s*$"
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_GOES_ON = re.compile(r"\s*(?:[a-z(/×]|Per\b|PER\b|For\b|FOR\b|Each\b)")
_FILLER = re.compile(r"(?:\s|N/?A\b|n/a\b|[-–—+=*$]|None\b|Free\b)*")
_REACH = 400


class Phrase(NamedTuple):
    before: str
    after: str
    sentence: str
    """In prose, the whole sentence."""
    beside: str
    """What follows a neighbouring amount, which may give the unit of both."""


def split_phrases(passage: Passage) -> list[Phrase]:
    text, amounts = passage.text, passage.amounts
    numbering = ENUMERATOR.match(text)
    befores = [text[min(numbering.end(), amounts[0].start) if numbering else 0 : amounts[0].start]]
    afters = []
    for this, following in zip(amounts, amounts[1:], strict=False):
        between = text[this.end : following.start]
        end, start = _divide(between, following.in_cell, leading=not befores[0].strip())
        afters.append(between[:end])
        befores.append(between[start:])
    afters.append(text[amounts[-1].end :])
    afters = [_SENTENCE_END.split(after[:_REACH], 1)[0] for after in afters]
    if not passage.tabular:
        befores = [_SENTENCE_END.split(before[-_REACH:])[-1] for before in befores]
    return [
        Phrase(
            before if _FILLER.fullmatch(before[:_REACH]) is None else "",
            _tidy(afters[index])
            or (
                _tidy(afters[-1])
                if passage.tabular and not befores[-1].strip(" \t") or len(amounts) == 1
                else ""
            ),
            _sentence(text, placed) if passage.has_verb or passage.is_prose else "",
            _beside(text, amounts, afters, index),
        )
        for index, (placed, before) in enumerate(zip(amounts, befores, strict=True))
    ]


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


def _sentence(text: str, placed: Placed) -> str:
    before = _SENTENCE_END.split(text[max(0, placed.start - _REACH) : placed.start])[-1]
    after = _SENTENCE_END.split(text[placed.start : placed.end + _REACH], 1)[0]
    return " ".join((before + after).split())


def _beside(text: str, amounts: list[Placed], afters: list[str], index: int) -> str:
    """`$5.00 ($5.33 with tax) per month` and `$1.00 per kW ($1.07 with tax)` give one unit for two."""

    def bracketed(at: int) -> bool:
        return 0 < at < len(amounts) and text[amounts[at].start - 1] in "(["

    if bracketed(index + 1) and not afters[index].strip():
        return _tidy(afters[index + 1])
    return _tidy(afters[index - 1]) if bracketed(index) else ""
