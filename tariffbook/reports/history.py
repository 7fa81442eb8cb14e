"""Filings, schedules, sheets and rates as JSON and as tables."""

from collections.abc import Sequence
from datetime import date

from tariffbook.model.phrases import counted
from tariffbook.model.record import FilingRecord, Ingested
from tariffbook.model.tariff import Match, Revision, ScheduleEntry, Tariff, Timeline, Version
from tariffbook.reports.shapes import Json, component_json, date_text, source_json
from tariffbook.reports.table import Cell, Table, cell_text, component_table

_NOTHING_ON_FILE = "Nothing is on file. Add filings with `tariffbook ingest`."
_PRICES_SHOWN = 6


def filing_json(record: FilingRecord) -> Json:
    return {
        "id": record.id,
        "utility": record.utility,
        "filed": date_text(record.filed),
        "document_number": record.document_number,
        "docket": record.docket,
        "order": record.order,
        "approved": date_text(record.approved),
        "status": record.status,
        "replaces": record.replaces,
        "removed": record.removed,
        "sheets": record.sheets,
        "documents": [{"file": file, "document": sha256} for file, sha256 in record.documents],
    }


def filings_table(records: Sequence[FilingRecord]) -> Table:
    rows: list[list[Cell]] = [
        [
            *(one.id, one.utility, one.filed, one.document_number, one.docket),
            "taken out" if one.removed else one.status,
            one.sheets,
            ", ".join(document.file for document in one.documents),
        ]
        for one in records
    ]
    columns = ("Filing", "Utility", "Filed", "Document", "Docket", "Status", "Sheets", "Files")
    return Table(columns, rows, empty=_NOTHING_ON_FILE)


def ingested_json(results: Sequence[Ingested]) -> Json:
    return {
        "filings": [
            {
                "files": list(result.files),
                "outcome": result.outcome,
                "reason": result.reason,
                "warnings": list(result.warnings),
                **(filing_json(result.filing) if result.filing else {}),
            }
            for result in results
        ]
    }


def ingested_table(results: Sequence[Ingested]) -> Table:
    rows: list[list[Cell]] = []
    for result in results:
        one = result.filing
        facts: list[Cell] = [one.id, one.utility, one.filed, one.sheets] if one else [None] * 4
        rows.append([", ".join(result.files), result.outcome, *facts])
    return Table(("File", "Outcome", "Filing", "Utility", "Filed", "Sheets"), rows, empty=_NOTHING_ON_FILE)


def _kind(entry: ScheduleEntry) -> str:
    if entry.rider:
        return "rider or rule"
    return "rate" if entry.priced else "no prices"


def schedule_json(entry: ScheduleEntry) -> Json:
    return {
        "utility": entry.utility,
        "schedule": entry.code,
        "title": entry.title,
        "rider": entry.rider,
        "priced": entry.priced,
        "first": date_text(entry.first),
        "latest": date_text(entry.latest),
    }


def schedules_table(entries: Sequence[ScheduleEntry], always_utility: bool = False) -> Table:
    utilities = list(dict.fromkeys(entry.utility for entry in entries))
    skip = 0 if always_utility or len(utilities) != 1 else 1
    rows = [
        (e.utility, None if e.code == e.title else e.code, e.title, _kind(e), e.first, e.latest)[skip:]
        for e in entries
    ]
    columns = ("Utility", "Schedule", "Title", "Kind", "First sheet", "Latest sheet")[skip:]
    return Table(columns, rows, utilities[0] if skip else "", _NOTHING_ON_FILE)


def revision_json(revision: Revision) -> Json:
    sheet = revision.sheet
    return {
        "number": sheet.number,
        "book": sheet.book,
        "revision": sheet.revision,
        "cancels": sheet.cancels,
        "effective": date_text(revision.effective),
        "proposed": date_text(sheet.effective),
        "until": date_text(revision.until),
        "schedule": sheet.schedule,
        "title": sheet.title,
        "basis": revision.basis,
        "status": revision.status,
        "blank": sheet.blank,
        "informational": sheet.informational,
        "carried": revision.carried,
        "filing": revision.filing,
        "filed": date_text(revision.filed),
        "docket": revision.docket,
        "order": revision.order,
        "approved": date_text(revision.approved),
        "ref": revision.ref,
        "version": revision.version,
        "source": source_json(sheet.source),
    }


def _dates(effective: date | None, proposed: date | None) -> tuple[Cell, Cell]:
    return effective, None if proposed == effective else proposed


def sheets_table(revisions: Sequence[Revision]) -> Table:
    rows: list[list[Cell]] = [
        [
            *(one.sheet.number, one.sheet.revision, *_dates(one.effective, one.sheet.effective), one.until),
            one.sheet.schedule,
            "(left blank)" if one.sheet.blank else one.sheet.title,
            *(one.status, one.basis, str(one.sheet.source), one.ref),
        ]
        for one in revisions
    ]
    columns = ("Sheet", "Rev.", "Effective", "Proposed", "Until", "Schedule", "Title", "Status", "Basis")
    return Table((*columns, "Source", "Ref"), rows, empty="No sheets.")


def rates_json(tariff: Tariff) -> Json:
    return {
        "utility": tariff.utility,
        "schedule": tariff.schedule,
        "title": tariff.title,
        "effective": date_text(tariff.effective),
        "until": date_text(tariff.until),
        "basis": tariff.basis,
        "components": [component_json(component) for component in tariff.components],
        "sheets": [revision_json(revision) for revision in tariff.revisions],
        "warnings": list(tariff.warnings),
    }


def tariff_heading(tariff: Tariff) -> str:
    name = (
        tariff.schedule if tariff.title in (None, tariff.schedule) else f"{tariff.schedule}, {tariff.title}"
    )
    return f"{tariff.utility}: {name}"


def rates_table(tariff: Tariff) -> Table:
    until = f" until {tariff.until}" if tariff.until else ""
    title = f"{tariff_heading(tariff)}\nEffective {tariff.effective}{until} ({tariff.basis})"
    return component_table(tariff.components, title)


def citations(tariff: Tariff) -> list[str]:
    return [f"{'Carried forward from' if one.carried else 'From'} {one.citation}" for one in tariff.revisions]


def unread_warnings(tariff: Tariff) -> list[str]:
    """So that a list of prices doesn't pass for the whole sheet."""
    unread = [source for revision in tariff.revisions for source in revision.sheet.unread]
    if not unread:
        return []
    places = list(dict.fromkeys(map(str, unread)))
    return [
        f"Not understood, and not listed: {counted(len(unread), 'amount')} "
        f"({places[0]}{' and on' if places[1:] else ''}). `tariffbook correct show` quotes each."
    ]


def timeline_json(timeline: Timeline) -> Json:
    return {
        "utility": timeline.utility,
        "revisions": [
            {
                "effective": date_text(version.effective),
                "from": date_text(version.start),
                "until": date_text(version.until),
                "proposed": date_text(version.proposed),
                "basis": version.basis,
                "status": version.status,
                "sheets": [revision_json(revision) for revision in version.revisions],
                "components": [component_json(component) for component in version.components],
                "warnings": list(version.warnings),
            }
            for version in timeline.versions
        ],
        "gaps": [{"from": date_text(start), "until": date_text(until)} for start, until in timeline.gaps],
        "warnings": list(timeline.warnings),
    }


def _sheets_words(version: Version) -> str:
    own = [revision for revision in version.revisions if not revision.carried]
    changed = [revision for revision in own if revision.effective == version.start] or own
    words = [
        (one.sheet.number or str(one.sheet.source))
        + ("" if one.sheet.revision is None else f" rev. {one.sheet.revision}")
        + (" (left blank)" if one.sheet.blank else "")
        for one in changed
    ]
    return ", ".join(words) + (f"; {len(own) - len(changed)} unchanged" if len(own) > len(changed) else "")


def _prices_words(version: Version, whole: bool) -> str:
    prices = [f"{cell_text(c.amount)}/{c.per}{'?' if c.alternatives else ''}" for c in version.components]
    if whole:
        return ", ".join(prices)
    more = f" and {len(prices) - _PRICES_SHOWN} more" if prices[_PRICES_SHOWN:] else ""
    return ", ".join(prices[:_PRICES_SHOWN]) + more


def timeline_table(timeline: Timeline, every_price: bool = False) -> Table:
    dated: list[tuple[date, list[Cell]]] = []
    for one in timeline.versions:
        dockets = ", ".join(dict.fromkeys(filter(None, (revision.docket for revision in one.revisions))))
        status = f"{one.status} (gap)" if any(w.startswith("Gap") for w in one.warnings) else one.status
        row: list[Cell] = [*_dates(one.start, one.proposed), one.until, status, one.basis]
        dated.append(
            (
                one.start or one.proposed or date.min,
                [*row, _sheets_words(one), dockets, _prices_words(one, every_price)],
            )
        )
    dated += [
        (start, [start, None, until, "nothing in force", *[None] * 4]) for start, until in timeline.gaps
    ]
    rows = [row for _, row in sorted(dated, key=lambda pair: pair[0])]
    columns = ("From", "Proposed", "Until", "Status", "Basis", "Sheets", "Docket", "Prices")
    return Table(columns, rows, f"{timeline.utility}: {timeline.subject}", "No revisions.")


def match_json(match: Match) -> Json:
    return {"utility": match.utility, **revision_json(match.revision), "source": source_json(match.source)}


def matches_table(matches: Sequence[Match], always_utility: bool = False) -> Table:
    skip = 0 if always_utility or len({match.utility for match in matches}) > 1 else 1
    rows = []
    for match in matches:
        one, sheet = match.revision, match.revision.sheet
        row = (
            match.utility,
            sheet.number,
            sheet.schedule or sheet.title,
            one.effective,
            one.until,
            one.status,
        )
        rows.append((*row, match.source.text, str(match.source))[skip:])
    columns = ("Utility", "Sheet", "Schedule", "Effective", "Until", "Status", "Text", "Source")[skip:]
    return Table(columns, rows, empty="No sheet has those words.")
