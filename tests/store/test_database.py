import errno
import gzip
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event, text

import tariffbook
from tariffbook import StoreError, Unanswerable, WrongCall
from tariffbook.store import deriving
from tariffbook.store.tables import SCHEMA, VERSION_TABLE, Table
from tests.store.filings import add, amounts, sheet

KEPT = Path(__file__).parent / "kept"
SHEET = sheet("4", 0, "2020-01-01")


def execute(book, statement, **values):
    with book._store.database.writing() as session:
        session.connection().execute(text(statement), values)


def test_the_migrations_make_the_tables_that_the_code_uses(new_location):
    with tariffbook.open(new_location()) as book, book._store.database.writing() as session:
        context = MigrationContext.configure(session.connection(), opts={"version_table": VERSION_TABLE})
        assert context.get_current_revision() == SCHEMA
        assert compare_metadata(context, Table.metadata) == []


@pytest.mark.parametrize("schema", [f"{number:04}" for number in range(1, int(SCHEMA) + 1)])
def test_a_kept_store_of_each_schema_opens_whole(tmp_path, schema):
    path = tmp_path / "old.db"
    path.write_bytes(gzip.decompress((KEPT / f"{schema}.db.gz").read_bytes()))
    book = tariffbook.open(path)
    for _ in ("as kept", "read afresh"):
        assert amounts(book, "2021-06-01") == ["21.50", "0.0975"]
        assert [one.why for one in book.corrections()] == ["The order gives 21.50"]
        assert [str(one.amount) for one in book.factors()] == ["0.004"]
        assert book._store.reviews()["f1"].note == "Harmless"
        assert book.filings()[0].docket == "21-100"
        assert [one.outcome for one in book.ingest(again=True)] == ["updated"]
    assert book.verify().problems == ()


def test_reading_creates_no_store(new_location):
    with tariffbook.open(new_location()) as book:
        assert (book.filings(), book.schedules(), book.sheets(), book.corrections()) == ([], [], [], [])
        with pytest.raises(Unanswerable, match="no store"):
            book.rates(schedule="RS", on="2020-01-01")
        with pytest.raises(Unanswerable, match="no store"):
            book.undo_correction(1, why="Nothing there")
        assert not book._store.exists()
        assert not Path(book._location).exists()


def test_a_newer_store_is_refused(book):
    execute(book, f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
    with tariffbook.open(book._location) as again, pytest.raises(StoreError, match="newer tariffbook"):
        again.filings()


def test_other_files_are_left_alone(tmp_path):
    (tmp_path / "notes.db").write_text("Minutes of the meeting. " * 20)
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE recipes (name)")
    for name, message in (
        ("notes.db", "not a tariffbook"),
        ("other.db", "another program"),
        ("no/x.db", "folder"),
    ):
        with pytest.raises(StoreError, match=message):
            add(tariffbook.open(tmp_path / name), "book", SHEET)


def test_a_password_stays_out_of_messages():
    store = tariffbook.open("postgresql://staff:hunter2@127.0.0.1/book?password=hunter2")._store
    assert "hunter2" not in str(store.database.name)


def test_writers_that_race_lose_and_duplicate_nothing(new_location):
    location = new_location()

    def write(writer):
        with tariffbook.open(location) as book:
            for number in (1 + writer, 9, 5 + writer):
                id = add(book, f"filing {number}", sheet(str(number), 0, "2020-01-01", f"Fee{number} 1/each"))
            book.correct(id, {"docket": str(writer)}, why="Racing")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    with tariffbook.open(location) as book:
        assert [one.sheet.number for one in book.sheets()] == list("123456789")
        assert [one.id for one in book.corrections()] == [1, 2, 3, 4]
        assert book.verify(quick=True).problems == ()


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.EIO, "Failed")])
def test_an_interrupted_filing_leaves_nothing(book, monkeypatch, fault):
    def fail(*arguments):
        raise fault

    monkeypatch.setattr(deriving, "index_rows", fail)
    with pytest.raises(type(fault)):
        add(book, "book", SHEET)
    assert book._store.recorded() == {}


def test_a_full_disk_is_named_and_costs_only_that_filing(tmp_path):
    book = tariffbook.open(tmp_path / "store.db")
    add(book, "book", SHEET)
    # SQLite then fails just as it does when the disk has no room for another page.
    event.listen(book._store.database._engine, "connect", lambda c, _: c.execute("PRAGMA max_page_count = 1"))
    with pytest.raises(StoreError, match=r"nothing of this change was kept\. The disk is full"):
        add(book, "large " * 9000, sheet("4", 1, "2021-01-01"))
    assert len(book.filings()) == 1
    assert book.verify(quick=True).problems == ()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("UPDATE document SET data = :junk", "copy of book is damaged"),
        ("UPDATE sheet_body SET lines = :junk", "reading is damaged"),
        ("UPDATE sheet SET series = '5'", "differs from a rebuild"),
        ("DELETE FROM reading", "not in the history"),
        ("DELETE FROM filing_part", "not in the record"),
        ("UPDATE reading SET version = 0", "another release"),
    ],
)
def test_verify_finds_damage(book, damage, message):
    add(book, "book", SHEET)
    assert book.verify(quick=True).problems == ()
    execute(book, damage, junk=b"junk")
    (problem,) = book.verify(quick=True).problems
    assert message in problem


def test_a_backup_holds_everything_that_was_committed(book, new_location, tmp_path):
    id = add(book, "book", SHEET)
    book.correct(f"{id}:1/price1", {"amount": "11"}, why="Misread")
    for destination in (str(tmp_path / "copy.db"), new_location()):
        with book._store.database.writing() as busy:
            busy.connection().execute(text("DELETE FROM sheet"))
            book.backup(destination)
            busy.connection().rollback()
        with tariffbook.open(destination) as copy:
            assert (amounts(copy, "2020-01-01"), copy.corrections()) == (["11"], book.corrections())
            assert copy.correct(id, {"docket": "1"}, why="It takes writes").id == 2
        with pytest.raises(WrongCall, match="overwrites nothing"):
            book.backup(destination)
