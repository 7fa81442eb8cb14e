"""Comparing a caller's words with a sheet's, whatever their case, hyphens and plurals."""

import re
from functools import lru_cache

from tariffbook.model.calendar import period_key

_SPELLINGS = tuple(
    (re.compile(pattern), usual)
    for pattern, usual in (
        (r"\b(?:three|3|poly|multi)[- ]?(?:phase|ph\b|ø)", "three-phase"),
        (r"\b(?:single|one|1)[- ]?(?:phase|ph\b|ø)", "single-phase"),
        (r"\b(non|sub|super|off|on|mid)[- ]+(?=[a-z])", r"\1"),
        (r"\b(super)(off)[- ]+", r"\1\2"),
        (r"<=?|≤", " under "),
        (r">=?|≥", " over "),
        (r"(?<=\d),(?=\d{3})", ""),
        (r"['’]s\b", ""),
        (r'(?<=\d) ?(?:["”]|in\b\.?|inches)', " inch"),
    )
)
_FRACTION = re.compile(r"(?<![\d/.])(?:(\d{1,2})[- ])?([1357])/([248])(?![\d/])")
_WORD = re.compile(r"\d+(?:[./]\d+)?|[a-z]+")
_NUMERALS = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "w": "watt"}
_FILLERS = frozenset({"the", "for", "of", "at", "and", "no"})


@lru_cache(maxsize=8192)
def words(text: str) -> frozenset[str]:
    text = text.lower()
    for pattern, usual in _SPELLINGS:
        text = pattern.sub(usual, text)
    text = _FRACTION.sub(lambda found: f"{int(found[1] or 0) + int(found[2]) / int(found[3]):g}", text)
    found = (_NUMERALS.get(word, word) for word in _WORD.findall(text) if word not in _FILLERS)
    return frozenset(word.removesuffix("s") if len(word) > 3 else word for word in found)


def says(text: str, phrase: str) -> bool:
    """Whether the text has every word of the phrase."""
    wanted = words(phrase)
    return bool(wanted) and wanted <= words(text)


@lru_cache(maxsize=256)
def period_name(period: str) -> str:
    return period_key(period) or period.strip().lower()


def quoted(text: str, most: int = 160) -> str:
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= most else f'"{text[:most].rsplit(" ", 1)[0]} ..."'
