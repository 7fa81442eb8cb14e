"""A row with one price in a table of several columns, which stands under the first but is for them all."""

import re
from collections import Counter

from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.layout.tables import BLANK_CELL
from tariffbook.model.component import Kind

_ALL_USAGE = re.compile(r"\ball (?:kwh|kilowatt|energy|usage)", re.IGNORECASE)


def widen_lone_prices(drafts: list[Draft]) -> None:
    tabled = [draft for draft in drafts if draft.recurs and draft.mention.column]
    widths = Counter(draft.mention.row for draft in tabled)
    divided = any(width > 1 for width in widths.values())
    columns = {draft.mention.column for draft in tabled if draft.kind is Kind.ENERGY}
    for draft in tabled if divided else ():
        context = draft.context
        if widths[draft.mention.row] > 1 or BLANK_CELL.search(draft.mention.line.text):
            continue
        if context.label.priced_noun and not context.label.period and _ALL_USAGE.search(context.label.text):
            draft.period = next(
                (text.period for text in (context.after, *context.headings) if text.period), None
            )
        if draft.kind is Kind.ENERGY and draft.amount > 0 and len(columns) == 1:
            headed = {choice for text in context.columns for choice in text.choices}
            draft.choices = [c for c in draft.choices if c not in headed or c.axis != "phase"]
