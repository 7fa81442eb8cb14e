"""The pages that a PDF report adds to the filed ones."""

import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from pypdf import PageObject, PdfReader
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table, TableStyle

from tariffbook.reports.papers.prose import printable

Block = Any
"""One of ReportLab's flowables."""

WIDTH = 480.0
_MARGIN = 60
_LONGEST_PARAGRAPH = 3000
_LONGEST_CELL = 600
_NAVY, _GREY = HexColor("#17324f"), HexColor("#535f6e")
_BODY = ParagraphStyle("body", fontName="Helvetica", fontSize=9.5, leading=13, spaceAfter=5)
_BOLD = ParagraphStyle("bold", _BODY, fontName="Helvetica-Bold", keepWithNext=True)
_CELL = ParagraphStyle("cell", _BODY, fontSize=8.5, leading=10.5, spaceAfter=0)
_STYLES = {
    "body": _BODY,
    "bold": _BOLD,
    "title": ParagraphStyle("title", _BOLD, fontSize=20, leading=24, spaceAfter=8, textColor=_NAVY),
    "subtitle": ParagraphStyle("subtitle", _BODY, fontSize=13, leading=17, spaceAfter=12),
    "heading": ParagraphStyle("heading", _BOLD, fontSize=12, leading=15, spaceBefore=12, textColor=_NAVY),
    "quiet": ParagraphStyle("quiet", _BODY, fontSize=8.5, leading=11, spaceAfter=9, textColor=_GREY),
    "item": ParagraphStyle("item", _BODY, leftIndent=12, spaceAfter=3, bulletText="•"),
    "notice": ParagraphStyle(
        "notice", _BODY, borderColor=_GREY, borderWidth=0.75, borderPadding=6, spaceBefore=8, spaceAfter=16
    ),
    "cell": _CELL,
    "column": ParagraphStyle("column", _CELL, fontName="Helvetica-Bold", textColor=_GREY),
}
_TABLE = TableStyle(
    [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.25, HexColor("#c5ccd6")),
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
    ]
)
# Those of the fonts that every PDF viewer has. Importing ReportLab registers the second.
_ENCODINGS = ("cp1252", "symbol")
_PLAINER = str.maketrans(
    {"\t": " ", "‐": "-", "‑": "-", "‒": "-", "⁄": "/", "●": "•", "▪": "•", "\u200b": ""}
)


def paragraphs(text: str, style: str = "body") -> list[Block]:
    """Several, where the text is so long that laying it out as one would be slow."""
    starts = range(0, len(text), _LONGEST_PARAGRAPH)
    return [_paragraph(text[start : start + _LONGEST_PARAGRAPH], style) for start in starts]


def table(rows: Iterable[Sequence[str]], widths: Sequence[float], columns: Sequence[str] = ()) -> Block:
    cells = [[_paragraph(column, "column") for column in columns]] if columns else []
    cells += [[_paragraph(cell, "cell") for cell in row] for row in rows]
    return Table(cells, widths, style=_TABLE, repeatRows=int(bool(columns)), spaceAfter=8, splitInRow=1)


def fits_table(cells: Sequence[str]) -> bool:
    return 1 < len(cells) <= 12 and max(map(len, cells)) <= _LONGEST_CELL


def set_pages(blocks: Iterable[Block]) -> list[PageObject]:
    output = io.BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
    SimpleDocTemplate(output, pagesize=LETTER, **margins).build(list(blocks))
    return list(PdfReader(output).pages)


def _paragraph(text: str, style: str) -> Block:
    plain = printable(text).translate(_PLAINER)
    if not plain.isascii():
        plain = "".join(map(_settable, plain))
    return Paragraph(escape(plain, quote=False), _STYLES[style])


def _settable(character: str) -> str:
    """A character that the fonts lack is named by its number, never dropped."""
    if character.isspace() or any(character.encode(encoding, "ignore") for encoding in _ENCODINGS):
        return character
    return f"[U+{ord(character):04X}]"
