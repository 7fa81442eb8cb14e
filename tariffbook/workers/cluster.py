"""Workers on a Dask cluster."""

import hashlib
import logging
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.progress import Progress, silent
from tariffbook.workers.local import Processes

T = TypeVar("T")

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 120


@cache
def _release() -> str:
    """A digest of the package's code, since a worker with other code would read documents differently."""
    sources = sorted(path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256("".join(sources).encode()).hexdigest()


class _Cluster(Executor):
    def __init__(self, client: Any) -> None:
        self._executor: Executor = client.get_executor(pure=False)

    def submit(self, fn: Callable[..., T], /, *args: Any, progress: Progress = silent) -> Future[T]:  # type: ignore[override]
        """A cluster's tasks report no progress."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._executor.submit(_Call(fn, args))


class _Call:
    """Opaque to Dask, which would otherwise search the arguments for keys of its own."""

    __name__ = "tariffbook"

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._release, self._function, self._arguments = _release(), function, arguments

    def __call__(self) -> Any:
        if _release() != self._release:
            raise Unanswerable(
                "A worker has another version of tariffbook. Install this one on every worker."
            )
        # In a process of its own, or a crash would cost the other tasks of the Dask worker too.
        with Processes(1) as processes:
            return processes.run(self._function, *self._arguments)


@contextmanager
def connect(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster as an executor, and how many tasks it runs at once."""
    try:
        from distributed import Client
    except ImportError:
        raise Unanswerable(
            "--scheduler needs an extra. In tariffbook's folder: pip install '.[cluster]'"
        ) from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError:
        raise WrongCall(f"scheduler: {address!r} is no address. Write tcp://HOST:PORT.") from None
    except OSError:
        raise Unanswerable(f"No Dask scheduler answers at {address}. Check that it is running.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise Unanswerable(f"The scheduler has no workers. Run `dask worker {address}`.") from None
        yield _Cluster(client), sum(client.nthreads().values()) or 1
