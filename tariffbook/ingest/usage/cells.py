"""Headings and numbers as people type them. A cell that can't be read raises ValueError with the reason."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Self

_NO_VALUE = {"", "-", "--", "–", "—", "n/a", "na", "#n/a", "nan", "null", "none", "missing", "no data"}
_TOTAL = re.compile(r"(?:(?:grand|sub|account)[ -]?)?(?:totals?|sum)\b", re.IGNORECASE)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|k[WV])")
_HEADING_WORD = re.compile(r"[^\W_]+|[$#%]")
_PLAIN = re.compile(r"-?[0-9]{1,12}(?:\.[0-9]{1,20})?").fullmatch
_DRESSED = re.compile(
    r"(?:\$ ?(?=\())?(\()? ?([-+])? ?\$? ?([-+])?([0-9.,' ]{1,40}?)(e[-+]?[0-9]{1,2})? ?(\))? ?(-|cr)?"
)
_FORMS = {
    mark: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)(?:[{mark}][0-9]*)?")
    for mark, group in (".,", ",.")
}
_LARGEST = Decimal(10) ** 12


class Numeric(str):
    """A spreadsheet's own number, which has a decimal point whatever the typed cells around it have."""

    __slots__ = ()


def plain(text: str) -> str:
    """The text without full-width letters, no-break spaces, stray zero bytes or doubled spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\0", "").split())


def heading_key(text: str) -> str:
    """`USAGE_START_TIME` and `UsageStartTime` are both `usage start time`."""
    return " ".join(_HEADING_WORD.findall(_CAMEL.sub(" ", plain(text)).casefold()))


def has_no_value(text: str) -> bool:
    return text.casefold() in _NO_VALUE


def is_total_row(cells: Iterable[str]) -> bool:
    return any(map(_TOTAL.match, cells))


class NumberReader:
    """Reads `1,234.5`, `1.234,5`, `$(12.00)` and `1.2E3`. With no decimal mark known, `1,234` is refused."""

    def __init__(self, mark: str | None = ".") -> None:
        self._mark = mark

    @classmethod
    def for_cells(cls, texts: Iterable[str], separator: str = ",", mark: str | None = None) -> Self:
        """A reader for the decimal mark that is given, or else shown by the cells."""
        if mark:
            return cls(mark)
        shown: set[str] = set()
        for text in texts:
            if not isinstance(text, Numeric) and len(readings := _readings(text)) == 1:
                shown.update(readings)
        if shown:
            return cls(shown.pop() if len(shown) == 1 else None)
        # Semicolons are what spreadsheets write where the comma is the decimal mark.
        return cls(None if separator == ";" else ".")

    def __call__(self, text: str) -> Decimal:
        if self._mark == "." and _PLAIN(text):
            return Decimal(text)
        readings = _readings(text)
        mark = "." if isinstance(text, Numeric) else self._mark
        values = set(readings.values())
        if mark in readings:
            return readings[mark]
        if not values:
            raise ValueError(f"{text[:40]!r} is not a number")
        if mark or len(values) > 1:
            raise ValueError(f"the decimal mark in {text!r} is in doubt; give --decimal point or comma")
        return values.pop()


def _readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that makes it a well-formed number."""
    found = _DRESSED.fullmatch(plain(text[:80]).casefold().replace("−", "-"))
    if not found or bool(found[1]) != bool(found[6]) or not found[4].strip(".,' "):
        return {}
    signs = [sign for sign in found.group(1, 2, 3, 7) if sign]
    if len(signs) > 1:
        return {}
    readings = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(found[4]):
            digits = re.sub(rf"[^0-9{mark}]", "", found[4]).replace(",", ".")
            value = Decimal(f"{Decimal(digits + (found[5] or '')):f}")
            if value < _LARGEST:
                readings[mark] = -value if signs and signs != ["+"] else value
    return readings
