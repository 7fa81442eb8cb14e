"""Long work runs in the background, and says how far it has got."""

import logging
import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from tariffbook.model.errors import TariffbookError, Unanswerable
from tariffbook.model.progress import Progress

Result = TypeVar("Result")

_KEPT = 400


class Job(Generic[Result]):
    def __init__(self, title: str, work: Callable[[Progress], Result]) -> None:
        self.id, self.title = secrets.token_hex(8), title
        self.progress = ("Working", 0, 0)
        self.error: Exception | None = None
        self._work = work
        self._claim, self._finished = threading.Lock(), threading.Event()

    def run(self) -> None:
        """Whichever thread comes first does the work."""
        if not self._claim.acquire(blocking=False):
            return
        try:
            self._result = self._work(self._report)
        except Exception as error:
            self.error = error
            if not isinstance(error, TariffbookError):
                logging.getLogger(__name__).exception("%s failed", self.title)
        finally:
            self._finished.set()

    def start(self) -> None:
        # A daemon, so that Ctrl-C stops the server at once. The store takes each change whole or not at all.
        if not self._claim.locked():
            threading.Thread(target=self.run, daemon=True).start()

    def wait(self, seconds: float | None = 0) -> bool:
        return self._finished.wait(seconds)

    def result(self, patience: float | None = 0) -> Result:
        if not self.wait(patience):
            raise Pending(self)
        if self.error:
            raise self.error.with_traceback(None)
        return self._result

    def _report(self, task: str, done: int, total: int) -> None:
        self.progress = (task, done, total)


class Pending(Exception):
    """The page can't be shown yet. Its address shows the job's progress until it can."""

    def __init__(self, job: Job[Any]) -> None:
        self.job = job


class Jobs:
    """The latest jobs, by what they were asked. Asking again gives the same job, and so its result."""

    def __init__(self) -> None:
        self._jobs: OrderedDict[Hashable, Job[Any]] = OrderedDict()
        self._lock = threading.Lock()
        self._backlog: SimpleQueue[Job[Any] | None] = SimpleQueue()
        threading.Thread(target=self._work_through_backlog, daemon=True).start()

    def ask(
        self, key: Hashable, title: str, work: Callable[[Progress], Result], *, urgent: bool = True
    ) -> Job[Result]:
        with self._lock:
            if key not in self._jobs:
                self._jobs[key] = Job(title, work)
                if not urgent:
                    self._backlog.put(self._jobs[key])
            self._jobs.move_to_end(key)
            job = self._jobs[key]
            if len(self._jobs) > _KEPT:
                self._jobs.popitem(last=False)
        if urgent:
            job.start()
        return job

    def forget(self, key: Hashable) -> None:
        with self._lock:
            self._jobs.pop(key, None)

    def find(self, id: str) -> Job[Any]:
        with self._lock:
            found = next((job for job in self._jobs.values() if job.id == id), None)
        if found is None:
            raise Unanswerable("That work is no longer held, or the server was restarted. Start it again.")
        return found

    def close(self) -> None:
        self._backlog.put(None)

    def _work_through_backlog(self) -> None:
        while job := self._backlog.get():
            job.run()
