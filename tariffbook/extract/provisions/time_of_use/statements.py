"""Lines regrouped into statements: sentences, list items, and table cells under their headings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tariffbook.extract.provisions.time_of_use.terms import LABELS, Kind, find_terms
from tariffbook.extract.provisions.time_of_use.times import plain_meridiems
from tariffbook.model.page import Line
from tariffbook.model.source import Source

_MAX_TEXT = 2000
_MAX_HEADER_ROWS = 3
_LONG_LINE = 60
# Two ranges with only a space between them stand in neighbouring columns.
_CELL = re.compile(r"[^\t]+?(?:[ap]\.?m\.?(?= \d\d?(?::\d\d)? ?[ap]\.?m\.? ?[-–]) ?|(?=\t|$))", re.IGNORECASE)
_MARGIN_MARK = re.compile(r"\(?[A-Z|]\)?|[-•*|]+|\(?\w{1,3}[.)]")
_SENTENCE_END = re.compile(
    r"(?<=[a-z)*A-Z]{2}\.)(?<!Jr\.)(?<!No\.)(?<!Dr\.) (?=[A-Z\"“])|(?<=\d\.) (?=[A-Z][a-z])"
)
_ABBREVIATION = re.compile(r"\b(Mon|Tues?|Wed|Thurs?|Fri|Sat|Sun|Jan|Feb|Mar|Apr|Aug|Sept?|Oct|Nov|Dec)\.")
_UNFINISHED = re.compile(
    r"(?:[,&–-]|\b(?:and|or|to|of|the|on|for|through|from|between|except|excluding|including))$", re.I
)
_CARRIES_ON = re.compile(r"(?:[a-z]{2}|&|Plus\b|Except\b|Excluding\b|Including\b)")
_ZONE_FIRST = re.compile(r"(?:[A-Z][a-z]+ ){1,2}[Tt]ime\b|[ECMP][SDP]T\b")
_LEAD_IN = re.compile(r"(?:\(?\w{1,3}[.)] |[-•*] )|[A-Z][\w -]{2,40}:(?!\d)")
_MAY_HOLD_TERMS = re.compile(
    r"peak|day|week|summer|winter|hours|base|shoulder|\d ?[ap]m|[A-Z][a-z]{2}", re.IGNORECASE
)


class Statement(NamedTuple):
    text: str
    line: Line
    in_grid: bool = False
    """Its labels are those of its row and column, and say nothing about what follows."""

    @property
    def source(self) -> Source:
        return self.line.source()


@dataclass(slots=True)
class _Cell:
    text: str
    left: float
    right: float

    def distance(self, other: "_Cell") -> float:
        overlap = min(self.right, other.right) - max(self.left, other.left)
        return -overlap if overlap > 0 else abs(self.left + self.right - other.left - other.right) / 2


@dataclass(slots=True)
class _Row:
    """A paragraph, or a table row with the lines that its cells wrap onto."""

    line: Line
    cells: list[_Cell]
    last: str
    lines: list[Line] = field(default_factory=list)


def split_statements(lines: Sequence[Line]) -> list[Statement]:
    statements: list[Statement] = []
    headers: list[list[_Cell]] = []
    after_header = False
    for row in _rows(lines):
        if _is_header(row.cells):
            headers = [*headers, row.cells][-_MAX_HEADER_ROWS:] if after_header else [row.cells]
            after_header = True
            continue
        after_header = False
        if headers and len(row.cells) > 1:
            statements += _grid_statements(row, headers)
            continue
        # A lone label may divide a table, as a season does; prose ends it.
        headers = headers if _label_kind(row.cells[0].text) else []
        statements += _sentences(row)
    return statements


def _cells(line: Line) -> list[_Cell]:
    cells = []
    for found in _CELL.finditer(line.text[:_MAX_TEXT]):
        if not _MARGIN_MARK.fullmatch(found[0]):
            box = line.box(found.start(), found.end() - found[0].endswith(" "))
            text = plain_meridiems(_ABBREVIATION.sub(r"\1", found[0].strip()))
            cells.append(_Cell(text, box.left, box.right))
    # A caption in the margin is no part of the row beside it.
    captioned = len(cells) > 1 and cells[0].text.isupper() and not find_terms(cells[0].text)
    return cells[captioned:]


def _rows(lines: Sequence[Line]) -> list[_Row]:
    rows: list[_Row] = []
    for line in lines:
        if not (cells := _cells(line)):
            continue
        row = rows[-1] if rows else None
        if row and len(row.lines) < 40 and _continues(row, cells, line):
            for cell in cells:
                nearest = min(row.cells, key=cell.distance) if len(row.cells) > 1 else row.cells[0]
                # Prose that began beside a label may wrap back under it.
                nearest = row.cells[-1] if nearest is row.cells[0] and len(cells) == 1 else nearest
                nearest.text += (
                    cell.text
                    if nearest.text[-2:].strip("-").isalpha() and nearest.text[-1] == "-"
                    else f" {cell.text}"
                )
            row.last = cells[-1].text
            row.lines.append(line)
        else:
            rows.append(_Row(line, cells, cells[-1].text, [line]))
    return rows


def _continues(row: _Row, cells: list[_Cell], line: Line) -> bool:
    first = cells[0]
    if len(row.cells) > 1 and first.left > row.cells[0].right:
        if len(cells) >= len(row.cells) or _label_kind(first.text) == Kind.PERIOD:
            return False
        kind = _label_kind(first.text) if len(cells) > 1 else None
        beside = min(row.cells, key=first.distance)
        labelled = kind is not None and kind == _label_kind(beside.text) and not _CARRIES_ON.match(first.text)
        return not labelled and not _is_header(cells) and not _is_header(row.cells)
    if len(cells) > 1 or row.last.endswith((".", ":")) or line.heading:
        return False
    if row.last.isupper() and not any(map(str.isdigit, row.last)):
        return False
    if row.last.endswith(("am", "pm")) and _ZONE_FIRST.match(first.text):
        return True
    if _UNFINISHED.search(row.last) or _CARRIES_ON.match(first.text):
        return True
    wrapped = line.page is not None and len(row.lines[-1].text) > _LONG_LINE
    return wrapped and not _LEAD_IN.match(first.text) and not first.text.isupper()


def _label_kind(text: str) -> Kind | None:
    """What a short cell with no hours in it names."""
    if len(text) > _LONG_LINE or not _MAY_HOLD_TERMS.search(text):
        return None
    kinds = [term.kind for term in find_terms(text)]
    return kinds[0] if kinds and all(kind in LABELS for kind in kinds) else None


def _is_header(cells: list[_Cell]) -> bool:
    if len(cells) < 2 or cells[-1].text.startswith(("Plus", "plus", "and")):
        return False
    kinds = [_label_kind(cell.text) for cell in cells[-2:]]
    return kinds[0] is not None and kinds[0] == kinds[1]


def _grid_statements(row: _Row, headers: list[list[_Cell]]) -> Iterator[Statement]:
    timed = [
        any(term.kind in (Kind.HOURS, Kind.STRAY) for term in find_terms(cell.text)) for cell in row.cells
    ]
    if not any(timed):
        return
    first = timed.index(True)
    labels = [
        cell.text for cell in row.cells[:first] if cell is row.cells[0] or _label_kind(cell.text) != Kind.DAYS
    ]
    for index, cell in enumerate(row.cells[1 if labels else 0 :], 1 if labels else 0):
        if not find_terms(cell.text) or cell.text in labels:
            continue
        above = []
        for header in headers:
            kind = _label_kind(header[-1].text)
            columns = [heading for heading in header if _label_kind(heading.text) == kind]
            count = len(row.cells) - len(labels)
            in_order = count % len(columns) == 0
            own = (
                columns[(index - len(labels)) * len(columns) // count]
                if in_order
                else min(columns, key=cell.distance)
            )
            above += [heading.text for heading in header if heading is own or heading not in columns]
        yield Statement(": ".join([*above, *labels, cell.text]), row.line, in_grid=True)


def _sentences(row: _Row) -> Iterator[Statement]:
    parts = [cell.text.rstrip(":") + ":" if _label_kind(cell.text) else cell.text for cell in row.cells[:-1]]
    text = " ".join([*parts, row.cells[-1].text])[: 2 * _MAX_TEXT]
    offset = 0
    for sentence in _SENTENCE_END.split(text):
        yield Statement(sentence, _line_at(row.lines, offset))
        offset += len(sentence) + 1


def _line_at(lines: list[Line], offset: int) -> Line:
    for line in lines:
        if (offset := offset - len(line.text)) < 0:
            return line
    return lines[-1]
