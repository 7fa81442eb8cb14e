"""Where a bill finds its tariffs, riders and factors."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Protocol

from tariffbook.model.errors import Unanswerable
from tariffbook.model.record import Factor
from tariffbook.model.tariff import Revision, ScheduleEntry, Tariff

_RIDER = re.compile(r"rider|adjustment|surcharge|clause", re.IGNORECASE)


class Library(Protocol):
    """One utility's history."""

    def schedules(self) -> Sequence[ScheduleEntry]: ...

    def tariffs(
        self, schedule: str, start: date | None = None, end: date | None = None
    ) -> Sequence[Tariff]: ...

    def tariff(self, schedule: str, on: date) -> Tariff: ...

    def revisions(self, *, sheet: str) -> Sequence[Revision]: ...

    def rules(self, on: date) -> Sequence[Revision]: ...

    def factors(self, code: str | None = None) -> Sequence[Factor]: ...


class Shelf:
    """A library of tariffs that are already at hand."""

    def __init__(self, tariffs: Iterable[Tariff], factors: Iterable[Factor] = ()) -> None:
        self._tariffs = sorted(tariffs, key=lambda tariff: tariff.start)
        self._factors = tuple(factors)

    def schedules(self) -> list[ScheduleEntry]:
        latest = {tariff.schedule: tariff for tariff in self._tariffs}
        return [
            ScheduleEntry(code, t.title, rider=bool(_RIDER.search(t.title or "")))
            for code, t in latest.items()
        ]

    def tariffs(self, schedule: str, start: date | None = None, end: date | None = None) -> list[Tariff]:
        return [
            tariff
            for tariff in self._tariffs
            if tariff.schedule == schedule
            and tariff.start < (end or date.max)
            and (start or date.min) < (tariff.until or date.max)
        ]

    def tariff(self, schedule: str, on: date) -> Tariff:
        for tariff in self.tariffs(schedule, on):
            if tariff.start <= on:
                return tariff
        raise Unanswerable(f"Schedule {schedule} has no tariff on {on}.")

    def revisions(self, *, sheet: str) -> list[Revision]:
        return [own for tariff in self._tariffs for own in tariff.revisions if own.sheet.number == sheet]

    def rules(self, on: date) -> list[Revision]:
        in_force = [tariff for tariff in self._tariffs if tariff.start <= on < (tariff.until or date.max)]
        return [own for tariff in in_force if not tariff.components for own in tariff.revisions]

    def factors(self, code: str | None = None) -> list[Factor]:
        return [factor for factor in self._factors if code in (None, factor.code)]
