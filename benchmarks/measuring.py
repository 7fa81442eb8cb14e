"""Timing whole commands, and the figures that the table is made of."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

FIXTURES = sorted((Path(__file__).parent.parent / "fixtures").glob("*.pdf"))


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    """The most that the command and its workers held together."""


@dataclass(frozen=True)
class Figure:
    work: str
    own: str
    peer: str
    ratio: float
    least: float | None = None
    """The target, where the ratio says how many times faster than the peer."""
    most: float | None = None
    """The target, where it says how many times as much."""

    @classmethod
    def memory(cls, work: str, run: Run, allowed: int) -> "Figure":
        own = f"{run.megabytes:,.0f} MB"
        return cls(f"{work}: memory", own, f"{allowed:,} MB allowed", run.megabytes / allowed, most=1)

    @property
    def met(self) -> bool:
        return (self.least or 0) <= self.ratio <= (self.most or self.ratio)

    def __str__(self) -> str:
        ratio = f"{self.ratio:.2f} times {'as fast' if self.least else 'as much'}"
        target = f"{self.least} or more" if self.least else f"{self.most} or less" if self.most else ""
        verdict = "" if not target else "met" if self.met else "MISSED"
        return f"| {' | '.join((self.work, self.own, self.peer, ratio, target, verdict))} |"


def run_python(*arguments: object, status: int = 0, weigh: bool = False) -> Run:
    """Weighing samples the memory, and makes the time too coarse for a short command."""
    with tempfile.TemporaryFile() as errors:
        before, started, most = os.times(), time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=errors
        )
        while weigh and process.poll() is None:
            with suppress(psutil.Error):
                most = max(most, sum(one.memory_info().rss for one in (process, *process.children())))
            time.sleep(0.05)
        process.communicate()
        seconds, after = time.perf_counter() - started, os.times()
        if process.returncode != status:
            errors.seek(0)
            raise SystemExit(f"{arguments} exited {process.returncode}: {errors.read().decode()}")
    return Run(seconds, sum(after[2:4]) - sum(before[2:4]), most / 1e6)


def run_tariffbook(store: Path, *arguments: object, status: int = 0, weigh: bool = False) -> Run:
    return run_python("-m", "tariffbook", "--db", store, *arguments, status=status, weigh=weigh)
