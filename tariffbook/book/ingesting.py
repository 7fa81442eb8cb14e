"""Adding filings to the history. Reading is kept apart from writing, so that it can be done elsewhere."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from tariffbook.book.arguments import DateArgument, PathArgument, as_supplied
from tariffbook.book.base import BookBase
from tariffbook.book.reading import load_file
from tariffbook.model.errors import UnreadableFile, WrongCall
from tariffbook.model.filing import Supplied
from tariffbook.model.page import Origin
from tariffbook.model.progress import Progress, silent
from tariffbook.model.record import FilingRecord, Ingested, Outcome, filing_id

if TYPE_CHECKING:
    from tariffbook.book.batch import Packed
    from tariffbook.book.readers import Readers

_WORTH_SHARING_BYTES = 300_000
_DOCUMENT_SUFFIXES = {
    ".pdf",
    ".txt",
    ".md",
    ".markdown",
    ".docx",
    ".doc",
    ".tif",
    ".tiff",
    ".png",
    ".jpg",
    ".jpeg",
}


@dataclass(frozen=True, slots=True)
class _Job:
    """A filing that has to be read."""

    id: str
    paths: tuple[str, ...]
    files: Sequence[tuple[str, bytes]]
    supplied: Supplied
    outcome: Outcome
    absorbs: tuple[FilingRecord, ...] = ()


class Ingesting(BookBase):
    def ingest(
        self,
        *paths: PathArgument,
        utility: str | None = None,
        filed: DateArgument | None = None,
        effective: DateArgument | None = None,
        docket: str | None = None,
        status: str | None = None,
        copy: str | None = None,
        together: bool = False,
        again: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> list[Ingested]:
        """Add files, and the documents in folders, to the history. Each filing is stored whole or not at all.

        Each file is one filing, unless `together` makes them all one. A file that can't be read is
        reported in the result and doesn't stop the rest. One already on file is skipped, unless the other
        arguments, which supply what a document lacks, say something new of it, or `again` is set.
        With `again` and no paths, every stored document is read afresh. Corrections are always kept.

        Files are read by `workers` processes (by default one for each core; 0 reads them in this one),
        or on the Dask cluster whose `scheduler` has that address.
        """
        from tariffbook.book.readers import hire

        if scheduler and workers is not None:
            raise WrongCall("Give --workers or --scheduler, not both.")
        supplied = as_supplied(
            utility=utility, filed=filed, effective=effective, docket=docket, status=status, copy=copy
        )
        if supplied.utility:
            supplied = replace(supplied, utility=self._store.complete_utility(supplied.utility))
        if paths:
            found = [file for path in paths for file in _documents_at(path)]
            groups = [tuple(found)] if together else [(file,) for file in found]
            plans = [partial(self._plan, group, supplied, again) for group in groups]
            return self._run(plans, list(map(_size, groups)), hire(progress, workers, scheduler), progress)
        if not again or supplied != Supplied():
            raise WrongCall(
                "Name the files or folders to ingest, or give --again alone to re-read those on file."
            )
        plans = [partial(self._replan, documents, supplied) for documents in self._store.recorded().values()]
        return self._run(plans, [1] * len(plans), hire(progress, workers, scheduler), progress)

    def _run(
        self,
        plans: Sequence[Callable[[], _Job | Ingested]],
        sizes: Sequence[int],
        hiring: AbstractContextManager[Readers],
        progress: Progress,
    ) -> list[Ingested]:
        from tariffbook.book.batch import Batch

        results: dict[int, Ingested] = {}
        in_hand: dict[int, str] = {}

        def keep(index: int, job: _Job, read: Packed | str) -> None:
            results[index] = self._write(job, read)
            del in_hand[index]
            progress("Filings", len(results), len(plans))

        with hiring as readers:
            batch, fair_share = Batch(readers, len(plans)), sum(sizes) / readers.count
            # The largest first, so that no worker is left with a long book at the end.
            for index in sorted(range(len(plans)), key=lambda index: -sizes[index]):
                progress("Filings", len(results), len(plans))
                job = plans[index]()
                if isinstance(job, _Job) and job.id in in_hand.values():
                    batch.drain()
                    job = plans[index]()
                if isinstance(job, Ingested):
                    results[index] = job
                    continue
                in_hand[index] = job.id
                shared = len(plans) == 1 or sizes[index] > max(fair_share, _WORTH_SHARING_BYTES)
                read = batch.share if shared else batch.add
                read(sorted(job.files), job.supplied, partial(keep, index, job))
            batch.drain()
        progress("Filings", len(plans), len(plans))
        return self._as_listed([results[index] for index in range(len(plans))])

    def _as_listed(self, results: list[Ingested]) -> list[Ingested]:
        """With each utility under the name that it has now that all are on file."""
        listed = cache(self._store.match_utility)
        return [
            replace(one, filing=replace(one.filing, utility=listed(one.filing.utility) or one.filing.utility))
            if one.filing
            else one
            for one in results
        ]

    def _plan(self, paths: tuple[str, ...], supplied: Supplied, again: bool) -> _Job | Ingested:
        try:
            files = [_load(path) for path in paths]
        except UnreadableFile as error:
            return Ingested(paths, Outcome.FAILED, reason=str(error))
        hashes = {hashlib.sha256(data).hexdigest() for _, data in files}
        holders = list(
            {one.id: one for sha256 in sorted(hashes) for one in self._store.holding(sha256)}.values()
        )
        id = filing_id(Origin("", sha256) for sha256 in hashes)
        whole = [one for one in holders if hashes <= {document.sha256 for document in one.documents}]
        if record := min(whole, key=lambda one: (one.removed, one.id != id), default=None):
            said = self._store.supplied(record.id) or Supplied()
            if again or _merged(said, supplied) != said:
                return self._replan(record.documents, supplied, paths)
            return Ingested(paths, Outcome.UNCHANGED, record, warnings=_removal_warning(record))
        parts = [one for one in holders if {document.sha256 for document in one.documents} < hashes]
        return _Job(id, paths, files, supplied, Outcome.ADDED, tuple(one for one in parts if not one.removed))

    def _replan(
        self, documents: Sequence[Origin], supplied: Supplied, paths: tuple[str, ...] = ()
    ) -> _Job | Ingested:
        paths = paths or tuple(name for name, _ in documents)
        try:
            # Under their stored names, by which corrections and findings already cite them.
            files = [(name, self._store.document(sha256)[1]) for name, sha256 in documents]
        except UnreadableFile as error:
            return Ingested(paths, Outcome.FAILED, reason=str(error))
        said = self._store.supplied(filing_id(documents)) or Supplied()
        return _Job(filing_id(documents), paths, files, _merged(said, supplied), Outcome.UPDATED)

    def _write(self, job: _Job, read: Packed | str) -> Ingested:
        if isinstance(read, str):
            return Ingested(job.paths, Outcome.FAILED, reason=read)
        record = self._store.add_filing(read.reading, job.files, job.supplied)
        warnings = [*read.warnings, *_removal_warning(record)]
        warnings += [
            f"{part.documents[0].file} is also on file alone, as filing {part.id}. Its sheets count once; "
            f"to list it once, run `tariffbook correct remove {part.id}`."
            for part in job.absorbs
        ]
        return Ingested(job.paths, job.outcome, record, warnings=tuple(warnings))


def _documents_at(path: PathArgument) -> Iterator[str]:
    """A file, or the documents in a folder and below it. An empty folder stands for itself, and fails."""
    found = sorted(
        file
        for file in (Path(path).rglob("*") if Path(path).is_dir() else ())
        if file.suffix.lower() in _DOCUMENT_SUFFIXES
        and not any(part.startswith((".", "~$", "__MACOSX")) for part in file.relative_to(path).parts)
        and file.stem.upper() != "README"
        and file.is_file()
    )
    return map(os.fspath, found or [Path(path)])


def _load(path: str) -> tuple[str, bytes]:
    if Path(path).is_dir():
        raise UnreadableFile(f"{path} holds no PDF, Word, text or image files. Check the folder.")
    return load_file(path)


def _size(paths: Iterable[str]) -> int:
    try:
        return sum(Path(path).stat().st_size for path in paths)
    except (OSError, ValueError):
        return 0


def _merged(old: Supplied, new: Supplied) -> Supplied:
    return replace(old, **{name: value for name, value in asdict(new).items() if value is not None})


def _removal_warning(record: FilingRecord) -> tuple[str, ...]:
    note = f"Filing {record.id} was taken out of the history. Put it back with `tariffbook correct undo`."
    return (note,) if record.removed else ()
