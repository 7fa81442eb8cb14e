"""The grammar of units: what a price is counted by, as in `per kW of billing demand per month`."""

import re
from typing import NamedTuple

# Longer spellings come before those that they begin with.
METERED = {
    "kVARh": r"r?kvar?[- ]?h(?:rs?|ours?)?(?<!kvah)|kilovar[- ]hours?",
    "kVAh": r"kvah",
    "kVAR": r"kvars?|rkva|kilovars?|reactive (?:kva|kilovolt[- ]amperes?)|kilovolt[- ]amperes? reactive",
    "kVA": r"kvas?|kilovolt[- ]?amp(?:ere)?s?",
    "kWh": r"kw ?-?h(?:rs?|s)?|k\.w\.h|kilowatt?[- ]{0,2}hours?|kw[- ]hours?",
    "kW": r"kws?|kilowatts?",
    "MWh": r"mwhs?|megawatt[- ]?hours?",
    "MW": r"mws?|megawatts?",
    "hp": r"hp|horse ?power",
    "Dth": r"dths?|dts?|dk|de[ck]a-?therms?",
    "therm": r"therms?|thms?|(?<=per )th|(?<=/)th|(?<=\d{3} )th",
    "MMBtu": r"mmbtus?|million btus?",
    "Mcf": r"mcf|(?:1,?000|(?:one )?thousand) (?:cubic f(?:ee|oo)t|cu\.? ?ft|cf)",
    "ccf": r"ccfs?|hcf|(?:100|(?:one )?hundred) (?:cubic f(?:ee|oo)t|cu\.? ?ft|cf|c\.f)",
    "kgal": r"kgals?|[tm] ?gals?|(?:1,?000|(?:one )?thousand) gal(?:lon)?s?",
    "cgal": r"cgls?|(?:100|(?:one )?hundred) gal(?:lon)?s?",
    "gallon": r"gal(?:lon)?s?",
    "cf": r"cubic f(?:ee|oo)t|cu\.? ?ft|cf",
    "acre-foot": r"acre[- ]f(?:oo|ee)t",
}
TIMES = {
    "day": r"days?",
    "month": r"months?|mo|mth|billing (?:period|cycle)|(?<=per )bill|(?<=/)bill",
    "year": r"years?|yr|annum",
    "quarter": r"(?:(?<=per )|(?<=/))quarter(?!-)",
    "two months": r"(?:two|2)[- ]months?",
    "season": r"(?:(?<=per )|(?<=/))season",
}
# Things that a recurring charge is multiplied by.
ITEMS = (
    r"meters?|customers?|consumers?|members?|accounts?|(?:delivery|service|metering) points?"
    r"|points? of delivery"
    r"|lamps?|lights?|luminaires?|fixtures?|poles?|units?|dwellings?|premises?|services?|connections?"
    r"|locations?|installations?|hydrants?|devices?|spaces?|sites?|residences?|apartments?"
)
# Things that are paid for once, and measures that no meter supplies.
OCCASIONS = (
    r"occurrences?|trips?|visits?|requests?|events?|tests?|checks?|calls?|orders?|applications?|incidents?"
    r"|instances?|transactions?|payments?|reads?|readings?|violations?|offenses?|lots?|spans?|reports?"
)
OTHER = {
    "hour": r"(?:man-?)?hours?|hrs?",
    "foot": r"(?:(?:linear|lineal|trench|circuit|front) )?(?:foot|feet|ft)",
    "mile": r"miles?",
    "watt": r"watt(?:s|age)?",
    "acre": r"acres?",
}
DEMAND_UNITS = frozenset({"kW", "kVA", "kVAR", "MW", "hp"})
ENERGY_UNITS = frozenset(METERED) - DEMAND_UNITS

_SPELLINGS = {**METERED, **TIMES, **OTHER, "item": ITEMS, "each": OCCASIONS}
_NAMES = tuple(_SPELLINGS)
_ANY = "|".join(f"({spelling})" for spelling in _SPELLINGS.values())
METERED_PATTERN = "(?:" + "|".join(METERED.values()) + r")(?![a-z])"
_NAME = re.compile(rf"(?:{_ANY})(?![a-z])", re.IGNORECASE)
_METERED = re.compile(rf"(?<![a-z]){METERED_PATTERN}", re.IGNORECASE)
_PER = re.compile(r"(?:\bper\b[- \t]*|/ ?|\bfor (?:each|all|every) |\b(?:each|a)\s)", re.IGNORECASE)
_ADJECTIVE = re.compile(
    r"(?!(?:per|for|of|and|or|to|in|the|is|plus)\b)\(?\d{0,2}(?!\d)[a-z][\w-]{0,20}\)?,? ", re.IGNORECASE
)
_ADVERB = re.compile(
    r"\b(?:(daily)|(?<!bi-)(monthly)|(annual(?:ly)?|yearly)|(quarterly)|(bi-?monthly))\b", re.IGNORECASE
)
UNIT_PHRASE = re.compile(
    rf"(?:[ \t]{{0,6}}(?:per[ \t]|/ ?|(?<![a-z])a |each )(?:{'|'.join(_SPELLINGS.values())})(?:-mo"
    rf"(?:nth)?)?(?-i:[a-z]*)){{1,4}}",
    re.IGNORECASE,
)
"""The units directly after an amount: `per meter per month`."""
_MOST_ADJECTIVES = 4


class Unit(NamedTuple):
    """Everything that a phrase counts by. All fields are empty where it names nothing."""

    metered: str = ""
    time: str = ""
    other: str = ""
    """`item` (a meter, a lamp), `each` (an occasion), `hour`, `foot`, ..."""

    def __bool__(self) -> bool:
        return any(self)


def unit_name(word: str) -> str | None:
    """The usual spelling of a unit: `kWh` for `kilowatt-hours`, `kgal` for `1,000 gallons`."""
    found = _NAME.fullmatch(word.strip())
    return _name(found) if found else None


def metered_units(text: str) -> list[str]:
    """The metered units that the text mentions, with or without `per`."""
    return [name for found in _METERED.finditer(text) if (name := unit_name(found[0]))]


def read_unit(text: str) -> Unit:
    """The units that follow `per`, `/` or `each` in a phrase. The first of each sort counts."""
    metered = time = other = ""
    for per in _PER.finditer(text):
        loose = per[0].lower().startswith(("per", "/", "for"))
        for name in _names_at(text, per.end(), _MOST_ADJECTIVES if loose else 0):
            if name in METERED:
                metered = metered or name
            elif name in TIMES:
                time = time or ("" if per[0].lower().startswith("for all") else name)
            elif per[0].lower().startswith(("per", "/", "for each")):
                other = other or name
    return Unit(metered, time, other)


def time_adverb(text: str) -> str:
    """`month` for a text that says `monthly`, and likewise `day` and `year`; else nothing."""
    found = _ADVERB.search(text)
    return tuple(TIMES)[(found.lastindex or 1) - 1] if found else ""


def _name(found: re.Match[str]) -> str:
    return _NAMES[(found.lastindex or 1) - 1]


def _names_at(text: str, at: int, adjectives: int) -> list[str]:
    """The unit at the offset, past words such as `on-peak billing`; two for `kW-month`."""
    item: list[str] = []
    for _ in range(adjectives + 1):
        if found := _NAME.match(text, at):
            if _name(found) in METERED or _name(found) in TIMES:
                second = (
                    _NAME.match(text, found.end() + 1)
                    if text[found.end() : found.end() + 1] in "- "
                    else None
                )
                return [_name(found), *([_name(second)] if second and _name(second) in TIMES else [])]
            item = [_name(found)] if not item or _name(found) == "watt" else item
        if not (word := _ADJECTIVE.match(text, at)):
            break
        at = word.end()
    return item
