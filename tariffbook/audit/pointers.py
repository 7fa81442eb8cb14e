"""The places where a sheet's text points to another sheet, a schedule or a clause."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from enum import StrEnum
from itertools import accumulate
from typing import NamedTuple

from tariffbook.audit.phrasing import quoted
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source

_TO_SHEET = re.compile(
    r"\b(?i:sheet|leaf|page)s? (?i:nos?\.? ?|number )?"
    r"(?P<target>(?:[A-Z]-?)?\d{1,5}(?:[.-]\d{1,3}){0,3}(?:-?[A-Z]\b)?)"
)
_TO_SCHEDULE = re.compile(
    r"\b(?:Schedule|Rider) [\"“]?(?P<target>[A-Z\d]{1,6}(?:-[A-Z\d]{1,5}|\.\d{1,2}){0,2})"
    r"\b(?![-a-z'’]|\.[A-Z]| [A-Z]{2})"
)
_POINTS = re.compile(
    r"(?i:\b(?:see|on|in|at|to|under|per|by))(?: \w+ Revised| Original| Tariff| Rate)? $|[(,] ?$"
)
_NAMED = re.compile(
    r"(?:[\"“](?P<quoted>[^\"“”]{4,80})[\"”]"
    r"|(?P<plain>(?:[A-Z][\w-]+ ){1,6}(?:Adjustment|Clause|Rider|Factor|Surcharge)s?))[,.]? ?\(?"
    r"(?:(?:as|is|set|forth|shown|found|beginning|starting|described|stated|provided) ){0,4}"
    r"(?:(?:on|at|in) )?$"
)
_ELSEWHERE = re.compile(r",? (?:of|in|to) (?!this|these|the (?:Company|Cooperative|[Tt]ariff|[Uu]tility))")
_TO_CLAUSE = re.compile(
    r"\b(?:[Ss]ee|subject to|set forth in|provided in|accordance with|under)(?: the)?(?: \w+['’]s)? [\"“]?"
    r"(?P<target>(?:[A-Z][a-z-]+ ){2,5}(?:Adjustment|Clause|Rider|Surcharge))\b(?! [A-Z])"
)
_LOOK_BACK = 160
_SHEET_FOLLOWS_WITHIN = 50


class Target(StrEnum):
    SHEET = "sheet"
    SCHEDULE = "schedule"
    CLAUSE = "clause"


class Reference(NamedTuple):
    kind: Target
    target: str
    """A sheet's number, a schedule's code or a clause's name."""
    name: str | None
    """What it says stands on the sheet."""
    source: Source

    @property
    def words(self) -> str:
        return quoted(self.target) if self.kind is Target.CLAUSE else f"{self.kind} {self.target}"


def read_references(sheet: Sheet) -> Iterator[Reference]:
    lines = sheet.lines
    text = " ".join(line.text for line in lines)
    starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
    for kind, pattern in zip(Target, (_TO_SHEET, _TO_SCHEDULE, _TO_CLAUSE), strict=True):
        for found in pattern.finditer(text):
            before = text[max(0, found.start() - _LOOK_BACK) : found.start()]
            named = _NAMED.search(before) if kind is Target.SHEET else None
            if _is_reference(kind, found, bool(named or _POINTS.search(before[-30:])), sheet):
                row = bisect_right(starts, found.start("target")) - 1
                source = lines[row].source(found.start("target") - starts[row], found.end() - starts[row])
                yield Reference(kind, found["target"], _name(named) if named else None, source)


def _is_reference(kind: Target, found: re.Match[str], pointed: bool, sheet: Sheet) -> bool:
    text, end = found.string, found.end()
    if _ELSEWHERE.match(text, end):
        return False
    if kind is Target.CLAUSE:
        # With its sheet's number, it is followed as a reference to that sheet.
        return not _TO_SHEET.search(text, end, end + _SHEET_FOLLOWS_WITHIN)
    return pointed and (not found[0].lower().startswith("page") or "page" in sheet.source.text.lower())


def _name(named: re.Match[str]) -> str:
    return (named["quoted"] or named["plain"]).removeprefix("See ").removeprefix("The ").strip(" ,.")
