import html
import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

import tariffbook
from tariffbook.web import create_app

FIXTURES = Path(__file__).parents[2] / "fixtures"


class Visitor(TestClient):
    def page(self, address, status=200, **query):
        return self.settled(self.get(address, params=query or None), status)

    def submit(self, address, data=None, files=None, status=200):
        return self.settled(self.post(address, data=data, files=files), status)

    def upload(self, *files, status=200, **data):
        """Each file is a path, or a name and bytes."""
        given = [(one.name, one.read_bytes()) if isinstance(one, Path) else one for one in files]
        return self.submit("/filings", data, [("files", one) for one in given], status)

    def settled(self, response, status):
        """Wait for background work, as the page of progress does. The result has the page's `words`."""
        while response.status_code == 202:
            response = self.get(response.url)
        response.words = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())
        response.addresses = [html.unescape(one) for one in re.findall(r'href="(/[^"]*)"', response.text)]
        assert response.status_code == status, response.words
        return response


@pytest.fixture(scope="session")
def stores(tmp_path_factory):
    """The cooperative's history before its faulty filing, and with it."""
    folder = tmp_path_factory.mktemp("stores")
    *earlier, latest = sorted(FIXTURES.glob("*.pdf"))
    tariffbook.open(folder / "before.db").ingest(*earlier)
    tariffbook.open(shutil.copy(folder / "before.db", folder / "whole.db")).ingest(latest)
    return folder


@pytest.fixture
def faulty():
    return FIXTURES / "juniper-flats-2025-filing.pdf"


@pytest.fixture
def visit(stores, tmp_path):
    """A client of an app on a copy of a store, which is also the one that `run` uses."""
    with ExitStack() as stack:

        def visit(store="whole", access=None):
            if store:
                shutil.copy(stores / f"{store}.db", tmp_path / "store.db")
            book = tariffbook.open(tmp_path / "store.db")
            client = stack.enter_context(Visitor(create_app(book, access), base_url="http://localhost"))
            client.book = book
            return client

        yield visit


@pytest.fixture
def text_filing():
    def text_filing(rate="Energy Charge: 9.5 cents per kWh"):
        return f"""Marsh Hollow Electric Cooperative
Original Sheet No. 3

RATE SCHEDULE FS - FARM SERVICE

MONTHLY RATE
Customer Charge: $21.00 per month
{rate}

Effective: March 1, 2024
""".encode()

    return text_filing
