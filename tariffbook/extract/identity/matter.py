"""What kind of matter a page holds: a sheet, or one of the papers that are filed with sheets."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from tariffbook.extract.identity.furniture import BLANK, CONTENTS, OPENING_TOPIC, has_money, is_pointer
from tariffbook.model.page import Line

_LETTER = re.compile(
    r"dear [A-Z]\w|(?:in )?re:|subject:|sincerely|very truly yours|yours (?:very )?truly"
    r"|respectfully(?: submitted|,)"
    r"|(?:via|by) (?:e-?mail|electronic \w+|hand[- ]deliver\w+|overnight \w+|e-?fil\w+).{0,20}$"
    r"|before the(?:$| [\w ]{0,40}(?:commission|board|department))|in the matter of|enclosures?$|cc:"
    r"|certificate of service$|service list$|ladies and gentlemen|to whom it may|memorandum$"
    r"|(?:direct|rebuttal) testimony|q\.[ \t].*\?$|status of advice letter|advice letter summary",
    re.IGNORECASE,
)
_STATUTE = re.compile(
    r"(?:\d{1,2}\s)?(?:(?:house|senate|assembly) bill\b.{0,16}$|a bill entitled|an\s+act\s+(?:to"
    r"|concerning|relating)\b)",
    re.IGNORECASE,
)
_CHARGE = re.compile(
    r"kwh\b|kilowatt|\b(?:kw|therms?|[mc]cf|gallons?|cubic feet)\b|(?:customer|service|base|meter"
    r"|facilit\w+) charge",
    re.IGNORECASE,
)
_WORKPAPER = re.compile(r"work ?(?:paper|sheet)|calculation|derivation|summary|revenue|compar", re.IGNORECASE)
_EXHIBIT = re.compile(r"(?:exhibit|attachment|appendix|workpaper)\b.{0,30}", re.IGNORECASE)
_COMPARISON = re.compile(
    r"\b(?:present|current|existing)\b.{0,60}\tproposed\b|^.{0,40}\bbill (?:comparison|impact)s?\b.{0,30}$",
    re.I,
)
_FIGURES = re.compile(r"\t\(?\d{0,6}\.\d{2,6}\b")
_LABELS = {
    "REDLINE": r"red-?lined?|black-?lined?|legislative|marked(?:[- ]up)?|mark-?up|tracked(?: changes)?"
    r"|strike-? ?(?:through|out)|type[- ]and[- ]strike",
    "CLEAN": r"clean|final|unmarked|non-?legislative|non-?red-?lined?",
    "INFORMATION": r"for (?:information(?:al)?|reference)(?: purposes)?(?: only)?"
    r"|information(?:al)? (?:only|copy)"
    r"|currently effective|superseded (?=copy|sheet|tariff|version)",
}
_REDLINE_OF = re.compile(r"(?:tariffs?|sheets?)[ –(-]{1,3}(?:red-?lined?|strike-?(?:through|out))\)?$", re.I)
_LABEL_WORDS = re.compile(
    r"\b(?:version|copy|copies|format|form|style|sheets?|pages?|leaves|tariffs?|proposed|revised|rate"
    r"|schedules?|in|of"
    r"|the|and|electric|gas|water|with|changes|showing|attached|(?:exhibit|attachment"
    r"|appendix)(?: no\.?)? \w{1,4})\b|\W",
    re.IGNORECASE,
)
_ANY_LABEL = re.compile("|".join(rf"\b(?P<{name}>{words})" for name, words in _LABELS.items()), re.IGNORECASE)


class Label(Enum):
    """What a page, or the divider before it, says that its copy is."""

    REDLINE = auto()
    CLEAN = auto()
    INFORMATION = auto()


def label_of(cell: str) -> Label | None:
    """The copy that a cell such as "Legislative format" names, if it says nothing else."""
    if len(cell) > 70 or not (found := _ANY_LABEL.search(cell)):
        return None
    rest = _LABEL_WORDS.sub("", cell[: found.start()] + " " + cell[found.end() :])
    return None if rest else Label[found.lastgroup or ""]


def divider_label(lines: Sequence[Line]) -> Label | None:
    """The copy that a nearly empty page announces for the sheets behind it."""
    if len(lines) > 8:
        return None
    named = {Label.REDLINE if _REDLINE_OF.search(line.text) else label_of(line.text) for line in lines} - {
        None
    }
    return named.pop() if len(named) == 1 else None


def is_paper(lines: Sequence[Line]) -> bool:
    """Whether the page is a letter, a pleading or a service list."""
    return any(
        _LETTER.match(cell) for line in lines for cell in line.text.split("\t")[:2] if cell[0].isupper()
    )


def is_statute(lines: Sequence[Line]) -> bool:
    return any(_STATUTE.match(line.text) for line in lines)


def is_exhibit(lines: Sequence[Line]) -> bool:
    return any(_EXHIBIT.fullmatch(cell) for line in lines[:3] for cell in line.text.split("\t"))


def is_workpaper(lines: Sequence[Line]) -> bool:
    return any(_WORKPAPER.search(line.text[:200]) for line in lines[:6])


def is_contents(lines: Sequence[Line]) -> bool:
    headed = any(len(line.text) < 90 and CONTENTS.fullmatch(line.text) for line in lines[:5])
    return headed and not any(has_money(line.text) for line in lines)


def is_comparison(lines: Sequence[Line]) -> bool:
    """Whether the page sets present rates or bills beside proposed ones."""
    return any(len(line.text) < 200 and _COMPARISON.search(line.text) for line in lines)


def is_blank(body: Sequence[Line]) -> bool:
    """Whether the body says only that the sheet is reserved, left blank or withdrawn."""
    body = [line for line in body[:12] if not is_pointer(line.text)]
    if (
        len(body) > 6
        or sum(len(line.text) for line in body) > 320
        or any(has_money(line.text) for line in body)
    ):
        return False
    said = any(BLANK.search(line.text) for line in body) or BLANK.search(" ".join(line.text for line in body))
    return bool(said) and not has_opening(body)


def has_opening(lines: Sequence[Line]) -> bool:
    return any(OPENING_TOPIC.match(line.text) for line in lines)


def has_prices(lines: Sequence[Line]) -> bool:
    return any(has_money(line.text) or _FIGURES.search(line.text) for line in lines)


def has_charges(lines: Sequence[Line]) -> bool:
    """Whether at least two rows price something that utilities charge for."""
    rows = (line.text for line in lines if len(line.text) < 110)
    return sum(has_money(row) and bool(_CHARGE.search(row)) for row in rows) > 1
