"""The words of two copies' headers, titles and footers that no field accounts for."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from tariffbook.model.page import Line
from tariffbook.model.sheet import Sheet
from tariffbook.model.terms import Sort, Term, read_terms
from tariffbook.model.wording import Difference, differences

# What tells the copies, pages and printings of a filing apart is meant to differ.
_OF_THE_COPY = re.compile(
    r"\b(?:clean|final|red-?lined?|legislative|marked|draft|exhibit|attachment|appendix|printed|received|filed"
    r"|bates|cont(?:inued|['’]?d) (?:on|to|from))\b|\d of \d|\d:\d\d|\\|\.(?:docx?|pdf)\b"
    r"|^\W*(?:page )?\d+\W*$|\b0{2}\d{3}|/s/",
    re.IGNORECASE,
)
_MOST_LINES = 40


def frame_differences(one: Sheet, other: Sheet) -> Iterator[Difference]:
    """Changes within lines that both copies print. Wrapping, and a line that one lacks, are none."""
    cells = [_cells(sheet) for sheet in (one, other)]
    if not all(cells) or [cell.text for cell in cells[0]] == [cell.text for cell in cells[1]]:
        return
    terms = [read_terms(own) for own in cells]
    # A line of one copy's header may have been read as the top of the other's text.
    held = [
        Counter(term.key for term in (*own, *read_terms([*sheet.lines[:2], *sheet.lines[-2:]])))
        for own, sheet in zip(terms, (one, other), strict=True)
    ]
    counts = [Counter(term.key for term in own) for own in terms]
    spare = [counts[0] - counts[1], counts[1] - counts[0]]
    for change in differences(terms[0], terms[1]):
        old, new = change.old.terms, change.new.terms
        if any(term.sort is Sort.DATE for term in (*old, *new)):
            continue  # Dates are compared as fields, and one that wraps is no longer one term.
        if old and new:
            if any(term.key in spare[0] for term in old) and any(term.key in spare[1] for term in new):
                yield change
        elif _is_inside_a_line(change) and any(
            term.sort is Sort.WORD and term.key not in held[bool(old)] for term in (*old, *new)
        ):
            yield change


def _cells(sheet: Sheet) -> list[Line]:
    cells = (
        line.cut(*cell.span())
        for line in sheet.frame[:_MOST_LINES]
        for cell in re.finditer(r"[^\t]+", line.text)
        if not _OF_THE_COPY.search(cell[0])
    )
    return list(filter(None, cells))


def _is_inside_a_line(change: Difference) -> bool:
    run = change.old if change.old.terms else change.new
    beside: Sequence[Term] = [*run.text[max(0, run.start - 1) : run.start], *run.text[run.end : run.end + 1]]
    return run.terms[0].line is run.terms[-1].line and any(t.line is run.terms[0].line for t in beside)
