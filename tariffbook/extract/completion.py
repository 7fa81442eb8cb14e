"""Fill what one sheet lacks from the rest of its filing, and from what the user supplied."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations

from tariffbook.model.component import Certainty
from tariffbook.model.filing import Supplied
from tariffbook.model.numbering import normal_number
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Copy, Sheet

_MOST_COPIES = 8
_OLD_COPY_AGE = timedelta(days=366)
"""Where the dates that survive are this much older than the letter asks for, they are of old copies."""


def mark_unmarked_redlines(sheets: Sequence[Sheet], said: Copy | None) -> list[Sheet]:
    """A redline page on which nothing is marked looks clean, but it is a second copy among redlines."""
    unmarked = _second_copies(sheets) if said is None else range(len(sheets)) if said is Copy.REDLINE else ()
    return [
        replace(sheet, copy=Copy.REDLINE, prior=sheet)
        if index in unmarked and sheet.copy is Copy.CLEAN
        else sheet
        for index, sheet in enumerate(sheets)
    ]


def _second_copies(sheets: Sequence[Sheet]) -> set[int]:
    if all(sheet.copy is Copy.CLEAN for sheet in sheets):
        return set()
    groups = _copies(sheets)
    after = Counter(
        sheets[second].copy is Copy.REDLINE
        for group in groups
        for first, second in combinations(group[:_MOST_COPIES], 2)
        if sheets[first].copy is not sheets[second].copy
    )
    return {
        group[after[True] >= after[False]]
        for group in groups
        if after and len(group) == 2 and _are_unmarked_twins(sheets[group[0]], sheets[group[1]])
    }


def _are_unmarked_twins(first: Sheet, second: Sheet) -> bool:
    """Two pages of one schedule are no twins, nor are two revisions of one sheet."""
    alike = first.revision == second.revision if first.number else first.text[:200] == second.text[:200]
    return alike and first.copy is second.copy is Copy.CLEAN


def _copies(sheets: Sequence[Sheet]) -> list[list[int]]:
    """The places of each sheet's copies."""
    groups: dict[object, list[int]] = defaultdict(list)
    for index, sheet in enumerate(sheets):
        name = (
            normal_number(sheet.number) if sheet.number else (sheet.schedule or sheet.title, sheet.continued)
        )
        if sheet.number or sheet.schedule or sheet.title:
            groups[sheet.book, name, sheet.informational].append(index)
    return list(groups.values())


def fill_dates(sheets: Sequence[Sheet], supplied: Supplied, asked: date | None) -> list[Sheet]:
    """Date each undated sheet by its twin, the page before, the user, the other sheets or the letter."""
    twins = {
        index: sheets[other]
        for group in _copies(sheets)
        for index in group
        for other in group[:_MOST_COPIES]
        # Converted twins were dated together, when they were paired.
        if sheets[other].copy is not sheets[index].copy
        and sheets[other].effective
        and not sheets[other].medium is sheets[index].medium is Medium.CONVERTED
    }
    usual = _commonest_date(sheets)
    if usual is None or (asked and usual < asked - _OLD_COPY_AGE):
        usual = asked
    dated: list[Sheet] = []
    for index, sheet in enumerate(sheets):
        before = dated[-1] if dated and sheet.continued and dated[-1].schedule == sheet.schedule else None
        if sheet.effective is None and (lender := twins.get(index) or before) and lender.effective:
            sheet = _dated(sheet, lender.effective, Certainty.INFERRED)
        elif sheet.effective is None and not sheet.informational:
            # An old copy attached for information has nothing to do with this filing's date.
            if supplied.effective:
                sheet = _dated(sheet, supplied.effective, Certainty.CORRECTED)
            elif usual:
                sheet = _dated(sheet, usual, Certainty.INFERRED)
        dated.append(sheet)
    return dated


def _commonest_date(sheets: Sequence[Sheet]) -> date | None:
    counts = Counter(
        sheet.effective
        for sheet in sheets
        if sheet.effective and not sheet.informational and not sheet.effective_alternatives
    )
    return max(counts, key=lambda day: (counts[day], day), default=None)


def _dated(sheet: Sheet, day: date, certainty: Certainty) -> Sheet:
    return replace(sheet, effective=day, effective_certainty=certainty)
