"""Regroup converted text into the pages that its surviving headers and footers show."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from tariffbook.extract.converted.furniture import Part, classify
from tariffbook.extract.identity.phrases import HeaderPhrase, parse_header
from tariffbook.model.page import Line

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
    closed: bool = False

    @property
    def phrase(self) -> HeaderPhrase:
        return parse_header("\n".join(line.text for line in self.header)) or HeaderPhrase()

    @property
    def used(self) -> bool:
        return bool(self.body) or self.kind is not Part.BODY


def split_leaves(lines: Sequence[Line]) -> list[Leaf]:
    parts = classify(lines)
    at_foot = {Part.ISSUER, Part.SIGNATURE, *_printed_at_foot(parts)}
    leaves = [Leaf()]
    for line, part in zip(lines, parts, strict=True):
        if part is Part.SPECK:
            continue
        if _starts_leaf(leaves[-1], line, part, part in at_foot):
            leaves.append(Leaf())
        leaf = leaves[-1]
        if part is Part.HEADER:
            leaf.header.append(line)
        elif part is Part.UTILITY:
            leaf.names.append(line)
        elif part in _FOOTER:
            leaf.dated.append(line)
            leaf.issued |= part is Part.ISSUER
        else:
            leaf.kind = part
            leaf.body += [] if part is Part.BLANK else [line]
        leaf.closed |= part in at_foot and leaf.used
    return leaves


def _printed_at_foot(parts: Sequence[Part]) -> set[Part]:
    """Numbers head a page and dates end it, unless the document's two ends show otherwise."""
    body = [index for index, part in enumerate(parts) if part in (Part.BODY, Part.BLANK)]
    last = set(parts[body[-1] :]) if body else set()
    at_foot = {Part.HEADER} if Part.HEADER in last and _trails(parts) else set()
    return at_foot if Part.DATE not in last and _dates_lead(parts) else at_foot | {Part.DATE}


def _trails(parts: Sequence[Part]) -> bool:
    return Part.HEADER not in parts[:3] and parts.count(Part.HEADER) >= parts.count(Part.ISSUER)


def _dates_lead(parts: Sequence[Part]) -> bool:
    """Whether the first date stands at the top of the first sheet."""
    if Part.DATE not in parts:
        return False
    above = parts[: parts.index(Part.DATE)]
    return Part.ISSUER not in above and (
        above[-1:] in ([], [Part.HEADER], [Part.UTILITY], [Part.DIVIDER], [Part.LETTER])
    )


def _starts_leaf(leaf: Leaf, line: Line, part: Part, at_foot: bool) -> bool:
    if leaf.kind in (Part.LETTER, Part.DIVIDER):
        return part is not leaf.kind
    if part in (Part.LETTER, Part.DIVIDER):
        return True
    if part is Part.ISSUER:
        return leaf.issued and (leaf.closed or not leaf.used)
    if at_foot:
        return False
    if part is Part.HEADER and not leaf.used:
        own = parse_header(line.text)
        continues = bool(leaf.header) and leaf.header[-1].text.isalpha()
        return leaf.issued or bool(own and own.number and leaf.phrase.number and not continues)
    if part is Part.BODY:
        return leaf.closed or leaf.kind is Part.BLANK or (leaf.issued and not (leaf.used or leaf.header or leaf.names))
    if part is Part.BLANK:
        # A notice right under a title ends that schedule; after text, it is a page of its own.
        return leaf.closed or len(leaf.body) > 2
    return leaf.used
