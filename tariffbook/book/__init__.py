"""TariffBook: the Python API, and the one place that joins the stages."""

from tariffbook.book.base import BookBase

__all__ = ["TariffBook"]


class TariffBook(
    BookBase,
):
    """A history of tariff filings. Each command of the command line is a method of the same name."""
