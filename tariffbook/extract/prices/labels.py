"""Name a price as a reader would, and freeze it as a component."""

import re

from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.layout.outline import Rank
from tariffbook.extract.prices.names import bare_name
from tariffbook.extract.prices.qualifiers import Qualifiers, read_qualifiers
from tariffbook.extract.prices.setting import Setting
from tariffbook.extract.prices.units import UNIT_PHRASE
from tariffbook.extract.prices.wording import PRICED_NOUN, VERB
from tariffbook.model.component import Component, Kind, Role

_NAMED_CHARGE = re.compile(
    r"(?:\b(?!(?:the|an?|this|such|of|by|be|to|and|or|pay|will|shall|is|at|for|in|under|above|following"
    r"|otherwise|applicable|served)\b)[A-Za-z][\w-]* ){0,4}"
    r"(?:(?:sur)?charges?|fees?|credits?|deposit|discount|rate|adjustment|factor|penalty"
    r"|(?<=minimum )bill)\b",
    re.IGNORECASE,
)
_PRINTED_UNIT = re.compile(r",? ?\((?:[$¢]|cents|per )[^()]*\)|^[Pp]lus an? ")
_NAMELESS = re.compile(r"(?:charge|rate|price) per\b", re.IGNORECASE)
_GIVES_PRICE = re.compile(r" (?:of|equal|is|shall|will)\b")
_EXCESS = re.compile(r"\bexcess\b|\bexceed", re.IGNORECASE)
_MOST_HEADING_WORDS = 8
_MOST_GROUP_WORDS = 4
_LONGEST_LABEL = 160


def make_component(draft: Draft, setting: Setting) -> Component:
    mention = draft.mention
    columns = mention.column.headings if mention.column else []
    return Component(
        label=_label(draft, setting)[:_LONGEST_LABEL],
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


def _label(draft: Draft, setting: Setting) -> str:
    context = draft.context
    own = context.label.text
    if draft.mention.in_prose or VERB.search(own):
        own = _charge_in(draft.mention.phrase.lead or own) or _charge_in(context.after.text)
    elif not own and not context.after.with_tax:
        own = _charge_in(context.after.text)
    names = [own]
    if _NAMELESS.match(own) and context.headings and not context.headings[0].topic:
        names[:0] = [context.headings[0].text]
    elif not PRICED_NOUN.search(own) or read_qualifiers(own).season or " " not in own:
        usual = "" if bare_name(own) or not draft.recurs else f"{draft.kind.title()} charge"
        names[:0] = [
            _heading_name(draft, bool(own))
            or (usual if own or not setting.is_rider else setting.title.text or usual)
        ]
    elif (
        context.headings
        and (group := context.headings[0]).additive
        and not group.priced_noun
        and group.text.count(" ") < _MOST_GROUP_WORDS
    ):
        names[:0] = [group.text]
    column = context.columns[0] if context.columns else None
    if (
        column
        and column.text not in names
        and not column.choices
        and (column.additive or column.total or draft.role is Role.PART)
    ):
        names.append(column.text)
    words = ": ".join(
        filter(None, (_PRINTED_UNIT.sub("", name).strip(" ,.:").removesuffix(" of") for name in names))
    )
    return words or draft.kind.title()


def _charge_in(sentence: str) -> str:
    """The last charge that a sentence gives a price to. A bare `rate` is no name."""
    named = [
        found
        for found in _NAMED_CHARGE.finditer(sentence)
        if " " in found[0] or read_qualifiers(found[0]).credit
    ]
    priced = [found for found in named if _GIVES_PRICE.match(sentence, found.end())]
    name = (priced or named)[-1][0] if named else ""
    return name[:1].upper() + name[1:]


def _heading_name(draft: Draft, has_own: bool) -> str:
    context = draft.context
    introduced = [_charge_in(text.text) for text in context.outer[:1] if text not in context.headings]
    above = [
        text for text in (*context.columns, *context.headings) if _names_charge(text) and _suits(text, draft)
    ]
    names = [
        *(text.text for text in above if text.charge and text.priced_noun),
        *introduced,
        *(text.text for text in above),
        *(
            text.text
            for text in context.headings
            if not has_own and not text.topic and text.text.count(" ") < _MOST_HEADING_WORDS
        ),
    ]
    return next(filter(None, names), "")


def _suits(heading: Qualifiers, draft: Draft) -> bool:
    """The label of an earlier row, in another unit or period, is no name for this one."""
    if not any(old.priced and old.says is heading for old in draft.mention.headings):
        return True
    return heading.unit.metered in ("", draft.per) and heading.period in (None, "peak", draft.period)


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
    if draft.kind is Kind.DEMAND and draft.time not in ("", "month"):
        return f"per {draft.time} {words}".strip()
    return words
