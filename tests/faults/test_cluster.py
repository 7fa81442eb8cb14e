"""On a Dask cluster of this machine's own, which listens only on the loopback address."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import tariffbook
from tariffbook.workers import cluster as connection
from tests.faults.watching import numbers, waiting_reader


@pytest.fixture
def cluster(sabotage, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path / "dask"),
    ) as running:
        yield running


def test_a_cluster_loses_nothing_with_a_worker_killed_part_way(cluster, filing, sabotage, tmp_path):
    book = tariffbook.open(tmp_path / "store.db")
    paths = [filing(1), filing(2, fault="wait"), filing(3, fault="crash"), filing(4, 2), filing(6)]
    with ThreadPoolExecutor(1) as caller:
        ingesting = caller.submit(book.ingest, *paths, scheduler=cluster.scheduler_address)
        _, dask_worker = waiting_reader(sabotage)
        assert dask_worker.pid in [nanny.pid for nanny in cluster.workers.values()]
        dask_worker.kill()
        results = ingesting.result()
    assert [result.outcome for result in results] == ["added", "added", "failed", "added", "added"]
    assert (numbers(book), book.verify(quick=True).problems) == ([1, 2, 4, 5, 6], ())


def test_a_lost_cluster_says_to_resume(cluster, filing, sabotage, tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 3)
    book, paths = tariffbook.open(tmp_path / "store.db"), [filing(1, fault="wait"), filing(2)]
    with ThreadPoolExecutor(1) as caller:
        ingesting = caller.submit(book.ingest, *paths, scheduler=cluster.scheduler_address)
        waiting_reader(sabotage)
        cluster.sync(cluster.scheduler.close)
        (sabotage / "go").touch()
        with pytest.raises(tariffbook.Unanswerable, match="again to resume"):
            ingesting.result()
    book.ingest(*paths)
    assert numbers(book) == [1, 2]


def test_an_absent_scheduler_is_named(run, filing, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        result = run("ingest", filing(1), "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert (result.exit_code, "No Dask scheduler answers" in result.stderr) == (3, True)


def test_a_missing_extra_is_named(run, filing, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install '.[cluster]'" in run("ingest", filing(1), "--scheduler", "unused").stderr
