"""One statement's runs of hours, each with the period, days and dates that the words around it give."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from tariffbook.extract.provisions.time_of_use.headings import Said
from tariffbook.extract.provisions.time_of_use.statements import Statement
from tariffbook.extract.provisions.time_of_use.terms import ALL_DAY, LABELS, Kind, Term
from tariffbook.model.calendar import EVERY_DAY, QUIET_PERIODS, DayRange, Hours, PeriodHours, other_days

_MEASURE = re.compile(r" (demand|energy) (?:periods?|hours)", re.IGNORECASE)


class NotUnderstood(Exception):
    """The statement is about hours, and some of it has no place in the grammar."""


def make_rules(
    statement: Statement, terms: list[Term], above: Said, dated: list[DayRange]
) -> list[PeriodHours]:
    """`dated` gathers the dates named so far, which "all other months" leaves out."""
    terms = _with_exceptions_taken_out(terms)
    runs = [term for term in terms if term.kind == Kind.HOURS]
    labels = {kind: [term for term in terms if term.kind == kind and not term.sign] for kind in LABELS}
    attached = {kind: _attach(runs, labels[kind]) for kind in LABELS}
    periods = list(filter(None, attached[Kind.PERIOD]))
    rules: list[PeriodHours] = []
    for index, run in enumerate(runs):
        own = {kind: term for kind in LABELS if (term := attached[kind][index])}
        said = {k: term for k, term in above.items() if k != Kind.DATES or Kind.SEASON not in own} | own
        if index and run.hours and labels[Kind.DATES] and Kind.DATES not in own:
            raise NotUnderstood
        if period := said.get(Kind.PERIOD):
            changes = [term for term in terms if term.sign and _bears_on(term, period, periods, runs)]
            rules += _rule(statement, run, said, changes, dated)
    for kind in (Kind.PERIOD, Kind.DAYS, Kind.DATES) if rules else ():
        for term in labels[kind]:
            if term not in attached[kind] and term.start > runs[0].start:
                rules += _left_over(term, rules[-1])
    return rules


def _left_over(term: Term, last: PeriodHours) -> Iterator[PeriodHours]:
    """Days that follow the last hours are whole days of a quiet period: "..., plus weekends"."""
    if term.name == last.period or (term.days >= set(last.days) and term.days) or not last.hours:
        return
    if term.kind != Kind.DAYS or last.period not in QUIET_PERIODS:
        raise NotUnderstood
    yield replace(last, hours=ALL_DAY, days=tuple(sorted(term.days)), on_holidays=term.holidays or None)


def _rule(
    statement: Statement, run: Term, said: Said, changes: list[Term], dated: list[DayRange]
) -> Iterator[PeriodHours]:
    period, hours = said[Kind.PERIOD], run.hours
    if hours == ALL_DAY and period.name != "base" and said.keys() == {Kind.PERIOD}:
        if period.name not in QUIET_PERIODS:
            return
        hours = ()
    if Kind.EXCEPT in said and period.name not in QUIET_PERIODS:
        changes = [*changes, said[Kind.EXCEPT]]
    days, holidays = _days(said.get(Kind.DAYS), changes if hours else [])
    if not days and period.name not in QUIET_PERIODS:
        raise NotUnderstood
    dates: tuple[DayRange, ...] = ()
    if Kind.DATES in said:
        if not (dates := said[Kind.DATES].dates or (other_days(dated) if dated else ())):
            raise NotUnderstood
        dated += [own for own in said[Kind.DATES].dates if own not in dated]
    season = said[Kind.SEASON].name if Kind.SEASON in said and not dates else None
    measures = _measures(statement.text, period)
    yield PeriodHours(period.name, hours, statement.source, days, holidays, dates, season, measures)


def _days(named: Term | None, changes: Sequence[Term]) -> tuple[tuple[int, ...], bool | None]:
    days = named.days if named else frozenset(EVERY_DAY)
    holidays: bool | None = True if named and named.holidays else None
    for change in changes:
        if change.kind != Kind.DAYS:
            raise NotUnderstood
        days = days | change.days if change.sign > 0 else days - change.days
        holidays = change.sign > 0 if change.holidays else holidays
    return tuple(sorted(days)), holidays


def _measures(text: str, period: Term) -> Literal["energy", "demand"] | None:
    found = _MEASURE.match(text, period.end)
    return found and ("demand" if found[1].lower() == "demand" else "energy")


def _bears_on(change: Term, period: Term, periods: list[Term], runs: list[Term]) -> bool:
    """An exception belongs to the period before it. One at either end is for every peak."""
    if len({term.name for term in periods}) < 2:
        return True
    earlier = [term.name for term in periods if term.start < change.start]
    if earlier and earlier[-1] == period.name:
        return True
    shared = not earlier or (change.start > runs[-1].start and earlier[-1] not in QUIET_PERIODS)
    return shared and period.name not in QUIET_PERIODS


def _with_exceptions_taken_out(terms: list[Term]) -> list[Term]:
    """`All hours except 9 am to 2 pm` is 2 pm to 9 am."""
    kept: list[Term] = []
    for term in terms:
        if term.kind != Kind.HOURS or not term.sign:
            kept.append(term)
        elif kept and kept[-1].hours == ALL_DAY and len(term.hours) == 1 and term.sign < 0:
            kept[-1] = replace(kept[-1], hours=(Hours(term.hours[0].end, term.hours[0].start),))
        else:
            raise NotUnderstood
    return kept


def _attach(runs: list[Term], terms: list[Term]) -> list[Term | None]:
    """The term that governs each run. A statement keeps to one order: days before their hours, or after."""
    if not terms or not runs:
        return [None] * len(runs)
    after = [next((term for term in terms if term.start >= run.end), None) for run in runs]
    if terms[0].start > runs[0].start:
        return after
    chosen: list[Term | None] = []
    for run, following in zip(runs, after, strict=True):
        before = next(term for term in reversed(terms) if term.start <= run.start)
        # "Weekdays 10 pm to 6 am, and all day Saturday"; "all other hours are off-peak".
        if run.hours not in (ALL_DAY, ()) or before not in chosen:
            chosen.append(before)
        elif before.kind == Kind.PERIOD:
            chosen.append(following if following and following.start > runs[-1].start else before)
        else:
            chosen.append(following)
    return chosen
