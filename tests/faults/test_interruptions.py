"""Whatever stops `ingest`, the store opens, each filing is whole or absent, and the same call resumes."""

import multiprocessing
import os
import random
import signal
import subprocess
import sys
import time

import pytest

import tariffbook
from tests.faults.watching import has_ended, numbers, until, waiting_reader

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, signals and resource limits")
KILLS = 100


def start(store, *arguments, prefix=()):
    return subprocess.Popen(
        [*prefix, sys.executable, "-m", "tariffbook", "--db", store, "ingest", *arguments],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def whole_filings(store):
    """How many there are, of two sheets each."""
    book = tariffbook.open(store)
    count = len(book.filings())
    if count:
        assert (len(numbers(book)), book.verify(quick=True).problems) == (2 * count, ())
    return count


def assert_resumes(store, paths):
    kept = whole_filings(store)
    outcomes = [result.outcome for result in tariffbook.open(store).ingest(*paths, workers=0)]
    assert sorted(outcomes) == ["added"] * (len(paths) - kept) + ["unchanged"] * kept
    assert whole_filings(store) == len(paths)
    return kept


def ingest_for(seconds, store, paths):
    # Unhandled, this timer's signal ends the process as SIGKILL does. It counts CPU time, so that the
    # moments are spread over the work however busy the machine is.
    signal.setitimer(signal.ITIMER_PROF, seconds)
    tariffbook.open(store).ingest(*paths, workers=0)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_killed_at_random_moments(filing, tmp_path):
    paths, chance = [filing(number, 2) for number in (1, 3, 5)], random.Random(0)
    for name in ("warm-up.db", "timed.db"):
        started = time.process_time()
        tariffbook.open(tmp_path / name).ingest(*paths, workers=0)
    span, kept, torn = 1.5 * (time.process_time() - started), [], 0
    for attempt in range(20 * KILLS):
        store = tmp_path / f"{attempt}.db"
        process = multiprocessing.get_context("fork").Process(
            target=ingest_for, args=(chance.uniform(1e-4, span), store, paths)
        )
        process.start()
        process.join()
        if process.exitcode:
            assert process.exitcode == -signal.SIGPROF
            torn += store.with_name(f"{store.name}-journal").exists()
            kept.append(whole_filings(store) if len(kept) % 10 else assert_resumes(store, paths))
        if len(kept) == KILLS:
            break
    assert (len(kept), {0, 1, 2} <= set(kept), torn > 0) == (KILLS, True, True)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_command_stopped_while_a_worker_is_reading(filing, sabotage, tmp_path, stop):
    store, paths = tmp_path / "store.db", [filing(101, 2, "done"), filing(1, 2, "wait")]
    command = start(store, *paths, "--workers", "1")
    worker, _ = waiting_reader(sabotage)
    until(lambda: tariffbook.open(store).filings())
    os.killpg(command.pid, stop)
    _, said = command.communicate()
    if stop == signal.SIGINT:
        assert (command.returncode, said.count("\n"), has_ended(worker)) == (130, 1, True)
        assert "Interrupted. Each filing is stored whole or not at all." in said
    (sabotage / "go").touch()
    until(lambda: has_ended(worker))
    assert assert_resumes(store, paths) == 1


def test_a_disk_that_fills(filing, tmp_path):
    store, paths = tmp_path / "store.db", [filing(1, 2), filing(3, 2, "padding " * 50_000)]
    tariffbook.open(store).ingest(paths[0], workers=0)
    # No file may grow past this, so the store's writes are refused part-way through the filing.
    command = start(store, *paths, prefix=["prlimit", f"--fsize={store.stat().st_size + 50_000}"])
    _, said = command.communicate()
    assert (command.returncode, said.count("\n")) == (3, 1)
    assert "nothing of this change was kept" in said and "Free some space" in said
    assert assert_resumes(store, paths) == 1
