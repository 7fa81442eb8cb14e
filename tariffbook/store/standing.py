"""Whether and when one copy took effect, from its stamps and from what the user said."""

from datetime import date

from tariffbook.model.component import Certainty
from tariffbook.model.sheet import Action, Stamp, Status
from tariffbook.store.entries import Placed, View, called, stamped

_ENDINGS = {
    Action.REJECTED: Status.REJECTED,
    Action.WITHDRAWN: Status.WITHDRAWN,
    Action.CANCELLED: Status.WITHDRAWN,
}


def stand(placed: Placed, view: View) -> None:
    """Set the status and dates that the copy has by itself, before its successors are considered."""
    entry, sheet = placed.entry, placed.sheet
    stamps = [stamp for stamp in sheet.stamps if _known(stamp, view)]
    said = entry.body.status or (None if sheet.informational else entry.filing.status)
    moved = stamped(sheet, Action.EFFECTIVE), stamped(sheet, Action.SUSPENDED)
    placed.effective = max(filter(None, moved), default=sheet.effective)
    if sheet.effective_certainty is Certainty.CORRECTED:
        placed.effective, moved = sheet.effective, (None, None)
    if entry.filing.id == view.as_if and not sheet.informational:
        placed.effective = placed.effective or entry.filed
        return
    status = said or _pending(stamps) or Status.IN_EFFECT
    if status is not Status.IN_EFFECT:
        placed.never(status)
    elif placed.effective is None:
        placed.warnings.append(
            f"{called(sheet)} ({sheet.source}) has no effective date, so it is in force on no day. "
            "Ingest its file again with --effective."
        )
    elif moved[1] and not (moved[0] or said or any(s.action is Action.APPROVED for s in stamps)):
        placed.warnings.append(
            f"{called(sheet)} was suspended until {moved[1]}, and is taken to have applied from then."
        )
    for stamp in stamps:
        if stamp.action in _ENDINGS:
            _end(placed, stamp, overruled=said is not None)


def _known(stamp: Stamp, view: View) -> bool:
    return stamp.action not in _ENDINGS or (stamp.on or date.min) <= (view.known_on or date.max)


def _pending(stamps: list[Stamp]) -> Status | None:
    if any(stamp.action is Action.SUSPENDED and stamp.on for stamp in stamps):
        return None
    actions = {stamp.action for stamp in stamps}
    if Action.APPROVED in actions:
        return None
    if Action.SUSPENDED in actions:
        return Status.SUSPENDED
    return Status.PROPOSED if Action.PROPOSED in actions else None


def _end(placed: Placed, stamp: Stamp, *, overruled: bool) -> None:
    cancelled = stamp.action is Action.CANCELLED
    if cancelled and stamp.on is None:
        return
    if stamp.action is not Action.REJECTED and stamp.on and placed.effective and stamp.on > placed.effective:
        placed.end(stamp.on, lost=stamp.by_revision is not None)
    elif not overruled and (placed.effective or placed.status is not Status.IN_EFFECT or not cancelled):
        placed.warnings.clear()
        placed.never(_ENDINGS[stamp.action] if stamp.by_revision is None else Status.SUPERSEDED)
