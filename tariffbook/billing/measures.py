"""What a price is multiplied by, going by its unit and the sheet's words for it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from tariffbook.billing import units
from tariffbook.billing.wording import period_name, says
from tariffbook.model.component import Component, Kind
from tariffbook.model.provision import LoadFactorDemand, Provision


class Counted(Enum):
    TIME = auto()
    ENERGY = auto()
    DEMAND = auto()
    LOAD_FACTOR = auto()
    OVER_CONTRACT = auto()
    FACT = auto()
    REACTIVE = auto()
    PEAK_DAY = auto()
    ITEM = auto()
    EXPORT = auto()
    PERCENT = auto()
    UNKNOWN = auto()


@dataclass(frozen=True, slots=True)
class Measure:
    counted: Counted
    period: str | None = None
    time: str = "month"
    """How often a demand or an item is charged for."""
    fact: str = ""
    threshold: Decimal = Decimal(0)


MONTHS_IN = {"month": 1, "two months": 2, "quarter": 3, "year": 12}
_TIMES = ("day", *MONTHS_IN)
_DEMAND_UNITS = ("kW", "kVA", "MW")
_OVER_CONTRACT = re.compile(r"\b(?:exceed\w*|excess|over|above)\b.{0,70}\bcontract", re.IGNORECASE)
_EXCESS_ALONE = re.compile(r"(?:^|: )excess demand(?: charge)?(?: per kw)?$", re.IGNORECASE)
_THRESHOLD = re.compile(r"(?:higher|greater) of.{0,40}?(\d[\d,]*) ?kw", re.IGNORECASE)
_FACTS = (
    (
        re.compile(r"\btransformer (?:capacity|size|rating)|\binstalled (?:transformer|kva)", re.IGNORECASE),
        "transformer-kva",
    ),
    (
        re.compile(r"\bcontract(?:ed)? (?:\w+ )?(?:demand|capacity|kw)|\breserved capacity", re.IGNORECASE),
        "contract-kw",
    ),
    (re.compile(r"\bconnected load", re.IGNORECASE), "connected-kw"),
)
_WHOLE_MONTH = re.compile(
    r"\bbase\b.{0,12}off.peak|\bnon-?coincident|\b(?:consumer|customer|member) peak", re.IGNORECASE
)
_COINCIDENT = re.compile(r"(?<!non-)(?<!non )\bcoincident|\btime of (?:the )?system peak", re.IGNORECASE)
_EXPORT = re.compile(
    r"\bexport|\b(?:excess|net excess|surplus) (?:generation|energy|electricity)|\boutflow|\bbuy-?back"
    r"|\b(?:delivered|supplied|fed) (?:back )?(?:in)?to (?:the )?(?:grid|company|cooperative|utility|city"
    r"|district)",
    re.IGNORECASE,
)


def measure_of(component: Component, provisions: Sequence[Provision]) -> Measure:
    per, text = component.per, f"{component.label} {component.measure}"
    period = period_name(component.period) if component.period else None
    time = next((time for time in _TIMES if component.measure.startswith(f"per {time}")), "month")
    if component.kind is Kind.PERCENT:
        return Measure(Counted.PERCENT)
    if per in _TIMES:
        return Measure(Counted.TIME, time=per)
    if per == "each":
        return Measure(Counted.ITEM, time=time)
    if per == "hp":
        return Measure(Counted.FACT, time=time, fact="horsepower")
    if per in _DEMAND_UNITS:
        if _load_factor_adjusted(component, provisions):
            return Measure(Counted.LOAD_FACTOR, period, time)
        if _EXCESS_ALONE.search(component.label) and not (component.block or re.search(r"\d", text)):
            return Measure(Counted.OVER_CONTRACT, period, time)
        return _demand_measure(text, period, time)
    if per in ("kVAR", "kVARh", "kVAh"):
        return Measure(Counted.REACTIVE)
    if component.kind is Kind.DEMAND:
        return Measure(Counted.PEAK_DAY, time=time)
    if _EXPORT.search(text):
        return Measure(Counted.EXPORT, period)
    return Measure(Counted.ENERGY if units.is_metered(per) else Counted.UNKNOWN, period)


def _load_factor_adjusted(component: Component, provisions: Sequence[Provision]) -> bool:
    # The words after the unit decide, where they name a demand.
    text = (
        component.measure if says(component.measure, "demand") else f"{component.label} {component.measure}"
    )
    return any(says(text, name) for p in provisions if isinstance(p, LoadFactorDemand) for name in p.names)


def _demand_measure(text: str, period: str | None, time: str) -> Measure:
    if _WHOLE_MONTH.search(text):
        period = None
    elif _COINCIDENT.search(text):
        period = period or "coincident"
    if _OVER_CONTRACT.search(text):
        stated = _THRESHOLD.search(text)
        threshold = Decimal(stated[1].replace(",", "") if stated else 0)
        return Measure(Counted.OVER_CONTRACT, period, time, threshold=threshold)
    if fact := next((fact for pattern, fact in _FACTS if pattern.search(text)), None):
        return Measure(Counted.FACT, time=time, fact=fact)
    return Measure(Counted.DEMAND, period, time)
