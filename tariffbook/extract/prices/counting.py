"""What a price is counted by, from the nearest words that say."""

import re
from decimal import Decimal
from typing import NamedTuple

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.bounds import Step
from tariffbook.extract.prices.draft import Context
from tariffbook.extract.prices.layout.mentions import Mention
from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.extract.prices.units import DEMAND_UNITS, ENERGY_UNITS, METERED_PATTERN, Unit, unit_name

# No unit price is this high, so a larger figure beside a first block is the price of the whole block.
CEILINGS = {"kWh": Decimal(2), "therm": Decimal(4), "kW": Decimal(60), "kVA": Decimal(60), "hp": Decimal(60)}
_WHOLE_BLOCK = re.compile(r"or less|minimum|flat|includ|lump", re.IGNORECASE)
_UNIT_WITHOUT_PER = re.compile(rf"(?:[A-Z][\w-]+ ){{0,3}}(?i:({METERED_PATTERN}))(?! ?\d)")
_PER_QUANTITY = re.compile(r"(?:per|/) ?(?:\$|\d)", re.IGNORECASE)
_RECURRING = re.compile(
    r"(?:monthly|annual|daily)(?: \w+){0,3} (?:sur)?(?:charge|rate|fee|credit|minimum)", re.IGNORECASE
)
_TOO_SMALL_TO_COUNT_BY = ("gallon", "cf")
_UNIT_REACH = 9
_SMALLEST_FIXED = Decimal("0.05")


class Count(NamedTuple):
    per: str
    printed: bool = True
    time: str = ""


def find_count(mention: Mention, context: Context, amount: Decimal, title: Qualifiers) -> Count | None:
    """None where nothing around the amount says what it is counted by."""
    own = _own_unit(mention, context)
    if own.metered:
        return Count(own.metered, time=own.time or _time_in(context.own[1:]))
    if own.other not in ("", "item") and not own.time:
        return Count(own.other)
    if _PER_QUANTITY.match(context.after.text):
        return None
    if _is_lump_sum(context, own, abs(amount)):
        return Count(own.time or "month", bool(own.time))
    return (
        _metered_nearby(mention, context, own)
        or (Count(own.time) if own.time else None)
        or _metered_by_name(context, own, abs(amount))
        or _by_time(mention, context, own, abs(amount), title)
    )


def _own_unit(mention: Mention, context: Context) -> Unit:
    after = context.after
    if mention.in_prose and after.text.count(" ") > _UNIT_REACH:
        after = read_qualifiers(" ".join(after.text.split()[:_UNIT_REACH]))
        if after.bounds or context.after.bounds:
            after = context.after
    unit = after.unit or read_qualifiers(mention.phrase.beside[:80]).unit
    # In "$10 per month for each kW" the kW counts; in "$10 per month for all kWh over 500 ..." it may too.
    if not unit and (bare := _UNIT_WITHOUT_PER.match(after.text)):
        return Unit(unit_name(bare[1]) or "")
    if (
        not unit
        and after.adverb
        and after.text.lower().lstrip("(").startswith(("annual", "year", "month", "daily"))
    ):
        return Unit(time=after.adverb)
    return unit


def _time_in(texts: tuple[Qualifiers, ...]) -> str:
    return next((text.unit.time for text in texts if text.unit.time), "")


def _is_lump_sum(context: Context, own: Unit, amount: Decimal) -> bool:
    bounds = context.after.bounds or context.label.bounds
    opening = bounds and (bounds.step is Step.FIRST or (bounds.step is Step.RANGE and not bounds.low))
    if not bounds or not opening or not bounds.unit or not amount:
        return False
    if own.time:
        return True
    if bounds.unit in CEILINGS:
        return amount > CEILINGS[bounds.unit]
    stated = any(text.unit.metered for text in (*context.own, *context.outer))
    return not stated or any(_WHOLE_BLOCK.search(text.text) for text in context.own[:2])


def _metered_nearby(mention: Mention, context: Context, own: Unit) -> Count | None:
    """A metered unit that the label, a column heading or a heading prints."""
    charge = context.charge
    plain = bool(own.time or own.other)
    if mention.in_prose:
        texts: tuple[Qualifiers, ...] = () if plain else (context.label,)
    elif plain and charge not in ("demand", "energy"):
        texts = (context.label,)
    else:
        texts = (*context.own[1:], *context.outer)
    for text in texts:
        metered = text.unit.metered
        if metered and not (
            charge == "demand"
            and metered == "kWh"
            and text is not context.label
            and not text.charge == "demand"
        ):
            if charge == "energy" and metered in DEMAND_UNITS and text in context.outer:
                continue
            return Count(metered, time=own.time or _time_in((*context.own, text)))
        sized = text.bounds or text.metered
        if (text.charge == "customer" and not _is_generic(text)) or (
            text.unit.time and not sized and charge not in ("demand", "energy")
        ):
            return None
    return None


def _is_generic(text: Qualifiers) -> bool:
    """`Facilities Charge` and `Base Charge` are as often by the kW or kWh as by the month."""
    return not re.search(r"customer|consumer|basic|service charge|month|meter", text.text, re.IGNORECASE)


def _metered_by_name(context: Context, own: Unit, amount: Decimal) -> Count | None:
    """The unit that a block or the name of the charge implies."""
    charge = context.charge
    if own.other or (charge == "customer" and not _is_generic(next(t for t in context.named if t.charge))):
        return None
    if any(text.adverb == "day" or text.unit.other for text in context.own):
        return None
    named = [unit for text in (context.after, context.label, *context.headings[:2]) for unit in text.metered]
    if charge == "demand":
        named = [unit for unit in named if unit != "kWh"] or ["kW"]
    elif charge == "energy":
        named = [unit for unit in named if unit in ENERGY_UNITS]
        named = named or (["kWh"] if any("energy" in text.text.lower() for text in context.named) else [])
    elif not any(
        text.bounds or re.match(r"(?:for )?(?:all|each)\b", text.text, re.IGNORECASE) for text in context.own
    ):
        named = [unit for unit in named if unit == "kWh" and amount < 1]
    if not named or named[0] in _TOO_SMALL_TO_COUNT_BY or amount > CEILINGS.get(named[0], 100):
        return None
    return Count(named[0], printed=False)


def _by_time(
    mention: Mention, context: Context, own: Unit, amount: Decimal, title: Qualifiers
) -> Count | None:
    near = context.own[1:]
    # A few cents "per month" is a price by the kWh used in the month.
    large = (
        not amount
        or amount >= _SMALLEST_FIXED
        or any(t.unit.other == "item" or t.currency for t in context.own)
    )
    if time := _time_in(near):
        return Count(time) if large or time == "day" else None
    if other := next((text.unit.other for text in near if text.unit.other not in ("", "item")), ""):
        return None if mention.in_prose else Count(other)
    adverb = next((text.adverb for text in near if text.adverb), "")
    if (
        adverb
        and (large or adverb == "day")
        and (not mention.in_prose or _RECURRING.search(context.label.text))
    ):
        return Count(adverb, printed=not mention.in_prose)
    if not large or any(text.one_off for text in (*context.named, context.sentence)):
        return None
    return _time_from_above(mention, context, own, title)


def _time_from_above(mention: Mention, context: Context, own: Unit, title: Qualifiers) -> Count | None:
    customer = context.charge == "customer"
    if mention.in_prose and not (context.label.charge == "customer" and not _is_generic(context.label)):
        return None
    if context.charge in ("energy", "demand") and not wording.LIGHTING.search(title.text):
        return None
    for text in context.outer:
        if time := text.unit.time or (text.adverb if text.priced_noun or text.topic else ""):
            # "Rate per day" over a whole schedule tells how its blocks are sized, not its customer charge.
            return Count(time, printed=bool(text.unit.time) and not text.topic)
    lighting = wording.LIGHTING.search(f"{title.text} {context.label.text}") and mention.column is not None
    in_rates = any(text.rate_topic for text in context.headings)
    specific = customer and not wording.RULES_TITLE.search(title.text)
    return Count("month", printed=False) if specific or lighting or (own.other and in_rates) else None
