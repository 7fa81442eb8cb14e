"""Regroup converted text into the pages that its surviving headers and footers show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from tariffbook.extract.converted.forms import boxes
from tariffbook.extract.converted.furniture import Part, classify
from tariffbook.extract.converted.titles import parted_from_opener
from tariffbook.extract.identity.phrases import HeaderPhrase, find_labels, parse_header
from tariffbook.model.page import Line, Page

_TEXT = (Part.BODY, Part.BLANK)
_FOOTER = (Part.ISSUER, Part.SIGNATURE, Part.DATE)


@dataclass(slots=True)
class Leaf:
    """The text between two known page breaks, which may be several pages."""

    kind: Part = Part.BODY
    """BODY, LETTER, DIVIDER or BLANK."""
    body: list[Line] = field(default_factory=list)
    header: list[Line] = field(default_factory=list)
    dated: list[Line] = field(default_factory=list)
    """The lines of its title, header or footer in which its date would be."""
    names: list[Line] = field(default_factory=list)
    issued: bool = False
    has_balloons: bool = False
    closed: bool = False

    @property
    def phrase(self) -> HeaderPhrase:
        return parse_header("\n".join(line.text for line in self.header)) or HeaderPhrase()

    @property
    def used(self) -> bool:
        return bool(self.body) or self.kind is not Part.BODY


def split_leaves(pages: Sequence[Page]) -> list[Leaf]:
    paged = [
        [own for line in page.lines for box in boxes(line) for own in parted_from_opener(box)]
        for page in pages
    ]
    lines = [line for page in paged for line in page]
    places = [index for index, page in enumerate(paged) for _ in page]
    parts = classify(lines)
    at_foot = _printed_at_foot([part for part in parts if part is not Part.BALLOON])
    leaves = [Leaf()]
    last_place = 0
    for line, place, part in zip(lines, places, parts, strict=True):
        if part in (Part.SPECK, Part.BALLOON):
            leaves[-1].has_balloons |= part is Part.BALLOON
            continue
        # Where the converter kept the page breaks, all the furniture between two of them is one page's.
        same_page = len(pages) > 1 and _same_kind(leaves[-1], part)
        if place != last_place or (not same_page and _starts_leaf(leaves[-1], line, part, part in at_foot)):
            leaves.append(Leaf())
        last_place = place
        leaf = leaves[-1]
        if part is Part.HEADER:
            leaf.header.append(line)
        elif part is Part.UTILITY:
            leaf.names.append(line)
        elif part in _FOOTER:
            leaf.dated.append(line)
            leaf.issued |= part is Part.ISSUER
        elif part is not Part.RUNNING:
            leaf.kind = part
            leaf.body += [] if part is Part.BLANK else [line]
        leaf.closed |= part in at_foot and leaf.used
    return leaves


def _printed_at_foot(parts: Sequence[Part]) -> set[Part]:
    """Numbers head a page, and signatures and dates end it, unless the document shows otherwise.

    Some converters put all of a page's furniture before its text, and some all of it after.
    """
    runs = [list(run) for is_text, run in groupby(parts, key=lambda part: part in _TEXT) if not is_text]
    last = runs[-1] if runs and parts[-1] not in _TEXT else []
    at_foot = set()
    if (
        Part.HEADER in last
        and Part.HEADER not in parts[:3]
        and parts.count(Part.HEADER) >= parts.count(Part.ISSUER)
    ):
        at_foot.add(Part.HEADER)
    if Part.ISSUER in last or not _follows_header(runs, Part.ISSUER):
        at_foot |= {Part.ISSUER, Part.SIGNATURE}
    if Part.DATE in last or not (_follows_header(runs, Part.DATE) or _dates_lead(parts)):
        at_foot.add(Part.DATE)
    return at_foot


def _follows_header(runs: Sequence[Sequence[Part]], part: Part) -> bool:
    """Whether most lines of this kind have a header above them, with no text between."""
    above = [run[: run.index(part)] for run in runs if part in run]
    return 2 * sum(Part.HEADER in run or Part.RUNNING in run for run in above) > len(above)


def _dates_lead(parts: Sequence[Part]) -> bool:
    """Whether the first date stands at the top of the first sheet."""
    above = parts[: parts.index(Part.DATE)] if Part.DATE in parts else [Part.BODY]
    return Part.ISSUER not in above and (not above or above[-1] is not Part.BODY)


def _same_kind(leaf: Leaf, part: Part) -> bool:
    return part is leaf.kind or part not in (*_TEXT, Part.LETTER, Part.DIVIDER)


def _starts_leaf(leaf: Leaf, line: Line, part: Part, at_foot: bool) -> bool:
    if leaf.kind in (Part.LETTER, Part.DIVIDER):
        return part is not leaf.kind
    if part in (Part.LETTER, Part.DIVIDER):
        return True
    if part is Part.ISSUER and at_foot:
        return leaf.issued and (leaf.closed or not leaf.used)
    if at_foot:
        return False
    if part is Part.HEADER and not leaf.used:
        own = parse_header(line.text)
        continues = bool(leaf.header) and not find_labels(leaf.header[-1].text)
        continues |= line.text.lower().startswith(("cancel", "supersed", "replac"))
        return leaf.issued or bool(own and own.number and leaf.phrase.number and not continues)
    if part is Part.BODY:
        was_empty = leaf.issued and not (leaf.used or leaf.header or leaf.names)
        return leaf.closed or was_empty or leaf.kind is Part.BLANK
    if part is Part.BLANK:
        # A notice right under a title ends that schedule; after text, it is a page of its own.
        return leaf.closed or len(leaf.body) > 2
    return leaf.used
