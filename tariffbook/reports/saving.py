"""Files written whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tariffbook.model.errors import WrongCall

CSV_ENCODING = "utf-8-sig"
"""Excel takes a file without the byte-order mark for a legacy code page."""


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to, which takes the target's place only once it is complete."""
    if not target.parent.is_dir() or target.is_dir():
        raise WrongCall(f"{target} can't be written. Name a file in a folder that exists.")
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
