"""A file becomes pages of positioned text, each character kept, inserted or deleted."""

from collections.abc import Collection
from hashlib import sha256

from tariffbook.model.page import Document, Origin
from tariffbook.model.progress import Progress, silent


def read_document(
    name: str, data: bytes, *, pages: Collection[int] | None = None, progress: Progress = silent
) -> Document:
    origin = Origin(name, sha256(data).hexdigest())
    if b"%PDF-" in data[:1024]:
        from tariffbook.ingest.pdf.document import read_pdf

        return Document(origin, read_pdf(origin, data, pages, progress))
    from tariffbook.ingest.text import read_text

    return Document(origin, read_text(origin, data))
