"""When a price applies: its season, its time of day, and its dates where a sheet lists several."""

import re
from bisect import bisect_right
from collections import defaultdict
from datetime import date, timedelta

from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.prices.draft import Draft

_YEAR_ALONE = re.compile(r"(?:(?:calendar |rate )?year |cy ?)?((?:19|20)\d\d)(?: rates?)?", re.IGNORECASE)
_ENDS_ONLY = re.compile(r"(?:through|thru|until|prior to|before|ending)\W*$", re.IGNORECASE)
_EXCLUSIVE = re.compile(r"(?:prior to|before)\W*$", re.IGNORECASE)
_DATED_HEADING = re.compile(
    r"effective|beginning|starting|on (?:and|or) after|^\W*(?:for|from)\b|^\w+\.? \d", re.IGNORECASE
)


def assign_times(drafts: list[Draft]) -> None:
    for draft in drafts:
        context = draft.context
        texts = context.own if draft.mention.in_prose else context.named
        seasons = [text.season for text in texts if text.season]
        named = [season for season in seasons if "other months" not in season]
        draft.season = next(iter([*named, *(text.months for text in texts if text.months), *seasons]), None)
        draft.period = next((text.period for text in (context.label, *texts) if text.period), None)
    if {draft.season for draft in drafts} <= {None, "transition"}:
        for draft in drafts:
            draft.season = None
    by_time_of_day = any(draft.period not in (None, "peak", "base") for draft in drafts)
    for draft in drafts:
        if draft.period == "peak":
            draft.period = "on-peak" if by_time_of_day else None


def assign_dates(drafts: list[Draft]) -> None:
    """One date on a sheet is its effective date. Several make a series, in which each ends at the next."""
    spans = {draft: span for draft in drafts if not draft.mention.in_prose and (span := _dates(draft))}
    if len(set(spans.values())) < 2:
        return
    series: dict[object, list[Draft]] = defaultdict(list)
    for draft, span in spans.items():
        draft.starts, draft.ends = span
        series[draft.per, draft.season, draft.period].append(draft)
    for members in series.values():
        starts = sorted({draft.starts for draft in members if draft.starts})
        for draft in members:
            following = bisect_right(starts, draft.starts) if draft.starts else len(starts)
            if draft.ends is None and following < len(starts):
                draft.ends = starts[following]


def is_dated(text: str) -> bool:
    return _span(text) is not None


def _dates(draft: Draft) -> tuple[date | None, date | None] | None:
    context = draft.context
    stacked = " ".join(text.text for text in reversed(context.columns))
    headings = [text.text for text in context.outer[:3] if _DATED_HEADING.search(text.text)]
    texts = (
        context.label.text,
        *(text.text for text in context.columns if _YEAR_ALONE.fullmatch(text.text)),
        stacked,
        context.after.text,
        *headings,
    )
    return next(filter(None, map(_span, texts)), None)


def _span(text: str) -> tuple[date | None, date | None] | None:
    if year := _YEAR_ALONE.fullmatch(text):
        return date(int(year[1]), 1, 1), None
    found = find_dates(text)
    if not found:
        return None
    first, last = found[0], found[-1]
    if _EXCLUSIVE.search(text, 0, last.start):
        end = last.value
    elif last.month_only:
        end = (last.value + timedelta(days=31)).replace(day=1)
    else:
        end = last.value + timedelta(days=1)
    if len(found) == 1 and _ENDS_ONLY.search(text, 0, first.start):
        return None, end
    return first.value, end if last.value > first.value else None
