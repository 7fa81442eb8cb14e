"""Model values to and from the bytes that the derived tables hold."""

import hashlib
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from tariffbook.model.errors import StoreError
from tariffbook.model.filing import Filing
from tariffbook.model.page import Line
from tariffbook.model.sheet import Section, Sheet, Status
from tariffbook.model.source import Source

READING = 1
"""Raised whenever a release reads documents differently, so that older readings are known as such."""

Place = tuple[int, float]
"""Page, then line number or height: where something stands in its document."""

_Lines = tuple[tuple[tuple[Line, ...], ...], ...]
_FASTEST = 1


@dataclass(frozen=True, slots=True)
class Body:
    """A sheet without its lines, and the little that reconciliation must know of them."""

    sheet: Sheet
    digest: str = ""
    """Equal for two copies of the same words."""
    starts: tuple[Place, ...] = ()
    prior_starts: tuple[Place, ...] = ()
    """Where each section begins, by which a price or provision is traced to its section."""
    withdraws: bool = False
    """A blank that ends its whole schedule, and not only the sheet that it numbers."""
    status: Status | None = None
    """Set by a correction."""
    corrections: int = 0
    """The id of the latest correction that has touched it."""


adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def place(source: Source) -> Place:
    return source.page or 0, source.line or (source.box.bottom if source.box else 0)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def body_of(sheet: Sheet) -> Body:
    words = "".join(sheet.text.split()).encode(errors="replace")
    return Body(_bare(sheet), digest(words), _starts(sheet), _starts(sheet.prior))


def _bare(sheet: Sheet) -> Sheet:
    sections = tuple(Section(section.heading, ()) for section in sheet.sections)
    return replace(sheet, sections=sections, prior=sheet.prior and _bare(sheet.prior))


def _starts(sheet: Sheet | None) -> tuple[Place, ...]:
    starts: list[Place] = []
    for section in sheet.sections if sheet else ():
        first = section.lines[0] if section.lines else None
        starts.append((first.page or 0, first.number or first.top) if first else max(starts, default=(0, 0)))
    return tuple(starts)


def pack_body(body: Body) -> bytes:
    return zlib.compress(adapter(Body).dump_json(body), _FASTEST)


def unpack_body(data: bytes) -> Body:
    body: Body = _unpack(Body, data)
    return body


def pack_facts(filing: Filing) -> bytes:
    return zlib.compress(adapter(Filing).dump_json(replace(filing, sheets=())), _FASTEST)


def unpack_facts(data: bytes) -> Filing:
    filing: Filing = _unpack(Filing, data)
    return filing


def pack_lines(sheet: Sheet) -> bytes:
    readings = (sheet, sheet.prior) if sheet.prior else (sheet,)
    lines = tuple(tuple(section.lines for section in reading.sections) for reading in readings)
    return zlib.compress(adapter(_Lines).dump_json(lines, exclude_defaults=True), _FASTEST)


def with_lines(sheet: Sheet, data: bytes, *, prior: bool = False) -> Sheet:
    """The sheet with its lines put back. `prior` says that it is a redline's struck reading."""

    def filled(bare: Sheet, lines: tuple[tuple[Line, ...], ...]) -> Sheet:
        pairs = zip(bare.sections, lines, strict=True)
        return replace(bare, sections=tuple(Section(section.heading, own) for section, own in pairs))

    readings = _unpack(_Lines, data)
    if prior:
        return filled(sheet, readings[1])
    return replace(filled(sheet, readings[0]), prior=sheet.prior and filled(sheet.prior, readings[1]))


def _unpack(kind: Any, data: bytes) -> Any:
    try:
        return adapter(kind).validate_json(zlib.decompress(data))
    except (zlib.error, ValidationError) as error:
        raise StoreError(
            "A stored reading is damaged or out of date. Run `tariffbook ingest --again` to rebuild it."
        ) from error
