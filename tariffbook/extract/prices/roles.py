"""What a bill does with each price, so that nothing is counted twice or unasked."""

import re
from collections import defaultdict
from decimal import Decimal
from itertools import groupby

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.layout.outline import Rank
from tariffbook.extract.prices.qualifiers import Qualifiers
from tariffbook.extract.prices.setting import Setting
from tariffbook.model.component import Kind, Role

_MOST_PARTS = 20
_TELLING_DIGITS = 3
_MOST_HEADING_WORDS = 5
_MULTIPLIED = re.compile(r"(?:per \w+ )?(?:x|×|times|multiplied by) (\w.{0,30})")


def assign_roles(drafts: list[Draft], setting: Setting) -> None:
    stated = {draft.kind for draft in drafts if not draft.mention.in_prose and draft.recurs}
    # Whatever words lead up to a schedule's first table, it holds the schedule's own charges.
    first = next((draft for draft in drafts if draft.recurs and not draft.mention.in_prose), None)
    opening = first.context.outer if first and first.amount >= 0 and setting.opens_schedule else ()
    for draft in drafts:
        context = draft.context
        if any(text.with_tax for text in context.own):
            draft.role = Role.RESTATED
        elif (
            any(wording.UNBUNDLED.search(text.text) for text in context.headings) and not context.label.total
        ):
            draft.role = Role.PART
        elif draft.kind not in (Kind.MINIMUM, Kind.FEE) and (
            _has_condition(draft, setting, opening) or _is_aside(draft, setting, stated)
        ):
            draft.role = Role.CONDITIONAL
        if factor := _MULTIPLIED.match(context.after.text):
            draft.caveat = f"it is multiplied by {factor[1]}"
    if all(draft.role is Role.RESTATED for draft in drafts if draft.recurs):
        for draft in drafts:
            draft.role = Role.CHARGE if draft.recurs else draft.role
    for _, row in groupby(drafts, key=lambda draft: draft.mention.row):
        _relate_row([draft for draft in row if draft.mention.column and draft.role is not Role.RESTATED])
    _relate_columns(drafts)
    for _, row in groupby((draft for draft in drafts if draft.parts), key=lambda draft: draft.mention.row):
        # A column that lacks the part whose label gives the block still has that block.
        totals = list(row)
        for total in totals:
            total.parts = max((other.parts for other in totals), key=len)


def _has_condition(draft: Draft, setting: Setting, opening: tuple[Qualifiers, ...]) -> bool:
    above = [
        heading.says
        for heading in draft.mention.headings
        if heading.says not in opening
        and not heading.says.choices
        and (heading.rank is not Rank.INTRODUCTION or heading.promises)
    ]
    context = draft.context
    columns = [text for text in context.columns if text.conditions != {"only"}]
    texts = (context.after, context.label, *columns, context.sentence, *above)
    # A schedule for standby service charges for standby service unasked.
    return any(word not in setting.title.text.lower() for text in texts for word in text.conditions)


def _is_aside(draft: Draft, setting: Setting, stated: set[Kind]) -> bool:
    """Whether the price stands outside the sheet's own list of charges."""
    context, mention = draft.context, draft.mention
    if mention.in_footnote or draft.per == "kVAR":
        return True
    if (
        setting.is_purchase
        and draft.kind is Kind.ENERGY
        and "charge" not in " ".join(t.text.lower() for t in context.named)
    ):
        return True
    if mention.in_prose:
        in_rates = any(text.rate_topic for text in context.headings)
        expected = setting.is_rider or (
            draft.amount >= 0 and (in_rates or (bool(context.charge) and not stated))
        )
        return draft.kind in stated or not expected
    if setting.is_rider:
        return False
    credited = draft.amount < 0 and any(text.credit for text in context.outer)
    special = any(text.topic and text.text.lower().startswith("special") for text in context.headings)
    return credited or special or (setting.is_lighting and is_pole(draft))


def is_pole(draft: Draft) -> bool:
    label, above = draft.context.label, draft.context.headings[:1]
    names = [label.text, *(text.text for text in above if text.text.count(" ") < _MOST_HEADING_WORDS)]
    return any(map(wording.POLE.search, names)) and not label.lighting


def _relate_row(row: list[Draft]) -> None:
    """Columns that add up to a Total column are its parts; present rates give way to proposed ones."""
    if len(row) < 2:
        return
    if any(wording.LATEST.match(text.text) for draft in row for text in draft.context.columns):
        for draft in row:
            if any(wording.FORMER.match(text.text) for text in draft.context.columns):
                draft.role = Role.RESTATED
        row = [draft for draft in row if draft.role is not Role.RESTATED]
    totals = _totals(row)
    for draft in row:
        # In a table of lamps, the price of a kWh only shows how the total was reached.
        if totals and draft not in totals and (draft.per == totals[0].per or draft.context.corner.lighting):
            draft.role = Role.PART


def _totals(row: list[Draft]) -> list[Draft]:
    totals = [draft for draft in row if any(text.total for text in draft.context.columns[:1])]
    totals = totals or [draft for draft in row if draft.context.stacked.total]
    if not totals:
        alike = [draft for draft in row[:-1] if draft.per == row[-1].per]
        return row[-1:] if alike and _adds_up(row[-1], alike) else []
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
    columns: dict[object, list[Draft]] = defaultdict(list)
    for draft in drafts:
        if draft.billable and not draft.mention.in_prose:
            above = columns[draft.mention.column, draft.per]
            draft.parts = _parts_of(draft, above[-_MOST_PARTS:])
            for part in draft.parts:
                part.role = Role.PART
            del above[len(above) - len(draft.parts) :]
            above.append(draft)


def _parts_of(total: Draft, above: list[Draft]) -> list[Draft]:
    label = total.context.label
    if not (label.total or label.priced_noun) or label.bounds and not label.total:
        return []
    for count in range(1, len(above) + 1):
        parts = above[-count:]
        if _adds_up(total, parts) or (
            label.total and not parts[0].context.label.total and total.amount == sum(p.amount for p in parts)
        ):
            return parts
    if not label.total:
        return []
    # The printed parts fall short of the total, which is still what is billed.
    headings = total.mention.headings
    count = 0
    for part in reversed(above):
        if (
            part.context.label.total
            or part.mention.headings[: len(headings)] != headings
            or (part.season, part.period) != (total.season, total.period)
        ):
            break
        count += 1
    return above[len(above) - count :]


def mark_restatements(drafts: list[Draft]) -> None:
    """A yearly charge that is also given by the month, and a price that is printed twice."""
    monthly = {(d.amount * 12, *d.choices) for d in drafts if d.per == "month" and d.role is Role.CHARGE}
    seen: dict[object, Draft] = {}
    for draft in drafts:
        if (
            draft.per == "year"
            and draft.billable
            and {(draft.amount, *draft.choices), (draft.amount,)} & monthly
        ):
            draft.role = Role.RESTATED
        if not draft.recurs or draft.role is not Role.CHARGE:
            continue
        names = tuple(text.text.lower() for text in draft.context.named if not text.topic)
        key = (
            draft.per,
            draft.season,
            draft.period,
            draft.block,
            draft.within,
            draft.starts,
            *draft.choices,
            names,
        )
        first = seen.setdefault(key, draft)
        if first is not draft and first.amount == draft.amount:
            draft.role = Role.RESTATED
        elif first is not draft:
            draft.caveat = first.caveat = "the sheet gives several prices under the same words"
