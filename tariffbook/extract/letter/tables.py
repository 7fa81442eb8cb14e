"""Exhibits that set present against proposed: tables of rates, and sample bills."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from tariffbook.extract.identity.titles import parse_title
from tariffbook.extract.identity.utilities import find_utility
from tariffbook.extract.prices.amounts import Amount, Form, find_amounts, parse_figure
from tariffbook.model.filing import SampleBill, SummaryRow
from tariffbook.model.page import Line


def _broken(*words: str) -> str:
    """Converters cut a heading that spans columns at any letter."""
    return "|".join(r"(?:\t[a-z]??)?".join(word) for word in words)


_PRESENT = re.compile(rf"(?i)\b(?:{_broken('present', 'current', 'existing')}|old)\b")
_PROPOSED = re.compile(rf"(?i)\b(?:{_broken('proposed', 'revised', 'adopted')}|new)\b")
_NEW_PRICE = re.compile(r"(?i)\t|$| (?:rate|charge|bill|price|fee)")
_NOT_PRICES = re.compile(r"(?i)revenue|income|\bsheets?\b")
_USAGE = re.compile(r"(?i)\b(?:usage|use|consumption|kwh|therms|energy)\b")
_DEMAND = re.compile(r"(?i)\b(?:kw|demand)\b")
_QUANTITY = re.compile(r"(?i)([\d,.]+)(?: ?(kwh|kw))?")
_SCHEDULE_COLUMN = re.compile(r"(?i)\b(?:schedule|class)\b")
_GROUP = re.compile(r"(?i)\b(?:charges?|credits?|summer|winter)\b|^(?:energy|demand)\b")
_CHARGE = re.compile(r"(?i)\b(?:charges?|credits?|minimum)\b")
_ENDS_IN_PRICE = re.compile(r"\$\d+\.\d+$")
_CENTS = re.compile(r"(?i)¢|\bcents\b")
_FACTOR = re.compile(r"(?i)f\s?actor|adjustment|fuel|\b[A-Z]{0,2}(?-i:[A-Z]{2}A|PCF)\b")
_ACRONYM = re.compile(r"\b[A-Z]{2,6}\b")
_EXHIBIT_WORDS = re.compile(
    r"(?i)\b(?:(?:typical |sample |monthly )?(?:rates?|bills?) )?(?:comparisons?|impacts?)\b(?: of| for)?"
)
_HEAD_LINES, _NEAR, _PROSE_WORDS = 4, 18.0, 14


class _Cell(NamedTuple):
    text: str
    left: float
    right: float

    def distance(self, other: "_Cell") -> float:
        return max(0.0, self.left - other.right, other.left - self.right)


@dataclass(frozen=True, slots=True)
class _Table:
    title: str
    head: Sequence[Line]
    present: _Cell
    proposed: _Cell
    rows: Sequence[Line] = ()

    def column(self, words: re.Pattern[str]) -> _Cell | None:
        """The heading with these words, left of the prices."""
        edge = min(self.present.left, self.proposed.left)
        cells = (cell for line in self.head for cell in _cells(line))
        return next((cell for cell in cells if cell.right <= edge and words.search(cell.text)), None)


def compares_rates(lines: Sequence[Line]) -> bool:
    """Whether one of the lines heads a present/proposed table."""
    return any(_columns(line) for line in lines)


def read_tables(lines: Sequence[Line]) -> tuple[list[SummaryRow], list[SampleBill]]:
    rows: list[SummaryRow] = []
    bills: list[SampleBill] = []
    for table in _tables(lines):
        if own := list(_sample_bills(table)):
            present, proposed = _factors(table)
            bills += [replace(bill, present_factors=present, proposed_factors=proposed) for bill in own]
        else:
            rows += _summary_rows(table)
    return rows, bills


def _cells(line: Line) -> list[_Cell]:
    cells, word = [], 0
    for text in line.text.split("\t"):
        last = word + text.count(" ")
        cells.append(_Cell(text, line.edges[2 * word], line.edges[2 * last + 1]))
        word = last + 1
    return cells


def _columns(line: Line) -> tuple[_Cell, _Cell] | None:
    present = _PRESENT.search(line.text) if len(line.text) < 250 else None
    proposed = present and _PROPOSED.search(line.text)
    if not present or not proposed or next(find_amounts(line.text), None):
        return None
    if proposed[0].lower() == "new" and not _NEW_PRICE.match(line.text, proposed.end()):
        # "Existing Pole" and "New Pole" are two prices in force together.
        return None
    first, second = (line.text.count("\t", 0, found.start()) for found in (present, proposed))
    if first != second:
        cells = _cells(line)
        return cells[first], cells[second]
    # With no column gaps, only the order of the words can be trusted. A title or a sentence joins them.
    if re.search(r"\b(?:and|vs|versus|to|the|of|with)\b|&", line.text, re.IGNORECASE):
        return None
    return _Cell("", present.start(), present.start()), _Cell("", proposed.start(), proposed.start())


def _tables(lines: Sequence[Line]) -> Iterator[_Table]:
    heads = [(index, found) for index, line in enumerate(lines) if (found := _columns(line))]
    for (index, columns), (stop, _) in zip(heads, [*heads[1:], (len(lines), None)], strict=False):
        top = index
        while top > max(0, index - _HEAD_LINES) and _is_head(lines[top - 1]):
            top -= 1
        below = [
            line for line in lines[index + 1 : min(stop, index + _HEAD_LINES)] if _is_subhead(line, columns)
        ]
        head = [*lines[top : index + 1], *below]
        if any(_NOT_PRICES.search(line.text) for line in head):
            continue
        bases = [cell for line in below for cell in _cells(line) if cell.text.lower().startswith("base")]
        if len(bases) == 2:
            columns = (bases[0], bases[1]) if columns[0].left < columns[1].left else (bases[1], bases[0])
        rows = [line for line in _until_prose(lines[index + 1 : stop]) if line not in below]
        yield _Table(_title(lines[max(0, top - 2) : top]), head, *columns, rows)


def _is_head(line: Line) -> bool:
    return "\t" in line.text and not next(find_amounts(line.text), None)


def _is_subhead(line: Line, columns: tuple[_Cell, _Cell]) -> bool:
    """A line with words under both price columns, such as "Rate" or "(b)"."""
    cells = [cell for cell in _cells(line) if any(map(str.isalpha, cell.text))]
    return (
        _is_head(line)
        and len(cells) > 1
        and all(any(c.distance(col) <= _NEAR for c in cells) for col in columns)
    )


def _until_prose(lines: Sequence[Line]) -> Iterator[Line]:
    for line in lines:
        if "\t" not in line.text and len(line.text.split()) > _PROSE_WORDS and not _FACTOR.search(line.text):
            return
        if _PRESENT.search(line.text) and _is_head(line):
            return
        if _NOT_PRICES.search(line.text) and "class" not in line.text.lower():
            return
        yield line


def _title(above: Sequence[Line]) -> str:
    """The words over a table that may name its schedule."""
    for line in reversed(above):
        words = _EXHIBIT_WORDS.sub("", line.text.replace(find_utility(line.text) or "\0", "")).strip(" -–:,")
        if words and len(words) < 100 and not _PRESENT.search(words) and not next(find_amounts(words), None):
            return words
    return ""


def _prices(table: _Table, line: Line) -> tuple[Decimal | None, Decimal | None]:
    scale = Form.CENTS if _CENTS.search(line.text + table.present.text) else Form.DOLLARS
    if not table.present.text or "\t" not in line.text:
        amounts = [amount for amount in find_amounts(line.text, bare=True) if _is_price(amount)]
        found = [_dollars(amount, scale) for amount in amounts[:2]] if len(amounts) > 1 else [None, None]
        return (found[0], found[1]) if table.present.left < table.proposed.left else (found[1], found[0])
    values: list[Decimal | None] = []
    for column, other in ((table.present, table.proposed), (table.proposed, table.present)):
        cell = _under(line, column)
        own = cell is not None and cell.distance(column) <= cell.distance(other)
        amounts = [a for a in find_amounts(cell.text, bare=True) if _is_price(a)] if cell and own else []
        values.append(_dollars(amounts[0], scale) if len(amounts) == 1 else None)
    return values[0], values[1]


def _is_price(amount: Amount) -> bool:
    return amount.form.is_money or (amount.form is Form.BARE and "." in amount.figure)


def _dollars(amount: Amount, scale: Form) -> Decimal | None:
    return scale.scale(amount.value) if amount.form is Form.BARE and amount.value else amount.value


def _under(line: Line, column: _Cell) -> _Cell | None:
    cell = min(_cells(line), key=column.distance)
    return cell if cell.distance(column) <= _NEAR else None


def _labels(table: _Table, line: Line, priced: bool) -> list[_Cell]:
    """The cells that name a row, without its line number."""
    if "\t" not in line.text or not table.present.text:
        first = next((a.start for a in find_amounts(line.text, bare=True) if _is_price(a)), None)
        return [_Cell(line.text[:first].replace("\t", " ").strip(" ."), line.left, line.right)]
    edge = min(table.present.left, table.proposed.left)
    cells = [cell for cell in _cells(line) if re.search("[A-Za-z]", cell.text)]
    return [cell for cell in cells if cell.left < edge and not _is_amount(cell.text)] if priced else cells[:2]


def _is_amount(text: str) -> bool:
    return any(amount.start == 0 for amount in find_amounts(text))


def _summary_rows(table: _Table) -> Iterator[SummaryRow]:
    schedule, group = table.title, ""
    by_column = table.column(_SCHEDULE_COLUMN)
    for line in table.rows:
        present, proposed = _prices(table, line)
        priced = present is not None or proposed is not None
        cells = _labels(table, line, priced)
        if by_column and len(cells) > 1 and cells[0].distance(by_column) == 0:
            schedule, group, cells = cells[0].text, "", cells[1:]
        elif by_column and (first := _cells(line)[0]).text.isdecimal() and first.distance(by_column) == 0:
            schedule, group = first.text, ""
        words = [cell.text for cell in cells]
        label = ("" if words and words[0].count("(") > words[0].count(")") else " ").join(words).rstrip(":")
        if priced and "\t" in line.text and _ENDS_IN_PRICE.search(label):
            continue  # Its cells have slipped out of their columns.
        if priced and label:
            group = "" if _CHARGE.search(label) else group
            yield SummaryRow(
                schedule, f"{group}: {label}" if group else label, present, proposed, line.source()
            )
        elif _GROUP.search(label) and not re.search(r"(?i)\b(?:service|schedule)\b", label):
            group = label
        elif sum(map(str.isalpha, label)) > 1 and not next(find_amounts(line.text), None):
            schedule, group = label, ""


def _sample_bills(table: _Table) -> Iterator[SampleBill]:
    usage, demand = table.column(_USAGE), table.column(_DEMAND)
    code = next(
        filter(None, (parse_title(cell.text).code for line in table.head for cell in _cells(line))), None
    )
    schedule = f"{table.title} ({code})".strip() if code and code not in table.title.split() else table.title
    for line in table.rows:
        present, proposed = _prices(table, line)
        kwh = _quantity(line, usage, "kwh")
        if kwh is not None and (present is not None or proposed is not None):
            kw = _quantity(line, demand if demand != usage else None, "kw")
            yield SampleBill(schedule, kwh, present, proposed, line.source(), kw)
        elif "\t" not in line.text and not any(map(str.isdigit, line.text)) and len(line.text) > 1:
            schedule = line.text


def _quantity(line: Line, column: _Cell | None, unit: str) -> Decimal | None:
    cell = _under(line, column) if column else None
    if cell and (found := _QUANTITY.fullmatch(cell.text)):
        return parse_figure(found[1])
    cells = (_QUANTITY.fullmatch(text) for text in line.text.split("\t"))
    return next(
        (parse_figure(found[1]) for found in cells if found and (found[2] or "").lower() == unit), None
    )


_Factors = tuple[tuple[str, Decimal], ...]


def _factors(table: _Table) -> tuple[_Factors, _Factors]:
    """The adjustment factors that the notes under sample bills say were included."""
    present: dict[str, Decimal] = {}
    proposed: dict[str, Decimal] = {}
    known = {word for line in table.head for word in _ACRONYM.findall(line.text)} | {"KWH"}
    for line in table.rows:
        values = [amount.value for amount in find_amounts(line.text) if amount.form.is_money]
        if not (word := _FACTOR.search(line.text)) or not values or values[0] is None or abs(values[0]) >= 1:
            continue
        codes = [code for code in _ACRONYM.findall(line.text) if code not in known]
        name = codes[-1] if codes else word[0]
        words = line.text.replace("\t", "")
        is_new, is_old = re.search(r"(?i)\bprop|\bnew\b", words), _PRESENT.search(words)
        if is_old or not is_new:
            present.setdefault(name, values[0])
        if is_new or not is_old or len(values) > 1:
            proposed[name] = values[-1] or Decimal(0)
    return tuple(present.items()), tuple(proposed.items())
