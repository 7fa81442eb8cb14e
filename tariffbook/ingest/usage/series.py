"""Readings as a file lists them, before they are put in order."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    scale: int = 0
    """The power of ten that turns the file's figures into the named unit."""
    power: bool = False
    """The figures are average kW, not energy."""


class Reading(NamedTuple):
    moment: int
    """Seconds since 1970 on the file's own clock."""
    offset: int | None
    duration: int | None
    value: Decimal | None
    """None for an interval that is listed without a figure."""
    row: int


@dataclass(slots=True)
class Series:
    unit: Unit
    delivered: list[Reading] = field(default_factory=list)
    exported: list[Reading] = field(default_factory=list)
    stamp: str | None = "start"
    """`start`, `end`, or None where the file doesn't say."""
    notes: list[str] = field(default_factory=list)


def some(names: Iterable[object], limit: int = 5) -> str:
    listed = list(map(str, names))
    return ", ".join(listed[:limit]) + (f" and {len(listed) - limit} more" if len(listed) > limit else "")


def choose_meter(meters: Collection[str], wanted: str | None) -> str:
    """Two meters' readings are never added together unasked."""
    if wanted is None:
        matches = list(meters)
    else:
        matches = [m for m in meters if m == wanted] or [m for m in meters if wanted.lower() in m.lower()]
    if len(matches) != 1:
        raise ValueError(
            f"the meters in it are {some(filter(None, meters), 20) or 'not named'}. Choose one with --meter"
        )
    return matches[0]
