"""What every part of TariffBook shares: where the store is, and the store once it is needed."""

import os


class BookBase:
    def __init__(self, path_or_url: str | os.PathLike[str]) -> None:
        self._location = os.fspath(path_or_url)
