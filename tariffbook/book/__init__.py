"""TariffBook: the Python API, and the one place that joins the stages."""

from tariffbook.book.base import BookBase
from tariffbook.book.reading import Reading

__all__ = ["TariffBook"]


class TariffBook(
    Reading,
    BookBase,
):
    """A history of tariff filings. Each command of the command line is a method of the same name."""
