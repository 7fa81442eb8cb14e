"""Part a Word file into pages, each with its section's header and footer."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from tariffbook.ingest import limits
from tariffbook.ingest.flowed import Look, Placed, build_line
from tariffbook.ingest.marks.decide import settle
from tariffbook.ingest.marks.draft import Decor, Draft
from tariffbook.ingest.word.flow import Flow, Frame, Row, children
from tariffbook.ingest.word.package import Package
from tariffbook.ingest.word.pictures import has_large_picture
from tariffbook.ingest.word.runs import PAGE_NUMBER, Note
from tariffbook.ingest.word.styles import Properties, Styles, is_on, points, properties, value, whole
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Origin, Page, Style
from tariffbook.model.source import Box

EMBEDDED = "An embedded sheet or document was not read. Save the file as PDF to have it read."
PICTURE = "A picture or chart on the page was not read. Check it for rates."
_MARGIN = 36.0
_LEADING = 1.2


@dataclass(slots=True)
class _Leaf:
    """A page before it is set."""

    section: Properties
    printed_number: int
    header: list[Row]
    footer: list[Row]
    body: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)
    problem: str | None = None


def read_word(origin: Origin, data: bytes, pages: Collection[int] | None) -> tuple[Page, ...]:
    leaves = _Paginator(origin.file, Package(origin.file, data)).leaves()
    drafts = [_draft(origin, leaf, number) for number, leaf in enumerate(leaves, 1)]
    if not any(draft.page.lines for draft in drafts):
        raise UnreadableFile(f"{origin.file} holds no text. If it holds pictures of pages, save it as PDF.")
    # Where changes are tracked and nothing is struck by hand, an underline is only an underline.
    tracked = any(draft.page.changed for draft in drafts)
    by_hand = any(bits & Decor.STRUCK for draft in drafts for decor in draft.decor for bits in set(decor))
    stated = tracked and not by_hand
    return settle(lambda number: replace(drafts[number - 1], stated=stated), len(drafts), pages)


class _Paginator:
    def __init__(self, file: str, package: Package) -> None:
        self._file, self._package = file, package
        styles = Styles(package.of_kind("styles"), package.of_kind("numbering"))
        # Apart, so that the body's paragraphs are numbered without those of the margins.
        self._body, self._margins = Flow(styles), Flow(styles)
        self._notes = {
            (note.tag, note.get("id")): note
            for kind in ("footnotes", "endnotes")
            for note in package.of_kind(kind)
        }
        self._endnotes: list[Row] = []
        self._facing = is_on(properties(package.of_kind("settings")), "evenAndOddHeaders")
        self._parts: dict[tuple[str, str], list[Row]] = {}
        self._leaves: list[_Leaf] = []

    def leaves(self) -> list[_Leaf]:
        for layout, blocks in _sections(self._package.body):
            section = properties(layout)
            width = points(value(section, "pgSz", "w"), 612)
            frame = Frame(
                points(value(section, "pgMar", "left"), 72),
                width - points(value(section, "pgMar", "right"), 72),
            )
            # A section keeps the headers and footers of the one before, unless it names its own.
            for reference in children(layout, "headerReference", "footerReference"):
                part = self._package.linked(reference.get("id", ""))
                self._parts[reference.tag, reference.get("type", "default")] = self._margins.rows(part, frame)
            if not self._leaves or value(section, "type") not in ("continuous", "nextColumn"):
                self._turn(section, opens_section=True)
            for block in blocks:
                self._add(block, section, frame)
        if len(self._leaves) > 1 and not self._has_text() and not self._leaves[-1].problem:
            self._leaves.pop()
        self._leaves[-1].body += self._endnotes
        return self._leaves

    def _add(self, block: Element, section: Properties, frame: Frame) -> None:
        for row in [] if block.tag == "altChunk" else self._body.block(block, frame):
            if row.new_page and (self._has_text() or self._leaves[-1].problem):
                self._turn(section, opens_section=False)
            self._leaves[-1].body.append(row)
            for note in (self._body.notes[index] for index in row.notes):
                place = self._endnotes if note.kind == "endnote" else self._leaves[-1].notes
                place += self._note(note, frame)
        if block.tag == "altChunk" or block.find(".//object") is not None:
            self._leaves[-1].problem = EMBEDDED
        elif has_large_picture(block):
            self._leaves[-1].problem = PICTURE

    def _has_text(self) -> bool:
        return any(row.placed for row in reversed(self._leaves[-1].body))

    def _turn(self, section: Properties, *, opens_section: bool) -> None:
        number = self._leaves[-1].printed_number + 1 if self._leaves else 1
        if opens_section:
            number = whole(value(section, "pgNumType", "start"), number)
        kind = "even" if self._facing and number % 2 == 0 else "default"
        kind = "first" if opens_section and is_on(section, "titlePg") else kind
        header, footer = (
            self._parts.get((name, kind), []) for name in ("headerReference", "footerReference")
        )
        self._leaves.append(_Leaf(section, number, header, footer))
        limits.enforce(self._file, len(self._leaves), limits.PAGES, "pages")

    def _note(self, note: Note, frame: Frame) -> list[Row]:
        text = self._notes.get((note.kind, note.identifier))
        rows = [] if text is None else self._margins.rows(text, replace(frame, mark=note.mark))
        if rows:
            label = Placed(frame.left - 8, 3.0, f"{note.label} ", Look(note.mark, Style.RAISED))
            rows[0].placed.insert(0, label)
        return rows


def _sections(body: Element) -> Iterator[tuple[Element, list[Element]]]:
    """Each section's layout, which Word keeps at its end, and its paragraphs and tables."""
    blocks = []
    for block in children(body, "p", "tbl", "altChunk"):
        blocks.append(block)
        if (layout := block.find("pPr/sectPr")) is not None:
            yield layout, blocks
            blocks = []
    last = body.find("sectPr")
    yield Element("sectPr") if last is None else last, blocks


def _height(row: Row) -> float:
    return _LEADING * max((each.look.size for each in row.placed), default=10.0)


def _draft(origin: Origin, leaf: _Leaf, number: int) -> Draft:
    above, below = [*leaf.header, Row(0), *leaf.body], [Row(0), *leaf.notes, *leaf.footer]
    needed = 2 * _MARGIN + sum(map(_height, above + below))
    height = max(points(value(leaf.section, "pgSz", "h"), 792), needed)
    lines, decor, rules = [], [], []
    for top, rows in ((_MARGIN, above), (height - _MARGIN - sum(map(_height, below)), below)):
        for row in rows:
            placed = (
                each._replace(text=each.text.replace(PAGE_NUMBER, str(leaf.printed_number)))
                for each in row.placed
            )
            if built := build_line(placed, top + 1, origin, number, row.paragraph, row.heading):
                lines.append(built[0])
                decor.append(built[1])
            rules += _cell_rules(row, top, top + _height(row))
            top += _height(row)
    width = points(value(leaf.section, "pgSz", "w"), 612)
    page = Page(number, tuple(lines), width, height, rules=tuple(dict.fromkeys(rules)), problem=leaf.problem)
    return Draft(page, tuple(decor) if any(decor) else ())


def _cell_rules(row: Row, top: float, bottom: float) -> list[Box]:
    levels = [top] * row.ruled_above + [bottom] * row.ruled_below
    return [Box(x, top, x, bottom) for x in row.walls] + [
        Box(row.walls[0], y, row.walls[-1], y) for y in levels
    ]
