"""Cut a page where a further schedule begins on it, as on a rate card or in an ordinance."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tariffbook.extract.identity.furniture import OPENING_TOPIC
from tariffbook.extract.identity.headings import Heading
from tariffbook.extract.identity.matter import has_prices
from tariffbook.extract.identity.reading import Reading
from tariffbook.extract.identity.title_block import heading_at
from tariffbook.model.page import Line, Style

_CLASS = re.compile(
    r"\b(?:residential|domestic|commercial|industrial|general (?:service|power)|(?:large|small) power"
    r"|irrigation"
    r"|agricultur\w+|farm|lighting|lights|municipal|wholesale|business)\b",
    re.IGNORECASE,
)
_KEYWORD = re.compile(r"\b(?:schedule|rate|rider|classification|tariff)\b", re.IGNORECASE)
_COMMON_TO_CLASSES = re.compile(
    r"\b(?:rider|adjustment|surcharge|clause|factor|fees|deposits|rules)\b", re.IGNORECASE
)
_NOT_A_CLASS = re.compile(r"\b(?:charges?|customers?|deposits?|minimum|only|fees?)\b", re.IGNORECASE)
_NEAR = 3


class Part(NamedTuple):
    """A stretch of one page's body under one heading."""

    reading: Reading
    heading: Heading
    start: int
    end: int

    @property
    def lines(self) -> tuple[Line, ...]:
        return self.reading.zones.body[self.start : self.end]


def cut_page(reading: Reading, open_heading: Heading) -> list[Part]:
    """The page's parts, top down. `open_heading` is that of the schedule that the page before left open."""
    body = reading.zones.body
    starts = [(0, reading.heading)]
    governing = reading.heading if reading.heading.title or reading.heading.code else open_heading
    index = max(1, reading.heading.length)
    while index < len(body):
        heading = _schedule_at(reading, index, governing)
        if heading and reading.numbering.number and not _has_text(body[starts[-1][0] : index]):
            heading = None
        if heading is None:
            index += 1
            continue
        starts.append((index, heading))
        governing = heading
        index += heading.length
    ends = [start for start, _ in starts[1:]] + [len(body)]
    return [Part(reading, heading, start, end) for (start, heading), end in zip(starts, ends, strict=True)]


def begins_class(part: Part, governing: Heading) -> bool:
    """Whether the heading at the top of a page is that of a rate card's next class."""
    after = part.lines[part.heading.length : part.heading.length + _NEAR]
    return bool(part.heading.length) and _begins_schedule(
        part.heading, part.lines[0], False, has_prices(after), governing
    )


def _schedule_at(reading: Reading, index: int, governing: Heading) -> Heading | None:
    body = reading.zones.body
    line = body[index]
    if len(line.text) > 90 or line.text[-1] in ".,;" or line.text[0].islower() or line.text.count("\t") > 1:
        return None
    opens = any(OPENING_TOPIC.match(other.text) for other in body[index + 1 : index + 1 + _NEAR])
    numbered = reading.numbering.number is not None
    if not opens and (numbered or not (_CLASS.search(line.text) or _KEYWORD.search(line.text))):
        return None
    heading = heading_at(reading.page, body, index)
    if not heading.length or heading.continued or (heading.code and heading.code == governing.code):
        return None
    after = body[index + heading.length : index + heading.length + _NEAR]
    opens = bool(after) and bool(OPENING_TOPIC.match(after[0].text))
    if numbered:
        return heading if opens and heading.code and governing.code and _KEYWORD.search(line.text) else None
    return heading if _begins_schedule(heading, line, opens, has_prices(after), governing) else None


def _begins_schedule(heading: Heading, line: Line, opens: bool, priced: bool, governing: Heading) -> bool:
    name = heading.title or ""
    if opens:
        return bool(heading.code or _CLASS.search(name) or (_KEYWORD.search(name) and not governing.code))
    if not priced or _COMMON_TO_CLASSES.search(governing.title or ""):
        return False
    if heading.code:
        return bool(name) and (bool(_CLASS.search(name)) or _is_stressed(line))
    # Inside a schedule that has a code, a class of customers heads only one of its tables.
    return (
        not governing.code
        and bool(_CLASS.search(name))
        and not _NOT_A_CLASS.search(name)
        and _is_stressed(line)
    )


def _has_text(lines: Sequence[Line]) -> bool:
    """A list of the schedules that a rider applies to has neither prose nor prices."""
    return has_prices(lines) or any(line.text.endswith(".") and " " in line.text for line in lines)


def _is_stressed(line: Line) -> bool:
    return line.text.isupper() or line.heading > 0 or line.has_style(Style.BOLD | Style.UNDERLINED, 0, 1)
