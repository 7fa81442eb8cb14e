"""Terms that shape a bill without being a price. Each has a `type` tag, by which the store reads it back."""

from dataclasses import dataclass
from typing import Literal

from tariffbook.model.source import Source


@dataclass(frozen=True, slots=True)
class Uninterpreted:
    """A term that affects the bill and was not understood. The bill names it."""

    text: str
    source: Source
    type: Literal["uninterpreted"] = "uninterpreted"


Provision = Uninterpreted
