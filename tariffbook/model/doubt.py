"""What the reader could not settle, and a reviewer can."""

from dataclasses import dataclass
from enum import StrEnum

from tariffbook.model.component import Component
from tariffbook.model.source import Source
from tariffbook.model.tariff import Revision


class Matter(StrEnum):
    PRICE = "ambiguous price"
    DATE = "uncertain date"
    UNREAD = "unread amount"


@dataclass(frozen=True, slots=True)
class Doubt:
    matter: Matter
    ref: str
    """What `correct` calls it. The version to expect is the revision's."""
    revision: Revision
    source: Source
    component: Component | None = None
