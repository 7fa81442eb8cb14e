"""Turn First, Next, Over and Additional into cumulative blocks."""

from collections.abc import Hashable
from decimal import Decimal
from itertools import pairwise

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.bounds import Bounds, Step
from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.qualifiers import Qualifiers
from tariffbook.extract.prices.units import DEMAND_UNITS, TIMES
from tariffbook.model.component import Block, Certainty, Choice, Kind

# How many of the block's unit make one of the price's.
_RATIOS = {
    ("gallon", "kgal"): 1000, ("gallon", "cgal"): 100, ("cf", "ccf"): 100, ("cf", "Mcf"): 1000,
    ("ccf", "Mcf"): 10, ("therm", "Dth"): 10, ("kWh", "MWh"): 1000, ("kW", "MW"): 1000,
}  # fmt: skip
_FAMILIES = {"gallon": "kgal", "cgal": "kgal", "cf": "ccf", "Mcf": "ccf"}
_ZERO = Decimal(0)


def assign_blocks(drafts: list[Draft]) -> None:
    ladder = _Ladder()
    for draft in drafts:
        if not draft.recurs:
            continue
        worded = [(text, text.bounds) for text in _block_texts(draft) if text.bounds]
        worded = [(text, bounds) for text, bounds in worded if _is_block(draft, text, bounds)]
        blocks: list[Block | None] = []
        for text, bounds in reversed(worded[:2]):
            blocks.append(ladder.climb(draft, text, bounds, blocks[0] if blocks else None))
        if blocks and None not in blocks:
            draft.block, draft.within = blocks[-1], blocks[0] if len(blocks) > 1 else None
        elif any(wording.PAST_ALLOWANCE.search(text.text) for text in draft.context.own):
            draft.caveat = "it applies past an allowance that was not read"
        elif blocks or (draft.kind is not Kind.FIXED and any(text.tier for text in draft.context.named)):
            draft.caveat = "the sheet does not give the bounds of its block"
    _find_lump_sums(drafts)
    _convert_lump_sums(drafts)


def _block_texts(draft: Draft) -> list[Qualifiers]:
    """The texts that word a block, nearest first. A total has the block of its parts."""
    context = draft.context
    own = [text for text in context.own if text.bounds][:1]
    own = own or [text for part in draft.parts for text in part.context.own[:2] if text.bounds][:1]
    rows = [heading.says for heading in draft.mention.headings if heading.priced and own]
    return own + (
        []
        if draft.mention.in_prose
        else [text for text in context.headings if text.bounds and text not in (*own, *rows)]
    )


def _is_block(draft: Draft, text: Qualifiers, bounds: Bounds) -> bool:
    """Whether the bounds divide what is charged for. Otherwise they sort customers by size."""
    if draft.per in TIMES:
        named = draft.context.charge == "customer" and bounds.step is not Step.FIRST
        lump = bounds.step is Step.FIRST or (
            not bounds.low and wording.MINIMUM.search(text.text + draft.context.after.text)
        )
        fits = bool(lump and bounds.unit and not named)
    else:
        fits = not bounds.unit or bounds.unit == draft.per or (bounds.unit, draft.per) in _RATIOS
        fits = fits and not (
            draft.per in DEMAND_UNITS and text in draft.context.headings and bounds.step is Step.RANGE
        )
    if (
        not fits
        and bounds.unit
        and not draft.mention.in_prose
        and all(c.axis != "size" for c in draft.choices)
    ):
        draft.choices.append(Choice("size", text.text[slice(*bounds.span)]))
    return fits


class _Ladder:
    """Remembers where the last block of each series ended."""

    def __init__(self) -> None:
        self._last: dict[Hashable, Block] = {}
        self._climbed: dict[Hashable, Block | None] = {}

    def climb(self, draft: Draft, text: Qualifiers, bounds: Bounds, outer: Block | None) -> Block | None:
        context, mention = draft.context, draft.mention
        unit = bounds.unit if draft.per in TIMES else draft.per
        bounds = bounds if bounds.unit else bounds._replace(unit=_unstated_unit(draft, bounds))
        family = _FAMILIES.get(unit, unit)
        across = () if text in context.columns else tuple(column.text for column in context.columns)
        series = (family, outer, draft.season, draft.period, tuple(draft.choices), across)
        # A heading, row or column is climbed once, however many prices stand under it.
        heading = next((heading for heading in mention.headings if heading.says is text), None)
        own = mention.column if text in context.columns else mention.row if mention.in_cell else draft
        place = (heading or own, text, unit)
        if place not in self._climbed:
            below = self._last.get(series) or self._last.get((family, outer))
            self._climbed[place] = _block(bounds, unit, _in_unit(below, unit) if below else None)
        if block := self._climbed[place]:
            self._last[series] = self._last[family, outer] = block
        return block


def _unstated_unit(draft: Draft, bounds: Bounds) -> str:
    """Water is priced by the thousand gallons in blocks of gallons, and a table says so once or never."""
    named = [unit for unit in draft.context.corner.metered if (unit, draft.per) in _RATIOS]
    thousands = (
        draft.per in ("kgal", "cgal") and max(bounds.low or 0, bounds.high or 0) >= _RATIOS["gallon", "kgal"]
    )
    return named[0] if named else "gallon" if thousands else ""


def _block(bounds: Bounds, unit: str, below: Block | None) -> Block | None:
    ratio = _RATIOS.get((bounds.unit, unit), 1)
    floor = below.end if below else None
    high = None if bounds.high is None else bounds.high / ratio
    if bounds.step is Step.FIRST:
        return Block(_ZERO, high, unit, bounds.scale)
    if bounds.step is Step.RANGE:
        low = bounds.low or _ZERO
        # "501 to 1,000" starts where "0 to 500" ends.
        if (low - 1) / ratio == floor or (low % 10 == 1 and low / ratio != floor):
            low -= 1
        continues = below is not None and low / ratio == floor
        return Block(low / ratio, high, unit, bounds.scale or (below.scale if below and continues else None))
    if below is None or floor is None or (bounds.scale or below.scale) != below.scale:
        return None
    return Block(floor, None if high is None else floor + high, unit, below.scale)


def _in_unit(block: Block, unit: str) -> Block:
    ratio = _RATIOS.get((block.unit, unit))
    if ratio is None:
        return block
    return Block(block.start / ratio, None if block.end is None else block.end / ratio, unit, block.scale)


def _find_lump_sums(drafts: list[Draft]) -> None:
    """A dear first block with no unit, before a block that is "for each kW", is priced whole."""
    for first, second in pairwise(drafts):
        if first.kind is Kind.DEMAND and first.block and second.block and not first.block.start:
            unstated = first.certainty is Certainty.INFERRED and second.certainty is Certainty.READ
            if unstated and first.block.end == second.block.start and first.amount > 2 * second.amount:
                first.kind, first.per = Kind.FIXED, "month"


def _convert_lump_sums(drafts: list[Draft]) -> None:
    """State a lump sum's block in the unit of the prices that follow it."""
    units = dict.fromkeys(draft.per for draft in drafts if draft.block and draft.per not in TIMES)
    for draft in drafts:
        if draft.block and draft.per in TIMES and draft.block.unit not in units:
            for unit in units:
                draft.block = _in_unit(draft.block, unit)
