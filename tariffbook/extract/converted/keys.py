"""Let the clean sheets of a PDF be the key to a flattened redline."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from tariffbook.extract.converted.drafts import Draft, same_title
from tariffbook.extract.converted.leaves import Leaf
from tariffbook.extract.converted.matching import Matching
from tariffbook.extract.identity.titles import Title
from tariffbook.model.sheet import Copy, Sheet


def with_keys(drafts: Sequence[Draft], paged: Sequence[Sheet]) -> list[Draft]:
    """The drafts, after one for each clean sheet that no typeset redline answers."""
    answered = {(sheet.number, sheet.schedule) for sheet in paged if sheet.copy is Copy.REDLINE}
    keys = [
        _key(sheet)
        for sheet in (paged if drafts else ())
        if sheet.copy is Copy.CLEAN and sheet.lines and (sheet.number, sheet.schedule) not in answered
    ]
    schedules = [list(own) for _, own in groupby(keys, key=lambda key: key.title)]
    pages: list[Draft] = []
    for draft in drafts:
        own = next((own for own in schedules if same_title(own[0].title, draft.title)), [])
        pages += _cut_like(draft, own) if len(own) > 1 and not draft.blank else [draft]
    return keys + pages


def _key(sheet: Sheet) -> Draft:
    leaf = Leaf(body=sheet.lines, header=list(sheet.frame) if sheet.number else [], dated=list(sheet.frame))
    title = Title(sheet.schedule, sheet.title)
    return Draft(title, [leaf], Copy.CLEAN, sheet.informational, continued=sheet.continued, typeset=sheet)


def _cut_like(draft: Draft, keys: Sequence[Draft]) -> list[Draft]:
    """A schedule whose page breaks were lost, cut where its clean copy turns the page."""
    if all(leaf.phrase.number for leaf in draft.leaves) and len(draft.leaves) == len(keys):
        return draft.by_page()
    lines = [(leaf, line) for leaf in draft.leaves for line in leaf.body]
    page_of = [page for page, key in enumerate(keys) for _ in key.lines]
    matching = Matching([line for key in keys for line in key.lines], draft.lines)
    starts = {0: 0}
    for own, clean in sorted(matching.found.items()):
        page, row = page_of[matching.clean[clean].row], matching.tokens[own].row
        if page > max(starts) and row > starts[max(starts)]:
            starts[page] = row
    pieces = []
    for page, (start, end) in zip(starts, pairwise([*starts.values(), len(lines)]), strict=True):
        body = [line for _, line in lines[start:end]]
        leaf = replace(lines[start][0], body=body, header=keys[page].leaves[0].header)
        first_of_leaf = lines[start][0].header and lines[start][0].body[0] is body[0]
        leaf = replace(leaf, header=lines[start][0].header) if first_of_leaf else leaf
        pieces.append(replace(draft, leaves=[leaf], continued=page > 0))
    return pieces
