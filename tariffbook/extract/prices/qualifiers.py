"""What one label, heading or phrase says about the prices that it governs."""

import re
from functools import cached_property, lru_cache

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.amounts import Form
from tariffbook.extract.prices.bounds import Bounds, read_bounds
from tariffbook.extract.prices.units import Unit, metered_units, read_unit, time_adverb
from tariffbook.model.component import Choice
from tariffbook.model.months import MONTHS

_MONTH = (
    "(?:"
    + "|".join(f"{name[:3]}(?:{name[3:]})?" for name in MONTHS)
    + r"|sept)\b\.?(?: \d{1,2}(?:st|nd|rd|th)?\b)?"
)
_MONTH_LIST = re.compile(
    rf"\b(?:between )?{_MONTH}(?:(?: ?[-–—&] ?|,? (?:through|thru|to|and) |, ){_MONTH}){{1,11}}(?!,? ?\d)",
    re.IGNORECASE,
)
_CURRENCIES = (
    (Form.CENTS, re.compile(r"[¢₵ȼ]|\bcents?\b|\bc/k", re.IGNORECASE)),
    (Form.MILLS, re.compile(r"\bmills\b", re.IGNORECASE)),
    (Form.DOLLARS, re.compile(r"\$(?! ?[\d.])|\bdollars?\b", re.IGNORECASE)),
    (Form.PERCENT, re.compile(r"(?<![\d/])%|(?<!\d )\bpercent(?:age)?\b", re.IGNORECASE)),
)
_CHOICES = {
    axis: re.compile(r"\b(?:" + "|".join(f"({pattern})" for pattern in names.values()) + ")", re.IGNORECASE)
    for axis, names in wording.CHOICES.items()
}
_SIGN_THEN_UNIT = re.compile(r"(?:[$¢]|\bcents|\() ?(?=k[wv]|therm)", re.IGNORECASE)
_LONGEST = 400


class Qualifiers:
    """Each fact is worked out when first asked for: most are never needed of most texts."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def bounds(self) -> Bounds | None:
        return read_bounds(self.text)

    @cached_property
    def unit(self) -> Unit:
        """The `per kW` of `first 200 kWh per kW` belongs to the block, and is left out."""
        start, end = self.bounds.span if self.bounds and self.bounds.unit else (0, 0)
        return read_unit(_SIGN_THEN_UNIT.sub("/", f"{self.text[:start]}; {self.text[end:]}"))

    @cached_property
    def metered(self) -> list[str]:
        return metered_units(self.text)

    @cached_property
    def adverb(self) -> str:
        return time_adverb(self.text)

    @cached_property
    def currency(self) -> Form | None:
        return next((form for form, sign in _CURRENCIES if sign.search(self.text)), None)

    @cached_property
    def season(self) -> str | None:
        names = dict.fromkeys(found[0].lower() for found in wording.SEASON.finditer(self.text))
        return " and ".join([name for name in names if "other" not in name] or names) or None

    @cached_property
    def months(self) -> str | None:
        found = _MONTH_LIST.search(self.text)
        return found[0].lower() if found else None

    @cached_property
    def period(self) -> str | None:
        """The one time-of-use period named. `peak` is a bare mention, which may be no period at all."""
        names = {
            tuple(wording.PERIODS)[(found.lastindex or 1) - 1]
            for found in wording.PERIOD.finditer(self.text)
            if found[0].lower() != "peak"
            or not wording.OWN_PEAK.search(self.text, 0, found.start())
            or "demand" not in self.text.lower()
        }
        names = names - {"peak"} or names
        names = {"on-peak"} if names == {"on-peak", "super-peak"} else names
        return names.pop() if len(names) == 1 else None

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        if numbered := wording.NUMBERED_CHOICE.search(self.text):
            axis = (numbered[1] or numbered[3]).lower()
            return (Choice(axis, f"Part {numbered[2]}" if axis == "part" else self.text),)
        choices = []
        for axis, pattern in _CHOICES.items():
            known = tuple(wording.CHOICES[axis])
            names = dict.fromkeys(known[(found.lastindex or 1) - 1] for found in pattern.finditer(self.text))
            if names and not (axis == "phase" and wording.EITHER_PHASE.search(self.text)):
                choices.append(Choice(axis, " or ".join(names)))
        return tuple(choices)

    @cached_property
    def charge(self) -> str:
        """`customer`, `demand` or `energy`, where the text names such a charge."""
        return next(
            (name for name in ("energy", "demand", "customer") if wording.CHARGES[name].search(self.text)), ""
        )

    @cached_property
    def rate_topic(self) -> bool:
        return bool(wording.RATE_TOPIC.fullmatch(self.text.partition(" (")[0].rstrip(".:; ")))

    @cached_property
    def topic(self) -> bool:
        return self.rate_topic or bool(wording.OTHER_TOPIC.fullmatch(self.text.rstrip(".:; ")))

    @cached_property
    def priced_noun(self) -> bool:
        return bool(wording.PRICED_NOUN.search(self.text))

    @cached_property
    def additive(self) -> frozenset[str]:
        return frozenset(word.lower() for word in wording.ADDITIVE.findall(self.text))

    @cached_property
    def credit(self) -> bool:
        return bool(wording.CREDIT.search(wording.EITHER_SIGN.sub("", self.text)))

    @cached_property
    def minimum(self) -> bool:
        return bool(wording.MINIMUM.search(self.text))

    @cached_property
    def one_off(self) -> bool:
        return bool(wording.ONE_OFF.search(self.text))

    @cached_property
    def conditions(self) -> frozenset[str]:
        return frozenset(word.lower() for word in wording.CONDITION.findall(self.text))

    @cached_property
    def example(self) -> bool:
        return bool(wording.EXAMPLE.search(self.text))

    @cached_property
    def lighting(self) -> bool:
        return bool(wording.LIGHTING.search(self.text))

    @cached_property
    def tier(self) -> bool:
        return bool(wording.UNBOUNDED_TIER.search(self.text))

    @cached_property
    def total(self) -> bool:
        return bool(wording.TOTAL.search(self.text))

    @cached_property
    def with_tax(self) -> bool:
        return bool(wording.WITH_TAX.search(self.text))


@lru_cache(maxsize=4096)
def _cached(text: str) -> Qualifiers:
    return Qualifiers(text)


def read_qualifiers(text: str) -> Qualifiers:
    return _cached(text[:_LONGEST])
