"""The hours of each period. Each run of hours takes its period, days and dates from the words around it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from tariffbook.extract.provisions.time_of_use.statements import Statement
from tariffbook.extract.provisions.time_of_use.terms import ALL_DAY, Kind, Term, find_terms
from tariffbook.model.calendar import (
    EVERY_DAY,
    QUIET_PERIODS,
    DayRange,
    Hours,
    PeriodHours,
    UnreadHours,
    other_days,
)

_QUALIFIERS = (Kind.PERIOD, Kind.SEASON, Kind.DATES, Kind.DAYS)
_HEADING_WORDS = 14
# Hours that belong to something else: called events, notices, reactive demand, the office.
_OTHER_MATTER = re.compile(
    r"critical|\bevents\b|\bevent (?:hours|day|period)|notif|notice|curtail|interrupt|reactive|power factor|office"
    r"|connect|business hours|\b(?:fall|occur)\w* on\b",
    re.IGNORECASE,
)
_CONDITIONAL = re.compile(
    r"^(?:where|if|when|provided)\b|\b(?:customers|members|consumers) (?:who|that|with)\b|\b(?:19|20)\d\d\b(?! h)"
    r"|\b(?:option|either|any \w+ consecutive|selected|chosen)\b",
    re.IGNORECASE,
)
_REFERRED_TO = re.compile(
    r"(?:other than|outside|\bnot\b|\bno\b|excluded from|except)(?: (?!shall|are\b|is\b|will)[\w-]+){0,8} $", re.IGNORECASE
)
_IS = re.compile(r"\b(?:are|is|shall|will|considered|deemed)\b", re.IGNORECASE)
_MEASURE = re.compile(r" (demand|energy) (?:periods?|hours)", re.IGNORECASE)
_INTRODUCES = re.compile(r"(?::|as follows\.?|below\.?)\W*$", re.IGNORECASE)

Context = dict[Kind, Term]


class _NotUnderstood(Exception):
    """The statement is about hours, and some of it has no place in the grammar."""


def read_periods(
    statements: Sequence[Statement], carried: Sequence[Statement] = ()
) -> Iterator[PeriodHours | UnreadHours]:
    reader = _Reader()
    for statement in carried:
        reader.read(statement)
    for statement in statements:
        yield from reader.read(statement)


class _Reader:
    def __init__(self) -> None:
        self._headings: Context = {}
        """What headings have said, outermost first."""
        self._dates: list[DayRange] = []

    def read(self, statement: Statement) -> Sequence[PeriodHours | UnreadHours]:
        text = statement.text
        terms = find_terms(text)
        mentioned = any(term.kind == Kind.PERIOD for term in terms)
        terms = [t for t in terms if t.kind != Kind.PERIOD or not (t.sign or _REFERRED_TO.search(text[max(0, t.start - 80) : t.start]))]
        timed = any(term.kind in (Kind.HOURS, Kind.STRAY) for term in terms)
        if _OTHER_MATTER.search(text):
            self._headings = {}
            return []
        try:
            if not timed:
                return self._untimed(statement, terms, mentioned)
            return self._timed(statement, terms, mentioned)
        except _NotUnderstood:
            return [UnreadHours(text, statement.source)]

    def _enter(self, terms: Sequence[Term], headings: Context) -> Context:
        """A heading replaces the last of its kind and whatever stood under that."""
        kinds = list(headings)
        own = [term.kind for term in terms]
        own += [Kind.DATES] if Kind.SEASON in own else []
        depth = min((kinds.index(kind) for kind in own if kind in kinds), default=len(kinds))
        return {kind: headings[kind] for kind in kinds[:depth]} | {term.kind: term for term in terms}

    def _untimed(self, statement: Statement, terms: list[Term], mentioned: bool) -> list[PeriodHours]:
        text = statement.text
        labels = [term for term in terms if term.kind in _QUALIFIERS and not term.sign]
        periods = {term.name for term in labels if term.kind == Kind.PERIOD}
        when = [term for term in terms if term.kind in (Kind.DAYS, Kind.DATES)]
        heading = _INTRODUCES.search(text) or (len(text.split()) <= _HEADING_WORDS and not _IS.search(text))
        days = [term for term in when if term.kind == Kind.DAYS and len(term.days) < len(EVERY_DAY)]
        quiet = periods == {"off-peak"} and days and (statement.in_grid or not _INTRODUCES.search(text))
        if "$" not in text and "¢" not in text and (quiet or (mentioned and when and not periods and not heading)):
            # "Weekends are off-peak"; "there are no on-peak hours in April".
            whole = [Term(Kind.PERIOD, 0, 0, "off-peak"), *(replace(term, sign=0) for term in when)]
            return self._rules(statement, [*whole, Term(Kind.HOURS, len(text), len(text), hours=ALL_DAY)], {})
        if statement.in_grid:
            return []
        if len(periods) > 1 or not heading or "$" in text:
            self._headings = {}
        elif labels:
            self._headings = self._enter(labels, self._headings)
            if any(term.sign for term in when):
                self._headings[Kind.EXCEPT] = next(term for term in when if term.sign)
        elif text.isupper() or statement.line.heading:
            self._headings = {}
        return []

    def _timed(self, statement: Statement, terms: list[Term], mentioned: bool) -> list[PeriodHours]:
        text = statement.text
        first = next(term for term in terms if term.kind in (Kind.HOURS, Kind.STRAY))
        leading = [term for term in terms if term.end <= first.start and not term.sign]
        labels = [term for term in leading if term.end <= text.rfind(":", 0, first.start)]
        periods = [term for term in terms if term.kind == Kind.PERIOD][:1]
        context = self._enter([*labels, *periods], self._headings)
        if not statement.in_grid:
            self._headings = self._enter(labels, self._headings) if labels or not periods else context
        ranged = any(term.kind == Kind.STRAY or term.hours not in ((), ALL_DAY) for term in terms)
        if Kind.PERIOD not in context:
            covered = sum(term.end - term.start for term in terms) > len(text) * 0.6
            if ranged and (mentioned or covered or "demand" in text.lower()):
                raise _NotUnderstood
            return []
        if any(term.kind in (Kind.STRAY, Kind.EXCEPT) for term in terms) or _CONDITIONAL.search(text):
            if ranged:
                raise _NotUnderstood
            if any(term.kind == Kind.HOURS and term.hours for term in terms):
                # "All hours except those on-peak".
                terms = [replace(term, hours=()) for term in terms if term.kind != Kind.EXCEPT]
        return self._rules(statement, terms, context)

    def _rules(self, statement: Statement, terms: list[Term], context: Context) -> list[PeriodHours]:
        terms = _with_exceptions_taken_out(terms)
        runs = [term for term in terms if term.kind == Kind.HOURS]
        attached = {kind: _attach(runs, [t for t in terms if t.kind == kind and not t.sign]) for kind in _QUALIFIERS}
        rules: list[PeriodHours] = []
        for index, run in enumerate(runs):
            own = {kind: term for kind in _QUALIFIERS if (term := attached[kind][0][index])}
            outer = {kind: term for kind, term in context.items() if kind != Kind.DATES or Kind.SEASON not in own}
            if (outer | own).get(Kind.PERIOD):
                rules += self._rule(statement, run, outer | own, terms)
        for term in attached[Kind.DAYS][1] if rules else ():
            if rules[-1].period in QUIET_PERIODS:
                rules.append(replace(rules[-1], hours=ALL_DAY, days=tuple(sorted(term.days)), on_holidays=term.holidays or None))
            elif not term.days >= set(rules[-1].days):
                raise _NotUnderstood
        if rules and attached[Kind.DATES][1]:
            raise _NotUnderstood
        return rules

    def _rule(self, statement: Statement, run: Term, said: Context, terms: list[Term]) -> Iterator[PeriodHours]:
        period, hours = said[Kind.PERIOD], run.hours
        named = said.get(Kind.DAYS)
        days, holidays = (set(named.days), named.holidays or None) if named else (set(EVERY_DAY), None)
        if hours == ALL_DAY and period.name != "base" and said.keys() <= {Kind.PERIOD}:
            if period.name not in QUIET_PERIODS:
                return
            hours = ()
        changes = [term for term in terms if term.sign and _bears_on(term, period, terms)]
        for change in [*changes, *([said[Kind.EXCEPT]] if Kind.EXCEPT in said else [])] if hours else ():
            if change.kind != Kind.DAYS:
                raise _NotUnderstood
            days = days | change.days if change.sign > 0 else days - change.days
            holidays = change.sign > 0 if change.holidays else holidays
        dates = said[Kind.DATES].dates or other_days(self._dates) if Kind.DATES in said else ()
        if Kind.DATES in said and not (dates and (self._dates or said[Kind.DATES].dates)):
            raise _NotUnderstood
        self._dates += said[Kind.DATES].dates if Kind.DATES in said else ()
        season = said[Kind.SEASON].name if Kind.SEASON in said and not dates else None
        measures = _measures(statement.text, period) if period in terms else None
        yield PeriodHours(period.name, hours, statement.source, tuple(sorted(days)), holidays, dates, season, measures)


def _measures(text: str, period: Term) -> Literal["energy", "demand"] | None:
    found = _MEASURE.match(text, period.end)
    return found and ("demand" if found[1].lower() == "demand" else "energy")


def _bears_on(change: Term, period: Term, terms: list[Term]) -> bool:
    """An exception belongs to the period named before it or, if it opens the statement, to the first."""
    periods = [term for term in terms if term.kind == Kind.PERIOD]
    earlier = [term for term in periods if term.start < change.start]
    if len(periods) < 2 or not earlier:
        return len(periods) < 2 or period.name not in QUIET_PERIODS
    closing = not any(term.kind == Kind.HOURS and term.start > change.start for term in terms)
    return earlier[-1].name == period.name or (closing and not {period.name, earlier[-1].name} & set(QUIET_PERIODS))


def _with_exceptions_taken_out(terms: list[Term]) -> list[Term]:
    """`All hours except 9 am to 2 pm` is 2 pm to 9 am."""
    kept: list[Term] = []
    for term in terms:
        if term.kind != Kind.HOURS or not term.sign:
            kept.append(term)
        elif kept and kept[-1].hours == ALL_DAY and len(term.hours) == 1 and term.sign < 0:
            kept[-1] = replace(kept[-1], hours=(Hours(term.hours[0].end, term.hours[0].start),))
        else:
            raise _NotUnderstood
    return kept


def _attach(runs: list[Term], terms: list[Term]) -> tuple[list[Term | None], list[Term]]:
    """The term that governs each run of hours, and the terms left over.

    A statement keeps to one order: it names days (or dates, or periods) before their hours, or after.
    """
    if not terms or not runs:
        return [None] * len(runs), []
    chosen: list[Term | None]
    if terms[0].start <= runs[0].start:
        chosen = [next(term for term in reversed(terms) if term.start <= run.start) for run in runs]
        for index, run in enumerate(runs):
            # "Weekdays 10 pm to 6 am, and all day Saturday."
            following = [term for term in terms if term.start >= run.end]
            if index and run.hours in (ALL_DAY, ()) and chosen[index] is chosen[index - 1]:
                chosen[index] = following[0] if following else chosen[index] if terms[0].kind != Kind.DAYS else None
    else:
        chosen = [next((term for term in terms if term.start >= run.end), None) for run in runs]
    return chosen, [term for term in terms if term not in chosen and term.start > runs[0].start]
