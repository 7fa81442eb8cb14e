"""Which prices apply only to customers who choose them or are shown to qualify."""

import re

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.layout.outline import Rank
from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.extract.prices.setting import Setting
from tariffbook.model.component import Kind, Role

_FOR_SOME_CUSTOMERS = re.compile(
    r"\W*(?:\w{1,2}[.)]\s+)?(?:For|If|When|Should|(?:Any|A) customer|Customers)\b"
)
_SOME_CUSTOMERS = re.compile(
    r"(?:for|applicable to) (?!all\b)(?:[\w-]+ ){0,4}(?:customers|consumers|members|accounts)\b",
    re.IGNORECASE,
)
_REACTIVE = re.compile(r"\breactive\b|\bexcess kva\b|\blagging\b", re.IGNORECASE)
_USES = re.compile(r"controlled|water.heat|stand.?by|metered")
_MOST_HEADING_WORDS = 5


def mark_conditional(drafts: list[Draft], setting: Setting) -> None:
    listed = [draft for draft in drafts if draft.recurs and not draft.mention.in_prose]
    # Whatever words lead up to a schedule's first table, it holds the schedule's own charges.
    opening = listed[0] if listed and listed[0].amount >= 0 and setting.opens_schedule else None
    kinds = {draft.kind for draft in listed}
    for draft in drafts:
        if draft.role is not Role.CHARGE or draft.kind in (Kind.MINIMUM, Kind.FEE) or _follows_usage(draft):
            continue
        is_aside = (
            _is_aside_in_prose(draft, setting, kinds)
            if draft.mention.in_prose
            else _is_aside(draft, setting, opening)
        )
        if (
            is_aside
            or _is_reactive(draft)
            or _is_for_some(draft, opening)
            or _is_purchase(draft, setting)
            or _has_condition(draft, setting, opening)
        ):
            draft.role = Role.CONDITIONAL


def _follows_usage(draft: Draft) -> bool:
    """An exception or a credit for usage past a bound needs no choosing: the meter decides."""
    context = draft.context
    bounds = context.label.bounds or context.after.bounds
    if draft.kind is not Kind.ENERGY or not bounds or not bounds.low:
        return False
    conditions = {word for text in (*context.named, context.sentence) for word in text.conditions}
    if draft.mention.in_prose:
        return conditions == {"except"} and not _FOR_SOME_CUSTOMERS.match(context.sentence.text)
    return bounds.scale == "kW" and draft.amount < 0 and not conditions


def _is_reactive(draft: Draft) -> bool:
    texts = (draft.context.label, draft.context.after, *draft.context.headings[:1])
    return draft.per == "kVAR" or (draft.per == "kVA" and any(_REACTIVE.search(t.text) for t in texts))


def _is_for_some(draft: Draft, opening: Draft | None) -> bool:
    """Whether it stands under `For such-and-such customers`, after charges that are for all."""
    if opening is None or any(_SOME_CUSTOMERS.match(text.text) for text in opening.context.named):
        return False
    return any(_SOME_CUSTOMERS.match(text.text) and not text.choices for text in draft.context.headings)


def is_pole(draft: Draft) -> bool:
    label, above = draft.context.label, draft.context.headings[:1]
    names = [label.text, *(text.text for text in above if text.text.count(" ") < _MOST_HEADING_WORDS)]
    return any(map(wording.POLE.search, names)) and not label.lighting


def _has_condition(draft: Draft, setting: Setting, opening: Draft | None) -> bool:
    context = draft.context
    exempt = opening.context.outer if opening else ()
    above = [
        heading.says
        for heading in draft.mention.headings
        if heading.says not in exempt
        and not heading.says.choices
        and (heading.rank is not Rank.INTRODUCTION or heading.promises)
    ]
    columns = [text for text in context.columns if text.conditions != {"only"}]
    # "(except water heating)" says what the price is not for.
    own = [read_qualifiers(text.text.partition("(except")[0]) for text in (context.after, context.label)]
    texts = (*own, *columns, context.sentence, *above)
    # A schedule for standby service charges for standby service unasked.
    purpose = setting.title.text.lower() + " ".join(
        word for text in exempt for word in text.conditions if _USES.search(word)
    )
    conditions = {word for text in texts for word in text.conditions}
    asked = {word for word in conditions if word not in purpose}
    return bool(asked - {"discount"} if asked != conditions else asked)


def _is_purchase(draft: Draft, setting: Setting) -> bool:
    """What the utility pays for the customer's energy is not charged on what the customer uses."""
    if draft.kind is not Kind.ENERGY:
        return False
    buying = setting.is_purchase or any(
        wording.BUYING_TITLE.search(text.text) for text in draft.context.headings
    )
    return buying and not any("charge" in text.text.lower() for text in draft.context.named)


def _is_aside_in_prose(draft: Draft, setting: Setting, listed: set[Kind]) -> bool:
    context = draft.context
    if context.sentence.one_off or any(text.one_off for text in context.headings[:1]):
        return True
    in_rates = any(text.rate_topic for text in context.headings)
    if not (in_rates or context.charge or setting.is_rider) and any(
        text.text.lower().endswith(" fee") for text in context.headings[:1]
    ):
        return True
    own_charge = draft.amount >= 0 and (
        in_rates
        or (not listed and (bool(context.charge) or (setting.opens_schedule and draft.per != "year")))
    )
    return draft.mention.in_footnote or draft.kind in listed or not (setting.is_rider or own_charge)


def _is_aside(draft: Draft, setting: Setting, opening: Draft | None) -> bool:
    """Whether a row stands outside the schedule's own list of charges."""
    context, mention = draft.context, draft.mention
    if draft.kind is Kind.PERCENT and any(text.one_off for text in context.named):
        return True
    if setting.is_rider:
        return False
    in_rates = any(text.rate_topic for text in context.headings)
    if draft.amount < 0 and any(text.credit for text in context.outer):
        return True
    if draft.kind is Kind.PERCENT and not (in_rates or context.label.text):
        return True
    if (
        draft.kind is Kind.FIXED
        and not in_rates
        and (
            (draft.amount < 0 and context.label.credit)
            or (draft.per == "year" and wording.VERB.search(context.label.text))
        )
    ):
        return True
    if opening and (mention.preamble, mention.headings[:1]) == (
        opening.mention.preamble,
        opening.mention.headings[:1],
    ):
        return setting.is_lighting and is_pole(draft) and not is_pole(opening)
    topics = [heading.says for heading in mention.headings if heading.rank in (Rank.TOPIC, Rank.SUBTOPIC)]
    elsewhere = (
        bool(mention.preamble and topics) and not any(map(_heads_rates, topics)) and not draft.choices_above
    )
    return (
        elsewhere
        or bool(
            _FOR_SOME_CUSTOMERS.match(mention.preamble)
            and not draft.choices_above
            and not context.corner.lighting
        )
        or (setting.is_lighting and is_pole(draft))
    )


def _heads_rates(topic: Qualifiers) -> bool:
    return topic.rate_topic or bool(
        topic.charge
        or topic.adverb
        or topic.additive
        or topic.lighting
        or re.search(r"\brates?\b", topic.text, re.IGNORECASE)
    )
