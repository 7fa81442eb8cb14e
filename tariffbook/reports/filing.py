"""What `extract` and `text` show."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tariffbook.model.component import Certainty
from tariffbook.model.filing import Filing, Listing, SampleBill, SummaryRow
from tariffbook.model.page import Page
from tariffbook.model.sheet import Copy, Sheet
from tariffbook.reports.shapes import Json, component_json, date_text, decimal_text, source_json
from tariffbook.reports.table import Cell, Table, certainty_words, component_table, conditions


class Coverage(NamedTuple):
    """How many amounts of money became components, and how many did not."""

    understood: int
    unread: int

    @classmethod
    def of(cls, sheets: Iterable[Sheet]) -> "Coverage":
        counts = [(len(sheet.components), len(sheet.unread)) for sheet in sheets]
        return cls(sum(count[0] for count in counts), sum(count[1] for count in counts))

    @property
    def found(self) -> int:
        return self.understood + self.unread

    def json(self) -> Json:
        return {"found": self.found, "understood": self.understood, "unread": self.unread}


def filing_json(filing: Filing) -> Json:
    return {
        "utility": filing.utility,
        "filed": date_text(filing.filed),
        "document_number": filing.document_number,
        "docket": filing.docket,
        "order": filing.order,
        "replaces": filing.replaces,
        "sheets": [sheet_json(sheet) for sheet in filing.sheets],
        "listings": [_listing_json(listing) for listing in filing.listings],
        "summary": [_summary_json(row) for row in filing.summary],
        "sample_bills": [_sample_json(bill) for bill in filing.sample_bills],
        "coverage": Coverage.of(filing.sheets).json(),
        "unread_pages": [
            {"file": page.source.file, "page": page.source.page, "reason": page.reason}
            for page in filing.unread_pages
        ],
    }


def sheet_json(sheet: Sheet) -> Json:
    return {
        "copy": sheet.copy,
        "number": sheet.number,
        "cancels": sheet.cancels,
        "schedule": sheet.schedule,
        "title": sheet.title,
        "pages": list(sheet.pages),
        "blank": sheet.blank,
        "informational": sheet.informational,
        "source": source_json(sheet.source),
        **_reading_json(sheet),
        "coverage": Coverage.of([sheet]).json(),
        "prior": sheet.prior and _reading_json(sheet.prior),
    }


def _reading_json(sheet: Sheet) -> Json:
    return {
        "revision": sheet.revision,
        "effective": date_text(sheet.effective),
        "effective_certainty": sheet.effective_certainty if sheet.effective else None,
        "effective_alternatives": [date_text(day) for day in sheet.effective_alternatives],
        "components": [component_json(component) for component in sheet.components],
        "unread": [source_json(source) for source in sheet.unread],
    }


def _listing_json(listing: Listing) -> Json:
    return {
        "number": listing.number,
        "through": listing.through,
        "revision": listing.revision,
        "title": listing.title,
        "withdrawn": listing.withdrawn,
        "in_letter": listing.in_letter,
        "source": source_json(listing.source),
    }


def _summary_json(row: SummaryRow) -> Json:
    return {
        "schedule": row.schedule,
        "label": row.label,
        "present": decimal_text(row.present),
        "proposed": decimal_text(row.proposed),
        "source": source_json(row.source),
    }


def _sample_json(bill: SampleBill) -> Json:
    return {
        "schedule": bill.schedule,
        "kwh": decimal_text(bill.kwh),
        "kw": decimal_text(bill.kw),
        "present": decimal_text(bill.present),
        "proposed": decimal_text(bill.proposed),
        "present_factors": {name: decimal_text(value) for name, value in bill.present_factors},
        "proposed_factors": {name: decimal_text(value) for name, value in bill.proposed_factors},
        "source": source_json(bill.source),
    }


def filing_facts(filing: Filing) -> list[str]:
    facts = {
        "Utility": filing.utility or "not named",
        "Filed": filing.filed,
        "Document": filing.document_number,
        "Docket": filing.docket,
        "Order": filing.order,
        "Replaces": filing.replaces,
    }
    return [f"{name}: {value}" for name, value in facts.items() if value]


def coverage_words(filing: Filing) -> str:
    total = Coverage.of(filing.sheets)
    return (
        f"Sheets: {len(filing.sheets)}. Amounts found: {total.found}, understood: {total.understood}, "
        f"unread: {total.unread}. Pages not read: {len(filing.unread_pages)}."
    )


def unread_page_warnings(filing: Filing) -> list[str]:
    """One sentence for each file and cause, however many pages it affects."""
    groups: dict[tuple[str, str], list[int]] = {}
    for page in filing.unread_pages:
        groups.setdefault((page.source.file, page.reason), []).extend(filter(None, [page.source.page]))
    return [
        f"{file}{' p. ' if pages else ''}{_page_ranges(pages)}: {reason}"
        for (file, reason), pages in groups.items()
    ]


def _page_ranges(pages: list[int]) -> str:
    runs: list[list[int]] = []
    for page in pages:
        if runs and runs[-1][1] == page - 1:
            runs[-1][1] = page
        else:
            runs.append([page, page])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def filing_tables(filing: Filing) -> Iterator[Table]:
    """The list of sheets, then each sheet's prices and unread amounts."""
    columns = ("Copy", "Sheet", "Revision", "Effective", "Schedule", "Title", "Amounts", "Unread", "Source")
    rows = [
        (
            _copy_words(sheet),
            sheet.number,
            sheet.revision,
            _effective_words(sheet),
            sheet.schedule,
            "(left blank)" if sheet.blank else sheet.title,
            Coverage.of([sheet]).found,
            len(sheet.unread),
            str(sheet.source),
        )
        for sheet in filing.sheets
    ]
    yield Table(columns, rows, empty="No sheets.")
    for sheet in filing.sheets:
        name = _sheet_words(sheet)
        if sheet.components:
            yield component_table(sheet.components, name)
        if sheet.prior and sheet.prior.components:
            yield component_table(sheet.prior.components, f"{name}, with its changes rejected")
        if sheet.unread:
            unread = [(source.text, str(source)) for source in sheet.unread]
            yield Table(("Text", "Source"), unread, f"{name}: amounts not understood")


def prices_table(filing: Filing) -> Table:
    """Every amount in the filing as one row, the unread ones too."""
    rows: list[tuple[Cell, ...]] = []
    for sheet in filing.sheets:
        for copy, reading in ((_copy_words(sheet), sheet), ("struck", sheet.prior)):
            if reading is None:
                continue
            head = (copy, sheet.number, reading.revision, reading.effective, sheet.schedule)
            rows += [
                (*head, c.label, c.kind, c.amount, c.per, conditions(c), certainty_words(c), str(c.source))
                for c in reading.components
            ]
            rows += [(*head, s.text, None, None, None, None, "unread", str(s)) for s in reading.unread]
    columns = "Copy,Sheet,Revision,Effective,Schedule,Charge,Kind,Amount,Per,Applies to,Certainty,Source"
    return Table(columns.split(","), rows)


def _copy_words(sheet: Sheet) -> str:
    return "for information" if sheet.informational else sheet.copy


def _effective_words(sheet: Sheet) -> str:
    if sheet.effective_alternatives:
        return " or ".join(map(str, sheet.effective_alternatives))
    if sheet.effective is None or sheet.effective_certainty is Certainty.READ:
        return str(sheet.effective or "")
    return f"{sheet.effective} ({sheet.effective_certainty})"


def _sheet_words(sheet: Sheet) -> str:
    number = sheet.number and f"Sheet {sheet.number}"
    schedule = sheet.schedule and f"Schedule {sheet.schedule}"
    name = ", ".join(filter(None, [number, schedule, sheet.title])) or str(sheet.source)
    return name if sheet.copy is Copy.CLEAN and not sheet.informational else f"{name} ({_copy_words(sheet)})"


def pages_json(pages: Iterable[Page]) -> Json:
    """A text file is one long page, which is called page 1."""
    return {
        "pages": [
            {
                "page": page.number or 1,
                "accepted": page.accepted().text,
                "rejected": page.rejected().text,
                "problem": page.problem,
            }
            for page in pages
        ]
    }


def page_readings(page: Page) -> list[tuple[str, str]]:
    """A title and a text for each distinct reading of the page."""
    name = f"Page {page.number or 1}"
    if not page.changed:
        return [(name, page.text)]
    return [
        (f"{name}, changes accepted", page.accepted().text),
        (f"{name}, changes rejected", page.rejected().text),
    ]
