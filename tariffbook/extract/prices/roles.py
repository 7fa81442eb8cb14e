"""What a bill does with each price, so that nothing is counted twice or unasked."""

import re
from collections import defaultdict
from decimal import Decimal
from itertools import groupby, takewhile

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.conditions import mark_conditional
from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.setting import Setting
from tariffbook.extract.prices.units import METERED_PATTERN
from tariffbook.model.component import Role

_MOST_PARTS = 20
_TELLING_DIGITS = 3
_MONTHS = {"two months": 2, "quarter": 3, "year": 12}
_COUNTS = re.compile(rf"\b(?:times|by) the.*?\b(?:number of|{METERED_PATTERN})", re.IGNORECASE)
_MULTIPLIED = re.compile(r"(?:per \w+ )?(?:x|×|times|multiplied by) (\w.{0,30})")


def assign_roles(drafts: list[Draft], setting: Setting) -> None:
    untaxed = any(draft.recurs and not _includes_tax(draft) for draft in drafts)
    for draft in drafts:
        context = draft.context
        is_sum = " plus " in context.label.text and any(text.total for text in context.outer[:1])
        if is_sum or (_includes_tax(draft) and (untaxed or not draft.recurs)):
            draft.role = Role.RESTATED
        elif _is_unbundled(draft, setting) and not context.label.total:
            draft.role = Role.PART
        if (factor := _MULTIPLIED.match(context.after.text)) and not _COUNTS.search(context.after.text):
            draft.caveat = f"it is multiplied by {factor[1]}"
        elif context.after.bounds and "whichever" in draft.mention.phrase.after:
            draft.caveat = "its block is the greater or lesser of two"
    mark_conditional(drafts, setting)
    _relate_rows(drafts)
    _relate_columns(drafts)


def _is_unbundled(draft: Draft, setting: Setting) -> bool:
    line = draft.mention.line
    titled = line.top > setting.unbundled_below.get(line.page, line.top)
    return titled or any(wording.UNBUNDLED.search(text.text) for text in draft.context.headings)


def _includes_tax(draft: Draft) -> bool:
    context = draft.context
    return any(text.with_tax for text in (*context.own, context.stacked, *context.headings[:1]))


def _relate_rows(drafts: list[Draft]) -> None:
    """Columns that add up to a Total column are its parts."""
    tabled = (draft for draft in drafts if draft.mention.column and draft.role is not Role.RESTATED)
    rows = [_without_former(list(row)) for _, row in groupby(tabled, key=lambda draft: draft.mention.row)]
    columns = {total.mention.column for row in rows if len(row) > 1 for total in _totals(row)}
    for row in rows:
        totals = [draft for draft in row if draft.mention.column in columns]
        for draft in row:
            # In a table of lamps, the price of a kWh only shows how the total was reached.
            if (
                totals
                and draft not in totals
                and not _is_beyond(draft, totals[-1], row)
                and (draft.per == totals[0].per or draft.context.corner.lighting)
            ):
                draft.role = Role.PART


def _is_beyond(draft: Draft, total: Draft, row: list[Draft]) -> bool:
    """A column to the right of a total that is made up without it, such as supply beside delivery."""
    at = row.index(total)
    named = draft.context.stacked.additive - total.context.stacked.additive
    if not named or row.index(draft) < at:
        return False
    before, after = (sum(other.amount for other in side) for side in (row[:at], row[at + 1 :]))
    return before == total.amount or (bool(total.context.stacked.additive) and after != total.amount)


def _without_former(row: list[Draft]) -> list[Draft]:
    """Present rates give way to the proposed ones beside them."""
    if len(row) > 1 and any(
        wording.LATEST.match(text.text) for draft in row for text in draft.context.columns
    ):
        for draft in row:
            if any(wording.FORMER.match(text.text) for text in draft.context.columns):
                draft.role = Role.RESTATED
    return [draft for draft in row if draft.role is not Role.RESTATED]


def _totals(row: list[Draft]) -> list[Draft]:
    totals = [draft for draft in row if any(text.total for text in draft.context.columns[:1])]
    totals = totals or [draft for draft in row if draft.context.stacked.total]
    if not totals:
        alike = [draft for draft in row[:-1] if draft.per == row[-1].per]
        # The last column may be the first plus a subtotal of the others.
        ends = [alike[0], alike[-1]] if len(alike) > 3 else alike
        return row[-1:] if _adds_up(row[-1], alike) or _adds_up(row[-1], ends) else []
    # Totals under different upper headings stand side by side; otherwise the last includes the others.
    uppers = {tuple(text.text for text in draft.context.columns[1:]) for draft in totals}
    return totals[-1:] if len(uppers) == 1 and len(totals) < len(row) else totals


def _adds_up(total: Draft, parts: list[Draft]) -> bool:
    """A sum of enough digits that it is no accident. A long one may be a unit out by rounding."""
    _, digits, exponent = total.amount.as_tuple()
    if (
        len(total.amount.normalize().as_tuple().digits) < _TELLING_DIGITS
        or sum(bool(part.amount) for part in parts) < 2
    ):
        return False
    slack = Decimal(1).scaleb(int(exponent)) if len(digits) > _TELLING_DIGITS and int(exponent) < 0 else 0
    return abs(total.amount - sum(part.amount for part in parts)) <= slack


def _relate_columns(drafts: list[Draft]) -> None:
    """Rows that add up to a total below them are its parts."""
    columns: dict[object, list[Draft]] = defaultdict(list)
    listed = (draft for draft in drafts if draft.billable and not draft.mention.in_prose)
    for _, group in groupby(listed, key=lambda draft: draft.mention.row):
        row = list(group)
        for draft in row:
            above = columns[draft.mention.column, draft.per]
            label = draft.context.label
            is_total = label.total or label.text.lower().startswith("net ") or bool(row[0].parts)
            draft.parts = _parts_of(draft, above[-_MOST_PARTS:], is_total)
            for part in draft.parts:
                part.role = Role.PART
            above[len(above) - len(draft.parts) :] = [draft]
        # A column that lacks the part whose label gives the block still has that block.
        fullest = max((draft.parts for draft in row), key=len)
        for draft in row:
            draft.parts = draft.parts and fullest


def _parts_of(total: Draft, above: list[Draft], is_total: bool) -> list[Draft]:
    label = total.context.label
    if not is_total and (label.bounds or not label.priced_noun):
        return []
    for count in range(1, len(above) + 1):
        parts = above[-count:]
        exact = (
            is_total
            and not parts[0].context.label.total
            and total.amount == sum(part.amount for part in parts)
        )
        if exact or _adds_up(total, parts):
            return parts
    # The printed parts may fall short of a total, which is still what is billed.
    return list(takewhile(lambda part: label.total and _is_listed_with(part, total), reversed(above)))[::-1]


def _is_listed_with(part: Draft, total: Draft) -> bool:
    headings = total.mention.headings
    same_time = (part.season, part.period) == (total.season, total.period)
    return same_time and not part.context.label.total and part.mention.headings[: len(headings)] == headings


def mark_restatements(drafts: list[Draft]) -> None:
    """A yearly or quarterly charge also given by the month, and a listed price that a sentence repeats."""
    listed = {
        (draft.amount, draft.per, draft.block, *draft.choices): draft
        for draft in drafts
        if draft.recurs and draft.role is Role.CHARGE and not draft.mention.in_prose
    }
    for draft in drafts:
        mention = draft.mention
        months = _MONTHS.get(draft.per)
        amount, per = (draft.amount / months, "month") if months else (draft.amount, draft.per)
        twin = listed.get((amount, per, draft.block, *draft.choices))
        if not draft.billable or twin is None or twin is draft:
            continue
        beside = months and abs(twin.mention.row - mention.row) <= 1
        if beside or (mention.in_prose and "addition" not in mention.phrase.lead):
            draft.role = Role.RESTATED


def mark_doubles(drafts: list[Draft]) -> None:
    """A price printed twice is billed once. Two prices that nothing tells apart cannot be billed."""
    seen: dict[object, Draft] = {}
    for draft in drafts:
        if not draft.recurs or draft.role is not Role.CHARGE:
            continue
        names = tuple(text.text.lower() for text in draft.context.named if not text.topic)
        when = (draft.season, draft.period, draft.starts)
        first = seen.setdefault((draft.per, when, draft.block, draft.within, names, *draft.choices), draft)
        if first is not draft and first.amount == draft.amount:
            draft.role = Role.RESTATED
        elif first is not draft:
            draft.caveat = first.caveat = "the sheet gives several prices under the same words"
