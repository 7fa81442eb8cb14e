"""What `export` hands back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tariffbook.model.record import Factor
from tariffbook.model.tariff import Revision


@dataclass(frozen=True, slots=True)
class UtilityHistory:
    utility: str
    revisions: tuple[Revision, ...]
    factors: tuple[Factor, ...]


@dataclass(frozen=True, slots=True)
class HistoryExport:
    utilities: tuple[UtilityHistory, ...]


@dataclass(frozen=True, slots=True)
class UrdbExport:
    rate: Mapping[str, Any]
    """One item as the Utility Rate Database's version 8 gives it."""
    left_out: tuple[str, ...]
    """What the schedule says that the item doesn't."""
