"""Open a PDF and read its pages."""

from collections.abc import Collection
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffbook.ingest import limits
from tariffbook.ingest.marks.decide import settle
from tariffbook.ingest.marks.draft import Draft
from tariffbook.ingest.pdf.annotations import read_annotations
from tariffbook.ingest.pdf.calls import PDFIUM_LOCK, address
from tariffbook.ingest.pdf.drawing import read_drawing
from tariffbook.ingest.pdf.geometry import Matrix, turning
from tariffbook.ingest.pdf.letters import read_letters
from tariffbook.ingest.pdf.page import draft_page
from tariffbook.ingest.pdf.picture import take_picture
from tariffbook.ingest.scan import read_scans
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Medium, Origin, Page
from tariffbook.model.progress import Progress, silent

DAMAGED = "The page is damaged and could not be opened. Get the file again."
CARETS = "Text inserted by comments on the page was not read. Check the comments in a PDF viewer."


def read_pdf(
    origin: Origin, data: bytes, pages: Collection[int] | None, progress: Progress
) -> tuple[Page, ...]:
    with PDFIUM_LOCK:
        pdf = _open(origin.file, data)
        count = len(pdf)
    try:
        limits.enforce(origin.file, count, limits.PAGES, "pages")
        wanted = [number for number in range(1, count + 1) if pages is None or number in pages]
        drafts = _drafts(origin, pdf, wanted, progress)
        return settle(
            lambda each: (drafts if each in drafts else _drafts(origin, pdf, [each]))[each], count, pages
        )
    finally:
        with PDFIUM_LOCK:
            pdf.close()


def count_pdf(file: str, data: bytes) -> int:
    with PDFIUM_LOCK, closing(_open(file, data)) as pdf:
        limits.enforce(file, len(pdf), limits.PAGES, "pages")
        return len(pdf)


def _drafts(origin: Origin, pdf: Any, numbers: list[int], progress: Progress = silent) -> dict[int, Draft]:
    drafts, scans = {}, {}
    for number in numbers:
        draft = drafts[number] = _draft(origin, pdf, number)
        if draft.page.medium is not Medium.TYPESET and draft.page.problem != DAMAGED:
            scans[number] = (draft, partial(take_picture, origin.file, pdf, draft.page))
        progress(f"Reading {origin.file}", len(drafts), len(numbers))
    return drafts | dict(zip(scans, read_scans(origin, list(scans.values()), progress), strict=True))


def _open(file: str, data: bytes) -> Any:
    # PDFium would rebuild what it can of a file cut short, and lose the rest without a word.
    if b"%%EOF" not in data.rstrip(b"\0")[-65536:]:
        raise UnreadableFile(f"{file} is truncated: the PDF stops before its end. Download or copy it again.")
    try:
        return pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise UnreadableFile(
                f"{file} is password-protected. Save a copy without the password."
            ) from error
        raise UnreadableFile(
            f"{file} is a damaged PDF, or has no pages. Download or export it again."
        ) from error


def _draft(origin: Origin, pdf: Any, number: int) -> Draft:
    with PDFIUM_LOCK, ExitStack() as handles:
        page = raw.FPDF_LoadPage(pdf.raw, number - 1)
        if not page:
            return Draft(Page(number, (), medium=Medium.UNREAD, problem=DAMAGED))
        handles.callback(raw.FPDF_ClosePage, page)
        to_view, width, height = _view(page)
        annotations = read_annotations(page)
        if (
            annotations.self_drawn
            and raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY) == raw.FLATTEN_SUCCESS
        ):
            page = raw.FPDF_LoadPage(pdf.raw, number - 1)
            handles.callback(raw.FPDF_ClosePage, page)
        drawing = read_drawing(origin.file, address(page), to_view)
        text_page = raw.FPDFText_LoadPage(page)
        handles.callback(raw.FPDFText_ClosePage, text_page)
        letters = read_letters(origin.file, text_page, to_view)
    decor = annotations.decor(letters.box if letters else np.zeros((0, 4)), to_view)
    draft = draft_page(Page(number, (), width, height), origin, letters, decor, drawing)
    if annotations.carets and not draft.page.problem:
        return Draft(replace(draft.page, problem=CARETS), draft.decor)
    return draft


def _view(page: Any) -> tuple[Matrix, float, float]:
    """From page coordinates to a viewer's, and the size that it shows."""
    crop = raw.FS_RECTF()
    raw.FPDF_GetPageBoundingBox(page, crop)
    upright = Matrix(1, 0, 0, -1, -crop.left, crop.top)
    width, height = max(crop.right - crop.left, 1.0), max(crop.top - crop.bottom, 1.0)
    if quarter_turns := raw.FPDFPage_GetRotation(page):
        turn, width, height = turning(-90 * quarter_turns, width, height)
        return upright.then(turn), width, height
    return upright, width, height
