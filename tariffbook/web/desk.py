"""What the routes share: the book, the uploads, and the results of slow questions."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Annotated

from fastapi import Depends, Request

from tariffbook.book import TariffBook
from tariffbook.book.documents import Original
from tariffbook.model.errors import Unanswerable
from tariffbook.model.progress import Progress
from tariffbook.web.access import Access
from tariffbook.web.jobs import Job, Jobs, Result
from tariffbook.web.uploads import Uploads

PATIENCE_SECONDS = 1.5
"""How long a page waits for its work before it shows the progress instead."""

_OPEN_DOCUMENTS = 8


class Desk:
    def __init__(self, book: TariffBook, access: Access) -> None:
        self.book, self.access = book, access
        self.jobs, self.uploads = Jobs(), Uploads()
        self.document = lru_cache(_OPEN_DOCUMENTS)(self._document)

    def answer(self, key: Hashable, title: str, work: Callable[[Progress], Result]) -> Result:
        """The key must hold the edition of whatever the work reads. Raises Pending if it takes long."""
        return self.collect(key, self.jobs.ask(key, title, work))

    def collect(self, key: Hashable, job: Job[Result]) -> Result:
        if job.wait(PATIENCE_SECONDS) and job.error:
            # The cause may pass, as when the store was busy.
            self.jobs.forget(key)
        return job.result()

    def utility(self, given: str | None) -> tuple[str | None, dict[str, str]]:
        """The utility that a page is about, by default the first, and every utility's edition."""
        editions = self.book._editions()
        if not given or given in editions:
            return given or min(editions, key=lambda name: not name[:1].isalnum(), default=None), editions
        if filings := self.book.filings(utility=given):
            return filings[0].utility, editions
        raise Unanswerable(f"No utility named {given!r} is on file. The Filings page lists them.")

    def close(self) -> None:
        self.jobs.close()
        self.uploads.close()

    def _document(self, sha256: str) -> Original:
        try:
            return self.book.document(sha256)
        except Unanswerable:
            paths = [path for upload in self.uploads.held("audit") for path in upload.paths]
            return self.book.document(sha256, paths=paths)


def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


AtDesk = Annotated[Desk, Depends(_desk)]
