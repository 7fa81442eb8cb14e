"""Limits of demand and use: who a schedule, a part of it, or a credit is for."""

import re
from collections.abc import Iterator
from typing import Literal

from tariffbook.extract.prices.bounds import Step, read_bounds
from tariffbook.extract.prices.units import METERED_PATTERN, unit_name
from tariffbook.extract.provisions.prose import NUMBER, Passage, in_figures, number
from tariffbook.model.provision import Eligibility, Limit
from tariffbook.model.sheet import Sheet

Comparison = Literal["<", "<=", ">", ">="]

_I = re.IGNORECASE
_BEFORE: dict[Comparison, str] = {
    "<=": r"(?:not?|never) (?:be )?(?:more|greater) than|not (?:to )?exceed(?:ing)?|less than or equal to"
    r"|equal to or less than|up to|not in excess of|at most",
    ">=": r"(?:greater|more) than or equal to|equal to or (?:greater than|more than|in excess of)|at least"
    r"|(?:not?|never) (?:be )?less than|equals? or exceeds?",
    "<": r"less than|under|below|fewer than",
    ">": r"(?:greater|more) than|exceeds?|exceeding|in excess of|over|above",
}
_AFTER: dict[Comparison, str] = {
    "<=": r"(?:or|and) (?:less|under|below)",
    ">=": r"(?:or|and) (?:more|greater|over|above|higher)",
}
_LIMIT = re.compile(
    rf"(?:\b(?P<before>{'|'.join(_BEFORE.values())}) )?(?P<figure>{NUMBER}) ?(?P<unit>{METERED_PATTERN})"
    rf"(?: (?P<after>{'|'.join(_AFTER.values())})\b)?",
    _I,
)
_PART = re.compile(
    r"(?:(?P<word>part|rate|option|tier|class) )?(?P<mark>\d|[A-D]|I{1,3})[.:)]?\W{1,3}(?:if|where|when"
    r"|for customers)\b",
    _I,
)
_APPLICABILITY = re.compile(r"availab|applica(?:b|tion$)|eligib")
_NOT_THE_LOAD = re.compile(
    r"generat|motor|transformer|nameplate|install|connected|annual|year|daily|per day|not (?:be )?"
    r"(?:available|applicable)|\bmay\b|aggregat|heating|average",
    _I,
)
_LOOKBACK = re.compile(r"\b(\d{1,2})[- ]month", _I)
_LONGEST_TEST = 6


def read_limits(passage: Passage) -> Iterator[Eligibility]:
    if not passage.mentions("kw", "kva", " mw", "kilowatt", "therm"):
        return
    if _APPLICABILITY.search(passage.topic):
        for sentence in passage.saying("kw", "kva", " mw", "kilowatt", "therm")[:1]:
            if not _NOT_THE_LOAD.search(sentence.printed) and (tests := _tests(sentence.text)):
                yield Eligibility(tests, sentence.source())
        return
    yield from _parts(passage)
    if credit := re.fullmatch(r"(.+) (?:credit|discount)s?", passage.topic):
        for sentence in passage.saying("applicable to", "available to", "apply to", "applies to")[:1]:
            if tests := _tests(re.split(r"[.:$]\s|\$", sentence.text)[0]):
                yield Eligibility((tests[0][:1],), sentence.source(), credit[1])


def limits_in_names(sheet: Sheet) -> Iterator[Eligibility]:
    """Alternatives that are named by their limits, as `Demand under 50 kW` is."""
    named = {
        choice.name: c.source
        for c in reversed(sheet.components)
        for choice in c.choices
        if choice.axis != "fixture"
    }
    for name, source in reversed(named.items()):
        if not _NOT_THE_LOAD.search(name) and (tests := _tests(name) or _bracket(name)):
            yield Eligibility(tests, source, name)


def _bracket(name: str) -> tuple[tuple[Limit, ...], ...]:
    """`51 - 300 kW`. It starts where the bracket before ends, so it holds 50.5 kW too."""
    bounds = read_bounds(name)
    if not bounds or bounds.step is not Step.RANGE or not bounds.unit or bounds.scale:
        return ()
    if bounds.high is None:
        return ((Limit(bounds.unit, ">=" if "≥" in name else ">", bounds.low),),) if bounds.low else ()
    if "<" in name and "=" not in name and not bounds.low:
        return ((Limit(bounds.unit, "<", bounds.high),),)
    above = [Limit(bounds.unit, ">", bounds.low - 1)] if bounds.low else []
    return ((*above, Limit(bounds.unit, "<=", bounds.high)),)


def _parts(passage: Passage) -> Iterator[Eligibility]:
    lines = passage.lines
    for index, line in enumerate(lines):
        if part := _PART.match(line.text):
            text = " ".join(own.text for own in lines[index : index + _LONGEST_TEST]).replace("\t", " ")
            condition, colon, _ = text[part.end() :].partition(":")
            if colon and (tests := _tests(in_figures(condition))):
                yield Eligibility(tests, line.source(), f"{part['word'] or 'part'} {part['mark']}".lower())


def _tests(text: str) -> tuple[tuple[Limit, ...], ...]:
    tests: list[list[Limit]] = []
    since, subject = 0, ""
    for found in _LIMIT.finditer(text):
        comparison = _comparison(found)
        if comparison is None:
            continue
        gap = text[since : found.start()]
        # "... over 20 kW but under 200 kW" has one subject.
        subject = gap if len(gap.split()) > 3 or not tests else subject
        unit, amount = unit_name(found["unit"]) or "", number(found["figure"])
        unit, amount = ("kW", amount * 1000) if unit == "MW" else (unit, amount)
        months = _LOOKBACK.search(subject) if unit == "kW" and "highest" in subject.lower() else None
        limit = Limit(
            unit, comparison, amount, "contract" in subject.lower(), int(months[1]) - 1 if months else 0
        )
        if not tests or re.match(r"(?!,? (?:and|but)\b)(?: \w+){0,4}?[,;]? or\b", gap):
            tests.append([])
        tests[-1].append(limit)
        since = found.end()
    return tuple(map(tuple, tests))


def _comparison(found: re.Match[str]) -> Comparison | None:
    for words, table in ((found["after"], _AFTER), (found["before"], _BEFORE)):
        for comparison, pattern in table.items():
            if words and re.fullmatch(pattern, words, _I):
                return comparison
    return None
