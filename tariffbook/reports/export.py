"""The history as tables and JSON, and a URDB rate as JSON."""

import json
from pathlib import Path

from tariffbook.model.component import Component
from tariffbook.model.export import HistoryExport, UrdbExport
from tariffbook.model.source import Source
from tariffbook.model.tariff import Revision
from tariffbook.reports.history import revision_json
from tariffbook.reports.record import factor_json
from tariffbook.reports.saving import CSV_ENCODING, replacing
from tariffbook.reports.shapes import Json, component_json, source_json
from tariffbook.reports.table import Cell, Table, conditions, csv_text

_SHEET = ("Utility", "Schedule", "Title", "Sheet", "Revision", "Effective", "Until", "Basis", "Status")
_PRICE = ("Charge", "Kind", "Amount", "Per", "Block from", "Block to", "Season", "Period", "Option", "Role")
_SOURCE = ("File", "Page", "Line")


def _sheet_cells(utility: str, revision: Revision) -> tuple[Cell, ...]:
    sheet = revision.sheet
    names = (utility, sheet.schedule, sheet.title, sheet.number, sheet.revision)
    return (*names, revision.effective, revision.until, str(revision.basis), str(revision.status))


def _price_cells(price: Component) -> tuple[Cell, ...]:
    block = (price.block.start, price.block.end) if price.block else (None, None)
    when = (price.season, price.period, price.option, str(price.role), conditions(price))
    return (price.label, str(price.kind), price.amount, price.per, *block, *when, str(price.certainty))


def _source_cells(source: Source) -> tuple[Cell, ...]:
    return source.file, source.page, source.line


def history_tables(export: HistoryExport) -> list[Table]:
    """Prices, sheets, unread amounts and factors. The prices alone make the CSV file."""
    sheets = [
        (_sheet_cells(own.utility, revision), revision)
        for own in export.utilities
        for revision in own.revisions
    ]
    return [
        Table(
            (*_SHEET, *_PRICE, "Applies to", "Certainty", *_SOURCE),
            [
                (*head, *_price_cells(c), *_source_cells(c.source))
                for head, r in sheets
                for c in r.sheet.components
            ],
            "Prices",
        ),
        Table(
            (*_SHEET, "Date printed", "Filed", "Docket", "Order", "Filing", "Warnings", *_SOURCE),
            [
                (*head, *_filing_cells(revision), *_source_cells(revision.sheet.source))
                for head, revision in sheets
            ],
            "Sheets",
        ),
        Table(
            (*_SHEET, "Text", *_SOURCE),
            [(*head, source.text, *_source_cells(source)) for head, r in sheets for source in r.sheet.unread],
            "Unread amounts",
        ),
        Table(
            ("Utility", "Code", "Schedule", "From", "Until", "Amount", "Per", *_SOURCE),
            [
                (own.utility, f.code, f.schedule, f.starts, f.ends, f.amount, f.per, *_source_cells(f.source))
                for own in export.utilities
                for f in own.factors
            ],
            "Factors",
        ),
    ]


def _filing_cells(revision: Revision) -> tuple[Cell, ...]:
    dates = (revision.sheet.effective, revision.filed)
    return (*dates, revision.docket, revision.order, revision.filing, " ".join(revision.warnings))


def _sheet_json(revision: Revision) -> Json:
    return revision_json(revision) | {
        "components": [component_json(component) for component in revision.sheet.components],
        "unread": [source_json(source) for source in revision.sheet.unread],
        "warnings": list(revision.warnings),
    }


def export_json(export: HistoryExport | UrdbExport) -> Json:
    if isinstance(export, UrdbExport):
        return {"items": [export.rate], "left_out": list(export.left_out)}
    return {
        "utilities": [
            {
                "utility": own.utility,
                "sheets": [_sheet_json(revision) for revision in own.revisions],
                "factors": [factor_json(factor) for factor in own.factors],
            }
            for own in export.utilities
        ]
    }


def save_export(export: HistoryExport | UrdbExport, target: Path, form: str) -> None:
    with replacing(target) as draft:
        if isinstance(export, UrdbExport) or form == "json":
            draft.write_text(json.dumps(export_json(export), indent=2) + "\n", encoding="ascii")
        elif form == "csv":
            draft.write_text(csv_text(history_tables(export)[0]), encoding=CSV_ENCODING, newline="")
        else:
            from tariffbook.reports.workbook import write_workbook

            write_workbook(draft, history_tables(export))
