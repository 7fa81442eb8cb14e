"""The grammar of blocks: `first 500 kWh`, `next 100 kWh per kW`, `1,001 - 5,000 gallons`, `all other`."""

import re
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from tariffbook.extract.prices.units import METERED_PATTERN, unit_name


class Step(Enum):
    FIRST = auto()
    NEXT = auto()
    RANGE = auto()
    REST = auto()


class Bounds(NamedTuple):
    """A block as it is worded. For FIRST and NEXT, `high` is its size."""

    step: Step
    low: Decimal | None
    high: Decimal | None
    unit: str
    scale: str | None
    span: tuple[int, int]


_NUMBER_WORDS = {
    "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8, "nine": 9,
    "ten": 10, "fifteen": 15, "twenty": 20, "thirty": 30, "forty": 40, "fifty": 50,
}  # fmt: skip
_FIGURE = r"(?<![\d$.,/])(?:[1-9]\d{0,2}(?:,\d{3}){1,3}|[1-9]\d{0,9}|0)(?:\.\d{1,3})?(?![\d/]|[.,]\d)"
_NUMBER = rf"(?:{_FIGURE}|(?:{'|'.join(_NUMBER_WORDS)})\b)"
_UNIT = rf"(?:{METERED_PATTERN}|h(?:ou)?rs\b)"
_GAP = rf" ?(?:{_UNIT}\.?)?,? ?"
_ABOVE = (
    r"(?<!not )(?:over|above|in excess of|excess of|exceeding|greater than|more than|beyond|>=?|≥)"
    r"(?: the first)?"
)
_BELOW = (
    r"(?:up to(?: and including)?|not (?:greater than|more than|exceeding|over|to exceed)|less than"
    r"(?: or equal to)?|under|below|through|<=?|≤)"
)
_FORMS = tuple(
    (step, re.compile(rf"(?<![a-z]){pattern}", re.IGNORECASE))
    for step, pattern in (
        (
            Step.RANGE,
            rf"{_ABOVE} ?(?P<low>{_NUMBER})(?:{_GAP}(?:and |but )?(?:{_BELOW}|to) ?(?P<high>{_NUMBER}))?",
        ),
        (Step.FIRST, rf"(?:first|1st|1(?= +\d)|initial) +(?P<high>{_NUMBER})"),
        (Step.NEXT, rf"(?:next|second|third) (?P<high>{_NUMBER})"),
        (Step.RANGE, rf"(?P<low>{_FIGURE}){_GAP}(?:[-–—]|to|through|thru|up to) ?(?P<high>{_FIGURE})"),
        (Step.RANGE, rf"{_BELOW} ?(?P<high>{_NUMBER})"),
        (Step.RANGE, rf"(?P<high>{_FIGURE})(?={_GAP}(?:or|and) (?:less|under|below))"),
        (
            Step.RANGE,
            rf"(?P<low>{_FIGURE})(?:\+|(?={_GAP}(?:(?:or|and|&) (?:more|over|above|greater|up)|\+)))",
        ),
    )
)
_MEASURE = re.compile(
    r"(?: ?\(\d[\d,]*\))?[ -]?"
    rf"(?:(?!per |{_UNIT})[a-z-]+ (?=kw)|billing |billed )?(?P<unit>{_UNIT})(?:['’]s|\.)?"
    r"(?:(?P<demand>(?: or less)?(?: ?/ ?| per | for each | times | x )(?:the |of )?(?:[\w-]+ ){0,2}?(?:kw"
    r"|(?P<by>kva|hp)|kilowatt|demand)\b(?!-))"
    r"|(?P<use>['’]? (?:of )?use\b)|(?: used)?(?: ?/ ?| per | a | each )(?:(?P<day>day)|month))?"
    r"|(?= *(?:$|[),;:]|(?:or|and|&) (?:less|more|over|above|under|greater|up)|per\b|@))",
    re.IGNORECASE,
)
_REST = re.compile(
    rf"\b(?:(?:all|each|any) (?:additional|remaining|excess)\b(?! (?:meter|pole|lamp|light|unit|kvar))"
    rf"|all other (?={METERED_PATTERN}|us)"
    rf"|(?<!an )(?:additional|remaining|excess) (?=kwh|kw\b|kilowatt|therm|ccf|mcf|gal|us(?:ag)?e|energy$)"
    r"|(?:for|of) the (?:excess|balance|remainder)$"
    r"|^(?:the )?(?:excess|balance|remainder|additional)$|thereafter$"
    r"|(?:all )?over(?= ?(?:$|\([$¢]|\(?per\b)))",
    re.IGNORECASE,
)
# A threshold that depends on the account is no block of the tariff's own.
_OF_THE_ACCOUNT = re.compile(r"(?:higher|greater|lesser) of|contract", re.IGNORECASE)
_HAS_DIGIT = re.compile(r"\d|first|next|over", re.IGNORECASE)


def read_bounds(text: str) -> Bounds | None:
    if _HAS_DIGIT.search(text):
        for step, form in _FORMS:
            for found in form.finditer(text):
                if bounds := _bounds(step, found):
                    return bounds
    rest = _REST.search(text.rstrip(" .;,"))
    if rest and not _OF_THE_ACCOUNT.search(text):
        return Bounds(Step.REST, None, None, "", None, rest.span())
    return None


def _bounds(step: Step, found: re.Match[str]) -> Bounds | None:
    measure = _MEASURE.match(found.string, found.end())
    low, high = (_number(found.groupdict().get(name)) for name in ("low", "high"))
    if not measure or (low is not None and high is not None and low >= high):
        return None
    unit = unit_name(measure["unit"] or "") or ""
    scale = "day" if measure["day"] else "kW" if measure["demand"] or measure["use"] else None
    scale = unit_name(measure["by"]) if measure["by"] else scale
    if unit == "hour":
        unit = "kWh" if scale else ""
    return Bounds(step, low, high, unit, scale, (found.start(), measure.end()))


def _number(words: str | None) -> Decimal | None:
    return None if words is None else Decimal(_NUMBER_WORDS.get(words.lower(), words.replace(",", "")))
