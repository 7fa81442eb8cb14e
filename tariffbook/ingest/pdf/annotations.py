"""Comments laid over a PDF page: markup of its text, links, and stamps or fields with text of their own."""

import ctypes
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pypdfium2.raw as raw

from tariffbook.ingest.layout.glyphs import Floats, Ints
from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.pdf.geometry import Matrix

_DECOR = {
    raw.FPDF_ANNOT_STRIKEOUT: Decor.STRUCK | Decor.TINTED,
    raw.FPDF_ANNOT_UNDERLINE: Decor.UNDERLINED | Decor.TINTED,
    raw.FPDF_ANNOT_SQUIGGLY: Decor.UNDERLINED | Decor.TINTED,
    raw.FPDF_ANNOT_HIGHLIGHT: Decor.HIGHLIGHTED,
    raw.FPDF_ANNOT_LINK: Decor.LINKED,
}
_SELF_DRAWN = {
    *(raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WIDGET, raw.FPDF_ANNOT_WATERMARK),
    *(raw.FPDF_ANNOT_LINE, raw.FPDF_ANNOT_SQUARE),
}
_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW


@dataclass(slots=True)
class Annotations:
    areas: list[tuple[int, list[float]]] = field(default_factory=list)
    """`Decor` bits, and two opposite corners in page coordinates."""
    self_drawn: bool = False
    """Some have an appearance of their own, which must be merged into the page to be read."""
    carets: int = 0

    def decor(self, boxes: Floats, to_view: Matrix) -> Ints:
        """The decor that they give to each character box."""
        decor = np.zeros(len(boxes), dtype=np.int64)
        if self.areas:
            x, y = (boxes[:, 0] + boxes[:, 2]) / 2, (boxes[:, 1] + boxes[:, 3]) / 2
            areas = to_view.boxes(np.array([corners for _, corners in self.areas])).tolist()
            for (bits, _), (left, top, right, bottom) in zip(self.areas, areas, strict=True):
                decor[(left < x) & (x < right) & (top < y) & (y < bottom)] |= int(bits)
        return decor


def read_annotations(page: Any) -> Annotations:
    found = Annotations()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        if annotation and not raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
            kind = raw.FPDFAnnot_GetSubtype(annotation)
            found.self_drawn |= kind in _SELF_DRAWN
            found.carets += kind == raw.FPDF_ANNOT_CARET
            if kind in _DECOR:
                found.areas += [(_DECOR[kind], corners) for corners in _areas(annotation)]
        raw.FPDFPage_CloseAnnot(annotation)
    return found


def _areas(annotation: Any) -> list[list[float]]:
    areas, quad, rectangle = [], raw.FS_QUADPOINTSF(), raw.FS_RECTF()
    for index in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
        if raw.FPDFAnnot_GetAttachmentPoints(annotation, index, ctypes.byref(quad)):
            x, y = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
            areas.append([min(x), min(y), max(x), max(y)])
    if not areas and raw.FPDFAnnot_GetRect(annotation, ctypes.byref(rectangle)):
        areas.append([rectangle.left, rectangle.bottom, rectangle.right, rectangle.top])
    return areas
