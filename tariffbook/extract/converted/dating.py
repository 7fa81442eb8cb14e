"""Dates in flattened redlines, where "04/01/202015" is April 2015 becoming April 2020."""

import re
from collections.abc import Callable
from datetime import date
from itertools import product
from typing import NamedTuple

from tariffbook.extract.converted.fusion import single_edits
from tariffbook.extract.identity.dates import find_dates, month_number

_FIELDS = re.compile(
    r"""(?<![\d/$.])(?:
        (?P<month>(?:\d{1,2}\ ){0,2}\d{1,4})\ ?[/-]\ ?(?P<day>(?:\d{1,2}\ ){0,2}\d{1,4})\ ?[/-]
        \ ?(?P<year>\d{2,8}(?:\ \d{2,4}\b(?![/-])){0,2})
      | (?P<name>\b(?:[A-Z][A-Za-z]{2,17}\.?\ )?[A-Z][A-Za-z]{2,17})\.?
        \ (?:(?P<named_day>\d{1,4}(?:\ \d{1,2}(?=,))?),?\ )?(?P<named_year>\d{4,8}(?:\ \d{2,4}\b)?)
    )(?![\d/])""",
    re.VERBOSE,
)
_YEAR_END = re.compile(r"(?<=[/ -](?:19|20)\d\d)(?=[A-Za-z]|\d\d?[/-])")
_SHORT_YEAR_END = re.compile(r"(?<!\d)(\d\d?[/-]\d\d?[/-]\d\d)(?=\d\d?[/-]\d\d?[/-]\d)")
_YEARS = range(1950, 2100)


class Change(NamedTuple):
    """One way to read a printed date. An unchanged date is both new and old."""

    new: date
    old: date | None


def read_changes(text: str) -> list[Change]:
    """The readings of the first date in a header or footer, likeliest first."""
    text = _YEAR_END.sub(" ", _SHORT_YEAR_END.sub(r"\1 ", text.replace("_", " ")))
    whole = [found.value for found in find_dates(text)]
    if len(whole) > 1 and abs((fields := find_dates(text))[1].start - fields[0].end) < 3:
        return [Change(max(whole[:2]), min(whole[:2]))]
    for found in _FIELDS.finditer(text):
        if changes := _fused_changes(found):
            return changes
    return [Change(day, day) for day in whole[:1]]


def _fused_changes(found: re.Match[str]) -> list[Change]:
    if found["name"]:
        months = _month_names(found["name"])
        day, year = found["named_day"] or "1", found["named_year"]
    else:
        months = _pairs(found["month"], _month)
        day, year = found["day"], found["year"]
    days, years = _pairs(day, _day), _pairs(year, _year)
    if not (months and days and years):
        return []
    ranked: dict[Change, int] = {}
    for fields in product(years, months, days):
        for turns in product((False, True), repeat=3):
            new = _date([pair[turn] for pair, turn in zip(fields, turns, strict=True)])
            old = _date([pair[not turn] for pair, turn in zip(fields, turns, strict=True)])
            if new and (old is None or old <= new):
                # One typist puts the new characters on the same side throughout, and mostly first.
                sides = {turn for pair, turn in zip(fields, turns, strict=True) if pair[0] != pair[1]}
                rank = 4 * (old is None) + 2 * (len(sides) > 1) + (sides == {True})
                ranked[Change(new, old)] = min(rank, ranked.get(Change(new, old), rank))
            elif new and old:
                # The converter may have misread the struck part, which must not cost the new date.
                ranked.setdefault(Change(new, None), 8)
    return sorted(ranked, key=ranked.__getitem__)


def _date(fields: list[int]) -> date | None:
    try:
        return date(*fields)
    except ValueError:
        return None


def _pairs(digits: str, read: Callable[[str], int]) -> list[tuple[int, int]]:
    """The two values in one field. An illegible one is 0, which is offered only where none is legible."""
    digits = digits.replace(" ", "")
    if value := read(digits):
        return [(value, value)]
    pairs = [(read(first), read(second), len(first) == len(second)) for first, second in single_edits(digits)]
    both = [(first, second, alike) for first, second, alike in pairs if first and second and first != second]
    chosen = [pair for pair in both if pair[2]] or both or [pair for pair in pairs if pair[0] or pair[1]]
    return sorted({(first, second) for first, second, _ in chosen})


def _month(digits: str) -> int:
    return int(digits) if 0 < len(digits) <= 2 and int(digits) <= 12 else 0


def _day(digits: str) -> int:
    return int(digits) if 0 < len(digits) <= 2 and int(digits) <= 31 else 0


def _year(digits: str) -> int:
    if len(digits) == 2:
        return 2000 + int(digits) if int(digits) < 60 else 1900 + int(digits)
    return int(digits) if len(digits) == 4 and int(digits) in _YEARS else 0


def _month_names(words: str) -> list[tuple[int, int]]:
    first, _, last = words.rpartition(" ")
    if month := month_number(last):
        return [(month_number(first) or month, month)]
    pairs = {(month_number(first) or 0, month_number(second) or 0) for first, second in single_edits(last)}
    return sorted(pair for pair in pairs if all(pair))
