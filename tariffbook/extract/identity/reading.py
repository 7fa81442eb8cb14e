"""All that one page says of its own identity."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from tariffbook.extract.identity.dating import Dating, read_dating
from tariffbook.extract.identity.furniture import is_pointer
from tariffbook.extract.identity.headings import Heading
from tariffbook.extract.identity.matter import Label, label_of
from tariffbook.extract.identity.numbers import Numbering, read_numbering
from tariffbook.extract.identity.title_block import find_heading
from tariffbook.extract.identity.zones import Zones, find_zones
from tariffbook.model.page import Line, Page

_EDGE_LINES = 3
_ONWARD = re.compile(r"\bfrom\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Reading:
    page: Page
    zones: Zones
    heading: Heading
    numbering: Numbering
    dating: Dating
    label: Label | None

    @property
    def frame(self) -> tuple[Line, ...]:
        return self.zones.header + self.zones.footer

    @property
    def runs_on(self) -> bool:
        """The footer says that the text is continued overleaf."""
        cells = (cell for line in self.zones.footer for cell in line.text.split("\t"))
        return any(is_pointer(cell) and not _ONWARD.search(cell) for cell in cells)


def read_page(page: Page, running: Collection[str] = ()) -> Reading:
    page, label = _without_label(page)
    zones = find_zones(page, running)
    heading = find_heading(page, zones)
    dating = read_dating([*zones.header, *zones.footer])
    for stamp in page.stamps:
        label = label or label_of(stamp.text)
    if page.stamps:
        stamped = read_dating(sorted([*zones.header, *zones.footer, *page.stamps], key=lambda line: line.top))
        # What a clerk stamps across a page doesn't overrule the date that it prints.
        dating = replace(dating, stamps=stamped.stamps) if dating.effective else stamped
    numbering = read_numbering(zones, heading.code)
    if numbering.is_code and not heading.code:
        heading = heading._replace(code=numbering.number)
    return Reading(page, zones, heading, numbering, dating, label)


def _without_label(page: Page) -> tuple[Page, Label | None]:
    """Take a label such as "Redline version" off the top or foot of a page."""
    lines = page.lines
    for index in sorted({*range(len(lines))[: 2 * _EDGE_LINES], *range(len(lines))[-_EDGE_LINES:]}):
        cells = lines[index].text.split("\t")
        for cell in cells if len(cells) < 4 else ():
            if label := label_of(cell):
                start = lines[index].text.index(cell)
                rest = lines[index].cut(0, start) if start else lines[index].cut(len(cell))
                kept = (lines[index],) if start and cell != cells[-1] else (rest,) if rest else ()
                return replace(page, lines=lines[:index] + kept + lines[index + 1 :]), label
    return page, None
