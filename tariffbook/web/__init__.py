"""The reviewer's desk: a web front on TariffBook, rendered on the server."""

from tariffbook.web.access import Access
from tariffbook.web.app import create_app

__all__ = ["Access", "create_app"]
