"""The Python API. The stages meet here and nowhere else."""

from tariffbook.book.audits import Auditing
from tariffbook.book.base import BookBase
from tariffbook.book.bills import Billing
from tariffbook.book.comparing import Comparing
from tariffbook.book.corrections import Correcting
from tariffbook.book.demonstration import Demonstrating
from tariffbook.book.documents import Documents
from tariffbook.book.exports import Exports
from tariffbook.book.factors import Factors
from tariffbook.book.history import Browsing
from tariffbook.book.ingesting import Ingesting
from tariffbook.book.reading import Reading
from tariffbook.book.rebills import Rebills
from tariffbook.book.reporting import Reporting
from tariffbook.book.reviewing import Reviewing
from tariffbook.book.trends import Trends
from tariffbook.book.upkeep import Upkeep
from tariffbook.book.usage import Usage

__all__ = ["TariffBook"]


class TariffBook(
    Demonstrating,
    Reporting,
    Billing,
    Reading,
    Ingesting,
    Browsing,
    Comparing,
    Correcting,
    Factors,
    Upkeep,
    Usage,
    Rebills,
    Exports,
    Auditing,
    Reviewing,
    Documents,
    Trends,
    BookBase,
):
    """A history of tariff filings. Each command of the command line is a method of the same name."""
