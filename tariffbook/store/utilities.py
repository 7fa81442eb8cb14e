"""Which spellings are one utility. A pure function of the names on file.

Joining two utilities would put one's rates on the other's bills, so only slips of the pen are forgiven.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from rapidfuzz import fuzz, process, utils
from rapidfuzz.distance import OSA

from tariffbook.model.errors import Unanswerable

UNNAMED = "(unnamed utility)"

_TRADE_NAME = re.compile(r"\b(?:d/b/a|dba|d\.b\.a\.|doing business as)\b")
_FORMS = frozenset(
    ["the", "of", "and", "inc", "incorporated", "llc", "lp", "ltd", "co", "company", "corp", "corporation"]
)
_SHORT = {
    "coop": "cooperative",
    "elec": "electric",
    "assn": "association",
    "assoc": "association",
    "dept": "department",
    "emc": "electric membership",
    "pud": "public utility district",
    "saint": "st",
    "mount": "mt",
    "fort": "ft",
}
# Words that may be left off the end of a name without naming another body.
_KINDS = frozenset(["cooperative", "association", "membership"])
_TRADE_WORDS = _KINDS | {"electric", "energy", "power", "utilities", "service", "public", "county", "valley"}
_WHOLE_NAME = re.compile(
    r"\b(?:elec|energy|power|light|gas|water|sewer|utilit|co-?op|compan|district|city|town|inc\b|co\b)",
    re.IGNORECASE,
)
_SHORTEST_MISSPELT = 6
_LISTED = 8


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    plain = unicodedata.normalize("NFKD", name.casefold())
    plain = re.sub(r"[.'’\u0300-\u036f]", "", _TRADE_NAME.split(plain)[0])
    words = re.findall(r"\w+", re.sub(r"\bco-?\s?op(?:erative)?\b", "cooperative", plain))
    kept = [part for word in words if word not in _FORMS for part in _SHORT.get(word, word).split()]
    return tuple(kept or words)


def _single_letters(word: str) -> str:
    return re.sub(r"([a-z])\1", r"\1", word)


def _misspelt(one: str, other: str) -> bool:
    if not (one + other).isalpha() or OSA.distance(one, other, score_cutoff=2) > 2:
        return False
    if one in _TRADE_WORDS or other in _TRADE_WORDS:
        return OSA.distance(one, other) == 1
    if max(len(one), len(other)) < _SHORTEST_MISSPELT:
        return False
    if _single_letters(one) == _single_letters(other):
        return True
    # A changed letter or ending may make another place: Clinton and Clifton, Clark and Clarke.
    if one[0] != other[0] or one[-1] != other[-1] or OSA.distance(one, other) > 1:
        return False
    return sorted(one) == sorted(other) or (len(one) != len(other) and max(len(one), len(other)) > 7)


def same_utility(one: str, other: str) -> bool:
    shorter, longer = sorted((_words(one), _words(other)), key=len)
    if "".join(shorter) == "".join(longer):
        return True
    if len(longer) > len(shorter) and (len(shorter) < 2 or not _KINDS.issuperset(longer[len(shorter) :])):
        return False
    return all(a == b or _misspelt(a, b) for a, b in zip(shorter, longer, strict=False))


class Utilities:
    """The spellings on file, each with the number of filings that use it."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self._counts = counts

    def spellings(self, name: str) -> tuple[str, ...]:
        """Every spelling on file of that utility, the one to show first."""
        found: set[str] = set()
        frontier = [name]
        while frontier:
            known = frontier.pop()
            more = {other for other in self._counts if other not in found and same_utility(known, other)}
            found |= more
            frontier += more
        return tuple(sorted(found, key=lambda one: (-self._counts[one], one.isupper(), -len(one), one)))

    def groups(self, names: Iterable[str] | None = None) -> list[tuple[str, ...]]:
        groups: list[tuple[str, ...]] = []
        seen: set[str] = set()
        for name in self._counts if names is None else names:
            if name not in seen:
                groups.append(self.spellings(name))
                seen.update(groups[-1])
        return sorted(groups, key=lambda group: group[0].casefold())

    def choose(self, wanted: str | None) -> tuple[str, ...]:
        """The one utility that a user's words name."""
        if not self._counts:
            raise Unanswerable("No filing is on file. Add one with `tariffbook ingest`.")
        if wanted is None:
            groups = self.groups([name for name in self._counts if name != UNNAMED] or None)
        else:
            groups = self._named_by(wanted)
        if len(groups) == 1:
            return groups[0]
        if groups:
            fit = "are on file" if wanted is None else f"fit {wanted!r}"
            raise Unanswerable(f"Several utilities {fit}: {_list(groups)}. Choose one with --utility.")
        close = process.extractOne(
            wanted, sorted(self._counts), scorer=fuzz.WRatio, processor=utils.default_process, score_cutoff=70
        )
        hint = (
            f"Did you mean {self.spellings(close[0])[0]}?"
            if close
            else f"On file: {_list(self.groups()).rstrip('.')}."
        )
        raise Unanswerable(f"No utility on file fits {wanted!r}. {hint}")

    def completed(self, given: str) -> str:
        """The name on file that the words abbreviate. Words that could be a whole name are left alone."""
        if _WHOLE_NAME.search(given) or self.spellings(given):
            return given
        whole = re.compile(rf"\b{re.escape(given)}\b", re.IGNORECASE)
        groups = self.groups(name for name in self._counts if whole.search(name))
        return groups[0][0] if len(groups) == 1 else given

    def _named_by(self, wanted: str) -> list[tuple[str, ...]]:
        if whole := self.spellings(wanted):
            return [whole]
        part, words = wanted.strip().casefold(), " ".join(_words(wanted))
        return self.groups(
            name
            for name in self._counts
            if part in name.casefold() or (words and f" {words}" in f" {' '.join(_words(name))}")
        )


def _list(groups: list[tuple[str, ...]]) -> str:
    names = "; ".join(group[0] for group in groups[:_LISTED])
    return names if len(groups) <= _LISTED else f"{names} and {len(groups) - _LISTED} more"
