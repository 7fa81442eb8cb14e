"""What a price is counted by, from the nearest words that say."""

import re
from decimal import Decimal
from typing import NamedTuple

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.bounds import Step
from tariffbook.extract.prices.draft import Context
from tariffbook.extract.prices.layout.mentions import Mention
from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.extract.prices.setting import Setting
from tariffbook.extract.prices.units import (
    DEMAND_UNITS,
    ENERGY_UNITS,
    METERED_PATTERN,
    Unit,
    time_adverb,
    unit_name,
)

# No unit price is this high, so a larger figure beside a first block is the price of the whole block.
CEILINGS = {"kWh": Decimal(2), "therm": Decimal(4), "kW": Decimal(60), "kVA": Decimal(60), "hp": Decimal(60)}
_SMALLEST_FIXED = Decimal("0.05")
_SMALLEST_STANDING = 5
_SMALLEST_DEMAND = Decimal("0.1")
_LARGEST_ROUND_KWH = Decimal("0.5")
_FINE_PLACES = 4
_UNIT_REACH = 10
_WHOLE_BLOCK = re.compile(r"or less|minimum|flat|includ|lump", re.IGNORECASE)
_UNIT_WITHOUT_PER = re.compile(
    rf"(?:[A-Z][\w-]+ ){{0,3}}(?i:({METERED_PATTERN}|(?<![\w ])(?:month|day)\b))(?! ?\d)"
)
_PER_QUANTITY = re.compile(r"(?:per|/) ?(?:\$|\d|quarter-|half)", re.IGNORECASE)
_PER_PARCEL = re.compile(r"\bper (?:[1-9]\d+|quarter|half)[ -]k(?:W|ilowatt)", re.IGNORECASE)
_COUNTED_LATER = re.compile(
    rf"(?:per month (?:shall|will|is)(?: \w+){{1,3}} for each|(?:times|multiplied by) the"
    rf"(?: [a-z-]+){{0,5}}) ({METERED_PATTERN})",
    re.IGNORECASE,
)
_BULK = ("kgal", "cgal", "ccf", "Mcf")
_RECURRING = re.compile(
    r"(?:(?:bi-?)?monthly|annual|daily|quarterly)(?: (?!bill\b)[\w-]+){0,5} (?:(?:sur)?charge|rate|fee"
    r"|credit|minimum|of$)",
    re.IGNORECASE,
)
_OF_THE_CUSTOMER = re.compile(r"customer|consumer|basic|service|month|meter|member|account", re.IGNORECASE)
_ALL = re.compile(r"(?:for )?(?:all|each)\b", re.IGNORECASE)
_FEE = re.compile(r"\bfees?\b", re.IGNORECASE)


class Count(NamedTuple):
    per: str
    printed: bool = True
    time: str = ""


def find_count(mention: Mention, context: Context, amount: Decimal, setting: Setting) -> Count | None:
    """None where nothing around the amount says what it is counted by."""
    own = _own_unit(mention, context)
    if (_PER_QUANTITY.match(context.after.text) and own.metered not in _BULK) or _PER_PARCEL.search(
        context.label.text
    ):
        return None
    if own.metered:
        count: Count | None = Count(own.metered, time=own.time or _time_in(context.own[1:]))
    elif own.other not in ("", "item") and not (own.time and own.other in ("each", "hour")):
        count = Count(own.other)
    else:
        count = _Search(mention, context, own, abs(amount), setting).count()
    daily = any(text.adverb == "day" and text.priced_noun and not text.rate_topic for text in context.named)
    return (
        count._replace(time="day")
        if count and count.per in DEMAND_UNITS and daily and not count.time
        else count
    )


def is_lighting(mention: Mention, context: Context, setting: Setting) -> bool:
    """Whether the amount stands in a table of lamps."""
    texts = (context.corner, context.label, *context.headings[:2])
    return mention.column is not None and (
        setting.is_lighting
        or any(text.lighting for text in texts)
        or any(wording.LIGHTING_TITLE.search(text.text) for text in texts[2:])
    )


def _own_unit(mention: Mention, context: Context) -> Unit:
    after = context.after
    if mention.in_prose and after.text.count(" ") > _UNIT_REACH and not after.bounds:
        after = read_qualifiers(" ".join(after.text.split()[:_UNIT_REACH]))
    if not after.unit.metered and (later := _COUNTED_LATER.match(mention.phrase.after)):
        return Unit(unit_name(later[1]) or "", after.unit.time)
    if after.unit:
        return after.unit
    if bare := _UNIT_WITHOUT_PER.match(after.text):
        return read_qualifiers(f"per {bare[1]}").unit
    if after.text.lower().lstrip("(").startswith(("annual", "year", "month", "daily")):
        return Unit(time=after.adverb)
    beside = read_qualifiers(mention.phrase.beside[:80]).unit
    return Unit() if not beside.metered and _recurrence(mention) else beside


def _recurrence(mention: Mention) -> str:
    """How often the sentence says that its charge recurs: `an annual charge of`."""
    named = _RECURRING.findall(mention.phrase.lead)
    return time_adverb(named[-1]) if named else ""


def _time_in(texts: tuple[Qualifiers, ...]) -> str:
    return next((text.unit.time for text in texts if text.unit.time), "")


def _is_customer_charge(text: Qualifiers) -> bool:
    """`Facilities Charge` and `Base Charge` are as often by the kW or kWh as by the month."""
    return text.charge == "customer" and bool(_OF_THE_CUSTOMER.search(text.text))


class _Search:
    """The hunt outwards from an amount that has no metered unit beside it."""

    def __init__(
        self, mention: Mention, context: Context, own: Unit, amount: Decimal, setting: Setting
    ) -> None:
        self.mention, self.context, self.own, self.amount, self.setting = (
            mention,
            context,
            own,
            amount,
            setting,
        )
        self.near = (context.label, *context.columns, context.stacked)
        # A heading far above a sentence says little about it.
        nearest = read_qualifiers(" ".join(context.label.text.split()[-_UNIT_REACH:]))
        self.charge = nearest.charge if mention.in_prose else context.charge
        if mention.in_prose and not context.label.text and context.headings:
            self.charge = context.headings[0].charge
        self.places = -int(amount.as_tuple().exponent)
        self.of_customer = self.charge == "customer" and any(map(_is_customer_charge, context.named))

    def count(self) -> Count | None:
        if self._is_lump_sum():
            return Count(self.own.time or "month", bool(self.own.time))
        return (
            self._metered_nearby()
            or (Count(self.own.time) if self.own.time else None)
            or self._metered_by_name()
            or self._time_nearby()
            or self._metered_by_size()
            or self._time_from_above()
        )

    def _is_lump_sum(self) -> bool:
        context = self.context
        bounds = context.after.bounds or context.label.bounds
        if (
            not bounds
            or not bounds.unit
            or not self.amount
            or bounds.low
            or bounds.step in (Step.NEXT, Step.REST)
        ):
            return False
        if self.own.time:
            return True
        if self.places > 2 and any(text.unit.metered == bounds.unit for text in context.outer):
            return False
        if bounds.unit in CEILINGS:
            return self.amount > CEILINGS[bounds.unit] and bounds.step is Step.FIRST
        stated = any(text.unit.metered for text in (*self.near, *context.outer))
        whole = any(_WHOLE_BLOCK.search(text.text) for text in context.own[:2])
        return whole or (not stated and bounds.step is Step.FIRST and self.places <= 2)

    def _metered_nearby(self) -> Count | None:
        """A metered unit that the label, a column heading or a heading prints."""
        context, metering = self.context, self.charge in ("demand", "energy")
        plain = bool(self.own.time or self.own.other)
        texts: tuple[Qualifiers, ...] = (
            *self.near,
            *context.outer,
            *([context.corner] if context.corner.currency else []),
        )
        if self.mention.in_prose or (plain and not metering):
            texts = () if plain and self.mention.in_prose else (context.label,)
        for text in texts:
            metered = text.unit.metered
            if metered and (text is context.label or self._could_be(metered, text in self.near)):
                return Count(metered, time=self.own.time or _time_in((*self.near, text)))
            if _is_customer_charge(text) or (
                text.unit.time and not (metering or text.bounds or text.metered)
            ):
                return None
        return None

    def _could_be(self, unit: str, near: bool) -> bool:
        """Whether a unit printed for a whole column or section suits this row."""
        label = self.context.label.charge
        if (label == "demand" and unit == "kWh" and self.amount >= _SMALLEST_DEMAND * 5) or (
            label == "energy" and unit in DEMAND_UNITS
        ):
            return False
        return near or self._is_usual(unit)

    def _is_usual(self, unit: str) -> bool:
        """Whether the figure is of a size that prices in the unit have."""
        if unit in DEMAND_UNITS and 0 < self.amount < _SMALLEST_DEMAND and self.places >= _FINE_PLACES:
            return False
        if not self.mention.amount.form.is_money:
            return True
        if unit == "kWh" and self.places <= 2 and self.amount > _LARGEST_ROUND_KWH:
            return self.amount < 1 and not self._is_lighting()
        return self.amount <= CEILINGS.get(unit, self.amount)

    def _is_lighting(self) -> bool:
        return is_lighting(self.mention, self.context, self.setting)

    def _metered_by_name(self) -> Count | None:
        """The unit that a block or the name of the charge implies."""
        context = self.context
        if self.own.other or self.of_customer or any(t.adverb == "day" or t.unit.other for t in self.near):
            return None
        if self.places <= 2 and self._is_lighting():
            return None
        above = () if self.mention.in_prose else (*context.columns, *context.headings[:2])
        named = [unit for text in (context.after, context.label, *above) for unit in text.metered]
        if self.charge == "demand":
            named = [unit for unit in named if unit != "kWh"] or ["kW"]
        elif self.charge == "energy":
            electric = any("energy" in text.text.lower() for text in context.named)
            named = [unit for unit in named if unit in ENERGY_UNITS]
            named = named or [self.setting.commodity or ("kWh" if electric else "")]
        elif not any(text.bounds or _ALL.match(text.text) for text in context.own):
            named = [unit for unit in named if unit in ENERGY_UNITS and self.places > 2]
        unit = named[0] if named else ""
        if unit in ("", "gallon", "cf") or self.amount > CEILINGS.get(unit, 100) * (
            1 if self.mention.amount.form.is_money else 20
        ):
            return None
        return (
            Count(unit, printed=False)
            if self._is_usual(unit)
            and (unit != "kWh" or self.places > 2 or self.amount <= _LARGEST_ROUND_KWH)
            else None
        )

    def _is_large(self) -> bool:
        """A few cents "per month" is a price by the kWh used in the month."""
        itemised = any(
            text.unit.other == "item" or text.currency for text in (self.context.after, *self.near)
        )
        return (
            not self.amount
            or itemised
            or (self.amount >= _SMALLEST_FIXED and (self.places <= 3 or self.amount > 1))
        )

    def _time_nearby(self) -> Count | None:
        if time := _time_in(self.near):
            return Count(time) if self._is_large() or time == "day" else None
        if self.mention.in_prose:
            adverb = _recurrence(self.mention)
        elif other := next(
            (text.unit.other for text in self.near if text.unit.other not in ("", "item")), ""
        ):
            return Count(other)
        else:
            once = any(text.one_off for text in (self.context.label, self.setting.title))
            adverb = next((text.adverb for text in self.near if text.adverb and not once), "")
        if adverb and (self._is_large() or adverb == "day"):
            return Count(adverb, printed=not self.mention.in_prose)
        return None

    def _metered_by_size(self) -> Count | None:
        """Fractions of a cent in a table are by the unit of usage that the sheet speaks of."""
        fine = self.places >= _FINE_PLACES and self.amount < 3 and self.mention.column is not None
        daily = any(text.unit.time == "day" or text.adverb == "day" for text in self.context.outer)
        if not fine or daily or self.own.other or self.of_customer or not self.setting.commodity:
            return None
        return (
            Count(self.setting.commodity, printed=False) if self._is_usual(self.setting.commodity) else None
        )

    def _time_from_above(self) -> Count | None:
        context, lighting = self.context, self._is_lighting()
        if any(
            text.one_off for text in (*context.own, context.sentence, *context.outer[:3], self.setting.title)
        ):
            return None
        if self.mention.in_prose and self.charge != "customer":
            return None
        if self.charge in ("energy", "demand") and not lighting:
            return None
        for text in (*context.outer, context.corner):
            time = text.unit.time or (text.adverb if text.priced_noun or text.topic else "")
            if time and (self._is_large() or time == "day") and not (text is context.corner and text.metered):
                return Count(time, printed=bool(text.unit.time) and not text.topic)
        if not self._is_large() or self.setting.is_rules:
            return None
        items = any(text.unit.other == "item" for text in (context.after, *self.near))
        fee = any(_FEE.search(text.text) for text in context.own)
        preamble = read_qualifiers(self.mention.preamble)
        told = (
            self.setting.is_rider
            and "month" in (preamble.unit.time, preamble.adverb)
            and not preamble.unit.metered
        )
        sized = any(wording.METER_SIZE.search(text.text) for text in (context.label, context.corner))
        standing = (
            context.label.charge == "customer"
            and self.amount >= _SMALLEST_STANDING
            and any(text.rate_topic for text in context.headings)
        )
        monthly = self.of_customer or standing or (not fee and (lighting or items or told or sized))
        return Count("month", printed=False) if monthly else None
