"""Uploaded files, and those made from them, wait in a scratch folder that goes when the server stops."""

import os
import re
import secrets
import shutil
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from starlette.datastructures import UploadFile

from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.web.jobs import Job

_KEPT = 50
_LONGEST_NAME_BYTES = 150
_UNSAFE = re.compile(r'[\x00-\x1f\x7f<>:"|?*]' if os.name == "nt" else r"[\x00-\x1f\x7f]")
_DEVICE = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)", re.IGNORECASE)


@dataclass(slots=True)
class Upload:
    id: str
    purpose: str
    folder: Path
    paths: tuple[Path, ...] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)
    """What the form said of the files."""
    job: Job[Any] | None = None

    def result(self, patience: float) -> Any:
        assert self.job is not None
        return self.job.result(patience)

    @property
    def names(self) -> str:
        return ", ".join(path.name for path in self.paths)


class Uploads:
    def __init__(self) -> None:
        self._scratch = TemporaryDirectory(prefix="tariffbook-", ignore_cleanup_errors=True)
        self._held: dict[str, Upload] = {}
        self._lock = threading.RLock()

    def save(
        self, purpose: str, files: Iterable[UploadFile], facts: Mapping[str, Any] | None = None
    ) -> Upload:
        upload = self.reserve(purpose)
        try:
            upload.paths, upload.facts = _write(upload.folder, files), facts or {}
        except Exception:
            self._drop(upload)
            raise
        return upload

    def reserve(self, purpose: str) -> Upload:
        """An empty folder. Past the limit, the oldest that are not in use make room."""
        id = secrets.token_hex(8)
        upload = Upload(id, purpose, Path(self._scratch.name, id))
        upload.folder.mkdir(parents=True)
        with self._lock:
            self._held[id] = upload
            idle = [one for one in self._held.values() if one.job is None or one.job.wait()]
            for old in idle[:-_KEPT]:
                self._drop(old)
        return upload

    @contextmanager
    def briefly(self, files: Iterable[UploadFile]) -> Iterator[tuple[Path, ...]]:
        """For files that nothing needs once the request is answered."""
        with TemporaryDirectory(dir=self._scratch.name) as folder:
            yield _write(Path(folder), files)

    def find(self, id: str, purpose: str) -> Upload:
        upload = self._held.get(id)
        if upload is None or upload.purpose != purpose:
            raise Unanswerable(
                "That file is no longer held, or the server was restarted. Upload or prepare it again."
            )
        return upload

    def held(self, purpose: str) -> list[Upload]:
        """The latest first."""
        with self._lock:
            return [one for one in reversed(self._held.values()) if one.purpose == purpose]

    def close(self) -> None:
        self._scratch.cleanup()

    def _drop(self, upload: Upload) -> None:
        with self._lock:
            self._held.pop(upload.id, None)
        shutil.rmtree(upload.folder, ignore_errors=True)


def _write(folder: Path, files: Iterable[UploadFile]) -> tuple[Path, ...]:
    paths = []
    # A form with no file chosen sends one that has no name.
    for number, file in enumerate(file for file in files if file.filename):
        path = folder / str(number) / _safe_name(file.filename or "")
        path.parent.mkdir(parents=True)
        with path.open("xb") as output:
            shutil.copyfileobj(file.file, output)
        paths.append(path)
    if not paths:
        raise WrongCall("No file came with the form. Go back and choose one.")
    return tuple(paths)


def _safe_name(given: str) -> str:
    """Citations show the name, so it is kept as far as a file system allows."""
    name = _UNSAFE.sub("_", re.split(r"[/\\]", given)[-1]).strip(" .")
    name = name.encode(errors="replace")[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return f"_{name}" if _DEVICE.match(name) else name or "upload"
