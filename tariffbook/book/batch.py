"""Reading many filings at once. Workers return them packed for the store, and only the caller writes."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial

from tariffbook.book.readers import File, Readers, read_beside
from tariffbook.book.reading import read_among
from tariffbook.model.errors import Unanswerable, UnreadableFile
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.progress import Progress
from tariffbook.model.sheet import Copy
from tariffbook.reports.filing import unread_page_warnings
from tariffbook.store.packing import Reading

_QUEUED_FOR_EACH_WORKER = 2
_LINES_A_STEP = 40


@dataclass(frozen=True, slots=True)
class Packed:
    reading: Reading
    warnings: tuple[str, ...]


Keeper = Callable[[Packed | str], None]
"""Takes a filing that has been read, or the reason why it can't be."""


class Batch:
    """Only a few filings are held at a time, however many there are."""

    def __init__(self, readers: Readers, filings: int) -> None:
        self._readers, self._busy = readers, min(readers.count, filings)
        self._pending: dict[Future[Packed], tuple[str, Keeper]] = {}

    def add(self, files: Sequence[File], supplied: Supplied, keep: Keeper) -> None:
        """Give the whole filing to one worker."""
        self.drain(_QUEUED_FOR_EACH_WORKER * self._readers.count - 1)
        self._pending[self._readers.submit(_read_whole, self._busy, files, supplied)] = (files[0][0], keep)

    def share(self, files: Sequence[File], supplied: Supplied, keep: Keeper) -> None:
        """Divide its pages among all the workers."""
        keep(_attempt(files[0][0], lambda: _pack(read_among(self._readers, files, supplied), supplied)))

    def drain(self, left: int = 0) -> None:
        while len(self._pending) > left:
            for future in self._readers.finished(self._pending):
                name, keep = self._pending.pop(future)
                keep(_attempt(name, partial(self._readers.result, name, future)))


def _attempt(name: str, read: Callable[[], Packed]) -> Packed | str:
    try:
        return read()
    except UnreadableFile as error:
        return str(error)
    except Unanswerable:
        raise
    except Exception as error:
        # A document that trips the reader must cost only itself.
        return f"{name}: tariffbook has a fault ({error!r}). Report what `tariffbook --debug extract` says."


def _read_whole(busy: int, files: Sequence[File], supplied: Supplied, *, progress: Progress) -> Packed:
    from tariffbook.extract import extract_filing

    documents = [read_beside(busy, file, None, progress=progress) for file in files]
    # Extraction reports nothing until it is done, so the watchdog is told how much there is.
    task = f"Finding the sheets of {files[0][0]}"
    steps = 1 + sum(len(page.lines) for document in documents for page in document.pages) // _LINES_A_STEP
    progress(task, 0, steps)
    try:
        return _pack(extract_filing(documents, supplied), supplied)
    finally:
        progress(task, steps, steps)


def _pack(filing: Filing, supplied: Supplied) -> Packed:
    return Packed(Reading(filing, supplied), (*unread_page_warnings(filing), *_lacks(filing, supplied)))


def _lacks(filing: Filing, supplied: Supplied) -> Iterator[str]:
    name = filing.documents[0].file
    if not (filing.utility or supplied.utility):
        yield f"{name} names no utility, so it is kept apart from the others. Ingest it again with --utility."
    undated = [
        sheet
        for sheet in filing.sheets
        if not (sheet.effective or any(stamp.action == "effective" for stamp in sheet.stamps))
        and sheet.copy is Copy.CLEAN
    ]
    if undated:
        others = f" and {len(undated) - 1} more have" if undated[1:] else " has"
        yield (
            f"{name}: {undated[0].name}{others} no effective date, and can't be billed. "
            "Ingest it again with --effective."
        )
