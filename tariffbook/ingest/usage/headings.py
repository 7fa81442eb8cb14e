"""What each column of an interval export holds, told by the words in its heading."""

import re
from enum import Enum, auto
from itertools import pairwise

from tariffbook.ingest.usage.cells import heading_key, plain
from tariffbook.ingest.usage.moments import split_moment
from tariffbook.ingest.usage.series import Unit
from tariffbook.model.usage import DAY, HOUR


class Holds(Enum):
    START = auto()
    END = auto()
    WHEN = auto()
    """A date or time that doesn't say which end of the interval it is."""
    DURATION = auto()
    ZONE = auto()
    METER = auto()
    UNIT = auto()
    FLOW = auto()
    QUALITY = auto()
    DELIVERED = auto()
    EXPORTED = auto()
    NET = auto()
    OTHER = auto()


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{pattern})(?!\w)")


_UNITS = [
    (_words(pattern), unit)
    for pattern, unit in {
        "kwh|kwhs|kilo ?watt ?hours?": Unit("kWh"),
        "mwh|mega ?watt ?hours?": Unit("kWh", 3),
        "wh|watt ?hours?": Unit("kWh", -3),
        "kw|kilo ?watts?": Unit("kWh", power=True),
        "mw|mega ?watts?": Unit("kWh", 3, power=True),
        "therms?|thm": Unit("therm"),
        "dth|de[ck]atherms?|mmbtu": Unit("therm", 1),
        "ccf|hcf|hundred cubic feet": Unit("ccf"),
        "mcf": Unit("ccf", 1),
        "cf|cubic feet": Unit("ccf", -2),
        "kgal|thousand gallons": Unit("kgal"),
        "gal|gallons?": Unit("kgal", -3),
        "m3|cubic met(?:er|re)s": Unit("m3"),
    }.items()
]
_TIME = "date|day|time|timestamp|datetime|hour|hr|interval|period|dttm|ts"
_NOT_HOURS = r"(?<!watt )"
_EXPORTED = _words(
    r"export(?:s|ed)?|received|rec|generat(?:ion|ed)|surplus|surplusgeneration|outflow|reverse"
    r"|to (?:the )?grid"
    r"|returned|feed in"
)
_DELIVERED = _words(
    r"usage|use|used|consumption|consumed|delivered|del|import(?:s|ed)?|inflow|forward|from (?:the )?grid"
    r"|energy"
    r"|value|quantity|volume|load|demand|electric(?:ity)?|gas|water"
)
# The first that matches decides.
_HEADINGS = [
    (_words(pattern), holds)
    for pattern, holds in [
        (
            r"cost|costs|price|charges?|\$|%|dollars|temp|temperature|weather|humidity|notes?|revision",
            Holds.OTHER,
        ),
        (
            r"kvarh?|kvah?|volts?|voltage|factor|multiplier|register|cumulative|updated|week|weekday|tou",
            Holds.OTHER,
        ),
        (r"estimated?|quality|status|read(?:ing)? type|validation", Holds.QUALITY),
        (r"time ?zone|tz|offset", Holds.ZONE),
        (r"duration|length|minutes$|seconds$", Holds.DURATION),
        (r"^(?:usage |consumption )?units?$|uom|units? of measure(?:ment)?", Holds.UNIT),
        (
            r"direction|flow$|channel|^(?:usage |energy )?type$|consumption (?:surplus ?)?generation",
            Holds.FLOW,
        ),
        (r"(?:meter|account|service|premise|device|point)(?: (?:number|no|num|id|#))?$|esi ?id", Holds.METER),
        (r"start(?:s|ing)?|begin(?:s|ning)?|^from(?! (?:the )?grid)|hb", Holds.START),
        (r"end(?:s|ing)?|stop|^to(?! (?:the )?grid)|he", Holds.END),
        (rf"{_NOT_HOURS}(?:{_TIME})(?! (?:usage|kwh|kw|value|consumption|energy))", Holds.WHEN),
    ]
]
_NET = _words("net")
_SLOT = re.compile(
    r"(?:(he|hb|hour|hr|h|int|interval|kwh|kw)(?: ?(ending|beginning))?[ _]?)?(\d{1,4})(\*|[abx]| ?dst)?"
)
_RANGE = re.compile(
    r"\sto\s|\s[-–]\s|(?:(?<=:\d\d)|(?<=[ap]m))[-–](?=\d\d?:\d\d(?: ?[ap]m)?$)", re.IGNORECASE
)
_MIN_SLOTS = 23


def unit_in(key: str) -> Unit | None:
    return next((unit for pattern, unit in _UNITS if pattern.search(key)), None)


def flow_in(key: str) -> Holds | None:
    if _NET.search(key):
        return Holds.NET
    if _EXPORTED.search(key):
        return Holds.EXPORTED
    return Holds.DELIVERED if _DELIVERED.search(key) else None


def holds(heading: str) -> Holds:
    key = heading_key(heading[:200])
    for pattern, meaning in _HEADINGS:
        if pattern.search(key):
            return meaning
    return flow_in(key) or (Holds.DELIVERED if unit_in(key) else Holds.OTHER)


def split_range(text: str) -> list[str]:
    """`00:00 to 00:15` as its two ends. In a full timestamp, `-05:00` is an offset."""
    ends = _RANGE.split(text[:120], maxsplit=1)
    dated = len(ends[0]) > len("12:00 am")
    return [text] if len(ends) > 1 and dated and not text[len(ends[0])].isspace() else ends


def day_slots(headings: list[str]) -> dict[int, tuple[int, int]]:
    """Where each row is a day: each column of readings, with its start in the day and its length."""
    labels = {
        index: plain(split_range(heading)[0]).casefold() for index, heading in enumerate(headings[:400])
    }
    marks = {index: mark for index, label in labels.items() if (mark := _slot_mark(label)) is not None}
    if len(marks) < _MIN_SLOTS:
        return {}
    values = list(marks.values())
    if values == list(range(1, 26)):
        # The twenty-fifth hour is the repeated one, which ends at 2 a.m.
        values[-1] = 2
    if values[-1] == 0:
        values[-1] = values[-2] + values[1] - values[0]
    if max(values) in range(2300, 2401):
        values = [value // 100 * HOUR + value % 100 * 60 for value in values]
    order = sorted(set(values))
    if len(order) < _MIN_SLOTS or DAY % len(order) or len({b - a for a, b in pairwise(order)}) > 1:
        return {}
    step = DAY // len(order)
    return {index: (order.index(value) * step, step) for index, value in zip(marks, values, strict=True)}


def _slot_mark(label: str) -> int | None:
    if found := _SLOT.fullmatch(label):
        return int(found[3])
    try:
        moment = split_moment(re.sub(r"^(?:he|kwh?)[ _]|\*$| dst$| kwh?$", "", label))
    except ValueError:
        return None
    return None if moment.day else moment.seconds
