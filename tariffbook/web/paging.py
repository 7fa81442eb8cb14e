"""Long lists are shown a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class Paged(Generic[Item]):
    rows: Sequence[Item]
    number: int
    pages: int
    first: int
    total: int


def paged(items: Sequence[Item], number: int, size: int) -> Paged[Item]:
    """A number past either end gives that end, since lists shrink as they are worked through."""
    pages = max(1, -(-len(items) // size))
    number = min(max(number, 1), pages)
    start = (number - 1) * size
    return Paged(items[start : start + size], number, pages, start + 1, len(items))


def matches(words: str, *texts: object) -> bool:
    """Whether every word typed in a filter stands in one of the texts."""
    own = " ".join(str(text) for text in texts if text).casefold()
    return all(word in own for word in words.casefold().split())
