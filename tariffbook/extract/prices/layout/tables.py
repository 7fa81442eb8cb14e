"""Tables: which rows are column headings, and which of them stand over each figure."""

import re
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from tariffbook.extract.prices.layout.passages import Passage, Placed, is_spread
from tariffbook.extract.prices.layout.rows import ENUMERATOR, Cell, Row
from tariffbook.extract.prices.qualifiers import read_qualifiers
from tariffbook.extract.prices.wording import CONNECTIVES

_LOOK_AHEAD = 14
_NEAR = 16.0
_FAR = 70.0
_MOST_COLUMNS = 40
_MOST_HEADER_ROWS = 10
_SHORT_CELL = 24
BLANK_CELL = re.compile(r"\t(?:[-–—]+|n/?a)(?:\t|$)", re.IGNORECASE)


class Span(NamedTuple):
    left: float
    right: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def gap(self, other: "Span") -> float:
        """The distance between the two; negative where they overlap."""
        return max(self.left, other.left) - min(self.right, other.right)


@dataclass(slots=True, eq=False)
class Column:
    span: Span
    table: int
    """Columns of one table share it."""
    headings: list[str] = field(default_factory=list)
    """Top to bottom. A heading wrapped over several lines is one."""
    corner: str = ""
    """The header's words over the row labels."""
    _last_run: tuple[int, int] | None = None


@dataclass(slots=True)
class Table:
    header: list[tuple[Row, list[Cell]]] = field(default_factory=list)
    corner: list[str] = field(default_factory=list)
    body: dict[int, Passage] = field(default_factory=dict)


class Tables(NamedTuple):
    columns: dict[tuple[int, int], Column]
    """By the index of the passage and the start of the amount in it."""
    stubs: dict[int, list[str]]
    """For each passage that is a header row, the words that it has over the row labels."""


def find_tables(passages: list[Passage], ends: set[int]) -> Tables:
    """`ends` are the passages that open a new topic, past which no column heading reaches."""
    found = Tables({}, {})
    table, interrupted = Table(), False
    for index, passage in enumerate(passages):
        cells = _header_cells(passages, index)
        # "Rate" and "Charges" head columns as well as topics.
        opens_topic = (
            index in ends
            and not cells
            and (bool(table.body) or interrupted or len(table.header[-1][1] if table.header else ()) < 2)
        )
        if (
            opens_topic
            or (cells and (table.body or interrupted))
            or _resumes_list(passages[index : index + 2], table)
            or (not cells and _takes_over(passage, passages[index + 1 : index + 2], table))
        ):
            _lay_out(table, found)
            table, interrupted = Table(), False
        if cells:
            row = passage.rows[0]
            wrapped = [(more, more.cells) for more in passage.rows[1:_MOST_HEADER_ROWS]]
            table.header = [*table.header[-_MOST_HEADER_ROWS:], (row, cells), *wrapped]
            found.stubs[index] = [cell.text for cell in row.cells if cell not in cells]
            table.corner = [*table.corner[-_MOST_COLUMNS:], *found.stubs[index]]
        elif figures := _figures(passage):
            # Past a paragraph, only a row that fills several columns still belongs to the table.
            if interrupted and len(figures) == 1:
                _lay_out(table, found)
                table = Table()
            table.body[index], interrupted = passage, False
        elif passage.is_prose:
            interrupted = bool(table.header)
    _lay_out(table, found)
    return found


def _resumes_list(rows: list[Passage], table: Table) -> bool:
    """Whether charges with one price each follow those that the columns divide by time of day."""
    if len(rows) < 2 or not table.body or not table.header or any(len(row.amounts) != 1 for row in rows):
        return False
    labels = [read_qualifiers(row.text[: row.amounts[0].start].strip()) for row in rows]
    return (
        all(label.priced_noun and not label.period for label in labels)
        and all(len(row.amounts) > 1 for row in islice(table.body.values(), _MOST_HEADER_ROWS))
        and all(read_qualifiers(cell.text).period for cell in table.header[-1][1])
        and not any(BLANK_CELL.search(row.text) for row in rows)
    )


def _takes_over(passage: Passage, following: list[Passage], table: Table) -> bool:
    """Whether a heading names another charge or unit than the column headings above it do."""
    if passage.amounts or passage.is_prose or passage.is_blank_row or not table.body or not table.header:
        return False
    says = read_qualifiers(passage.text.strip())
    if not (says.unit.metered or (says.charge and says.priced_noun)):
        return False
    widest = max(len(row.amounts) for row in islice(table.body.values(), _MOST_HEADER_ROWS))
    if (
        widest > 1
        and read_qualifiers(" ".join(table.corner)).charge
        and any(len(later.amounts) == 1 for later in following)
    ):
        return True
    above = read_qualifiers(" ".join(cell.text for _, cells in table.header for cell in cells))
    if (
        says.charge == "customer"
        and above.metered
        and any(0 < len(later.amounts) < widest for later in following)
    ):
        return True
    return bool(above.charge and above.priced_noun and above.charge != says.charge) or bool(
        says.unit.metered
        and (above.unit.time or above.adverb)
        and not above.unit.metered
        and not above.months
    )


def figure_span(placed: Placed) -> Span:
    """Where an amount stands, with its unit if that is short and shares the cell."""
    row, amount = placed.row, placed.amount
    start = max(amount.start, amount.end - len(amount.figure) - 3)
    rest = row.text[amount.end : amount.end + _SHORT_CELL].partition("\t")[0].rstrip()
    alone = len(rest) < _SHORT_CELL // 2 and "." not in rest
    return Span(row.x(start), row.x(amount.end + (len(rest) if alone else 0)))


def _figures(passage: Passage) -> list[Placed]:
    if passage.tabular or (passage.amounts and passage.amounts[0].in_cell and not passage.is_prose):
        return passage.amounts[:_MOST_COLUMNS]
    return []


def _header_cells(passages: list[Passage], index: int) -> list[Cell]:
    passage = passages[index]
    if (
        passage.amounts
        or passage.is_prose
        or passage.is_blank_row
        or len(passage.rows[0].cells) > _MOST_COLUMNS
    ):
        return []
    below = [figures for later in passages[index + 1 : index + _LOOK_AHEAD] if (figures := _figures(later))][
        :3
    ]
    if not below:
        return []
    row = passage.rows[0]
    if CONNECTIVES.fullmatch(row.text) or (
        row.text.rstrip().endswith(".") and row.cells[-1].text.count(" ") > 2
    ):
        return []
    first = min(figure_span(figures[0]).left for figures in below)
    labelled = below[0][0].start > 0
    stub = min(figures[0].row.left for figures in below)
    if is_spread(row):
        numbered = bool(ENUMERATOR.fullmatch(row.cells[0].text + " "))
        cells = row.cells[numbered:]
        over_labels = labelled and row.x(cells[0].start) < stub + _NEAR * 2
        cells = (
            cells[1:]
            if over_labels or (cells[0].text.endswith(":") and row.x(cells[0].end) < first)
            else cells
        )
        return [cell for cell in cells if row.x(cell.end) > first - _FAR]
    left, right = row.span(row.cells[-1])
    if row.cells[-1].text.endswith(":") and not (labelled and left > first - _NEAR):
        return []
    if labelled:
        return row.cells[-1:] if right > first - _NEAR and left > max(stub + _FAR, first - _FAR) else []
    if ENUMERATOR.match(row.text):
        return []
    beside = [other.rows[0] for other in passages[max(0, index - 1) : index + 2] if not other.amounts]
    return row.cells[-1:] if left > stub - _NEAR and any(map(is_spread, beside)) else []


def _lay_out(table: Table, found: Tables) -> None:
    columns: list[Column] = []
    latest = list(islice(reversed(found.columns.values()), _MOST_COLUMNS))
    before = sorted({c for c in latest if c.table == latest[0].table}, key=lambda column: column.span)
    fullest_first = sorted(table.body.items(), key=lambda pair: -len(pair[1].amounts))
    for index, passage in fullest_first:
        taken: list[Column] = []
        for placed in _figures(passage):
            span = figure_span(placed)
            if len(passage.amounts) == 1 and _straddles(span, columns):
                found.columns[index, placed.start] = Column(span, fullest_first[0][0])
                continue
            column = min((c for c in columns if c not in taken), key=lambda c: c.span.gap(span), default=None)
            if column is None or (column.span.gap(span) > _NEAR / 2 and len(columns) < _MOST_COLUMNS):
                column = Column(span, fullest_first[0][0])
                columns.append(column)
            taken.append(column)
            found.columns[index, placed.start] = column
    if not columns or not table.header:
        return
    columns.sort(key=lambda column: column.span)
    for column in columns:
        column.corner = " ".join(table.corner)
    labels = [
        Span(*placed.row.span(cell))
        for passage in islice(table.body.values(), 4)
        for placed in passage.amounts[:1]
        for cell in placed.row.cells
        if cell.end <= placed.amount.start
    ]
    for row, cells in reversed(table.header):
        _head_columns(row, cells, columns, labels)
    _subdivide(before, columns)


def _subdivide(before: list[Column], columns: list[Column]) -> None:
    """`Summer Winter Summer Winter` with nothing over it divides the two columns of the rows above."""
    size, extra = divmod(len(columns), len(before) or 1)
    if (
        len(before) > 1
        and not extra
        and all(len(c.headings) == 1 for c in columns)
        and _repeats(columns, size)
    ):
        for at, column in enumerate(columns):
            column.headings[:0] = before[at // size].headings


def _straddles(span: Span, columns: list[Column]) -> bool:
    """Whether a row's only figure is centred across two columns, and so is the price in both."""
    if len(columns) != 2:
        return False
    one, other = (column.span.middle for column in columns)
    return abs(span.middle - (one + other) / 2) < abs(one - other) / 4


def _head_columns(row: Row, cells: list[Cell], columns: list[Column], labels: list[Span]) -> None:
    """Put one header row on top of the columns."""
    spans = [Span(*row.span(cell)) for cell in cells]
    runs = _runs(spans, columns, labels)
    for cell, run in zip(cells, runs, strict=True):
        if run is None:
            continue
        under = columns[run[0] : run[1] + 1]
        lowest = len(under) > 1 and not any(column.headings for column in under)
        parts = _split_cell(row, cell, under) if lowest else None
        for offset, column in enumerate(under):
            own = (run[0] + offset,) * 2 if parts else run
            text = parts[offset] if parts else cell.text
            if column._last_run == own:
                column.headings[0] = f"{text} {column.headings[0]}"
            else:
                column.headings.insert(0, text)
            column._last_run = own


def _runs(spans: list[Span], columns: list[Column], labels: list[Span]) -> list[tuple[int, int] | None]:
    """The first and last column that each heading stands over."""
    owners: list[int | None] = []
    for column in columns:
        nearest = min(range(len(spans)), key=lambda index: spans[index].gap(column.span))
        owners.append(nearest if spans[nearest].gap(column.span) < 0 else None)
    for index, span in enumerate(spans):
        free = [at for at, owner in enumerate(owners) if owner is None]
        if index not in owners and free and not any(span.gap(label) < 0 for label in labels):
            at = min(free, key=lambda at: span.gap(columns[at].span))
            owners[at] = index if span.gap(columns[at].span) < _FAR else None
    used = sorted({owner for owner in owners if owner is not None})
    size, extra = divmod(len(columns), len(used) or 1)
    stacked = all(column.headings for column in columns)
    if stacked and len(used) > 1 and not extra and _repeats(columns, size):
        owners = [used[at // size] for at in range(len(columns))]
    elif stacked:
        for index in used:
            _widen(index, spans[index], owners, columns)
    places = [[at for at, owner in enumerate(owners) if owner == index] for index in range(len(spans))]
    return [(own[0], own[-1]) if own else None for own in places]


def _repeats(columns: list[Column], size: int) -> bool:
    """Whether different lower headings repeat in groups, as under Summer and Winter."""
    lowest = [column.headings[-1] for column in columns]
    return len(set(lowest[:size])) > 1 and lowest[size:] == lowest[:-size]


def _widen(index: int, span: Span, owners: list[int | None], columns: list[Column]) -> None:
    """Give a heading the widest run of unclaimed columns that it is centred on."""
    own = [at for at, owner in enumerate(owners) if owner == index]
    low, high = own[0], own[-1]
    while low > 0 and owners[low - 1] is None:
        low -= 1
    while high + 1 < len(owners) and owners[high + 1] is None:
        high += 1
    # One word centred on one column is the first line of that column's own heading.
    if (
        len(own) == 1
        and span.right - span.left < 45
        and abs(columns[own[0]].span.middle - span.middle) < _NEAR
    ):
        return
    runs = [(first, last) for first in range(low, own[0] + 1) for last in range(own[-1], high + 1)]
    for first, last in sorted(runs, key=lambda run: run[0] - run[1]):
        if abs(Span(columns[first].span.left, columns[last].span.right).middle - span.middle) < _NEAR:
            owners[first : last + 1] = [index] * (last - first + 1)
            return


def _split_cell(row: Row, cell: Cell, columns: list[Column]) -> list[str] | None:
    """Headings set so close that they read as one cell, given back word by word."""
    parts: list[list[str]] = [[] for _ in columns]
    at = cell.start
    for word in cell.text.split(" "):
        span = Span(row.x(at), row.x(at + len(word)))
        nearest = min(range(len(columns)), key=lambda index: abs(columns[index].span.middle - span.middle))
        parts[nearest].append(word)
        at += len(word) + 1
    whole = (
        not all(parts)
        or any(part[0].lower() == "per" for part in parts)
        or any(part[-1].lower() == "per" for part in parts)
    )
    return None if whole else [" ".join(part) for part in parts]
