"""A usage file, whatever its format, as interval data."""

from pathlib import Path

from tariffbook.ingest.usage.rows import FilePath, marked_encoding, opening_bytes
from tariffbook.ingest.usage.timeline import assemble
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.usage import FileFormat, IntervalData

MAX_BYTES = 300_000_000


def read_intervals(path: FilePath, form: FileFormat | None = None) -> IntervalData:
    """The format is told by the content, not the name."""
    file, form = Path(path), form or FileFormat()
    opening = opening_bytes(file)
    if file.stat().st_size > MAX_BYTES:
        raise UnreadableFile(f"{file.name} is over {MAX_BYTES // 10**6} MB. Export one meter at a time.")
    if opening.decode(marked_encoding(opening) or "latin-1", "replace").lstrip().startswith("<"):
        from tariffbook.ingest.usage.green_button import read_green_button as read
    else:
        from tariffbook.ingest.usage.interval_table import read_interval_table as read
    try:
        return assemble(file.name, read(file, form))
    except ValueError as error:
        raise UnreadableFile(f"{file.name}: {error}.") from None
