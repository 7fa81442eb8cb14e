"""Which sheets make up a whole tariff on a day, and which are wanting."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from tariffbook.model.component import Certainty
from tariffbook.model.filing import Filing
from tariffbook.model.numbering import natural_key, normal_number
from tariffbook.model.report import Exhibit, ExhibitEntry
from tariffbook.model.sheet import Sheet, Status
from tariffbook.model.tariff import Basis, Revision
from tariffbook.reports.filing import unread_page_warnings
from tariffbook.store.store import Store

_GAP = "Gap: "
_HELD_BACK = (Status.PROPOSED, Status.SUSPENDED, Status.REJECTED, Status.WITHDRAWN)


def gather_exhibit(store: Store, utility: str | None, on: date, known_on: date | None) -> Exhibit:
    history = store.history(utility, known_on=known_on)
    every = history.revisions()
    standing = [
        one for one in history.revisions(on=on, lines=True) if one.sheet.number or not one.sheet.blank
    ]
    day = min(on, date.max - timedelta(1))
    absent: list[str] = []
    for schedule in history.schedules():
        if history.lookup(schedule.code):
            for tariff in history.tariffs(schedule.code, day, day + timedelta(1)):
                absent += tariff.missing
                if any(one.carried for one in tariff.revisions):
                    whole = history.tariff(schedule.code, day, lines=True)
                    standing += [one for one in whole.revisions if one.carried]
    gaps = list(_gaps(every, standing, on))
    gaps += [f"{_capital(gap)}." for gap in absent if not _told(gap, gaps)]
    gaps += [_capital(w.removeprefix(_GAP)) for one in standing for w in one.warnings if w.startswith(_GAP)]
    filings = [store.filing(id) for id in dict.fromkeys(one.filing for one in standing)]
    unread = (warning for filing in filings for warning in unread_page_warnings(filing))
    gaps += [f"Not read, so a sheet may be missing: {warning}" for warning in unread]
    gaps += _never_filed(filings, every, standing)
    ended = _ended_pages(every, standing)
    entries = [ExhibitEntry(one, tuple(_notes(one, ended))) for one in _in_order(standing)]
    pending = tuple(_pending(every, on))
    return Exhibit(history.utility, on, known_on, tuple(entries), tuple(dict.fromkeys(gaps)), pending)


def _never_filed(filings: list[Filing], every: Sequence[Revision], standing: list[Revision]) -> Iterator[str]:
    """Sheets that a letter or a table of contents names, and of which no revision is on file."""
    if 2 * sum(not one.sheet.number for one in standing) > len(standing):
        yield "Most sheets were read without a number, so nothing shows whether any is missing."
        return
    known = {normal_number(one.sheet.number) for one in every if one.sheet.number}
    # A table of contents may give 12 for a schedule whose sheets are 12.1 and 12.2.
    known |= {re.split(r"[.-]", number)[0] for number in known}
    for filing in filings:
        wanting = [
            one for one in filing.listings if not (one.withdrawn or normal_number(one.number) in known)
        ]
        if names := sorted({one.number for one in wanting}, key=natural_key):
            yield f"Listed in {wanting[0].source.file}, but not on file: sheet {', '.join(names)}."


def _told(gap: str, gaps: list[str]) -> bool:
    return any(f" of {told.partition(':')[0].lower()} in force" in gap.lower() for told in gaps)


def _in_order(revisions: list[Revision]) -> list[Revision]:
    """By sheet number; but serial numbers, and sheets with none, keep to their schedules."""
    serial = sum(bool(one.sheet.cancels_number) and one.sheet.folio is not None for one in revisions)
    by_schedule = 2 * (serial + sum(not one.sheet.number for one in revisions)) > len(revisions)

    def place(revision: Revision) -> tuple[object, ...]:
        sheet = revision.sheet
        if sheet.number and not by_schedule:
            return 0, natural_key(sheet.book), natural_key(sheet.number), revision.carried
        spot = sheet.source.page or sheet.source.line or 0
        part = sheet.blank, not sheet.schedule, natural_key(_family(sheet))
        return 1, part, revision.carried, sheet.folio or 0, natural_key(sheet.number), spot

    return sorted(revisions, key=place)


def _family(sheet: Sheet) -> str:
    return sheet.schedule or sheet.title or ""


def _slot(sheet: Sheet) -> tuple[str | None, str]:
    return (sheet.book or "", normal_number(sheet.number)) if sheet.number else (None, _family(sheet))


def _gaps(every: Sequence[Revision], standing: Sequence[Revision], on: date) -> Iterator[str]:
    slots: dict[object, list[Revision]] = defaultdict(list)
    for one in every:
        slots[_slot(one.sheet)].append(one)
    filled = {_slot(one.sheet) for one in standing}
    # A schedule that stands whole, with no sheet numbers, holds whatever its numbered sheets did.
    whole = {_family(one.sheet) for one in standing if not one.sheet.number}
    present = {_family(one.sheet) for one in standing}
    numbers = {normal_number(one.sheet.number) for one in every if one.sheet.number}
    for slot, own in slots.items():
        sheet = own[0].sheet
        yield from (_undated(one) for one in own if _is_undated(one))
        covered = slot in filled or (_family(sheet) or None) in (whole if sheet.number else present)
        if not covered and (reason := _why_absent(own, on, numbers)):
            yield f"{_capital(sheet.name)}: {reason}"


def _is_undated(one: Revision) -> bool:
    return one.effective is None and one.basis is Basis.FILED and one.status is Status.IN_EFFECT


def _undated(one: Revision) -> str:
    return (
        f"{_capital(one.sheet.name)}: the copy at {one.sheet.source} has no effective date, and is left out."
    )


def _why_absent(own: list[Revision], on: date, numbers: set[str]) -> str | None:
    dated = sorted((one for one in own if one.effective), key=lambda one: one.effective or on)
    if earlier := [one for one in dated if (one.effective or on) <= on]:
        last = earlier[-1]
        return f"the revision that replaced it on {last.until} is not on file." if last.lost else None
    if not dated:
        return None
    first = dated[0].sheet
    cancelled = first.cancels_number and normal_number(first.cancels_number)
    if cancelled and cancelled != normal_number(first.number or "") and cancelled in numbers:
        return None
    opening = f"the earliest copy on file took effect on {dated[0].effective}"
    if first.revision or first.cancels is not None or cancelled or first.prior:
        return f"{opening}, and replaces an earlier one that is not on file."
    return None if first.revision == 0 else f"{opening}. Nothing on file says whether it had a forerunner."


def _pending(every: Sequence[Revision], on: date) -> Iterator[str]:
    for one in every:
        dated = one.sheet.effective
        if one.basis is Basis.FILED and dated and dated <= on:
            opening = f"{_capital(one.sheet.name)}, dated {dated} ({one.sheet.source}),"
            if one.effective is None and one.status in _HELD_BACK:
                yield f"{opening} is {one.status}."
            elif one.effective and one.effective > on:
                yield f"{opening} did not take effect until {one.effective}."


def _ended_pages(every: Sequence[Revision], standing: Sequence[Revision]) -> dict[tuple[str, int], str]:
    """Pages that print a sheet that was not in force, with that sheet's name."""
    in_force = {one.ref for one in standing if one.basis is Basis.FILED}
    others = (one.sheet for one in every if one.basis is Basis.FILED and one.ref not in in_force)
    return {(sheet.source.document, page): sheet.name for sheet in others for page in sheet.pages}


def _notes(revision: Revision, ended: dict[tuple[str, int], str]) -> Iterator[str]:
    sheet = revision.sheet
    if revision.basis is Basis.FILED and not revision.carried:
        sharing = {ended.get((sheet.source.document, page)) for page in sheet.pages}
        yield from (f"Its page also prints {name}, not in force." for name in sorted(filter(None, sharing)))
    if sheet.effective and revision.effective != sheet.effective and revision.basis is Basis.FILED:
        yield f"It prints the date {sheet.effective}, but took effect on {revision.effective}."
    for component in sheet.components:
        if component.certainty is Certainty.CORRECTED:
            yield f"A reviewer set “{component.label}” to {component.amount:f}. The page is as filed."
        elif component.certainty is Certainty.AMBIGUOUS:
            readings = " or ".join(f"{one:f}" for one in component.alternatives or (component.amount,))
            yield f"“{component.label}” was not read with certainty: {readings}."
    yield from revision.warnings


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]
