"""One revision of one tariff sheet, as one document prints it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from tariffbook.model.component import Certainty, Component
from tariffbook.model.errors import WrongCall
from tariffbook.model.page import Line, Medium
from tariffbook.model.provision import Provision
from tariffbook.model.source import Source


class Copy(StrEnum):
    CLEAN = "clean"
    REDLINE = "redline"


class Status(StrEnum):
    PROPOSED = "proposed"
    IN_EFFECT = "in effect"
    SUSPENDED = "suspended"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    SUPERSEDED = "superseded"


def parse_status(value: str) -> Status:
    try:
        return Status(value.strip().lower().replace("-", " ").replace("_", " "))
    except ValueError:
        raise WrongCall(f"status: {value!r} is not one of {', '.join(Status)}.") from None


class AppliesTo(StrEnum):
    SERVICE = "service rendered"
    BILLS = "bills rendered"


class Action(StrEnum):
    RECEIVED = "received"
    APPROVED = "approved"
    EFFECTIVE = "effective"
    SUSPENDED = "suspended"
    """Or postponed; the stamp's date is the new effective date, where it gives one."""
    CANCELLED = "cancelled"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    PROPOSED = "proposed"


@dataclass(frozen=True, slots=True)
class Stamp:
    """Something that a commission or utility did to a revision, as noted on the sheet."""

    action: Action
    on: date | None
    source: Source
    by_revision: int | None = None


@dataclass(frozen=True, slots=True)
class Section:
    """A heading and the lines under it. Lines before the first heading have an empty one."""

    heading: str
    lines: tuple[Line, ...]
    """The heading's own line comes first."""

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


@dataclass(frozen=True, slots=True)
class Sheet:
    """A redline's own fields read with the changes accepted; `prior` reads with them rejected.

    Where a document has no sheet numbers, a whole schedule is one sheet.
    """

    source: Source
    """Its header, or else its first line."""
    copy: Copy = Copy.CLEAN
    medium: Medium = Medium.TYPESET
    number: str | None = None
    book: str | None = None
    """What the number is unique within, where a utility has several series: a commodity or section."""
    folio: int | None = None
    """Its place in its schedule, where it prints one: the "Sheet 2" beside a serial number."""
    revision: int | None = None
    substitute: bool = False
    """Refiled under the same revision number ("Substitute First Revised"), which it may therefore cancel."""
    cancels: int | None = None
    cancels_number: str | None = None
    effective: date | None = None
    effective_certainty: Certainty = Certainty.READ
    effective_alternatives: tuple[date, ...] = ()
    """Every date that an ambiguous reading allows."""
    applies_to: AppliesTo | None = None
    issued: date | None = None
    docket: str | None = None
    order: str | None = None
    stamps: tuple[Stamp, ...] = ()
    schedule: str | None = None
    title: str | None = None
    """A continuation sheet has the schedule and title of the sheet that it continues."""
    continued: bool = False
    blank: bool = False
    """Left blank, reserved or marked withdrawn: it ends the sheet that it numbers."""
    informational: bool = False
    """An old copy attached for information: evidence of a past revision, not part of the request."""
    pages: tuple[int, ...] = ()
    cited: Mapping[str, Source] = field(default_factory=dict)
    """Where each header field was read, by the field's name."""
    sections: tuple[Section, ...] = ()
    """The body, without header, footer and stamps."""
    frame: tuple[Line, ...] = ()
    """Its first page's header, title and footer as printed. Kept only in a filing that has redlines."""
    components: tuple[Component, ...] = ()
    unread: tuple[Source, ...] = ()
    provisions: tuple[Provision, ...] = ()
    prior: "Sheet | None" = None
    inner_headers: "tuple[Sheet, ...]" = ()
    """Numbered headers that survived on the later pages of a schedule that stands in for its sheets."""
    twin: Source | None = None
    """For a flattened redline, the `source` of the clean copy that it was read against."""

    @property
    def lines(self) -> list[Line]:
        return [line for section in self.sections for line in section.lines]

    @property
    def text(self) -> str:
        return "\n".join(section.text for section in self.sections)

    @property
    def name(self) -> str:
        """What a message calls it."""
        if self.number:
            return f"sheet {self.number}"
        return f"schedule {self.schedule}" if self.schedule else (self.title or "an untitled sheet")
