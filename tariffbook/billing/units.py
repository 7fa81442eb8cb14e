"""Metered units that convert into one another exactly."""

from collections.abc import Mapping
from decimal import Decimal

# Unit: (the unit of its family, how many of those it holds). Gas volume and heat don't convert without the
# month's heating value, so they are separate families.
_SIZES = {
    unit: (family, Decimal(size))
    for family, sizes in {
        "kwh": {"kwh": 1, "mwh": 1000},
        "kw": {"kw": 1, "mw": 1000},
        "therm": {"therm": 1, "dth": 10, "dekatherm": 10, "mmbtu": 10},
        "cf": {"cf": 1, "ccf": 100, "hcf": 100, "mcf": 1000},
        "gallon": {"gallon": 1, "gal": 1, "cgal": 100, "kgal": 1000},
    }.items()
    for unit, size in sizes.items()
}
_UNCONVERTED = frozenset({"kva", "kvah", "kvar", "kvarh", "hp", "acre-foot"})
COUNTS = ("each", "count", "fixture", "light", "lamp", "luminaire", "unit")
PEAK_DAY = "demand"
"""The name under which a gas or water billing demand is given."""


def family(unit: str) -> str:
    return _SIZES.get(unit.lower(), (unit.lower(),))[0]


def is_metered(unit: str) -> bool:
    return unit.lower() in _SIZES or unit.lower() in _UNCONVERTED


def convert(figure: Decimal, unit: str, into: str) -> Decimal:
    """The figure in another unit of its family; as it is, where the two aren't of one."""
    unit, into = unit.lower(), into.lower()
    if unit == into or family(unit) != family(into):
        return figure
    return figure * _SIZES[unit][1] / _SIZES[into][1]


def find_quantity(quantities: Mapping[str, Decimal], unit: str) -> Decimal | None:
    wanted = family(unit)
    return next(
        (convert(figure, own, unit) for own, figure in quantities.items() if family(own) == wanted), None
    )


def is_unit(name: str) -> bool:
    return is_metered(name) or name in COUNTS or name == PEAK_DAY


def quantity_name(given: str) -> str:
    """`therm` for `Therms`. The name of a fixture is only put in lower case."""
    name = given.strip().lower()
    return name.removesuffix("s") if is_unit(name.removesuffix("s")) else name
