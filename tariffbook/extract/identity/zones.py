"""Part a page into header, body and footer."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from tariffbook.extract.identity.footer import footer_length
from tariffbook.extract.identity.furniture import has_money
from tariffbook.extract.identity.header import header_length
from tariffbook.model.page import Line, Page

_EDGE_DEPTH = 0.1
_FEWEST_REPEATS = 3
_DIGITS = re.compile(r"\d+")


class Zones(NamedTuple):
    header: tuple[Line, ...]
    body: tuple[Line, ...]
    footer: tuple[Line, ...]


def running_lines(pages: Sequence[Page]) -> frozenset[str]:
    """The wording, less its figures, that stands at the very top or foot of most pages."""
    seen = Counter(wording for page in pages for wording in set(map(_wording, _edge_lines(page))))
    floor = max(_FEWEST_REPEATS, len(pages) // 2)
    return frozenset(wording for wording, count in seen.items() if count >= floor and len(wording) > 12)


def find_zones(page: Page, running: Collection[str] = ()) -> Zones:
    """The header and footer are the runs of framing words at each end. Neither ever holds a price."""
    lines = page.lines
    repeated = {line.text for line in _edge_lines(page) if _wording(line) in running} if running else set()
    start = header_length(page, repeated)
    end = len(lines) - footer_length(page, start, repeated)
    return Zones(lines[:start], lines[start:end], lines[end:])


def _edge_lines(page: Page) -> list[Line]:
    top = [line for line in page.lines[:1] if line.bottom < _EDGE_DEPTH * page.height]
    foot = [line for line in page.lines[-3:] if line.top > (1 - _EDGE_DEPTH) * page.height]
    return [line for line in top + foot if len(line.text) < 200 and not has_money(line.text)]


def _wording(line: Line) -> str:
    return _DIGITS.sub("", line.text)
