"""Sharing the reading of documents among workers, where a crash or a hang costs only its file."""

from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from tariffbook.ingest import count_pages, is_plain, read_document
from tariffbook.ingest.limits import READERS_AT_ONCE
from tariffbook.model.errors import Unanswerable, UnreadableFile
from tariffbook.model.page import Document
from tariffbook.model.progress import Progress
from tariffbook.workers.local import Caller, Processes, WorkerLost, worker_count

T = TypeVar("T")
File = tuple[str, bytes]

SHORTEST_SHARE = 30
"""Pages. Fewer are read sooner than another worker starts."""
_LONGEST_SHARE = 500
_REFRESH_SECONDS = 0.1


@contextmanager
def hire(progress: Progress, workers: int | None = None, scheduler: str | None = None) -> Iterator["Readers"]:
    """No process starts until there is work for it. Unfinished work is abandoned on leaving."""
    if scheduler:
        from tariffbook.workers.cluster import connect

        with connect(scheduler) as (cluster, threads):
            yield Readers(cluster.submit, threads, progress)
    elif count := worker_count(workers):
        with Processes(count) as processes:
            yield Readers(processes.submit, count, progress)
    else:
        yield Readers(Caller(progress).submit, 1, progress)


class Readers:
    """An executor whose tasks' progress is passed on in the caller's own thread."""

    def __init__(self, submit: Callable[..., Future[Any]], count: int, progress: Progress) -> None:
        self.count = count
        self._submit, self._progress = submit, progress
        self._reports: dict[str, dict[object, tuple[int, int]]] = {}

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._submit(function, *arguments, progress=partial(self._note, object()))

    def finished(self, futures: Collection[Future[T]]) -> set[Future[T]]:
        """Wait until at least one is done."""
        while True:
            done = wait(futures, _REFRESH_SECONDS, FIRST_COMPLETED).done
            self._report()
            if done:
                return done

    def result(self, name: str, future: Future[T]) -> T:
        self.finished([future])
        try:
            return future.result()
        except WorkerLost as error:
            raise UnreadableFile(
                f"{name}: the reader {error}. If the file opens in a viewer, print it to a new PDF."
            ) from error
        except CancelledError:
            raise Unanswerable("The cluster was lost. Run the same command again to resume.") from None

    def start_reading(
        self, files: Sequence[File], pages: Collection[int] | None = None
    ) -> Callable[[], list[Document]]:
        """Gives the call that waits for the documents. Long PDFs are divided among the workers."""
        counts = {file: self.submit(_count, *file) for file in files if not is_plain(file[1])}
        return partial(self._documents, files, counts, pages)

    def _documents(
        self, files: Sequence[File], counts: dict[File, Future[int | None]], pages: Collection[int] | None
    ) -> list[Document]:
        parts = {file: self._shares(self.result(file[0], count), pages) for file, count in counts.items()}
        busy = min(self.count, sum(map(len, parts.values())))
        shares = {file: [self.submit(read_beside, busy, file, own) for own in parts[file]] for file in parts}
        return [
            _joined([self.result(file[0], share) for share in shares[file]])
            if file in shares
            else read_document(*file, pages=pages)
            for file in files
        ]

    def _shares(self, length: int | None, pages: Collection[int] | None) -> list[Collection[int] | None]:
        if length is None or pages is not None or self.count == 1:
            return [pages]
        rounds = -(-length // (_LONGEST_SHARE * self.count))
        count = max(1, min(length // SHORTEST_SHARE, self.count * rounds))
        return [range(1 + length * n // count, 1 + length * (n + 1) // count) for n in range(count)]

    def _note(self, share: object, task: str, done: int, total: int) -> None:
        self._reports.setdefault(task, {})[share] = (done, total)

    def _report(self) -> None:
        for task, shares in list(self._reports.items()):
            done, total = map(sum, zip((0, 0), *list(shares.values()), strict=True))
            if total:
                self._progress(task, done, total)
            if done == total > 0:
                del self._reports[task]


def _count(name: str, data: bytes, *, progress: Progress) -> int | None:
    return count_pages(name, data)


def read_beside(readers: int, file: File, pages: Collection[int] | None, *, progress: Progress) -> Document:
    """Read as one of that many readers at work."""
    token = READERS_AT_ONCE.set(readers)
    try:
        return read_document(*file, pages=pages, progress=progress)
    finally:
        READERS_AT_ONCE.reset(token)


def _joined(shares: Sequence[Document]) -> Document:
    return Document(shares[0].origin, tuple(page for share in shares for page in share.pages))
