"""A dated series of interest rates."""

from datetime import date
from decimal import Decimal

from tariffbook.ingest.usage.cells import NumberReader, heading_key
from tariffbook.ingest.usage.moments import DateReader
from tariffbook.ingest.usage.rows import FilePath, find_table
from tariffbook.model.errors import UnreadableFile

_DATE_WORDS = {"date", "from", "effective", "start", "starts"}
_RATE_WORDS = {"percent", "rate", "interest", "%"}


def read_interest_rates(path: FilePath, date_order: str | None = None) -> list[tuple[date, Decimal]]:
    """Percent a year from each date, oldest first."""
    table = find_table(path, lambda cells: len(set(_columns(cells))) == 2, "columns headed date and percent")
    indexes = _columns(table.header.cells)
    rows = {
        row.number: [[*row.cells, *[""] * max(indexes)][index] for index in indexes] for row in table.rows
    }
    number = NumberReader.for_cells((rate.rstrip("% ") for _, rate in rows.values()), table.separator)
    rates: dict[date, Decimal] = {}
    where = table.file
    try:
        dates = DateReader.for_cells((day for day, _ in rows.values()), date_order)
        for row, (day, rate) in rows.items():
            where = f"{table.file}, row {row}"
            percent = number(rate.rstrip("% "))
            if rates.setdefault(dates(day), percent) != percent or not 0 <= percent <= 100:
                raise ValueError("each date needs one rate, in percent a year")
    except ValueError as error:
        raise UnreadableFile(f"{where}: {error}.") from None
    if not rates:
        raise UnreadableFile(f"{table.file} has headings but no rates.")
    return sorted(rates.items())


def _columns(headings: list[str]) -> list[int]:
    words = [set(heading_key(heading).split()) for heading in headings]
    dated = [index for index, own in enumerate(words) if own & _DATE_WORDS and not own & _RATE_WORDS]
    return dated[:1] + [index for index, own in enumerate(words) if own & _RATE_WORDS][:1]
