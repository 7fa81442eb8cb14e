"""A sheet of past bills, an account at a time whatever the order of its rows."""

import re
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import chain, groupby, islice
from operator import itemgetter
from typing import TypeVar

from tariffbook.ingest.usage.bill_columns import Column, columns_of
from tariffbook.ingest.usage.cells import NumberReader, is_total_row, plain
from tariffbook.ingest.usage.moments import DateReader
from tariffbook.ingest.usage.rows import FilePath, Headed, Row, find_table
from tariffbook.ingest.usage.sorting import Keyed, sort_rows
from tariffbook.model.bill import Bank, Determinants
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.months import next_month
from tariffbook.model.progress import Progress, silent
from tariffbook.model.rebill import Extras, Ledger, PastBill, Period, RowError
from tariffbook.model.usage import FileFormat

_WANTED = "columns headed account, schedule, from, to and billed"
_USAGE = ("kwh", "kw", "kva", "quantity", "exported-kwh")
_PERIOD = ("schedule", "from", "to", "month", "bill-date", "option", "rider")
_EXTRAS = ("set", "factor", "tax", "prior-kw", "bank", "other")
_REPEATABLE = ("option", "rider", "other")
_SAMPLE_ROWS = 2000
_KEPT = 1 << 15
_LIST = re.compile(r" ?[;|] ?")
_MONTH = re.compile(r"(\d{4})[-/](\d\d?)|(\d\d?)[-/](\d{4})")
_NO_CENTS = Decimal("0.00")
_NOTHING: dict[str, Decimal] = {}

Value = TypeVar("Value")


def read_past_bills(
    path: FilePath,
    form: FileFormat,
    *,
    needs_schedule: bool = True,
    last_day_included: bool = False,
    progress: Progress = silent,
) -> tuple[Iterator[Ledger], list[str]]:
    """The accounts in order, and notes on the reading. A fault of the whole file is raised at once."""
    table = find_table(path, _is_header, _WANTED, sheet=form.sheet, encoding=form.encoding)
    sheet = _Sheet(table, form, needs_schedule, last_day_included)
    return sheet.ledgers(progress), sheet.notes


def _is_header(cells: list[str]) -> bool:
    return len({column.field for column in columns_of(cells[:200])} - {"other"}) >= 4


def _picker(indexes: list[int]) -> Callable[[list[str]], tuple[str, ...]]:
    if len(indexes) == 1:
        return lambda cells: (cells[indexes[0]],)
    return itemgetter(*indexes) if indexes else lambda cells: ()


class _Sheet:
    def __init__(
        self, table: Headed, form: FileFormat, needs_schedule: bool, last_day_included: bool
    ) -> None:
        self.notes = list(table.notes)
        self._table, self._headings = table, table.header.cells
        self._columns = columns_of(self._headings)
        self._check_columns(needs_schedule)
        self._extra_day = timedelta(last_day_included)
        self._usage_columns = [(index, *self._columns[index]) for index in self._indexes(*_USAGE)]
        self._period_cells, self._extra_cells = (
            _picker(self._indexes(*fields)) for fields in (_PERIOD, _EXTRAS)
        )
        self._usage_cells = _picker(self._indexes(*_USAGE))
        sample = list(islice(table.rows, _SAMPLE_ROWS))
        figures = self._indexes("billed", *_USAGE, "factor", "set")
        texts = {row.cells[i] for row in sample for i in figures if i < len(row.cells)}
        self._number = NumberReader.for_cells(texts, table.separator, form.decimal_mark)
        days: set[str] = set()
        self._count = 0
        self._rows = sort_rows(self._keyed(chain(sample, table.rows), days))
        if not days:
            raise UnreadableFile(f"{table.file} has headings but no bills. Export it again.")
        try:
            self._date = DateReader.for_cells(sorted(days), form.date_order)
        except ValueError as error:
            raise UnreadableFile(f"{table.file}: {error}.") from None
        self._period = lru_cache(_KEPT)(self._read_period)
        self._usage = lru_cache(_KEPT)(self._read_usage)
        self._extras = lru_cache(_KEPT)(self._read_extras)

    def _indexes(self, *fields: str) -> list[int]:
        return [
            i
            for i, column in enumerate(self._columns)
            if column.field in fields and column != Column("other")
        ]

    def _check_columns(self, needs_schedule: bool) -> None:
        file, fields = self._table.file, {column.field for column in self._columns}
        dates = () if "month" in fields and not fields & {"from", "to"} else ("from", "to")
        needed = ("account", *(("schedule",) if needs_schedule else ()), *dates, "billed")
        if absent := [field for field in needed if field not in fields]:
            raise UnreadableFile(
                f"{file} has no column for {' or '.join(map(repr, absent))}. It needs {_WANTED}."
            )
        for index, column in enumerate(self._columns):
            if column.field not in _REPEATABLE and (first := self._columns.index(column)) < index:
                raise UnreadableFile(
                    f"{file}: both {self._headings[first]!r} and {self._headings[index]!r} could be "
                    f"{column.field!r}. Rename the one that isn't."
                )
        if dates:
            self._columns = [
                Column("other") if column.field == "month" else column for column in self._columns
            ]

    def _keyed(self, rows: Iterator[Row], days: set[str]) -> Iterator[Keyed]:
        account, width = self._indexes("account")[0], len(self._columns)
        dates = _picker(self._indexes("from", "to", "month", "bill-date"))
        opening = self._indexes("from", "month")[0]
        for number, cells in rows:
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            if not cells[opening][:1].isdecimal() and self._is_no_bill(number, cells, cells[opening]):
                continue
            self._count += 1
            if len(days) < 4 * _KEPT:
                days.update(dates(cells))
            yield cells[account] if cells[account].isascii() else plain(cells[account]), number, cells

    def _is_no_bill(self, number: int, cells: list[str], day: str) -> bool:
        """A subtotal, the headings again, or a row of units under them."""
        if any(map(str.isdecimal, day)):
            return False
        units = number == self._table.header.number + 1 and not any(map(str.isdecimal, "".join(cells)))
        return units or cells == self._headings or is_total_row(cells)

    def ledgers(self, progress: Progress) -> Iterator[Ledger]:
        billed, width = self._indexes("billed")[0], len(self._columns)
        meter = next(iter(self._indexes("meter")), None)
        done = 0
        for account, rows in groupby(self._rows, itemgetter(0)):
            bills, errors = [], []
            for _, number, cells in rows:
                period = None
                try:
                    if not account:
                        raise ValueError("The account is blank")
                    if len(cells) > width and any(cells[width:]):
                        raise ValueError("The row has more cells than there are headings")
                    period = self._period(self._period_cells(cells))
                    usage = self._usage(self._usage_cells(cells))
                    amount = self._cell(self._number, billed, cells[billed]) + _NO_CENTS
                    extras = self._extras(self._extra_cells(cells))
                    own = "" if meter is None else cells[meter]
                    bills.append(PastBill(period, number, amount, usage, extras, own))
                except ValueError as error:
                    errors.append(RowError(number, account, f"{error}.", period and period.start))
            yield Ledger(account, bills, errors)
            done += len(bills) + len(errors)
            progress("Rebilling", done, self._count)

    def _cell(self, read: Callable[[str], Value], index: int, text: str) -> Value:
        try:
            return read(text)
        except ValueError as error:
            raise ValueError(f"{self._headings[index]}: {error if text else 'the cell is blank'}") from None

    def _read_usage(self, texts: tuple[str, ...]) -> Determinants:
        plainly: dict[str, Decimal] = {}
        named: dict[str, dict[str, Decimal]] = {}
        for (index, field, name), text in zip(self._usage_columns, texts, strict=True):
            if text:
                if (figure := self._cell(self._number, index, text)) < 0:
                    raise ValueError(f"{self._headings[index]}: {text} is negative")
                if name:
                    named.setdefault(field, {})[name] = figure
                else:
                    plainly[field] = figure
        return Determinants(
            plainly.get("kwh"),
            named.get("kwh", _NOTHING),
            plainly.get("kw"),
            named.get("kw", _NOTHING),
            plainly.get("kva"),
            named.get("quantity", _NOTHING),
            plainly.get("exported-kwh"),
        )

    def _read_period(self, texts: tuple[str, ...]) -> Period:
        dates: dict[str, date] = {}
        words: dict[str, list[str]] = {"schedule": [], "option": [], "rider": []}
        for index, text in zip(self._indexes(*_PERIOD), texts, strict=True):
            field = self._columns[index].field
            if field in words:
                words[field] += filter(None, _LIST.split(plain(text)))
            elif field == "month":
                dates["from"] = self._cell(self._month, index, text)
                dates["to"] = next_month(dates["from"]) - self._extra_day
            elif text or field != "bill-date":
                dates[field] = self._cell(self._date, index, text)
        start, end = dates["from"], dates["to"] + self._extra_day
        if end <= start:
            raise ValueError(f"The period from {start} to {end} has no days in it")
        options, riders = tuple(words["option"]), tuple(words["rider"])
        return Period(" ".join(words["schedule"]), start, end, dates.get("bill-date"), options, riders)

    def _month(self, text: str) -> date:
        if found := _MONTH.fullmatch(text):
            return date(int(found[1] or found[4]), int(found[2] or found[3]), 1)
        return self._date(f"1 {text}" if text[:1].isalpha() else text).replace(day=1)

    def _read_extras(self, texts: tuple[str, ...]) -> Extras:
        named: dict[str, dict[str, Decimal]] = {"set": {}, "factor": {}, "tax": {}, "bank": {}}
        others: dict[str, Decimal | str] = {}
        prior: tuple[Decimal, ...] = ()
        for index, text in zip(self._indexes(*_EXTRAS), texts, strict=True):
            field, name = self._columns[index]
            if text and field == "prior-kw":
                prior = tuple(self._cell(self._number, index, part) for part in re.split(r" ?[;,|] ?", text))
            elif text and field == "other":
                try:
                    others[name] = self._number(text)
                except ValueError as error:
                    others[name] = str(error)
            elif text:
                percent = field == "tax" or name == "power-factor"
                named[field][name] = self._cell(
                    self._number, index, text.rstrip("% ") if percent and "%" in text else text
                )
        credit = [abs(named["bank"].get(unit, _NO_CENTS)) for unit in ("", "kwh")]
        bank = Bank(*credit) if any(credit) else None
        return Extras(named["set"], named["factor"], named["tax"], prior, others, bank)
