"""Figures printed with no sign of money: whether they are money, and in dollars or cents."""

from collections.abc import Iterator
from typing import NamedTuple

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.amounts import Form
from tariffbook.extract.prices.draft import Context
from tariffbook.extract.prices.layout.mentions import Mention
from tariffbook.extract.prices.layout.tables import Column

_SAME_EDGE = 30.0


class Money(NamedTuple):
    mention: Mention
    context: Context
    form: Form
    """BARE where the figure is a price by its words alone, and nothing says dollars or cents."""

    @property
    def is_money(self) -> bool:
        return self.form is not Form.PERCENT


def find_money(mentions: list[Mention]) -> Iterator[Money]:
    """The mentions that are money or percentages."""
    by_column: dict[Column | None, Form] = {}
    signed: Mention | None = None
    for mention in mentions:
        context = Context.of(mention)
        form: Form | None = mention.amount.form
        if form is Form.BARE:
            form = _form_of(mention, context, by_column.get(mention.column), signed)
        elif form and form.is_money:
            signed = mention
        if form and form.is_money and mention.column:
            by_column[mention.column] = form
        if form:
            yield Money(mention, context, form)


def _form_of(mention: Mention, context: Context, above: Form | None, signed: Mention | None) -> Form | None:
    if any(wording.NOT_MONEY.search(text.text) for text in (context.label, *context.columns[:1])):
        return None
    if printed := next((text.currency for text in context.columns if text.currency), None):
        return printed
    fine = len(mention.amount.figure.partition(".")[2]) > 3
    if not above and not fine and _is_quantity(context):
        return None
    if printed := context.label.currency if not mention.in_prose else None:
        return printed
    stated = next((text.currency for text in (*context.outer, context.corner) if text.currency), None)
    if above and stated in (None, Form.PERCENT):
        return above
    if stated and (mention.column or context.after.unit):
        return stated
    if signed and _continues(signed, mention, context):
        return signed.amount.form
    has_unit = any(text.unit.metered or text.unit.time for text in (*context.own, *context.headings[:2]))
    named = any(text.priced_noun for text in context.named)
    plain = mention.column is not None and len(mention.amount.figure.partition(".")[2]) >= 2
    if (context.after.unit.metered and (named or mention.in_cell)) or (
        plain and named and (has_unit or context.charge)
    ):
        return Form.BARE
    return None


def _is_quantity(context: Context) -> bool:
    lowest = context.columns[0] if context.columns else None
    if lowest and not wording.CHARGING.search(lowest.text.lower().replace("factor", "")):
        return bool(wording.QUANTITY.search(lowest.text)) and not (lowest.period or lowest.bounds)
    return False


def _continues(signed: Mention, mention: Mention, context: Context) -> bool:
    """Typists put the sign on the first figure of a row or column only."""
    if mention.column is None or signed.column is None:
        return False
    if signed.row == mention.row:
        return True
    aligned = abs(signed.column.span.right - mention.column.span.right) < _SAME_EDGE
    return aligned and any(text.priced_noun or text.unit for text in context.named)
