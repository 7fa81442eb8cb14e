"""From copies to revisions: a clean sheet, its redline and a reprint of it are one revision."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

from tariffbook.model.sheet import Sheet, Stamp, Status
from tariffbook.store import keys
from tariffbook.store.entries import Entry, Placed, called

Lineage = tuple[str, str]
"""What a run of revisions shares: (scope, sheet number), or (schedule, "") where there is no number."""


def lineages(copies: Iterable[Placed]) -> dict[Lineage, list[Placed]]:
    numbered: dict[str, list[Placed]] = defaultdict(list)
    found: dict[Lineage, list[Placed]] = defaultdict(list)
    for copy in copies:
        if copy.entry.series:
            numbered[copy.entry.series].append(copy)
        else:
            found[copy.family or copy.entry.ref, ""].append(copy)
    # Where several schedules each have a page 1, numbers start afresh in every schedule.
    openers: dict[str, set[str]] = defaultdict(set)
    for copy in numbered.get("1", ()):
        openers[keys.code_key(copy.sheet.book)].add(copy.family)
    paged = {family for families in openers.values() if len(families - {""}) > 1 for family in families} - {
        ""
    }
    for series, group in numbered.items():
        for copy, scope in zip(group, _scopes(group, paged | _side_by_side(group)), strict=True):
            found[scope, series].append(copy)
    return found


def _side_by_side(group: list[Placed]) -> set[str]:
    """The schedules that one filing shows to have different sheets under one number."""
    printed: dict[tuple[str, str | None], list[Placed]] = defaultdict(list)
    for copy in group:
        if copy.family and not (copy.entry.redline or copy.sheet.informational or copy.sheet.blank):
            printed[copy.entry.filing.id, copy.sheet.book].append(copy)
    return {
        copy.family
        for copies in printed.values()
        if len({copy.family for copy in copies}) > 1 and len({(c.sheet.revision, c.day) for c in copies}) > 1
        for copy in copies
    }


def _scopes(group: list[Placed], paged: set[str]) -> list[str]:
    """A copy whose book was not read joins the one book that has its number for its schedule."""
    scopes = [copy.family if copy.family in paged else keys.code_key(copy.sheet.book) for copy in group]
    books: dict[str, set[str]] = defaultdict(set)
    for copy, scope in zip(group, scopes, strict=True):
        if scope:
            books[copy.family].add(scope)
    # A schedule is in one book at a time, so a reissued or renamed book continues the old one.
    renamed: dict[str, str] = {}
    for family, own in sorted(books.items()):
        if family and _never_together([copy for copy in group if copy.family == family]):
            renamed |= dict.fromkeys(own, min(own))
    scopes = [renamed.get(scope, scope) for scope in scopes]
    known = {family: {renamed.get(scope, scope) for scope in own} for family, own in books.items()}
    every = set(scopes) - {""}
    for index, copy in enumerate(group):
        fitting = known.get(copy.family, set()) if copy.family else every
        if not scopes[index] and len(fitting) == 1:
            scopes[index] = min(fitting)
    return scopes


def _never_together(copies: list[Placed]) -> bool:
    books = {(copy.entry.filing.id, keys.code_key(copy.sheet.book)) for copy in copies if copy.sheet.book}
    return len(books) == len({filing for filing, _ in books})


def pair_redlines(groups: Mapping[Lineage, list[Placed]]) -> None:
    """Take each redline that has a clean copy out of its lineage, and make it that copy's twin."""
    of_schedule: dict[str, list[Placed]] = defaultdict(list)
    for group in groups.values():
        for copy in group:
            if copy.family and not copy.entry.redline:
                of_schedule[copy.family].append(copy)
    for group in groups.values():
        for redline in [copy for copy in group if copy.entry.redline and not copy.entry.body.withdraws]:
            # Converters lose the numbers of some pages and keep those of others.
            loose = [
                c for c in of_schedule[redline.family] if bool(c.entry.series) != bool(redline.entry.series)
            ]
            cleans = [copy for copy in group if not copy.entry.redline]
            if twin := _twin(redline, cleans, group) or _twin(redline, loose, []):
                twin.twins.append(redline.entry)
                group.remove(redline)
            elif not (redline.sheet.blank or redline.entry.body.corrections):
                redline.warnings.append(
                    f"{called(redline.sheet)} is read from a redline ({redline.sheet.source}); "
                    "no clean copy is on file."
                )


def _twin(redline: Placed, cleans: list[Placed], group: list[Placed]) -> Placed | None:
    sheet, filing = redline.sheet, redline.entry.filing.id
    dates = {sheet.effective, *sheet.effective_alternatives} - {None}
    # The copies of one filing may disagree on the date. That is for the audit, and makes no second revision.
    taken = {
        other.sheet.effective
        for other in group
        if other.entry.redline and other.entry.filing.id == filing and other is not redline
    }

    def fit(clean: Placed) -> tuple[bool, ...]:
        together = clean.entry.filing.id == filing
        same_revision = sheet.revision is not None and clean.sheet.revision == sheet.revision
        spare = clean.sheet.informational == sheet.informational and clean.sheet.effective not in taken
        same_day = clean.sheet.effective in dates and (
            together or same_revision or None in (sheet.revision, clean.sheet.revision)
        )
        near = same_revision and _days_apart(clean.sheet, sheet) < _SAME_FILING_DAYS
        return same_day or near or (together and spare), together, same_day, clean.family == redline.family

    best = max(cleans, key=fit, default=None)
    return best if best and fit(best)[0] else None


_SAME_FILING_DAYS = 370


def _days_apart(one: Sheet, other: Sheet) -> int:
    return abs((one.effective - other.effective).days) if one.effective and other.effective else 0


def merge_reprints(group: list[Placed]) -> list[Placed]:
    """Keep one of the copies that print the same revision in the same words."""
    kept: dict[tuple[object, ...], list[Placed]] = defaultdict(list)
    for copy in sorted(group, key=lambda copy: _authority(copy.entry), reverse=True):
        same = kept[copy.sheet.effective, copy.sheet.revision]
        original = next((other for other in same if _reprints(copy.entry, other.entry)), None)
        if original is None:
            same.append(copy)
            continue
        original.twins += copy.twins
        if stamps := [s for s in copy.sheet.stamps if not any(_alike(s, t) for t in original.sheet.stamps)]:
            original.sheet = replace(original.sheet, stamps=(*original.sheet.stamps, *stamps))
    return [copy for same in kept.values() for copy in same]


def _alike(one: Stamp, other: Stamp) -> bool:
    return (one.action, one.on) == (other.action, other.on)


def _reprints(copy: Entry, original: Entry) -> bool:
    if (copy.body.digest, copy.body.withdraws) != (original.body.digest, original.body.withdraws):
        return False
    # A refused filing stays in the history beside the one that took effect with the same words.
    return copy.filing.status in (None, Status.IN_EFFECT, original.filing.status) or copy.sheet.informational


def _authority(entry: Entry) -> tuple[object, ...]:
    """A corrected copy comes first, then the filing that first proposed the sheet."""
    filed = -(entry.filed or date.max).toordinal()
    return entry.body.corrections, not entry.sheet.informational, filed, entry.filing.id, -entry.position
