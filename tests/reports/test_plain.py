from datetime import date
from decimal import Decimal

import pytest

from tariffbook.reports.plain import table_lines
from tariffbook.reports.table import Table

FILE = "tamarack-bend-2024-general-filing.pdf"
TABLE = Table(
    ("Charge", "Amount", "Effective", "Until", "Basis", "Ref", "Source"),
    [
        ("Energy Charge: first 1,000 kWh", Decimal("-2382.90"), date(2024, 1, 2), None, "filed",
         "0123456789ab:1/price2", f"{FILE} p. 2"),
        ("Meter", Decimal("0.10450"), date(2025, 3, 4), None, "filed", "0123456789ab:2", "old.txt line 7"),
    ],
)  # fmt: skip


@pytest.mark.parametrize("width", [45, 60, 80, 100, 200])
def test_it_fits_and_nothing_is_cut(width):
    lines = list(table_lines(TABLE, width))
    assert max(map(len, lines)) <= width
    words = " ".join(lines).replace(";", "").split()
    assert {"-2382.90", "0.10450", "2024-01-02", "0123456789ab:1/price2", "filed", FILE} <= set(words)
    assert "Until" not in words


def test_with_room_each_row_is_one_line():
    heading, _, first, second = table_lines(TABLE, 200)
    assert first.endswith(f"{FILE} p. 2")
    assert heading.index("Amount") + 6 == first.index("-2382.90") + 8 == second.index("0.10450") + 7


def test_without_room_files_are_numbered_and_shared_values_said_once():
    lines = list(table_lines(TABLE, 60))
    assert lines[-3:] == ["In every row, Basis: filed", f"[1] {FILE}", "[2] old.txt"]
    assert "    Ref: 0123456789ab:2" in lines
    assert any(line.startswith("Meter") and line.endswith("[2] line 7") for line in lines)
