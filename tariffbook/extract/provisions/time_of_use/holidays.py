"""Which holidays a tariff keeps, and its rule for one that falls on a weekend."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffbook.extract.provisions.time_of_use.statements import Statement
from tariffbook.extract.provisions.time_of_use.terms import HOLIDAY_NAME, HOLIDAYS, Kind, find_terms
from tariffbook.model.calendar import CalendarProvision, Holiday, Holidays, Observance, UnreadHours

_NERC = (
    "New Year's Day",
    "Memorial Day",
    "Independence Day",
    "Labor Day",
    "Thanksgiving Day",
    "Christmas Day",
)
_OTHER_BUSINESS = re.compile(r"business day|payment|\bdue\b|office|connect|notif|\bevents\b", re.IGNORECASE)
_LIKE_A_HOLIDAY = re.compile(
    r"\b(?!The|Each|All|Every|Of|Per)[A-Z][a-z'’]+ (?:Day|Eve|Birthday)\b|\b[Dd]ay (?:after|before)"
)
_DAY_AFTER = re.compile(
    r"thanksgiving(?: day)?(?: \([^)]*\))?,? (?:and )?(?:the )?"
    r"(?:following (?:day|friday)|(?:day|friday) (?:after|following|thereafter)(?! christmas))",
    re.IGNORECASE,
)
_FALLS = re.compile(
    r"\b(?:fall|occur|land)\w* (?:up)?on (?:a |an |the )?(?:saturday|sunday|weekend)", re.IGNORECASE
)
_OBSERVED = re.compile(r"\bobserv(?:ed|ance)\b", re.IGNORECASE)
_NEAREST = re.compile(r"adjacent|nearest|closest", re.IGNORECASE)
_BEFORE = re.compile(r"friday|(?:preceding|previous|prior) (?:week|business |work)?day", re.IGNORECASE)
_AFTER = re.compile(r"monday|(?:following|next|succeeding) (?:week|business |work)?day", re.IGNORECASE)
_STAYS = re.compile(r"\bno change|\bnot\b|\bremains?\b", re.IGNORECASE)


def read_holidays(statements: Sequence[Statement]) -> Iterator[CalendarProvision]:
    about = [
        statement
        for statement in statements
        if ("holiday" in statement.text.lower() or HOLIDAY_NAME.search(statement.text))
        and not _OTHER_BUSINESS.search(statement.text)
    ]
    lists = [found for statement in about for found in _listed(statement)]
    named = any(isinstance(found, Holidays) and found.days for found in lists)
    # "Federal holidays" beside a list of names is that list.
    yield from (found for found in lists if not (named and isinstance(found, Holidays) and found.federal))
    rules = [s for s in statements if _FALLS.search(s.text) and not _OTHER_BUSINESS.search(s.text)]
    if rules:
        yield _observance(rules)
    elif nerc := next((s for s in about if "NERC" in s.text), None):
        yield Observance(0, 1, nerc.source)
    elif observed := next((s for s in about if _OBSERVED.search(s.text)), None):
        yield Observance(-1, 1, observed.source)


def _listed(statement: Statement) -> Iterator[CalendarProvision]:
    text = statement.text
    if _FALLS.search(text) and len(HOLIDAY_NAME.findall(text)) < 4:
        return
    text = _DAY_AFTER.sub("Thanksgiving and Black Friday", text)
    days = [HOLIDAYS[(found.lastindex or 0) - 1] for found in HOLIDAY_NAME.finditer(text)]
    if days:
        days += _dates_listed(text, days)
        if _LIKE_A_HOLIDAY.search(HOLIDAY_NAME.sub("", text)):
            yield UnreadHours(statement.text, statement.source)
    elif "NERC" in text:
        days = [holiday for holiday in HOLIDAYS if holiday.name in _NERC]
    if days:
        yield Holidays(tuple(dict.fromkeys(days)), statement.source)
    elif re.search(r"federal(?:ly)?(?: \w+)? holidays", text, re.IGNORECASE):
        yield Holidays((), statement.source, federal=True)


def _dates_listed(text: str, named: list[Holiday]) -> Iterator[Holiday]:
    """Single dates listed with the holidays. One before the word "holiday" is not one, and never moves."""
    holidays_from = text.lower().find("holiday")
    for term in find_terms(text, merge=False):
        for first_month, first_day, *last in term.dates if term.kind == Kind.DATES else ():
            fixed = Holiday(text[term.start : term.end], first_month, first_day)
            own = any((h.month, h.day) == (first_month, first_day) for h in named)
            if last == [first_month, first_day] and not own and first_day <= 28 + 2 * (first_month != 2):
                yield replace(fixed, moves=term.start > holidays_from)


def _observance(rules: list[Statement]) -> CalendarProvision:
    saturday = sunday = 0
    for rule in rules:
        text = rule.text.lower()
        stays = bool(_STAYS.search(text))
        before, after = (bool(_NEAREST.search(text) or way.search(text)) for way in (_BEFORE, _AFTER))
        on_saturday, on_sunday = ("weekend" in text or day in text for day in ("saturday", "sunday"))
        some_only = 0 < len(HOLIDAY_NAME.findall(text)) < 3
        if some_only or not (before or after or stays):
            return UnreadHours(rule.text, rule.source)
        if on_saturday and not stays:
            saturday = -1 if before else 2
        if on_sunday and (after or not stays):
            sunday = 1 if after else -2
    return Observance(saturday, sunday, rules[0].source)
