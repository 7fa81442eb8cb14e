"""Checking the store and backing it up."""

import os

from tariffbook.book.arguments import PathArgument
from tariffbook.book.base import BookBase
from tariffbook.book.reading import read_filing
from tariffbook.model.errors import Unanswerable, UnreadableFile
from tariffbook.model.filing import Supplied
from tariffbook.model.page import Origin
from tariffbook.model.progress import Progress, silent
from tariffbook.model.record import Verification


class Upkeep(BookBase):
    def verify(self, *, quick: bool = False, progress: Progress = silent) -> Verification:
        """Check each document against its hash, and the history against a rebuild from the record.

        `quick` trusts the stored readings in place of reading every document again. Nothing is changed.
        """
        from tariffbook.store.upkeep import structural_problems

        recorded = self._store.recorded()
        problems = list(dict.fromkeys(structural_problems(self._store.database)))
        for done, (id, documents) in enumerate(recorded.items(), 1):
            if problem := self._filing_problem(id, documents, quick):
                problems.append(f"Filing {id} ({documents[0].file}): {problem}")
            progress("Filings", done, len(recorded))
        hashes = {document.sha256 for documents in recorded.values() for document in documents}
        return Verification(len(hashes), len(recorded), tuple(problems))

    def backup(self, output: PathArgument) -> None:
        """Write a consistent copy, even while others use the store, to a new file or an empty database."""
        from tariffbook.store.upkeep import back_up

        back_up(self._store.database, os.fspath(output))

    def _filing_problem(self, id: str, documents: tuple[Origin, ...], quick: bool) -> str | None:
        from tariffbook.store.upkeep import derived_problem

        try:
            files = [(name, self._store.document(sha256)[1]) for name, sha256 in documents]
            supplied = self._store.supplied(id) or Supplied()
            fresh = None if quick else (read_filing(files, supplied), supplied)
        except (Unanswerable, UnreadableFile) as error:
            return str(error)
        return derived_problem(self._store.database, id, fresh)
