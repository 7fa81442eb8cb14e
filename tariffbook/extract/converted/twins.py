"""Tell a filing's clean copies from its redlines, and pair them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations, pairwise

from tariffbook.extract.converted.dating import Change
from tariffbook.extract.converted.drafts import Draft, same_title
from tariffbook.extract.converted.fusion import figure_pairs
from tariffbook.extract.converted.headers import draft_date, has_fused_revision
from tariffbook.extract.converted.matching import Matching
from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.model.numbering import normal_number
from tariffbook.model.sheet import Copy

_FUSED_UNIT = re.compile(r"\bper (?:day|month|year)(?:day|month|year)\b", re.IGNORECASE)
_MOST_COPIES = 24
_RETITLED_SHARE = 0.9
_REJOINED_SHARE = 0.1


@dataclass(slots=True)
class Copies:
    drafts: list[Draft]
    redlines: set[Draft] = field(default_factory=set)
    twins: dict[Draft, Draft] = field(default_factory=dict)
    """Each redline's clean copy, and each clean copy's redline."""

    def pair(self, clean: Draft, redline: Draft) -> None:
        if clean not in self.twins and redline not in self.twins and not redline.typeset:
            self.twins |= {clean: redline, redline: clean}
            self.redlines.add(redline)


def sort_copies(drafts: Sequence[Draft], said: Copy | None) -> Copies:
    """What the text shows comes first, then dividers and file names, then the order of the other pairs."""
    copies = Copies(_numbered_by_page(drafts))
    if said is Copy.CLEAN:
        return copies
    place = {draft: index for index, draft in enumerate(copies.drafts)}
    shown = {draft for draft in copies.drafts if not draft.typeset and _shows_changes(draft)}
    groups = [group[:_MOST_COPIES] for group in _groups(copies.drafts, by_number=True)]
    for group in groups:
        for _, clean, redline in sorted(_shown_pairs(group, shown, place), key=lambda pair: pair[0]):
            copies.pair(clean, redline)
    after = Counter(place[redline] > place[copies.twins[redline]] for redline in copies.redlines)
    for first, second in (pair for group in groups for pair in combinations(group, 2)):
        if not {first, second} & (shown | copies.twins.keys()) and _same_revision(first, second):
            _pair_unmarked(copies, first, second, after)
    copies.redlines |= shown
    _pair_retitled(copies)
    _rejoin(copies)
    copies.redlines |= {draft for draft in _lone_redlines(copies, said) if not draft.typeset}
    return copies


def _numbered_by_page(drafts: Sequence[Draft]) -> list[Draft]:
    """A schedule is its sheets only where every page of every copy of it kept its number."""
    numbered = {
        draft
        for group in _groups(drafts, by_number=False)
        if all(leaf.phrase.number for draft in group for leaf in draft.leaves)
        for draft in group
        if len(draft.leaves) > 1
    }
    return [page for draft in drafts for page in (draft.by_page() if draft in numbered else [draft])]


def _groups(drafts: Sequence[Draft], *, by_number: bool) -> list[list[Draft]]:
    """The copies of each schedule; with `by_number`, of each sheet where all of them are numbered."""
    named: dict[object, list[Draft]] = defaultdict(list)
    for draft in drafts:
        name = re.sub(r"\W", "", (draft.title.code or draft.title.title or "").lower())
        named[name or (normal_number(draft.number or ""),)].append(draft)
    groups: list[list[Draft]] = []
    for group in named.values():
        if by_number and all(draft.number for draft in group):
            numbers: dict[str, list[Draft]] = defaultdict(list)
            for draft in group:
                numbers[normal_number(draft.number or "")].append(draft)
            groups += numbers.values()
        else:
            groups.append(group)
    return groups


def _shows_changes(draft: Draft) -> bool:
    struck = draft.has_balloons or any(line.changed for line in draft.lines)
    dates = (changes[0] for leaf in draft.leaves if (changes := draft_date([leaf]).changes))
    return (
        struck or any(date.old not in (None, date.new) for date in dates) or has_fused_revision(draft.leaves)
    )


def _dates_agree(clean: Draft, redline: Draft) -> bool:
    first, second = _new_dates(clean), _new_dates(redline)
    return not first or not second or bool(first & second)


def _changes(draft: Draft) -> list[Change]:
    found = draft_date(draft.leaves)
    return found.changes if found.certain else []


def _new_dates(draft: Draft) -> set[date]:
    return {change.new for change in _changes(draft)}


def _same_revision(first: Draft, second: Draft) -> bool:
    if first.said and second.said and first.said != second.said:
        return first.informational == second.informational
    revisions = {draft.leaves[0].phrase.revision for draft in (first, second)} - {None}
    return first.informational == second.informational and len(revisions) < 2 and _dates_agree(first, second)


def _shown_pairs(
    group: Sequence[Draft], shown: set[Draft], place: dict[Draft, int]
) -> Iterator[tuple[tuple[int, ...], Draft, Draft]]:
    """Each pair in which one copy shows changes against the other, with a key that sorts the best first."""
    for clean in (draft for draft in group if draft not in shown):
        for redline in group:
            agree = _dates_agree(clean, redline)
            if redline is clean or (clean.informational != redline.informational and not agree):
                continue
            if len(group) == 2 and redline in shown:
                yield (), clean, redline
                continue
            matching = Matching(clean.lines, redline.lines)
            fused, missing = matching.fused_amounts(), matching.missing_amounts()
            if redline in shown or fused > missing + (not agree):
                apart = clean.informational != redline.informational
                legibly = bool(_new_dates(clean) & {change.new for change in _changes(redline) if change.old})
                distance = abs(place[clean] - place[redline])
                yield (apart, not agree, missing, not legibly, -fused, distance), clean, redline


def _pair_unmarked(copies: Copies, first: Draft, second: Draft, after: Counter[bool]) -> None:
    if Copy.REDLINE in (first.said, second.said) and first.said != second.said:
        second_is_redline = second.said is Copy.REDLINE
    elif after:
        second_is_redline = after[True] >= after[False]
    else:
        # A flattened redline holds all of its clean copy, and more.
        forward = Matching(first.lines, second.lines).share_found()
        backward = Matching(second.lines, first.lines).share_found()
        if forward == backward or max(forward, backward) < 1:
            return
        second_is_redline = forward > backward
    copies.pair(*((first, second) if second_is_redline else (second, first)))


def _pair_retitled(copies: Copies) -> None:
    """Pair redlines whose very titles were changed or misread."""
    lone = [draft for draft in copies.drafts if draft not in copies.twins and not draft.blank]
    redlines = [draft for draft in lone if draft in copies.redlines or _looks_fused(draft)][:_MOST_COPIES]
    for redline in redlines:
        for clean in [draft for draft in lone if draft not in redlines][: 4 * _MOST_COPIES]:
            if clean.informational != redline.informational or not _dates_agree(clean, redline):
                continue
            matching = Matching(clean.lines, redline.lines)
            same_prices = matching.fused_amounts() and not matching.missing_amounts()
            if same_title(clean.title, redline.title) or (
                same_prices and matching.share_found() >= _RETITLED_SHARE
            ):
                copies.pair(clean, redline)


def _rejoin(copies: Copies) -> None:
    """Struck headers can cut a redline short. Untitled text after it is its own, if its twin has it."""
    joined = set()
    for redline, rest in pairwise(copies.drafts):
        clean = copies.twins.get(redline) if redline in copies.redlines else None
        if clean is None or rest in copies.twins or rest.blank or rest.title.code or rest.title.title:
            continue
        alone = Matching(clean.lines, redline.lines).share_found()
        if Matching(clean.lines, redline.lines + rest.lines).share_found() > alone + _REJOINED_SHARE:
            redline.leaves += rest.leaves
            joined.add(rest)
    copies.drafts = [draft for draft in copies.drafts if draft not in joined]


def _looks_fused(draft: Draft) -> bool:
    return any(
        _FUSED_UNIT.search(line.text)
        or any(
            amount.value is None and figure_pairs(amount.figure, False) for amount in find_amounts(line.text)
        )
        for line in draft.lines
    )


def _lone_redlines(copies: Copies, said: Copy | None) -> set[Draft]:
    """Copies with no twin that are redlines all the same, by their looks, their label or their company."""
    # A divider's word holds until the next divider, which the converter may have lost.
    trusted = not any(d.said is Copy.REDLINE and d not in copies.redlines for d in copies.twins)
    lone = [draft for draft in copies.drafts if draft not in copies.twins and draft not in copies.redlines]
    found = {d for d in lone if said or (trusted and d.said is Copy.REDLINE) or _looks_fused(d)}
    files: dict[object, list[Draft]] = defaultdict(list)
    for draft in copies.drafts:
        files[draft.first_line.origin, draft.informational].append(draft)
    for drafts in files.values():
        kinds = [
            True if draft in copies.redlines or draft in found else False if draft in copies.twins else None
            for draft in drafts
        ]
        known = [index for index, kind in enumerate(kinds) if kind is not None]
        # Where copies alternate, a redline's neighbour proves nothing.
        if sum(kinds[i] != kinds[j] for i, j in pairwise(known)) > 1:
            continue
        run = [index for index in known if kinds[index]]
        whole_file = len(run) == len(known) and any(drafts[index] in copies.twins for index in run)
        span = drafts if whole_file else drafts[run[0] : run[-1]] if run else []
        if run and run[-1] == known[-1] and len(run) > 1:
            # What trails the redlines is struck matter too, unless it is a schedule in its own right.
            span = span + [draft for draft in drafts[run[-1] :] if not draft.title.code]
        found |= {draft for draft in span if draft.said is not Copy.CLEAN}
    return found
