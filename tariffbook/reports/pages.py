"""Pictures of the pages of a PDF or a scan, and of the strip of a page on which a citation lies.

All positions are points from the top left corner of the page as a viewer shows it, as in `Source.box`.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tariffbook.model.errors import Unanswerable, UnreadableFile
from tariffbook.model.paper import paper_size
from tariffbook.model.source import Box, enclose

if TYPE_CHECKING:
    from PIL.Image import Image

_PDF = re.compile(rb"%PDF-\d")
_IMAGE = re.compile(rb"\x89PNG|\xff\xd8\xff|II[*+]\x00|MM\x00[*+]")
_MOST_PIXELS_ACROSS = 4000
_SURVEY_SCALE = 0.5
_PAPER = 235
_OUTLINE = (179, 38, 30)
_OUTLINE_GAP = 2.0


@dataclass(frozen=True, slots=True)
class PageSize:
    width: float
    height: float
    pages: int
    """How many pages the document has."""

    @property
    def whole(self) -> Box:
        return Box(0.0, 0.0, self.width, self.height)

    def around(self, boxes: Iterable[Box], margin: float = 54.0) -> Box:
        """The strip that holds the boxes. It is as wide as the page, since a price's label is far from it."""
        own = list(boxes)
        if not own:
            return self.whole
        inner = enclose(own)
        height = min(self.height, inner.bottom - inner.top + 2 * margin)
        top = max(0.0, min(inner.top - margin, self.height - height))
        return Box(0.0, top, self.width, top + height)


def has_pictures(data: bytes) -> bool:
    """False for text and Word files, whose places are quoted instead."""
    return not data.startswith(b"PK\x03\x04") and bool(_PDF.search(data, 0, 1024) or _IMAGE.match(data))


class Pages:
    """One document's pages. `lock` is the one that every use of PDFium must hold."""

    def __init__(self, name: str, data: bytes, lock: AbstractContextManager[object]) -> None:
        if not has_pictures(data):
            raise Unanswerable(f"{name} is text, and has no page pictures.")
        self._name, self._data, self._lock = name, data, lock
        self._inked: dict[int, Box] = {}
        self._is_pdf = bool(_PDF.search(data, 0, 1024))

    def size(self, page: int) -> PageSize:
        return self._open(page, None, None)[0]

    def inked(self, page: int) -> Box:
        """The page less its blank margins."""
        if page not in self._inked:
            size, picture = self._open(page, None, _SURVEY_SCALE)
            assert picture is not None
            found = picture.convert("L").point(lambda shade: 255 * (shade < _PAPER)).getbbox()
            zoom = picture.width / size.width
            self._inked[page] = Box(*(edge / zoom for edge in found)) if found else size.whole
        return self._inked[page]

    def png(
        self, page: int, *, region: Box | None = None, outline: Sequence[Box] = (), scale: float = 2.0
    ) -> bytes:
        """The page or a region of it, at `scale` pixels a point, with a frame drawn round each `outline`."""
        from PIL import ImageDraw

        size, picture = self._open(page, region, scale)
        assert picture is not None
        shown = _within(region, size)
        zoom = picture.width / (shown.right - shown.left)
        for box in outline:
            corners = (
                *(box.left - shown.left - _OUTLINE_GAP, box.top - shown.top - _OUTLINE_GAP),
                *(box.right - shown.left + _OUTLINE_GAP, box.bottom - shown.top + _OUTLINE_GAP),
            )
            frame = [edge * zoom for edge in corners]
            ImageDraw.Draw(picture).rectangle(frame, outline=_OUTLINE, width=max(1, round(zoom)))
        output = io.BytesIO()
        picture.save(output, "PNG", compress_level=3)
        return output.getvalue()

    def _open(self, page: int, region: Box | None, scale: float | None) -> tuple[PageSize, Image | None]:
        """With no scale, nothing is drawn."""
        return (self._from_pdf if self._is_pdf else self._from_scan)(page, region, scale)

    def _from_pdf(self, page: int, region: Box | None, scale: float | None) -> tuple[PageSize, Image | None]:
        import pypdfium2 as pdfium

        try:
            with self._lock, closing(pdfium.PdfDocument(self._data)) as pdf:
                self._check(page, len(pdf))
                width, height = pdf.get_page_size(page - 1)
                size = PageSize(width, height, len(pdf))
                if scale is None:
                    return size, None
                left, top, right, bottom = shown = _within(region, size)
                cut = (left, size.height - bottom, size.width - right, top)
                with closing(pdf[page - 1].render(_bounded(scale, shown), crop=cut)) as bitmap:
                    return size, bitmap.to_pil().convert("RGB").copy()
        except (pdfium.PdfiumError, ValueError) as error:
            raise self._damaged(page) from error

    def _from_scan(self, page: int, region: Box | None, scale: float | None) -> tuple[PageSize, Image | None]:
        from PIL import Image, ImageOps

        try:
            with Image.open(io.BytesIO(self._data)) as file:
                count = getattr(file, "n_frames", 1)
                self._check(page, count)
                file.seek(page - 1)
                frame = ImageOps.exif_transpose(file)
                size = PageSize(*paper_size(frame.size, frame.info.get("dpi")), count)
                if scale is None:
                    return size, None
                shown = _within(region, size)
                across, down = frame.width / size.width, frame.height / size.height
                cut = (shown.left * across, shown.top * down, shown.right * across, shown.bottom * down)
                zoom = _bounded(scale, shown)
                pixels = (round((shown.right - shown.left) * zoom), round((shown.bottom - shown.top) * zoom))
                return size, frame.convert("RGB").resize(
                    pixels, Image.Resampling.LANCZOS, _pixels(cut, frame)
                )
        except (OSError, ValueError, EOFError, Image.DecompressionBombError) as error:
            raise self._damaged(page) from error

    def _check(self, page: int, count: int) -> None:
        if not 1 <= page <= count:
            raise Unanswerable(f"{self._name} has no page {page}. Its pages run from 1 to {count}.")

    def _damaged(self, page: int) -> UnreadableFile:
        return UnreadableFile(f"Page {page} of {self._name} can't be drawn. Open the file in a viewer.")


def _pixels(cut: tuple[float, ...], frame: Image) -> tuple[float, float, float, float]:
    return cut[0], cut[1], min(cut[2], frame.width), min(cut[3], frame.height)


def _within(region: Box | None, size: PageSize) -> Box:
    """The part of the region that is on the page; the whole page, where none is."""
    if region is None:
        return size.whole
    left, top = max(0.0, region.left), max(0.0, region.top)
    right, bottom = min(size.width, region.right), min(size.height, region.bottom)
    return Box(left, top, right, bottom) if right - left >= 2 and bottom - top >= 2 else size.whole


def _bounded(scale: float, shown: Box) -> float:
    return min(scale, _MOST_PIXELS_ACROSS / max(shown.right - shown.left, shown.bottom - shown.top))
