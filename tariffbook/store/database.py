"""The connection: SQLite by path, PostgreSQL by URL. Failures leave here as StoreError."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, exc, inspect, make_url, text
from sqlmodel import Session

from tariffbook.model.errors import StoreError, Unanswerable
from tariffbook.store.tables import SCHEMA, VERSION_TABLE

_PATIENCE_SECONDS = 120
# One lock for each schema, since a database may hold a store in each.
_WRITER_LOCK = (
    f"SELECT pg_advisory_xact_lock({int.from_bytes(b'rate')}, oid::int) "
    "FROM pg_namespace WHERE nspname = current_schema()"
)
_DISK_FULL = "The disk is full. Free some space and run the command again"
_DAMAGED = "It is damaged. Restore it from a backup"
_NO_PERMISSION = "Check that its folder exists and that you may write there"
_CAUSES = {
    "SQLITE_FULL": _DISK_FULL,
    "SQLITE_IOERR": "The disk failed or is full. Free some space and run the command again",
    "SQLITE_BUSY": "Another program is holding it. Try again when that has finished",
    "SQLITE_NOTADB": "It is not a tariffbook store. Give another path with --db",
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_CANTOPEN": _NO_PERMISSION,
    "SQLITE_READONLY": _NO_PERMISSION,
    "53100": _DISK_FULL,
    "XX001": _DAMAGED,
}


def _parse(location: str) -> URL:
    if "://" not in location:
        if not location.strip():
            raise StoreError("The store's path is empty. Give a file with --db or TARIFFBOOK_DB.")
        return URL.create("sqlite", database=str(Path(location).expanduser().absolute()))
    try:
        url = make_url(location)
    except (exc.ArgumentError, ValueError):
        raise StoreError("The store's URL is malformed. Write postgresql://USER@HOST/DATABASE.") from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername == "sqlite" and url.database:
        return _parse(url.database)
    raise StoreError(
        f"A {url.drivername} URL like that can't be a store. Give a path or a postgresql:// URL."
    )


class Database:
    def __init__(self, location: str) -> None:
        self._url = _parse(location)
        self.path = Path(self._url.database or "") if self._url.drivername == "sqlite" else None
        # Messages name the store, and must not give away a password.
        self.name = location if self.path else self._url.set(drivername="postgresql", query={})
        self._current = False

    @cached_property
    def _engine(self) -> Engine:
        if self.path:
            # No pool: an idle connection would keep Windows from moving or deleting the file.
            # No implicit transactions: the driver's own leave reads and schema changes outside them.
            options = {"timeout": _PATIENCE_SECONDS, "isolation_level": None}
            return create_engine(self._url, poolclass=NullPool, connect_args=options)
        try:
            return create_engine(self._url, pool_pre_ping=True)
        except ImportError:
            raise StoreError(
                "PostgreSQL needs an extra. In tariffbook's folder: pip install '.[postgres]'"
            ) from None

    def close(self) -> None:
        if "_engine" in self.__dict__:
            self._engine.dispose()

    def exists(self) -> bool:
        """Whether there is a store, which is then brought up to this version's schema."""
        if self._current:
            return True
        if self.path and not self.path.exists():
            return False
        with self._transaction(write=False) as connection:
            schema = self._schema(connection)
        if schema is None:
            return False
        if schema != SCHEMA:
            self._upgrade()
        self._current = True
        return True

    def require(self) -> None:
        if not self.exists():
            raise Unanswerable(f"There is no store at {self.name}. Ingest a filing first, or give --db.")

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """A view of the store as it stood at one moment."""
        self.require()
        with self._transaction(write=False) as connection, Session(connection) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction, with other writers kept waiting. Creates the store if there is none."""
        if not self.exists():
            self._upgrade()
            self._current = True
        with self._transaction(write=True) as connection, Session(connection) as session:
            yield session
            session.flush()

    def _upgrade(self) -> None:
        from tariffbook.store.migrations import upgrade

        with self._transaction(write=True) as connection:
            # Another process may have done it while this one waited.
            if self._schema(connection) != SCHEMA:
                upgrade(connection)

    def _schema(self, connection: Connection) -> str | None:
        tables = inspect(connection).get_table_names()
        if VERSION_TABLE not in tables:
            if tables and self.path:
                raise StoreError(f"{self.name} is another program's database. Give another path with --db.")
            return None
        schema: str = connection.execute(text(f"SELECT version_num FROM {VERSION_TABLE}")).scalar_one()
        if schema > SCHEMA:
            raise StoreError(
                f"{self.name} was made by a newer tariffbook (schema {schema}; this one knows {SCHEMA}). "
                "Upgrade tariffbook to use it."
            )
        return schema

    @contextmanager
    def _transaction(self, *, write: bool) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql(self._opening(write))
                yield connection
        except exc.DBAPIError as error:
            verb, outcome = ("written", "; nothing of this change was kept") if write else ("read", "")
            raise StoreError(f"The store {self.name} can't be {verb}{outcome}. {_cause(error)}.") from error

    def _opening(self, write: bool) -> str:
        if self.path:
            return "BEGIN IMMEDIATE" if write else "BEGIN"
        if write:
            return _WRITER_LOCK
        return "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"


def _cause(error: exc.DBAPIError) -> str:
    if isinstance(error.orig, sqlite3.Error):
        code = "_".join(getattr(error.orig, "sqlite_errorname", "").split("_")[:2])
    else:
        code = getattr(error.orig, "sqlstate", "")
    return _CAUSES.get(code) or str(error.orig).strip().partition("\n")[0].rstrip(".")
