"""Positioned text: what a reader makes of a file, whatever its format."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntFlag, StrEnum
from functools import lru_cache
from typing import NamedTuple

from tariffbook.model.source import Box, Source

_WORD = re.compile(r"[^ \t]+")
_STYLE_BASE = ord("0")
_QUICK_TO_COUNT = 2000


@lru_cache(maxsize=4)
def _gap_offsets(text: str) -> list[int]:
    """Counting afresh for each amount on a very long line would take quadratic time."""
    return [offset for offset, character in enumerate(text) if character in " \t"]


class Mark(StrEnum):
    KEPT = "="
    INSERTED = "+"
    DELETED = "-"


class Style(IntFlag):
    BOLD = 1
    RAISED = 2
    """A superscript, as footnote digits are."""
    UNDERLINED = 4
    """Underlined without being a proven insertion: a heading, or a converter's <u>."""
    DOUBTFUL = 8
    """OCR is unsure of the character or of its mark."""

    def letter(self) -> str:
        """This style as one character of `Line.styles`."""
        return chr(_STYLE_BASE + self)


class Origin(NamedTuple):
    """The file that text came from."""

    file: str
    sha256: str


class Word(NamedTuple):
    text: str
    start: int
    """Offset in the line's text."""
    left: float
    right: float

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass(frozen=True, slots=True)
class Line:
    """The words on one baseline, left to right.

    Per-character facts are strings as long as `text`, or empty where all is plain: books run to
    millions of words, and an object for each would cost more than reading them.

    Formats with no geometry get a made-up one in which the cells of a tab column line up, so that
    one layout analysis serves all formats.
    """

    text: str
    """Words parted by one space, or by one tab at a column gap or a table rule."""
    edges: tuple[float, ...]
    """Left and right of each word in turn."""
    top: float
    bottom: float
    origin: Origin
    page: int | None = None
    number: int | None = None
    """The line of a text file, or paragraph of a Word file."""
    size: float = 10.0
    marks: str = ""
    styles: str = ""
    colours: tuple[int, ...] = ()
    """0xRRGGBB for each character; empty when all are black."""
    heading: int = 0
    """The heading level that Markdown or Word gave the line, else 0."""
    to_view: tuple[float, ...] = ()
    """For text that runs sideways or aslant: its positions are those of the page turned to read it,
    and this matrix (a, b, c, d, e, f) takes them back to the page as a viewer shows it."""

    @property
    def left(self) -> float:
        return self.edges[0]

    @property
    def right(self) -> float:
        return self.edges[-1]

    @property
    def changed(self) -> bool:
        return Mark.INSERTED in self.marks or Mark.DELETED in self.marks

    def words(self) -> list[Word]:
        edges = self.edges
        return [
            Word(found[0], found.start(), edges[2 * index], edges[2 * index + 1])
            for index, found in enumerate(_WORD.finditer(self.text))
        ]

    def has_style(self, style: Style, start: int = 0, end: int | None = None) -> bool:
        """Whether any character of `text[start:end]` has the style."""
        return any((ord(letter) - _STYLE_BASE) & style for letter in set(self.styles[start:end]))

    def box(self, start: int = 0, end: int | None = None) -> Box:
        """The box around the words that `text[start:end]` touches."""
        last = max(start, (len(self.text) if end is None else end) - 1)
        left, right = self.edges[2 * self._word_at(start)], self.edges[2 * self._word_at(last) + 1]
        return Box(left, self.top, right, self.bottom)

    def source(self, start: int = 0, end: int | None = None) -> Source:
        """A citation whose box lies on `text[start:end]` and whose text is the words around it."""
        stop = len(self.text) if end is None else end
        quoted = self.text[max(0, start - 120) : stop + 120].replace("\t", " ")
        box = None if self.page is None else self._in_view(self.box(start, end))
        return Source(self.origin.file, self.page, self.number, box, quoted, self.origin.sha256)

    def accepted(self) -> "Line | None":
        """The line with its changes accepted; None where nothing is left."""
        return self._without(Mark.DELETED)

    def rejected(self) -> "Line | None":
        return self._without(Mark.INSERTED)

    def cut(self, start: int, end: int | None = None) -> "Line | None":
        """`text[start:end]` as a line of its own; None where that is blank."""
        return self._keeping(list(range(len(self.text))[start:end]))

    def _in_view(self, box: Box) -> Box:
        if not self.to_view:
            return box
        a, b, c, d, e, f = self.to_view
        xs, ys = zip(
            *((a * x + c * y + e, b * x + d * y + f) for x in box[::2] for y in box[1::2]), strict=True
        )
        return Box(min(xs), min(ys), max(xs), max(ys))

    def _word_at(self, offset: int) -> int:
        if offset > _QUICK_TO_COUNT:
            gaps = bisect_left(_gap_offsets(self.text), offset)
        else:
            gaps = self.text.count(" ", 0, offset) + self.text.count("\t", 0, offset)
        return min(gaps, len(self.edges) // 2 - 1)

    def _without(self, mark: Mark) -> "Line | None":
        if mark not in self.marks:
            return self
        # A tab is layout, so it outlives the text beside it.
        return self._keeping([i for i, own in enumerate(self.marks) if own != mark or self.text[i] == "\t"])

    def _keeping(self, offsets: list[int]) -> "Line | None":
        owner = [word for word in self.words() for _ in range(len(word.text) + 1)]
        kept: list[int] = []
        edges: list[float] = []
        gap: int | None = None
        for offset in offsets:
            if self.text[offset] in " \t":
                gap = offset if gap is None or self.text[offset] == "\t" else gap
                continue
            if not kept or gap is not None:
                kept += [gap] if kept and gap is not None else []
                edges += (owner[offset].left, 0.0)
            edges[-1] = owner[offset].right
            kept.append(offset)
            gap = None
        if not kept:
            return None
        return replace(
            self,
            text="".join(self.text[i] for i in kept),
            edges=tuple(edges),
            marks=self.marks and "".join(self.marks[i] for i in kept),
            styles=self.styles and "".join(self.styles[i] for i in kept),
            colours=self.colours and tuple(self.colours[i] for i in kept),
        )


class Medium(StrEnum):
    """How a page's text was got, which says how far to trust it."""

    TYPESET = "typeset"
    """A PDF's text layer or a Word file: characters and marks are exact."""
    CONVERTED = "converted"
    """Text or Markdown from a converter: marks and headers may be lost, old and new text fused."""
    SCANNED = "scanned"
    UNREAD = "unread"


@dataclass(frozen=True, slots=True)
class Page:
    number: int | None
    """None for a text file, which is one long page."""
    lines: tuple[Line, ...]
    width: float = 612.0
    height: float = 792.0
    medium: Medium = Medium.TYPESET
    rules: tuple[Box, ...] = ()
    """Table and form rules: the drawn lines that are not change marks."""
    stamps: tuple[Line, ...] = ()
    """Text that runs across or beside the page's own, such as a clerk's stamp up the margin."""
    problem: str | None = None
    """Why the page, or part of it, was not read, and the remedy."""

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def changed(self) -> bool:
        return any(line.changed for line in self.lines)

    def accepted(self) -> "Page":
        return replace(self, lines=tuple(filter(None, map(Line.accepted, self.lines))))

    def rejected(self) -> "Page":
        return replace(self, lines=tuple(filter(None, map(Line.rejected, self.lines))))


@dataclass(frozen=True, slots=True)
class Document:
    origin: Origin
    pages: tuple[Page, ...]

    def lines(self) -> Iterator[Line]:
        return (line for page in self.pages for line in page.lines)
