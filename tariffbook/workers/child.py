"""The worker process: it takes pickled calls from its standard input and answers on its standard output."""

import faulthandler
import gc
import os
import pickle
import sys
import time
import traceback
from enum import Enum, auto
from typing import Any, BinaryIO

HUNG = 1
"""The exit status that faulthandler's watchdog gives."""
_BROKEN = 70
_SECONDS_A_STEP = 0.05
_SECONDS_BETWEEN_REPORTS = 0.25
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


class Message(Enum):
    READY = auto()
    PROGRESS = auto()
    RESULT = auto()
    ERROR = auto()


class _Caller:
    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe = pipe
        self._next_report = 0.0
        self.patience = 0.0

    def send(self, kind: Message, value: Any = None) -> None:
        # Waiting for a caller that is suspended is no hang.
        faulthandler.cancel_dump_traceback_later()
        try:
            pickle.dump((kind, value), self._pipe, pickle.HIGHEST_PROTOCOL)
            self._pipe.flush()
        except OSError:
            os._exit(_BROKEN)

    def progress(self, task: str, done: int, total: int) -> None:
        # Setting the watchdog starts a thread, which is too dear to do for every page.
        if done in (0, total) or time.monotonic() > self._next_report:
            self._next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            self.send(Message.PROGRESS, (task, done, total))
            self.watch(total - done)

    def watch(self, steps: int = 0) -> None:
        """This watchdog needs no interpreter lock, so it ends even a loop inside a C library."""
        faulthandler.dump_traceback_later(self.patience + _SECONDS_A_STEP * steps, exit=True)


def _answer(caller: _Caller, calls: BinaryIO) -> None:
    caller.patience, function, arguments = pickle.load(calls)
    caller.watch()
    try:
        result = function(*arguments, progress=caller.progress)
    except Exception as error:
        error.add_note(f"In the worker process:\n{traceback.format_exc()}")
        caller.send(Message.ERROR, error)
    else:
        caller.send(Message.RESULT, result)


def main() -> None:
    caller = _Caller(os.fdopen(os.dup(1), "wb"))
    # Whatever a library prints must not fall among the answers.
    os.dup2(2, 1)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    caller.send(Message.READY)
    try:
        while True:
            _answer(caller, sys.stdin.buffer)
    finally:
        os._exit(_BROKEN)


if __name__ == "__main__":
    main()
