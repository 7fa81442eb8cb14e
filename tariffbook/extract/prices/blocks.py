"""Turn First, Next, Over and Additional into cumulative blocks."""

from collections.abc import Hashable
from decimal import Decimal

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.bounds import Bounds, Step
from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.qualifiers import Qualifiers
from tariffbook.extract.prices.units import DEMAND_UNITS, TIMES
from tariffbook.model.component import Block, Choice, Kind

# How many of the block's unit make one of the price's.
_RATIOS = {
    ("gallon", "kgal"): 1000, ("gallon", "cgal"): 100, ("cf", "ccf"): 100, ("cf", "Mcf"): 1000,
    ("ccf", "Mcf"): 10, ("therm", "Dth"): 10, ("kWh", "MWh"): 1000, ("kW", "MW"): 1000,
}  # fmt: skip
_ZERO = Decimal(0)


def assign_blocks(drafts: list[Draft]) -> None:
    ladder = _Ladder()
    for draft in drafts:
        if not draft.recurs:
            continue
        texts = [text for text in _block_texts(draft) if _is_block(draft, text)][:2][::-1]
        blocks: list[Block | None] = []
        for text in texts:
            blocks.append(ladder.climb(draft, text, blocks[0] if blocks else None))
        if blocks and None not in blocks:
            draft.block, draft.within = blocks[-1], blocks[0] if len(blocks) > 1 else None
        elif blocks or (
            draft.kind is not Kind.FIXED
            and any(wording.UNBOUNDED_TIER.search(t.text) for t in draft.context.named)
        ):
            draft.caveat = "the sheet does not give the bounds of its block"
    _convert_lump_sums(drafts)


def _block_texts(draft: Draft) -> list[Qualifiers]:
    """The texts that word a block, nearest first. A total has the block of its parts."""
    context = draft.context
    own = [text for text in context.own if text.bounds][:1]
    own = own or [text for part in draft.parts for text in part.context.own[:2] if text.bounds][:1]
    return own + (
        []
        if draft.mention.in_prose
        else [text for text in context.headings if text.bounds and text not in own]
    )


def _is_block(draft: Draft, text: Qualifiers) -> bool:
    """Whether the bounds divide what is charged for. Otherwise they sort customers by size."""
    bounds = text.bounds
    assert bounds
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
        self._last: dict[Hashable, tuple[Qualifiers, object, Block]] = {}

    def climb(self, draft: Draft, text: Qualifiers, outer: Block | None) -> Block | None:
        bounds, context = text.bounds, draft.context
        assert bounds
        unit = (bounds.unit if draft.per in TIMES else draft.per) or draft.per
        family = next((large for small, large in _RATIOS if small == unit and unit in ("gallon", "cf")), unit)
        across = () if text in context.columns else tuple(column.text for column in context.columns)
        series = (family, outer, draft.season, draft.period, tuple(draft.choices), across)
        # A heading is climbed once, however many rows stand under it.
        place = next((h for h in draft.mention.headings if h.says is text), None) or draft
        last = self._last.get(series)
        if last and last[1] is place:
            return last[2]
        last = last or self._last.get((family, outer))
        below = last[2] if last else None
        block = _block(bounds, unit, _in_unit(below, unit) if below else None)
        if block:
            self._last[series] = self._last[family, outer] = (text, place, block)
        return block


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


def _convert_lump_sums(drafts: list[Draft]) -> None:
    """State a lump sum's block in the unit of the prices that follow it."""
    units = dict.fromkeys(draft.per for draft in drafts if draft.block and draft.per not in TIMES)
    for draft in drafts:
        if draft.block and draft.per in TIMES and draft.block.unit not in units:
            for unit in units:
                draft.block = _in_unit(draft.block, unit)
