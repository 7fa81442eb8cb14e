"""The characters of a PDF page, with what is known of the text objects that draw them."""

import ctypes
import re
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2.raw as raw

from tariffbook.ingest import limits
from tariffbook.ingest.layout.glyphs import Flags, Floats, Ints, changes
from tariffbook.ingest.pdf.calls import address, character_boxes, colours, each, outputs, per_character
from tariffbook.ingest.pdf.geometry import Matrix
from tariffbook.ingest.pdf.spelling import respell

_BOLD_NAME = re.compile(r"bold|black|heavy|demi|[-,]bd|cmbx", re.IGNORECASE)
_ITALIC_NAME = re.compile(r"ital|obli|[-,]it\b", re.IGNORECASE)
_UNPAINTED = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_LINE_END_HYPHEN = 0xFFFE


@dataclass(slots=True)
class Pieces:
    """The page's text objects. Asking once for each is far cheaper than asking for each character."""

    handle: list[int]
    x: Floats
    y: Floats
    """Where the baseline starts, in viewer coordinates."""
    angle: Ints
    """Degrees clockwise from level, as a viewer shows it."""
    size: Floats
    colour: Ints
    alpha: Ints
    bold: Flags
    painted: Flags
    outlined: Flags


@dataclass(slots=True)
class Letters:
    """Characters in the order they were drawn, typed spaces among them."""

    code: Ints
    box: Floats
    """Left, top, right and bottom in viewer coordinates."""
    piece: Ints
    parted: Flags
    """A word starts here, though an italic letter leans over the gap."""
    pieces: Pieces


def read_letters(file: str, text_page: Any, to_view: Matrix) -> Letters | None:
    count = raw.FPDFText_CountChars(text_page)
    limits.enforce(file, count, limits.CHARACTERS_PER_PAGE, "characters on one page", "Leave that page out")
    if count <= 0:
        return None
    code, box = _codes(text_page, count), to_view.boxes(character_boxes(text_page, count))
    owner = per_character("FPDFText_GetTextObject", text_page, count)
    # PDFium adds spaces and line ends of its own guessing, which take up no room.
    roomless = (box[:, 0] == box[:, 2]) & (box[:, 1] == box[:, 3])
    drawn = np.flatnonzero(
        (owner != 0) & ~(roomless & (code <= ord(" "))) & (abs(box[:, 0]) + abs(box[:, 2]) < 4e5)
    )
    if not len(drawn):
        return None
    opens = changes(owner[drawn])
    firsts, piece = drawn[opens].tolist(), np.cumsum(opens) - 1
    handles = owner[firsts].tolist()
    fonts, font_of_piece = np.unique(each("FPDFTextObj_GetFont", handles), return_inverse=True)
    names = [_font_name(font) for font in fonts.tolist()]
    bold = np.array([bool(_BOLD_NAME.search(name)) for name in names])[font_of_piece]
    pieces = _pieces(address(text_page), firsts, handles, bold, to_view)
    unmapped = np.array(each("FPDFText_HasUnicodeMapError", repeat(address(text_page)), firsts)) == 1
    source, code = respell(code[drawn], font_of_piece[piece], names, unmapped[piece])
    italic = np.array([bool(_ITALIC_NAME.search(name)) for name in names])[font_of_piece[piece]]
    guessed_space = np.diff(drawn, prepend=0) > 1
    parted = (guessed_space & opens & (italic | np.roll(italic, 1)))[source] & changes(source)
    return (
        Letters(code, box.T.take(drawn[source], axis=1).T, piece[source], parted, pieces)
        if len(code)
        else None
    )


def _codes(text_page: Any, count: int) -> Ints:
    buffer = (ctypes.c_ushort * (2 * count + 2))()
    if raw.FPDFText_GetText(text_page, 0, count, buffer) != count + 1:
        return per_character("FPDFText_GetUnicode", text_page, count)
    codes = np.frombuffer(memoryview(buffer), np.uint16, count).astype(np.int64)
    for index in np.flatnonzero(codes == _LINE_END_HYPHEN).tolist():
        codes[index] = raw.FPDFText_GetUnicode(text_page, index)
    return codes


def _font_name(font: int) -> str:
    buffer = ctypes.create_string_buffer(256)
    raw.FPDFFont_GetBaseFontName(ctypes.cast(font, raw.FPDF_FONT), buffer, len(buffer))
    return buffer.value.decode("latin-1")


def _pieces(text_page: int, firsts: list[int], handles: list[int], bold: Flags, to_view: Matrix) -> Pieces:
    count = len(firsts)
    matrices = outputs("FPDFText_GetMatrix", "f4", count, repeat(text_page), firsts, fields=6)
    a, b, c, d, _, _ = np.nan_to_num(matrices.astype(np.float64)).T
    font_size = outputs("FPDFTextObj_GetFontSize", "f4", count, handles)[:, 0]
    size = abs(font_size * (a * d - b * c)) / np.maximum(np.hypot(a, b), 1e-9)
    across, down = to_view._replace(e=0, f=0).points(a * np.sign(font_size), b * np.sign(font_size))
    angle = np.degrees(np.arctan2(down, across)).round().astype(np.int64) % 360
    origins = outputs("FPDFText_GetCharOrigin", "f8", count, repeat(text_page), firsts, pointers=2)
    mode = np.array(each("FPDFTextObj_GetTextRenderMode", handles))
    colour, alpha = colours("FPDFPageObj_GetFillColor", handles)
    outlined = (mode == raw.FPDF_TEXTRENDERMODE_STROKE) | (mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE)
    painted = (mode != _UNPAINTED[0]) & (mode != _UNPAINTED[1]) & ((alpha != 0) | outlined)
    bold = bold | (mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE)
    x, y = to_view.points(origins[:, 0], origins[:, 1])
    return Pieces(handles, x, y, angle, size.round(2), colour, alpha, bold, painted, outlined)
