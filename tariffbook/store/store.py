"""The store: filings, documents, factors and notes in; histories out."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from pathlib import PurePath

from sqlmodel import Session, col, func, select

from tariffbook.model.errors import Unanswerable, UnreadableFile
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.page import Origin
from tariffbook.model.record import Factor, FilingRecord, Review
from tariffbook.store import codec, deriving, factors, journal, keys
from tariffbook.store.corrections import Corrections
from tariffbook.store.database import Database
from tariffbook.store.entries import View
from tariffbook.store.history import History
from tariffbook.store.holdings import filing_record
from tariffbook.store.packing import Reading
from tariffbook.store.tables import (
    BodyRow,
    DocumentRow,
    FilingRow,
    PartRow,
    ReviewRow,
    SheetRow,
    SuppliedRow,
)
from tariffbook.store.utilities import Utilities

_SHORTEST_ID = 4


class Store:
    """Nothing is created until something is stored."""

    def __init__(self, location: str) -> None:
        self.database = Database(location)
        self.corrections = Corrections(self.database)

    def exists(self) -> bool:
        return self.database.exists()

    def add_filing(
        self, reading: Reading, files: Sequence[tuple[str, bytes]], supplied: Supplied
    ) -> FilingRecord:
        """Store a filing whole, or replace the reading of one on file. Its corrections are kept."""
        origins = {Origin(name, hashlib.sha256(data).hexdigest()): data for name, data in files}
        with self.database.writing() as session:
            said = journal.supplied_for(session, reading.id)
            if said is None:
                _add_documents(session, reading.id, origins)
            if said != supplied:
                facts = codec.adapter(Supplied).dump_json(supplied).decode()
                id = journal.next_id(session, SuppliedRow.id)
                session.add(SuppliedRow(id=id, filing=reading.id, at=journal.now(), facts=facts))
            deriving.write(session, reading)
            return _record(session, reading.id)

    def supplied(self, id: str) -> Supplied | None:
        """What the user has said of a filing; None where it is not on file."""
        if not self.exists():
            return None
        with self.database.reading() as session:
            return journal.supplied_for(session, id)

    def holding(self, sha256: str) -> list[FilingRecord]:
        """The filings that a document is part of."""
        if not self.exists():
            return []
        with self.database.reading() as session:
            ids = session.exec(select(PartRow.filing).where(PartRow.sha256 == sha256)).all()
            return [_record(session, id) for id in sorted(ids) if session.get(FilingRow, id)]

    def recorded(self) -> dict[str, tuple[Origin, ...]]:
        """Every filing's documents, from the record alone."""
        with self.database.reading() as session:
            return journal.recorded(session)

    def utilities(self) -> list[str]:
        return [group[0] for group in self._utilities().groups()] if self.exists() else []

    def match_utility(self, printed: str | None) -> str | None:
        """The utility on file that a document's own name for it resolves to."""
        spellings = self._utilities().spellings(printed) if printed and self.exists() else ()
        return spellings[0] if spellings else None

    def complete_utility(self, given: str) -> str:
        """The name on file of which a user gave a part, or else what they gave."""
        return self._utilities().completed(given) if self.exists() else given

    def history(
        self,
        utility: str | None = None,
        *,
        known_on: date | None = None,
        filing: str | None = None,
    ) -> History:
        """`filing` is taken to be in effect."""
        as_if = self.find_filing(filing, utility) if filing else None
        if as_if and as_if.removed:
            raise Unanswerable(f"Filing {as_if.id} was taken out. Undo that with `tariffbook correct undo`.")
        spellings = self._utilities().choose(as_if.utility if as_if else utility)
        return History(self.database, spellings, View(known_on, as_if.id if as_if else None))

    def histories(self, utility: str | None = None, *, known_on: date | None = None) -> list[History]:
        """The named utility's history, or else every utility's."""
        if utility is not None:
            return [self.history(utility, known_on=known_on)]
        return [History(self.database, group, View(known_on)) for group in self._utilities().groups()]

    def filings(self, utility: str | None = None) -> list[FilingRecord]:
        """Oldest first, those taken out included."""
        if not self.exists():
            return []
        names = self._utilities()
        groups = names.groups() if utility is None else [names.choose(utility)]
        shown = {name: group[0] for group in groups for name in group}
        with self.database.reading() as session:
            documents = journal.recorded(session)
            rows = [row for row in session.exec(select(FilingRow)) if utility is None or row.utility in shown]
            records = [filing_record(row, documents.get(row.id, ())) for row in rows]
        own = [replace(record, utility=shown.get(record.utility, record.utility)) for record in records]
        return sorted(own, key=lambda one: (one.utility.casefold(), one.filed or date.max, one.documents))

    def find_filing(self, text: str, utility: str | None = None) -> FilingRecord:
        """By id or its first characters, document number, docket or file name."""
        records, wanted = self.filings(utility), text.strip().casefold()
        key, name = keys.code_key(text), PurePath(wanted).name
        found = (
            [one for one in records if len(wanted) >= _SHORTEST_ID and one.id.startswith(wanted)]
            or [
                one for one in records if key and key in map(keys.code_key, (one.document_number, one.docket))
            ]
            or [one for one in records if any(file.casefold() == name for file, _ in one.documents)]
        )
        found = [one for one in found if not one.removed] or found
        if len(found) == 1:
            return found[0]
        if found:
            raise Unanswerable(
                f"{text!r} fits several filings: {', '.join(f.id for f in found)}. Give one's id."
            )
        raise Unanswerable(f"No filing {text!r} is on file. `tariffbook filings` lists them with their ids.")

    def filing(self, id: str, *, corrected: bool = True) -> Filing:
        """A whole filing with its lines. `id` is anything that `find_filing` takes."""
        with self.database.reading() as session:
            known = session.get(FilingRow, id) is not None
        id = id if known else self.find_filing(id).id
        with self.database.reading() as session:
            facts, bodies = deriving.stored_reading(session, id)
            if corrected:
                record = _record(session, id)
                changed = select(SheetRow.position, SheetRow.corrected).where(SheetRow.filing == id)
                for position, data in session.exec(changed):
                    bodies[position] = codec.unpack_body(data) if data else bodies[position]
                names = ("filed", "docket", "order", "document_number", "status", "replaces")
                facts = replace(
                    facts, utility=record.utility, **{name: getattr(record, name) for name in names}
                )
            lines = session.exec(
                select(BodyRow.lines).where(BodyRow.filing == id).order_by(col(BodyRow.position))
            )
            sheets = [codec.with_lines(body.sheet, data) for body, data in zip(bodies, lines, strict=True)]
        return replace(facts, sheets=tuple(sheets))

    def document(self, sha256: str) -> tuple[str, bytes]:
        """A stored file's name and bytes."""
        with self.database.reading() as session:
            row = session.get(DocumentRow, sha256)
            if row is None:
                raise Unanswerable(f"No document with the SHA-256 {sha256!r} is on file.")
            if hashlib.sha256(row.data).hexdigest() != sha256:
                raise UnreadableFile(
                    f"The stored copy of {row.name} is damaged. Restore the store from a backup."
                )
            return row.name, row.data

    def add_factors(self, utility: str | None, given: Sequence[Factor], who: str | None) -> list[Factor]:
        """Returns those that were not on file already."""
        spellings = self._utilities().choose(utility)
        with self.database.writing() as session:
            return factors.add(session, spellings, given, who)

    def add_review(self, finding: str, verdict: str, note: str, who: str | None) -> Review:
        with self.database.writing() as session:
            row = ReviewRow(
                id=journal.next_id(session, ReviewRow.id),
                at=journal.now(),
                who=journal.author(who),
                finding=finding,
                verdict=verdict,
                note=keys.storable(note),
            )
            session.add(row)
            return _review(row)

    def reviews(self) -> dict[str, Review]:
        """The latest word on each finding, by the finding's id."""
        if not self.exists():
            return {}
        with self.database.reading() as session:
            return {
                row.finding: _review(row)
                for row in session.exec(select(ReviewRow).order_by(col(ReviewRow.id)))
            }

    def _utilities(self) -> Utilities:
        query = select(FilingRow.utility, func.count()).where(col(FilingRow.removed).is_(False))
        with self.database.reading() as session:
            return Utilities(dict(session.exec(query.group_by(FilingRow.utility)).all()))


def _add_documents(session: Session, id: str, documents: dict[Origin, bytes]) -> None:
    for sha256, (name, data) in {
        origin.sha256: (origin.file, data) for origin, data in documents.items()
    }.items():
        if session.exec(select(DocumentRow.sha256).where(DocumentRow.sha256 == sha256)).first() is None:
            session.add(DocumentRow(sha256=sha256, name=name, data=data))
        session.add(PartRow(filing=id, sha256=sha256, name=name))


def _record(session: Session, id: str) -> FilingRecord:
    return filing_record(session.get_one(FilingRow, id), journal.documents_of(session, id))


def _review(row: ReviewRow) -> Review:
    return Review(row.finding, row.verdict, row.note, row.who, datetime.fromisoformat(row.at))
