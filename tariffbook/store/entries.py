"""What reconciliation works on: sheets as filed, and the revisions that they become."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from tariffbook.model.component import Component
from tariffbook.model.record import FilingRecord
from tariffbook.model.sheet import Action, Copy, Sheet, Status
from tariffbook.model.tariff import Basis, Revision
from tariffbook.store import keys
from tariffbook.store.codec import Body, Place


@dataclass(frozen=True)
class Entry:
    """One copy of a sheet in one filing, with its corrections applied."""

    filing: FilingRecord
    position: int
    body: Body
    version: str = ""

    @property
    def sheet(self) -> Sheet:
        return self.body.sheet

    @property
    def ref(self) -> str:
        return f"{self.filing.id}:{self.position + 1}"

    @property
    def redline(self) -> bool:
        return self.sheet.copy is Copy.REDLINE

    @cached_property
    def series(self) -> str:
        return keys.series(self.sheet)

    @cached_property
    def filed(self) -> date | None:
        return self.filing.filed or stamped(self.sheet, Action.RECEIVED) or self.sheet.issued


@dataclass(eq=False)
class Placed:
    """A revision while it is being reconciled."""

    entry: Entry
    sheet: Sheet
    family: str
    """The schedule that it belongs to; empty for none."""
    basis: Basis = Basis.FILED
    status: Status = Status.IN_EFFECT
    effective: date | None = None
    until: date | None = None
    lost: bool = False
    """Ended by a revision that is not on file."""
    restated: bool = False
    """Ended by a copy that may hold only some of its sections."""
    twins: list[Entry] = field(default_factory=list)
    """Its redline copies."""
    warnings: list[str] = field(default_factory=list)

    @property
    def starts(self) -> tuple[Place, ...]:
        return self.entry.body.prior_starts if self.basis is Basis.IMPLIED else self.entry.body.starts

    @property
    def day(self) -> date:
        return self.effective or self.sheet.effective or date.min

    def in_force(self, day: date) -> bool:
        return self.effective is not None and self.effective <= day < (self.until or date.max)

    def end(self, day: date, *, restated: bool = False, lost: bool = False) -> None:
        """End it on that day, unless something ends it sooner."""
        if self.until is None or day < self.until or (day == self.until and self.lost):
            self.until, self.restated, self.lost = day, restated, lost

    def never(self, status: Status) -> None:
        self.status, self.effective, self.until = status, None, None

    def revision(self) -> Revision:
        sheet, filing = self.sheet, self.entry.filing
        # An old copy or a struck reading predates the filing that shows it, and that filing's order.
        own = self.basis is Basis.FILED and not sheet.informational
        return Revision(
            sheet=replace(sheet, prior=None) if self.basis is Basis.IMPLIED else sheet,
            filing=filing.id,
            effective=self.effective,
            until=self.until,
            basis=self.basis,
            status=self.status,
            filed=self.entry.filed,
            docket=sheet.docket or (filing.docket if own else None),
            order=sheet.order or (filing.order if own else None),
            approved=stamped(sheet, Action.APPROVED) or (filing.approved if own else None),
            document_number=filing.document_number,
            lost=self.lost,
            warnings=tuple(self.warnings),
            ref=self.entry.ref + ("p" if self.basis is Basis.IMPLIED else ""),
            version=self.entry.version,
        )


@dataclass(frozen=True, slots=True)
class View:
    """The terms on which the history is asked for."""

    known_on: date | None = None
    as_if: str | None = None
    """A filing taken to be in effect, whatever its status."""


def stamped(sheet: Sheet, action: Action) -> date | None:
    return max((stamp.on for stamp in sheet.stamps if stamp.action is action and stamp.on), default=None)


def called(sheet: Sheet) -> str:
    """The sheet's name, to open a sentence."""
    return sheet.name[0].upper() + sheet.name[1:]


def charge_key(component: Component) -> tuple[object, ...]:
    """What a price is for, whatever its amount."""
    c = component
    return keys.code_key(c.label), c.kind, c.per, c.block, c.within, c.season, c.period, c.choices, c.starts


def prices(sheet: Sheet) -> list[tuple[str, object]]:
    return sorted((component.per, component.amount) for component in sheet.components)
