import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from reportlab.pdfgen.canvas import Canvas

import tariffbook
from tariffbook.book import readers
from tariffbook.workers import local
from tests.faults.watching import numbers, waiting_reader


@pytest.fixture
def book(tmp_path):
    return tariffbook.open(tmp_path / "store.db")


def test_a_file_that_crashes_or_hangs_the_reader_costs_only_itself(book, filing, sabotage, monkeypatch):
    monkeypatch.setattr(local, "PATIENCE_SECONDS", 5)
    results = book.ingest(filing(1), filing(2, fault="crash"), filing(3, fault="hang"), filing(4), workers=2)
    assert [result.outcome for result in results] == ["added", "failed", "failed", "added"]
    assert results[1].reason.startswith("2.pdf: the reader crashed")
    assert results[2].reason.startswith("3.pdf: the reader made no progress for 5 seconds")
    assert numbers(book) == [1, 4]


def test_a_small_file_that_asks_for_all_the_memory_is_refused(book, filing, tmp_path, monkeypatch):
    monkeypatch.setattr(local, "MEMORY_BYTES", 400_000_000)
    canvas = Canvas(str(tmp_path / "nested.pdf"))
    for depth in range(8):
        canvas.beginForm(f"form{depth}")
        canvas.rect(0, 0, 9, 9)
        for _ in range(10 if depth else 0):
            canvas.doForm(f"form{depth - 1}")
        canvas.endForm()
    canvas.doForm("form7")
    canvas.save()
    refused, added = book.ingest(tmp_path / "nested.pdf", filing(1), workers=2)
    assert ("needed more than 400 MB" in refused.reason, added.outcome) == (True, "added")


@pytest.mark.parametrize("command", ["ingest", "extract", "audit", "text"])
def test_a_lone_file_that_crashes_the_reader_is_refused(run, filing, sabotage, command):
    result = run(command, filing(1, fault="crash"))
    assert (result.exit_code, "1.pdf: the reader crashed" in result.stderr) == (3, True)


def test_a_killed_worker_costs_nothing(book, filing, sabotage):
    with ThreadPoolExecutor(1) as caller:
        ingesting = caller.submit(book.ingest, filing(1, fault="wait"), filing(2))
        waiting_reader(sabotage)[0].kill()
        assert [result.outcome for result in ingesting.result()] == ["added", "added"]
    assert numbers(book) == [1, 2]


def test_a_book_shared_among_workers_reads_as_it_does_whole(book, filing, monkeypatch):
    path, reports = filing(1, 7), []
    monkeypatch.setattr(readers, "SHORTEST_SHARE", 2)
    monkeypatch.setenv("TARIFFBOOK_WORKERS", "3")
    shared = book.extract(path, progress=lambda *report: reports.append(report))
    monkeypatch.setenv("TARIFFBOOK_WORKERS", "0")
    assert shared == book.extract(path)
    assert (len(shared.sheets), reports[-1][1] == reports[-1][2]) == (7, True)


def test_a_file_given_twice_in_a_batch_is_added_once(book, filing):
    results = book.ingest(filing(1), filing(2, 3), filing(1))
    assert [result.outcome for result in results] == ["added", "added", "unchanged"]
    assert [result.filing.sheets for result in results] == [1, 3, 1]


def test_a_script_needs_no_main_guard_and_its_folder_shadows_nothing(filing, tmp_path):
    filing(1), filing(2)
    (tmp_path / "numpy.py").write_text("raise SystemExit")
    (tmp_path / "scripts").mkdir()
    script = tmp_path / "scripts" / "load.py"
    script.write_text("import tariffbook\nprint(len(tariffbook.open().ingest('box')[0].filing.documents))")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    done = subprocess.run([sys.executable, script], cwd=tmp_path, env=environment, capture_output=True)
    assert (done.stdout.split(), done.stderr) == ([b"1"], b"")


def test_a_wrong_number_of_workers_is_refused(run, filing, monkeypatch):
    assert run("ingest", filing(1), "--workers", 1, "--scheduler", "nowhere").exit_code == 2
    monkeypatch.setenv("TARIFFBOOK_WORKERS", "many")
    assert "no number of processes" in run("extract", filing(1)).stderr
