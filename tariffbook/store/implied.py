"""The revisions that redlines prove to have existed, and the settling of their doubtful values."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffbook.model.changes import DAYS_IN, pair_components
from tariffbook.model.component import Certainty, Component
from tariffbook.model.filing import SummaryRow
from tariffbook.model.sheet import Copy, Sheet, Status
from tariffbook.model.tariff import Basis
from tariffbook.store import keys
from tariffbook.store.entries import Entry, Placed, called, charge_key, prices
from tariffbook.store.families import Families, name_of

Summaries = Callable[[str], Sequence[SummaryRow]]
"""Gives a filing's present/proposed table by the filing's id."""


def imply(
    group: list[Placed], relatives: list[Placed], families: Families, summaries: Summaries
) -> list[Placed]:
    """The struck readings in a lineage that match no revision on file.

    `relatives` are the schedule's copies that can't be told from this lineage's for want of sheet numbers.
    """
    filed = [*group, *relatives]
    struck = [
        (owner, entry, entry.sheet.prior)
        for owner in group
        for entry in (owner.entry, *owner.twins)
        if entry.sheet.prior and entry.sheet.prior.sections and not entry.sheet.prior.blank
    ]
    sure = {prior.effective for _, _, prior in struck if not prior.effective_alternatives}
    implied: list[Placed] = []
    for owner, entry, prior in sorted(struck, key=lambda one: _clarity(one[1], one[2])):
        old = _dated(_named(prior, owner.sheet), owner, sure)
        known = [other for other in filed if other is not owner]
        earlier = [other for other in known if other.effective and other.effective < owner.day]
        previous = max(earlier, key=lambda other: other.day, default=None)
        same_page = [other for other in implied if other.entry.series == entry.series]
        if _on_file(old, owner, known + same_page):
            continue
        if old.effective is None and previous:
            _warn_of_undated_change(previous, old, owner)
        elif old.effective or prices(old) != prices(owner.sheet):
            witnesses = [previous.sheet] if previous else []
            witnesses += [other for _, _, other in struck if other.effective == old.effective]
            if any(component.alternatives for component in old.components):
                tables = [
                    row for id in sorted({entry.filing.id, owner.entry.filing.id}) for row in summaries(id)
                ]
                old = _settled(old, witnesses, [] if owner.sheet.informational else tables)
            implied.append(_placed(entry, old, owner, families))
    return implied


def _clarity(entry: Entry, prior: Sheet) -> tuple[object, ...]:
    doubts = sum(bool(c.alternatives) for c in prior.components) + bool(prior.effective_alternatives)
    return -entry.body.corrections, doubts, entry.filed or date.max, entry.filing.id, entry.position


def _named(prior: Sheet, new: Sheet) -> Sheet:
    # A header that was retyped rather than marked reads the same in both directions.
    unmarked = prior.revision in (None, new.revision) and prior.number in (None, new.number)
    return replace(
        prior,
        copy=Copy.REDLINE,
        number=prior.number or new.number,
        revision=new.cancels if unmarked else prior.revision,
        cancels=None if unmarked else prior.cancels,
        schedule=prior.schedule or new.schedule,
        title=prior.title or new.title,
        stamps=(),
        docket=None if prior.docket == new.docket else prior.docket,
        order=None if prior.order == new.order else prior.order,
    )


def _dated(old: Sheet, owner: Placed, sure: set[date | None]) -> Sheet:
    """Keep the struck dates that come before the new one; another redline may then tell which it is."""
    limit = owner.sheet.effective or date.max
    days = [day for day in old.effective_alternatives or (old.effective,) if day and day < limit]
    days = [day for day in days if day in sure] or days
    if len(days) > 1:
        chosen = old.effective if old.effective in days else max(days)
        return replace(old, effective=chosen, effective_alternatives=tuple(days))
    certainty = Certainty.INFERRED if old.effective_alternatives else old.effective_certainty
    return replace(
        old, effective=min(days, default=None), effective_certainty=certainty, effective_alternatives=()
    )


def _on_file(old: Sheet, owner: Placed, known: Iterable[Placed]) -> bool:
    days = {old.effective, *old.effective_alternatives} - {None}
    for other in known:
        if other.effective is None and other.status is not Status.IN_EFFECT:
            continue
        if days & {other.sheet.effective, other.effective}:
            return True
        same_number = old.revision is not None and other.sheet.revision == old.revision
        if same_number and other.entry.series == owner.entry.series and other.day <= owner.day:
            return True
    return False


def _warn_of_undated_change(previous: Placed, old: Sheet, owner: Placed) -> None:
    on_file = {abs(component.amount) for component in previous.sheet.components}
    unknown = [c for c in old.components if not c.alternatives and abs(c.amount) not in on_file]
    # A price that answers to none on file, and isn't struck, may be a row that the redline inserts.
    paired = {
        change.new for change in pair_components(previous.sheet.components, old.components) if change.old
    }
    standing = {abs(component.amount) for component in owner.sheet.components}
    telling = [c for c in unknown if c in paired or abs(c.amount) not in standing]
    if on_file and telling:
        previous.warnings.append(
            f"Gap: a later redline ({telling[0].source}) gives {telling[0].amount:f} as the old "
            f"{telling[0].label}, which {previous.sheet.name} of {previous.day} doesn't have. A revision "
            f"that is not on file may have replaced it before {owner.day}."
        )


def _settled(old: Sheet, witnesses: list[Sheet], summary: list[SummaryRow]) -> Sheet:
    rows = [row for row in summary if _about(row, old)]
    return replace(old, components=tuple(_settle(c, witnesses, rows) for c in old.components))


def _about(row: SummaryRow, sheet: Sheet) -> bool:
    """By code or by title, since a table may give a schedule another code than its sheet does."""
    codes = {keys.code_key(word) for word in [row.schedule, *row.schedule.split()]} - {""}
    title = keys.title_key(row.schedule.partition("(")[0], sheet.schedule)
    return keys.code_key(sheet.schedule) in codes or "" != title == keys.title_key(
        sheet.title, sheet.schedule
    )


def _settle(component: Component, witnesses: list[Sheet], rows: list[SummaryRow]) -> Component:
    if not component.alternatives:
        return component
    # The table speaks of the very revision struck, so it outranks an older sheet.
    tabled: set[Decimal] = {abs(row.present) for row in rows if row.present is not None}
    if component.per == "day":
        tabled |= {amount / DAYS_IN["month"] for amount in tabled}
    seen = {
        abs(other.amount)
        for sheet in witnesses
        for other in sheet.components
        if not other.alternatives and charge_key(other) == charge_key(component)
    }
    for evidence in (tabled, seen):
        confirmed = {amount for amount in component.alternatives if abs(amount) in evidence}
        if len(confirmed) == 1:
            return replace(component, amount=confirmed.pop(), certainty=Certainty.INFERRED, alternatives=())
    return component


def _placed(entry: Entry, old: Sheet, owner: Placed, families: Families) -> Placed:
    warnings = [
        f"{called(old)} of {old.effective or 'unknown date'} is implied: no copy is on file, and it is "
        f"known only from the struck text of a later redline ({old.source})."
    ]
    if old.effective_alternatives:
        days = " or ".join(map(str, sorted(old.effective_alternatives)))
        warnings.append(f"The struck date of {old.name} is ambiguous: {days}.")
    status = Status.IN_EFFECT if old.effective else Status.SUPERSEDED
    family = owner.family or families.of(name_of(old, entry.filing.id))
    return Placed(entry, old, family, Basis.IMPLIED, status, old.effective, warnings=warnings)
