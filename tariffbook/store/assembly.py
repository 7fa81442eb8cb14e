"""A schedule on each stretch of days, assembled from the sheets in force."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise

from rapidfuzz import fuzz

from tariffbook.model.component import Certainty, Component, Kind
from tariffbook.model.provision import Provision
from tariffbook.model.sheet import Sheet, Status
from tariffbook.model.source import Source
from tariffbook.model.tariff import Basis, Revision, Tariff
from tariffbook.store import keys
from tariffbook.store.codec import place
from tariffbook.store.entries import Placed, called, charge_key

_SAME_HEADING = 85
# A sheet may have several provisions of these types, told apart by the first of these fields that is set.
_TELLING_FIELDS = ("code", "name", "period", "option", "fixture", "charge", "bound", "topic")


def assemble(
    utility: str, members: list[Placed], start: date, end: date, load: Callable[[Placed], Revision]
) -> Iterator[Tariff]:
    """The schedule's stretches that overlap the days from `start` to before `end`."""
    days = sorted({day for one in members for day in (one.effective, one.until) if day})
    for first, until in pairwise([*days, date.max]):
        if until <= start or first >= end:
            continue
        standing = [one for one in members if one.in_force(first) and not one.sheet.blank]
        if not standing:
            continue
        revisions = [load(one) for one in standing]
        revisions += _carried(standing, members, first, load)
        absent = _absent(members, first)
        # What is left of a schedule whose main prices are withdrawn or not on file is no tariff.
        gone = [one.sheet for one in (*absent, *_ended(members, standing, first))]
        if _weight(revision.sheet for revision in revisions) >= _weight(gone):
            tariff = _tariff(utility, revisions, first, None if until == date.max else until)
            yield _with_doubts(tariff, absent, members)


def _weight(sheets: Iterable[Sheet]) -> tuple[bool, bool]:
    """Whether they have monthly rates, and whether they have any price at all."""
    kinds = {component.kind for sheet in sheets for component in sheet.components}
    return bool(kinds & {Kind.FIXED, Kind.ENERGY, Kind.DEMAND}), bool(kinds)


def _tariff(utility: str, revisions: list[Revision], start: date, until: date | None) -> Tariff:
    priced = [one for one in revisions if one.sheet.components] or revisions
    named = max(revisions, key=lambda one: (bool(one.sheet.schedule), not one.carried, one.effective))
    title = named.sheet.title or next(filter(None, (one.sheet.title for one in revisions)), None)
    return Tariff(
        utility=utility,
        schedule=named.sheet.schedule or title or "",
        title=title,
        effective=max(one.effective or start for one in priced),
        start=start,
        until=until,
        revisions=tuple(revisions),
        components=tuple(component for one in revisions for component in one.sheet.components),
        provisions=tuple(provision for one in revisions for provision in one.sheet.provisions),
        basis=Basis.IMPLIED if any(one.basis is Basis.IMPLIED for one in priced) else Basis.FILED,
        status=Status.SUPERSEDED if until else Status.IN_EFFECT,
    )


def _with_doubts(tariff: Tariff, absent: list[Placed], members: list[Placed]) -> Tariff:
    warnings = [warning for revision in tariff.revisions for warning in revision.warnings]
    warnings += [_doubt(c) for c in tariff.components if c.certainty is Certainty.AMBIGUOUS]
    gaps = {
        one: f"the revision of {one.sheet.name} in force from {tariff.start} is not on file" for one in absent
    }
    warnings += [f"Gap: {gap}." for gap in gaps.values()]
    for one in members:
        if one.effective is None and one.status is Status.IN_EFFECT and one.sheet.components:
            warnings += one.warnings
        elif _left_out(one, members) and tariff.start < one.day < (tariff.until or date.max):
            warnings.append(
                f"{called(one.sheet)} of {one.day} ({one.sheet.source}) is not applied: its filing was "
                "replaced by one that doesn't have it."
            )
    missing = dict.fromkeys(
        gap for one, gap in gaps.items() if any(c.kind is not Kind.FEE for c in one.sheet.components)
    )
    return replace(tariff, warnings=tuple(dict.fromkeys(warnings)), missing=tuple(missing))


def _doubt(component: Component) -> str:
    readings = " or ".join(f"{amount:f}" for amount in component.alternatives or (component.amount,))
    doubt = readings if component.alternatives[1:] else f"{readings} may be misread, or not of this revision"
    return (
        f"{component.label} is ambiguous: {doubt} ({component.source}). Settle it with `tariffbook correct`."
    )


def _left_out(placed: Placed, members: list[Placed]) -> bool:
    if placed.entry.filing.status is not Status.SUPERSEDED or placed.basis is Basis.IMPLIED:
        return False
    number = keys.code_key(placed.entry.filing.document_number)
    resubmitted = [one for one in members if keys.code_key(one.entry.filing.replaces) == number]
    return all(one.entry.series != placed.entry.series for one in resubmitted)


def _absent(members: list[Placed], day: date) -> list[Placed]:
    """A copy of each sheet that is proved to have existed on the day, in a revision that is not on file."""
    standing = [one for one in members if one.in_force(day)]
    covered, on_file = ({one.entry.series for one in group} for group in (standing, members))
    if "" in covered or covered == on_file:
        return []
    before: dict[str, Placed] = {}
    after: dict[str, Placed] = {}
    for one in sorted(members, key=lambda one: one.day):
        if one.effective and one.entry.series and one.entry.series not in covered:
            if one.effective <= day:
                before[one.entry.series] = one
            else:
                after.setdefault(one.entry.series, one)
    companions = {one.entry.filing.id for one in standing}
    filled = {one.sheet.folio for one in standing} - {None}
    absent = [one for one in before.values() if one.lost]
    for series, one in after.items():
        sheet, cancelled = one.sheet, keys.cancelled_series(one.sheet)
        revised = bool(sheet.revision) or sheet.cancels is not None or series != keys.number_key(sheet.number)
        # A reissued book starts every sheet again at Original, so only the lack of main prices tells.
        leads = _weight([sheet]) > _weight(other.sheet for other in standing)
        snapshot = one.entry.filing.id in companions
        unmatched = cancelled not in on_file and sheet.folio not in filled
        proved = (snapshot and unmatched) if cancelled else revised
        if series not in before and not sheet.blank and (proved or (leads and snapshot)):
            absent.append(one)
    return absent


def _ended(members: list[Placed], standing: list[Placed], day: date) -> list[Placed]:
    """The sheets that have ended since the latest of those still standing began."""
    latest = max(one.day for one in standing)
    return [one for one in members if one.until and latest < one.until <= day]


def _carried(
    standing: list[Placed], members: list[Placed], day: date, load: Callable[[Placed], Revision]
) -> list[Revision]:
    """The sections of replaced copies that no later copy restates or drops."""
    replaced = [one for one in members if one.restated and one.until and one.until <= day]
    if not replaced:
        return []
    # Nothing carries across a withdrawal, or across revisions that are not on file.
    ends = {one.until for one in members if one.until and one.until <= day and not one.restated}
    lapsed = max((end for end in ends if _lapsed(members, end)), default=date.min)
    headings = {heading for one in standing for heading in _headings(one)}
    sheets = [one.sheet for one in standing]
    carried = []
    for old in sorted(replaced, key=lambda one: one.day, reverse=True):
        if old.day < lapsed:
            break
        kept = _unstated(old, headings, sheets)
        headings |= _headings(old)
        if kept:
            carried.append(_cut(old, load(old), kept))
            sheets.append(carried[-1].sheet)
    return carried


def _lapsed(members: list[Placed], day: date) -> bool:
    return not any(one.in_force(day) and not one.sheet.blank for one in members)


def _headings(placed: Placed) -> set[str]:
    """Those that the copy states, and those that its redline shows and it drops."""
    sheets = [placed.sheet, placed.sheet.prior]
    sheets += [sheet for twin in placed.twins for sheet in (twin.sheet, twin.sheet.prior)]
    return {keys.title_key(section.heading) for sheet in sheets if sheet for section in sheet.sections}


def _section(placed: Placed, source: Source) -> int:
    return max(0, bisect_right(placed.starts, place(source)) - 1)


def _unstated(old: Placed, headings: set[str], newer: list[Sheet]) -> set[int]:
    """The sections to carry. One whose charges or terms are given anew is restated under another heading."""
    kept = {
        index
        for index, section in enumerate(old.sheet.sections)
        if (heading := keys.title_key(section.heading))
        and heading not in headings
        and not any(fuzz.ratio(heading, other) >= _SAME_HEADING for other in headings)
    }
    charges = {_charge(component) for sheet in newer for component in sheet.components}
    terms = {_term(provision) for sheet in newer for provision in sheet.provisions}
    kept -= {_section(old, c.source) for c in old.sheet.components if _charge(c) in charges}
    return kept - {_section(old, p.source) for p in old.sheet.provisions if _term(p) in terms}


def _charge(component: Component) -> object:
    one_of_many = component.kind in (Kind.FEE, Kind.PERCENT) or component.role != "charge"
    return charge_key(component)[:2] if one_of_many else component.kind


def _term(provision: Provision) -> tuple[str, str]:
    telling = next(filter(None, (getattr(provision, name, None) for name in _TELLING_FIELDS)), "")
    return provision.type, keys.code_key(str(telling or getattr(provision, "text", "")))


def _cut(old: Placed, revision: Revision, kept: set[int]) -> Revision:
    whole = revision.sheet
    sheet = replace(
        whole,
        sections=tuple(section for index, section in enumerate(whole.sections) if index in kept),
        components=tuple(c for c in whole.components if _section(old, c.source) in kept),
        provisions=tuple(p for p in whole.provisions if _section(old, p.source) in kept),
        unread=tuple(source for source in whole.unread if _section(old, source) in kept),
        prior=None,
    )
    notes = [
        f"{called(sheet)} keeps {c.label} from {old.day} ({c.source}): no later copy restates its section."
        for c in sheet.components[:1]
    ]
    return replace(
        revision, sheet=sheet, carried=True, warnings=(*revision.warnings, *notes) if notes else ()
    )
