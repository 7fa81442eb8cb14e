"""The summary of an interval file."""

from datetime import datetime

from tariffbook.model.usage import UsageSummary
from tariffbook.reports.shapes import Json, decimal_text
from tariffbook.reports.table import Cell, Table

_LISTED = 20


def _minute(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")


def usage_json(summary: UsageSummary) -> Json:
    return {
        "intervals": summary.intervals,
        "total": decimal_text(summary.total),
        "unit": summary.unit,
        "minutes": summary.minutes,
        "start": _minute(summary.start),
        "end": _minute(summary.end),
        "clock": summary.clock,
        "exported": decimal_text(summary.exported),
        "peak_kw": decimal_text(summary.peak),
        "peak_at": summary.peak_at and _minute(summary.peak_at),
        "gaps": [{"from": _minute(gap.start), "to": _minute(gap.end)} for gap in summary.gaps],
        "duplicates": [_minute(moment) for moment in summary.duplicates],
        "warnings": list(summary.notes),
    }


def usage_table(summary: UsageSummary) -> Table:
    length = f"{summary.minutes} minutes" if summary.minutes <= 60 else f"{summary.minutes / 1440:.3g} days"
    rows: list[tuple[str, Cell, str]] = [
        ("Intervals", summary.intervals, f"mostly of {length}"),
        ("From", f"{summary.start:%Y-%m-%d %H:%M}", f"clock: {summary.clock}"),
        ("To", f"{summary.end:%Y-%m-%d %H:%M}", f"clock: {summary.clock}"),
        ("Total", summary.total, summary.unit),
    ]
    if summary.exported is not None:
        rows.append(("Exported", summary.exported, summary.unit))
    if summary.peak_at:
        rows.append(("Peak", summary.peak, f"kW at {summary.peak_at:%Y-%m-%d %H:%M}"))
    repeats = [f"{moment:%Y-%m-%d %H:%M}" for moment in summary.duplicates]
    for name, items in (("Gaps", list(map(str, summary.gaps))), ("Duplicates", repeats)):
        rest = ["... (--json lists them all)"] if len(items) > _LISTED else []
        rows.append((name, len(items), "; ".join(items[:_LISTED] + rest)))
    return Table(("Item", "Value", "Detail"), rows, summary.file)
