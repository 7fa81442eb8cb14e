"""Finding the schedule or clause that a sheet refers to, however loosely it names it."""

import re
from collections.abc import Sequence
from datetime import date
from functools import cached_property, lru_cache

from tariffbook.billing.library import Library
from tariffbook.billing.wording import words
from tariffbook.model.numbering import code_key
from tariffbook.model.provision import Adjustment, Provision, RiderScope
from tariffbook.model.record import Factor
from tariffbook.model.tariff import ScheduleEntry, Tariff

_GENERIC = words(
    "adjustment clause rider factor schedule rate cost charge surcharge mechanism recovery monthly"
)
_NO_INITIAL = frozenset({"the", "of", "and", "for", "a", "s"})
_TRAILING = re.compile(r"(?: (?:clauses?|riders?|schedule|mechanism))+$", re.IGNORECASE)


@lru_cache(maxsize=1024)
def initials(name: str) -> str:
    return all_initials(_TRAILING.sub("", name))


@lru_cache(maxsize=1024)
def all_initials(name: str) -> str:
    found = re.findall(r"[A-Za-z]+", name)
    return "".join(word[0].upper() for word in found if word.lower() not in _NO_INITIAL)


def core(name: str, code: str = "") -> frozenset[str]:
    return words(name) - _GENERIC - words(code)


class References:
    """Look-ups in one library, each made once."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self._clauses: dict[object, ScheduleEntry | None] = {}
        self._general: dict[date, list[Provision]] = {}

    @cached_property
    def _entries(self) -> dict[str, ScheduleEntry]:
        return {code_key(entry.code): entry for entry in self.library.schedules()}

    @cached_property
    def factors(self) -> Sequence[Factor]:
        return self.library.factors()

    def coded(self, code: str) -> ScheduleEntry | None:
        bare = re.sub(r"(?i)^(?:rate |rider |schedule )+(?:no\.? )?", "", code)
        return next(
            (self._entries[k] for k in map(code_key, (code, bare, f"rider {bare}")) if k in self._entries),
            None,
        )

    def titled(self, name: str) -> list[ScheduleEntry]:
        entries = self._entries.values()
        same = [
            e
            for e in entries
            if core(name) and core(name) in (core(e.title or e.code), core(e.title or "", e.code))
        ]
        return same or [
            entry
            for entry in entries
            if len(core(name)) > 1 and core(name) <= core(entry.title or "") and entry.rider
        ]

    def clause(self, adjustment: Adjustment, schedule: str) -> ScheduleEntry | None:
        key = (adjustment.name, adjustment.code, adjustment.sheet, schedule)
        if key not in self._clauses:
            found = self._find_clause(adjustment)
            self._clauses[key] = None if found is None or found.code == schedule else found
        return self._clauses[key]

    def _find_clause(self, adjustment: Adjustment) -> ScheduleEntry | None:
        if adjustment.unlisted or adjustment.own:
            return None
        if adjustment.code and (entry := self.coded(adjustment.code)):
            return entry
        if adjustment.sheet:
            for revision in reversed(self.library.revisions(sheet=adjustment.sheet)):
                if entry := self.coded(revision.sheet.schedule or revision.sheet.title or ""):
                    return entry
        titled = self.titled(adjustment.name)
        return titled[0] if len(titled) == 1 else None

    def general(self, on: date) -> list[Provision]:
        """The provisions on sheets that price nothing: the rules and definitions."""
        if on not in self._general:
            self._general[on] = [p for revision in self.library.rules(on) for p in revision.sheet.provisions]
        return self._general[on]

    def scoped_to(self, schedule: str, on: date) -> list[tuple[ScheduleEntry, RiderScope]]:
        """The riders whose own sheets say that they apply to the schedule."""
        key = code_key(schedule)
        return [
            (entry, scope)
            for entry, tariff, scope in self._scopes
            if entry.code != schedule
            and tariff.start <= on < (tariff.until or date.max)
            and key not in map(code_key, scope.excepted)
            and (not scope.schedules or key in map(code_key, scope.schedules))
        ]

    @cached_property
    def _scopes(self) -> list[tuple[ScheduleEntry, Tariff, RiderScope]]:
        return [
            (entry, tariff, scope)
            for entry in self._entries.values()
            if entry.rider
            for tariff in self.library.tariffs(entry.code)
            for scope in tariff.provisions
            if isinstance(scope, RiderScope)
        ]
