"""The record of what users gave, and the history derived from it."""

from tariffbook.store.history import History
from tariffbook.store.store import Store

__all__ = ["History", "Store"]
