"""What is left of a label once its block, season, period, unit and the like have been understood."""

import re
from functools import lru_cache

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.qualifiers import read_qualifiers
from tariffbook.extract.prices.timing import is_dated
from tariffbook.extract.prices.units import METERED_PATTERN, UNIT_PHRASE

_NAMED_CHOICE = "|".join(pattern for names in wording.CHOICES.values() for pattern in names.values())
_UNDERSTOOD = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"\b(?:{_NAMED_CHOICE})",
        wording.SEASON.pattern,
        wording.PERIOD.pattern,
        wording.UNBOUNDED_TIER.pattern,
        UNIT_PHRASE.pattern,
        rf"\b{METERED_PATTERN}",
    )
)
_FILLER = re.compile(
    r"(?:[\W_]|(?:additional|all|and|at|billed|cents|billing|charges?|consum(?:ed|ption)|delivery|each|energy"
    r"|excess"
    r"|for|hours|in|less|level|metering|month(?:s|ly)?|of|or|over|per|periods?|plus|price|rates?|season"
    r"|service"
    r"|the|trans(?:mission)?|usage|used?|voltage|see\b.*|n/a)\b)*",
    re.IGNORECASE,
)
_CHARGE_WORDS = re.compile(
    rf"{wording.ADDITIVE.pattern}|{wording.PRICED_NOUN.pattern}|\b(?:power|customer|demand|service)\b",
    re.IGNORECASE,
)
_EMPTY_BRACKETS = re.compile(r"\(\W*\)|[$¢]")
_MOST_WORDS = 14


@lru_cache(maxsize=4096)
def bare_name(text: str) -> str:
    """`Residential` from `Residential (first 1,000 kWh)`; nothing from `All on-peak kWh`."""
    says = read_qualifiers(text)
    if is_dated(text) or says.months or wording.NUMBERED_CHOICE.search(text) or text.count(" ") > _MOST_WORDS:
        return ""
    if says.bounds:
        text = f"{text[: says.bounds.span[0]]} {text[says.bounds.span[1] :]}"
    if says.priced_noun and wording.CUSTOMER_CLASS.search(text):
        # "Residential Supply Charges" and "Residential Delivery Charges" name one class of customer.
        text = _CHARGE_WORDS.sub(" ", text)
    for pattern in _UNDERSTOOD:
        text = pattern.sub(" ", text)
    words = (
        " ".join(_EMPTY_BRACKETS.sub("", text).split())
        .strip(" ,.:;-–")
        .removeprefix("for ")
        .removeprefix("For ")
    )
    return "" if _FILLER.fullmatch(words) else words
