"""The words that time-of-use clauses are made of: periods, hours, days, dates and seasons."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from tariffbook.extract.provisions.time_of_use.times import CLOCK_TIME, find_hours
from tariffbook.model.calendar import (
    DAY_MINUTES,
    EVERY_DAY,
    WEEKDAYS,
    WEEKEND,
    DayRange,
    Holiday,
    Hours,
    period_key,
)
from tariffbook.model.months import find_stretches

ALL_DAY = (Hours(0, DAY_MINUTES),)

_MONDAY, _THURSDAY = 0, 3
_NAMES = {
    r"(?:(?:day|friday) (?:after|following) thanksgiving|black friday)": Holiday(
        "Day after Thanksgiving", 11, weekday=_THURSDAY, nth=4, offset=1
    ),
    r"(?:christmas eve|day before christmas)": Holiday("Christmas Eve", 12, 24),
    r"day after christmas": Holiday("Day after Christmas", 12, 26),
    r"new year['’]?s?['’]? eve": Holiday("New Year's Eve", 12, 31),
    r"new year['’]?s?['’]?": Holiday("New Year's Day", 1, 1),
    r"(?:martin luther king(?:,? jr\.?)?(?:['’]s)?|mlk)": Holiday("King Day", 1, weekday=_MONDAY, nth=3),
    r"lincoln['’]?s birthday": Holiday("Lincoln's Birthday", 2, 12),
    r"(?:president['’]?s?['’]?(?= day)|washington['’]?s birthday)": Holiday(
        "Presidents' Day", 2, weekday=_MONDAY, nth=3
    ),
    r"good friday": Holiday("Good Friday", 0, offset=-2),
    r"easter(?: sunday)?\b": Holiday("Easter", 0),
    r"patriot['’]?s?['’]? day": Holiday("Patriots' Day", 4, weekday=_MONDAY, nth=3),
    r"memorial day": Holiday("Memorial Day", 5, weekday=_MONDAY, nth=-1),
    r"juneteenth(?: national independence)?": Holiday("Juneteenth", 6, 19),
    r"(?:independence day|(?:fourth|4th) of july|july 4(?:th)?\b)": Holiday("Independence Day", 7, 4),
    r"pioneer day": Holiday("Pioneer Day", 7, 24),
    r"labor day": Holiday("Labor Day", 9, weekday=_MONDAY, nth=1),
    r"(?:columbus|indigenous peoples?['’]?s?) day": Holiday("Columbus Day", 10, weekday=_MONDAY, nth=2),
    r"veteran['’]?s?['’]? day": Holiday("Veterans Day", 11, 11),
    r"thanksgiving": Holiday("Thanksgiving Day", 11, weekday=_THURSDAY, nth=4),
    r"christmas": Holiday("Christmas Day", 12, 25),
}
HOLIDAYS = tuple(_NAMES.values())
HOLIDAY_NAME = re.compile(
    rf"\b(?:{'|'.join(f'({name})' for name in _NAMES)})(?: (?:birth)?day\b)?", re.IGNORECASE
)


class Kind(Enum):
    PERIOD = auto()
    HOURS = auto()
    """With no hours: all that are left."""
    DAYS = auto()
    DATES = auto()
    """With no dates: the rest of the year."""
    SEASON = auto()
    EXCEPT = auto()
    INCLUDING = auto()
    STRAY = auto()
    """A time, or a way of naming days, that the grammar has no place for."""


LABELS = (Kind.PERIOD, Kind.SEASON, Kind.DATES, Kind.DAYS)


@dataclass(frozen=True, slots=True)
class Term:
    kind: Kind
    start: int
    end: int
    name: str = ""
    hours: tuple[Hours, ...] = ()
    days: frozenset[int] = frozenset()
    holidays: bool = False
    dates: tuple[DayRange, ...] = ()
    sign: int = 0
    """-1 after "except", +1 after "including"."""


_DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = r"(?:(?:mon|tues|wednes|thurs|fri|satur|sun)days?|(?-i:Mon|Tues?|Wed|Thu(?:rs?)?|Fri|Sat|Sun))\b\.?"
_WORDS = re.compile(
    r"\b(?:(?P<period>(?:(?:super|critical)[- ]?)?(?:(?:non[- ]?on|non|on|off|mid|high|low|part|partial|semi"
    r"|shoulder"
    r"|intermediate)[- ]{0,2})?"
    r"peak\b(?! (?:months?|season|day|load))|shoulder\b(?! (?:months?|season))"
    r"|(?:intermediate|base|night|overnight|discount)(?= (?:period|hours)|:|$)|day(?= period))"
    r"|(?P<rest>(?:(?:all|any) )?(?:other|remaining) (?:(?:week(?:day|end)|summer|winter) )?(?:hours|times?"
    r"|kwh|periods)\b"
    r"|(?:all )?(?:hours|periods?|times?|usage) (?:that (?:are|is) |which are )?(?:other than|outside|not\b))"
    r"|(?P<all_day>all (?:hours|day|times)\b|24 hours (?:a|per|each) day|entire day|any ?time)"
    rf"|(?P<stray>(?:first|second|third|fourth|last) {_DAY}|sun(?:rise|set)|dusk|dawn)"
    rf"|(?P<first>{_DAY})(?: ?(?:[-–—]+|through|thru|to) ?(?P<last>{_DAY}))?|(?P<short>m ?[-–] ?f\b)"
    r"|(?P<weekdays>(?:week ?|business )days?\b)|(?P<weekend>week-?ends?\b)"
    r"|(?P<daily>(?:every ?|each )day\b|all days\b|daily\b|(?:seven|7) days (?:a|per) week)"
    r"|(?P<holidays>holidays?\b)|(?P<other_months>(?:other|remaining) (?:calendar |billing )?months|(?:rest"
    r"|remainder) of the year)"
    r"|(?P<season>(?:non-?)?summer|(?:non-?)?winter|spring|autumn|fall(?! on| upon| with)\b|transition"
    r"|shoulder)"
    r"|(?P<except>except(?:ing)?\b|exclud(?:ing|es)|exclusive of|with the exception of|other than|but not"
    r"|non(?=-? ?holi))"
    r"|(?P<including>including|inclusive of))",
    re.IGNORECASE,
)
_DAY_SETS = {"short": WEEKDAYS, "weekdays": WEEKDAYS, "weekend": WEEKEND, "daily": EVERY_DAY, "holidays": ()}
_PLAIN_KINDS = {
    "rest": Kind.HOURS,
    "other_months": Kind.DATES,
    "except": Kind.EXCEPT,
    "including": Kind.INCLUDING,
    "stray": Kind.STRAY,
}
_ASIDE = re.compile(
    r"\((?:the )?(?:first|second|third|fourth|last|as observed|observed)[^()]{0,40}\)", re.IGNORECASE
)
_FILLER = re.compile(
    r"(?:[-\s,;:&/()*]|\b(?:and|or|the|of|on|for|from|between|hours|designated|general|legal|federal"
    r"|national|following"
    r"|nerc|observed|as|that|are|certain|specified|listed|company|recognized)\b)*",
    re.IGNORECASE,
)
_EXCLUDED = re.compile(r" (?:are )?(?:excluded|excepted)\b(?! from)", re.IGNORECASE)


def find_terms(text: str, merge: bool = True) -> list[Term]:
    """The terms in order. Lists are merged into one term, and exceptions folded into what they except."""
    text = _ASIDE.sub(lambda found: " " * len(found[0]), text)
    found = [Term(Kind.HOURS, start, end, hours=(hours,)) for start, end, hours in find_hours(text)]
    found += [Term(Kind.DATES, s.start, s.end, dates=s.dates) for s in find_stretches(text)]
    found += [Term(Kind.DAYS, *name.span(), holidays=True) for name in HOLIDAY_NAME.finditer(text)]
    found += [term for word in _WORDS.finditer(text) for term in _word_terms(word)]
    terms: list[Term] = []
    for term in sorted(found, key=lambda term: (term.start, -term.end)):
        if not terms or term.start >= terms[-1].end or term.start == term.end:
            terms.append(term)
    for time in CLOCK_TIME.finditer(text):
        if not any(term.start <= time.start() < term.end for term in terms):
            return [*terms, Term(Kind.STRAY, *time.span())]
    return _merged(terms, text) if merge else terms


def _word_terms(word: re.Match[str]) -> Iterator[Term]:
    group = "first" if word["first"] else word.lastgroup or ""
    span = word.span()
    if group == "period":
        yield Term(Kind.PERIOD, *span, name=period_key(word[0]))
    elif group == "season":
        yield Term(Kind.SEASON, *span, name=re.sub("^non-?", "non-", word[0].lower()))
    elif group == "all_day":
        yield Term(Kind.HOURS, *span, hours=ALL_DAY)
    elif group == "first":
        first, last = (
            _DAY_NAMES.index(name[:3].lower()) for name in (word["first"], word["last"] or word["first"])
        )
        yield Term(Kind.DAYS, *span, days=frozenset((first + n) % 7 for n in range((last - first) % 7 + 1)))
    elif group in _DAY_SETS:
        yield Term(Kind.DAYS, *span, days=frozenset(_DAY_SETS[group]), holidays=group == "holidays")
    else:
        yield Term(_PLAIN_KINDS[group], *span)
        if group == "rest" and (inner := re.search("weekday|weekend|summer|winter", word[0].lower())):
            yield from (replace(t, start=span[1], end=span[1]) for t in find_terms(inner[0]))


def _merged(terms: list[Term], text: str) -> list[Term]:
    merged: list[Term] = []
    for term in terms:
        before = merged[-1] if merged and _FILLER.fullmatch(text, merged[-1].end, term.start) else None
        if before and (joined := _joined(before, term, text)):
            merged[-1] = joined
        elif term.kind == Kind.DAYS and _EXCLUDED.match(text, term.end):
            merged.append(replace(term, sign=-1))
        else:
            merged.append(term)
    return merged


def _joined(before: Term, term: Term, text: str) -> Term | None:
    both = replace(term, start=before.start, sign=before.sign)
    if before.kind == Kind.EXCEPT and term.kind == Kind.PERIOD:
        return None
    if before.kind in (Kind.EXCEPT, Kind.INCLUDING):
        return replace(both, sign=-1 if before.kind == Kind.EXCEPT else 1)
    if before.kind == Kind.DAYS and term.kind == Kind.DATES and (before.sign or before.holidays):
        # "Sundays, November 1 and holidays": single dates are read as holidays.
        single = all(dates[:2] == dates[2:] for dates in term.dates)
        return replace(before, end=term.end, holidays=True) if single else None
    if before.kind != term.kind:
        return None
    if term.kind == Kind.HOURS and ALL_DAY not in (before.hours, term.hours) and before.hours and term.hours:
        return replace(both, hours=before.hours + term.hours)
    if term.kind == Kind.DATES:
        return replace(both, dates=before.dates + term.dates)
    return _joined_days(before, term, text) if term.kind == Kind.DAYS else None


def _joined_days(before: Term, term: Term, text: str) -> Term | None:
    if text[before.start : before.start + 3].lower() == "non":
        return None
    if _EXCLUDED.match(text, term.end) and before.days >= set(WEEKDAYS):
        return None
    if before.sign < 0 and text.startswith(" that", term.end):
        return replace(before, end=term.end)
    if before.sign < 0 and term.days >= set(WEEKDAYS):
        return None
    sign = -1 if _EXCLUDED.match(text, term.end) else before.sign
    # "Each day, Monday through Friday" is the weekdays.
    days = term.days if len(before.days) == len(EVERY_DAY) and term.days else before.days | term.days
    return replace(before, end=term.end, days=days, holidays=before.holidays or term.holidays, sign=sign)
