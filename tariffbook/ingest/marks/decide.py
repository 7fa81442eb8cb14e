"""Give each page its marks, from its own evidence and that of the pages around it.

A strike is always a deletion. Underlining, colour and highlighting are insertions only where the
document shows that it marks new text that way, and where the text isn't set as a heading or a total.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from operator import or_

from tariffbook.ingest.marks.brackets import like_figure
from tariffbook.ingest.marks.draft import Decor, Draft
from tariffbook.ingest.marks.evidence import Evidence, gather
from tariffbook.ingest.marks.runs import BOLD, Dress, Run, is_blue
from tariffbook.model.page import Line, Mark, Page, Style

REACH = 12
"""How many pages each way can speak for a page. A fixed reach lets a few pages be read without
the whole book, and keeps a redline exhibit from colouring the far end of a filing."""

_CHANGE = re.compile(r"-+|\++")
_LONE_DELETION = re.compile(r"(?<![+-])(?<!\+=)-++(?!=?\+)")
_ROW_OF_TABLE = re.compile(r".{8}\t|\.{4}")
_UNDERLINE_STYLE = bytes(Style.UNDERLINED if bits & Decor.UNDERLINED else 0 for bits in range(256))
_PLAIN = Style(0).letter()

_Neighbours = Callable[[int], Iterator[Evidence]]
"""The pages within reach before (-1) or after (1), nearest first. They are read only if asked for."""


def settle(
    draft_of: Callable[[int], Draft],
    count: int,
    wanted: Collection[int] | None = None,
) -> tuple[Page, ...]:
    """The wanted pages of a document whose pages, numbered from 1, `draft_of` reads."""
    evidence = cache(lambda number: gather(draft_of(number)))
    numbers = [number for number in range(1, count + 1) if wanted is None or number in wanted]
    pages = []
    for number in numbers:

        def neighbours(step: int, number: int = number) -> Iterator[Evidence]:
            near = range(number + step, number + step * (REACH + 1), step)
            return (evidence(other) for other in near if 1 <= other <= count)

        pages.append(_settle_page(evidence(number), neighbours))
    return tuple(pages)


def _settle_page(page: Evidence, neighbours: _Neighbours) -> Page:
    if not (page.runs or page.marks or page.passages or page.draft.decor):
        return page.draft.page
    if page.passages and _brackets_delete(page, neighbours):
        page = gather(page.draft, by_bracket=True)
    # Other pages will consult this one's evidence, which must not come to depend on their order.
    page = replace(page, marks={row: list(marks) for row, marks in page.marks.items()})
    if page.runs:
        _mark_insertions(page, _new_dresses(page, neighbours))
    if page.deletes:
        _mark_bare_figures(page)
    decors = page.draft.decor or [b""] * len(page.lines)
    lines = (_finished(line, decors[row], page.marks.get(row)) for row, line in enumerate(page.lines))
    return replace(page.draft.page, lines=tuple(lines))


def _brackets_delete(page: Evidence, neighbours: _Neighbours) -> bool:
    near = (other for step in (-1, 1) for other in neighbours(step))
    return page.brackets_suspect and any(other.legend or other.deletes_by_bracket for other in near)


def _new_dresses(page: Evidence, neighbours: _Neighbours) -> set[Dress]:
    """The dresses that mean new text on this page."""
    by_dress: dict[Dress, list[Run]] = {}
    for run in page.runs:
        by_dress.setdefault(run.dress, []).append(run)
    dresses = {
        dress
        for dress, runs in by_dress.items()
        if dress in page.dresses or _is_new(dress, runs, page, neighbours)
    }
    return dresses if page.deletes_by_bracket else dresses - {BOLD}


def _is_new(dress: Dress, runs: list[Run], page: Evidence, neighbours: _Neighbours) -> bool:
    """Whether a dress that replaces nothing on this page marks new text all the same."""
    in_text = [run for run in runs if not run.stands_alone and any(map(str.isalnum, run.text))]
    if dress.colour and dress.underlines:
        if page.deletes or page.labelled or any(run.barred for run in runs):
            return bool(in_text) or any(run.barred for run in runs) or _shown_nearby(dress, neighbours)
        unlike_links = not is_blue(dress.colour) or any(run.is_sentence for run in in_text)
        return (bool(in_text) and unlike_links) or _shown_nearby(dress, neighbours)
    if not in_text or dress == BOLD:
        return False
    if page.deletes:
        return _is_new_beside_deletions(dress, page, neighbours)
    if page.labelled or (dress.colour and any(run.barred for run in in_text)):
        return True
    # Clean copies lie next to their redlines, and have underlined words of their own.
    telling = (
        dress.colour or dress.highlighted or any(run.is_sentence or run.splits_figure for run in in_text)
    )
    return _shown_nearby(dress, neighbours) if telling else _between_redlines(dress, neighbours)


def _is_new_beside_deletions(dress: Dress, page: Evidence, neighbours: _Neighbours) -> bool:
    if not page.dresses - {BOLD}:
        return True
    # With another dress proven here, a black underline is the sheet's own emphasis.
    return bool(dress.colour or dress.highlighted) and _shown_nearby(dress, neighbours)


def _shown_nearby(dress: Dress, neighbours: _Neighbours) -> bool:
    return any(dress in other.dresses for step in (-1, 1) for other in neighbours(step))


def _between_redlines(dress: Dress, neighbours: _Neighbours) -> bool:
    return all(any(dress in other.dresses for other in islice(neighbours(step), 2)) for step in (-1, 1))


def _mark_insertions(page: Evidence, dresses: set[Dress]) -> None:
    waiting = []
    for index, run in enumerate(page.runs):
        if index in page.replacements or (run.dress in dresses and _is_inserted(run, page)):
            _insert(page, run)
        elif run.dress in dresses:
            waiting.append(run)
    # A heading is new if all that it heads is; a short line is new if it ends a new passage.
    for run in reversed(waiting):
        carries_on = run.words > 6 and not run.after and page.marks.get(run.row + 1, [""])[0] == Mark.INSERTED
        if carries_on or _labels_new_row(page, run) or _wholly_new(page, run.row + 1):
            _insert(page, run)
    for run in waiting:
        if run.start == 0 and _runs_on(page, run.row - 1):
            _insert(page, run)


def _is_inserted(run: Run, page: Evidence) -> bool:
    if not run.stands_alone or (run.dress.colour and run.dress.underlines) or run.dress.highlighted:
        return True
    has_figure = any(map(str.isdigit, run.text))
    new_row = "\t" in run.text and has_figure and run.dress != BOLD
    return new_row or (has_figure and bool(run.dress.colour) and not run.text[0].isalpha())


def _insert(page: Evidence, run: Run) -> None:
    text, decor = page.lines[run.row].text, page.draft.decor[run.row] if page.draft.decor else b""
    start, end = run.start, run.end
    if decor:
        start -= (
            start > 0
            and text[start - 1] == " "
            and decor[start - 1] & ~Decor.BARRED == decor[start] & ~Decor.BARRED > 0
        )
        end += text[end : end + 1] == " " and decor[end] & ~Decor.BARRED == decor[end - 1] & ~Decor.BARRED > 0
    page.mark(run.row, start, end, Mark.INSERTED)


def _mark_bare_figures(page: Evidence) -> None:
    """Some typists strike the old price and type the new one after it with no mark at all."""
    for row, marks in page.marks.items():
        text, before = page.lines[row].text, "".join(marks)
        for deletion in _LONE_DELETION.finditer(before):
            start, end = deletion.span()
            new = like_figure(text[start:end], text, end) if start == 0 or text[start - 1] in " \t$" else None
            if new and not before[new[0] : new[1]].strip(Mark.KEPT):
                page.mark(row, *new, Mark.INSERTED)


def _labels_new_row(page: Evidence, run: Run) -> bool:
    """Whether a dot leader joins the run to text that is all new."""
    rest = zip(page.lines[run.row].text[run.end :], page.marks.get(run.row, [])[run.end :], strict=False)
    marks = {mark for char, mark in rest if char not in ". \t"}
    return run.after.lstrip().startswith(("..", ". .")) and marks == {Mark.INSERTED}


def _wholly_new(page: Evidence, row: int) -> bool:
    if Mark.INSERTED not in page.marks.get(row, ()):
        return False
    return all(
        mark != Mark.KEPT or char in " \t"
        for char, mark in zip(page.lines[row].text, page.marks[row], strict=True)
    )


def _runs_on(page: Evidence, row: int) -> bool:
    if row not in page.marks or page.marks[row][-1] != Mark.INSERTED:
        return False
    text = page.lines[row].text
    if _ROW_OF_TABLE.search(text):
        return False
    return len(text.split()) > 4 and (text[-1].isalpha() or text[-1] in ",;-")


def _finished(line: Line, decor: bytes, marks: list[str] | None) -> Line:
    if marks:
        line = replace(line, marks=_spaced(line.text, "".join(marks)))
    underlined = decor.translate(_UNDERLINE_STYLE)
    if marks and decor:
        underlined = bytes(
            0 if mark == Mark.INSERTED else bits for bits, mark in zip(underlined, marks, strict=True)
        )
    if not any(underlined):
        return line
    return replace(
        line, styles=bytes(map(or_, (line.styles or _PLAIN * len(decor)).encode(), underlined)).decode()
    )


def _spaced(text: str, marks: str) -> str:
    """Keep one space where a mark drawn over both its neighbouring spaces would fuse two words."""
    mended = list(marks)
    for change in _CHANGE.finditer(marks):
        start, end = change.span()
        between_kept = start > 0 and marks[start - 1] == Mark.KEPT == marks[end : end + 1]
        if between_kept and text[start] == " " == text[end - 1] and end - start > 1 and text[end].isalnum():
            mended[start] = Mark.KEPT
    return "".join(mended)
