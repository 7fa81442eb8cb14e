"""Questions about what is on file and what was in force."""

from datetime import date

from tariffbook.book.arguments import DateArgument, as_date, as_optional_date
from tariffbook.book.base import BookBase
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.numbering import natural_key
from tariffbook.model.record import FilingRecord
from tariffbook.model.tariff import Match, Revision, ScheduleEntry, Tariff, Timeline, Version


class Browsing(BookBase):
    def filings(self, *, utility: str | None = None) -> list[FilingRecord]:
        """The filings on file, by utility and then oldest first."""
        return self._store.filings(utility)

    def schedules(self, *, utility: str | None = None) -> list[ScheduleEntry]:
        """The schedules, riders and rules of one utility, or of all."""
        histories = self._store.histories(utility) if self._store.exists() else []
        return [entry for history in histories for entry in history.schedules()]

    def sheets(
        self,
        *,
        utility: str | None = None,
        on: DateArgument | None = None,
        known_on: DateArgument | None = None,
    ) -> list[Revision]:
        """The sheets in force on a date or, with no date, every revision of every sheet."""
        day, known = as_optional_date(on, "on"), as_optional_date(known_on, "known-on")
        if not self._store.exists():
            return []
        revisions = self._store.history(utility, known_on=known).revisions(on=day)
        return _in_book_order([r for r in revisions if not (r.sheet.blank and (day or not r.sheet.number))])

    def history(
        self,
        *,
        schedule: str | None = None,
        sheet: str | None = None,
        utility: str | None = None,
        known_on: DateArgument | None = None,
    ) -> Timeline:
        """Every revision of a schedule or of one sheet, oldest first, with the gaps between them."""
        if bool(schedule) == bool(sheet):
            raise WrongCall("Give either --schedule or --sheet.")
        history = self._store.history(utility, known_on=as_optional_date(known_on, "known-on"))
        revisions = history.revisions(schedule=schedule, sheet=sheet)
        if not schedule:
            if not revisions:
                raise Unanswerable(
                    f"{history.utility} has no sheet {sheet!r} on file. `tariffbook sheets` lists them."
                )
            versions = [_version([revision]) for revision in revisions]
            return Timeline(
                history.utility, f"Sheet {sheet}", tuple(versions), _warnings(versions, revisions)
            )
        unapplied: dict[tuple[object, ...], list[Revision]] = {}
        for one in revisions:
            if one.effective is None and not one.sheet.blank:
                unapplied.setdefault((one.filing, one.sheet.effective, one.status, one.basis), []).append(one)
        versions = [_version(own) for own in unapplied.values()]
        versions += [_in_force(tariff) for tariff in history.tariffs(schedule)]
        versions.sort(key=lambda one: one.start or one.proposed or date.min)
        subject = f"Schedule {history.find(schedule).code}"
        return Timeline(history.utility, subject, tuple(versions), _warnings(versions, revisions))

    def rates(
        self,
        *,
        schedule: str,
        on: DateArgument,
        utility: str | None = None,
        known_on: DateArgument | None = None,
        filing: str | None = None,
    ) -> Tariff:
        """A schedule's own prices in force on a date.

        `known_on` leaves out what was filed after that day. `filing` is taken to be in effect.
        """
        day, known = as_date(on, "on"), as_optional_date(known_on, "known-on")
        return self._store.history(utility, known_on=known, filing=filing).tariff(schedule, day).on(day)

    def search(self, text: str, *, on: DateArgument | None = None, utility: str | None = None) -> list[Match]:
        """The sheets that hold every word, or "quoted phrase", in their text, title, docket or order number.

        All utilities are searched unless one is named. `on` keeps the sheets in force on that day.
        """
        from tariffbook.store.search import search

        day = as_optional_date(on, "on")
        return [match for history in self._store.histories(utility) for match in search(history, text, day)]


def _in_book_order(revisions: list[Revision]) -> list[Revision]:
    """By number, but by schedule where there is none or where each schedule counts its pages from 1."""
    restarts = len({one.sheet.schedule for one in revisions if one.sheet.number == "1"} - {None}) > 1

    def place(revision: Revision) -> tuple[object, ...]:
        sheet = revision.sheet
        if sheet.number and not restarts:
            return ()
        return not sheet.schedule, natural_key(sheet.schedule or sheet.title)

    return sorted(revisions, key=place)


def _in_force(tariff: Tariff) -> Version:
    return Version(
        tariff.revisions,
        tariff.effective,
        tariff.start,
        tariff.until,
        tariff.basis,
        tariff.status,
        tariff.warnings,
    )


def _version(revisions: list[Revision]) -> Version:
    first = revisions[0]
    warnings = tuple(warning for revision in revisions for warning in revision.warnings)
    return Version(
        tuple(revisions), first.effective, first.effective, first.until, first.basis, first.status, warnings
    )


def _warnings(versions: list[Version], revisions: list[Revision]) -> tuple[str, ...]:
    warnings = [warning for version in versions for warning in version.warnings]
    warnings += [warning for revision in revisions if revision.sheet.blank for warning in revision.warnings]
    warnings += [
        f"Gap: {one.sheet.name} was cancelled on {one.until} by a revision that is not on file."
        for one in revisions
        if one.lost
    ]
    return tuple(dict.fromkeys(warnings))
