"""How far each filing's record has got, so that whoever keeps a result can tell when it is out of date."""

from sqlmodel import func, select

from tariffbook.store.database import Database
from tariffbook.store.tables import CorrectedRow, SuppliedRow


def latest_entries(database: Database) -> dict[str, tuple[int, int]]:
    """By filing, the numbers of its last ingestion and its last correction. Links go under the empty id."""
    if not database.exists():
        return {}
    ingested = select(SuppliedRow.filing, func.max(SuppliedRow.id)).group_by(SuppliedRow.filing)
    corrected = select(CorrectedRow.filing, func.max(CorrectedRow.correction)).group_by(CorrectedRow.filing)
    with database.reading() as session:
        first, second = dict(session.exec(ingested).all()), dict(session.exec(corrected).all())
    return {id: (first.get(id, 0), second.get(id, 0)) for id in first | second}
