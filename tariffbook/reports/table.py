"""Rows that can be shown on a terminal or saved for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tariffbook.model.component import Block, Component

Cell = str | int | Decimal | date | None

_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")


@dataclass(frozen=True, slots=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    empty: str = "Nothing to show."
    """What to say in place of a table with no rows."""


def cell_text(cell: Cell) -> str:
    if cell is None:
        return ""
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def csv_cell(cell: Cell) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell_text(cell)


def csv_text(table: Table) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerows([csv_cell(cell) for cell in row] for row in [table.columns, *table.rows])
    return output.getvalue()


def _block_words(block: Block) -> str:
    unit = f"{block.unit} per {block.scale}" if block.scale else block.unit
    if block.end is None:
        return f"over {block.start:,f} {unit}"
    return f"{block.start:,f} to {block.end:,f} {unit}"


def conditions(component: Component) -> str:
    """When a price applies, in a few words."""
    blocks = [_block_words(block) for block in (component.within, component.block) if block]
    dates = [f"{word} {day}" for word, day in (("from", component.starts), ("until", component.ends)) if day]
    role = None if component.role == "charge" else f"({component.role})"
    return ", ".join(
        filter(None, [component.option, component.season, component.period, *blocks, *dates, role])
    )


def certainty_words(component: Component) -> str:
    if component.alternatives:
        return f"{component.certainty}: {' or '.join(map(cell_text, component.alternatives))}"
    return component.certainty


def component_table(components: Iterable[Component], title: str = "") -> Table:
    rows = [
        (c.label, c.kind, c.amount, c.per, conditions(c), certainty_words(c), str(c.source))
        for c in components
    ]
    columns = ("Charge", "Kind", "Amount", "Per", "Applies to", "Certainty", "Source")
    return Table(columns, rows, title, empty="No prices.")
