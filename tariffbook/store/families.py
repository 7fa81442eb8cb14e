"""Which sheets are one schedule, though its code is lost, retyped or carries a version."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from tariffbook.model.sheet import Sheet
from tariffbook.store import keys

_VERSIONED = re.compile(r"([a-z].*?)(\d{1,3})([a-z]?)")
# GS-1 to GS-4 are as a rule classes of customer that stand side by side.
_LOWEST_SURE_VERSION = 5


class Name(NamedTuple):
    """What one sheet says of its schedule."""

    code_key: str
    title_key: str
    commodity: str
    series: str
    filing: str
    effective: date | None

    @property
    def key(self) -> str:
        return self.code_key or (self.title_key and f"={self.title_key}")


def named_reading(sheet: Sheet) -> Sheet:
    """A redline that strikes a whole schedule names it only in the struck text."""
    return sheet.prior if sheet.prior and not (sheet.schedule or sheet.title) else sheet


def name_of(sheet: Sheet, filing: str) -> Name:
    named = named_reading(sheet)
    code, title = keys.code_key(named.schedule), keys.title_key(named.title, named.schedule)
    return Name(code, title, keys.commodity(sheet), keys.series(sheet), filing, sheet.effective)


class Families:
    """Gives each name its schedule's key. `links` are pairs of keys that a reviewer has joined."""

    def __init__(self, names: Collection[Name], links: Iterable[tuple[str, str]] = ()) -> None:
        self._joined: dict[str, str] = {}
        by_key: dict[str, list[Name]] = defaultdict(list)
        for name in names:
            by_key[name.key].append(name)
        by_key.pop("", None)
        for old, new, version in possible_versions(names):
            if _succeeds(by_key[old], by_key[new], version):
                self._join(old, new)
        for one, other in links:
            self._join(one, other)
        self._adopt_uncoded(by_key)
        self._commodities: dict[str, set[str]] = defaultdict(set)
        for name in names:
            if name.commodity:
                self._commodities[self._root(name.key)].add(name.commodity)

    def of(self, name: Name) -> str:
        root = self._root(name.key)
        return f"{root} ({name.commodity})" if root and self.shared(name) else root

    def shared(self, name: Name) -> bool:
        """Whether, say, the company's gas and electric books both use the code."""
        return len(self._commodities[self._root(name.key)]) > 1

    def _root(self, key: str) -> str:
        while key in self._joined:
            key = self._joined[key]
        return key

    def _join(self, one: str, other: str) -> None:
        first, second = sorted((self._root(one), self._root(other)))
        if first != second:
            self._joined[second] = first

    def _adopt_uncoded(self, by_key: dict[str, list[Name]]) -> None:
        owners: dict[str, set[str]] = defaultdict(set)
        for key, names in by_key.items():
            for name in names:
                if name.code_key:
                    owners[f"={name.title_key}"].add(self._root(key))
        for key, roots in owners.items():
            if key in by_key and len(roots) == 1:
                self._join(key, *roots)


def possible_versions(names: Iterable[Name]) -> Iterator[tuple[str, str, int]]:
    """Pairs of codes that differ only in a closing number and share a title, with the lower number."""
    lines: dict[tuple[str, str], set[tuple[int, str, str]]] = defaultdict(set)
    for code, title in {(name.code_key, name.title_key) for name in names}:
        if title and (found := _VERSIONED.fullmatch(code)):
            lines[found[1], title].add((int(found[2]), found[3], code))
    for versions in lines.values():
        for (version, _, old), (_, _, new) in pairwise(sorted(versions)):
            yield old, new, version


def _succeeds(old: list[Name], new: list[Name], version: int) -> bool:
    if {name.filing for name in old} & {name.filing for name in new}:
        return False
    if max(name.effective or date.max for name in old) >= min(name.effective or date.min for name in new):
        return False
    old_sheets, new_sheets = ({name.series for name in names} - {"", "1"} for names in (old, new))
    if old_sheets and new_sheets and not old_sheets & new_sheets:
        return False
    return version >= _LOWEST_SURE_VERSION or any(not sheet.isdecimal() for sheet in old_sheets & new_sheets)
