"""Name a price as a reader would, and freeze it as a component."""

import re

from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.layout.outline import Rank
from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.extract.prices.units import UNIT_PHRASE
from tariffbook.extract.prices.wording import PRICED_NOUN, VERB
from tariffbook.model.component import Component, Kind

_NAMED_CHARGE = re.compile(
    r"(?:\b(?!(?:the|an?|this|such|of|by|be|to|and|or|pay|will|shall|is|at|for|in)\b)[A-Za-z][\w-]* ){0,4}"
    r"(?:(?:sur)?charges?|fees?|credits?|deposit|discount|rate|adjustment|factor|penalty)\b",
    re.IGNORECASE,
)
_PRINTED_UNIT = re.compile(r",? ?\((?:[$¢]|cents|per )[^()]*\)|^[Pp]lus an? ")
_EXCESS = re.compile(r"\bexcess\b|\bexceed", re.IGNORECASE)
_MOST_HEADING_WORDS = 10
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
    if draft.mention.in_prose or VERB.search(own):
        named = _NAMED_CHARGE.findall(own) or _NAMED_CHARGE.findall(context.sentence.text)[:1]
        own = named[-1][:1].upper() + named[-1][1:] if named and " " in named[-1] else ""
    elif not own and context.after.priced_noun and not context.after.unit and not context.after.with_tax:
        own = context.after.text
    names = [own]
    if not PRICED_NOUN.search(own) or read_qualifiers(own).season:
        above = [text for text in (*context.columns, *context.headings) if _names_charge(text)]
        above = [text for text in above if text.charge and text.priced_noun] or above
        above = above or [text for text in context.headings if not own and not text.topic]
        names[:0] = [text.text for text in above[:1]]
    words = ": ".join(filter(None, (_PRINTED_UNIT.sub("", name).strip(" ,.") for name in names)))
    return words or title or f"{draft.kind.title()} charge"


def _names_charge(text: Qualifiers) -> bool:
    if text.rate_topic or text.with_tax or not 0 < text.text.count(" ") < _MOST_HEADING_WORDS or text.bounds:
        return False
    return bool(text.charge or text.minimum or (text.priced_noun and not text.months))


def _measure(draft: Draft) -> str:
    after = draft.mention.phrase.after
    unit = UNIT_PHRASE.match(after)
    words = after[unit.end() if unit else 0 :].strip(" .,;:)]")
    if not words and not draft.block and _EXCESS.search(draft.mention.label):
        words = draft.mention.label
    if draft.kind is Kind.DEMAND and draft.time in ("day", "year"):
        return f"per {draft.time} {words}".strip()
    return words
