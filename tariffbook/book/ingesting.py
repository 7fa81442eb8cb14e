"""Adding filings to the history. Reading is kept apart from writing, so that it can be done elsewhere."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from tariffbook.book.arguments import DateArgument, PathArgument, as_supplied
from tariffbook.book.base import BookBase
from tariffbook.book.reading import load_file, read_filing
from tariffbook.model.errors import UnreadableFile, WrongCall
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.page import Origin
from tariffbook.model.progress import Progress, silent
from tariffbook.model.record import FilingRecord, Ingested, Outcome, filing_id
from tariffbook.model.sheet import Copy
from tariffbook.reports.filing import unread_page_warnings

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
        progress: Progress = silent,
    ) -> list[Ingested]:
        """Add files, and the documents in folders, to the history. Each filing is stored whole or not at all.

        Each file is one filing, unless `together` makes them all one. A file that can't be read is
        reported in the result and doesn't stop the rest. One already on file is skipped, unless the other
        arguments, which supply what a document lacks, say something new of it, or `again` is set.
        With `again` and no paths, every stored document is read afresh. Corrections are always kept.
        """
        supplied = as_supplied(
            utility=utility, filed=filed, effective=effective, docket=docket, status=status, copy=copy
        )
        if supplied.utility:
            supplied = replace(supplied, utility=self._store.complete_utility(supplied.utility))
        if paths:
            found = [file for path in paths for file in _documents_at(path)]
            groups = [tuple(found)] if together else [(file,) for file in found]
            return self._run((self._plan(group, supplied, again) for group in groups), len(groups), progress)
        if not again or supplied != Supplied():
            raise WrongCall(
                "Name the files or folders to ingest, or give --again alone to re-read those on file."
            )
        recorded = self._store.recorded().values()
        return self._run(
            (self._replan(documents, supplied) for documents in recorded), len(recorded), progress
        )

    def _run(self, plans: Iterable[_Job | Ingested], count: int, progress: Progress) -> list[Ingested]:
        results: list[Ingested] = []
        progress("Filings", 0, count)
        for plan in plans:
            results.append(plan if isinstance(plan, Ingested) else self._write(plan, _read(plan, progress)))
            progress("Filings", len(results), count)
        return results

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
        return _Job(paths, files, supplied, Outcome.ADDED, tuple(one for one in parts if not one.removed))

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
        return _Job(paths, files, _merged(said, supplied), Outcome.UPDATED)

    def _write(self, job: _Job, filing: Filing | str) -> Ingested:
        if isinstance(filing, str):
            return Ingested(job.paths, Outcome.FAILED, reason=filing)
        record = self._store.add_filing(filing, job.files, job.supplied)
        warnings = [*unread_page_warnings(filing), *_lacks(filing, job), *_removal_warning(record)]
        warnings += [
            f"{part.documents[0].file} is also on file alone, as filing {part.id}. Its sheets count once; "
            f"to list it once, run `tariffbook correct remove {part.id}`."
            for part in job.absorbs
        ]
        shown = replace(record, utility=self._store.match_utility(record.utility) or record.utility)
        return Ingested(job.paths, job.outcome, shown, warnings=tuple(warnings))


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


def _read(job: _Job, progress: Progress) -> Filing | str:
    """The filing, or why it can't be read."""
    try:
        return read_filing(sorted(job.files), job.supplied, progress)
    except UnreadableFile as error:
        return str(error)
    except Exception as error:
        # A document that trips the reader must cost only itself.
        name = job.files[0][0]
        return f"{name}: tariffbook has a fault ({error!r}). Report what `tariffbook --debug extract` says."


def _merged(old: Supplied, new: Supplied) -> Supplied:
    return replace(old, **{name: value for name, value in asdict(new).items() if value is not None})


def _lacks(filing: Filing, job: _Job) -> Iterator[str]:
    name = job.files[0][0]
    if not (filing.utility or job.supplied.utility):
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


def _removal_warning(record: FilingRecord) -> tuple[str, ...]:
    note = f"Filing {record.id} was taken out of the history. Put it back with `tariffbook correct undo`."
    return (note,) if record.removed else ()
