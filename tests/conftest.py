import json

import pytest
from click.testing import CliRunner
from hypothesis import settings

from tariffbook.cli import main

settings.register_profile("seeded", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _scratch_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TARIFFBOOK_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def no_ocr(monkeypatch):
    """As if the `ocr` extra were not installed."""
    monkeypatch.setenv("TARIFFBOOK_WORKERS", "0")
    monkeypatch.setattr("tariffbook.ingest.scan.extra.find_spec", lambda module: None)


@pytest.fixture
def run(tmp_path):
    """Run the command on a scratch store. With --json, the result has the parsed output as `json`."""

    def run(*arguments):
        call = ["--debug", "--db", str(tmp_path / "store.db"), *map(str, arguments)]
        result = CliRunner().invoke(main, call, catch_exceptions=False)
        result.json = json.loads(result.stdout) if "--json" in arguments and result.stdout else None
        return result

    return run
