"""The sheets that a cover letter or a contents page lists."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from tariffbook.extract.identity.ordinals import parse_ordinal
from tariffbook.extract.identity.phrases import NUMBER, SheetLabel, find_labels, scan
from tariffbook.model.filing import Listing
from tariffbook.model.numbering import natural_key, normal_number, tidy_number
from tariffbook.model.page import Line

_THROUGH = r" ?[–—] ?| - |\s(?:through|thru|to)\s"
_NEXT = re.compile(
    rf"(?:(?P<through>{_THROUGH})|,?\s(?:and|&)\s|,\s|(?P<space> ))(?:Sheet No\. )?"
    rf"(?P<number>{NUMBER})(?![\w/%]|,\d| (?:Rev|cop))"
)
_BEFORE_REVISION = re.compile(r"[ \t,(–-]{1,3}")
_HYPHENED = re.compile(r"(\d+\.[\d.]+)-(\d+\.[\d.]+)")
_WITHDRAWN = re.compile(r"(?i)\b(?:withdrawn|removed|deleted|cancel+ed|discontinued)\b")
_WITHDRAWS = re.compile(r"(?i)\b(?:withdraw|remov|delet|discontinu)(?:e|es|s|ing)?\W+(?:\w+\W+){0,2}$")
_ENCLOSES = re.compile(r"(?i)\b(?:enclos|attach|submit|filing|cop(?:y|ies)|transmit)")
_PRESENT = re.compile(r"(?i)\b(?:current(?:ly)?|present|existing|supersed\w+)\W+(?:\w+\W+){0,1}$")
_SHEET_WORD = re.compile(r"(?i)\b(?:sheet|leaf|leaves)s? (?:no|number|#|\d+\.\d)")
_NUMBER_COLUMN = re.compile(r"(?i)(?:tariff )?(?:sheet|page|leaf)s?(?: (?:nos?\.?|numbers?|#))?")
_REVISION_CELL = re.compile(r"(?i)(?:rev(?:ision|\.)? ?)?(.{1,30}?)(?: rev(?:ised|ision|\.)?)?")
_CONTENTS = re.compile(r"(?i)(?:table of )?contents|index\b")
_ENTRY = re.compile(
    rf"(?:\t|\.\.|\. \.|…|(?<=[a-z)]) (?=\d+\.\d))\s?(?:(?i:sheets?|pages?)(?: (?i:nos?\.|numbers?))? )?"
    rf"(?P<number>{NUMBER})(?:(?:{_THROUGH}|-)(?P<through>{NUMBER}))?(?P<note>\s\(?[A-Za-z ]{{1,20}}\)?)?$"
)
_SHORT_LINE = 12


def is_contents(title: str | None) -> bool:
    return bool(title and _CONTENTS.match(title))


def letter_listings(lines: Sequence[Line]) -> list[Listing]:
    """Each sheet or range once, with the latest revision that the letter gives it."""
    listed: dict[tuple[str, str | None], Listing] = {}
    for listing in [*_in_words(lines), *_in_columns(lines)]:
        known = listed.setdefault(key := (normal_number(listing.number), listing.through), listing)
        if listing.revision is not None and (known.revision is None or listing.revision > known.revision):
            listed[key] = replace(listing, withdrawn=listing.withdrawn or known.withdrawn)
    return list(listed.values())


def _in_words(lines: Sequence[Line]) -> Iterator[Listing]:
    # A line that ends in a word may wrap in the middle of a sheet's name.
    text = "".join(line.text + (" " if line.text.rstrip(".")[-1:].isalpha() else "\n") for line in lines)
    starts = list(accumulate((len(line.text) + 1 for line in lines), initial=0))
    labels = _labels(text)
    for label, following in zip(labels, [*labels[1:], None], strict=False):
        row = bisect_right(starts, label.end - 1) - 1
        line, start = lines[row], starts[row]
        before = text[max(0, label.start - 40) : label.start]
        if (
            not label.number
            or label.cancelled
            or _PRESENT.search(before)
            or not _is_listed(label, text, line)
        ):
            continue
        limit = following.start if following else len(text)
        spans, end = _numbers(label.number, text, label.end, max(limit, label.end))
        note = text[end : min(limit, end + 40)].partition("\n")[0]
        withdrawn = bool(_WITHDRAWN.search(note) or _WITHDRAWS.search(before))
        source = line.source(max(0, label.start - start), min(len(line.text), end - start))
        yield from (
            Listing(first, source, last, label.revision, withdrawn=withdrawn) for first, last in spans
        )


def _labels(text: str) -> list[SheetLabel]:
    """In "Leaf 20, Revision 8" the revision belongs to the sheet before it, not to the next."""
    trailing = {token.start: token for token in scan(text) if token.trailing}
    labels, taken = [], set()
    for label in find_labels(text):
        if label.start in taken:
            label = label._replace(revision=None, start=trailing[label.start].end)
        gap = _BEFORE_REVISION.match(text, label.end)
        if label.revision is None and gap and (token := trailing.get(gap.end())):
            label = label._replace(revision=token.revision)
            taken.add(token.start)
        labels.append(label)
    return labels


def _is_listed(label: SheetLabel, text: str, line: Line) -> bool:
    """A sheet named without its revision may only be referred to, and a page may be the letter's own."""
    if label.revision is not None:
        return True
    sentence = re.split(r"(?<=[a-z]{3})\.\s", text[max(0, label.start - 160) : label.start])[-1]
    is_item = len(line.text) < 200 and len(line.text.split()) <= _SHORT_LINE and not line.text.endswith(".")
    return bool(_SHEET_WORD.search(text, label.start, label.end) and (is_item or _ENCLOSES.search(sentence)))


def _numbers(first: str, text: str, position: int, limit: int) -> tuple[list[tuple[str, str | None]], int]:
    """The numbers and ranges that run on from the first, and where they end."""
    spans = [_span(first)]
    while found := _NEXT.match(text, position, limit):
        number, last = tidy_number(found["number"]), spans[-1]
        if natural_key(number) <= natural_key(last[1] or last[0]) or (found["space"] and "." not in number):
            break
        if ("." in number) != ("." in first):
            break
        # Converters drop a range's dash.
        if found["through"] or (found["space"] and last[1] is None):
            spans[-1] = (last[0], number)
        else:
            spans.append(_span(number))
        position = found.end()
    return spans, position


def _span(number: str) -> tuple[str, str | None]:
    both = _HYPHENED.fullmatch(number)
    return (both[1], both[2]) if both else (number, None)


def _in_columns(lines: Sequence[Line]) -> Iterator[Listing]:
    """A table with a column of bare sheet numbers, and perhaps one of revisions."""
    heads: list[str] = []
    for line in lines:
        cells = line.text.split("\t")
        if len(cells) > 1 and any(_NUMBER_COLUMN.fullmatch(cell) for cell in cells):
            heads = cells
            continue
        if len(cells) < 2:
            heads = []
        row = dict(zip(heads, cells, strict=False))
        number = next((cell for head, cell in row.items() if _NUMBER_COLUMN.fullmatch(head)), "")
        if not (first := re.match(NUMBER, number)):
            continue
        revised = next(
            (cell for head, cell in row.items() if re.match(r"(?i)(?:new |proposed )?rev", head)), ""
        )
        words = _REVISION_CELL.fullmatch(revised)
        revision = parse_ordinal(words[1]) if words else None
        withdrawn = bool(_WITHDRAWN.search(line.text))
        for start, last in _numbers(tidy_number(first[0]), number, first.end(), len(number))[0]:
            yield Listing(start, line.source(), last, revision, withdrawn=withdrawn)


def with_ranges(listings: Iterable[Listing], numbers: Collection[str]) -> Iterator[Listing]:
    """Only the tariff's own sheet numbers tell whether "2-4" is one sheet or three."""
    hyphenated = {number.partition("-")[0] for number in numbers if "-" in number}
    for listing in listings:
        first, _, last = listing.number.partition("-")
        spans = last[-1:].isdigit() and listing.through is None and natural_key(first) < natural_key(last)
        if spans and first not in hyphenated and (first in numbers or last in numbers):
            yield replace(listing, number=first, through=last)
        else:
            yield listing


def contents_listings(lines: Sequence[Line]) -> list[Listing]:
    """Entries that give a title and then a sheet number or range."""
    listings = []
    for line in lines:
        found = _ENTRY.search(line.text, max(0, len(line.text) - 70))
        title = line.text[: found.start()].replace("\t", " ").strip(" .…") if found else ""
        if found and sum(map(str.isalpha, title)) > 2:
            first, last = _span(tidy_number(found["number"]))
            last = tidy_number(found["through"]) if found["through"] else last
            withdrawn = bool(_WITHDRAWN.search(line.text))
            listings.append(Listing(first, line.source(), last, None, title, withdrawn, in_letter=False))
    return listings
