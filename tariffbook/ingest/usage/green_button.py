"""Green Button (NAESB ESPI) XML. Entities and document types are refused, and nothing is fetched."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from tariffbook.ingest.usage.cells import NumberReader, heading_key
from tariffbook.ingest.usage.headings import unit_in
from tariffbook.ingest.usage.rows import marked_encoding
from tariffbook.ingest.usage.series import Reading, Series, Unit, choose_meter
from tariffbook.model.daylight import us_saving
from tariffbook.model.usage import FileFormat

MAX_DEPTH = 40
_UNITS = {
    "72": Unit("kWh", -3),
    "38": Unit("kWh", -3, power=True),
    "169": Unit("therm"),
    "132": Unit("therm", -5),
    "119": Unit("ccf", -2),
    "128": Unit("kgal", -3),
    "42": Unit("m3"),
}
_FORWARD, _NET, _REVERSE = "1", "4", "19"
_RUNNING_TOTALS = {"1", "2", "3", "9"}
_ESTIMATED = {"7", "8", "9", "10", "11", "12", "estimated"}
_RESOURCES = {"UsagePoint", "MeterReading", "ReadingType", "LocalTimeParameters", "IntervalBlock"}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]+)""")
_number = NumberReader()

Fields = dict[str, str]


@dataclass(slots=True)
class _Entry:
    kind: str = ""
    address: str = ""
    links: list[str] = field(default_factory=list)
    fields: Fields = field(default_factory=dict)
    readings: list[Fields] = field(default_factory=list)


class _Feed:
    """Takes the parser's events. Namespaces are dropped, since exporters disagree about them."""

    def __init__(self) -> None:
        self.entries = [_Entry()]
        self._depth = 0
        self._text: list[str] = []
        self._fields = self.entries[0].fields

    def start(self, tag: str, attributes: Fields) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError(f"its elements are nested over {MAX_DEPTH} deep, which Green Button's never are")
        name, entry = tag.rpartition("}")[2], self.entries[-1]
        self._text = []
        if name == "entry" or (name in _RESOURCES and entry.kind not in ("", name)):
            self.entries.append(entry := _Entry())
            self._fields = entry.fields
        if name in _RESOURCES:
            entry.kind = name
        elif name == "link" and attributes.get("rel") == "self":
            entry.address = attributes.get("href", "").strip()
        elif name == "link":
            entry.links.append(attributes.get("href", "").strip())
        elif name == "IntervalReading":
            self._fields = {}
            entry.readings.append(self._fields)

    def data(self, text: str) -> None:
        self._text.append(text)

    def end(self, tag: str) -> None:
        self._depth -= 1
        name = tag.rpartition("}")[2]
        if name == "IntervalReading":
            self._fields = self.entries[-1].fields
        elif text := "".join(self._text).strip():
            self._fields[name] = text
        self._text = []

    def of_kind(self, kind: str) -> list[_Entry]:
        return [entry for entry in self.entries if entry.kind == kind]


class _Channel(NamedTuple):
    """Readings of one type."""

    unit: Unit
    flow: str
    seconds: int
    readings: list[Reading]


def read_green_button(path: Path, form: FileFormat) -> Series:
    feed = _parse(path.read_bytes())
    meters: dict[str, list[_Channel]] = defaultdict(list)
    notes = []
    count = estimated = 0
    kinds = {kind: feed.of_kind(kind) for kind in _RESOURCES}
    for block in filter(lambda entry: entry.readings, feed.entries):
        meter, kind = _describe(block, kinds)
        if channel := _channel(block, kind, count, form):
            meters[meter].append(channel)
        else:
            notes.append(f"Readings that are not interval usage (unit code {kind.get('uom')}) were left out.")
        count += len(block.readings)
        estimated += sum(
            fields.get("quality", fields.get("readingQuality", "")).lower() in _ESTIMATED
            for fields in block.readings
        )
    if not meters:
        raise ValueError("it holds no Green Button readings of energy, gas or water used. Export usage again")
    if estimated:
        notes.append(f"The file marks {estimated} readings as estimated or doubtful.")
    series = _series(meters[choose_meter(meters, form.meter)], notes)
    for readings in (series.delivered, series.exported):
        readings[:] = _on_local_clock(readings, kinds["LocalTimeParameters"])
    return series


def _parse(data: bytes) -> _Feed:
    declared = _DECLARED.match(data)
    feed = _Feed()
    try:
        # Decoded here, since the parser knows few encodings. A damaged letter can't change a figure.
        text = data.decode(
            marked_encoding(data) or (declared[1].decode() if declared else "utf-8"), "replace"
        )
        parser = DefusedXMLParser(target=feed, forbid_dtd=True)
        parser.feed(text.lstrip())
        parser.close()
    except DefusedXmlException:
        raise ValueError(
            "it declares a document type or entities, which Green Button files never do"
        ) from None
    except (ParseError, LookupError) as error:
        raise ValueError(f"it is not well-formed XML ({error}). Download it again") from None
    return feed


def _owner(entry: _Entry, candidates: list[_Entry]) -> _Entry | None:
    """The candidate that links to the entry, or under whose address it lies."""
    for candidate in candidates:
        collections = [candidate.address, *candidate.links]
        if entry.address in filter(None, candidate.links) or any(
            own.startswith(f"{address}/") or (own == address and own.endswith(entry.kind))
            for address in collections
            for own in (entry.address, *entry.links)
            if address and (address == candidate.address or address.endswith(entry.kind))
        ):
            return candidate
    return candidates[0] if len(candidates) == 1 else None


def _describe(block: _Entry, kinds: dict[str, list[_Entry]]) -> tuple[str, Fields]:
    """The block's meter, and the fields of its reading type."""
    reading = _owner(block, kinds["MeterReading"])
    types = kinds["ReadingType"]
    types = [kind for kind in types if reading and kind.address in reading.links] or types
    meanings = {
        tuple(kind.fields.get(k) for k in ("uom", "powerOfTenMultiplier", "flowDirection")) for kind in types
    }
    if len(meanings) > 1:
        raise ValueError("its links don't say which reading type each block has. Export one kind of reading")
    point = reading and _owner(reading, kinds["UsagePoint"])
    meter = point.address.rstrip("/").rpartition("/")[2] if point else block.fields.get("servicePointId", "")
    return meter, types[0].fields if types else {}


def _channel(block: _Entry, kind: Fields, before: int, form: FileFormat) -> _Channel | None:
    flow = kind.get("flowDirection", "0")
    unit = _UNITS.get(kind["uom"]) if "uom" in kind else None
    if "uom" not in kind and not (
        unit := unit_in(heading_key(block.fields.get("unitOfMeasure", form.unit or "")))
    ):
        raise ValueError("it doesn't say what its readings measure. Give --unit, as in --unit Wh")
    if (
        not unit
        or flow not in ("0", _FORWARD, _NET, _REVERSE)
        or kind.get("accumulationBehaviour") in _RUNNING_TOTALS
    ):
        return None
    multiplier = int(_number(kind.get("powerOfTenMultiplier", "0")))
    if abs(multiplier) > 12:
        raise ValueError(f"its power-of-ten multiplier of {multiplier} is impossible")
    usual = kind.get("intervalLength") or block.fields.get("secondsPerInterval") or "0"
    readings = []
    for row, fields in enumerate(block.readings, before + 1):
        try:
            duration = int(_number(fields.get("duration", usual)))
            value = _number(fields["value"]).scaleb(unit.scale + multiplier) if "value" in fields else None
            readings.append(Reading(int(_number(fields.get("start", ""))), 0, max(duration, 0), value, row))
        except ValueError as error:
            raise ValueError(f"in reading {row}, {error}") from None
    return _Channel(unit._replace(scale=0), flow, readings[0].duration or 0, readings)


def _series(channels: list[_Channel], notes: list[str]) -> Series:
    """A feed may give the same energy several times over: as demand, as a net figure, by the day."""
    wanted = [c for c in channels if not c.unit.power] or channels
    if any(c.flow in ("0", _FORWARD) for c in wanted):
        wanted = [c for c in wanted if c.flow != _NET]
    if len(units := {channel.unit for channel in wanted}) > 1:
        raise ValueError(
            f"one meter has readings in {' and '.join(sorted(u.name for u in units))}. Export one"
        )
    series = Series(units.pop(), notes=notes)
    for readings, reverse in ((series.delivered, False), (series.exported, True)):
        covered: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for channel in sorted(
            (c for c in wanted if (c.flow == _REVERSE) == reverse), key=lambda c: c.seconds
        ):
            moments = [reading.moment for reading in channel.readings]
            first, last = min(moments), max(moments) + channel.seconds
            finer = (spans for seconds, spans in covered.items() if 0 < 2 * seconds <= channel.seconds)
            if any(start < last and first < end for spans in finer for start, end in spans):
                notes.append("Longer readings that cover the same days as shorter ones were left out.")
                continue
            covered[channel.seconds].append((first, last))
            readings += channel.readings
    return series


def _on_local_clock(readings: list[Reading], zones: list[_Entry]) -> list[Reading]:
    rules = {
        (z.fields.get("tzOffset"), z.fields.get("dstOffset", "0"), z.fields.get("dstStartRule", "F"))
        for z in zones
    }
    if len(rules) != 1 or not readings:
        return readings
    standard, saving, rule = rules.pop()
    never = _number(saving) == Decimal(0) or not rule.upper().strip("F")
    # The rule's first digit is its month: March in the US.
    if standard is None or not (never or rule.startswith("3")):
        return readings
    offsets = np.full(len(readings), int(_number(standard)), dtype=np.int64)
    if not never:
        offsets += us_saving(np.clip([reading.moment for reading in readings], 10**6, 2**32) + offsets)
    return [
        r._replace(moment=r.moment + o, offset=o) for r, o in zip(readings, offsets.tolist(), strict=True)
    ]
