"""Interval readings from a CSV file or worksheet: a row to each reading, or a row to each day."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from tariffbook.ingest.usage.cells import NumberReader, has_no_value, heading_key, is_total_row
from tariffbook.ingest.usage.headings import Holds, day_slots, flow_in, holds, unit_in
from tariffbook.ingest.usage.interval_times import TimeColumns, is_dated
from tariffbook.ingest.usage.rows import Headed, Row, find_table
from tariffbook.ingest.usage.series import Reading, Series, Unit, choose_meter, some
from tariffbook.model.usage import FileFormat

_WANTED = "a date or time (such as 'start') and a quantity (such as 'kWh'); name another with --column"
_MAX_COLUMNS = 400
_TIMES = {Holds.START, Holds.WHEN, Holds.END}
_QUANTITIES = {Holds.DELIVERED, Holds.EXPORTED, Holds.NET}
_FIGURE = re.compile(r"[-+(]?[\d.,]*\d\)?")
_ESTIMATED = {"e", "est", "estimate", "estimated"}


def read_interval_table(path: Path, form: FileFormat) -> Series:
    table = find_table(
        path, lambda cells: _is_header(cells, form), _WANTED, sheet=form.sheet, encoding=form.encoding
    )
    return _IntervalTable(table, form).series()


def _is_header(cells: list[str], form: FileFormat) -> bool:
    if len(cells) > _MAX_COLUMNS or any(len(cell) > 120 or is_dated(cell) for cell in cells):
        return False
    roles = set(map(holds, cells))
    named = form.column is not None and heading_key(form.column) in map(heading_key, cells)
    return bool(roles & _TIMES) and bool(roles & _QUANTITIES or named or day_slots(cells))


class _IntervalTable:
    def __init__(self, table: Headed, form: FileFormat) -> None:
        self._table, self._form = table, form
        self._notes = list(table.notes)
        self._slots = day_slots(table.header.cells)
        self._headings = ["" if i in self._slots else cell for i, cell in enumerate(table.header.cells)]
        self._roles = [holds(heading) for heading in self._headings]
        self._unit_row: list[str] = []
        self._exporting: set[int] = set()
        self._rows = list(self._data_rows())
        if not self._rows:
            raise ValueError("it has headings but no readings. Export it again with a span of dates")
        self._keep_one_meter()
        self._keep_usage()

    def series(self) -> Series:
        columns = dict.fromkeys(self._slots, Holds.DELIVERED) or self._quantity_columns()
        series = Series(self._unit(list(columns)), notes=self._notes)
        times = TimeColumns(self._headings, self._rows, self._form.date_order, self._notes)
        series.stamp = "start" if self._slots else self._form.stamp or times.stamp
        figures = {row.cells[index] for row in self._rows for index in columns}
        number = NumberReader.for_cells(figures, self._table.separator, self._form.decimal_mark)
        for row in self._rows:
            try:
                moment, offset, duration = times.read(row.cells)
                for index, role in columns.items():
                    text = row.cells[index]
                    value = None if has_no_value(text) else number(text)
                    later, length = self._slots.get(index, (0, duration))
                    exported = role == Holds.EXPORTED or row.number in self._exporting
                    if value is None and role == Holds.EXPORTED:
                        value = Decimal(0)
                    if value is not None or not self._slots:
                        readings = series.exported if exported else series.delivered
                        readings.append(Reading(moment + later, offset, length, value, row.number))
            except ValueError as error:
                raise ValueError(f"in row {row.number}, {error}") from None
        if not any(reading.value for reading in series.exported):
            series.exported = []
        self._note_doubts(series)
        return series

    def _note_doubts(self, series: Series) -> None:
        if blank := [reading.row for reading in series.delivered if reading.value is None]:
            self._notes.append(f"No figure is given in row {some(blank)}.")
        marks = self._indexes(Holds.QUALITY)
        if count := sum(any(row.cells[i].casefold() in _ESTIMATED for i in marks) for row in self._rows):
            self._notes.append(f"The file marks {count} rows as estimated.")

    def _indexes(self, *roles: Holds) -> list[int]:
        return [index for index, role in enumerate(self._roles) if role in roles]

    def _data_rows(self) -> Iterator[Row]:
        """The dated rows. Headings that come again may begin a block of exported energy."""
        times, width = self._indexes(*_TIMES), len(self._headings)
        exporting = self._heads_exports(self._table.header)
        for row in self._table.rows:
            cells = row.cells + [""] * (width - len(row.cells))
            if any(is_dated(cells[index]) for index in times) and not is_total_row(cells):
                if any(_FIGURE.fullmatch(cell) for cell in cells[width:]):
                    raise ValueError(f"row {row.number} has more figures than there are headings. Mend it")
                if exporting:
                    self._exporting.add(row.number)
                yield Row(row.number, cells)
            elif _is_header(row.cells, self._form):
                if [holds(cell) in _TIMES for cell in row.cells] != [
                    holds(c) in _TIMES for c in self._table.header.cells
                ]:
                    raise ValueError(f"row {row.number} begins a table with other columns. Keep one table")
                exporting = self._heads_exports(row)
            elif not any(map(_FIGURE.fullmatch, cells)):
                if row.number == self._table.header.number + 1:
                    self._unit_row = cells
            elif not is_total_row(cells):
                date = cells[times[0]][:40]
                raise ValueError(f"in row {row.number}, {date!r} is not a date. Correct or remove the row")

    def _heads_exports(self, header: Row) -> bool:
        flows = {flow_in(heading_key(cell)) for cell in header.cells if holds(cell) in _TIMES}
        return Holds.EXPORTED in flows

    def _keep_one_meter(self) -> None:
        columns = [
            i for i in self._indexes(Holds.METER) if len({row.cells[i] for row in self._rows} - {""}) > 1
        ]
        if not columns and not self._form.meter:
            return
        columns = columns or self._indexes(Holds.METER)
        names = ["/".join(row.cells[index] for index in columns) for row in self._rows]
        meter = choose_meter(dict.fromkeys(names), self._form.meter)
        self._rows = [row for row, name in zip(self._rows, names, strict=True) if name == meter]

    def _keep_usage(self) -> None:
        """Rows may be of several channels: delivered, exported, their net, demand, reactive energy."""
        columns = self._indexes(Holds.FLOW, Holds.UNIT)
        labels = [" ".join(row.cells[index] for index in columns) for row in self._rows]
        keys = {label: heading_key(label) for label in labels}
        kept = set(keys)
        for unwanted in (r"\bkva", r"\b(?:kw|demand)\b", r"\bnet\b"):
            usage = {label for label in kept if not re.search(unwanted, keys[label])}
            if any(flow_in(keys[label]) != Holds.EXPORTED for label in usage):
                kept = usage
        if len(kept) < len(keys):
            self._notes.append(f"Rows of {some(sorted(keys.keys() - kept))} were left out.")
        exports = {label for label in kept if flow_in(keys[label]) == Holds.EXPORTED}
        self._exporting.update(
            r.number for r, label in zip(self._rows, labels, strict=True) if label in exports
        )
        self._rows = [row for row, label in zip(self._rows, labels, strict=True) if label in kept]

    def _quantity_columns(self) -> dict[int, Holds]:
        chosen: dict[int, Holds] = {}
        if self._form.column:
            keys = [heading_key(heading) for heading in self._headings]
            if heading_key(self._form.column) not in keys:
                raise ValueError(
                    f"no column is headed {self._form.column!r}. It has {some(self._headings, 20)}"
                )
            chosen[keys.index(heading_key(self._form.column))] = Holds.DELIVERED
        elif (index := self._best(Holds.DELIVERED)) is not None:
            chosen[index] = Holds.DELIVERED
        elif (index := self._best(Holds.NET)) is not None:
            return {index: Holds.NET}
        if (index := self._best(Holds.EXPORTED)) is not None and index not in chosen:
            if not chosen:
                raise ValueError("it has no figures for energy delivered. Name their column with --column")
            chosen[index] = Holds.EXPORTED
            if "generat" in self._headings[index].lower():
                self._notes.append(f"{self._headings[index]!r} was taken as energy exported to the grid.")
        return chosen

    def _best(self, role: Holds) -> int | None:
        """The one column of figures in the role. Energy is preferred to demand."""
        filled = [i for i in self._indexes(role) if any(re.search(r"\d", row.cells[i]) for row in self._rows)]
        units = {index: self._heading_unit(index) for index in filled}
        demand = [
            i for i, unit in units.items() if (unit.power if unit else "demand" in self._headings[i].lower())
        ]
        energy = [index for index in filled if index not in demand]
        filled = [index for index in energy if units[index]] or energy or demand
        if len(filled) > 1:
            names = " or ".join(repr(self._headings[index]) for index in filled)
            raise ValueError(f"the readings could be {names}. Choose one with --column")
        return filled[0] if filled else None

    def _heading_unit(self, index: int) -> Unit | None:
        below = self._unit_row[index] if self._unit_row else ""
        return unit_in(heading_key(self._table.header.cells[index])) or unit_in(heading_key(below))

    def _unit(self, columns: list[int]) -> Unit:
        if not columns:
            raise ValueError(
                "its column of readings is empty. Export it again, or name another with --column"
            )
        if self._form.unit:
            if unit := unit_in(heading_key(self._form.unit)):
                return unit
            raise ValueError(f"--unit {self._form.unit} is not known. Try kWh, Wh, kW, therm, ccf or gal")
        labelled = self._indexes(Holds.UNIT) or self._indexes(Holds.FLOW)
        above = [heading_key(" ".join(row.cells)) for row in self._table.preamble]
        for units in (
            {self._heading_unit(index) for index in columns},
            {unit_in(heading_key(text)) for text in {row.cells[i] for row in self._rows for i in labelled}},
            {unit_in(key) for key in above if re.match(r"uom|units?\b", key)},
            set(map(unit_in, above)),
        ):
            if len(named := set(filter(None, units))) > 1:
                raise ValueError("its readings are in more than one unit. Keep one, or give --unit")
            if named:
                return named.pop()
        raise ValueError("it doesn't say what its readings measure. Give --unit, as in --unit kWh")
