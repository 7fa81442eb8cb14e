"""Join the stages of extraction, and fill what one sheet lacks from the rest of its filing."""

from collections.abc import Sequence

from tariffbook.extract.sections import split_sections
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.page import Document
from tariffbook.model.sheet import Sheet

_NOTHING_SUPPLIED = Supplied()


def extract_filing(documents: Sequence[Document], supplied: Supplied = _NOTHING_SUPPLIED) -> Filing:
    """The one filing that the documents make up."""
    sheets = [
        Sheet(page.lines[0].source(), pages=(page.number or 1,), sections=split_sections(page.lines))
        for document in documents
        for page in document.pages
        if page.lines
    ]
    return Filing(tuple(document.origin for document in documents), tuple(sheets), supplied.utility)
