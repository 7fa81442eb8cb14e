"""Read a typed sheet and put each price in a few words that a test can state."""

from dataclasses import replace

from tariffbook.extract.prices import read_prices
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Section
from tests.typeset import sheet


def read(text, previous=None, **fields):
    return read_prices(sheet(text, **fields), previous)


def read_converted(text):
    typed = sheet(text, medium=Medium.CONVERTED)
    lines = tuple(replace(line, page=None, number=number) for number, line in enumerate(typed.lines, 1))
    return read_prices(replace(typed, sections=(Section("", lines),)))


def brief(priced):
    return [_describe(component) for component in priced.components]


def _describe(component):
    kind = component.kind if component.kind in ("minimum", "fee") else None
    role = None if component.role == "charge" else component.role
    words = (
        f"{component.amount:f}/{component.per}",
        kind,
        role,
        _block(component.block),
        component.within and f"in {_block(component.within)}",
        component.season,
        component.period,
        component.option and f"[{component.option}]",
        component.caveat and "!",
    )
    return " ".join(filter(None, words))


def _block(block):
    return block and f"{block.start}-{block.end or ''}{'/' + block.scale if block.scale else ''}"
