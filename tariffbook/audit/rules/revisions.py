"""How each sheet follows from the revisions before it."""

from collections.abc import Iterator
from datetime import date
from itertools import chain

from tariffbook.audit.case import Case
from tariffbook.audit.comparison import bears_date, compare_bodies
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.lineage import VOID, struck_dates
from tariffbook.audit.names import is_serial, number_key
from tariffbook.audit.phrasing import charge, cite, edition, listed, price, revision_words
from tariffbook.audit.twins import Twins
from tariffbook.model.changes import pair_components
from tariffbook.model.component import Certainty, Component, Role
from tariffbook.model.finding import Severity
from tariffbook.model.numbering import normal_number
from tariffbook.model.page import Medium
from tariffbook.model.phrases import counted
from tariffbook.model.sheet import Action, Copy, Sheet, Status
from tariffbook.model.tariff import Revision

_Fault = tuple[Severity, str, object, object, Sheet | None]
"""Severity, words, expected, found, and the other revision if one is involved."""

_STOPS = (Action.CANCELLED, Action.SUSPENDED, Action.REJECTED, Action.WITHDRAWN)
_DAYS_OF_A_REPRINT = 366
"""A sheet dated this long before its filing, with nothing to show it new, is an old one printed again."""


def missing_revision(case: Case, ledger: Ledger) -> None:
    if not any(descent.before for descent in case.descents.values()):
        ledger.skipped(None, "No earlier revision of its sheets is on file.")
        return
    for twins, descent in case.descents.items():
        sheet = twins.sheet
        if descent.before is None:
            ledger.skipped(sheet, "No earlier revision of it is on file.")
            continue
        last = descent.before.sheet
        if not struck_dates(twins) and None in (sheet.revision, last.revision):
            ledger.skipped(sheet, f"{edition(sheet).capitalize()} doesn't say which revision it replaces.")
        else:
            ledger.checked(sheet, f"{edition(sheet).capitalize()} was traced back to {edition(last)}.")
        if descent.has_gap:
            _report_gap(case, twins, last, ledger)


def _report_gap(case: Case, twins: Twins, last: Sheet, ledger: Ledger) -> None:
    sheet, descent = twins.sheet, case.descents[twins]
    missing = "a revision" if descent.missing_number is None else revision_words(descent.missing_number)
    values: tuple[object, object] = (last.revision, descent.missing_number)
    sources = (cite(last, "revision"), cite(sheet, "cancels"))
    if descent.missing_dates and twins.prior:
        missing += f" of {' or '.join(map(str, descent.missing_dates))}"
        values = (last.effective, descent.missing_dates[0])
        sources = (cite(last, "effective"), cite(twins.prior, "effective"))
    message = f"{sheet.name} replaces {missing} that is not on file: the last one filed is {edition(last)}."
    was, struck = (_billed(reading) for reading in (last, twins.prior))
    moved = [
        f"{charge(change.new)} went from {price(change.old)} to {price(change.new)}"
        for change in pair_components(was, struck)
        if change.old and change.new and change.old.amount != change.new.amount
        if Certainty.AMBIGUOUS not in (change.old.certainty, change.new.certainty)
    ]
    if moved:
        message += f" In between, {listed(moved)}."
    # The revision may have been filed and merely never ingested.
    ledger.find(Severity.WARNING, sheet, message, sources, *values)


def _billed(sheet: Sheet | None) -> list[Component]:
    return [component for component in (sheet.components if sheet else ()) if component.role is Role.CHARGE]


def revision_sequence(case: Case, ledger: Ledger) -> None:
    headed = [(t, header) for t in case.requested for header in (t.sheet, *t.sheet.inner_headers)]
    headed = [(twins, header) for twins, header in headed if header.revision is not None]
    if not headed:
        ledger.skipped(None, "No header gives a revision number.")
    for twins, header in headed:
        ledger.checked(header, f"{edition(header).capitalize()} was compared with what it cancels.")
        disputed = {found.field for found in case.mismatches.get(twins, ())}
        if disputed & {"number", "revision", "cancels", "cancels_number"}:
            continue
        fault = next(
            chain(_sequence_faults(case, header), _date_faults(case, twins) if header is twins.sheet else ()),
            None,
        )
        if fault:
            severity, words, expected, found, other = fault
            if header.medium is Medium.CONVERTED and twins.clean is None:
                severity = Severity.NOTE
            first = cite(other, "revision") if other else cite(header, "cancels")
            sources = (first, cite(header, "revision"))
            if isinstance(found, str):
                sources = (cite(header, "number"), cite(header, "cancels_number"))
            ledger.find(severity, header, f"{header.name} {words}.", sources, expected, found)


def _sequence_faults(case: Case, sheet: Sheet) -> Iterator[_Fault]:
    """The faults of a header, the most telling first."""
    own, cancels = sheet.revision or 0, sheet.cancels
    firm = Severity.ERROR if case.is_request and sheet.medium is not Medium.CONVERTED else Severity.WARNING
    if sheet.cancels_number and normal_number(sheet.cancels_number) != number_key(sheet):
        if not is_serial(sheet.number):
            words = f"cancels sheet {sheet.cancels_number}, not its own number"
            yield firm if own else Severity.WARNING, words, sheet.number, sheet.cancels_number, None
        return
    others = [r for r in case.lineage.others(sheet) if r.sheet.number and r.sheet.revision is not None]
    if cancels == own and sheet.substitute:
        return
    if cancels is not None and own <= cancels:
        words = f"is {revision_words(own)} but cancels {revision_words(cancels)}"
        # A new volume starts its sheets afresh, cancelling those of the old one.
        yield firm if own else Severity.NOTE, words, cancels + 1, own, None
    elif cancels is not None and (skipped := _unexplained(cancels, own, others)):
        which = listed([str(number) for number in skipped])
        words = f"is revision {own} but cancels {revision_words(cancels)}, skipping {which}"
        yield firm, words, cancels + 1, own, None
    earlier = [
        r for r in others if r.status not in VOID and not case.is_later(r) and _took_effect_before(r, sheet)
    ]
    if earlier and own and not _was_stopped(sheet) and (last := earlier[-1].sheet).revision is not None:
        if last.revision >= own:
            words = f"is {revision_words(own)}, but {edition(last)} is already on file"
            yield firm, words, last.revision + 1, own, last
        elif cancels is not None and cancels < last.revision:
            words = f"cancels {revision_words(cancels)}, which {edition(last)} had already replaced"
            yield firm, words, last.revision, cancels, last


def _date_faults(case: Case, twins: Twins) -> Iterator[_Fault]:
    """A revision can't take effect before the one that it cancels. If it is retroactive too, that is told."""
    sheet, descent = twins.sheet, case.descents[twins]
    before = descent.before if descent.named else None
    if before is None or before.effective is None or _was_stopped(before.sheet) or not bears_date(sheet):
        return
    latest = max(copy.effective or date.min for copy in twins.copies)
    if (case.filing.filed or date.min) <= latest < before.effective:
        words = f"takes effect on {latest}, before {edition(before.sheet)}, which it cancels"
        yield Severity.WARNING, words, before.effective, latest, before.sheet


def _unexplained(cancels: int, own: int, others: list[Revision]) -> list[int]:
    """Numbers are rightly skipped for revisions that were filed and never took effect."""
    known = {revision.sheet.revision for revision in others}
    return [number for number in range(cancels + 1, min(own, cancels + 1000)) if number not in known]


def _took_effect_before(revision: Revision, sheet: Sheet) -> bool:
    applied = (
        revision.status in (Status.IN_EFFECT, Status.SUPERSEDED) and revision.effective != revision.until
    )
    return bool(applied and revision.effective and sheet.effective and revision.effective < sheet.effective)


def conflicting_revisions(case: Case, ledger: Ledger) -> None:
    places = {id(twins.sheet): place for place, twins in enumerate(case.twins)}
    for twins in case.twins:
        sheet = twins.sheet
        if sheet.effective is None:
            continue
        ledger.checked(sheet, f"Any other text of it for {sheet.effective} was looked for.")
        for other in case.lineage.others(sheet):
            # Two sheets of this filing are compared once, at the second.
            if places.get(id(other.sheet), -1) < places[id(sheet)] and _rivals(case, other, sheet):
                _report_conflict(case, other, twins, ledger)


def _rivals(case: Case, other: Revision, sheet: Sheet) -> bool:
    if other.sheet.effective != sheet.effective or other.status in VOID or case.is_later(other):
        return False
    if not other.filing and not (
        sheet.number
        and sheet.revision == other.sheet.revision
        and (sheet.revision is not None or not sheet.continued)
    ):
        # Within one document, only a whole header shows that two pages are the same sheet.
        apart = sheet.informational != other.sheet.informational
        return not sheet.number and (apart or _prices_again(other.sheet, sheet))
    if sheet.revision is not None and (other.sheet.revision or 0) > sheet.revision:
        return False
    return not _was_stopped(other.sheet) and not sheet.substitute


def _prices_again(one: Sheet, other: Sheet) -> bool:
    """Whether two clean texts of a schedule each begin it and price the same charges."""
    charges = [[(c.label, c.per) for c in sheet.components] for sheet in (one, other)]
    whole = all(sheet.copy is Copy.CLEAN and sheet.schedule and not sheet.continued for sheet in (one, other))
    return whole and bool(charges[0]) and charges[0] == charges[1] and one.title == other.title


def _was_stopped(sheet: Sheet) -> bool:
    """Whether a stamp shows that it didn't take effect as printed."""
    return any(stamp.action in _STOPS for stamp in sheet.stamps)


def _report_conflict(case: Case, other: Revision, twins: Twins, ledger: Ledger) -> None:
    sheet, rival = twins.sheet, other.sheet
    found = [d for d in compare_bodies([(rival, sheet)])[0] if d.severity is not Severity.NOTE]
    if not found or (twins.redline and twins.clean and not compare_bodies([(rival, twins.redline)])[0]):
        return
    first = min(found, key=lambda d: (d.severity is not Severity.ERROR, d.prices is None))
    certain = sheet.effective_certainty is rival.effective_certainty is Certainty.READ
    plain = certain and sheet.revision == rival.revision and (other.filing or case.is_request)
    severity = first.severity if plain else first.at_most(Severity.WARNING).severity
    there = "the copy on file" if other.filing else "the first copy"
    more = f" (and {counted(len(found) - 1, 'other difference')})" if len(found) > 1 else ""
    sentence = first.sentence(there, "this one")
    message = f"Two texts of {sheet.name} take effect on {sheet.effective}: {sentence}{more}."
    if (sheet.revision, sheet.number) != (rival.revision, rival.number):
        message += " As this one is the later revision, the other may never have applied."
    ledger.find(severity, sheet, message, first.sources, first.expected, first.found, first.passages)


def retroactive(case: Case, ledger: Ledger) -> None:
    filed = case.filing.filed
    if filed is None:
        ledger.skipped(None, "The filing date is unknown. Give it with --filed.")
        return
    for twins in case.requested:
        sheet = twins.sheet
        if sheet.effective is None:
            ledger.skipped(sheet, "It has no effective date.")
            continue
        ledger.checked(sheet, f"Its effective date was compared with the filing date, {filed}.")
        dates = [
            day for copy in twins.copies for day in (copy.effective, *copy.effective_alternatives) if day
        ]
        if max(dates) < filed and (severity := _how_surely_new(case, twins, (filed - sheet.effective).days)):
            early = counted((filed - sheet.effective).days, "day")
            message = (
                f"{sheet.name} takes effect on {sheet.effective}, {early} before it was filed on {filed}."
            )
            sources = (case.filing.filed_source, cite(sheet, "effective"))
            ledger.find(severity, sheet, message, sources, filed, sheet.effective)


def _how_surely_new(case: Case, twins: Twins, days_early: int) -> Severity | None:
    """None for an old sheet that is merely printed again."""
    sheet = twins.sheet
    if case.is_on_file(sheet):
        return None
    shown = bool(struck_dates(twins)) or (twins.marked and sheet.medium is not Medium.CONVERTED)
    if shown or case.is_listed(sheet):
        return Severity.ERROR if sheet.effective_certainty is Certainty.READ else Severity.WARNING
    if twins.redline or (days_early > _DAYS_OF_A_REPRINT and case.descents[twins].before is None):
        return None
    if sheet.effective != case.effective and case.descents[twins].before is None:
        return Severity.NOTE
    return Severity.WARNING
