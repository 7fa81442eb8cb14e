"""Which revision ends which, and where one is missing."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from itertools import groupby

from tariffbook.model.component import Role
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Status
from tariffbook.model.tariff import Basis
from tariffbook.store import keys
from tariffbook.store.copies import Lineage
from tariffbook.store.entries import Placed, View, called, charge_key, prices


def rank(placed: Placed, view: View) -> tuple[object, ...]:
    """The order of a lineage. Of those that share a date, the last applies."""
    entry, sheet = placed.entry, placed.sheet
    return (
        placed.day,
        entry.filing.id == view.as_if,
        placed.basis is Basis.FILED,
        # The old and new figures of a flattened redline's revision may have run together.
        not (entry.redline and sheet.medium is Medium.CONVERTED),
        sheet.revision or 0,
        not entry.redline,
        not sheet.informational,
        entry.filed or date.min,
        entry.body.corrections,
        entry.filing.id,
        entry.position,
    )


def succeed(group: list[Placed], view: View) -> None:
    """End each revision of one lineage where the next begins. The group is in order of rank."""
    _cancel_pending(group, view)
    previous: list[Placed] = []
    for day, sharing in groupby([one for one in group if one.effective], key=lambda one: one.day):
        current = _parts(list(sharing), view)
        for old in previous:
            old.end(day, restated=_whole(old) and not current[0].sheet.blank)
            _warn_of_gap(old, current[0], group)
        for new in current:
            if previous and not new.family and not new.sheet.blank:
                # A continuation sheet refiled alone doesn't say whose it is.
                new.family, old_sheet = previous[-1].family, previous[-1].sheet
                new.sheet = replace(new.sheet, schedule=old_sheet.schedule, title=old_sheet.title)
        previous = current


def _whole(placed: Placed) -> bool:
    """Whether it may hold pages that its successor doesn't, as converted text runs pages together."""
    return not placed.entry.series or placed.sheet.medium is Medium.CONVERTED


def _cancel_pending(group: list[Placed], view: View) -> None:
    """A revision that is cancelled by number before its own date never applies."""
    by_revision: dict[int | None, list[Placed]] = defaultdict(list)
    for placed in group:
        by_revision[placed.sheet.revision].append(placed)
    for new in [placed for placed in group if placed.effective and placed.sheet.cancels is not None]:
        named = by_revision[new.sheet.cancels]
        if len(named) != 1 or named[0].basis is Basis.IMPLIED or named[0].entry.filing.id == view.as_if:
            continue
        old = named[0]
        # Without filing dates, a later-dated sheet could as well belong to a reissued book.
        pending = old.entry.filed and new.entry.filed and old.entry.filed < new.entry.filed <= old.day
        if pending and old.effective and old.day > new.day:
            old.never(Status.SUPERSEDED)


def _parts(sharing: list[Placed], view: View) -> list[Placed]:
    """Of the copies that share a date, those that apply: the last, with its other pages in its filing."""
    # Within a filing the earlier copy prevails, since a redline whose marks were lost follows its clean copy.
    *rest, last = sorted(sharing, key=lambda one: (rank(one, view)[:-1], -one.entry.position))
    parts = [last]
    for other in reversed(rest):
        together = other.entry.filing.id == last.entry.filing.id and other.basis is last.basis
        if (
            together
            and other.sheet.revision == last.sheet.revision
            and not any(_restates(p, other) for p in parts)
        ):
            parts.append(other)
            continue
        rival = other.sheet.revision == last.sheet.revision and other.basis is Basis.FILED
        if rival and prices(other.sheet) != prices(last.sheet) and not last.entry.body.corrections:
            last.warnings.append(
                f"Two texts of {last.sheet.name} claim {last.day}. The one in {last.sheet.source} is used, "
                f"and not the one in {other.sheet.source}."
            )
        other.never(Status.SUPERSEDED)
    return parts


def _restates(first: Placed, second: Placed) -> bool:
    """Whether the second of two pages is another copy of the first."""
    return first.family == second.family and not second.sheet.continued and _mostly_in(second, [first])


def _mostly_in(old: Placed, others: Iterable[Placed]) -> bool:
    """Whether the others price most of what it prices."""
    charges = {charge_key(c) for c in old.sheet.components if c.role is Role.CHARGE}
    return 2 * len(charges & {charge_key(c) for one in others for c in one.sheet.components}) > len(charges)


def _counted(placed: Placed) -> tuple[int | None, int | None]:
    """Its revision and the one that it cancels, which may be the decimals of its numbers."""
    sheet = placed.sheet
    own, cancelled = keys.number_key(sheet.number), keys.number_key(sheet.cancels_number)
    if keys.series(sheet) != own:
        stem = len(keys.series(sheet)) + 1
        return int(own[stem:]), int(cancelled[stem:] or 0)
    if sheet.cancels is None and sheet.revision:
        return sheet.revision, sheet.revision - 1
    return sheet.revision, sheet.cancels


def _warn_of_gap(old: Placed, new: Placed, group: list[Placed]) -> None:
    earlier, (later, cancelled) = _counted(old)[0], _counted(new)
    if old.lost or earlier is None or cancelled is None or not earlier < cancelled < (later or cancelled + 1):
        return
    if all(_counted(other)[0] != cancelled for other in group):
        old.warnings.append(
            f"Gap: revision {cancelled} of {new.sheet.name} is not on file. Revision {earlier} gave way "
            f"on some day between {old.day} and {new.day}."
        )


def end_cancelled_numbers(groups: Mapping[Lineage, list[Placed]]) -> None:
    """A sheet with a new number ends the one that its header cancels."""
    # One that is cancelled on its own first day has still ended the sheet before it, so it is set aside last.
    overtaken = []
    for (scope, _), group in groups.items():
        for new in group:
            cancelled = keys.cancelled_series(new.sheet)
            for old in groups.get((scope, cancelled), ()) if cancelled and new.effective else ():
                apart = old.entry.filing.id != new.entry.filing.id
                if old.effective == new.effective and (apart or _bound_together(old, new)):
                    overtaken.append(old)
                elif old.effective and old.day < new.day:
                    old.end(new.day)
    for old in overtaken:
        old.never(Status.SUPERSEDED)


def end_within_schedule(members: list[Placed]) -> None:
    """Settle between a schedule's sheets where their numbers can't say which replaces which."""
    live = [one for one in members if one.effective]
    days: dict[date, list[Placed]] = defaultdict(list)
    for one in live:
        days[one.day].append(one)
    filings: dict[str, set[str]] = defaultdict(set)
    for one in members:
        filings[one.entry.series].add(one.entry.filing.id)
    standing: list[Placed] = []
    for day, arrivals in sorted(days.items()):
        known = {old.entry.series for old in standing}
        standing = [old for old in standing if (old.until or date.max) >= day]
        for old in standing:
            strangers = [new for new in arrivals if new.entry.series not in known]
            _meet(
                old,
                arrivals,
                [n for n in strangers if not filings[n.entry.series] & filings[old.entry.series]],
            )
        _prefer_numbered(arrivals)
        standing += [new for new in arrivals if new.effective]


def _companions(one: Placed, other: Placed) -> bool:
    """Pages of one copy of a schedule, and not two copies of it."""
    if one.entry.filing.id != other.entry.filing.id or one.basis is not other.basis:
        return False
    alike = one.day == other.day or not (one.sheet.informational or other.sheet.informational)
    return alike and not _mostly_in(one, [other])


def _meet(old: Placed, arrivals: list[Placed], strangers: list[Placed]) -> None:
    day = arrivals[0].day
    others = [new for new in arrivals if not _companions(old, new)]
    heirs = [*strangers, *(new for new in arrivals if _bound_together(old, new))]
    if any(new.sheet.blank and (not new.entry.series or new.entry.body.withdraws) for new in others):
        old.end(day)
    elif any(not (new.sheet.blank or (new.entry.series and old.entry.series)) for new in others):
        old.end(day, restated=True)
    elif old.until != day and (heir := next((new for new in heirs if _follows_after_gap(old, new)), None)):
        old.end(day)
        old.warnings.append(
            f"Gap: {old.sheet.name} is taken to end on {day}, when {heir.sheet.name} has its place in the "
            f"schedule. Sheet {heir.sheet.cancels_number}, which that one cancels, is not on file."
        )
    elif old.until != day and old.sheet.components and _mostly_in(old, strangers):
        old.end(day)
        old.warnings.append(
            f"Gap: {old.sheet.name} is taken to end on {day}, when another sheet prices the same charges. "
            "A revision between the two may be missing."
        )


def _same_folio(old: Placed, new: Placed) -> bool:
    return old.sheet.folio is not None and old.sheet.folio == new.sheet.folio


def _follows_after_gap(old: Placed, new: Placed) -> bool:
    """Whether two serial numbers are the same page of their schedule, with revisions missing between."""
    cancels_another = bool(keys.cancelled_series(new.sheet)) and old.day < new.day
    return cancels_another and old.until is None and _same_folio(old, new)


def _bound_together(old: Placed, new: Placed) -> bool:
    """Whether two pages of one file are revisions of one sheet, as in a year's sheets kept as one PDF."""
    return _same_folio(old, new) and _mostly_in(old, [new])


def _prefer_numbered(arrivals: list[Placed]) -> None:
    """Two filings give one date's text, one with its sheet numbers and one without."""
    numbered = [one for one in arrivals if one.entry.series and one.sheet.components]
    for loose in [one for one in arrivals if not one.entry.series and one.sheet.components]:
        rivals = [one for one in numbered if not _companions(loose, one)]
        if not rivals:
            continue
        if loose.entry.body.corrections or all(one.basis is Basis.IMPLIED for one in rivals):
            for rival in rivals:
                rival.never(Status.SUPERSEDED)
            continue
        if not set(prices(loose.sheet)) <= {price for one in numbered for price in prices(one.sheet)}:
            rivals[0].warnings.append(
                f"{called(loose.sheet)} has other prices for {loose.day} in {loose.sheet.source}; "
                "the numbered sheets are used."
            )
        loose.never(Status.SUPERSEDED)
