"""One spelling for characters that look alike, so that grammars need know only one."""

import unicodedata

UNKNOWN = "\ufffd"

_SPACES = "\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000"
_UNSEEN = "\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff\ufe0e\ufe0f"
_HYPHENS = "\u2010\u2011\u2012\u2212\ufe63"
_LIGATURES_AND_WIDE_FORMS = [*range(0xFB00, 0xFB07), *range(0xFF01, 0xFF5F), 0xFFE0]

PLAIN: dict[int, str] = {
    **dict.fromkeys(map(ord, _SPACES + "\x85\u2028\u2029"), " "),
    **dict.fromkeys(map(ord, _UNSEEN), ""),
    **dict.fromkeys(map(ord, _HYPHENS), "-"),
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in _LIGATURES_AND_WIDE_FORMS},
    0x2044: "/",
    0x2215: "/",
    0x037E: ";",
    0x023C: "¢",
}
"""For `str.translate`."""

# Word files a symbol font's characters under U+F000 plus the font's own code.
_SYMBOL_BLOCK = range(0xF020, 0xF100)
_SYMBOL_FONT = {
    **{ord(same): same for same in " !#%&()+,./0123456789:;<=>?[]_{|}"},
    **{0x2A: "*", 0x2D: "-", 0x44: "Δ", 0x53: "Σ", 0x57: "Ω", 0x66: "φ", 0x6D: "µ", 0xA2: "′", 0xA3: "≤"},
    **{0xB0: "°", 0xB1: "±", 0xB3: "≥", 0xB4: "×", 0xB8: "÷", 0xB9: "≠", 0xBE: "—", 0xE5: "Σ"},
}
_PICTURE_FONTS = ("dings", "dingbat")


def is_symbol(code: int) -> bool:
    return code in _SYMBOL_BLOCK


def symbol(code: int, font: str) -> str:
    """What a symbol font's code shows. Ticks, boxes and arrows all read as a bullet."""
    own = code & 0xFF
    if own != ord(" ") and any(name in font.lower() for name in _PICTURE_FONTS):
        return "•"
    if "symbol" not in font.lower() and own < 0x7F:
        return chr(own)
    return _SYMBOL_FONT.get(own, "•")
