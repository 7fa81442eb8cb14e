"""Read utility tariff filings, audit them, keep their history and bill any past date."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tariffbook.model.errors import (
    StaleEdit,
    StoreError,
    TariffbookError,
    Unanswerable,
    UnreadableFile,
    WrongCall,
)

if TYPE_CHECKING:
    from os import PathLike

    from tariffbook.book import TariffBook
    from tariffbook.model.bill import Bank
    from tariffbook.model.usage import FileFormat

__all__ = [
    "Bank",
    "FileFormat",
    "StaleEdit",
    "StoreError",
    "TariffBook",
    "TariffbookError",
    "Unanswerable",
    "UnreadableFile",
    "WrongCall",
    "open",
]

# Loaded on first use, so that `tariffbook --help` doesn't wait for the stages.
_HOMES = {"TariffBook": "book", "Bank": "model.bill", "FileFormat": "model.usage"}


def open(path_or_url: str | PathLike[str] = "tariffbook.db") -> TariffBook:
    """The history kept at an SQLite path or a database URL. Nothing is created until something is stored."""
    from tariffbook.book import TariffBook

    return TariffBook(path_or_url)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'tariffbook' has no attribute {name!r}")
