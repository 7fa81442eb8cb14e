"""A PDF page as a picture for OCR."""

from contextlib import closing
from typing import Any

import numpy as np
import pypdfium2.raw as raw

from tariffbook.ingest import limits
from tariffbook.ingest.pdf.calls import PDFIUM_LOCK
from tariffbook.ingest.scan.sighting import Picture, reading_scale
from tariffbook.model.page import Medium, Page
from tariffbook.model.source import Box

_FULL_PAGE = 0.5


def take_picture(file: str, pdf: Any, draft: Page) -> Picture:
    with PDFIUM_LOCK, closing(pdf[(draft.number or 1) - 1]) as page:
        width, height = (max(side, 1.0) for side in page.get_size())
        native, grey = _scan_quality(file, page, width * height)
        scale = reading_scale(native, width, height)
        with closing(page.render(scale=scale, grayscale=grey, rev_byteorder=True)) as bitmap:
            pixels = np.array(bitmap.to_numpy())
    return Picture(pixels.reshape(pixels.shape[:2]) if grey else pixels, scale, _layer(draft))


def _scan_quality(file: str, page: Any, area: float) -> tuple[float, bool]:
    """The pixels to the point of the page's sharpest large image, and whether it is one grey image."""
    images = list(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
    scales = []
    for image in images:
        across, down = image.get_px_size()
        limits.enforce(
            file, across * down, limits.IMAGE_PIXELS, "pixels in one picture", "Scan it at 300 dpi"
        )
        left, bottom, right, top = image.get_bounds()
        if (covered := (right - left) * (top - bottom)) > _FULL_PAGE * area:
            scales.append((across * down / covered) ** 0.5)
    if len(images) != 1 or not scales:
        return float("inf"), False
    return scales[0], 0 < images[0].get_metadata().bits_per_pixel <= 1


def _layer(draft: Page) -> tuple[tuple[str, Box], ...]:
    lines = draft.lines if draft.medium is Medium.SCANNED else ()
    cited = ((word.text, line.source(word.start, word.end).box) for line in lines for word in line.words())
    return tuple((text, box) for text, box in cited if box)
