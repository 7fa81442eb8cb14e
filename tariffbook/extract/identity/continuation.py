"""Give a sheet that continues a schedule that schedule's code and title."""

import re

from tariffbook.extract.identity.grouping import Group
from tariffbook.extract.identity.headings import Heading, Standing
from tariffbook.extract.identity.matter import has_opening, is_blank
from tariffbook.extract.identity.numbers import continued_from
from tariffbook.model.numbering import natural_key, normal_number

_PUNCTUATION = re.compile(r"[\W_]+")


def settle_heading(group: Group, before: Group | None) -> Heading:
    """The group's heading, completed from the sheet before it where it goes on from that one."""
    own = group.heading
    if before is None or group.parts[0].start:
        return _alone(group)
    earlier = before.heading
    if own.code:
        same = _plain(own.code) == _plain(earlier.code)
        title = (earlier.title if same and not (own.title and _is_opening(group)) else None) or own.title
        begins = not same and _is_opening(group)
        return own._replace(
            title=title, continued=(own.continued and not begins) or (same and _is_next(before, group))
        )
    if own.standing is Standing.SURE:
        same = _is_same_title(own, earlier) and (_is_next(before, group) or own.continued)
        if same:
            return own._replace(code=earlier.code, title=earlier.title, continued=True)
        # Or it is a centred caption in the text of the schedule before.
        if not (earlier.code and own.length) or own.names_other_matter or _is_opening(group):
            return own
    if is_blank(group.parts[0].lines) or not _goes_on(before, group):
        return _alone(group)
    return Heading(earlier.code, earlier.title, True, source=earlier.source)


def _alone(group: Group) -> Heading:
    """On a sheet that continues one not in the document, a section's heading is no title."""
    own = group.heading
    if own.code or own.standing is Standing.SURE or (own.standing is Standing.POSSIBLE and not own.continued):
        return own
    return Heading(continued=own.continued)


def _is_opening(group: Group) -> bool:
    return has_opening(group.parts[0].lines[: group.heading.length + 2])


def _plain(text: str | None) -> str:
    return _PUNCTUATION.sub("", text or "").lower()


def _is_same_title(own: Heading, earlier: Heading) -> bool:
    ours, theirs = _plain(own.title), _plain(earlier.title)
    return bool(ours) and (ours == theirs or (own.continued and ours in theirs))


def _goes_on(before: Group, group: Group) -> bool:
    own, numbering = group.heading, group.first.numbering
    named = continued_from(group.first.zones.header)
    if named and normal_number(named) == normal_number(before.first.numbering.number or ""):
        return True
    if not _is_next(before, group):
        return False
    if own.continued or before.parts[-1].reading.runs_on or (numbering.folio or 0) > 1:
        return True
    if _is_opening(group):
        return False
    ours, theirs = natural_key(numbering.number), natural_key(before.first.numbering.number)
    same_family = len(ours) > 1 and ours[0] == theirs[0]
    return same_family or (own.standing is Standing.NONE and len(ours) == len(theirs))


def _is_next(before: Group, group: Group) -> bool:
    """Whether the sheet comes straight after the other in the tariff, and not just in this document."""
    own, theirs = group.first.numbering, before.parts[-1].reading.numbering
    if own.folio and theirs.folio and own.folio == theirs.folio + 1:
        return True
    if own.number is None or theirs.number is None or own.book != theirs.book:
        return False
    ours, earlier = natural_key(own.number), natural_key(theirs.number)
    if ours <= earlier:
        return False
    shared = next(
        (i for i, pair in enumerate(zip(ours, earlier, strict=False)) if pair[0] != pair[1]), len(earlier)
    )
    if shared or len(ours) > len(earlier) == shared:
        return True
    return ours[0][1] == earlier[0][1] + 1
