"""TIFF, PNG and JPEG files, read as scans."""

import io
import struct
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from PIL import Image, ImageOps

from tariffbook.ingest import limits
from tariffbook.ingest.marks.decide import settle
from tariffbook.ingest.marks.draft import Draft
from tariffbook.ingest.scan import read_scans
from tariffbook.ingest.scan.sighting import Picture, reading_scale
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Medium, Origin, Page
from tariffbook.model.paper import paper_size
from tariffbook.model.progress import Progress, silent

_PICTURE = "The file is a picture, with no text layer."
_SMALLER = "Scan it at 300 dpi"


def read_images(
    origin: Origin, data: bytes, pages: Collection[int] | None, progress: Progress
) -> tuple[Page, ...]:
    with _opened(origin.file, data) as image:
        # A JPEG's further frames are previews, and a PNG's are animation.
        count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
        limits.enforce(origin.file, count, limits.PAGES, "pages")
        for frame in range(count):
            image.seek(frame)
            limits.enforce(origin.file, image.width * image.height, limits.IMAGE_PIXELS, "pixels", _SMALLER)

    def read(numbers: list[int], progress: Progress) -> list[Draft]:
        unread = (Draft(Page(number, (), medium=Medium.UNREAD, problem=_PICTURE)) for number in numbers)
        cameras = (partial(_picture, origin.file, data, number) for number in numbers)
        return read_scans(origin, list(zip(unread, cameras, strict=True)), progress)

    wanted = [number for number in range(1, count + 1) if pages is None or number in pages]
    drafts = dict(zip(wanted, read(wanted, progress), strict=True))
    return settle(lambda number: drafts.get(number) or read([number], silent)[0], count, pages)


@contextmanager
def _opened(file: str, data: bytes) -> Iterator[Image.Image]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(data), formats=("TIFF", "PNG", "JPEG"))
        with image:
            yield image
    except Image.DecompressionBombError as error:
        limit = f"{limits.IMAGE_PIXELS:,}"
        raise UnreadableFile(f"{file} has more than the limit of {limit} pixels. {_SMALLER}.") from error
    except (OSError, SyntaxError, ValueError, TypeError, KeyError, EOFError, struct.error) as error:
        raise UnreadableFile(f"{file} is a damaged or truncated picture. Scan or copy it again.") from error


def _picture(file: str, data: bytes, number: int) -> Picture:
    with _opened(file, data) as opened:
        opened.seek(number - 1)
        image = _plain(ImageOps.exif_transpose(opened))
        width, height = paper_size(image.size, opened.info.get("dpi"))
    scale = reading_scale(max(image.width / width, image.height / height), width, height)
    size = (max(round(width * scale), 1), max(round(height * scale), 1))
    return Picture(np.asarray(image.resize(size, Image.Resampling.BICUBIC)), scale)


def _plain(image: Image.Image) -> Image.Image:
    """Eight-bit grey or colour, on white."""
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image, np.float32)
        return Image.fromarray((deep * (255 / max(float(deep.max()), 1.0))).clip(0, 255).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("L" if image.mode in ("1", "L") else "RGB")
