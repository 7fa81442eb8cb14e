"""Which sheet each page is: its number, revision, dates, schedule and utility."""

from tariffbook.extract.identity.split import Split, split_pages

__all__ = ["Split", "split_pages"]
