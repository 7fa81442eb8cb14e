"""The append-only record: who did what, and when."""

import getpass
import os
from datetime import UTC, datetime
from typing import Any

from sqlmodel import Session, col, func, select

from tariffbook.model.filing import Supplied
from tariffbook.model.page import Origin
from tariffbook.store.codec import adapter
from tariffbook.store.edits import Edit, Edits, filing_of
from tariffbook.store.keys import storable
from tariffbook.store.tables import CorrectedRow, CorrectionRow, PartRow, SuppliedRow


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def author(who: str | None) -> str:
    if name := (who or "").strip() or os.environ.get("TARIFFBOOK_USER", "").strip():
        return storable(name)
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def next_id(session: Session, column: Any) -> int:
    """Writers take turns, so no sequence is needed, and a copied store has none to fall behind."""
    return int(session.exec(select(func.max(column))).one() or 0) + 1


def documents_of(session: Session, filing: str) -> tuple[Origin, ...]:
    parts = session.exec(select(PartRow).where(PartRow.filing == filing))
    return tuple(sorted(Origin(part.name, part.sha256) for part in parts))


def supplied_for(session: Session, filing: str) -> Supplied | None:
    """All that the user has said of a filing; None where it is not on file."""
    query = select(SuppliedRow.facts).where(SuppliedRow.filing == filing).order_by(col(SuppliedRow.id).desc())
    facts = session.exec(query).first()
    return None if facts is None else adapter(Supplied).validate_json(facts)


def recorded(session: Session) -> dict[str, tuple[Origin, ...]]:
    """Every filing's documents, by the filing's id."""
    documents: dict[str, tuple[Origin, ...]] = {}
    for id, name, sha256 in sorted(session.exec(select(PartRow.filing, PartRow.name, PartRow.sha256))):
        documents[id] = (*documents.get(id, ()), Origin(name, sha256))
    return documents


def edits_of(session: Session, filing: str) -> list[tuple[int, Edit]]:
    """The edits that stand, oldest first, each with its correction's id."""
    query = (
        select(CorrectionRow)
        .join(CorrectedRow, col(CorrectedRow.correction) == CorrectionRow.id)
        .where(CorrectedRow.filing == filing)
        .order_by(col(CorrectionRow.id))
    )
    rows = session.exec(query).all()
    cancelled = {row.undoes for row in rows}
    standing = [row for row in rows if row.id not in cancelled and row.undoes is None]
    edits = [(row.id, edit) for row in standing for edit in adapter(Edits).validate_json(row.edits)]
    return [(number, edit) for number, edit in edits if filing_of(edit) == filing]
