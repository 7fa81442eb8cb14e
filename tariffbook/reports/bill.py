"""A bill, and what a schedule needs for one."""

from tariffbook.model.bill import Bill, BillLine, BillNeeds
from tariffbook.reports.shapes import Json, date_text, decimal_text, source_json
from tariffbook.reports.table import Cell, Table


def _line_json(line: BillLine) -> Json:
    return {
        "label": line.label,
        "kind": line.kind,
        "quantity": decimal_text(line.quantity),
        "unit": line.unit,
        "price": decimal_text(line.price),
        "amount": decimal_text(line.amount),
        "effective": date_text(line.effective),
        "sheet": line.sheet,
        "code": line.code,
        "source": source_json(line.source),
    }


def bill_json(bill: Bill) -> Json:
    return {
        "utility": bill.utility,
        "schedule": bill.schedule,
        "from": date_text(bill.start),
        "to": date_text(bill.end),
        "total": decimal_text(bill.total),
        "complete": bill.complete,
        "lines": [_line_json(line) for line in bill.lines],
        "missing": list(bill.missing),
        "assumptions": list(bill.assumptions),
        "warnings": list(bill.warnings),
        "bank": {"dollars": decimal_text(bill.bank.dollars), "kwh": decimal_text(bill.bank.kwh)},
    }


def bill_table(bill: Bill) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            line.label,
            line.quantity,
            line.unit,
            line.price,
            line.amount,
            line.effective,
            line.sheet,
            str(line.source or "given"),
        )
        for line in bill.lines
    ]
    rows.append(
        ("Total" if bill.complete else "Total (incomplete)", None, None, None, bill.total, None, None, None)
    )
    days = (bill.end - bill.start).days
    title = f"{bill.utility}, schedule {bill.schedule}: {bill.start} to {bill.end} ({days} days)"
    return Table(
        ("Charge", "Quantity", "Unit", "Price", "Amount", "Effective", "Sheet", "Source"), rows, title
    )


def needs_json(needs: BillNeeds) -> Json:
    return {
        "schedule": needs.schedule,
        "inputs": [
            {"flag": need.flag, "name": need.name, "description": need.description, "required": need.required}
            for need in needs.inputs
        ],
        "options": [
            {"axis": group.axis, "names": list(group.names), "optional": group.optional}
            for group in needs.options
        ],
    }


def needs_table(needs: BillNeeds) -> Table:
    rows = [
        (need.flag, need.name, "yes" if need.required else "no", need.description) for need in needs.inputs
    ]
    rows += [("option", name, "no", group.axis) for group in needs.options for name in group.names]
    return Table(
        ("Flag", "Name", "Required", "Meaning"), rows, f"Schedule {needs.schedule}", "It needs only dates."
    )
