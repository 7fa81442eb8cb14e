"""Decide whether an amount is a price at all, and of what kind."""

import re
from decimal import Decimal

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.amounts import Form
from tariffbook.extract.prices.counting import CEILINGS, Count, find_count
from tariffbook.extract.prices.currency import Money
from tariffbook.extract.prices.draft import Context, Draft
from tariffbook.extract.prices.layout.mentions import Mention
from tariffbook.extract.prices.setting import Setting
from tariffbook.extract.prices.units import DEMAND_UNITS, ENERGY_UNITS, TIMES
from tariffbook.model.component import Certainty, Kind
from tariffbook.model.page import Style

_LARGEST_PRICE = Decimal(500_000)
_LARGEST_IN_PROSE = Decimal(50_000)
_EQUATION = re.compile(r"\W*\w{1,8} ?=")
_OF_DEMAND = re.compile(r"\b(?:billing|contract|daily|peak day) demand|\bMDQ\b|maximum daily", re.IGNORECASE)
_FEE_NOUN = re.compile(r"\b(?:fees?|charged?s?|pay|assessed|deposit|cost)\b", re.IGNORECASE)
_CHARGE_NOUN = re.compile(r"\b(?:sur)?charges?\b|\bfees?\b", re.IGNORECASE)
_SIGNED_WORD = re.compile(
    r"\b(?:charged? of|surcharge|fee of|pay\b|increased|(?P<credit>credit|discount|rebate|incentive|reduce"
    r"|decreased|reduction of))",
    re.IGNORECASE,
)
_NEAR_WORDS = 60


def draft_prices(found: list[Money], setting: Setting) -> list[Draft | None]:
    drafts: list[Draft | None] = []
    above: dict[object, Draft] = {}
    signed = {
        money.mention.column.table
        for money in found
        if money.mention.column and money.mention.amount.negative
    }
    for money in found:
        amount = money.mention.amount
        # A row that names no unit has that of the row above, if its figure is set the same way.
        like = (money.mention.column, money.form, len(amount.figure.partition(".")[2]))
        draft = _draft_price(money, setting, above.get(like))
        if draft and not drafts and _is_for_staying_connected(draft):
            draft.kind, draft.per, draft.certainty = Kind.FIXED, "month", Certainty.INFERRED
        if draft and money.mention.column and money.mention.column.table in signed and not amount.negative:
            _keep_printed_sign(draft)
        if draft and draft.recurs and money.mention.column:
            above[like] = draft
        drafts.append(draft)
    return drafts


def _draft_price(money: Money, setting: Setting, above: Draft | None) -> Draft | None:
    """The amount as a price; None where it is no price or cannot be read."""
    mention, context, form = money
    amount = mention.amount.value
    if amount is None or _is_no_price(mention, context, amount):
        return None
    if mention.amount.form is Form.BARE:
        amount = form.scale(amount)
    if _is_credit(mention, context, setting):
        amount = -abs(amount) if amount else amount
    if form is Form.PERCENT:
        is_price = _is_percent_of_bill(mention, context, setting)
        return Draft(mention, context, amount, Kind.PERCENT, "percent", Certainty.READ) if is_price else None
    count = find_count(mention, context, amount, setting)
    if not count and above and _resembles(mention, context, amount, above):
        count = Count(above.per, printed=False)
    kind = _kind(mention, context, count, setting)
    if kind is None:
        return None
    count = count or Count("month" if kind is Kind.MINIMUM else "each", printed=kind is Kind.FEE)
    certainty = Certainty.READ if count.printed and form is not Form.BARE else Certainty.INFERRED
    draft = Draft(mention, context, amount, kind, count.per, certainty, count.time)
    _weigh_doubts(draft, form)
    return draft


def _is_for_staying_connected(draft: Draft) -> bool:
    """A connection charge that opens a schedule's rates is its customer charge."""
    context = draft.context
    named = context.label.text.lower().startswith("connection charge") and draft.per in ("each", "month")
    return named and any(text.rate_topic for text in context.headings[:1])


def _keep_printed_sign(draft: Draft) -> None:
    """A table that prints its own minus signs means the figures without one, whatever heads their column."""
    if not any(text.credit for text in (draft.context.label, draft.context.after, *draft.context.headings)):
        draft.amount = abs(draft.amount)


def _resembles(mention: Mention, context: Context, amount: Decimal, above: Draft) -> bool:
    near = (
        mention.row - above.mention.row <= 2
        and abs(above.amount) / 20 <= abs(amount) <= abs(above.amount) * 20
    )
    return (
        near
        and context.charge in ("", above.context.charge)
        and not context.label.priced_noun
        and mention.headings == above.mention.headings
    )


def _is_no_price(mention: Mention, context: Context, amount: Decimal) -> bool:
    if abs(amount) > (_LARGEST_IN_PROSE if mention.in_prose else _LARGEST_PRICE):
        return True
    if mention.phrase.is_limit or mention.jumbled:
        return True
    if any(text.example for text in (context.sentence, context.label, *context.columns, *context.outer)):
        return True
    if not mention.in_prose:
        lowest = context.columns[0].text if context.columns else ""
        return bool(wording.NOT_A_PRICE.search(lowest) or _EQUATION.match(mention.phrase.before))
    if wording.FORMULA.search(context.sentence.text) or wording.NOT_A_PRICE.search(
        context.label.text[-_NEAR_WORDS:]
    ):
        return True
    included = wording.ALREADY_INCLUDED.search(mention.phrase.lead)
    return bool(included) and not _is_minimum(mention, context)


def _is_credit(mention: Mention, context: Context, setting: Setting) -> bool:
    """The nearest text that names a charge or a credit decides."""
    if mention.in_prose or wording.VERB.search(context.label.text):
        near = wording.EITHER_SIGN.sub("", f"{context.label.text} {context.after.text[:30]}")
        if signs := [*_SIGNED_WORD.finditer(near)]:
            return bool(signs[-1]["credit"])
        return context.sentence.credit and not context.label.priced_noun
    for text in (context.label, *context.columns, context.after, *context.outer, setting.title):
        if text.credit:
            return True
        if _CHARGE_NOUN.search(text.text) and not text.rate_topic:
            return False
    return False


def _is_percent_of_bill(mention: Mention, context: Context, setting: Setting) -> bool:
    if mention.in_prose:
        before = " ".join(mention.phrase.before.split()[-7:])
        near = f"{before} {context.after.text[:25]}"
        return bool(wording.PERCENT_OF_BILL.search(near)) and not wording.PERCENT_OF_QUANTITY.search(near)
    if any(
        wording.NOT_MONEY.search(text.text)
        or (wording.PERCENT_OF_QUANTITY.search(text.text) and not text.priced_noun)
        for text in context.own
    ):
        return False
    return any(wording.PERCENT_OF_BILL.search(text.text) for text in (*context.named, setting.title))


def _is_minimum(mention: Mention, context: Context) -> bool:
    if mention.in_prose and wording.MINIMUM.search(mention.phrase.lead):
        return True
    named = context.label.charge and context.label.priced_noun
    columns = () if named else context.columns
    return any(text.minimum for text in (context.after, context.label, *columns, *context.headings)) or any(
        text.minimum for text in context.outer[:1] if not context.label.charge
    )


def _kind(mention: Mention, context: Context, count: Count | None, setting: Setting) -> Kind | None:
    per = count.per if count else ""
    recurs = per in TIMES or per in ENERGY_UNITS or per in DEMAND_UNITS
    rows = [heading.says for heading in mention.headings if heading.priced and per in ENERGY_UNITS]
    near = (
        *context.own,
        context.sentence,
        *(
            [text for text in context.headings[:2] if text not in rows]
            if recurs
            else (*context.outer[:3], setting.title)
        ),
    )
    if any(
        text.one_off for text in (near if not recurs or mention.in_prose or per not in TIMES else context.own)
    ):
        return Kind.FEE
    block = context.after.bounds or context.label.bounds
    if _is_minimum(mention, context) and not (
        block and per in TIMES and not mention.in_prose and not any(t.minimum for t in context.headings)
    ):
        return Kind.MINIMUM
    if not recurs:
        return Kind.FEE if count or _names_a_fee(mention, context, setting) else None
    if (
        mention.in_prose
        and per in TIMES
        and not any(wording.CHARGING.search(text.text) for text in (context.sentence, *context.outer[:1]))
    ):
        return None
    if setting.is_rules:
        return Kind.FEE
    if per in TIMES:
        return Kind.FIXED
    by_demand = per != "kWh" and (
        context.charge == "demand" or _OF_DEMAND.search(context.after.text + context.label.text)
    )
    return Kind.DEMAND if per in DEMAND_UNITS or by_demand else Kind.ENERGY


def _names_a_fee(mention: Mention, context: Context, setting: Setting) -> bool:
    """A round sum with no unit, called a fee or listed among the charges of the rules."""
    value = mention.amount.value or Decimal(0)
    if mention.amount.form is not Form.DOLLARS and len(mention.amount.figure.partition(".")[2]) != 2:
        return False
    if value != round(value, 2) or context.charge in ("energy", "demand"):
        return False
    if mention.in_prose:
        return bool(_FEE_NOUN.search(f"{context.label.text[-_NEAR_WORDS:]} {context.after.text[:25]}"))
    if any(re.search(r"\bfees?\b", text.text, re.IGNORECASE) for text in context.named):
        return True
    return (
        setting.is_rules
        and bool(context.label.text)
        and any(_FEE_NOUN.search(text.text) for text in (*context.own, *context.outer))
    )


def _weigh_doubts(draft: Draft, form: Form) -> None:
    amount = draft.mention.amount
    if draft.mention.line.has_style(Style.DOUBTFUL, amount.start, amount.end):
        draft.certainty, draft.alternatives = Certainty.AMBIGUOUS, (draft.amount,)
    elif (
        draft.per == "kWh"
        and abs(draft.amount) > CEILINGS["kWh"]
        and (amount.form is Form.BARE or not any(t.unit.metered for t in draft.context.own[:2]))
    ):
        # Too large for dollars a kWh, and nothing beside it says cents or confirms the unit.
        cents = Form.CENTS.scale(draft.amount)
        draft.certainty, draft.alternatives = Certainty.AMBIGUOUS, (cents, draft.amount)
        draft.amount = cents if form is Form.BARE else draft.amount
