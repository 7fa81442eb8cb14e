"""What one page shows of how its author marks changes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from tariffbook.ingest.marks import brackets
from tariffbook.ingest.marks.brackets import Bracketed, Span
from tariffbook.ingest.marks.draft import Decor, Draft, is_coloured
from tariffbook.ingest.marks.runs import BOLD, Dress, Run, dressed_runs
from tariffbook.model.page import Line, Mark

_STRUCK = bytes(ord(Mark.DELETED if bits & Decor.STRUCK else Mark.KEPT) for bits in range(256))
_DELETION = re.compile("-+")
_REDLINE_LABEL = re.compile(
    r"\b(?:red-?lined?|black-?lined?|legislative (?:format|version)|tracked changes)\b", re.IGNORECASE
)
_LONGEST_LABEL = 60
_PROOF = 2


@dataclass(slots=True)
class Evidence:
    draft: Draft
    marks: dict[int, list[str]]
    """The marks so far, for the rows that have any."""
    runs: list[Run] = field(default_factory=list)
    passages: list[Bracketed] = field(default_factory=list)
    """Bracketed passages that are not yet known to be deletions."""
    replacements: set[int] = field(default_factory=set)
    """The indexes of the runs that stand beside a deletion."""
    dresses: set[Dress] = field(default_factory=set)
    """How the page dresses new text."""
    deletes: bool = False
    deletes_by_bracket: bool = False
    brackets_suspect: bool = False
    """Its brackets are deletions if other pages show that brackets can be."""
    legend: bool = False

    @property
    def lines(self) -> Sequence[Line]:
        return self.draft.page.lines

    @property
    def labelled(self) -> bool:
        """The page's head or foot calls it a redline."""
        margins = (*self.lines[:6], *self.lines[-4:])
        return any(len(line.text) < _LONGEST_LABEL and _REDLINE_LABEL.search(line.text) for line in margins)

    def mark(self, row: int, start: int, end: int, mark: Mark) -> None:
        if row not in self.marks:
            self.marks[row] = [Mark.KEPT.value] * len(self.lines[row].text)
        self.marks[row][start:end] = mark.value * (end - start)


def gather(draft: Draft, *, by_bracket: bool = False) -> Evidence:
    """`by_bracket` says that other pages have shown brackets to mean deletion."""
    lines = draft.page.lines
    page = Evidence(draft, {row: list(line.marks) for row, line in enumerate(lines) if line.marks})
    if draft.stated:
        return page
    for row, decor in enumerate(draft.decor):
        for struck in _DELETION.finditer(decor.translate(_STRUCK).decode()) if decor else ():
            page.mark(row, *struck.span(), Mark.DELETED)
    page.legend = brackets.has_legend(lines)
    _read_brackets(page, by_bracket or page.legend)
    page.deletes = any(Mark.DELETED in marks for marks in page.marks.values())
    page.runs = dressed_runs(draft, page.marks, with_bold=page.deletes)
    page.dresses = {
        run.dress for run in page.runs if run.splits_figure and run.dress.colour and run.dress.underlines
    }
    if page.deletes:
        _learn_dresses(page)
    return page


def _read_brackets(page: Evidence, known: bool) -> None:
    struck = any(Mark.DELETED in marks for marks in page.marks.values())
    for passage in brackets.bracketed(page.lines):
        if struck and _is_struck(page, passage):
            _delete(page, passage.spans)
        elif not struck and brackets.could_be_deleted(passage):
            page.passages.append(passage)
    if not page.passages:
        return
    weight = brackets.weigh(page.passages, page.lines, dressed_runs(page.draft, page.marks, with_bold=True))
    page.brackets_suspect = weight > 0 or any(map(brackets.reads_as_old_text, page.passages))
    if weight >= _PROOF or (known and page.brackets_suspect):
        for passage in page.passages:
            _delete(page, passage.spans)
            for span in brackets.undressed_replacement(passage, page.lines):
                page.mark(*span, Mark.INSERTED)
        page.deletes_by_bracket, page.passages = True, []


def _is_struck(page: Evidence, passage: Bracketed) -> bool:
    marks = "".join(
        "".join(page.marks[row][start:end]) for row, start, end in passage.spans if row in page.marks
    )
    inked = len("".join(passage.inner.split()))
    return marks.count(Mark.DELETED) >= inked > 0


def _delete(page: Evidence, spans: list[Span]) -> None:
    for span in spans:
        page.mark(*span, Mark.DELETED)


def _learn_dresses(page: Evidence) -> None:
    struck_colours = {
        colour
        for row, marks in page.marks.items()
        for colour, mark in set(zip(page.lines[row].colours, marks, strict=False))
        if mark == Mark.DELETED and is_coloured(colour)
    }
    beside = {index: run for index, run in enumerate(page.runs) if _replaces(page, run)}
    # Where new text is coloured, the black underline or bold next to a deletion was there before.
    strongest = max((_strength(run.dress) for run in beside.values()), default=0)
    page.replacements = {index for index, run in beside.items() if _strength(run.dress) >= strongest - 1}
    page.dresses |= {page.runs[index].dress for index in page.replacements}
    page.dresses |= {run.dress for run in page.runs if run.dress.colour in struck_colours}


def _strength(dress: Dress) -> int:
    return 4 if dress.colour or dress.highlighted else 2 if dress.underlines else 0


def _replaces(page: Evidence, run: Run) -> bool:
    before, after = _deletion_at(page, run.row, run.start - 1, -1), _deletion_at(page, run.row, run.end, 1)
    if run.dress == BOLD:
        return before is not None and _bold_begins_here(page, run, before)
    for row, offset in filter(None, (before, after)):
        if row != run.row and run.stands_alone and not any(map(str.isdigit, run.text)):
            continue
        if (run.dress.underlines and run.dress.colour) or not _dressed_alike(page, row, offset, run):
            return True
    return False


def _dressed_alike(page: Evidence, row: int, offset: int, run: Run) -> bool:
    """Whether the deleted text wore the run's underline or shading too, as the words of one heading do."""
    decor = page.draft.decor[row] if page.draft.decor else b""
    bits = decor[offset] if decor else 0
    if run.dress.underlines:
        return bool(bits & Decor.UNDERLINED)
    return (
        run.dress.highlighted
        and bool(bits & Decor.HIGHLIGHTED)
        and run.stands_alone
        and run.text[0].isalpha()
    )


def _bold_begins_here(page: Evidence, run: Run, deletion: tuple[int, int]) -> bool:
    """Bold marks new text only where the line was not bold already."""
    on_line = deletion[0] == run.row
    earlier = (other for other in page.runs if other.row == run.row and other.end <= run.start)
    starts_plain = page.marks[run.row][0] == Mark.KEPT if on_line else False
    return starts_plain and not any(other.dress == BOLD and other.start == 0 for other in earlier)


def _deletion_at(page: Evidence, row: int, offset: int, step: int) -> tuple[int, int] | None:
    """The place of the next character in that direction, if it is deleted."""
    text = page.lines[row].text
    while 0 <= offset < len(text) and text[offset] in " \t$" and not _is_deleted(page, row, offset):
        offset += step
    if not 0 <= offset < len(text):
        row += step
        if row not in page.marks:
            return None
        offset = 0 if step > 0 else len(page.marks[row]) - 1
    return (row, offset) if _is_deleted(page, row, offset) else None


def _is_deleted(page: Evidence, row: int, offset: int) -> bool:
    return row in page.marks and page.marks[row][offset] == Mark.DELETED
