"""Writing the derived tables: a pure function of one filing's reading and its corrections."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, insert
from sqlmodel import Session, col, select

from tariffbook.model.filing import Filing
from tariffbook.model.record import FilingRecord
from tariffbook.store import codec, journal, keys
from tariffbook.store.codec import Body
from tariffbook.store.edits import Edit, corrected
from tariffbook.store.families import name_of, named_reading
from tariffbook.store.packing import Reading, Row
from tariffbook.store.tables import BodyRow, FilingRow, ReadingRow, SheetRow, Table
from tariffbook.store.utilities import UNNAMED


def write(session: Session, reading: Reading) -> None:
    _replace(session, BodyRow, col(BodyRow.filing) == reading.id, reading.rows)
    row = {"filing": reading.id, "version": codec.READING, "facts": codec.pack_facts(reading.facts)}
    _replace(session, ReadingRow, col(ReadingRow.filing) == reading.id, [row])
    _index(session, reading.id, reading.facts, reading.bodies)


def _replace(session: Session, table: type[Table], old: Any, rows: list[Row]) -> None:
    connection = session.connection()
    connection.execute(delete(table).where(old))
    if rows:
        connection.execute(insert(table), rows)


def stored_reading(session: Session, id: str) -> tuple[Filing, list[Body]]:
    facts = session.exec(select(ReadingRow.facts).where(ReadingRow.filing == id)).one()
    bodies = session.exec(select(BodyRow.body).where(BodyRow.filing == id).order_by(col(BodyRow.position)))
    return codec.unpack_facts(facts), [codec.unpack_body(body) for body in bodies]


def reindex(session: Session, id: str) -> None:
    """Apply the filing's corrections afresh. No other filing is touched."""
    _index(session, id, *stored_reading(session, id))


def _index(session: Session, id: str, facts: Filing, bodies: Sequence[Body]) -> None:
    filing, sheets = index_rows(id, facts, bodies, journal.edits_of(session, id))
    _replace(session, FilingRow, col(FilingRow.id) == id, [filing])
    _replace(session, SheetRow, col(SheetRow.filing) == id, sheets)


def index_rows(
    id: str, facts: Filing, extracted: Sequence[Body], edits: list[tuple[int, Edit]]
) -> tuple[Row, list[Row]]:
    as_read = FilingRecord(
        id=id,
        utility=facts.utility or UNNAMED,
        documents=(),
        sheets=len(extracted),
        filed=facts.filed,
        docket=facts.docket,
        order=facts.order,
        document_number=facts.document_number,
        status=facts.status,
        replaces=facts.replaces,
    )
    record, bodies, lapsed = corrected(as_read, extracted, edits)
    filing = {name: getattr(record, name) for name in FilingRow.model_fields if hasattr(record, name)}
    filing |= {"order_number": record.order, "lapsed": " ".join(map(str, lapsed))}
    sheets = [] if record.removed else [_sheet_row(record, *numbered) for numbered in enumerate(bodies)]
    return _storable(filing), sheets


def _sheet_row(record: FilingRecord, position: int, body: Body) -> Row:
    sheet, named = body.sheet, named_reading(body.sheet)
    return _storable(
        name_of(sheet, record.id)._asdict()
        | {
            "position": position,
            "utility": record.utility,
            "code": named.schedule and named.schedule[: keys.LONGEST],
            "title": named.title and named.title[: keys.LONGEST],
            "book": keys.code_key(sheet.book),
            "cancels": keys.cancelled_series(sheet),
            "priced": bool(sheet.components or (sheet.prior and sheet.prior.components)),
            "corrected": codec.pack_body(body) if body.corrections else None,
        }
    )


def _storable(row: Row) -> Row:
    return {name: keys.storable(value) if isinstance(value, str) else value for name, value in row.items()}
