"""The audit as an Excel workbook."""

import io

from openpyxl import load_workbook
from openpyxl.styles import Alignment, PatternFill
from openpyxl.worksheet.properties import PageSetupProperties

from tariffbook.model.finding import Finding
from tariffbook.reports.findings import places, tally
from tariffbook.reports.papers.dossier import Dossier, Written
from tariffbook.reports.papers.prose import outward
from tariffbook.reports.rules import RULES
from tariffbook.reports.table import Cell, Table, conditions
from tariffbook.reports.workbook import write_workbook

_WIDE, _WIDEST = 36, 72
_SENTENCES = ("Finding", "Notes", "Detail", "Check", "Value")


def write(dossier: Dossier) -> Written:
    output = io.BytesIO()
    write_workbook(output, [table(dossier) for table in (_findings, _changes, _bills, _checks, _filing)])
    return _laid_out(output), dossier.warnings


def _laid_out(plain: io.BytesIO) -> bytes:
    """For reading and printing: sentences wrap, columns filter, and a sheet fits across a page."""
    workbook, output = load_workbook(plain), io.BytesIO()
    wrapped, right = Alignment(vertical="top", wrap_text=True), Alignment("right", "top", indent=1)
    for sheet in workbook:
        for column in sheet.columns:
            size = sheet.column_dimensions[column[0].column_letter]
            size.width = min(size.width + 1, _WIDEST if column[0].value in _SENTENCES else _WIDE)
            column[0].fill = PatternFill("solid", fgColor="E9F0F8")
            for cell in column:
                cell.alignment = right if cell.data_type == "n" else wrapped
        sheet.auto_filter.ref, sheet.print_title_rows = sheet.dimensions, "1:1"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    workbook.save(output)
    return output.getvalue()


def _findings(dossier: Dossier) -> Table:
    numbered = [*dossier.standing.items(), *((None, finding) for finding in dossier.dismissed)]
    columns = ("No.", "Severity", "Kind", "Schedule", "Sheet", "Finding", "Expected", "Found", "Places")
    rows = [(number, *_finding_row(finding)) for number, finding in numbered]
    return Table((*columns, "Decision", "Note", "Reviewer", "Reviewed", "Id"), rows, "Findings")


def _finding_row(one: Finding) -> tuple[Cell, ...]:
    review = (one.review.note, one.review.who, one.review.at.date()) if one.review else (None,) * 3
    what = (one.severity, RULES[one.rule].fault, one.schedule, one.sheet, outward(one.message))
    return (*what, one.expected, one.found, "; ".join(places(one)), one.verdict, *review, one.id)


def _changes(dossier: Dossier) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for change in dossier.audit.changes:
        old, new = change.old, change.new
        rows.append(
            (
                *(change.schedule, change.sheet, change.component.label, conditions(change.component)),
                *((old.amount, old.per) if old else (None, None)),
                *((new.amount, new.per) if new else (None, None)),
                new.amount - old.amount if old and new and old.per == new.per else None,
                *(change.percent, " ".join(dossier.remarks(change))),
                *(str(side.source) if side else None for side in (old, new)),
            )
        )
    columns = ("Schedule", "Sheet", "Charge", "Applies to", "Present", "Present per", "Proposed")
    rest = ("Proposed per", "Change", "Change %", "Remarks", "Present source", "Proposed source")
    return Table((*columns, *rest), rows, "Rate changes")


def _bills(dossier: Dossier) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for impact in dossier.impacts:
        figures: list[tuple[Cell, ...]] = [
            (bill.usage, bill.old, bill.new, bill.new - bill.old, bill.percent) for bill in impact.bills
        ]
        notes = " ".join(dossier.bill_notes(impact))
        for own in figures or [("Not computed", None, None, None, None)]:
            rows.append((impact.schedule, impact.title, *own, notes))
    columns = ("Schedule", "Title", "Usage", "Present", "Proposed", "Change", "Change %", "Notes")
    return Table(columns, rows, "Typical bills")


def _checks(dossier: Dossier) -> Table:
    rows = [
        (RULES[check.rule].check, check.subject or "the filing", check.outcome, outward(check.detail))
        for check in dossier.audit.checks
    ]
    return Table(("Check", "Of", "Outcome", "Detail"), rows, "What was checked")


def _filing(dossier: Dossier) -> Table:
    rows = [
        ("Utility", dossier.utility),
        *dossier.facts,
        ("Findings", tally(dossier.audit)),
        *(("Not read", warning) for warning in dossier.warnings),
        ("Amounts", "Dollars, or percent where the unit is percent."),
        ("Prepared", dossier.today.isoformat()),
        *((f"SHA-256 of {origin.file}", origin.sha256) for origin in dossier.audit.filing.documents),
    ]
    return Table(("Item", "Value"), rows, "Filing")
