"""Where a value stands in a document."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


class Box(NamedTuple):
    """A rectangle in points from the top left corner of the page, as a viewer shows the page."""

    left: float
    top: float
    right: float
    bottom: float


def enclose(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(frozen=True, slots=True)
class Source:
    """A place in a document: page and box for a PDF or scan, line for text."""

    file: str
    page: int | None = None
    line: int | None = None
    box: Box | None = None
    text: str = ""
    document: str = ""
    """The file's SHA-256, since two files can share a name."""

    def __str__(self) -> str:
        if self.page is not None:
            return f"{self.file} p. {self.page}"
        return self.file if self.line is None else f"{self.file} line {self.line}"
