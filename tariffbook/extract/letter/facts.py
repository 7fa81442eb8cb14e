"""The dates and numbers by which a commission knows a filing, and the utility that made it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from rapidfuzz import fuzz

from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.identity.utilities import find_utility
from tariffbook.model.page import Line
from tariffbook.model.source import Source

_LETTER_LINES, _LETTERHEAD_LINES, _COVER_LINES = 150, 30, 8
_LETTER_WORDS = re.compile(
    r"(?i)^dear\s|^(?:in )?re:|\b(?:enclos|please find|attached (?:is|are|please)"
    r"|submit|transmit|hereby files|for filing|sincerely)"
)
_STAMP = re.compile(r"(?i)(?:^|\b(?:electronically|date) )\W{0,3}(?:filed|received)\b(?: on)?[:\s]{0,3}")
_DATE_LABEL = re.compile(r"(?i)\W*(?:dated?:?)?\s*")
_ID = r"(?P<id>(?:[A-Z]{1,4}[- ]?)?\d(?:[\w./-]{0,30}\w)?|[A-Z]{1,4}-[\w./-]{0,30}\d[\w-]{0,8})"
_NO = r"(?i:\s?(?:nos?\b\.?|number|#)?[:\s]{0,3})"
_DOCUMENT = re.compile(
    rf"(?:(?i:\b(?:document|advice(?: letter)?)\s?(?:no\b\.?|number|#))|\bDN)[:\s]{{0,3}}{_ID}"
)
_DOCKET = re.compile(rf"(?i:\b(?:docket|case|cause|proceeding)){_NO}{_ID}")
_ORDER = re.compile(rf"(?i:\b(?:order|decision)\s?(?:no\b\.?|number|#)[:\s]{{0,3}}){_ID}")
_RESUBMITS = re.compile(
    r"(?i)\b(?:replac|re-?submi|re-?fil|super[sc]ed|revised version|correct|substitut|in (?:place|lieu) of)"
)
_SENTENCE_END = re.compile(r"(?<=[a-z]{3})\. (?=[A-Z])")
_EFFECTIVE = re.compile(r"(?i)\b(?:effective|take effect|into effect)\b")
_FILER = re.compile(r"(?i)\b(?:on behalf of|(?:made|submitted|filed|proposed|adopted) by|^re:)\s+(?:the )?")
_NO_UTILITY = re.compile(
    r"(?i)consult|engineer|attorney|\blaw\b|commission\b.*clerk|public service commission|^(?:a|the) \w+$"
)
_LEGAL_FORM = re.compile(r"(?i)[\s,]+(?:inc|llc|incorporated)\b\.?$")
_SAME_NAME = 90
_MOST_NAMES = 60


@dataclass(frozen=True, slots=True)
class Facts:
    filed: date | None = None
    filed_source: Source | None = None
    document_number: str | None = None
    docket: str | None = None
    order: str | None = None
    replaces: str | None = None
    effective: date | None = None
    """The date that the letter asks for or the cover gives, where it names only one."""


def is_letter(lines: Sequence[Line]) -> bool:
    return any(_LETTER_WORDS.search(line.text) for line in lines[:_LETTER_LINES])


def read_facts(lines: Sequence[Line]) -> Facts:
    """`lines` are those that belong to no sheet, with the clerk's stamps."""
    lines = lines[:_LETTER_LINES]
    text = " ".join(line.text[:2000] for line in lines)
    filed, source = _stamped(lines) or (is_letter(lines) and _letter_date(lines)) or (None, None)
    own, replaced = _document_numbers(lines)
    docket, order = (pattern.search(text) for pattern in (_DOCKET, _ORDER))
    asked = {
        found.value
        for word in _EFFECTIVE.finditer(text)
        for found in find_dates(text[word.end() : word.end() + 70])[:1]
    }
    return Facts(
        filed,
        source,
        own,
        docket["id"] if docket else None,
        order["id"] if order else None,
        replaced,
        asked.pop() if len(asked) == 1 and (is_letter(lines) or len(lines) <= _COVER_LINES) else None,
    )


def _stamped(lines: Sequence[Line]) -> tuple[date, Source] | None:
    """The clerk's date is the filing date; the letter may have been days in the post."""
    for line in lines:
        if len(line.text) < 160 and (word := _STAMP.search(line.text)):
            for found in find_dates(line.text):
                if 0 <= found.start - word.end() < 3 and not found.month_only:
                    return found.value, line.source(found.start, found.end)
    return None


def _letter_date(lines: Sequence[Line]) -> tuple[date, Source] | None:
    """The first date that stands by itself, or opens or closes a line of the letterhead."""
    for line in lines[:_LETTERHEAD_LINES]:
        for found in find_dates(line.text[:200]):
            before = line.text[: found.start].rpartition("\t")[2]
            ends_line = found.end == len(line.text) and all(not word.islower() for word in before.split())
            if (
                not found.month_only
                and (_DATE_LABEL.fullmatch(before) or ends_line)
                and not _EFFECTIVE.search(before)
            ):
                return found.value, line.source(found.start, found.end)
    return None


def _document_numbers(lines: Sequence[Line]) -> tuple[str | None, str | None]:
    """The filing's own number, from a stamp or heading, and the one that a sentence says it replaces."""
    own = replaced = None
    for index, line in enumerate(lines):
        for found in _DOCUMENT.finditer(line.text[:2000]):
            in_prose = any(word.islower() for word in line.text.split())
            above = lines[index - 1].text[-160:] if index and in_prose else ""
            below = lines[index + 1].text[:160] if index + 1 < len(lines) and in_prose else ""
            before = _SENTENCE_END.split(f"{above} {line.text[: found.start()]}")[-1]
            after = _SENTENCE_END.split(f"{line.text[found.end() :]} {below}")[0]
            if _RESUBMITS.search(f"{before} {after}"):
                replaced = replaced or found["id"]
            elif not in_prose:
                own = own or found["id"]
    return own, replaced if replaced != own else None


def name_utility(
    heads: Iterable[Line], letter: Sequence[Line], body: Iterable[Line], bare: Iterable[Line] = ()
) -> str | None:
    """The name that the filing uses most. Letters also name consultants, and sheets name suppliers.

    `bare` are running heads that are a name and nothing else, though of no telling shape.
    """
    votes: Counter[str] = Counter()
    for line in heads:
        _vote(votes, line.text, 2)
    for line in letter[: 4 * _LETTER_LINES]:
        _vote(votes, line.text, 1)
        if filer := _FILER.search(line.text[:2000]):
            _vote(votes, line.text[filer.end() :][:90], 2)
    if not votes:
        votes.update(line.text for line in bare)
    if not votes:
        for line in body:
            _vote(votes, line.text, 1)
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for name, count in votes.most_common(_MOST_NAMES):
        plain = _plain(name)
        spellings[next((key for key in spellings if fuzz.ratio(key, plain) >= _SAME_NAME), plain)][name] = (
            count
        )
    if not spellings:
        return None
    names = max(spellings.values(), key=Counter.total)
    usage = {name: sum(n for other, n in names.items() if _plain(other) == _plain(name)) for name in names}
    return max(names, key=lambda name: (usage[name], not name.isupper(), names[name]))


def _plain(name: str) -> str:
    return _LEGAL_FORM.sub("", name).lower()


def _vote(votes: Counter[str], text: str, weight: int) -> None:
    name = find_utility(text[:400])
    if name and not _NO_UTILITY.search(name):
        votes[name] += weight
