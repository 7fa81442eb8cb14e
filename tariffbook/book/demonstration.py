"""The whole job, run on the invented cooperative's filings."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from tariffbook.book.arguments import PathArgument
from tariffbook.book.audits import Auditing
from tariffbook.book.bills import Billing
from tariffbook.book.history import Browsing
from tariffbook.book.ingesting import Ingesting
from tariffbook.model.bill import Bill
from tariffbook.model.errors import UnreadableFile, WrongCall
from tariffbook.model.finding import Audit
from tariffbook.model.record import Ingested
from tariffbook.model.tariff import Timeline

SCHEDULE, KWH, MONTHS = "RS", 1200, ("2022-08", "2025-08")
FACTOR_CODE, FACTOR = "PCA", "0.004"


@dataclass(frozen=True, slots=True)
class Demonstration:
    ingested: tuple[Ingested, ...]
    audit: Audit
    history: Timeline
    bills: tuple[Bill, ...]


class Demonstrating(Billing, Ingesting, Browsing, Auditing):
    @classmethod
    def demo(cls, *, keep: PathArgument | None = None) -> Demonstration:
        """Ingest three invented filings, audit the last, and bill one usage on two dates.

        The store is a scratch one, or a new one at `keep`, so invented rates never enter a real history.
        """
        if keep is not None and Path(keep).exists():
            raise WrongCall(f"{keep} exists already. Name a new file for the demo's store.")
        filings = _fixtures()
        with TemporaryDirectory() as scratch, cls(keep or Path(scratch, "demo.db")) as book:
            ingested = tuple(book.ingest(*filings))
            bills = tuple(
                book.bill(schedule=SCHEDULE, month=month, kwh=KWH, factors={FACTOR_CODE: FACTOR})
                for month in MONTHS
            )
            return Demonstration(ingested, book.audit(filings[-1]), book.history(schedule=SCHEDULE), bills)


def _fixtures() -> list[Path]:
    """A wheel carries them inside the package; a checkout keeps them beside it."""
    package = Path(__file__).parents[1]
    for folder in (package, package.parent):
        if found := sorted((folder / "fixtures").glob("*.pdf")):
            return found
    raise UnreadableFile("The demo's filings are missing from this installation. Install tariffbook again.")
