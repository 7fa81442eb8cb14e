"""What every part of TariffBook shares: where the store is, and the store once it is needed."""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from tariffbook.store.store import Store


class BookBase:
    def __init__(self, path_or_url: str | os.PathLike[str]) -> None:
        self._location = os.fspath(path_or_url)

    @cached_property
    def _store(self) -> Store:
        from tariffbook.store.store import Store

        return Store(self._location)

    def close(self) -> None:
        """Let go of idle connections to a database server. An SQLite file is never held between calls."""
        if "_store" in self.__dict__:
            self._store.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
