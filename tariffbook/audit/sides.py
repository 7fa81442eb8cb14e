"""Each schedule before a filing and after it."""

from collections import defaultdict
from collections.abc import Sequence

from tariffbook.audit.case import Case
from tariffbook.audit.names import schedule_key
from tariffbook.audit.twins import Twins
from tariffbook.model.filing import Filing
from tariffbook.model.report import Sides
from tariffbook.model.sheet import Sheet
from tariffbook.model.tariff import Revision


def schedule_sides(filing: Filing, history: Sequence[Revision] = ()) -> list[Sides]:
    """The old sheets are those that the audit's rate changes are measured from."""
    case = Case(filing, history, None)
    requested = {id(twins.sheet): twins for twins in case.requested}
    schedules: dict[str, list[Sheet]] = defaultdict(list)
    for sheet in case.standing:
        twins = requested.get(id(sheet))
        # A page left blank names no schedule, but takes its prices out of one.
        old = _old(case, twins) if twins else None
        if key := schedule_key(sheet) or (old and schedule_key(old)):
            schedules[key].append(sheet)
    return [_sides(case, sheets, requested) for sheets in schedules.values()]


def _old(case: Case, twins: Twins) -> Sheet | None:
    return case.descents[twins].replaced or twins.prior


def _sides(case: Case, sheets: list[Sheet], requested: dict[int, Twins]) -> Sides:
    own = [requested[id(sheet)] for sheet in sheets if id(sheet) in requested]
    before = [_old(case, requested[id(sheet)]) if id(sheet) in requested else sheet for sheet in sheets]
    unknown = [t.sheet for t in own if t.sheet.components and not _old(case, t)]
    changed = any(change.changed for twins in own for change in case.changes.get(twins, ()))
    return Sides(
        before=tuple(sheet for sheet in before if sheet and not sheet.blank),
        after=tuple(sheet for sheet in sheets if not sheet.blank),
        repriced=changed or (bool(unknown) and case.is_request),
        unknown=tuple(unknown),
        struck=any(t.prior and t.prior.components and not case.descents[t].replaced for t in own),
    )
