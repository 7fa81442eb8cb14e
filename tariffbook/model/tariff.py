"""Sheets placed in time, and the schedules that they add up to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

from tariffbook.model.component import Component
from tariffbook.model.provision import Provision
from tariffbook.model.sheet import Sheet, Status
from tariffbook.model.source import Source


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
    """None where it never applied, or nothing on file dates it."""
    until: date | None = None
    """The first day on which it no longer applied."""
    basis: Basis = Basis.FILED
    status: Status = Status.IN_EFFECT
    filed: date | None = None
    docket: str | None = None
    order: str | None = None
    approved: date | None = None
    document_number: str | None = None
    warnings: tuple[str, ...] = ()
    lost: bool = False
    """The revision that cancelled it is not on file."""
    carried: bool = False
    """In a tariff: a replaced copy, cut down to the sections that its successor didn't restate."""
    ref: str = ""
    """What a correction calls it: the filing and the sheet's place in it."""
    version: str = ""
    """Changes whenever the sheet is corrected or read afresh, so that a stale edit can be refused."""

    @property
    def citation(self) -> str:
        sheet = self.sheet
        parts = [
            sheet.name,
            None if sheet.revision is None else f"revision {sheet.revision}",
            f"effective {self.effective}" if self.effective else None,
            self.docket and f"docket {self.docket}",
            self.order and f"order {self.order}",
            f"approved {self.approved}" if self.approved else None,
        ]
        return f"{', '.join(filter(None, parts))} ({sheet.source})"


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
    missing: tuple[str, ...] = ()
    """Priced sheets of the schedule whose revision for these days is not on file."""

    @classmethod
    def of_sheets(cls, sheets: Sequence[Sheet], effective: date) -> "Tariff":
        """One schedule's sheets taken to be in force for all time, whatever the history says."""
        first = next((sheet for sheet in sheets if sheet.schedule), sheets[0])
        code = first.schedule or first.title or first.name
        revisions = tuple(Revision(sheet, "", effective) for sheet in sheets)
        components = tuple(component for sheet in sheets for component in sheet.components)
        provisions = tuple(provision for sheet in sheets for provision in sheet.provisions)
        return cls("", code, first.title, effective, date.min, None, revisions, components, provisions)

    def on(self, day: date) -> "Tariff":
        """With only that day's prices, where a sheet lists prices by date."""
        current = (c for c in self.components if (c.starts or day) <= day < (c.ends or date.max))
        return replace(self, components=tuple(current))


@dataclass(frozen=True, slots=True)
class ScheduleEntry:
    """A schedule, rider or rule in the list of what is on file."""

    code: str
    """What to ask for it by: its title, where it has no code."""
    title: str | None
    rider: bool = False
    """Titled as a rider, clause, rule or index rather than as a rate."""
    priced: bool = True
    first: date | None = None
    latest: date | None = None
    """The first and last dates printed on its sheets."""
    utility: str = ""


@dataclass(frozen=True, slots=True)
class Match:
    """A sheet that holds the words searched for."""

    utility: str
    revision: Revision
    source: Source
    """The first place where they stand."""


@dataclass(frozen=True, slots=True)
class Version:
    """One line of a history: a stretch of days with the sheets in force, or sheets that never applied."""

    revisions: tuple[Revision, ...]
    effective: date | None
    """The latest date among the sheets that carry prices; None where they never applied."""
    start: date | None
    until: date | None
    basis: Basis
    status: Status
    warnings: tuple[str, ...] = ()

    @property
    def proposed(self) -> date | None:
        """The latest date printed on its sheets."""
        return max(filter(None, (revision.sheet.effective for revision in self.revisions)), default=None)

    @property
    def components(self) -> tuple[Component, ...]:
        return tuple(component for revision in self.revisions for component in revision.sheet.components)


@dataclass(frozen=True, slots=True)
class Timeline:
    utility: str
    subject: str
    versions: tuple[Version, ...]
    warnings: tuple[str, ...] = ()

    @property
    def gaps(self) -> tuple[tuple[date, date | None], ...]:
        """Each stretch with nothing in force, once something has been: its first day, and the day after."""
        spans = sorted((one.start, one.until or date.max) for one in self.versions if one.start)
        gaps: list[tuple[date, date | None]] = []
        reached = spans[0][0] if spans else date.max
        for start, until in spans:
            if start > reached:
                gaps.append((reached, start))
            reached = max(reached, until)
        return (*gaps, *([] if reached == date.max else [(reached, None)]))
