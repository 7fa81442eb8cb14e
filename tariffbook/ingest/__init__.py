"""A file becomes pages of positioned text, each character kept, inserted or deleted."""

import re
from collections.abc import Collection
from hashlib import sha256

from tariffbook.ingest import limits
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Document, Origin
from tariffbook.model.progress import Progress, silent

_PDF = re.compile(rb"%PDF-\d")
_IMAGE = re.compile(rb"\x89PNG|\xff\xd8\xff|II[*+]\x00|MM\x00[*+]")
_WEB_PAGE = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html|\?xml)", re.IGNORECASE)
_ZIP, _OLD_OFFICE, _RICH_TEXT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf"


def read_document(
    name: str, data: bytes, *, pages: Collection[int] | None = None, progress: Progress = silent
) -> Document:
    """Read a PDF, Word, image, text or Markdown file, known by its content and not by its name.

    `pages` picks pages by number from 1; they read just as they do in the whole document.
    Raises UnreadableFile.
    """
    _refuse_unreadable(name, data)
    origin = Origin(name, sha256(data).hexdigest())
    if data.startswith(_ZIP):
        from tariffbook.ingest.word.document import read_word

        return Document(origin, read_word(origin, data, pages))
    if _is_pdf(data):
        from tariffbook.ingest.pdf.document import read_pdf

        return Document(origin, read_pdf(origin, data, pages, progress))
    if _IMAGE.match(data):
        from tariffbook.ingest.images import read_images

        return Document(origin, read_images(origin, data, pages, progress))
    from tariffbook.ingest.text.document import read_text

    found = read_text(origin, data)
    wanted = (page for page in found if pages is None or page.number is None or page.number in pages)
    return Document(origin, tuple(wanted))


def count_pages(name: str, data: bytes) -> int | None:
    """The length of a PDF, whose pages can be read apart from each other. None for any other file."""
    _refuse_unreadable(name, data)
    if data.startswith(_ZIP) or not _is_pdf(data):
        return None
    from tariffbook.ingest.pdf.document import count_pdf

    return count_pdf(name, data)


def is_plain(data: bytes) -> bool:
    """Whether the file is read without any C library that it could crash: text, or a file to refuse."""
    return not (data.startswith(_ZIP) or _is_pdf(data) or _IMAGE.match(data))


def _is_pdf(data: bytes) -> bool:
    return bool(_PDF.search(data, 0, 1024))


def _refuse_unreadable(name: str, data: bytes) -> None:
    limits.enforce(name, len(data), limits.FILE_BYTES, "bytes")
    if not data:
        raise UnreadableFile(f"{name} is empty. Download or copy it again.")
    if data.startswith(_OLD_OFFICE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise UnreadableFile(f"{name} is password-protected. Save a copy without the password.")
    if data.startswith((_OLD_OFFICE, _RICH_TEXT)):
        raise UnreadableFile(f"{name} is in an older Office format. Save it as .docx or PDF.")
    if _WEB_PAGE.match(data, 0, 1024) and not _is_pdf(data):
        raise UnreadableFile(
            f"{name} is a web page or XML. Download the tariff itself, or print the page to PDF."
        )
