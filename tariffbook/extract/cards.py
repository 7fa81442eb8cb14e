"""Set out a rate card or an ordinance as schedules usually are: one under another, each with a title."""

import re
from collections.abc import Sequence
from dataclasses import replace

from tariffbook.extract.identity.cells import Cell, cells_of
from tariffbook.extract.identity.furniture import has_money
from tariffbook.extract.identity.matter import has_opening, is_comparison, is_paper
from tariffbook.extract.identity.titles import parse_title
from tariffbook.model.page import Document, Line, Mark, Page

_MOST_PAGES, _MOST_LINES = 4, 400
_UNPRICED_ROWS = 3
_FIXED_CHARGE = re.compile(r"(?i)\b(?:customer|consumer|service|basic|base|facilit\w+|meter) charge")
_OF_MANY_SCHEDULES = re.compile(r"(?i)\b(?:rider|surcharge|proposed|(?:revised|original) (?:sheet|page))\b")
_CODE_SECTION = re.compile(r"(?:Sec\.|Section|§) ?\d[\d.-]{0,12}[ \t–—-]{1,4}(?=[A-Z][^$.]{3,80}\.?$)")


def unfolded(document: Document) -> Document:
    """A card whose schedules stand side by side, with each one's column moved under the last."""
    if len(document.pages) > _MOST_PAGES or sum(len(page.lines) for page in document.pages) > _MOST_LINES:
        return document
    lines = list(document.lines())
    if has_opening(lines) or is_paper(lines) or is_comparison(lines) or any(line.changed for line in lines):
        return document
    return replace(document, pages=tuple(map(_unfolded_page, document.pages)))


def with_section_titles(document: Document) -> Document:
    """An ordinance, with each section's caption as a title."""

    def titled(line: Line) -> Line:
        found = _CODE_SECTION.match(line.text)
        caption = line.cut(found.end(), len(line.text.rstrip("."))) if found else None
        return replace(caption, heading=1) if caption else line

    pages = (replace(page, lines=tuple(map(titled, page.lines))) for page in document.pages)
    return replace(document, pages=tuple(pages))


def _unfolded_page(page: Page) -> Page:
    lines: list[Line] = []
    index = 0
    while index < len(page.lines):
        heads = _heads(page.lines[index])
        rows = _rows(page.lines[index + 1 :]) if heads else []
        of_many = rows and any(_OF_MANY_SCHEDULES.search(line.text) for line in page.lines[: index + 1])
        if not of_many and any(_FIXED_CHARGE.search(row.text) for row in rows):
            lines += _stacked(heads, rows)
            index += len(rows)
        else:
            lines.append(page.lines[index])
        index += 1
    return replace(page, lines=tuple(lines))


def _heads(line: Line) -> list[Cell]:
    """The cells of a line that names several schedules, perhaps after a caption for the rows."""
    cells = cells_of(line) if "\t" in line.text and not has_money(line.text) else []
    heads = [cell for cell in cells if parse_title(cell.text).code]
    distinct = len({parse_title(cell.text).code for cell in heads}) == len(heads) > 1
    return heads if distinct and heads in (cells, cells[1:]) else []


def _rows(lines: Sequence[Line]) -> Sequence[Line]:
    end = 0
    for index, line in enumerate(lines):
        if _heads(line) or index - end > _UNPRICED_ROWS:
            break
        end = index + 1 if has_money(line.text) else end
    return lines[:end]


def _stacked(heads: Sequence[Cell], rows: Sequence[Line]) -> list[Line]:
    own_labels = _label_edges(heads, rows)
    stacked: list[Line | None] = []
    for column, head in enumerate(heads):
        title = _only(head.line, [head])
        stacked.append(title and replace(title, heading=1))
        for row in rows:
            cells = cells_of(row)
            if own_labels:
                own = [c for c in cells if sum(c.left >= edge - 2 for edge in own_labels) == column]
            else:
                values = [cell for cell in cells[1:] if _nearest(heads, cells, cell) == column]
                own = [cells[0], *values] if values or len(cells) == 1 else []
            stacked.append(_only(row, own))
    return list(filter(None, stacked))


def _label_edges(heads: Sequence[Cell], rows: Sequence[Line]) -> list[float]:
    """Where each later schedule starts, if each has its own labels. A table shares the first column's."""
    for row in rows:
        labels = [cell.left for cell in cells_of(row) if _FIXED_CHARGE.search(cell.text)]
        if len(labels) == len(heads):
            return labels[1:]
    return []


def _nearest(heads: Sequence[Cell], cells: list[Cell], cell: Cell) -> int:
    if len(cells) == len(heads) + 1:
        return cells.index(cell) - 1
    gaps = [max(head.left - cell.right, cell.left - head.right) for head in heads]
    return gaps.index(min(gaps))


def _only(line: Line, cells: Sequence[Cell]) -> Line | None:
    """The line with its other cells taken out. The words keep their places on the page."""
    kept = {index for cell in cells for index in range(cell.start, cell.start + len(cell.text))}
    marks = "".join(Mark.KEPT if index in kept else Mark.DELETED for index in range(len(line.text)))
    own = replace(line, marks=marks).accepted()
    return own and replace(own, marks="")
