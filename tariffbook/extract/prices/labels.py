"""Name a price as a reader would, and freeze it as a component."""

import re

from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.layout.outline import Rank
from tariffbook.extract.prices.qualifiers import Qualifiers
from tariffbook.extract.prices.units import UNIT_PHRASE
from tariffbook.model.component import Component, Kind

_NAMED_CHARGE = re.compile(
    r"(?:\b(?!(?:the|an?|this|such|of|by|be|to|and|or|pay|will|shall|is|at|for|in)\b)[\w-]+ ){0,4}"
    r"(?:(?:sur)?charges?|fees?|credits?|deposit|discount|rate|adjustment|factor|penalty)\b",
    re.IGNORECASE,
)
_PRINTED_UNIT = re.compile(r",? ?\((?:[$¢]|cents|per )[^()]*\)|^[Pp]lus an? ")
_LONGEST_LABEL = 160


def make_component(draft: Draft, title: str) -> Component:
    mention = draft.mention
    columns = mention.column.headings if mention.column else []
    return Component(
        label=_label(draft, title)[:_LONGEST_LABEL],
        kind=draft.kind,
        amount=draft.amount,
        per=draft.per,
        source=mention.line.source(mention.amount.start, mention.amount.end),
        block=draft.block,
        within=draft.within,
        season=draft.season,
        period=draft.period,
        choices=tuple(draft.choices),
        role=draft.role,
        certainty=draft.certainty,
        alternatives=draft.alternatives,
        measure=_measure(draft),
        headings=(
            *(heading.text for heading in mention.headings if heading.rank is not Rank.INTRODUCTION),
            *columns,
        ),
        starts=draft.starts,
        ends=draft.ends,
        symbol=mention.symbol,
        caveat=draft.caveat,
    )


def _label(draft: Draft, title: str) -> str:
    context = draft.context
    own = context.label.text
    if draft.mention.in_prose:
        named = _NAMED_CHARGE.findall(own) or _NAMED_CHARGE.findall(context.sentence.text)[:1]
        own = named[-1] if named and " " in named[-1] else ""
        own = own[:1].upper() + own[1:]
    elif not own and context.after.priced_noun and not context.after.unit:
        own = context.after.text
    names = [own] if own else []
    if not (own and (draft.mention.in_prose or context.label.priced_noun or not context.label.text)):
        heading = next(
            (text for text in (*context.columns, *context.headings) if _names_charge(text, draft)), None
        )
        heading = heading or (None if own else next((t for t in context.headings if not t.rate_topic), None))
        names[:0] = [heading.text] if heading else []
    words = ": ".join(filter(None, (_PRINTED_UNIT.sub("", name).strip(" ,.") for name in names)))
    return words or title or f"{draft.kind.title()} charge"


def _names_charge(text: Qualifiers, draft: Draft) -> bool:
    """A heading that a converter left above another kind of charge is not this one's name."""
    if text.charge == "customer" and draft.kind is Kind.ENERGY:
        return False
    return (
        bool(text.charge or text.priced_noun or text.minimum)
        and not text.rate_topic
        and " " in text.text
        and not text.with_tax
    )


def _measure(draft: Draft) -> str:
    after = draft.mention.phrase.after
    unit = UNIT_PHRASE.match(after)
    words = after[unit.end() if unit else 0 :].strip(" .,;:)]")
    if draft.kind is Kind.DEMAND and draft.time in ("day", "year"):
        return f"per {draft.time} {words}".strip()
    return words
