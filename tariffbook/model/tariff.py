"""Sheets placed in time, and the schedules that they add up to."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from tariffbook.model.component import Component
from tariffbook.model.provision import Provision
from tariffbook.model.sheet import Sheet, Status


class Basis(StrEnum):
    FILED = "filed"
    IMPLIED = "implied"
    """Known only from a later redline's struck text."""


@dataclass(frozen=True, slots=True)
class Revision:
    """A sheet in the history. `sheet.effective` is the date printed; `effective` is the day it applied."""

    sheet: Sheet
    filing: str
    effective: date | None
    until: date | None = None
    """The first day on which it no longer applied."""
    basis: Basis = Basis.FILED
    status: Status = Status.IN_EFFECT
    filed: date | None = None


@dataclass(frozen=True, slots=True)
class Tariff:
    """A schedule, assembled from its sheets, over a stretch of days in which none of them changed."""

    utility: str
    schedule: str
    title: str | None
    effective: date
    """The latest date among the sheets that carry prices."""
    start: date
    until: date | None
    """The stretch runs from `start` to the day before `until`."""
    revisions: tuple[Revision, ...]
    components: tuple[Component, ...]
    provisions: tuple[Provision, ...] = ()
    basis: Basis = Basis.FILED
    status: Status = Status.IN_EFFECT
    warnings: tuple[str, ...] = ()
    """What anyone who relies on it must be told: an implied revision, an ambiguous value, a gap."""
