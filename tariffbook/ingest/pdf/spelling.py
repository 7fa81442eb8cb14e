"""From the codes that a PDF's fonts give to plain characters, or to U+FFFD where a font doesn't say."""

import re
import unicodedata

import numpy as np

from tariffbook.ingest.characters import PLAIN, UNKNOWN, is_symbol, symbol
from tariffbook.ingest.layout.glyphs import Flags, Ints

# A soft hyphen that is drawn is a hyphen, and PDFium gives 2 for one that ends a line.
_DRAWN = {**PLAIN, 0xAD: "-", 2: "-", **dict.fromkeys(b"\t\n\r", " ")}
_COMMON_WORD = re.compile(r"the|and|for|per|ion|ing|rate|ent|ice|\d[.,]\d\d", re.IGNORECASE)
_FEWEST_TO_JUDGE = 40


def respell(code: Ints, font: Ints, font_names: list[str], unmapped: Flags) -> tuple[Ints, Ints]:
    """The plain characters, after the index of the code that each came from."""
    for suspect in np.unique(font[unmapped]).tolist():
        own = font == suspect
        if _is_garbage(code[own]):
            code[own] = ord(UNKNOWN)
    copies = np.ones(len(code), dtype=np.int64)
    long_forms = {}
    odd = np.flatnonzero((code < ord(" ")) | (code > ord("~")))
    for index, own_code, own_font in zip(odd.tolist(), code[odd].tolist(), font[odd].tolist(), strict=True):
        plain = _plain(own_code, font_names[own_font])
        if len(plain) == 1:
            code[index] = ord(plain)
        else:
            copies[index], long_forms[index] = len(plain), plain
    if not long_forms:
        return np.arange(len(code)), code
    source, ends = np.repeat(np.arange(len(code)), copies), np.cumsum(copies)
    code = code[source]
    for index, plain in long_forms.items():
        code[ends[index] - len(plain) : ends[index]] = list(map(ord, plain))
    return source, code


def _plain(code: int, font: str) -> str:
    if code in _DRAWN:
        return _DRAWN[code]
    if is_symbol(code):
        return symbol(code, font)
    if 0x80 <= code < 0xA0:
        return bytes([code]).decode("cp1252", "replace")
    if code > 0x10FFFF or unicodedata.category(chr(code)).startswith("C"):
        return UNKNOWN
    return chr(code)


def _is_garbage(codes: Ints) -> bool:
    """A font with no Unicode map gives its own numbers for glyphs, which are sometimes ASCII after all."""
    if ((codes < ord(" ")) & (codes != 2)).mean() > 0.08:
        return True
    text = "".join(map(chr, np.minimum(codes, 0xFF).tolist()))
    return (
        sum(map(str.isalpha, text)) >= _FEWEST_TO_JUDGE and len(_COMMON_WORD.findall(text)) < len(text) / 200
    )
