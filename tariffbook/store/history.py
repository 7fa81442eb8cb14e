"""One utility's history, reconciled a schedule or a sheet at a time as questions come."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from tariffbook.model.errors import Unanswerable
from tariffbook.model.numbering import natural_key
from tariffbook.model.record import Factor
from tariffbook.model.sheet import Status
from tariffbook.model.tariff import Basis, Revision, ScheduleEntry, Tariff
from tariffbook.store import codec, factors, keys
from tariffbook.store.assembly import assemble
from tariffbook.store.catalogue import Catalogue, Listed
from tariffbook.store.database import Database
from tariffbook.store.entries import Placed, View
from tariffbook.store.families import Families
from tariffbook.store.holdings import Card, Holdings
from tariffbook.store.reconcile import reconcile

_DAY = timedelta(1)


class History:
    """It keeps what it has worked out, so take a new one after the store has been written to."""

    def __init__(
        self, database: Database, spellings: Sequence[str], view: View, without: Collection[str] = ()
    ) -> None:
        self.utility = spellings[0]
        self._database, self._spellings, self._view, self._without = database, spellings, view, without
        self._candidates: dict[str, Listed] = {}
        self._members: dict[str, list[Placed]] = {}
        self._tariffs: dict[str, list[Tariff]] = {}
        self._timelines: dict[str | None, list[Placed]] = {}
        self._factors: dict[str | None, list[Factor]] = {}
        self._rules: list[Placed] | None = None
        self._listed: Listed | None = None
        self._unpack = cache(codec.unpack_body)
        self._whole: list[tuple[Placed, Revision]] | None = None

    def schedules(self) -> list[ScheduleEntry]:
        return list(self._listing().values())

    def lookup(self, text: str) -> ScheduleEntry | None:
        """The one schedule that a code or part of a title names, if there is one."""
        found = self._fitting(text)
        return next(iter(found.values())) if len(found) == 1 else None

    def find(self, text: str) -> ScheduleEntry:
        return self._fitting(text)[self.family(text)]

    def family(self, text: str) -> str:
        """The key of the schedule that the words name."""
        found = self._fitting(text)
        if len(found) != 1:
            with self._holdings() as holdings:
                raise Catalogue(self.utility, holdings).refusal(text, found)
        return next(iter(found))

    def tariffs(
        self, schedule: str, start: date | None = None, end: date | None = None, *, lines: bool = False
    ) -> list[Tariff]:
        """The stretches that overlap the days from `start` to before `end`, with their true bounds."""
        family, first, last = self.family(schedule), start or date.min, end or date.max
        if lines:
            tariffs = self._assemble(family, first, last, lines=True)
        elif (cached := self._tariffs.get(family)) is None:
            tariffs = self._tariffs[family] = self._assemble(family, date.min, date.max)
        else:
            tariffs = cached
        return [one for one in tariffs if one.start < last and first < (one.until or date.max)]

    def tariff(self, schedule: str, on: date, *, lines: bool = False) -> Tariff:
        if found := self.tariffs(
            schedule, min(on, date.max - _DAY), min(on, date.max - _DAY) + _DAY, lines=lines
        ):
            return found[0]
        raise Unanswerable(self.why_none(schedule, on))

    def why_none(self, schedule: str, on: date) -> str:
        """Why a schedule has no tariff on a day, and the remedy."""
        members, tariffs = self._of_family(self.family(schedule)), self.tariffs(schedule)
        known = f" on file by {self._view.known_on}" if self._view.known_on else ""
        opening = f"Schedule {self.find(schedule).code} has no tariff{known} for {on}"
        return f"{opening}: {_reason(members, tariffs, on)}"

    def revisions(
        self,
        *,
        sheet: str | None = None,
        schedule: str | None = None,
        on: date | None = None,
        lines: bool = False,
    ) -> list[Revision]:
        """By sheet number, then oldest first. Without `on`, those that never applied are included."""
        timeline = self._of_family(self.family(schedule)) if schedule else self._of_sheet(sheet)
        return self._load([one for one in timeline if on is None or one.in_force(on)], lines)

    def revisions_without(self, documents: Collection[str]) -> list[Revision]:
        """Every revision with its lines, had the filings that hold those documents never been ingested.

        Only the sheets that they bear on are reconciled again, so asking it of each filing in turn is cheap.
        """
        with self._holdings() as holdings:
            touched = holdings.borne_on(documents)
        rest = History(self._database, self._spellings, self._view, documents)
        rest._unpack = self._unpack
        with rest._holdings() as holdings:
            redone = rest._reconcile(holdings, holdings.kept(touched))
        if self._whole is None:
            timeline = self._of_sheet(None)
            self._whole = list(zip(timeline, self._load(timeline, lines=True), strict=True))
        ids = {card.id for card in touched}
        pairs = [pair for pair in self._whole if (pair[0].entry.filing.id, pair[0].entry.position) not in ids]
        pairs += zip(redone, self._load(redone, lines=True), strict=True)
        return [revision for _, revision in sorted(pairs, key=lambda pair: natural_key(pair[0].entry.series))]

    def rules(self, on: date) -> list[Revision]:
        """The sheets in force that belong to no priced schedule: the general rules and definitions."""
        if self._rules is None:
            # Rules quote fees, so prices don't make a rate of a part that is titled as rules and has no code.
            listed = self._listing().items()
            unpriced = {key for key, one in listed if not one.priced or (one.rider and one.code == one.title)}
            with self._holdings() as holdings:
                seeds = [card for family in unpriced for card in holdings.named(family)]
                seeds += [card for card in holdings.cards("title_key", [""]) if not card.name.key]
                timeline = self._reconcile(holdings, seeds)
            self._rules = [one for one in timeline if not one.family or one.family in unpriced]
        return [one.revision() for one in self._rules if one.in_force(on)]

    def containing(self, phrases: Sequence[str], on: date | None) -> list[Revision]:
        """With their lines, the revisions that may hold all the phrases."""
        with self._holdings() as holdings:
            hits = holdings.containing(phrases)
            cards = [card for card in holdings.cards() if card.id in hits] if hits else []
            timeline = self._reconcile(holdings, cards)
        found = [one for one in timeline if (one.entry.filing.id, one.entry.position) in hits]
        return self._load([one for one in found if on is None or one.in_force(on)], lines=True)

    def factors(self, code: str | None = None) -> list[Factor]:
        """Dated prices of adjustment clauses, by code and then date. None overlap."""
        if code not in self._factors:
            with self._database.reading() as session:
                self._factors[code] = factors.series(session, self._spellings, code)
        return self._factors[code]

    def factor(self, code: str, on: date, schedule: str | None = None) -> Factor | None:
        """One given for the schedule outranks one given for all."""
        wanted = ("", keys.code_key(schedule))
        dated = [one for one in self.factors(code) if one.starts <= on < (one.ends or date.max)]
        fitting = [one for one in dated if keys.code_key(one.schedule) in wanted]
        return max(fitting, key=lambda one: one.schedule is not None, default=None)

    @contextmanager
    def _holdings(self) -> Iterator[Holdings]:
        with self._database.reading() as session:
            yield Holdings(session, self._spellings, self._view.known_on, self._without)

    def _listing(self) -> Listed:
        if self._listed is None:
            with self._holdings() as holdings:
                self._listed = Catalogue(self.utility, holdings).everything()
        return self._listed

    def _fitting(self, text: str) -> Listed:
        if text not in self._candidates:
            with self._holdings() as holdings:
                self._candidates[text] = Catalogue(self.utility, holdings).candidates(text)
        return self._candidates[text]

    def _of_family(self, family: str) -> list[Placed]:
        if family not in self._members:
            timeline = self._timelines.get(None)
            if timeline is None:
                with self._holdings() as holdings:
                    timeline = self._reconcile(holdings, holdings.named(family))
            self._members[family] = [one for one in timeline if one.family == family]
        return self._members[family]

    def _of_sheet(self, number: str | None) -> list[Placed]:
        """One sheet's revisions, under whatever numbers; with no number, every sheet's."""
        if number not in self._timelines:
            key = keys.number_key(number)
            with self._holdings() as holdings:
                stems = {key, key.rpartition(".")[0]} - {""}
                seeds = None if number is None else holdings.cards("series", stems)
                timeline = self._reconcile(holdings, seeds)
            self._timelines[number] = timeline if number is None else _chain(timeline, key)
        return self._timelines[number]

    def _reconcile(self, holdings: Holdings, seeds: Iterable[Card] | None) -> list[Placed]:
        """The timeline of the seeds and of all that bears on them; with none, of the whole utility."""
        links = holdings.links()
        cards = set(holdings.cards()) if seeds is None else holdings.closure(seeds, links)
        families = Families({card.name for card in cards}, links)
        return reconcile(holdings.entries(cards, self._unpack), families, self._view, cache(holdings.summary))

    def _assemble(self, family: str, start: date, end: date, lines: bool = False) -> list[Tariff]:
        members = self._of_family(family)
        load = dict(zip(members, self._load(members, lines), strict=True)).__getitem__
        proposed = [one for one in members if one.entry.filing.id == self._view.as_if and _requested(one)]
        if not proposed:
            return list(assemble(self.utility, members, start, end, load))
        day = max(one.day for one in proposed)
        note = (
            f"Priced as if filing {self._view.as_if} were in effect on every day; its sheets are dated {day}."
        )
        return [
            replace(tariff, start=date.min, until=None, warnings=(note, *tariff.warnings))
            for tariff in assemble(self.utility, members, day, day + _DAY, load)
        ]

    def _load(self, timeline: list[Placed], lines: bool) -> list[Revision]:
        revisions = [placed.revision() for placed in timeline]
        if not lines:
            return revisions
        ids = [(placed.entry.filing.id, placed.entry.position) for placed in timeline]
        with self._holdings() as holdings:
            packed = holdings.lines(ids)
        return [
            replace(one, sheet=codec.with_lines(one.sheet, packed[id], prior=one.basis is Basis.IMPLIED))
            for one, id in zip(revisions, ids, strict=True)
        ]


def _requested(placed: Placed) -> bool:
    return placed.effective is not None and placed.basis is Basis.FILED and not placed.sheet.informational


def _chain(timeline: list[Placed], key: str) -> list[Placed]:
    """The revisions of a sheet, followed through each serial number that cancels the last."""
    numbers = {
        one.entry.series for one in timeline if key in (one.entry.series, keys.number_key(one.sheet.number))
    }
    steps = [{one.entry.series, keys.cancelled_series(one.sheet)} - {""} for one in timeline]
    while more := {number for step in steps if step & numbers for number in step} - numbers:
        numbers |= more
    return sorted((one for one in timeline if one.entry.series in numbers), key=lambda one: one.day)


def _reason(members: list[Placed], tariffs: list[Tariff], on: date) -> str:
    ended = max((one.until for one in tariffs if one.until and one.until <= on), default=None)
    if ended and any(one.lost and one.until == ended for one in members):
        return f"the revision that replaced it on {ended} is not on file. Ingest that revision."
    if ended:
        return f"it was withdrawn on {ended}."
    filed = [one for one in members if one.effective is None and one.basis is Basis.FILED]
    if undated := next((one for one in filed if one.status is Status.IN_EFFECT), None):
        return f"{undated.sheet.source} has no effective date. Ingest that file again with --effective."
    if pending := next((one for one in reversed(filed) if one.day <= on), None):
        return (
            f"the revision in {pending.sheet.source} is {pending.status}. Bill under it with --filing "
            f"{pending.entry.filing.id}, or set its status with `tariffbook correct status`."
        )
    if tariffs:
        return f"the first known revision took effect on {tariffs[0].start}. Ingest an earlier filing."
    return "no revision of it had taken effect."
