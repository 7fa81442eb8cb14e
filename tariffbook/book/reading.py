"""Reading documents without storing them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from tariffbook.book.arguments import PathArgument, as_copy
from tariffbook.book.base import BookBase
from tariffbook.model.errors import Unanswerable, UnreadableFile
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.page import Page
from tariffbook.model.progress import Progress, silent

if TYPE_CHECKING:
    from tariffbook.book.readers import Readers

_NOTHING_SUPPLIED = Supplied()


def load_file(path: PathArgument) -> tuple[str, bytes]:
    """A file's name, as citations give it, and its bytes."""
    file = Path(path)
    if file.is_dir():
        raise UnreadableFile(f"{file} is a folder. Name a file in it.")
    try:
        # A name that isn't valid Unicode could be neither printed nor stored.
        return file.name.encode(errors="replace").decode(), file.read_bytes()
    except FileNotFoundError:
        raise UnreadableFile(f"{file}: there is no such file. Check the path.") from None
    except OSError as error:
        raise UnreadableFile(f"{file} can't be opened: {error.strerror or error}.") from None


def read_filing(
    files: Sequence[tuple[str, bytes]], supplied: Supplied = _NOTHING_SUPPLIED, progress: Progress = silent
) -> Filing:
    """The one filing that the named files make up. Raises UnreadableFile if they hold no tariff."""
    from tariffbook.book.readers import hire

    with hire(progress) as readers:
        return read_among(readers, files, supplied)


def read_among(readers: Readers, files: Sequence[tuple[str, bytes]], supplied: Supplied) -> Filing:
    gather = readers.start_reading(files)
    # Here, so that it loads while the workers start.
    from tariffbook.extract import extract_filing

    return extract_filing(gather(), supplied)


class Reading(BookBase):
    def extract(self, path: PathArgument, *, copy: str | None = None, progress: Progress = silent) -> Filing:
        """What a document holds: its letter's facts and its sheets, with their prices. Stores nothing.

        `copy` is `clean` or `redline`, for a document whose own text doesn't say which it is.
        """
        return read_filing([load_file(path)], Supplied(copy=as_copy(copy)), progress)

    def text(
        self, path: PathArgument, *, pages: Collection[int] | None = None, progress: Progress = silent
    ) -> list[Page]:
        """Any document's pages. Each has `accepted()` and `rejected()` readings of its marked changes."""
        from tariffbook.book.readers import hire

        with hire(progress) as readers:
            found = readers.start_reading([load_file(path)], pages)()[0].pages
        if pages and not found:
            raise Unanswerable(f"{path} has no page {min(pages)}. Count pages as a PDF viewer does, from 1.")
        return list(found)
