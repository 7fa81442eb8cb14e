"""Sheets and schedules that a sheet points to."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz import fuzz

from tariffbook.audit.case import Case
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.names import is_serial, number_key, schedule_key, squeezed, telling_words
from tariffbook.audit.phrasing import quoted
from tariffbook.model.finding import Severity
from tariffbook.model.numbering import natural_key, normal_number
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source

_TO_SHEET = re.compile(
    r"\b(?i:sheet|leaf|page)s? (?i:nos?\.? ?|number )?"
    r"(?P<target>(?:[A-Z]-?)?\d{1,5}(?:[.-]\d{1,3}){0,3}(?:-?[A-Z]\b)?)"
)
_TO_SCHEDULE = re.compile(
    r"\b(?:Schedule|Rider) [\"“]?(?P<target>[A-Z][A-Z\d]{0,5}(?:[-.][A-Z\d]{1,5}){0,2})"
    r"\b(?![-a-z'’]| [A-Z]{2})"
)
_POINTS = re.compile(
    r"(?i:\b(?:see|on|in|at|to|under|per|by))(?: \w+ Revised| Original| Tariff| Rate)? $|[(,] ?$"
)
_NAMED = re.compile(
    r"(?:[\"“](?P<quoted>[^\"“”]{4,80})[\"”]"
    r"|(?P<plain>(?:[A-Z][\w-]+ ){1,6}(?:Adjustment|Clause|Rider|Factor|Surcharge)s?))[,.]? ?\(?"
    r"(?:(?:as|is|set|forth|shown|found|beginning|starting|described|stated|provided) ){0,4}"
    r"(?:(?:on|at|in) )?$"
)
_ELSEWHERE = re.compile(r",? (?:of|in|to) (?!this|these|the (?:Company|Cooperative|[Tt]ariff|[Uu]tility))")
_ABSENT = "which is neither enclosed nor on file"
_FEWEST_TO_JUDGE_BY = 4
_SAME_WORD = 80
_FEWEST_IN_A_BOOK = 4
_LOOK_BACK = 160


class _Reference(NamedTuple):
    to_sheet: bool
    target: str
    name: str | None
    source: Source

    @property
    def words(self) -> str:
        return f"{'sheet' if self.to_sheet else 'schedule'} {self.target}"


class _Fault(NamedTuple):
    severity: Severity
    words: str
    source: Source | None = None
    expected: str | None = None


def broken_reference(case: Case, ledger: Ledger) -> None:
    tariff = _Tariff(case)
    contents = {entry.source.page for entry in case.filing.listings if not entry.in_letter} - {None}
    sheets = (twins.sheet for twins in case.requested if not contents & set(twins.sheet.pages))
    followed = [(sheet, ref, tariff.follow(ref)) for sheet in sheets for ref in _references(sheet)]
    if not followed:
        ledger.checked(None, "No sheet points to another.")
    targets = {reference.words: fault for _, reference, fault in followed}
    absent = sum(fault is not None and fault.words == _ABSENT for fault in targets.values())
    # When most references lead nowhere, the tariff at hand is partial after all.
    partial = absent >= _FEWEST_TO_JUDGE_BY and absent > len(targets) / 2
    broken: dict[tuple[str, _Fault], list[tuple[Sheet, _Reference]]] = defaultdict(list)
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


def _report(pointer: str, fault: _Fault, places: list[tuple[Sheet, _Reference]], ledger: Ledger) -> None:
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


def _references(sheet: Sheet) -> Iterator[_Reference]:
    lines = sheet.lines
    text = " ".join(line.text for line in lines)
    starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
    for pattern in (_TO_SHEET, _TO_SCHEDULE):
        for found in pattern.finditer(text):
            before = text[max(0, found.start() - _LOOK_BACK) : found.start()]
            named = _NAMED.search(before) if pattern is _TO_SHEET else None
            if _ELSEWHERE.match(text, found.end()) or not (named or _POINTS.search(before[-30:])):
                continue
            if found[0].lower().startswith("page") and "page" not in sheet.source.text.lower():
                continue
            row = bisect_right(starts, found.start("target")) - 1
            source = lines[row].source(max(0, found.start() - starts[row]), found.end() - starts[row])
            name = named and (named["quoted"] or named["plain"]).removeprefix("See ").removeprefix(
                "The "
            ).strip(" ,.")
            yield _Reference(pattern is _TO_SHEET, found["target"], name, source)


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
        self._former = {squeezed(r.sheet.schedule): r.sheet for r in case.history if not case.is_later(r)}
        at_hand = [revision.sheet for revision in case.history] if case.is_request else case.standing
        self._is_whole = len(set(map(schedule_key, at_hand))) >= _FEWEST_IN_A_BOOK
        self._numbered = None not in self._sheets
        heads = (f"{sheet.title} {sheet.text[:300]}" for sheet in case.standing)
        titles = (listing.source.text for listing in self._contents)
        self._named = {squeezed(word) for text in (*heads, *titles) for word in text.split()}

    def follow(self, reference: _Reference) -> _Fault | None:
        return self._to_sheet(reference) if reference.to_sheet else self._to_schedule(reference.target)

    def _to_sheet(self, reference: _Reference) -> _Fault | None:
        if sheets := self._sheets.get(normal_number(reference.target)):
            if all(sheet.blank for sheet in sheets):
                return _Fault(Severity.ERROR, "which is withdrawn or left blank", sheets[0].source)
            if not reference.name or any(_bears(reference.name, f"{s.title} {s.text}") for s in sheets):
                return None
            title = sheets[0].title
            return _misnamed(title, sheets[0].source) if title else None
        place = natural_key(reference.target)
        for entry in self._contents:
            if natural_key(entry.number) <= place <= natural_key(entry.through or entry.number):
                if entry.withdrawn:
                    return _Fault(
                        Severity.WARNING, "which the contents page lists as withdrawn", entry.source
                    )
                if reference.name and entry.title and not _bears(reference.name, entry.title):
                    return _misnamed(entry.title, entry.source)
                return None
        if self._is_whole and self._numbered and not is_serial(reference.target):
            return _Fault(Severity.WARNING, _ABSENT)
        return _UNKNOWN

    def _to_schedule(self, code: str) -> _Fault | None:
        key = squeezed(code)
        sheets = self._schedules.get(key, [])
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
