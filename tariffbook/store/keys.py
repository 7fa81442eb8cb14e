"""The keys under which differently typed codes, titles and sheet numbers are the same."""

import re
import unicodedata
from functools import lru_cache

from tariffbook.model import numbering
from tariffbook.model.numbering import normal_number
from tariffbook.model.sheet import Sheet

LONGEST = 160
"""Characters of a code or title that count. PostgreSQL limits the size of an index entry."""

_WORD = re.compile(r"[^\W_]+")
# Between digits a separator counts: 1.1 is not 11.
_CODE_PREFIX = re.compile(r"^(?:(?:rate|schedule|no)\b[\s.]*)+(?=\w)")
_TITLE_FILLER = frozenset(
    ["rate", "rates", "schedule", "service", "services", "continued", "cont", "the", "for", "and", "of", "no"]
)
_COMMODITY = re.compile(r"\b(electric|gas|water|steam|sewer|wastewater)", re.IGNORECASE)
_TYPOGRAPHY = tuple(zip("‐‑‒–—−‘’“”\0", "------''\"\" ", strict=True))
_DECIMAL = re.compile(r"(.+)\.(\d{1,4})")


def folded(text: str) -> str:
    """Text as it is searched: one case, one kind of space, dash and quotation mark."""
    plain = unicodedata.normalize("NFKC", text)
    # Many times quicker than str.translate, which looks up every character of a page.
    for typeset, typed in _TYPOGRAPHY:
        plain = plain.replace(typeset, typed)
    return " ".join(plain.casefold().split())


@lru_cache(maxsize=8192)
def code_key(code: str | None) -> str:
    return numbering.code_key(_CODE_PREFIX.sub("", folded((code or "")[:LONGEST])))


@lru_cache(maxsize=8192)
def title_key(title: str | None, code: str | None = None) -> str:
    """A title's telling words, without its code or the words that every title has."""
    words = _WORD.findall(folded((title or "")[:LONGEST]))
    plain = f" {' '.join(words)} "
    if code:
        plain = plain.replace(f" {' '.join(_WORD.findall(folded(code)))} ", " ")
    return " ".join([word for word in plain.split() if word not in _TITLE_FILLER] or words)


def commodity(sheet: Sheet) -> str:
    found = _COMMODITY.search(sheet.book or "")
    return found[1].lower() if found else ""


def number_key(number: str | None) -> str:
    return normal_number(number.replace("\0", "")) if number else ""


def series(sheet: Sheet) -> str:
    """What all revisions of a sheet share: its number, less a decimal that only counts revisions."""
    own = number_key(sheet.number)
    decimal = _DECIMAL.fullmatch(own)
    if not decimal or sheet.revision not in (None, int(decimal[2])):
        return own
    cancelled = number_key(sheet.cancels_number)
    earlier = _DECIMAL.fullmatch(cancelled)
    counts = earlier[1] == decimal[1] and int(earlier[2]) < int(decimal[2]) if earlier else False
    return decimal[1] if counts or cancelled == decimal[1] else own


def cancelled_series(sheet: Sheet) -> str:
    """Another sheet that this one ends, as a new serial number ends the last.

    A revised sheet follows its own predecessor, so another number in its header is taken for a slip.
    """
    cancelled, own = number_key(sheet.cancels_number), number_key(sheet.number)
    return "" if sheet.revision or cancelled == own or series(sheet) != own else cancelled


def storable(text: str) -> str:
    """PostgreSQL refuses a zero byte, and both databases refuse half of a surrogate pair."""
    return text.replace("\0", " ").encode(errors="replace").decode()
