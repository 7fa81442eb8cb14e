"""Sheets and schedules that a sheet points to."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from rapidfuzz import fuzz

from tariffbook.audit.case import Case
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.names import is_serial, number_key, schedule_key, squeezed, telling_words
from tariffbook.audit.phrasing import quoted
from tariffbook.audit.pointers import Reference, Target, read_references
from tariffbook.model.finding import Severity
from tariffbook.model.numbering import natural_key, normal_number
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source

_ABSENT = "which is neither enclosed nor on file"
_FEWEST_TO_JUDGE_BY = 4
_SAME_WORD = 80
_FEWEST_IN_A_BOOK = 4


class _Fault(NamedTuple):
    severity: Severity
    words: str
    source: Source | None = None
    expected: str | None = None


def broken_reference(case: Case, ledger: Ledger) -> None:
    tariff = _Tariff(case)
    contents = {entry.source.page for entry in case.filing.listings if not entry.in_letter} - {None}
    sheets = (twins.sheet for twins in case.requested if not contents & set(twins.sheet.pages))
    follow = cache(tariff.follow)
    followed = [
        (sheet, ref, follow(ref.kind, ref.target, ref.name))
        for sheet in sheets
        for ref in read_references(sheet)
    ]
    if not followed:
        ledger.checked(None, "No sheet points to another.")
    targets = {reference.words: fault for _, reference, fault in followed}
    absent = sum(fault is not None and fault.words == _ABSENT for fault in targets.values())
    # When most references lead nowhere, the tariff at hand is partial after all.
    partial = absent >= _FEWEST_TO_JUDGE_BY and absent > len(targets) / 2
    broken: dict[tuple[str, _Fault], list[tuple[Sheet, Reference]]] = defaultdict(list)
    for sheet, reference, fault in followed:
        if fault is _UNKNOWN or (partial and fault and fault.words == _ABSENT):
            ledger.skipped(sheet, f"It points to {reference.words}, outside the part of the tariff at hand.")
            continue
        ledger.checked(sheet, f"Its reference to {reference.words} was followed.")
        if fault:
            named = f"{quoted(reference.name)} on " if reference.name else ""
            broken[named + reference.words, fault].append((sheet, reference))
    for (pointer, fault), places in broken.items():
        _report(pointer, fault, places, ledger)


def _report(pointer: str, fault: _Fault, places: list[tuple[Sheet, Reference]], ledger: Ledger) -> None:
    """One finding for each schedule, however many of its sheets repeat the reference."""
    by_schedule = defaultdict(list)
    for sheet, reference in places:
        by_schedule[schedule_key(sheet) or sheet.name].append((sheet, reference))
    # Where many point to what is absent, the one cause is its absence.
    common = fault.words == _ABSENT and len(by_schedule) >= _FEWEST_TO_JUDGE_BY
    for own in [places] if common else by_schedule.values():
        sheet, reference = own[0]
        found = reference.name if fault.expected else reference.target
        sources = (fault.source, *(reference.source for _, reference in own))
        message = f"{sheet.name} points to {pointer}, {fault.words}."
        if common:
            message += f" So do {len(places) - 1} other places."
        ledger.find(fault.severity, sheet, message, sources, fault.expected, found)


_UNKNOWN = _Fault(Severity.NOTE, "")


class _Tariff:
    """What is known to exist once the filing takes effect."""

    def __init__(self, case: Case) -> None:
        self._sheets: dict[str | None, list[Sheet]] = defaultdict(list)
        self._schedules: dict[str, list[Sheet]] = defaultdict(list)
        for sheet in case.standing:
            self._schedules[squeezed(sheet.schedule)].append(sheet)
            for header in (sheet, *sheet.inner_headers):
                self._sheets[number_key(header)].append(sheet)
        self._contents = [listing for listing in case.filing.listings if not listing.in_letter]
        self._past = [revision.sheet for revision in case.history if not case.is_later(revision)]
        self._former = {squeezed(sheet.schedule): sheet for sheet in self._past}
        live = [sheet for sheet in case.standing if not sheet.blank]
        self._headings = {
            *(sheet.title or "" for sheet in live),
            *(section.heading for sheet in live for section in sheet.sections),
            *(component.label for sheet in live for component in sheet.components),
            *(entry.title or "" for entry in self._contents if not entry.withdrawn),
        }
        at_hand = [revision.sheet for revision in case.history] if case.is_request else case.standing
        self._is_whole = len(set(map(schedule_key, at_hand))) >= _FEWEST_IN_A_BOOK
        self._numbered = None not in self._sheets
        heads = (f"{sheet.title} {sheet.text[:300]}" for sheet in case.standing)
        titles = (listing.source.text for listing in self._contents)
        self._named = {squeezed(word) for text in (*heads, *titles) for word in text.split()}

    def follow(self, kind: Target, target: str, name: str | None) -> _Fault | None:
        if kind is Target.SHEET:
            return self._to_sheet(target, name)
        return self._to_schedule(target) if kind is Target.SCHEDULE else self._to_clause(target)

    def _to_clause(self, name: str) -> _Fault | None:
        if any(_bears(name, heading) for heading in self._headings):
            return None
        if gone := next((sheet for sheet in self._past if _bears(name, sheet.title or "")), None):
            return _Fault(Severity.WARNING, "which is withdrawn", gone.source)
        return _Fault(Severity.WARNING, _ABSENT) if self._is_whole else _UNKNOWN

    def _to_sheet(self, number: str, name: str | None) -> _Fault | None:
        if sheets := self._sheets.get(normal_number(number)):
            if all(sheet.blank for sheet in sheets):
                return _Fault(Severity.ERROR, "which is withdrawn or left blank", sheets[0].source)
            if not name or any(_bears(name, f"{s.title} {s.text}") for s in sheets):
                return None
            title = sheets[0].title
            return _misnamed(title, sheets[0].source) if title else None
        place = natural_key(number)
        for entry in self._contents:
            if natural_key(entry.number) <= place <= natural_key(entry.through or entry.number):
                if entry.withdrawn:
                    return _Fault(
                        Severity.WARNING, "which the contents page lists as withdrawn", entry.source
                    )
                if name and entry.title and not _bears(name, entry.title):
                    return _misnamed(entry.title, entry.source)
                return None
        if self._is_whole and self._numbered and not is_serial(number):
            return _Fault(Severity.WARNING, _ABSENT)
        return _UNKNOWN

    def _to_schedule(self, code: str) -> _Fault | None:
        key = squeezed(code)
        sheets = self._schedules.get(key) or self._schedules.get(f"rider{key}", [])
        if any(not sheet.blank for sheet in sheets):
            return None
        if gone := next(iter(sheets), self._former.get(key)):
            return _Fault(Severity.WARNING, "which is withdrawn", gone.source)
        if key in self._named or any(known.startswith(key) for known in self._schedules):
            return None
        return _Fault(Severity.WARNING, _ABSENT) if self._is_whole else _UNKNOWN


def _misnamed(title: str, source: Source) -> _Fault:
    return _Fault(Severity.WARNING, f"but that sheet is {quoted(title)}", source, title)


def _bears(name: str, text: str) -> bool:
    """Whether the text has the name's words together, give or take endings and one idle word."""
    wanted = [word for word in telling_words(name) if word not in ("rider", "factor", "charge")]
    words = telling_words(text)
    reach = len(wanted) + 2
    return not wanted or any(
        all(
            any(fuzz.ratio(word, other) >= _SAME_WORD for other in words[max(0, at - reach) : at + reach])
            for word in wanted
        )
        for at, first in enumerate(words)
        if fuzz.ratio(first, wanted[0]) >= _SAME_WORD
    )
