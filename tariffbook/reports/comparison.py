"""A schedule on two dates, as JSON and as tables."""

from tariffbook.model.changes import RateChange
from tariffbook.model.comparison import Comparison
from tariffbook.model.component import Component
from tariffbook.model.wording import Passage
from tariffbook.reports.history import tariff_heading
from tariffbook.reports.shapes import Json, component_json, date_text, decimal_text, source_json
from tariffbook.reports.table import Cell, Table, conditions


def _rate_json(change: RateChange) -> Json:
    return {
        "label": change.component.label,
        "per": change.component.per,
        "old": decimal_text(change.old.amount if change.old else None),
        "new": decimal_text(change.new.amount if change.new else None),
        "percent": decimal_text(change.percent),
        "old_component": change.old and component_json(change.old),
        "new_component": change.new and component_json(change.new),
    }


def comparison_json(comparison: Comparison) -> Json:
    return {
        "utility": comparison.new.utility,
        "schedule": comparison.new.schedule,
        "old_effective": date_text(comparison.old.effective),
        "new_effective": date_text(comparison.new.effective),
        "rates": [_rate_json(change) for change in comparison.rates],
        "wording": [
            {
                "before": new.before,
                "old": old.words,
                "new": new.words,
                "after": new.after,
                "old_source": source_json(old.source),
                "new_source": source_json(new.source),
            }
            for old, new in comparison.wording
        ],
        "bills": [
            {
                "usage": bill.usage,
                "old": decimal_text(bill.old),
                "new": decimal_text(bill.new),
                "difference": decimal_text(bill.new - bill.old),
                "percent": decimal_text(bill.percent),
            }
            for bill in comparison.bills
        ],
        "notes": list(comparison.notes),
        "warnings": list(comparison.warnings),
    }


def _price(component: Component | None) -> tuple[Cell, Cell]:
    return (component.amount, component.per) if component else (None, None)


def rates_table(comparison: Comparison) -> Table:
    rows = [
        (
            c.component.label,
            conditions(c.component),
            *_price(c.old),
            *_price(c.new),
            c.percent,
            str(c.component.source),
        )
        for c in comparison.rates
    ]
    old, new = comparison.old, comparison.new
    title = f"{tariff_heading(new)}\nRates effective {old.effective}, against those effective {new.effective}"
    columns = ("Charge", "Applies to", "Old", "Old per", "New", "New per", "Change %", "Source")
    return Table(columns, rows, title, "No rate changed.")


def _marked(passage: Passage) -> str:
    return " ".join(filter(None, (passage.before, f"[{passage.words}]", passage.after)))


def wording_table(comparison: Comparison) -> Table:
    rows = [
        (_marked(old), _marked(new), str(new.source or old.source or "")) for old, new in comparison.wording
    ]
    return Table(("Old", "New", "Source"), rows, "Wording", "No wording changed.")


def bills_table(comparison: Comparison) -> Table:
    rows = [(bill.usage, bill.old, bill.new, bill.new - bill.old, bill.percent) for bill in comparison.bills]
    return Table(("Usage", "Old", "New", "Change", "Change %"), rows, "Typical bills", "None.")
