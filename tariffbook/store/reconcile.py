"""The timeline: a pure function of a set of sheets, in whatever order they arrived."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date

from tariffbook.model.numbering import natural_key
from tariffbook.model.sheet import Status
from tariffbook.model.tariff import Basis
from tariffbook.store.copies import lineages, merge_reprints, pair_redlines
from tariffbook.store.entries import Entry, Placed, View, called
from tariffbook.store.families import Families, name_of
from tariffbook.store.implied import Summaries, imply
from tariffbook.store.standing import stand
from tariffbook.store.succession import end_cancelled_numbers, end_within_schedule, rank, succeed


def reconcile(
    entries: Collection[Entry], families: Families, view: View, summaries: Summaries
) -> list[Placed]:
    """Every revision that the entries show, by sheet number and then oldest first."""
    known = [entry for entry in entries if _known(entry, view)]
    known.sort(key=lambda entry: (entry.filing.id, entry.position))
    groups = lineages(
        Placed(entry, entry.sheet, families.of(name_of(entry.sheet, entry.filing.id))) for entry in known
    )
    pair_redlines(groups)
    for lineage, group in groups.items():
        groups[lineage] = merge_reprints(group)
        for placed in groups[lineage]:
            stand(placed, view)
    filed = by_family(placed for group in groups.values() for placed in group)
    for (_, series), group in groups.items():
        kin = [other for family in sorted({one.family for one in group}) for other in filed.get(family, ())]
        group += imply(
            group, [other for other in kin if bool(other.entry.series) != bool(series)], families, summaries
        )
        group.sort(key=lambda placed: rank(placed, view))
        succeed(group, view)
    end_cancelled_numbers(groups)
    timeline = [placed for group in groups.values() for placed in group]
    timeline.sort(key=lambda one: (natural_key(one.entry.series), rank(one, view)))
    for members in by_family(timeline).values():
        end_within_schedule(members)
    for placed in timeline:
        _conclude(placed)
    return timeline


def by_family(timeline: Iterable[Placed]) -> dict[str, list[Placed]]:
    members = defaultdict(list)
    for placed in timeline:
        if placed.family:
            members[placed.family].append(placed)
    return members


def _known(entry: Entry, view: View) -> bool:
    """A sheet with no filing date was on file, at the latest, when it took effect."""
    return view.known_on is None or (entry.filed or entry.sheet.effective or date.max) <= view.known_on


def _conclude(placed: Placed) -> None:
    sheet = placed.sheet
    if placed.until:
        placed.status = Status.SUPERSEDED
    if sheet.effective_alternatives and placed.basis is Basis.FILED:
        days = " or ".join(map(str, sorted(sheet.effective_alternatives)))
        placed.warnings.append(f"The date of {sheet.name} is ambiguous: {days}.")
    if placed.entry.body.withdraws and placed.basis is Basis.FILED:
        placed.warnings.append(
            f"{called(sheet)} is taken to be withdrawn: the redline alone has it, and its sheets are blank."
        )
