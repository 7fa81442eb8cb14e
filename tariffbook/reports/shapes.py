"""The JSON shapes that several commands share. Keys are a public contract: add, never rename."""

from datetime import date
from decimal import Decimal
from typing import Any

from tariffbook.model.component import Block, Component
from tariffbook.model.source import Source

Json = dict[str, Any]


def decimal_text(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"


def date_text(value: date | None) -> str | None:
    return None if value is None else value.isoformat()


def source_json(source: Source | None) -> Json | None:
    if source is None:
        return None
    return {
        "file": source.file,
        "page": source.page,
        "line": source.line,
        "box": source.box and [round(edge, 1) for edge in source.box],
        "text": source.text,
        "document": source.document,
    }


def _block_json(block: Block | None) -> Json | None:
    if block is None:
        return None
    bounds: Json = {"from": decimal_text(block.start), "to": decimal_text(block.end)}
    return bounds | ({"per": block.scale} if block.scale else {})


def component_json(component: Component) -> Json:
    return {
        "label": component.label,
        "kind": component.kind,
        "amount": decimal_text(component.amount),
        "per": component.per,
        "block": _block_json(component.block),
        "within": _block_json(component.within),
        "season": component.season,
        "period": component.period,
        "option": component.option,
        "role": component.role,
        "certainty": component.certainty,
        "alternatives": [decimal_text(amount) for amount in component.alternatives],
        "starts": date_text(component.starts),
        "ends": date_text(component.ends),
        "symbol": component.symbol,
        "source": source_json(component.source),
    }
