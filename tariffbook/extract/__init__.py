"""Pages become a filing: its letter, sheets, components, provisions and summary tables."""

from tariffbook.extract.assembly import extract_filing

__all__ = ["extract_filing"]
