"""A sheet's sections as sentences, with their numbers in figures."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, pairwise

from tariffbook.extract.sections import is_titled
from tariffbook.model.months import MONTH
from tariffbook.model.page import Line
from tariffbook.model.phrases import NUMBER_WORDS
from tariffbook.model.provision import Uninterpreted
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source

NUMBER = r"(?<![\d,.])(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,9})(?:\.\d{1,6})?"
PERCENT = re.compile(rf"({NUMBER}|\.\d{{1,4}}) ?%")
MARKER = r"(?:\(?(?:\d{1,2}|[a-h]|[ivx]{1,3})\)|(?:\d{1,2}|[a-h])\.(?= )|[•▪*-](?= ))"
"""What opens an item of a list."""
FOR_SOME = re.compile(
    r"(?:\W|\d|[a-z]\b){0,6}(?:if|when|where(?!:| the (?:monthly )?billing)|should|unless|in the event|upon"
    r"|at the \S+ option"
    rf"|for (?!{MONTH}|all |(?:the |each |any |all )?(?:\w+ ){{0,2}}(?:months?|periods?|purposes?|seasons?"
    r"|bills?|billing)\b)"
    r"|(?:any |a |those )?(?:customer|consumer|member)s? (?:who|that|with|electing|taking|served"
    r"|receiving))\b",
    re.IGNORECASE,
)
"""The opening of a sentence that concerns only some accounts."""

_WORD = "(?:" + "|".join(sorted(NUMBER_WORDS, key=len, reverse=True)) + r")\b"
_SPELT = re.compile(
    rf"\b(?=[zotfsen]){_WORD}(?:[- ](?:{_WORD}|hundred|thousand|and|half|tenths?)){{0,6}}"
    r"(?P<unit> ?(?:%|dollars?|cents?|mills?))?(?: \((?P<figure>\$?[\d.,]{1,12} ?[%¢]?)\))?",
    re.IGNORECASE,
)
_COUNTED = re.compile(r"[- ](?:\w+ ){0,2}(?:months?|days?|k[wv]|kilo|mills?|cents?|billing)", re.IGNORECASE)
_PER_CENT = re.compile(r" ?per ?cent\b", re.IGNORECASE)
_STOP = re.compile(r"(?<=[a-zA-Z\d)%”\"])\.[”\")]?(?= +[-(•A-Z\d“\"])")
_NO_STOP = re.compile(
    r"(?:\b(?:Nos?|Inc|Co|Sec|St|Ft|Sept?|Jan|Feb|Mar|Apr|Aug|Oct|Nov|Dec)|\b[A-Za-z]"
    r"|(?:^|[:;,.-] |\bor |\band )\d{1,2})$"
)
_ITEM = re.compile(rf" +(?:- )?{MARKER}")
_OPENS_LIST = re.compile(
    r"\b(?:of|following|follows|than|be)\W{0,2}[:;]|(?:greate|highe|large)(?:r|st) of", re.IGNORECASE
)
_BROKEN_WORD = re.compile(r"(?<=[a-z])- (?=[a-z])(?!and |or )")
_BREAKS_OFF = re.compile(r"\b(?:the|of|during|in|than|and|or|preceding|previous|highest)$")
_LISTS = re.compile(rf"{MARKER} ")
_OPENER = re.compile(r"(?:The|For|In|If|When|Where|This|These|All|Each|Any|No|Prior) [a-zA-Z][^\t]{25}")
_RUNS_ON = re.compile(rf"(?:[,:;]|\b(?:or|and|of|plus|than)|^{MARKER})$")
_FURNITURE = re.compile(r"\(?(?:continued|cont['’]?d)\b.{0,40}|\(?[CDILMNRT]{1,2}\)?|[-_=. ]+", re.IGNORECASE)
_CONTINUED = re.compile(r"\W*\bcont(?:inued|['’]?d|\.)\W*$", re.IGNORECASE)
_SUBHEADING = re.compile(r"(?:(?:\d{1,2}|[A-Z])[.)][ \t])?([A-Z][A-Za-z ()&/-]+):?")
_LONGEST_SUBHEADING = 55
_LONGEST_SENTENCE = 2000
_LONGEST_HEADING = 80


def number(text: str) -> Decimal:
    return Decimal(text.replace(",", ""))


def in_figures(text: str) -> str:
    """`75%` for `seventy-five percent (75%)`, and `11 months` for `eleven months`."""
    return _SPELT.sub(_figure, _PER_CENT.sub("%", text))


def _figure(found: re.Match[str]) -> str:
    unit, figure = found["unit"] or "", found["figure"]
    if figure:
        return figure + unit if figure[-1].isdigit() and figure[0] != "$" else figure
    if not unit and not _COUNTED.match(found.string, found.end()):
        return found[0]
    value = Decimal(0)
    for word in re.findall(r"[a-z]+", found[0].removesuffix(unit).lower()):
        if word in ("hundred", "thousand"):
            value *= 100 if word == "hundred" else 1000
        elif word == "half":
            value -= Decimal("0.5")
        else:
            value = value / 10 if word.startswith("tenth") else value + NUMBER_WORDS.get(word, 0)
    return f"{value}{unit}"


@dataclass(frozen=True)
class Sentence:
    """A sentence, with any list that it opens."""

    printed: str
    lines: Sequence[Line]

    @cached_property
    def text(self) -> str:
        return in_figures(_BROKEN_WORD.sub("-", self.printed) if "- " in self.printed else self.printed)

    @cached_property
    def lower(self) -> str:
        return self.printed.lower()

    @property
    def unfinished(self) -> bool:
        """It breaks off at the foot of the sheet, and is read with the next."""
        return bool(_BREAKS_OFF.search(self.printed[-12:]))

    def source(self, words: str = "") -> Source:
        """The place of the words, or else of the sentence's opening."""
        for wanted in (words, self.printed[:20]):
            for line in self.lines if wanted else ():
                if (start := line.text.find(wanted)) >= 0:
                    return line.source(start, start + len(wanted) if wanted is words else None)
        return self.lines[0].source()

    def not_understood(self, topic: str, *, certain: bool = False) -> Uninterpreted:
        return Uninterpreted(self.printed, self.source(), topic, certain)


class Passage:
    """One section. Its sentences are found only if a reader asks, since most sections shape no bill."""

    def __init__(self, heading: str, lines: Sequence[Line], own_heading: str = "") -> None:
        self.heading = _CONTINUED.sub("", heading[:_LONGEST_HEADING]).strip(" :")
        self.topic = self.heading.lower()
        self.lines = lines
        self.lower = " ".join([line.text for line in lines]).lower()
        self._own_heading = own_heading

    def mentions(self, *words: str) -> bool:
        return any(word in self.lower for word in words)

    def holds(self, source: Source) -> bool:
        if source.box is None:
            return source.line in self._numbers
        return (source.page, source.box.top) in self._heights

    @cached_property
    def _numbers(self) -> set[int | None]:
        return {line.number for line in self.lines}

    @cached_property
    def _heights(self) -> set[tuple[int | None, float]]:
        return {(line.page, line.top) for line in self.lines}

    @cached_property
    def body(self) -> list[Line]:
        """The lines without the heading, margin symbols and "(Continued)"."""
        lines = list(self.lines)
        at = lines[0].text.find(self._own_heading) if lines and self._own_heading else -1
        if at >= 0:
            end = at + len(self._own_heading)
            end += len(lines[0].text[end:]) - len(lines[0].text[end:].lstrip(" \t:.–-"))
            rest = lines[0].cut(end) if end < len(lines[0].text) else None
            lines[:1] = [rest] if rest else []
        return [line for line in lines if not _FURNITURE.fullmatch(line.text[:60])]

    @cached_property
    def sentences(self) -> list[Sentence]:
        lines = self.body
        text = " ".join([line.text for line in lines]).replace("\t", " ")
        starts = list(accumulate((len(line.text) + 1 for line in lines), initial=0))
        return [
            Sentence(
                words[:_LONGEST_SENTENCE],
                lines[bisect_right(starts, start) - 1 : bisect_right(starts, end - 1)],
            )
            for first, last in pairwise([0, *_fresh_starts(lines, starts), len(text) + 1])
            for start, end in _sentence_spans(text, first, last - 1)
            if (words := text[start:end].strip())
        ]

    def saying(self, *words: str) -> list[Sentence]:
        if not self.mentions(*words):
            return []
        return [sentence for sentence in self.sentences if any(word in sentence.lower for word in words)]


def _fresh_starts(lines: Sequence[Line], starts: Sequence[int]) -> Iterator[int]:
    """Where prose takes up again after a list or a table that ends with no full stop."""
    listing = False
    for index, (before, line) in enumerate(pairwise(lines), 1):
        listing = listing or "\t" in before.text or bool(_LISTS.match(before.text))
        if listing and _OPENER.match(line.text) and not _RUNS_ON.search(before.text[-8:]):
            listing = False
            yield starts[index]


def _sentence_spans(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    for stop in _STOP.finditer(text, start, end):
        if _NO_STOP.search(text[max(start, stop.start() - 8) : stop.start()]):
            continue
        short = stop.end() - start < _LONGEST_SENTENCE
        if short and _ITEM.match(text, stop.end()) and _OPENS_LIST.search(text, start, stop.end()):
            continue
        yield start, stop.end()
        start = stop.end() + 1
    yield start, end


def _headed(sheet: Sheet) -> list[tuple[str, Sequence[Line]]]:
    """The sections, divided again where a plainly typed subheading opens a term of its own."""
    found: list[tuple[str, Sequence[Line]]] = []
    for section in sheet.sections:
        heading, start, lines = section.heading, 0, section.lines
        for index in range(1, len(lines) - 1):
            text = lines[index].text
            if (
                len(text) < _LONGEST_SUBHEADING
                and (own := _SUBHEADING.fullmatch(text))
                and _opens(lines, index)
            ):
                found.append((heading, lines[start:index]))
                heading, start = own[1], index
        found.append((heading, lines[start:]))
    return found


def _opens(lines: Sequence[Line], index: int) -> bool:
    """Whether a line stands between a finished sentence and a new one, rather than in a table or a list."""
    before, own, after = (line.text for line in lines[index - 1 : index + 2])
    ended = before.rstrip('”")').endswith(".") or own.lower().startswith(("determination", "minimum"))
    return (
        ended
        and is_titled(own.replace(" kW", ""))
        and after[0].isupper()
        and len(after) > _LONGEST_SUBHEADING
    )


def passages(sheet: Sheet, previous: Sheet | None) -> list[Passage]:
    """The sections. One that runs on from the sheet before has its heading, and its unfinished sentence."""
    found = [Passage(heading, lines, heading) for heading, lines in _headed(sheet)]
    if found and previous and previous.sections and not found[0].heading:
        heading, lines = _headed(previous)[-1]
        carried: Sequence[Line] = ()
        if "demand" in heading.lower() or "minimum" in heading.lower():
            sentences = Passage(heading, lines, heading).sentences
            carried = sentences[-1].lines if sentences and not sentences[-1].printed.endswith(".") else ()
        found[0] = Passage(heading, (*carried, *found[0].lines))
    return found
