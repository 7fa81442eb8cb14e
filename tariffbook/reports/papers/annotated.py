"""The filing's own PDF, with each finding as an annotation and a list of them at the end."""

import io
from collections.abc import Iterator
from typing import NamedTuple

from pypdf import PdfReader, PdfWriter
from pypdf.errors import PyPdfError
from pypdf.generic import DictionaryObject, NameObject, NumberObject, PdfObject, TextStringObject

from tariffbook.model.errors import Unanswerable
from tariffbook.model.finding import Finding, Severity
from tariffbook.model.phrases import counted
from tariffbook.model.source import Box
from tariffbook.reports.papers import sheaf
from tariffbook.reports.papers.dossier import Dossier, Written
from tariffbook.reports.papers.prose import heading, numbered, outward, printable, see
from tariffbook.reports.papers.typeset import Block, paragraphs, set_pages
from tariffbook.reports.places import Original

_COLOURS = {
    Severity.ERROR: (0.7, 0.13, 0.1),
    Severity.WARNING: (0.62, 0.38, 0.0),
    Severity.NOTE: (0.3, 0.36, 0.45),
}
_GAP, _LINE = 2.5, 1.2
_TAG_LEFT, _TAG_HEIGHT, _TAG_TYPE = 12.0, 11.0, 7.0
_PRINTED = 4


class _Spot(NamedTuple):
    leaf: int
    box: Box | None


def write(dossier: Dossier) -> Written:
    writer, starts, warnings = PdfWriter(), {}, []
    for origin in dossier.audit.filing.documents:
        original = dossier.originals(origin.sha256)
        if original.pages is None:
            warnings.append(f"{origin.file} is text, so it has no pages here.")
        else:
            starts[origin.sha256] = len(writer.pages)
            _append(writer, original, dossier)
    if not starts:
        raise Unanswerable(
            "This filing is text, and has no pages to annotate. The audit report quotes its lines instead."
        )
    spots = {number: _spots(finding, starts) for number, finding in dossier.standing.items()}
    last = len(writer.pages)
    for page in set_pages(_listing(dossier, spots, [*warnings, *dossier.warnings])):
        writer.add_page(page)
    outline = writer.add_outline_item(title="Audit findings", page_number=last, bold=True)
    tags: dict[int, list[float]] = {}
    for number, finding in dossier.standing.items():
        for order, spot in enumerate(spots[number]):
            _annotate(writer, spot, number, finding, order, spots[number], tags.setdefault(spot.leaf, []))
        index = spots[number][0].leaf if spots[number] else last
        writer.add_outline_item(
            title=printable(f"{number}. {heading(finding)}"), page_number=index, parent=outline
        )
    return sheaf.saved(writer, printable(f"{dossier.utility}: filing with audit findings")), [
        *warnings,
        *dossier.warnings,
    ]


def _append(writer: PdfWriter, original: Original, dossier: Dossier) -> None:
    """With its own bookmarks and links where pypdf reads it as PDFium does, and else its pages alone."""
    assert original.pages is not None
    count = original.pages.size(1).pages
    if whole := _whole(original, count):
        writer.append(whole)
    else:
        for page in sheaf.copied_pages(original, range(1, count + 1), dossier.lock):
            writer.add_page(page)


def _whole(original: Original, count: int) -> PdfReader | None:
    if not sheaf.is_pdf(original):
        return None
    try:
        reader = PdfReader(io.BytesIO(original.data), strict=True)
        if reader.is_encrypted or len(reader.pages) != count:
            return None
        # A trial, since a failure part of the way through would leave pages behind.
        PdfWriter().append(reader)
    except (PyPdfError, ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        return None
    return reader


def _spots(finding: Finding, starts: dict[str, int]) -> list[_Spot]:
    own = (source for source in finding.sources if source.document in starts)
    return list(dict.fromkeys(_Spot(starts[one.document] + (one.page or 1) - 1, one.box) for one in own))


def _annotate(
    writer: PdfWriter,
    spot: _Spot,
    number: int,
    finding: Finding,
    order: int,
    spots: list[_Spot],
    tags: list[float],
) -> None:
    """A frame round the words, and a tag in the margin for the first of a finding's frames on each page."""
    view, colour = sheaf.View.of(writer.pages[spot.leaf]), _COLOURS[finding.severity]
    ink = " ".join(map(str, colour))
    label = f"{finding.severity.capitalize()} {number}"
    common: dict[str, PdfObject] = {
        "T": TextStringObject(label),
        "Subj": TextStringObject(printable(heading(finding))),
        "Contents": TextStringObject(printable(f"{outward(finding.message)} {see(finding)}")),
        "C": sheaf.numbers(*colour),
        "F": NumberObject(_PRINTED),
    }
    if spot.box:
        left, top, right, bottom = spot.box
        frame = Box(left - _GAP, top - _GAP, right + _GAP, bottom + _GAP)
        size = f"{frame.right - frame.left - _LINE:.2f} {frame.bottom - frame.top - _LINE:.2f}"
        square = _drawn(
            writer, view, frame, "/Square", f"{ink} RG {_LINE} w {_LINE / 2} {_LINE / 2} {size} re S"
        )
        square.update(sheaf.dictionary(**common, NM=TextStringObject(f"{finding.id}-{order}")))
        writer.add_annotation(spot.leaf, square)
    if all(other.leaf != spot.leaf for other in spots[:order]):
        top, width = _free_height(spot, view, tags), 4 + len(label) * _TAG_TYPE * 0.54
        drawing = f"{ink} rg 0 0 {width:.2f} {_TAG_HEIGHT} re f 1 g {sheaf.shown(label, 2.5, 3, _TAG_TYPE)}"
        tag = _drawn(
            writer, view, Box(_TAG_LEFT, top, _TAG_LEFT + width, top + _TAG_HEIGHT), "/Stamp", drawing
        )
        tag.update(sheaf.dictionary(**common, NM=TextStringObject(f"{finding.id}-{order}-tag")))
        writer.add_annotation(spot.leaf, tag)


def _free_height(spot: _Spot, view: sheaf.View, taken: list[float]) -> float:
    """Beside the words, or as near below as the tags already there allow."""
    top = min(max(0.0, spot.box.top if spot.box else 36.0), view.height - _TAG_HEIGHT)
    for other in sorted(taken):
        if abs(other - top) <= _TAG_HEIGHT:
            top = other + _TAG_HEIGHT + 1
    taken.append(top)
    return min(top, view.height - _TAG_HEIGHT)


def _drawn(writer: PdfWriter, view: sheaf.View, box: Box, subtype: str, drawing: str) -> DictionaryObject:
    """It brings its own appearance, so that every viewer and printer shows it alike, and upright."""
    appearance = sheaf.stream(
        writer,
        drawing,
        Type=NameObject("/XObject"),
        Subtype=NameObject("/Form"),
        BBox=sheaf.numbers(0, 0, box.right - box.left, box.bottom - box.top),
        Matrix=sheaf.numbers(*view.matrix[:4], 0, 0),
        Resources=sheaf.dictionary(Font=sheaf.dictionary(**{sheaf.FONT[1:]: sheaf.sans()})),
    )
    return sheaf.dictionary(
        Type=NameObject("/Annot"),
        Subtype=NameObject(subtype),
        Rect=view.rectangle(box),
        AP=sheaf.dictionary(N=appearance),
    )


def _listing(dossier: Dossier, spots: dict[int, list[_Spot]], warnings: list[str]) -> Iterator[Block]:
    yield from paragraphs("Audit findings", "title")
    yield from paragraphs(dossier.utility, "subtitle")
    facts = " ".join(f"{name}: {value}." for name, value in dossier.facts)
    yield from paragraphs(
        f"{facts} This list, and the frames and tags before it, are not part of the filing.", "quiet"
    )
    for warning in warnings:
        yield from paragraphs(outward(warning), "notice")
    for number, finding in dossier.standing.items():
        pages = sorted({spot.leaf + 1 for spot in spots[number]})
        marked = f"Marked on {numbered('page', pages)}." if pages else "Not marked on a page."
        yield from paragraphs(f"{finding.severity.capitalize()} {number}. {heading(finding)}", "bold")
        yield from paragraphs(outward(finding.message))
        yield from paragraphs(f"{marked} {see(finding)} Reference {finding.id}.", "quiet")
    if not dossier.standing:
        yield from paragraphs("The audit has no fault to report. The audit report says what was checked.")
    if dossier.dismissed:
        yield from paragraphs(f"Left out: {counted(len(dossier.dismissed), 'finding')} dismissed on review.")
