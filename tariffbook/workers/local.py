"""Worker processes on this machine.

ProcessPoolExecutor won't do: one crash breaks its whole pool, it can't end a task that hangs, and on
Windows and macOS it runs the caller's script again in each worker.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from tariffbook.model.errors import TariffbookError, Unanswerable, WrongCall
from tariffbook.model.progress import Progress, silent
from tariffbook.workers import child
from tariffbook.workers.child import Message

T = TypeVar("T")

PATIENCE_SECONDS = 120.0
"""How long a task may go without reporting progress. One that has many steps left gets a little longer."""
MEMORY_BYTES = 4_000_000_000
"""Of one worker. A PDF of two kilobytes can ask for all the memory there is."""
_WEIGHING_SECONDS = 0.5
_MOST_BY_DEFAULT = 8
_IDLE_SECONDS = 20.0


class WorkerLost(TariffbookError):
    """A task took its process with it. The message says how, as the end of a sentence."""


def worker_count(asked: int | None = None) -> int:
    """As asked, else TARIFFBOOK_WORKERS, else one for each core. 0 means that the caller does the work."""
    given = os.environ.get("TARIFFBOOK_WORKERS", "").strip() if asked is None else str(asked)
    if not given:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, _MOST_BY_DEFAULT)
    if not given.isdecimal():
        raise WrongCall(f"workers: {given!r} is no number of processes. Give 0 or more.")
    return int(given)


def _environment() -> dict[str, str]:
    path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)  # noqa: PTH100
    return {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": path}


class _Worker:
    def __init__(self) -> None:
        self.made_for = (os.getpid(), _environment())
        self.retirement: threading.Timer | None = None
        self._ready = self._too_heavy = False
        self._asked = 0.0
        # In a group of its own, so that Ctrl-C reaches only the caller, who ends it.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {child.__name__} import main; main()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=self.made_for[1],
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def call(self, call: tuple[Any, ...], progress: Progress) -> tuple[Message, Any] | None:
        """The answer, or None if the process has died."""
        calls, answers = self.process.stdin, self.process.stdout
        assert calls and answers
        self._asked = time.monotonic()
        try:
            self._ready = self._ready or bool(pickle.load(answers))
            pickle.dump((PATIENCE_SECONDS, *call), calls, pickle.HIGHEST_PROTOCOL)
            calls.flush()
            while (answer := pickle.load(answers))[0] is Message.PROGRESS:
                progress(*answer[1])
        except (EOFError, OSError, pickle.UnpicklingError):
            return None
        return answer[0], answer[1]

    def weigh(self) -> None:
        """Done from outside, since only Linux lets a process limit its own memory."""
        import psutil

        with suppress(psutil.Error):
            # On Windows, a virtual environment's python.exe only launches the real one.
            process = psutil.Process(self.process.pid)
            family = [process, *(process.children() if os.name == "nt" else ())]
            if sum(one.memory_info().rss for one in family) > MEMORY_BYTES:
                self._too_heavy = True
                self.process.kill()

    def end(self) -> int:
        self.process.kill()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()
        return self.process.wait()

    def post_mortem(self) -> None:
        """Raise, unless the task deserves another try."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        if self._too_heavy:
            raise WorkerLost(f"needed more than {MEMORY_BYTES // 10**6:,} MB of memory")
        if not self._ready:
            raise Unanswerable(f"{sys.executable} would not start as a worker. Set TARIFFBOOK_WORKERS=0.")
        # Windows gives a killed process the same status as the watchdog does.
        if self.end() == child.HUNG and time.monotonic() - self._asked >= PATIENCE_SECONDS:
            raise WorkerLost(f"made no progress for {PATIENCE_SECONDS:.0f} seconds")


class _Spares:
    """Workers wait a little for more work, so that a run of calls starts them once."""

    def __init__(self) -> None:
        self._waiting: list[_Worker] = []

    def take(self) -> _Worker:
        for worker in self._waiting[::-1]:
            if worker.made_for == (os.getpid(), _environment()) and self._claim(worker):
                if worker.process.poll() is None:
                    return worker
                worker.end()
        return _Worker()

    def keep(self, worker: _Worker) -> None:
        worker.retirement = threading.Timer(_IDLE_SECONDS, self.retire, [worker])
        worker.retirement.daemon = True
        worker.retirement.start()
        self._waiting.append(worker)

    def retire(self, *workers: _Worker) -> None:
        for worker in workers or list(self._waiting):
            if worker.made_for[0] == os.getpid() and self._claim(worker):
                worker.end()

    def _claim(self, worker: _Worker) -> bool:
        try:
            self._waiting.remove(worker)
        except ValueError:
            return False
        if worker.retirement:
            worker.retirement.cancel()
        return True


_spares = _Spares()
atexit.register(_spares.retire)


class Processes(ThreadPoolExecutor):
    """Each thread hands its task to a process and waits. Tasks are module functions that take `progress`."""

    def __init__(self, count: int) -> None:
        super().__init__(count, thread_name_prefix="tariffbook-worker")
        self._busy: set[_Worker] = set()
        self._stopping = threading.Event()
        threading.Thread(target=self._weigh_workers, daemon=True).start()

    def submit(self, fn: Callable[..., T], /, *args: Any, progress: Progress = silent) -> Future[T]:  # type: ignore[override]
        """`progress` is called from another thread."""
        return super().submit(self.run, fn, *args, progress=progress)

    def run(self, function: Callable[..., T], *arguments: Any, progress: Progress = silent) -> T:
        # Twice, since a worker may be killed for reasons that are not the task's.
        for _ in range(2):
            if answer := self._attempt((function, arguments), progress):
                if answer[0] is Message.ERROR:
                    raise answer[1]
                result: T = answer[1]
                return result
        raise WorkerLost("crashed")

    def _attempt(self, call: tuple[Any, ...], progress: Progress) -> tuple[Message, Any] | None:
        worker, answer = _spares.take(), None
        self._busy.add(worker)
        try:
            if self._stopping.is_set():
                raise CancelledError
            if (answer := worker.call(call, progress)) is None:
                worker.post_mortem()
        finally:
            self._busy.discard(worker)
            if answer:
                _spares.keep(worker)
            else:
                worker.end()
        return answer

    def _weigh_workers(self) -> None:
        while not self._stopping.wait(_WEIGHING_SECONDS):
            for worker in list(self._busy):
                worker.weigh()

    def __exit__(self, *exception: object) -> None:
        """Whatever is unfinished is abandoned, so that an interruption takes effect at once."""
        self._stopping.set()
        for worker in list(self._busy):
            worker.process.kill()
        self.shutdown(cancel_futures=True)


class Caller(Executor):
    """No workers: each task is done at once, in this process."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def submit(self, fn: Callable[..., T], /, *args: Any, progress: Progress = silent) -> Future[T]:  # type: ignore[override]
        future: Future[T] = Future()
        try:
            future.set_result(fn(*args, progress=self._progress))
        except Exception as error:
            future.set_exception(error)
        return future
