"""What OCR made of each page, kept for each user so that no page is read twice."""

import os
import zlib
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from uuid import uuid4

from platformdirs import user_cache_path
from pydantic import TypeAdapter

from tariffbook.ingest.scan.sighting import Picture, Sighting

_CODEC = TypeAdapter(Sighting)


def entry(picture: Picture) -> Path:
    digest = sha256(_reader_version())
    digest.update(repr((picture.pixels.shape, picture.scale, picture.layer)).encode())
    digest.update(picture.pixels.tobytes())
    return (
        Path(os.environ.get("TARIFFBOOK_CACHE") or user_cache_path("tariffbook")) / "ocr" / digest.hexdigest()
    )


@cache
def _reader_version() -> bytes:
    """The reader's own source, so that a change to it can't leave stale readings in use."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return sha256(version("rapidocr").encode() + b"".join(map(Path.read_bytes, sources))).digest()


def recall(path: Path) -> Sighting | None:
    try:
        return _CODEC.validate_json(zlib.decompress(path.read_bytes()))
    except (OSError, zlib.error, ValueError):
        return None


def keep(path: Path, sighting: Sighting) -> None:
    """A cache that can't be written costs only time."""
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        unfinished = path.with_name(uuid4().hex)
        unfinished.write_bytes(zlib.compress(_CODEC.dump_json(sighting)))
        unfinished.replace(path)
