"""Read the pages of a PDF."""

import ctypes

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Line, Medium, Page


def read_pdf(origin, data, pages, progress):
    try:
        pdf = pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        raise UnreadableFile(f"{origin.file} is not a readable PDF. Download it again.") from error
    return tuple(_page(origin, pdf[n - 1], n) for n in range(1, len(pdf) + 1) if pages is None or n in pages)


def _page(origin, page, number):
    width, height = page.get_size()
    x0, _, _, y1 = page.get_bbox()
    holder = page.get_textpage()
    text, box, x, y = holder.raw, raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    glyphs = []
    for index in range(holder.count_chars()):
        char = chr(raw.FPDFText_GetUnicode(text, index)).replace("\x02", "-")
        if not char.isspace():
            raw.FPDFText_GetLooseCharBox(text, index, box)
            raw.FPDFText_GetCharOrigin(text, index, x, y)
            glyphs.append((y1 - y.value, box.left - x0, box.right - x0, (box.top - box.bottom) / 1.15, char))
    rows = []
    for glyph in sorted(glyphs, key=lambda g: g[0]):
        if not rows or glyph[0] - rows[-1][0][0] > 3:
            rows.append([])
        rows[-1].append(glyph)
    lines = []
    for row in rows:
        words, edges = "", []
        for base, left, right, size, char in sorted(row, key=lambda g: g[1]):
            if not edges or left - edges[-1] > 0.12 * size:
                words += ("\t" if left - edges[-1] > size else " ") if edges else ""
                edges += [left, right]
            words += char
            edges[-1] = right
        lines.append(Line(words, tuple(edges), base - 0.8 * size, base + 0.2 * size, origin, number, size=size))
    if not lines:
        return Page(number, (), width, height, Medium.UNREAD, problem="The page has no text layer.")
    return Page(number, tuple(lines), width, height)
