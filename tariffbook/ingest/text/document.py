"""Set a text file's lines on a made-up grid, so that its columns line up as a page's do."""

import re
from collections.abc import Iterator

from tariffbook.ingest import limits
from tariffbook.ingest.flowed import Look, Placed, build_line
from tariffbook.ingest.text.decoding import decode
from tariffbook.ingest.text.markup import ROW_END, TagReader, to_tags
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Line, Medium, Origin, Page

COLUMN_WIDTH, PITCH, LEADING = 10_000.0, 5.0, 12.0

_HEADING = re.compile(r" {0,3}(#{1,6}) +(?=\S)")
_RULE = re.compile(r"(?=.*?(?:---|===|\|:?-+:?\|))[-=|:+ \t]+|\s*```\w*\s*")
_BULLET = re.compile(r"( *+)(?:- (?=[A-Za-z<(•]|\d{1,2}[.)] )(?!\(?\$?\d*\.\d)|> (?=[A-Z][A-Za-z]))")
_PIPE = re.compile(r"(?<!\\)\|")
_WIDE_GAP = re.compile(r"   +|(?<![.?!;,])  (?![a-z])")
_LONGEST_ALIGNED_LINE = 250


def read_text(origin: Origin, data: bytes) -> tuple[Page, ...]:
    limits.enforce(origin.file, len(data), limits.TEXT_FILE_BYTES, "bytes of text")
    text = to_tags(decode(origin.file, data))
    sheets = text.rstrip().split("\f")
    limits.enforce(origin.file, len(sheets), limits.PAGES, "pages")
    tags, first, pages = TagReader(text), 1, []
    for number, sheet in enumerate(sheets, 1):
        lines = tuple(_lines(origin, sheet, first, tags))
        height = max(792.0, lines[-1].bottom + LEADING) if lines else 792.0
        pages.append(Page(number if len(sheets) > 1 else None, lines, height=height, medium=Medium.CONVERTED))
        first += sheet.count("\n")
    if not any(page.lines for page in pages):
        raise UnreadableFile(f"{origin.file} is empty: it holds no text. Check that it was saved in full.")
    return tuple(pages)


def _lines(origin: Origin, sheet: str, first: int, tags: TagReader) -> Iterator[Line]:
    top, in_table = 0.0, False
    sources = sheet.split("\n")
    for index, source in enumerate(sources):
        following = sources[index + 1] if index + 1 < len(sources) else ""
        in_table = "|" in source and (in_table or ("|" in following and bool(_RULE.fullmatch(following))))
        if _RULE.fullmatch(source):
            continue
        for row in filter(None, source.split(ROW_END)) if ROW_END in source else [source]:
            top += LEADING
            heading = _HEADING.match(row)
            placed = _place(_cells(row[heading.end() :] if heading else row, in_table), tags)
            if built := build_line(
                placed, top, origin, None, first + index, len(heading[1]) if heading else 0
            ):
                yield built[0]
        tags.end_line()


def _cells(row: str, in_table: bool) -> list[str]:
    bare = row.strip()
    if in_table or (bare.startswith("|") and bare.endswith("|") and bare.count("|") > 2):
        return [cell.strip() for cell in _PIPE.split(bare.removeprefix("|"))]
    if bullet := _BULLET.match(row):
        row = bullet[1] + row[bullet.end() :]
    return [cell.strip(" ") for cell in row.split("\t")] if "\t" in row.rstrip() else [row.rstrip()]


def _place(cells: list[str], tags: TagReader) -> list[Placed]:
    placed, x = [], 0.0
    aligned = len(cells) == 1 and len(cells[0]) <= _LONGEST_ALIGNED_LINE
    for column, cell in enumerate(cells):
        if column:
            placed.append(Placed(x, PITCH, "\t", Look()))
            x = max(column * COLUMN_WIDTH, x + PITCH)
        for text, look in tags.read(cell):
            if aligned and "  " in text:
                text = _WIDE_GAP.sub(lambda gap: _column_gap(gap, cells[0]), text)
            placed.append(Placed(x, PITCH, text, look))
            x += PITCH * len(text)
    return placed


def _column_gap(gap: re.Match[str], line: str) -> str:
    """Converters pad their markup with a second space, which is no column."""
    return gap[0] if len(gap[0]) == 2 and "<" in line else "\t" * len(gap[0])
