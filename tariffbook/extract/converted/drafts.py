"""Gather a converted document's leaves into schedules, and set its letter and exhibits aside."""

import re
from dataclasses import dataclass, field, replace

from rapidfuzz import fuzz

from tariffbook.extract.converted.furniture import Part
from tariffbook.extract.converted.leaves import Leaf, split_leaves
from tariffbook.extract.converted.titles import (
    Heading,
    card_heading,
    clause_heading,
    find_heading,
    is_exhibit_title,
    is_title_like,
    opener,
    title_date,
)
from tariffbook.extract.identity.titles import Title
from tariffbook.extract.letter.tables import compares_rates
from tariffbook.extract.sections import heading_of
from tariffbook.model.numbering import natural_key
from tariffbook.model.page import Document, Line
from tariffbook.model.sheet import Copy, Sheet
from tariffbook.model.source import Source

_REDLINE_WORDS = re.compile(r"red.?line|legislative|strike|(?<!un)marked|mark.?up|track", re.IGNORECASE)
_CLEAN_WORDS = re.compile(r"clean|final", re.IGNORECASE)
_OLD_WORDS = re.compile(r"information|reference|previous|prior|existing|current|superseded", re.IGNORECASE)
_RATE_HEADING = re.compile(r"(?:net )?monthly rates?(?::|$)", re.IGNORECASE)
_SAME_TITLE = 85
_RUNNING_LINES = 3
_TABLE_HEAD = _OPENING_LINES = 8


@dataclass(eq=False, slots=True)
class Draft:
    """One copy of one schedule or sheet, before it is known which copy it is."""

    title: Title
    leaves: list[Leaf]
    said: Copy | None = None
    """What its divider or its file's name calls it."""
    informational: bool = False
    blank: bool = False
    has_blank_pages: bool = False
    """A "left blank" notice stands among its pages or right after them."""
    continued: bool = False
    openers: set[str] = field(default_factory=set)
    typeset: Sheet | None = None
    """The sheet of a PDF that it stands for, as the key to a flattened redline."""

    @property
    def lines(self) -> list[Line]:
        return [line for leaf in self.leaves for line in leaf.body]

    @property
    def first_line(self) -> Line:
        return (self.leaves[0].header or self.lines)[0]

    @property
    def source(self) -> Source:
        return self.typeset.source if self.typeset else self.first_line.source()

    @property
    def has_balloons(self) -> bool:
        return any(leaf.has_balloons for leaf in self.leaves)

    @property
    def number(self) -> str | None:
        return self.leaves[0].phrase.number

    def by_page(self) -> "list[Draft]":
        return [replace(self, leaves=[leaf], continued=i > 0) for i, leaf in enumerate(self.leaves)]


@dataclass(slots=True)
class Outline:
    drafts: list[Draft] = field(default_factory=list)
    loose: list[Line] = field(default_factory=list)
    """The letter and the exhibits."""
    names: list[Line] = field(default_factory=list)
    """Running heads that name the utility."""


def outline(document: Document) -> Outline:
    reader = _Reader(_copy_named(document.origin.file))
    for leaf in split_leaves(document.pages):
        reader.read(leaf)
    return reader.outline


def _copy_named(words: str) -> Copy | None:
    redline, clean = _REDLINE_WORDS.search(words), _CLEAN_WORDS.search(words)
    if redline:
        return None if clean and clean[0].lower() == "clean" else Copy.REDLINE
    return Copy.CLEAN if clean else None


def same_title(first: Title, second: Title) -> bool:
    if first.code and second.code:
        return first.code.upper() == second.code.upper()
    names = [(title.title or "").lower() for title in (first, second)]
    return all(names) and fuzz.token_sort_ratio(*names) >= _SAME_TITLE


class _Reader:
    def __init__(self, said: Copy | None) -> None:
        self.outline = Outline()
        self.said, self.informational = said, False
        self.current: Draft | None = None
        self.in_exhibit = False
        self.after_list = False

    def read(self, leaf: Leaf) -> None:
        self.outline.names += leaf.names
        if leaf.kind is Part.DIVIDER:
            words = " ".join(line.text for line in leaf.body)
            self.said = _copy_named(words)
            self.informational = bool(_OLD_WORDS.search(words)) and self.said is not Copy.REDLINE
            self.current, self.in_exhibit = None, False
        elif leaf.kind is Part.LETTER:
            self.outline.loose += leaf.body
            self.current, self.in_exhibit = None, False
        elif leaf.kind is Part.BLANK:
            self._read_blank(leaf)
        elif leaf.body:
            self._read_text(leaf)
        elif self.current is None:
            # An item of a letter's list of sheets looks like the header of an empty page.
            self.outline.loose += leaf.dated + leaf.names + leaf.header
            self.after_list = bool(leaf.header)

    def _read_blank(self, leaf: Leaf) -> None:
        heading = find_heading(leaf.body, 0, at_top=True) if leaf.body else None
        if leaf.body and not heading:
            self._read_text(replace(leaf, header=[], dated=[]))
        if self.current:
            self.current.has_blank_pages = True
        title = heading.title if heading and not heading.title.continued else Title(None, None)
        if title.code or title.title or leaf.phrase.number:
            own = leaf if heading else replace(leaf, body=[])
            self.outline.drafts.append(Draft(title, [own], self.said, self.informational, blank=True))

    def _read_text(self, leaf: Leaf) -> None:
        lines = leaf.body
        if self.after_list and not (leaf.names or leaf.phrase.cancels_number or leaf.phrase.revision == 0):
            self.outline.loose += leaf.header
            leaf = replace(leaf, header=[])
        self.after_list = False
        # A header and a footer with no other between them are one page's, so its date holds for all of it.
        part = Leaf(header=leaf.header, dated=[*leaf.dated] if leaf.header and leaf.issued else [])
        index = 0
        while index < len(lines):
            heading = self._heading(lines, index)
            taken = lines[index : index + (heading.size if heading else 1)]
            if heading and self._continues(
                heading, lines[index + heading.size : index + heading.size + _OPENING_LINES]
            ):
                part.dated += title_date(taken)
                taken = [] if self._repeats(heading) else taken
            elif heading or self._starts_untitled(leaf, index):
                part = self._start(heading.title if heading else Title(None, None), part)
                part.dated += title_date(taken) if heading else []
            self._keep(taken, part)
            index += heading.size if heading else 1
        part.dated += leaf.dated
        part.issued, part.has_balloons = leaf.issued, leaf.has_balloons
        if self.current is None:
            self.outline.loose += leaf.header + leaf.dated

    def _heading(self, lines: list[Line], index: int) -> Heading | None:
        heading = find_heading(lines, index, at_top=index == 0 or not (self.current or self.in_exhibit))
        clause = None if heading else clause_heading(lines[index])
        if clause and (index == 0 or clause.title.code) and self._is_unlike_headings(lines[index]):
            heading = clause
        heading = heading or self._next_on_card(lines, index)
        if heading and heading.opens:
            return heading
        starts_table = compares_rates(lines[index : index + _TABLE_HEAD]) if heading else False
        if starts_table or (is_exhibit_title(lines[index]) and self._may_be_exhibit(lines, index)):
            self.current, self.in_exhibit = None, True
            return None
        if heading and heading.title.continued and self.current is None:
            return heading if index == 0 and not self.in_exhibit else None
        return heading

    def _next_on_card(self, lines: list[Line], index: int) -> Heading | None:
        """A rate card has no sections, so a plain title is known by being like the one before."""
        draft = self.current
        if draft is None or draft.openers or not draft.title.code:
            return None
        return card_heading(lines[index : index + 3])

    def _is_unlike_headings(self, line: Line) -> bool:
        """Whether the current schedule's sections all have colons, or none has this line's capitals."""
        if self.current is None:
            return not self.in_exhibit
        own = [other.text for other in self.current.leaves[0].body[1:60] if heading_of(other)]
        capitals = line.text.isupper() and not any(text[:6].isupper() for text in own)
        return len(own) > 1 and (capitals or all(":" in text for text in own))

    def _may_be_exhibit(self, lines: list[Line], index: int) -> bool:
        return index == 0 or self.current is None or compares_rates(lines[index : index + _TABLE_HEAD])

    def _continues(self, heading: Heading, following: list[Line]) -> bool:
        """Whether a title only repeats the current one, rather than starting its next copy."""
        draft = self.current
        if draft is None:
            return False
        if heading.title.continued:
            return not (heading.title.code and draft.title.code) or same_title(heading.title, draft.title)
        if not same_title(heading.title, draft.title):
            return False
        if draft.openers:
            return not draft.openers & set(map(opener, following))
        start, again = (
            [line.text[:60] for line in lines if not is_title_like(line)]
            for lines in (draft.leaves[0].body[:_OPENING_LINES], following)
        )
        return not any(fuzz.ratio(text, other) >= _SAME_TITLE for text in again[:1] for other in start[:3])

    def _repeats(self, heading: Heading) -> bool:
        own = (self.current.title.title or "").lower() if self.current else ""
        words = (heading.title.title or own).lower()
        if self.current and heading.title.code and not own:
            self.current.title = self.current.title._replace(title=heading.title.title)
        return bool(heading.title.code) or fuzz.token_set_ratio(words, own) >= _SAME_TITLE

    def _starts_untitled(self, leaf: Leaf, index: int) -> bool:
        """A sheet whose title was lost must not lend its prices to the schedule before it."""
        draft, stem = self.current, opener(leaf.body[index])
        if draft is None and (stem or (not self.in_exhibit and _RATE_HEADING.match(leaf.body[index].text))):
            return True
        if draft and stem == "availab" and stem in draft.openers:
            return True
        if index or not leaf.header or not (number := leaf.phrase.number):
            return False
        if draft is None:
            return leaf.issued or leaf.phrase.cancels_number is not None
        last = draft.leaves[-1].phrase.number
        return last is not None and last != number and not _follows(last, number)

    def _start(self, title: Title, part: Leaf) -> Leaf:
        leaf = Leaf() if part.body else Leaf(header=part.header, dated=part.dated)
        if (stub := self.current) and _is_stub(stub):
            # Titles with nothing between them head one schedule.
            self.outline.drafts.remove(stub)
            leaf = Leaf(header=leaf.header or stub.leaves[0].header, dated=[*stub.leaves[0].dated])
            title = Title(title.code or stub.title.code, title.title or stub.title.title)
        elif stub and stub.leaves[-1] is part is not stub.leaves[0] and _is_running_head(part):
            leaf = Leaf(header=stub.leaves.pop().header, dated=part.dated)
        self.current = Draft(title, [leaf], self.said, self.informational, continued=title.continued)
        self.outline.drafts.append(self.current)
        self.in_exhibit = False
        return leaf

    def _keep(self, lines: list[Line], part: Leaf) -> None:
        if self.current is None:
            self.outline.loose += lines
            return
        if self.current.leaves[-1] is not part:
            self.current.leaves.append(part)
        part.body += lines
        self.current.openers.update(filter(None, map(opener, lines)))


def _is_stub(draft: Draft) -> bool:
    lines = [line for leaf in draft.leaves[:_OPENING_LINES] for line in leaf.body[: _OPENING_LINES + 1]]
    signed = draft.leaves[0].issued
    return len(lines) <= _OPENING_LINES and not signed and all(map(is_title_like, lines))


def _is_running_head(part: Leaf) -> bool:
    """Whether all that stands between a header and a title is a few more words of the header."""
    return bool(part.header) and len(part.body) <= _RUNNING_LINES and all(map(is_title_like, part.body))


def _follows(last: str, number: str) -> bool:
    """Whether a sheet's number allows it to continue the last: 6.1 after 6.0, or 21 after 20."""
    before, after = natural_key(last), natural_key(number)
    if not before or after <= before:
        return False
    return after[0] == before[0] or (
        len(after) == 1 and "." not in number and after[0][1] == before[0][1] + 1
    )
