"""The documents behind the numbers, to be looked at."""

import hashlib
from collections.abc import Sequence
from functools import cached_property

from tariffbook.book.arguments import PathArgument, as_paths
from tariffbook.book.base import BookBase
from tariffbook.book.reading import load_file
from tariffbook.model.page import Line
from tariffbook.reports.pages import Pages, has_pictures


class Original:
    """A document as it was given. A PDF or scan has `pages` to draw; text and Word have `lines` to quote."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data

    @cached_property
    def pages(self) -> Pages | None:
        from tariffbook.ingest.pdf.calls import PDFIUM_LOCK

        return Pages(self.name, self.data, PDFIUM_LOCK) if has_pictures(self.data) else None

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        from tariffbook.ingest import read_document

        return tuple(read_document(self.name, self.data).lines())


class Documents(BookBase):
    def document(self, sha256: str, *, paths: PathArgument | Sequence[PathArgument] = ()) -> Original:
        """The document that a source's `document` names: one of `paths`, or else the stored one."""
        for name, data in map(load_file, as_paths(paths)):
            if hashlib.sha256(data).hexdigest() == sha256:
                return Original(name, data)
        return Original(*self._store.document(sha256))
