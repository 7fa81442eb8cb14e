"""A text as the words, numbers and dates that it says, however it was typeset."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from tariffbook.model.months import MONTH_NUMBERS, MONTHS
from tariffbook.model.page import Line

_HYPHENS = "-‐‑\xad"
_TERM = re.compile(
    rf"(?P<named>(?P<month>{'|'.join(f'{name[:3]}(?:{name[3:]})?' for name in MONTHS)}|sept)\.? "
    r"(?P<day>\d{1,2}),? (?P<year>\d{4})\b)"
    r"|(?P<slashed>\d{1,2}/\d{1,2}/\d{4}\b)"
    r"|(?P<number>(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)*|(?<![.\w])\.\d+)"
    rf"|(?P<word>[^\W\d_]+(?:[{_HYPHENS}'’][^\W\d_]+)*)"
    r"|(?P<sign>[$¢%<>≤≥=+÷×&])",
    re.IGNORECASE,
)
_JOINERS = str.maketrans("", "", _HYPHENS + "'’")
_SAME_AS = {"&": "and", "×": "x", "cents": "¢", "cent": "¢", "percent": "%"}
_LIST_LABEL = re.compile(
    r"[-•*\s]*\(?(?:\d{1,2}|\d{1,2}\.\d(?=\.\t)|[a-z]|[ivx]{2,4})[.)](?=\s|$)|[o\uf0b7](?=\t)", re.IGNORECASE
)
_ROW_NUMBER = re.compile(r"\d{1,4}(?=\t| [A-Z]|$)")
_FOLIO = re.compile(r"\W*page \d{1,4} of \d{1,4}\W*", re.IGNORECASE)
_ITEM_ENDS = re.compile(r"(?:(?<!\bNo)(?<!\bNos)\.|[:;]|[,;] (?:and|or),?)$")
_SYMBOL = r"\([CDEILMNRSTXZ]\d?(?:[,/] ?[CDEILMNRSTXZ])*\)"
_MARGIN = re.compile(rf"^(?:{_SYMBOL}|[CDILMNRT])(?=\t|$)|(?:(?:\s?{_SYMBOL}){{1,4}}|\t[CDILMNRT])[\s|]*$")
_CONTINUED = re.compile(
    r"\((?:continued|cont(?:['’]?d|['’]t)?\.?)(?: (?:on|from|to) [^()]{1,40})?\)"
    r"|(?:^|[-–—] ?)continued(?: (?:on|from|to) .{1,40})?\W*$",
    re.IGNORECASE,
)
_MINUS_BEFORE = re.compile(r"(?:^|\t|[^\d\s¢%] |\$ ?|\()[-−–](?:\$ ?)?$")
_OPENS_CREDIT = re.compile(r"\( ?\$? ?$")
_CLOSES_CREDIT = re.compile(r" ?[¢%]? ?\)")
_NUMBERED_THINGS = frozenset({"no", "nos", "sheet", "page", "leaf", "section", "rule", "paragraph"})
_LONGEST_LINE_END = 40


class Sort(Enum):
    WORD = auto()
    NUMBER = auto()
    DATE = auto()
    SIGN = auto()


class Term(NamedTuple):
    key: str
    """What it says: without case, hyphens, thousands commas or idle zeros. A date is ISO."""
    sort: Sort
    line: Line
    start: int
    end: int
    furniture: bool = False
    """A list label, row or page number, margin symbol or "(Continued)": no part of what the tariff says."""

    @property
    def text(self) -> str:
        return self.line.text[self.start : self.end]


def read_terms(lines: Sequence[Line]) -> list[Term]:
    """Punctuation, dot leaders and bullets are no terms. A word broken over two lines is two."""
    terms: list[Term] = []
    above = ""
    numbered = _row_numbers(lines)
    for row, line in enumerate(lines):
        spans, first = list(_furniture(line.text, above)), len(terms)
        if row in numbered:
            spans.append((0, 1))
        for found in _TERM.finditer(line.text):
            key, sort = _meaning(found, terms[-1].key if terms else "")
            start, end = found.span()
            furniture = bool(spans) and any(left <= start < right for left, right in spans)
            terms.append(Term(key, sort, line, start, end, furniture))
        above = line.text
        _mend_broken_date(terms, first)
    return terms


def _row_numbers(lines: Sequence[Line]) -> set[int]:
    """The lines whose first number only counts the rows: one of at least three in a row that run on."""
    leads = [
        (row, int(found[0])) for row, line in enumerate(lines) if (found := _ROW_NUMBER.match(line.text))
    ]
    threes = zip(leads, leads[1:], leads[2:], strict=False)
    return {row for three in threes if three[0][1] + 1 == three[1][1] == three[2][1] - 1 for row, _ in three}


def _mend_broken_date(terms: list[Term], first: int) -> None:
    """A date that wraps onto the line beginning at `first` becomes one term, where its month stands."""
    for at in range(max(0, first - 2), min(first, len(terms) - 2)):
        month, day, year = terms[at : at + 3]
        found = month.sort is Sort.WORD and _TERM.fullmatch(f"{month.text} {day.text} {year.text}")
        if found and found["named"]:
            key, sort = _meaning(found, "")
            end = day.end if day.line is month.line else month.end
            terms[at : at + 3] = [month._replace(key=key, sort=sort, end=end)]
            return


def quote(terms: Sequence[Term]) -> str:
    """The printed text from the first term to the last, on one line."""
    return " ".join(" ".join(line.text[start:end] for line, start, end in stretches(terms)).split())


def stretches(terms: Sequence[Term]) -> list[tuple[Line, int, int]]:
    """The part of each line that the terms cover."""
    covered: list[tuple[Line, int, int]] = []
    for term in terms:
        if covered and covered[-1][0] is term.line:
            covered[-1] = (term.line, covered[-1][1], term.end)
        else:
            if covered:
                covered[-1] = (*covered[-1][:2], _with_punctuation(*covered[-1][::2]))
            covered.append((term.line, term.start, term.end))
    return covered


def margin_symbols(text: str) -> set[str]:
    """The letters that stand in a line's margins: I for an increase, R for a reduction, and so on."""
    return {letter for start, end in _margins(text) for letter in text[start:end] if letter.isalpha()}


def _margins(text: str) -> list[tuple[int, int]]:
    found = (_MARGIN.match(text), _MARGIN.search(text, max(1, len(text) - _LONGEST_LINE_END)))
    return [margin.span() for margin in found if margin]


def _with_punctuation(line: Line, end: int) -> int:
    return end if line.text[end:].strip('.,;:)-”"') else len(line.text)


def _furniture(text: str, above: str) -> Iterator[tuple[int, int]]:
    if label := _LIST_LABEL.match(text):
        # "(15) days" can open a line in mid-sentence.
        after = text[label.end() : label.end() + 2]
        if not above or after[:1] in "\t" or after[1:].isupper() or _ITEM_ENDS.search(above[-8:]):
            yield label.span()
    yield from _margins(text)
    if len(text) < _LONGEST_LINE_END and _FOLIO.fullmatch(text):
        yield 0, len(text)
    if "cont" in text.lower() and (continued := _CONTINUED.search(text)):
        yield continued.span()


def _meaning(found: re.Match[str], before: str) -> tuple[str, Sort]:
    text = found[0]
    if found["word"] or found["sign"]:
        key = text.casefold() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()
        key = _SAME_AS.get(key) or key.translate(_JOINERS)
        return key, Sort.WORD if key.isalpha() else Sort.SIGN
    if found["number"]:
        return _number_key(found, before), Sort.NUMBER
    if found["named"]:
        month, day, year = MONTH_NUMBERS[found["month"][:3].casefold()], found["day"], found["year"]
    else:
        first, day, year = text.split("/")
        month = int(first)
    try:
        return date(int(year), month, int(day)).isoformat(), Sort.DATE
    except ValueError:
        return text.casefold(), Sort.WORD


def _number_key(found: re.Match[str], before: str) -> str:
    digits = unicodedata.normalize("NFKC", found[0]).replace(",", "")
    if before in _NUMBERED_THINGS or digits.count(".") > 1:
        return digits  # Sheet 6.1 is not sheet 6.10.
    whole, point, fraction = digits.partition(".")
    key = f"{whole.lstrip('0') or 0}.{fraction.rstrip('0')}".rstrip(".")
    start, end = found.span()
    lead = found.string[max(0, start - 6) : start]
    if not (point or "$" in lead[-3:]):
        return key
    credit = _OPENS_CREDIT.search(lead) and _CLOSES_CREDIT.match(found.string, end)
    return f"-{key}" if credit or _MINUS_BEFORE.search(lead) else key
