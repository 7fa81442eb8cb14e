"""Checking a store against its record, and copying it."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, insert
from sqlmodel import Session, col, select

from tariffbook.model.errors import StoreError, WrongCall
from tariffbook.model.filing import Filing, Supplied
from tariffbook.store import codec, deriving, journal
from tariffbook.store.database import Database
from tariffbook.store.packing import Reading, Row
from tariffbook.store.tables import BodyRow, DocumentRow, FilingRow, PartRow, ReadingRow, SheetRow, Table

_REBUILD = "Run `tariffbook ingest --again` to rebuild it."
# Documents can be hundreds of megabytes each.
_ROWS_AT_ONCE = {"document": 1}


def structural_problems(database: Database) -> Iterator[str]:
    with database.reading() as session:
        if database.path:
            faults = session.connection().exec_driver_sql("PRAGMA integrity_check(5)").scalars().all()
            yield from (
                f"SQLite reports damage: {fault}. Restore a backup." for fault in faults if fault != "ok"
            )
        for column in (FilingRow.id, ReadingRow.filing, BodyRow.filing, SheetRow.filing):
            strays = select(column).where(col(column).not_in(select(PartRow.filing))).distinct()
            for id in session.exec(strays):
                yield f"Filing {id} is in the history but not in the record. Restore a backup."


def derived_problem(database: Database, id: str, fresh: tuple[Filing, Supplied] | None) -> str | None:
    """How a filing's derived rows differ from a rebuild. With no fresh reading, the stored one serves."""
    with database.reading() as session:
        reading = session.get(ReadingRow, id)
        if reading is None:
            return f"it is in the record but not in the history. {_REBUILD}"
        if reading.version != codec.READING:
            return f"it was read by another release of tariffbook. {_REBUILD}"
        try:
            facts, bodies = deriving.stored_reading(session, id)
            rows = session.exec(
                select(BodyRow).where(BodyRow.filing == id).order_by(col(BodyRow.position))
            ).all()
            texts = [(codec.with_lines(b.sheet, r.lines), r.words) for b, r in zip(bodies, rows, strict=True)]
            indexed = _indexed(session, id)
        except StoreError:
            return f"its stored reading is damaged. {_REBUILD}"
        filing, sheets = deriving.index_rows(id, facts, bodies, journal.edits_of(session, id))
    if fresh:
        again = Reading(*fresh)
        pairs = zip(again.bodies, again.rows, strict=True)
        wanted = [(codec.with_lines(body.sheet, row["lines"]), row["words"]) for body, row in pairs]
        if (facts, bodies, texts) != (again.facts, again.bodies, wanted):
            return f"its stored reading differs from a fresh reading of its documents. {_REBUILD}"
    if indexed != [filing, *map(_unpacked, sheets)]:
        return f"its history differs from a rebuild with its corrections. {_REBUILD}"
    if filing["lapsed"]:
        return f"correction {filing['lapsed']} no longer finds its sheet. Undo it and make it again."
    return None


def _indexed(session: Session, id: str) -> list[Row]:
    filing = session.get(FilingRow, id)
    sheets = session.exec(select(SheetRow).where(SheetRow.filing == id).order_by(col(SheetRow.position)))
    return [filing.model_dump() if filing else {}, *(_unpacked(row.model_dump()) for row in sheets)]


def _unpacked(row: Row) -> Row:
    # Equal values needn't compress to equal bytes on another machine.
    return row | {"corrected": row["corrected"] and codec.unpack_body(row["corrected"])}


def back_up(database: Database, destination: str) -> None:
    """Copy the store as it stands at one moment, to a new SQLite file or an empty PostgreSQL database."""
    database.require()
    target = Database(destination)
    if target.path.exists() if target.path else target.exists():
        raise WrongCall(f"{target.name} exists already, and a backup overwrites nothing. Give a new name.")
    if target.path is None:
        with closing(target):
            _copy_rows(database, target)
        return
    if not target.path.parent.is_dir():
        raise WrongCall(f"There is no folder {target.path.parent}. Make it first.")
    # Under another name until it is whole, so that an interrupted backup is never taken for a good one.
    with tempfile.TemporaryDirectory(dir=target.path.parent, prefix=".tariffbook-") as folder:
        partial = Path(folder, "backup")
        if database.path:
            _copy_pages(database, partial)
        else:
            _copy_rows(database, Database(str(partial)))
        partial.replace(target.path)


def _copy_pages(database: Database, path: Path) -> None:
    with database.reading() as session:
        # Reading takes the lock that keeps the pages still.
        session.exec(select(DocumentRow.sha256).limit(1)).all()
        source = session.connection().connection.driver_connection
        assert isinstance(source, sqlite3.Connection)
        try:
            with closing(sqlite3.connect(path)) as copy:
                source.backup(copy)
        except sqlite3.Error as error:
            raise StoreError(
                f"The backup can't be written: {error}. Check the space on that disk."
            ) from error


def _copy_rows(source: Database, target: Database) -> None:
    with source.reading() as old, target.writing() as new:
        _copy_tables(old.connection(), new.connection())


def _copy_tables(old: Connection, new: Connection) -> None:
    for table in Table.metadata.sorted_tables:
        size = _ROWS_AT_ONCE.get(table.name, 500)
        for rows in old.execute(table.select().execution_options(yield_per=size)).mappings().partitions(size):
            new.execute(insert(table), [dict(row) for row in rows])
