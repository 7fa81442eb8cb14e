"""Adjustment factors from a CSV file or workbook: a row for each factor, or a column for each clause."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from tariffbook.ingest.usage.cells import NumberReader, has_no_value, heading_key, is_total_row, plain
from tariffbook.ingest.usage.moments import DateReader, date_readings
from tariffbook.ingest.usage.rows import FilePath, Headed, Row, find_table
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.months import next_month
from tariffbook.model.record import Factor
from tariffbook.model.source import Source
from tariffbook.model.usage import FileFormat

_HEADINGS = {
    "month": r"(?:billing |bill |effective |usage |year )?month(?: year)?|(?:billing )?period",
    "start": r"(?:effective |valid |date )?(?:from|starts?|begins?)(?: date)?|effective(?: date)?|date",
    "through": r"(?:effective |valid |date )?(?:to|through|thru|end|ends)(?: date)?",
    "until": r"until",
    "year": r"year",
    "code": r"(?:(?:factor|clause|rider|adjustment) )?(?:code|name)|clause|rider",
    "amount": r"(?:factor |adjustment )?(?:amount|value|rate|price)|factor|adjustment|",
    "per": r"per|units?",
    "schedule": r"(?:rate )?(?:schedule|class)",
    "ignored": r"notes?|comments?|remarks?|source|description|docket|order|utility|id|no|#|index|unnamed \d+",
}
_PER = ("kWh", "MWh", "kW", "kVA", "therm", "Dth", "ccf", "Mcf", "kgal", "gallon", "day", "month")
_UNITS = {unit.lower(): unit for unit in _PER}
_MONEY = {"cent": -2, "c": -2, "mill": -3, "mil": -3, "dollar": 0, "usd": 0, "$": 0}
_UNIT_WORDS = re.compile(
    rf"(?:\bin )?(?P<money>\$|¢|\b(?:cents?|mill?s?|dollars?|usd|c(?= ?/))\b)|(?P<percent>%|\bpercent\b)"
    rf"|(?:\bper |/ ?|^)(?P<unit>{'|'.join(_UNITS)})s?\b",
    re.IGNORECASE,
)
_MONTH_FORMS = (
    (re.compile(r"(\d{4})[-/.m]?(\d\d?)"), r"\1-\2-01"),
    (re.compile(r"(\d\d?)[-/. ](\d{4})"), r"\2-\1-01"),
    (re.compile(r"([a-z]{3,9})\.?,?[- ']*(\d{4}|\d\d)"), r"1 \1 \2"),
    (re.compile(r"(\d{4})[- ]([a-z]{3,9})"), r"1 \2 \1"),
)
_WANTED = "a month or from column, and either code and amount columns or a column for each clause"


@dataclass(frozen=True, slots=True)
class _Unit:
    power: int | None = None
    per: str | None = None


def _split_unit(text: str) -> tuple[str, _Unit]:
    """`PCA (cents/kWh)` is PCA, in hundredths of a dollar for each kWh."""
    unit, text = _Unit(), plain(text).replace("_", " ")
    for found in _UNIT_WORDS.finditer(text):
        if found["money"]:
            unit = replace(unit, power=_MONEY.get(found["money"].lower().removesuffix("s"), -2))
        else:
            unit = replace(unit, per="percent" if found["percent"] else _UNITS[found["unit"].lower()])
    return re.sub(r"[(\[][\s,]*[)\]]", "", _UNIT_WORDS.sub("", text)).strip(" ,"), unit


def _role(heading: str) -> str | None:
    if not heading.strip():
        return "ignored"
    keys = heading_key(heading), heading_key(_split_unit(heading)[0])
    return next((role for key in keys for role, form in _HEADINGS.items() if re.fullmatch(form, key)), None)


def _is_header(cells: list[str]) -> bool:
    roles = [_role(cell) for cell in cells]
    clauses = [cell for cell, role in zip(cells, roles, strict=True) if role is None and cell[0].isalpha()]
    return bool({"month", "start"} & set(roles)) and ("amount" in roles or bool(clauses))


def _month(text: str) -> date | None:
    typed = plain(text).casefold()
    for form, day in _MONTH_FORMS:
        if found := form.fullmatch(typed):
            return date_readings(found.expand(day))[0]
    return None


def read_factors(path: FilePath, code: str | None, given: FileFormat) -> tuple[list[Factor], list[str]]:
    """The file's factors, and notes on how it was read. One bad row refuses the whole file."""
    table = find_table(path, _is_header, _WANTED, sheet=given.sheet, encoding=given.encoding)
    try:
        reader = _Reader(table, code, given)
    except ValueError as error:
        raise UnreadableFile(f"{table.file}: {error}.") from None
    factors: list[Factor] = []
    for row in reader.rows:
        try:
            factors += reader.factors(row)
        except ValueError as error:
            raise UnreadableFile(f"{table.file} row {row.number}: {error}. Nothing was imported.") from None
    if not factors:
        raise UnreadableFile(f"{table.file} has headings but no factors. Fill it in and import it again.")
    kept = _without_overlaps(factors)
    following = [*kept[1:], None]
    bounded = [_before_hole(one, after, reader.holes) for one, after in zip(kept, following, strict=True)]
    return bounded, [*table.notes, *reader.notes]


def _series(factor: Factor) -> tuple[str, str]:
    return heading_key(factor.code), heading_key(factor.schedule or "")


def _before_hole(factor: Factor, after: Factor | None, holes: list[tuple[str, date]]) -> Factor:
    """A factor with no end must not run on through a date for which the file leaves the cell empty."""
    if factor.ends or not holes:
        return factor
    code = heading_key(factor.code)
    limit = after.starts if after and _series(after) == _series(factor) else date.max
    days = (day for own, day in holes if own == code and factor.starts < day < limit)
    return replace(factor, ends=min(days, default=None))


class _Reader:
    def __init__(self, table: Headed, code: str | None, given: FileFormat) -> None:
        self._given_code = code
        self._file, self._given, self._headings = table.file, given, table.header.cells
        self._roles = [_role(heading) for heading in self._headings]
        self.notes: list[str] = []
        self.holes: list[tuple[str, date]] = []
        self.rows = [row for row in table.rows if row.cells != self._headings and not is_total_row(row.cells)]
        for role in _HEADINGS.keys() - {"ignored"}:
            if len(twice := [self._headings[column] for column in self._columns(role)]) > 1:
                raise ValueError(f"{twice[0]!r} and {twice[1]!r} could both be the {role}. Rename one")
        self._amounts = self._columns("amount") or self._columns(None)
        if self._columns("amount") and not (self._columns("code") or code):
            raise ValueError("it doesn't say which clause these are. Add a code column, or give --code")
        if self._columns("code") and len(self._amounts) > 1:
            raise ValueError("it has a code column, but no column headed amount. Rename the one that is")
        amounts = [_split_unit(self._at(row, column))[0] for row in self.rows for column in self._amounts]
        self._number = NumberReader.for_cells(amounts, table.separator, given.decimal_mark)
        days = [self._cell(row, role) for row in self.rows for role in ("month", "start", "through", "until")]
        self._date = DateReader.for_cells(days, given.date_order or self._order_of_months())

    def _order_of_months(self) -> str | None:
        """Under a month heading, a spreadsheet writes March as 3/1/2024 or as 1/3/2024."""
        readings = [date_readings(self._cell(row, "month")) for row in self.rows]
        fits = [
            order
            for side, order in enumerate(("mdy", "dmy"))
            if all((day := pair[side]) and day.day == 1 for pair in readings)
        ]
        return fits[0] if len(fits) == 1 else None

    def _columns(self, role: str | None) -> list[int]:
        return [column for column, own in enumerate(self._roles) if own == role]

    def _at(self, row: Row, column: int) -> str:
        return row.cells[column] if column < len(row.cells) else ""

    def _cell(self, row: Row, role: str) -> str:
        return next((self._at(row, column) for column in self._columns(role)), "")

    def factors(self, row: Row) -> Iterator[Factor]:
        if any(row.cells[len(self._headings) :]):
            raise ValueError("it has more cells than there are headings; is there a comma in a number?")
        starts, ends = self._span(row)
        for column in self._amounts:
            text, own = _split_unit(self._at(row, column))
            name, headed = _split_unit(self._headings[column])
            code = plain(self._cell(row, "code")) if self._columns("code") else self._code(name)
            if not code:
                raise ValueError("the code is empty")
            if has_no_value(text):
                self.notes.append(f"{self._file} row {row.number} has no {code} factor for {starts}.")
                self.holes.append((heading_key(code), starts))
                continue
            units = [own, self._unit(self._cell(row, "per")), headed, self._unit(self._given.unit or "")]
            per = next((unit.per for unit in units if unit.per), "kWh")
            power = next((unit.power for unit in units if unit.power is not None), 0)
            number = self._number(self._at(row, column) if own == _Unit() else text)
            source = Source(self._file, line=row.number, text=", ".join(filter(None, row.cells)))
            schedule = plain(self._cell(row, "schedule"))
            everyone = has_no_value(schedule) or schedule.casefold() == "all"
            yield Factor(
                code,
                starts,
                ends,
                Decimal(f"{number.scaleb(power):f}"),
                per,
                source,
                None if everyone else schedule,
            )

    def _code(self, heading: str) -> str:
        return self._given_code if self._given_code and len(self._amounts) == 1 else heading

    def _unit(self, text: str) -> _Unit:
        rest, unit = _split_unit(text)
        if rest:
            raise ValueError(f"{text[:40]!r} is not a unit; write it like kWh, cents/kWh, $/therm or %")
        return unit

    def _span(self, row: Row) -> tuple[date, date | None]:
        monthly = not self._columns("start")
        text = self._cell(row, "month" if monthly else "start")
        if not text:
            raise ValueError("its date is empty")
        month = _month(text) or _month(f"{text} {self._cell(row, 'year')}")
        starts = month or self._date(text)
        if monthly and starts.day != 1 and (starts + timedelta(1)).day != 1:
            raise ValueError(f"{text!r} is not a month; head the column `from` if factors change on that day")
        starts = starts.replace(day=1) if monthly else starts
        ends = next_month(starts) if month or monthly else None
        if not has_no_value(until := self._cell(row, "until")):
            ends = _month(until) or self._date(until)
        elif not has_no_value(through := self._cell(row, "through")):
            last_month = _month(through)
            ends = next_month(last_month) if last_month else self._date(through) + timedelta(1)
        if ends and ends <= starts:
            raise ValueError("it ends before it starts")
        return starts, ends


def _without_overlaps(factors: list[Factor]) -> list[Factor]:
    kept: list[Factor] = []
    for factor in sorted(factors, key=lambda one: (_series(one), one.starts)):
        last = kept[-1] if kept and _series(kept[-1]) == _series(factor) else None
        if last and (last.starts, last.ends, last.amount, last.per) == (
            factor.starts,
            factor.ends,
            factor.amount,
            factor.per,
        ):
            continue
        # Some tables end a period on the day on which the next begins.
        if last and (
            last.starts == factor.starts or (last.ends and last.ends - timedelta(1) > factor.starts)
        ):
            raise UnreadableFile(
                f"{factor.source.file} rows {last.source.line} and {factor.source.line} both give "
                f"{factor.code} for {factor.starts}. Keep one. Nothing was imported."
            )
        kept.append(factor)
    return kept
