"""Fetching one utility's sheets by their keys, so that no question reads more than it needs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from sqlmodel import Integer, Session, String, and_, cast, col, func, or_, select

from tariffbook.model.filing import SummaryRow
from tariffbook.model.page import Origin
from tariffbook.model.record import FilingRecord
from tariffbook.model.sheet import Status
from tariffbook.store import codec, journal, keys
from tariffbook.store.edits import Link
from tariffbook.store.entries import Entry
from tariffbook.store.families import Name, possible_versions
from tariffbook.store.tables import NAME_COLUMNS, BodyRow, FilingRow, PartRow, ReadingRow, SheetRow
from tariffbook.store.utilities import same_utility

_Item = TypeVar("_Item")
_BATCH = 500
_BODY_OF_SHEET = and_(col(BodyRow.filing) == SheetRow.filing, col(BodyRow.position) == SheetRow.position)


class Card(NamedTuple):
    """A sheet's index row."""

    name: Name
    position: int
    code: str | None
    title: str | None
    book: str
    cancels: str
    priced: bool

    @property
    def id(self) -> tuple[str, int]:
        return self.name.filing, self.position


def batches(items: Collection[_Item]) -> Iterator[list[_Item]]:
    """Databases limit the values in one query."""
    remaining = iter(items)
    while batch := list(islice(remaining, _BATCH)):
        yield batch


def filing_record(row: FilingRow, documents: tuple[Origin, ...] = ()) -> FilingRecord:
    return FilingRecord(
        id=row.id,
        utility=row.utility,
        documents=documents,
        sheets=row.sheets,
        filed=row.filed,
        docket=row.docket,
        order=row.order_number,
        document_number=row.document_number,
        approved=row.approved,
        status=Status(row.status) if row.status else None,
        replaces=row.replaces,
        removed=row.removed,
        version=codec.digest(repr([getattr(row, name) for name in FilingRow.model_fields]).encode()),
    )


class Holdings:
    """One utility's rows, less the filings that hold any of the documents in `without`."""

    def __init__(
        self, session: Session, spellings: Sequence[str], known_on: date | None, without: Collection[str]
    ) -> None:
        self._session, self._spellings, self._known_on = session, spellings, known_on
        excluded = select(PartRow.filing).where(col(PartRow.sha256).in_(without))
        self._excluded = set(session.exec(excluded)) if without else set()
        self._own = col(SheetRow.utility).in_(spellings)

    def cards(self, key: str | None = None, values: Collection[str] = ()) -> list[Card]:
        """The rows whose `key` column has one of the values; with no key, all of them."""
        columns = [getattr(SheetRow, name) for name in (*Name._fields, *Card._fields[1:])]
        tests = [getattr(SheetRow, key).in_(batch) for batch in batches(values)] if key else [True]
        connection, width = self._session.connection(), len(Name._fields)
        return [
            Card(Name(*row[:width]), *row[width:])
            for test in tests
            for row in connection.execute(select(*columns).where(self._own, test))
            if row.filing not in self._excluded
        ]

    def named(self, family: str) -> list[Card]:
        """Some of a schedule's sheets, from which `closure` finds the rest."""
        key = family.partition(" (")[0]
        return self.cards("title_key" if key.startswith("=") else "code_key", [key.removeprefix("=")])

    def outline(self) -> list[Card]:
        """Enough cards to list the schedules: the first and last date of each way of naming one."""
        if self._excluded:
            return self.cards()
        names = [getattr(SheetRow, name) for name in NAME_COLUMNS]
        totals: tuple[Any, ...] = (
            func.min(SheetRow.effective),
            func.max(SheetRow.effective),
            func.max(cast(SheetRow.priced, Integer)),
        )
        query = select(*names, *totals).where(self._own).group_by(SheetRow.utility, *names)
        rows = self._session.connection().execute(query)
        cards = [
            Card(Name(code_key, title_key, commodity, "", "", day), 0, code, title, "", "", bool(priced))
            for code_key, title_key, commodity, code, title, *days, priced in rows
            for day in days
        ]
        # Only their own sheets can tell versions from classes.
        doubtful = {key for pair in possible_versions(card.name for card in cards) for key in pair[:2]}
        return [card for card in cards if card.name.code_key not in doubtful] + self.cards(
            "code_key", doubtful
        )

    def closure(self, seeds: Iterable[Card], links: list[tuple[str, str]], numbers: bool = True) -> set[Card]:
        """The seeds, with every sheet that could be of their schedules, or replace or be replaced by them."""
        found = set(seeds)
        fetched: dict[tuple[str, str], list[Card]] = {}
        frontier = found.copy()
        while frontier:
            leads = {lead for card in frontier for lead in _leads(card, links, numbers)}
            wanted: dict[str, set[str]] = defaultdict(set)
            for key, value in {(key, value) for key, value, _ in leads} - fetched.keys():
                wanted[key].add(value)
                fetched[key, value] = []
            for key, values in wanted.items():
                for card in self.cards(key, values):
                    fetched[key, card.cancels if key == "cancels" else getattr(card.name, key)].append(card)
            fitting = (
                c
                for key, value, book in leads
                for c in fetched[key, value]
                if not book or c.book in ("", book)
            )
            frontier = set(fitting) - found
            found |= frontier
        return found

    def borne_on(self, documents: Collection[str]) -> set[Card]:
        """The sheets whose history would be otherwise without the filings that hold those documents."""
        parts = select(PartRow.filing).where(col(PartRow.sha256).in_(documents))
        records = self._records(set(self._session.exec(parts)))
        ousted = {keys.code_key(record.replaces) for record in records.values()} - {""}
        numbers = self._session.exec(select(FilingRow.id, FilingRow.document_number)) if ousted else ()
        filings = {*records, *(id for id, number in numbers if keys.code_key(number) in ousted)}
        return self.closure(self.cards("filing", filings), self.links())

    def kept(self, cards: Iterable[Card]) -> list[Card]:
        return [card for card in cards if card.name.filing not in self._excluded]

    def distinct(self, key: str) -> list[str]:
        query = select(getattr(SheetRow, key)).where(self._own).distinct()
        return [value for value in self._session.exec(query) if value]

    def links(self) -> list[tuple[str, str]]:
        return [
            (edit.one, edit.other)
            for _, edit in journal.edits_of(self._session, "")
            if isinstance(edit, Link) and any(same_utility(edit.utility, one) for one in self._spellings)
        ]

    def entries(self, cards: Collection[Card], unpack: Callable[[bytes], codec.Body]) -> list[Entry]:
        wanted = {card.id for card in cards}
        records = self._records({filing for filing, _ in wanted})
        body: Any = func.coalesce(SheetRow.corrected, BodyRow.body)
        query = select(SheetRow.filing, SheetRow.position, body).join(BodyRow, _BODY_OF_SHEET)
        rows = (row for test in _among(SheetRow, wanted) for row in self._session.exec(query.where(test)))
        bodies = {(filing, position): data for filing, position, data in rows if (filing, position) in wanted}
        return [
            Entry(records[filing], position, unpack(data), codec.digest(data))
            for (filing, position), data in bodies.items()
        ]

    def lines(self, wanted: Collection[tuple[str, int]]) -> dict[tuple[str, int], bytes]:
        query = select(BodyRow.filing, BodyRow.position, BodyRow.lines)
        rows = (row for test in _among(BodyRow, wanted) for row in self._session.exec(query.where(test)))
        return {(filing, position): lines for filing, position, lines in rows}

    def summary(self, filing: str) -> Sequence[SummaryRow]:
        facts = self._session.exec(select(ReadingRow.facts).where(ReadingRow.filing == filing)).one()
        return codec.unpack_facts(facts).summary

    def containing(self, phrases: Sequence[str]) -> set[tuple[str, int]]:
        """The sheets that may hold every phrase, in their words or in their filing's numbers."""
        numbers = (FilingRow.docket, FilingRow.order_number, FilingRow.document_number)
        tests = [
            or_(
                col(BodyRow.words).contains(phrase, autoescape=True),
                col(SheetRow.corrected).is_not(None),
                cast(FilingRow.approved, String).contains(phrase, autoescape=True),
                *(func.lower(column).contains(phrase, autoescape=True) for column in numbers),
            )
            for phrase in phrases
        ]
        query = (
            select(SheetRow.filing, SheetRow.position)
            .join(BodyRow, _BODY_OF_SHEET)
            .join(FilingRow, col(FilingRow.id) == SheetRow.filing)
        )
        return {(filing, position) for filing, position in self._session.exec(query.where(self._own, *tests))}

    def _records(self, ids: Collection[str]) -> dict[str, FilingRecord]:
        resubmissions = select(FilingRow).where(
            col(FilingRow.replaces) > "", col(FilingRow.removed).is_(False)
        )
        replaced = {
            keys.code_key(row.replaces): row.id
            for row in self._session.exec(resubmissions)
            if row.utility in self._spellings
            and row.id not in self._excluded
            and row.status not in (Status.REJECTED, Status.WITHDRAWN)
            and (row.filed or date.min) <= (self._known_on or date.max)
        }
        records = {}
        for batch in batches(ids):
            for row in self._session.exec(select(FilingRow).where(col(FilingRow.id).in_(batch))):
                record = filing_record(row)
                ousted = replaced.get(keys.code_key(row.document_number), row.id) != row.id
                records[row.id] = replace(record, status=Status.SUPERSEDED) if ousted else record
        return records


def _leads(card: Card, links: list[tuple[str, str]], numbers: bool) -> Iterator[tuple[str, str, str]]:
    """Where to look for a sheet's kin: a column, its value, and the book that they must be in, if any."""
    name = card.name
    linked = [key for link in links if name.key in link for key in link]
    for key in [name.code_key, f"={name.title_key}", *linked]:
        if value := key.removeprefix("="):
            yield "code_key" if key == value else "title_key", value, ""
    for number in filter(None, (name.series, card.cancels) if numbers else ()):
        yield from (("series", number, card.book), ("cancels", number, card.book))


def _among(table: type[SheetRow | BodyRow], wanted: Collection[tuple[str, int]]) -> Iterator[Any]:
    """Tests that between them select the wanted rows, and perhaps a few more."""
    for batch in batches(sorted(wanted)):
        filings, positions = map(set, zip(*batch, strict=True))
        yield and_(col(table.filing).in_(filings), col(table.position).in_(positions))
