"""Each test runs on SQLite, and on PostgreSQL too where TARIFFBOOK_TEST_POSTGRES holds a URL."""

import os
import shutil
import uuid

import pytest

import tariffbook
from tariffbook.store.store import Store

POSTGRES = os.environ.get("TARIFFBOOK_TEST_POSTGRES")


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    path = tmp_path_factory.mktemp("empty") / "store.db"
    with Store(str(path)).database.writing():
        return path


@pytest.fixture(params=["sqlite", *(["postgres"] if POSTGRES else [])])
def new_location(request, tmp_path):
    """Gives, at each call, a place where there is no store yet."""
    if request.param == "sqlite":
        yield lambda: str(tmp_path / f"{uuid.uuid4().hex}.db")
        return
    import psycopg

    schemas = []
    with psycopg.connect(POSTGRES, autocommit=True) as connection:

        def new():
            schemas.append(f"test_{uuid.uuid4().hex}")
            connection.execute(f"CREATE SCHEMA {schemas[-1]}")
            return f"{POSTGRES}{'&' if '?' in POSTGRES else '?'}options=-csearch_path%3D{schemas[-1]}"

        yield new
        for schema in schemas:
            connection.execute(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture
def book(new_location, empty_store):
    location = new_location()
    if "://" not in location:
        shutil.copy(empty_store, location)
    with tariffbook.open(location) as book:
        yield book
