"""Join the stages of extraction."""

from collections.abc import Sequence
from dataclasses import replace

from tariffbook.extract.identity import split_pages
from tariffbook.extract.prices import read_prices
from tariffbook.extract.provisions import read_provisions
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.page import Document, Page
from tariffbook.model.sheet import Sheet

_NOTHING_SUPPLIED = Supplied()


def extract_filing(documents: Sequence[Document], supplied: Supplied = _NOTHING_SUPPLIED) -> Filing:
    """The one filing that the documents make up."""
    splits = [split_pages(document) for document in documents]
    sheets = [s for d, split in zip(documents, splits, strict=True) for s in _read_bodies(split.sheets, d)]
    utility = next(filter(None, (split.utility for split in splits)), supplied.utility)
    return Filing(tuple(document.origin for document in documents), tuple(sheets), utility)


def _read_bodies(sheets: Sequence[Sheet], document: Document) -> list[Sheet]:
    """The sheets and their priors, with prices and provisions."""
    pages = {page.number: page for page in document.pages}
    last: dict[tuple[object, ...], Sheet] = {}
    read = []
    for sheet in sheets:
        own = [pages[number] for number in sheet.pages if number in pages]
        # Clean and redline pages may alternate, so each copy continues its own kind.
        series = (sheet.schedule, sheet.title, sheet.copy)
        previous = (last.get(series) or (read[-1] if read else None)) if sheet.continued else None
        prior = sheet.prior and _read_body(sheet.prior, previous and (previous.prior or previous), own)
        last[series] = replace(_read_body(sheet, previous, own), prior=prior)
        read.append(last[series])
    return read


def _read_body(sheet: Sheet, previous: Sheet | None, pages: Sequence[Page]) -> Sheet:
    return read_provisions(read_prices(sheet, previous, pages), previous)
