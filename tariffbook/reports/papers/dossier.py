"""All that the reports on one filing draw on."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from tariffbook.model.changes import RateChange
from tariffbook.model.component import Certainty
from tariffbook.model.errors import TariffbookError
from tariffbook.model.finding import FilingAudit, Finding
from tariffbook.model.progress import Progress
from tariffbook.model.report import Impact
from tariffbook.model.source import Source
from tariffbook.reports.filing import unread_page_warnings
from tariffbook.reports.papers.prose import long_date, numbered, outward
from tariffbook.reports.places import Originals, Place, Quoted, finding_places, part_of

Written = tuple[bytes, Sequence[str]]
"""A file, and what its sender should know that it lacks."""

_REACH = 46
_PIXELS_A_POINT = 2.0
_LONGEST_CONTEXT = 160


class Evidence(NamedTuple):
    """One side of a finding: a crop of its page, or else the lines that `place` quotes."""

    part: str
    place: Place
    png: bytes | None

    @property
    def caption(self) -> str:
        return f"{self.part}: {self.place.source}"


@dataclass(frozen=True)
class Dossier:
    audit: FilingAudit
    impacts: tuple[Impact, ...]
    originals: Originals
    lock: AbstractContextManager[object]
    """The one that every use of PDFium must hold."""
    today: date
    progress: Progress

    @cached_property
    def standing(self) -> dict[int, Finding]:
        """The findings that nobody has dismissed, by the number that the reports give them."""
        return dict(enumerate((one for one in self.audit.findings if not one.dismissed), 1))

    @property
    def dismissed(self) -> list[Finding]:
        return [finding for finding in self.audit.findings if finding.dismissed]

    @property
    def utility(self) -> str:
        return self.audit.filing.utility or "Utility not named"

    @property
    def facts(self) -> list[tuple[str, str]]:
        filing = self.audit.filing
        days = sorted({s.effective for s in filing.sheets if s.effective and not s.informational})
        span = " to ".join(map(long_date, dict.fromkeys(days[:1] + days[-1:])))
        known = {
            "Filed": long_date(filing.filed) if filing.filed else "Not stated",
            "Docket": filing.docket,
            "Document number": filing.document_number,
            "Sheets effective": span,
            "Documents": ", ".join(origin.file for origin in filing.documents),
        }
        return [(name, value) for name, value in known.items() if value]

    @property
    def warnings(self) -> list[str]:
        return unread_page_warnings(self.audit.filing)

    def evidence(self, finding: Finding) -> list[Evidence]:
        return [self._drawn(place) for place in finding_places(self.originals, finding, _REACH)]

    def remarks(self, change: RateChange) -> Iterator[str]:
        """Why a rate change should not be taken at its face."""
        sides = {"present": change.old, "proposed": change.new}
        for name, side in sides.items():
            if side and side.certainty is not Certainty.READ:
                others = " or ".join(f"{one:f}" for one in side.alternatives if one != side.amount)
                yield f"The {name} amount is {side.certainty}{others and f': it may be {others}'}."
        if numbers := self._disputing(change):
            yield f"See {numbered('finding', numbers)}."

    def bill_notes(self, impact: Impact) -> list[str]:
        """Its own notes, after the findings that dispute a price in it."""
        own = [change for change in self.audit.changes if change.schedule == impact.schedule]
        numbers = sorted({number for change in own for number in self._disputing(change)})
        disputed = (
            [f"A price is in question: see {numbered('finding', numbers)}."]
            if numbers and impact.bills
            else []
        )
        return [*disputed, *map(outward, impact.notes)]

    def _disputing(self, change: RateChange) -> list[int]:
        spots = [_spot(side.source) for side in (change.old, change.new) if side]
        return sorted({number for spot in spots for number in self._cited.get(spot, ())})

    @cached_property
    def _cited(self) -> dict[tuple[object, ...], list[int]]:
        cited: dict[tuple[object, ...], list[int]] = {}
        for number, finding in self.standing.items():
            for source in finding.sources[:2]:
                cited.setdefault(_spot(source), []).append(number)
        return cited

    def _drawn(self, place: Place) -> Evidence:
        source = place.source
        part = part_of(self.audit.filing, source)
        if place.window is None or not (pages := self.originals(source.document).pages):
            return Evidence(part, replace(place, lines=_near(place.lines)), None)
        try:
            png = pages.png(source.page or 1, region=place.window, outline=place.boxes, scale=_PIXELS_A_POINT)
        except TariffbookError as error:
            return Evidence(part, Place(source, problem=str(error)), None)
        return Evidence(part, place, png)


def _near(lines: Sequence[Quoted]) -> list[Quoted]:
    """A short neighbour places the cited line; a whole paragraph only buries it."""
    short = [line for line in lines if sum(len(run.text) for run in line.runs) <= _LONGEST_CONTEXT]
    return [line for line in lines if line.cited or line in short] or list(lines)


def _spot(source: Source) -> tuple[object, ...]:
    return source.document, source.page, source.line, source.box and round(source.box.top)
