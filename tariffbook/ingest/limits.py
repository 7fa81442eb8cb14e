"""How much a reader takes on. Each limit is far above real use; past one, the file is refused at once."""

from contextvars import ContextVar

from tariffbook.model.errors import UnreadableFile

MEGABYTE = 1_000_000
FILE_BYTES = 1_000 * MEGABYTE
TEXT_FILE_BYTES = 50 * MEGABYTE
PAGES = 20_000
CHARACTERS_PER_PAGE = 200_000
SHAPES_PER_PAGE = 200_000
IMAGE_PIXELS = 150_000_000
"""Of one scanned page. Letter paper at 1,200 dpi has 135 million."""
UNPACKED_BYTES = 200 * MEGABYTE
"""Of the parts of a .docx or .xlsx that are read."""
XML_DEPTH = 200

READERS_AT_ONCE = ContextVar("READERS_AT_ONCE", default=1)
"""How many processes share the machine's cores. Were each to run OCR on them all, memory would run out."""


def enforce(
    file: str, amount: int, limit: int, what: str, remedy: str = "Split it into smaller files"
) -> None:
    if amount > limit:
        raise UnreadableFile(f"{file} has {amount:,} {what}, and the limit is {limit:,}. {remedy}.")
