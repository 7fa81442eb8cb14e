"""The clean and the redline copy of each sheet."""

from tariffbook.audit.case import Case
from tariffbook.audit.comparison import bears_date, compare_bodies
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.names import schedule_key
from tariffbook.audit.phrasing import edition, listed
from tariffbook.audit.twins import Twins
from tariffbook.model.finding import Severity
from tariffbook.model.page import Medium
from tariffbook.model.phrases import counted


def redline_mismatch(case: Case, ledger: Ledger) -> None:
    if not case.mismatches:
        ledger.skipped(None, "No sheet comes in both a clean and a redline copy.")
        return
    for twins in case.twins:
        sheet = twins.sheet
        if twins not in case.mismatches:
            ledger.skipped(sheet, f"It has no {'redline' if twins.clean else 'clean'} copy.")
            continue
        size = f"{counted(len(sheet.components), 'price')} and {counted(len(sheet.text.split()), 'word')}"
        ledger.checked(sheet, f"The header, {size} were compared with the redline, its changes accepted.")
        if not all(map(bears_date, twins.copies)):
            ledger.skipped(sheet, "Its effective date was not read on both copies.")
        place = (
            f"{sheet.name} ({edition(sheet)}, attached for information)"
            if sheet.informational
            else sheet.name
        )
        most = Severity.WARNING if sheet.informational else Severity.ERROR
        found = [discrepancy.at_most(most) for discrepancy in case.mismatches[twins]]
        ledger.tell(sheet, found, f"On {place}, ", "the clean copy", "the redline")


def missing_copy(case: Case, ledger: Ledger) -> None:
    if not case.has_both_kinds:
        ledger.skipped(None, "The filing has only one kind of copy.")
        if not case.is_request and (marked := [twins.sheet for twins in case.requested if twins.marked]):
            message = f"In a book of clean sheets, change marks stand on {listed([s.name for s in marked])}."
            ledger.find(Severity.NOTE, None, message, [sheet.source for sheet in marked])
        return
    for twins in case.requested:
        sheet = twins.sheet
        if twins.clean and twins.redline:
            ledger.checked(sheet, "Both copies are enclosed.")
        elif excuse := _excuse(case, twins):
            ledger.checked(sheet, excuse)
        else:
            _report_lone_copy(case, twins, ledger)


def _excuse(case: Case, twins: Twins) -> str | None:
    """Why one copy is enough, if it is."""
    sheet = twins.sheet
    if twins.redline:
        if sheet.blank or not sheet.lines:
            return "It is struck out whole, so there is no clean copy to give."
        return None if twins.marked or sheet.medium is Medium.CONVERTED else "Its redline shows no change."
    if sheet.blank:
        return "It is left blank."
    same = [other for other in case.lineage.others(sheet) if other.sheet.effective == sheet.effective]
    if any(not other.filing and not other.sheet.informational and sheet.number for other in same):
        return "It is enclosed twice."
    for other in same:
        if other.filing and not case.is_later(other) and not compare_bodies([(other.sheet, sheet)])[0]:
            return "It reprints the revision on file."
    if (
        sheet.effective
        and case.effective
        and sheet.effective < min(case.effective, case.filing.filed or case.effective)
    ):
        before = case.descents[twins].before
        if not case.is_listed(sheet) and not same and before is None:
            return "It bears an older date than the changes, so it is taken for a reprint."
    return None


def _report_lone_copy(case: Case, twins: Twins, ledger: Ledger) -> None:
    sheet = twins.sheet
    has, lacks = ("clean", "redline") if twins.clean else ("redline", "clean")
    before = case.descents[twins].before
    message = f"{sheet.name} is enclosed as a {has} copy, but has no {lacks} copy"
    severity = Severity.ERROR
    if case.filing.unread_pages:
        severity, message = Severity.WARNING, f"{message} among the pages that could be read"
    elif sheet.medium is Medium.CONVERTED or not (sheet.number or schedule_key(sheet)):
        # In flat text, a schedule that is struck out whole looks the same as one that is not.
        severity = Severity.WARNING if twins.clean or sheet.schedule else Severity.NOTE
        message += " that could be recognised"
    elif twins.clean and sheet.revision == 0 and before is None:
        severity, message = Severity.WARNING, f"{message}; as it is a new sheet, none may be required"
    elif not case.keeps_numbers and sheet.number:
        severity = Severity.WARNING
    listings = (entry for entry in case.filing.listings if entry.in_letter and entry.number == sheet.number)
    other_place = next((entry.source for entry in listings), before.sheet.source if before else None)
    ledger.find(
        severity, sheet, f"{message}.", (sheet.source, other_place), "clean and redline", f"{has} only"
    )
