"""Filed pages as PDF pages that can be added to, and positions on them."""

import io
from collections.abc import Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass

import pypdfium2 as pdfium
from PIL import Image
from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    IndirectObject,
    NameObject,
    PdfObject,
    RectangleObject,
)

from tariffbook.model.errors import UnreadableFile
from tariffbook.model.source import Box
from tariffbook.reports.pages import Pages
from tariffbook.reports.places import Original

FONT = "/TariffbookSans"
_SCAN_SCALE = 200 / 72
_STRIP_HEIGHT, _STRIP_MARGIN, _STRIP_TYPE = 28.0, 24.0, 7.0


@dataclass(frozen=True, slots=True)
class View:
    """A page as a viewer shows it: cropped, and turned."""

    width: float
    height: float
    matrix: tuple[float, float, float, float, float, float]
    """From points above and right of the corner that a viewer shows bottom left, to the page's own."""

    @classmethod
    def of(cls, page: PageObject) -> "View":
        media, crop = _corners(page.mediabox), _corners(page.cropbox)
        left, bottom, right, top = (*map(max, media[:2], crop[:2]), *map(min, media[2:], crop[2:]))
        if right <= left or top <= bottom:
            left, bottom, right, top = media
        across, up = right - left, top - bottom
        return (
            cls(across, up, (1, 0, 0, 1, left, bottom)),
            cls(up, across, (0, 1, -1, 0, right, bottom)),
            cls(across, up, (-1, 0, 0, -1, right, top)),
            cls(up, across, (0, -1, 1, 0, left, top)),
        )[int(page.rotation) // 90 % 4]

    def rectangle(self, box: Box) -> RectangleObject:
        a, b, c, d, e, f = self.matrix
        corners = ((box.left, self.height - box.bottom), (box.right, self.height - box.top))
        xs, ys = zip(*((a * x + c * y + e, b * x + d * y + f) for x, y in corners), strict=True)
        return RectangleObject((min(xs), min(ys), max(xs), max(ys)))


def _corners(box: RectangleObject) -> tuple[float, float, float, float]:
    (left, right), (bottom, top) = sorted(map(float, box[0:3:2])), sorted(map(float, box[1:4:2]))
    return left, bottom, right, top


def is_pdf(original: Original) -> bool:
    return original.pages is not None and b"%PDF-" in original.data[:1024]


def copied_pages(
    original: Original, numbers: Sequence[int], lock: AbstractContextManager[object]
) -> list[PageObject]:
    """PDFium does the copying, so locked and damaged files give the same pages as when they were read."""
    assert original.pages is not None
    if not is_pdf(original):
        return [_scanned_page(original.pages, number) for number in numbers]
    output = io.BytesIO()
    try:
        with (
            lock,
            closing(pdfium.PdfDocument(original.data)) as pdf,
            closing(pdfium.PdfDocument.new()) as copy,
        ):
            copy.import_pages(pdf, [number - 1 for number in numbers])
            copy.save(output)
    except pdfium.PdfiumError as error:
        raise UnreadableFile(
            f"The pages of {original.name} can't be copied. Print it to a new PDF, and use that."
        ) from error
    return list(PdfReader(output).pages)


def _scanned_page(pages: Pages, number: int) -> PageObject:
    output = io.BytesIO()
    with Image.open(io.BytesIO(pages.png(number, scale=_SCAN_SCALE))) as picture:
        picture.save(output, "PDF", resolution=picture.width / pages.size(number).width * 72, quality=85)
    return PdfReader(output).pages[0]


def dictionary(**entries: PdfObject) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{name}"): value for name, value in entries.items()})


def numbers(*values: float) -> ArrayObject:
    return ArrayObject(map(FloatObject, values))


def sans() -> DictionaryObject:
    names = {"Type": "Font", "Subtype": "Type1", "BaseFont": "Helvetica", "Encoding": "WinAnsiEncoding"}
    return dictionary(**{key: NameObject(f"/{name}") for key, name in names.items()})


def shown(text: str, x: float, y: float, size: float) -> str:
    """In hexadecimal, so that no text can be taken for an operator."""
    return f"BT {FONT} {size:.2f} Tf {x:.2f} {y:.2f} Td <{text.encode('cp1252', 'replace').hex()}> Tj ET "


def stream(writer: PdfWriter, content: str, **entries: PdfObject) -> IndirectObject:
    drawing = DecodedStreamObject()
    drawing.set_data(content.encode("ascii"))
    drawing.update(dictionary(**entries))
    return writer._add_object(drawing)


def add_strip(writer: PdfWriter, page: PageObject, lines: Sequence[str]) -> None:
    """Lengthen the page by a strip that holds two lines, so that nothing filed is covered."""
    from reportlab.pdfbase.pdfmetrics import stringWidth

    view = View.of(page)
    room = view.width - 2 * _STRIP_MARGIN
    drawing = (
        f"\nQ q {' '.join(f'{one:.3f}' for one in view.matrix)} cm 1 0 0 1 0 {-_STRIP_HEIGHT} cm "
        f"0.94 g 0 0 {view.width:.2f} {_STRIP_HEIGHT} re f 0 g "
    )
    for line, height in zip(lines, (17.0, 8.0), strict=True):
        size = min(_STRIP_TYPE, max(1.0, room / max(1.0, stringWidth(line, "Helvetica", 1))))
        drawing += shown(line, _STRIP_MARGIN, height, size)
    own = page.raw_get("/Contents") if "/Contents" in page else ArrayObject()
    parts = found if isinstance(found := own.get_object(), ArrayObject) else [own]
    page[NameObject("/Contents")] = ArrayObject(
        [stream(writer, "q\n"), *parts, stream(writer, f"{drawing}Q")]
    )
    _within(_within(page, "/Resources"), "/Font")[NameObject(FONT)] = sans()
    page.mediabox = page.cropbox = view.rectangle(Box(0, 0, view.width, view.height + _STRIP_HEIGHT))
    for name in ("/TrimBox", "/BleedBox", "/ArtBox", "/AA"):
        page.pop(name, None)


def _within(parent: DictionaryObject, name: str) -> DictionaryObject:
    child = parent.get(name, dictionary()).get_object()
    if name not in parent or not isinstance(child, DictionaryObject):
        child = parent[NameObject(name)] = dictionary()
    return child


def saved(writer: PdfWriter, title: str) -> bytes:
    writer.add_metadata({"/Title": title, "/Producer": "tariffbook"})
    writer.page_mode = "/UseOutlines"
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()
