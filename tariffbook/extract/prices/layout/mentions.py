"""Walk a sheet from top to bottom and gather the words that bear on each amount."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tariffbook.extract.prices.amounts import Amount
from tariffbook.extract.prices.layout.gutters import unfold_columns
from tariffbook.extract.prices.layout.outline import Heading, Outline, Rank, rank_of
from tariffbook.extract.prices.layout.passages import Passage, join_rows
from tariffbook.extract.prices.layout.phrases import Phrase, last_sentence, split_phrases
from tariffbook.extract.prices.layout.rows import ENUMERATOR, read_rows
from tariffbook.extract.prices.layout.runs import is_jumbled, pair_runs
from tariffbook.extract.prices.layout.tables import Column, Tables, find_tables
from tariffbook.extract.prices.qualifiers import read_qualifiers
from tariffbook.extract.prices.wording import (
    CODED_RATE,
    CONNECTIVES,
    CONTINUED,
    PROMISES,
    SEASON_NAMES,
    STATES_UNIT,
    STUB_TITLE,
    VERB,
)
from tariffbook.model.page import Line

_RUN_IN = re.compile(
    r"([A-Z][^:.$¢]{2,70})(?::|(?<=[a-zA-Z]{4})\.| [-–—]"
    r"|(?:(?<=CHARGE)|(?<=Charge)|(?<=Charges))(?= \())\s+(?=[A-Z(“\"$\d])"
)
_PART = re.compile(
    r"(?:(?P<word>part|option|rate|level)[ \t](?P<name>\d{1,2}|[A-F]|[IV]{1,3})\b[.:]?|(?P<number>\d)\.)"
    r"[ \t]+(?:if|for|where|when)\b.{0,400}\d ?k(?:W|VA)",
    re.IGNORECASE,
)
_SEASON_LEAD = re.compile(
    rf"(?:{SEASON_NAMES})(?: and (?:{SEASON_NAMES}))?(?= (?:first|all|next)\b)", re.IGNORECASE
)
_CHARGE_LEAD = re.compile(r"(.{3,40}? charges?) ?[-–—,] (.+)", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\s*(?:[*†‡]|\d/|notes?\b)", re.IGNORECASE)
_SCHEDULE_TITLE = re.compile(
    r"(?:(?:rate|standard|pricing) )*schedule(?: no\.)?:? \S+$|.*\bsheet no\b", re.IGNORECASE
)
_LONGEST_LABEL = 300
_LONGEST_PREAMBLE = 400


@dataclass(slots=True)
class Mention:
    """One amount in its surroundings."""

    amount: Amount
    line: Line
    row: int
    """Mentions of one row or paragraph share it."""
    label: str
    cells: tuple[str, ...]
    """The label cell by cell, with a first cell that the row leaves blank taken from above."""
    phrase: Phrase
    column: Column | None
    headings: tuple[Heading, ...]
    preamble: str
    """The opening of the last paragraph above, under the same topic."""
    in_prose: bool
    in_cell: bool
    in_footnote: bool
    jumbled: bool
    """A converter ran the values together, and they cannot be paired with their labels."""
    symbol: str | None


def find_mentions(lines: Sequence[Line], stressed: set[int], title: str, converted: bool) -> list[Mention]:
    """`stressed` holds the `id` of each line that opens a section."""
    passages = [p for p in join_rows(unfold_columns(read_rows(lines)), converted) if not _is_title(p, title)]
    topics = {index for index, passage in enumerate(passages) if _opens_topic(passage)}
    walk = _Walk(find_tables(passages, topics), stressed)
    paired = pair_runs(passages)
    mentions: list[Mention] = []
    for index, passage in enumerate(passages):
        if passage.amounts:
            mentions += walk.read_amounts(index, passage, paired.labels.get(index))
        elif index not in paired.moved:
            walk.read_words(index, passage, passages[index + 1 : index + 2])
    return mentions


def _words(text: str) -> str:
    numbering = ENUMERATOR.match(text.lstrip())
    words = " ".join(text.lstrip()[numbering.end() if numbering else 0 :][-_LONGEST_LABEL:].split())
    return words.strip(" *:;,@=-–—$").rstrip(" ([").removesuffix(" at").removesuffix(" .")


def _is_title(passage: Passage, title: str) -> bool:
    if passage.amounts or len(passage.rows) > 1:
        return False
    words = CONTINUED.sub("", _words(passage.text)).lower()
    return (
        not words
        or words == title.lower()
        or bool(_SCHEDULE_TITLE.match(words) and not passage.has_verb and passage.left > 150)
    )


def _opens_topic(passage: Passage) -> bool:
    if passage.amounts or passage.is_blank_row or CONTINUED.search(passage.text[:80]):
        return False
    return read_qualifiers(_words(passage.rows[0].cells[0].text[:80].partition(":")[0])).topic


class _Walk:
    def __init__(self, tables: Tables, stressed: set[int]) -> None:
        self._tables = tables
        self._stressed = stressed
        self._outline = Outline()
        self._preamble = ""
        self._stub: tuple[str, float] | None = None

    def read_words(self, index: int, passage: Passage, following: list[Passage]) -> None:
        """Take in a passage that has no amounts."""
        if passage.is_prose:
            if not _FOOTNOTE.match(passage.text):
                self._enter_prose(passage, heads=any(_stands_under(later, passage) for later in following))
                self._introduce(passage)
            return
        if passage.is_blank_row:
            self._outline.enter_row(_words(passage.rows[0].cells[0].text), passage.left)
            return
        stubs = self._tables.stubs.get(index)
        words = _words(passage.text if stubs is None else "".join(stubs[:1]))
        bare = CONTINUED.sub("", words).strip(" :-")
        if not bare or CONNECTIVES.fullmatch(bare) or (bare != words and self._outline.holds(bare)):
            return
        if rank_of(bare) is Rank.CHARGE and self._outline.end_introduction(passage.left):
            self._preamble = ""
        explained = any(later.is_prose for later in following)
        rank = rank_of(bare, stubs is None and (explained or id(passage.rows[0].line) in self._stressed))
        if not (
            stubs
            and (len(stubs) > 1 or (STUB_TITLE.search(bare) and not CODED_RATE.match(bare)))
            and not read_qualifiers(bare).unit
            and not bare.isupper()
        ):
            self._outline.add(Heading(bare, passage.left, rank))
        if rank in (Rank.TOPIC, Rank.CHOICE, Rank.GROUP) or (
            rank is Rank.CHARGE and read_qualifiers(bare).charge
        ):
            self._preamble = ""

    def read_amounts(self, index: int, passage: Passage, paired: list[list[str]] | None) -> Iterator[Mention]:
        footnote = passage.is_prose and bool(_FOOTNOTE.match(passage.rows[0].line.text))
        phrases = split_phrases(passage)
        prose = passage.is_prose and not _is_wordy_row(phrases[0])
        if prose:
            self._enter_prose(passage)
        jumbled = not paired and is_jumbled(passage)
        label, cells, headings = "", tuple[str, ...](), self._outline.headings
        for number, (placed, phrase) in enumerate(zip(passage.amounts, phrases, strict=True)):
            if prose:
                label = _words(phrase.before)
            elif paired or phrase.before or not number:
                words = ": ".join(paired[number]) if paired else f"{phrase.before.rstrip()} {passage.note}"
                label, headings = self._enter_row(words, passage.left)
                cells = self._cells(words, label, passage)
            yield Mention(
                amount=placed.amount,
                line=placed.row.line,
                row=index,
                label=label,
                cells=cells,
                phrase=phrase,
                column=self._tables.columns.get((index, placed.start)),
                headings=tuple(
                    heading for heading in headings if not _is_another_charge(heading, label, phrase)
                ),
                preamble=self._preamble,
                in_prose=prose,
                in_cell=placed.in_cell,
                in_footnote=footnote,
                jumbled=jumbled,
                symbol=placed.row.symbols.get(placed.amount.start),
            )
        if prose:
            self._introduce(passage)

    def _cells(self, words: str, label: str, passage: Passage) -> tuple[str, ...]:
        numbering = ENUMERATOR.match(words)
        cells = tuple(
            filter(
                None, map(_words, words[numbering.end() if numbering else 0 :][-_LONGEST_LABEL:].split("\t"))
            )
        )
        row = passage.rows[-1]
        if len(cells) > 1 and len(row.cells) > 1 and ":" not in words.rstrip(": "):
            self._stub = (cells[0], row.x(row.cells[1].start))
            return cells
        if self._stub and label and abs(passage.left - self._stub[1]) < row.line.size:
            return (self._stub[0], label)
        self._stub = None
        return (label,)

    def _enter_row(self, words: str, left: float) -> tuple[str, tuple[Heading, ...]]:
        """The row's own label and its headings. A label may open with headings for the rows below."""
        *leads, label = _leads(words)
        for lead in leads:
            self._outline.add(Heading(lead, left, rank_of(lead)))
        if leads:
            self._outline.enter_row("", left)
        else:
            self._outline.enter_row(label, left)
        headings = self._outline.headings
        rank = rank_of(label) if label else Rank.NAME
        if (leads or "\t" not in words.strip()[3:].strip()) and rank in (
            Rank.TOPIC,
            Rank.CHARGE,
            Rank.SEASON,
            Rank.PERIOD,
            Rank.GROUP,
        ):
            self._outline.open(Heading(label, left, max(rank, Rank.CHARGE), used=True, priced=True))
        return label, headings

    def _enter_prose(self, passage: Passage, *, heads: bool = False) -> None:
        text = passage.text.lstrip()
        numbering = ENUMERATOR.match(text)
        run_in = _RUN_IN.match(text, numbering.end() if numbering else 0)
        left = passage.left
        if part := _PART.match(text):
            name = f"{(part['word'] or 'Part').title()} {part['name'] or part['number']}"
            self._outline.add(Heading(name, left, Rank.CHOICE))
        elif (
            run_in
            and run_in[1].count(" ") < 8
            and not VERB.search(run_in[1])
            and (heads or not _is_definition(run_in[1], passage))
        ):
            words = _words(run_in[1])
            self._outline.add(Heading(words, left, rank_of(words, stressed=words.isupper() or not numbering)))
        else:
            self._outline.enter_prose(left, passage.rows[0].left)
            return
        self._outline.enter_row("", left)

    def _introduce(self, passage: Passage) -> None:
        self._preamble = passage.text[:_LONGEST_PREAMBLE]
        sentence = last_sentence(passage.text.rstrip())
        if (PROMISES.search(sentence) or STATES_UNIT.search(sentence)) and not _PART.match(
            passage.text.lstrip()
        ):
            self._outline.add(Heading(sentence, passage.left, Rank.INTRODUCTION))


def _stands_under(row: Passage, sentence: Passage) -> bool:
    return bool(row.amounts) and row.left > sentence.left + row.rows[0].line.size


def _is_wordy_row(first: Phrase) -> bool:
    """A row whose label is no sentence, however much is said after its amount."""
    words = _words(first.before)
    if not words and read_qualifiers(first.after).bounds and not VERB.search(first.after[:40]):
        return True
    if VERB.search(words) or VERB.search(first.after[:60]) or not first.sentence.startswith(words[:12]):
        return bool(words) and first.before.rstrip().endswith(":") and not VERB.search(words)
    return bool(read_qualifiers(words).bounds)


def _leads(words: str) -> list[str]:
    """A label cut after each heading that it starts with: `Energy Charge: Summer First 500 kWh`."""
    parts = [part for part in map(_words, re.split(r":\s(?![^()]*\))", words[-_LONGEST_LABEL:])) if part] or [
        ""
    ]
    if (named := _CHARGE_LEAD.match(parts[-1])) and read_qualifiers(named[2]).bounds:
        parts[-1:] = named.groups()
    if season := _SEASON_LEAD.match(parts[-1]):
        parts[-1:] = [season[0], parts[-1][season.end() :].strip()]
    return parts


def _is_another_charge(heading: Heading, label: str, phrase: Phrase) -> bool:
    """A price that merely comes after the customer or demand charge does not stand under it."""
    if heading.rank is not Rank.CHARGE or heading.says.charge not in ("customer", "demand"):
        return False
    says = read_qualifiers(label)
    if heading.priced and says.priced_noun and rank_of(label) in (Rank.GROUP, Rank.CHARGE):
        return True
    unit = read_qualifiers(phrase.after).unit.metered or (says.bounds.unit if says.bounds else "")
    of_customer = heading.priced and heading.says.charge == "customer"
    return not heading.indents and (unit == "kWh" or (of_customer and bool(unit)))


def _is_definition(lead: str, passage: Passage) -> bool:
    """`Off-Peak Hours: nights and weekends.` says what the words mean, and heads nothing."""
    return (
        rank_of(lead) in (Rank.SEASON, Rank.PERIOD)
        and not passage.amounts
        and not PROMISES.search(passage.text[-40:])
    )
