"""The other revisions of a sheet, and which of them it replaces."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from tariffbook.audit.names import is_serial, is_whole_schedule, number_key, same_book, schedule_key
from tariffbook.audit.twins import Twins
from tariffbook.model.numbering import normal_number
from tariffbook.model.sheet import Sheet, Status
from tariffbook.model.tariff import Revision

VOID = frozenset({Status.REJECTED, Status.WITHDRAWN})


@dataclass(frozen=True, slots=True)
class Descent:
    """What a sheet says that it replaces, set beside what is on file."""

    before: Revision | None = None
    """The revision that it names, if that is on file; else the latest one before it."""
    missing_dates: tuple[date, ...] = ()
    """The date that its redline strikes, where no revision on file has it; several if it is ambiguous."""
    missing_number: int | None = None
    named: bool = False
    """Whether its header cancels `before` by number, whatever date is struck."""

    @property
    def has_gap(self) -> bool:
        return bool(self.missing_dates) or self.missing_number is not None

    @property
    def replaced(self) -> Sheet | None:
        """The sheet that it directly replaces, as far as can be known."""
        return self.before.sheet if self.before and (self.named or not self.has_gap) else None


class Lineage:
    def __init__(self, revisions: Iterable[Revision]) -> None:
        self._numbered: dict[str | None, list[Revision]] = defaultdict(list)
        self._scheduled: dict[str | None, list[Revision]] = defaultdict(list)
        for revision in revisions:
            self._numbered[number_key(revision.sheet)].append(revision)
            self._scheduled[schedule_key(revision.sheet)].append(revision)

    def others(self, sheet: Sheet) -> list[Revision]:
        """Every other filed revision of the sheet, oldest first."""
        found: dict[int, Revision] = {}
        numbers = [sheet.number, sheet.cancels_number if is_serial(sheet.cancels_number) else None]
        for number in filter(None, numbers):
            found |= {id(other): other for other in self._numbered.get(normal_number(number), ())}
        if schedule := schedule_key(sheet):
            for other in self._scheduled.get(schedule, ()):
                if _stand_for_one_schedule(sheet, other.sheet):
                    found[id(other)] = other
        others = [
            other
            for other in found.values()
            if other.sheet is not sheet and same_book(sheet, other.sheet)
            # One book may number the pages of each of its schedules from 1.
            if other.filing or other.sheet.informational or schedule_key(other.sheet) == schedule
        ]
        return sorted(others, key=_age)

    def descent(self, twins: Twins) -> Descent:
        sheet = twins.sheet
        earlier = [other for other in self.others(sheet) if _precedes(other.sheet, sheet)]
        if not earlier:
            return Descent()
        latest = ([other for other in earlier if other.status not in VOID] or earlier)[-1]
        dates, number = struck_dates(twins), _replaced_number(twins)
        by_date = [other for other in earlier if {other.effective, other.sheet.effective} & set(dates)]
        by_number = [other for other in earlier if number is not None and other.sheet.revision == number]
        if by_number:
            named = ([other for other in by_number if other in by_date] or by_number)[-1]
            return Descent(named, () if by_date else _between(latest.sheet, dates, sheet), named=True)
        last_number = latest.sheet.revision
        later_number = number is not None and last_number is not None and number > last_number
        if by_date and not later_number:
            return Descent(by_date[-1])
        return Descent(latest, _between(latest.sheet, dates, sheet), number if later_number else None)


def _between(last: Sheet, dates: Iterable[date], sheet: Sheet) -> tuple[date, ...]:
    return tuple(day for day in dates if (last.effective or date.max) < day < (sheet.effective or date.max))


def struck_dates(twins: Twins) -> tuple[date, ...]:
    """The effective date that the redline strikes out, the likeliest first."""
    redline, prior = twins.redline, twins.prior
    if redline is None or prior is None or prior.effective in (None, redline.effective):
        return ()
    return tuple(dict.fromkeys(filter(None, (prior.effective, *prior.effective_alternatives))))


def _replaced_number(twins: Twins) -> int | None:
    """What the header cancels. Where the copies disagree or the header is astray, the lowest claim."""
    own = twins.sheet.revision
    claims = [
        copy.cancels
        for copy in twins.copies
        if copy.cancels_number is None or normal_number(copy.cancels_number) == number_key(copy)
    ]
    if twins.prior and twins.redline and twins.prior.revision != twins.redline.revision:
        claims.append(twins.prior.revision)
    if own and all(claim is None for claim in claims) and twins.sheet.cancels_number is None:
        claims.append(own - 1)
    return min(
        (claim for claim in claims if claim is not None and (own is None or claim < own)), default=None
    )


def _stand_for_one_schedule(one: Sheet, other: Sheet) -> bool:
    if one.number and other.number:
        return False
    return all(is_whole_schedule(sheet) or not sheet.continued for sheet in (one, other))


def _age(revision: Revision) -> tuple[date, int, date]:
    sheet = revision.sheet
    return revision.effective or sheet.effective or date.min, sheet.revision or 0, revision.filed or date.min


def _precedes(other: Sheet, sheet: Sheet) -> bool:
    numbered = other.revision is not None and sheet.revision is not None and other.number == sheet.number
    if numbered and other.revision == sheet.cancels != sheet.revision:
        return True
    if other.effective and sheet.effective and other.effective != sheet.effective:
        return other.effective < sheet.effective
    return numbered and (other.revision or 0) < (sheet.revision or 0)
