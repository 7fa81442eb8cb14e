"""Stretches of text that are dressed differently from the rest, and where each stands in its line."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, islice, repeat
from typing import NamedTuple

from tariffbook.ingest.marks.draft import Decor, Draft, is_coloured
from tariffbook.model.page import Line, Mark, Style

_TINT = -1
_ADDRESS = re.compile(
    r"https?:|www\.|\w@\w|\w\.(?:com|gov|org|net|coop|edu|us|html?|pdf|aspx?)\b", re.IGNORECASE
)
_LIST_LABEL = re.compile(r"\s*(?:\(?\w{1,4}[.)]|[\d.]{1,8}|[•*-])?\s*")
_LISTED_CLAUSE = re.compile(r"\(\w{1,4}\)(?:\t.*\.|\t(?:\S+\s){3}.*)?")
_SMALL_WORD = re.compile("an?|and|as|at|by|for|from|in|of|on|or|per|the|to|with|kWh?|kVA")
_LONGEST_HEADING = 12
_CONTEXT = 80
_BOLD_LETTERS = frozenset(Style(bits).letter() for bits in range(16) if bits & Style.BOLD)


class Dress(NamedTuple):
    underlines: int = 0
    highlighted: bool = False
    colour: int = 0
    """0 unless the text or its underline has a hue that the page's body lacks."""
    bold: bool = False
    """Counted only where there is nothing else."""


PLAIN = Dress()
BOLD = Dress(bold=True)


@dataclass(slots=True)
class Run:
    row: int
    start: int
    end: int
    dress: Dress
    text: str
    before: str
    """The text of its cell that comes before it."""
    after: str
    barred: bool

    @property
    def words(self) -> int:
        return len(self.text.split())

    @property
    def splits_figure(self) -> bool:
        """It starts or ends between two digits, as no emphasis does."""
        seams = (self.before[-1:] + self.text[0], self.text[-1] + self.after[:1])
        return any(len(seam) == 2 and seam.isdigit() for seam in seams)

    @property
    def leads(self) -> bool:
        return bool(_LIST_LABEL.fullmatch(self.before)) or self.before.strip() == "$"

    @property
    def is_sentence(self) -> bool:
        lower = [word for word in self.text.split() if word[0].islower() and not _SMALL_WORD.fullmatch(word)]
        stopped = self.text.endswith((".", ";", ",")) and self.words > 4
        return self.words > _LONGEST_HEADING or (len(lower) >= 2 and stopped) or len(lower) >= 5

    @property
    def stands_alone(self) -> bool:
        """It is set as a heading, a run-in heading or a total is."""
        if not self.leads or self.is_sentence:
            return False
        if self.text.endswith((";", ",")) or _LISTED_CLAUSE.fullmatch(self.text):
            return False
        rest = self.after.strip()
        closed = not rest or self.text.endswith((":", ".")) or rest[0] in ":.-–—(,*¢%" or rest[0].isupper()
        return closed and not self.text[0].islower()


def dressed_runs(draft: Draft, marks: dict[int, list[str]], *, with_bold: bool) -> list[Run]:
    """The runs that might be insertions. Links and text already marked are left out."""
    lines = draft.page.lines
    hued = [bool(line.colours) and any(map(is_coloured, set(line.colours))) for line in lines]
    body = _body_colour(draft) if 2 * sum(hued) > len(lines) else 0
    runs = []
    for row, (line, decor) in enumerate(zip(lines, draft.decor or repeat(b""), strict=False)):
        if decor or hued[row] or (with_bold and line.styles):
            runs += _line_runs(row, line, decor, marks.get(row), body, with_bold)
    return runs


def _body_colour(draft: Draft) -> int:
    """The colour of most undecorated text, which then marks nothing."""
    lines = draft.page.lines
    counts: Counter[int] = Counter()
    for line, decor in zip(lines, draft.decor or repeat(b""), strict=False):
        colours = line.colours or (0,) * len(line.text)
        counts.update(
            colour
            for colour, bits in zip(colours, decor or repeat(0), strict=False)
            if not bits & ~Decor.BARRED
        )
    colour, count = counts.most_common(1)[0] if counts else (0, 0)
    return colour if 2 * count > sum(len(line.text) for line in lines) else 0


def _line_runs(
    row: int, line: Line, decor: bytes, marks: list[str] | None, body: int, with_bold: bool
) -> list[Run]:
    text = line.text
    styles = line.styles if with_bold else ""
    looks = zip(
        decor or repeat(0),
        line.colours or repeat(0),
        styles or repeat("0"),
        marks or repeat(Mark.KEPT),
        strict=False,
    )
    spans: list[tuple[int, int, Dress]] = []
    dresses: dict[tuple[int, int, str, str], Dress] = {}
    end = 0
    for look, group in groupby(islice(looks, len(text))):
        start, end = end, end + len(list(group))
        if look not in dresses:
            dresses[look] = _dress(*look, body)
        dress, piece = dresses[look], text[start:end]
        if dress == PLAIN or piece.isspace():
            continue
        first, last = start + len(piece) - len(piece.lstrip()), start + len(piece.rstrip())
        if (
            spans
            and spans[-1][2] == dress
            and first - spans[-1][1] <= 1
            and not text[spans[-1][1] : first].strip()
        ):
            first = spans.pop()[0]
        spans.append((first, last, dress))
    barred = bool(decor and decor[0] & Decor.BARRED)
    runs = [
        Run(
            row,
            start,
            end,
            dress,
            text[start:end],
            text[max(0, start - _CONTEXT) : start].rpartition("\t")[2],
            text[end : end + _CONTEXT].partition("\t")[0],
            barred,
        )
        for start, end, dress in spans
    ]
    return [run for run in runs if not _is_link(run, decor)]


def _dress(bits: int, colour: int, style: str, mark: str, body: int) -> Dress:
    if mark != Mark.KEPT:
        return PLAIN
    underlines = bool(bits & Decor.UNDERLINED) + bool(bits & Decor.DOUBLE)
    hue = (
        colour if colour != body and is_coloured(colour) else _TINT if bits & Decor.TINTED and not body else 0
    )
    dress = Dress(underlines, bool(bits & Decor.HIGHLIGHTED), hue)
    return BOLD if dress == PLAIN and style in _BOLD_LETTERS else dress


def is_blue(colour: int) -> bool:
    """The hue of links, visited or not."""
    return colour > 0 and colour & 0xFF >= max(colour >> 8 & 0xFF, 0.7 * (colour >> 16))


def _is_link(run: Run, decor: bytes) -> bool:
    linked = bool(decor and decor[run.start] & Decor.LINKED)
    addressed = run.words <= 3 and bool(_ADDRESS.search(run.text))
    return (linked or addressed) and (run.dress.colour <= 0 or is_blue(run.dress.colour))
