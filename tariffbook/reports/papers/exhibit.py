"""A whole tariff on a day as one PDF: a cover that says what is wanting, contents, and the filed pages."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from itertools import compress, groupby

from pypdf import PageObject, PdfWriter
from pypdf.constants import PageLabelStyle

from tariffbook.model.page import Line, Medium
from tariffbook.model.phrases import counted
from tariffbook.model.progress import Progress
from tariffbook.model.report import Exhibit, ExhibitEntry
from tariffbook.model.sheet import Copy
from tariffbook.model.tariff import Basis, Revision
from tariffbook.reports.papers import sheaf
from tariffbook.reports.papers.dossier import Written
from tariffbook.reports.papers.prose import long_date, outward, printable, titled
from tariffbook.reports.papers.typeset import WIDTH, Block, fits_table, paragraphs, set_pages, table
from tariffbook.reports.places import Originals

# Each way in which a page can be less than a clean filed one: (its short name, what it means).
_IMPLIED = (
    "Implied",
    "No copy of this revision is on file. Its text is rebuilt from a later redline by rejecting the marked "
    "changes, so a change that was not marked would not show.",
)
_TEXT = (
    "Text only",
    "The source is text, not pages. The words are set afresh, and the layout is not the filed one.",
)
_CARRIED = ("In part", "These sections of a replaced copy still applied, since no later copy restates them.")
_REDLINE = ("Redline", "No clean copy is on file. Read it with the marked changes accepted.")
_COLUMNS = {"Sheet": 46.0, "Rev.": 30, "Title": 0, "Effective": 56, "Docket": 72, "Form": 74, "Page": 30}
_EVIDENCE = "NOT IN FORCE AS PRINTED: the later redline from which the sheet before is rebuilt"


@dataclass
class _Leaf:
    """A page of the exhibit's body."""

    page: PageObject
    says: list[str]
    origin: str


@dataclass
class _Body:
    leaves: list[_Leaf] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    """For each entry, the index of its first leaf."""


def write_exhibit(
    exhibit: Exhibit,
    originals: Originals,
    lock: AbstractContextManager[object],
    today: date,
    progress: Progress,
) -> Written:
    body, writer = _body(exhibit, originals, lock, progress), PdfWriter()
    title = printable(f"{exhibit.utility}: tariff in force on {long_date(exhibit.on)}")
    cautions = list(_cautions(exhibit, originals))
    cover = set_pages(_cover(exhibit, cautions, today))
    front = [*cover, *set_pages(_contents(exhibit, body.starts, originals))]
    for page in front:
        writer.add_page(page)
    for number, leaf in enumerate(body.leaves, 1):
        place = f"Exhibit page {number} of {len(body.leaves)}  |  {title}"
        sheaf.add_strip(
            writer, writer.add_page(leaf.page), [place, f"{'; '.join(leaf.says)}  |  {leaf.origin}"]
        )
    writer.set_page_label(0, len(front) - 1, PageLabelStyle.LOWERCASE_ROMAN)
    writer.set_page_label(len(front), len(writer.pages) - 1, PageLabelStyle.DECIMAL, start=1)
    writer.add_outline_item(title="About this exhibit", page_number=0)
    writer.add_outline_item(title="Contents", page_number=len(cover))
    _bookmark(writer, exhibit, [len(front) + start for start in body.starts], originals)
    gaps = (
        [f"The exhibit has {counted(len(exhibit.gaps), 'gap')}, listed on its cover."] if exhibit.gaps else []
    )
    return sheaf.saved(writer, title), [*gaps, *cautions]


def _forms(revision: Revision, originals: Originals) -> list[tuple[str, str]]:
    sheet, implied = revision.sheet, revision.basis is Basis.IMPLIED
    holds = {
        _IMPLIED: implied,
        _CARRIED: revision.carried,
        _REDLINE: sheet.copy is Copy.REDLINE and not implied and _has_pages(revision, originals),
        _TEXT: not _has_pages(revision, originals),
    }
    return [form for form, true in holds.items() if true]


def _has_pages(revision: Revision, originals: Originals) -> bool:
    return bool(_numbers(revision)) and originals(revision.sheet.source.document).pages is not None


def _numbers(revision: Revision) -> tuple[int, ...]:
    return revision.sheet.pages or tuple(filter(None, [revision.sheet.source.page]))


def _body(
    exhibit: Exhibit, originals: Originals, lock: AbstractContextManager[object], progress: Progress
) -> _Body:
    filed, body = _filed_pages(exhibit, originals, lock), _Body()
    for done, entry in enumerate(exhibit.entries, 1):
        revision, source = entry.revision, entry.revision.sheet.source
        name = _name(revision)
        says = ", ".join([name, *(short.upper() for short, _ in _forms(revision, originals))])
        implied, drawn = revision.basis is Basis.IMPLIED, _has_pages(revision, originals)
        numbers = _numbers(revision) if drawn and not revision.carried else ()
        start = len(body.leaves)
        if implied or not numbers:
            pages = set_pages(_transcript(entry, originals))
            body.leaves += [_Leaf(page, [says], f"set from {source}") for page in pages]
        for number in numbers:
            page = filed[source.document, number]
            if not implied and start == len(body.leaves) > 0 and body.leaves[-1].page is page:
                # Two schedules share the page.
                start -= 1
                body.leaves[-1].says.append(says)
            else:
                body.leaves.append(
                    _Leaf(page, [_EVIDENCE if implied else says], f"{source.file} p. {number}")
                )
        body.starts.append(start)
        progress("Assembling", done, len(exhibit.entries))
    return body


def _filed_pages(
    exhibit: Exhibit, originals: Originals, lock: AbstractContextManager[object]
) -> dict[tuple[str, int], PageObject]:
    """Each document's pages are copied at once, so that they share its fonts."""
    wanted: dict[str, set[int]] = {}
    for revision in (entry.revision for entry in exhibit.entries):
        if _has_pages(revision, originals):
            wanted.setdefault(revision.sheet.source.document, set()).update(_numbers(revision))
    return {
        (document, number): page
        for document, own in wanted.items()
        for number, page in zip(
            sorted(own), sheaf.copied_pages(originals(document), sorted(own), lock), strict=True
        )
    }


def _name(revision: Revision) -> str:
    sheet = revision.sheet
    edition = {None: "", 0: ", original"}.get(sheet.revision, f", revision {sheet.revision}")
    return f"{sheet.name[:1].upper()}{sheet.name[1:]}{edition}, effective {revision.effective}"


def _title(revision: Revision) -> str:
    sheet = revision.sheet
    return titled(sheet.schedule, sheet.title) or ("Blank or reserved" if sheet.blank else "Untitled")


def _transcript(entry: ExhibitEntry, originals: Originals) -> Iterator[Block]:
    revision, sheet = entry.revision, entry.revision.sheet
    said = [meaning for _, meaning in _forms(revision, originals)]
    if sheet.medium is Medium.CONVERTED and sheet.copy is Copy.REDLINE:
        said.append("The redline lost its marks in conversion, so words of the other revision may remain.")
    said += [*map(outward, entry.notes), f"Source: {sheet.source}."]
    yield from paragraphs(_title(revision), "heading")
    yield from paragraphs(_name(revision))
    yield from paragraphs(f"NOT A FILED PAGE. {' '.join(said)}", "notice")
    headings = {id(section.lines[0]) for section in sheet.sections if section.heading and section.lines}
    for columns, lines in groupby(sheet.lines, _columns):
        if columns:
            first = WIDTH * max(0.5 if columns < 4 else 0.25, 1 / columns)
            widths = [first, *[(WIDTH - first) / (columns - 1)] * (columns - 1)]
            yield table((line.text.split("\t") for line in lines), widths)
        else:
            for line in lines:
                is_heading = id(line) in headings and len(line.text) < 60 and line.text[-1] != "."
                yield from paragraphs(line.text.replace("\t", " | "), "bold" if is_heading else "body")
    if sheet.blank:
        yield from paragraphs("This sheet is left blank.")


def _columns(line: Line) -> int:
    cells = line.text.split("\t")
    return len(cells) if fits_table(cells) else 0


def _cautions(exhibit: Exhibit, originals: Originals) -> Iterator[str]:
    forms = [form for entry in exhibit.entries for form in _forms(entry.revision, originals)]
    for form in dict.fromkeys(forms):
        yield f"{form[0]} ({counted(forms.count(form), 'sheet')}): {form[1]}"


def _cover(exhibit: Exhibit, cautions: list[str], today: date) -> Iterator[Block]:
    revisions = [entry.revision for entry in exhibit.entries]
    files = {one.sheet.source.document: one.sheet.source.file for one in revisions}
    known = f" filed by {long_date(exhibit.known_on)}" if exhibit.known_on else " on file"
    yield from paragraphs(exhibit.utility, "title")
    yield from paragraphs(f"Tariff in force on {long_date(exhibit.on)}", "subtitle")
    yield from paragraphs(
        f"{counted(len(revisions), 'sheet')}, assembled on {long_date(today)} from the documents{known}. "
        "Each filed page is reproduced as it is, with a strip added below it that names its source. "
        "A sheet or revision of which those documents show no trace is not here."
    )
    notes = [
        f"{_name(entry.revision)}: {' '.join(own)}"
        for entry in exhibit.entries
        if (own := [outward(note) for note in entry.notes if not note.startswith("Gap: ")])
    ]
    sections = (
        ("Gaps", [*map(outward, exhibit.gaps)] or ["None is known."]),
        ("Sheets that are not clean filed pages", cautions or ["None."]),
        ("Revisions that had not taken effect", exhibit.pending),
        ("Notes on particular sheets", notes),
    )
    for heading, items in sections:
        yield from paragraphs(heading if items else "", "heading")
        yield from (block for item in items for block in paragraphs(item, "item"))
    yield from paragraphs("Source documents", "heading")
    yield table(((file, sha256) for sha256, file in files.items()), (160, WIDTH - 160), ("File", "SHA-256"))


def _contents(exhibit: Exhibit, starts: list[int], originals: Originals) -> Iterator[Block]:
    rows = [
        (
            one.sheet.number or "",
            {None: "", 0: "Orig."}.get(one.sheet.revision, str(one.sheet.revision)),
            _title(one),
            str(one.effective),
            one.docket or "",
            ", ".join(short for short, _ in _forms(one, originals)) or "As filed",
            str(start + 1),
        )
        for one, start in zip((entry.revision for entry in exhibit.entries), starts, strict=True)
    ]
    yield from paragraphs("Contents", "subtitle")
    used = [any(column) for column in zip(*rows, strict=True)]
    widths = dict(compress(_COLUMNS.items(), used))
    widths["Title"] = WIDTH - sum(widths.values())
    yield table((list(compress(row, used)) for row in rows), list(widths.values()), list(widths))


def _bookmark(writer: PdfWriter, exhibit: Exhibit, pages: list[int], originals: Originals) -> None:
    placed = zip((entry.revision for entry in exhibit.entries), pages, strict=True)
    for title, group in groupby(placed, lambda one: _title(one[0])):
        own = list(group)
        parent = writer.add_outline_item(title=printable(title), page_number=own[0][1], is_open=False)
        for revision, page in own:
            forms = "".join(f" ({short.lower()})" for short, _ in _forms(revision, originals))
            writer.add_outline_item(title=printable(_name(revision) + forms), page_number=page, parent=parent)
