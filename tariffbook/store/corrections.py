"""Recording corrections. Each is appended with who, when and why; what was extracted is never touched."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from sqlmodel import Session, col, select

from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.record import Correction, Editable
from tariffbook.model.sheet import Status, parse_status
from tariffbook.store import deriving, fields, journal, keys, schedule_file
from tariffbook.store.codec import adapter
from tariffbook.store.database import Database
from tariffbook.store.edits import (
    Edit,
    Edits,
    Link,
    RemoveUnread,
    SetFiling,
    SetHeader,
    SetPrice,
    SetProvision,
    SetStatus,
    builds_on,
    count_alike,
    filing_of,
)
from tariffbook.store.fields import Fields
from tariffbook.store.tables import CorrectedRow, CorrectionRow, FilingRow
from tariffbook.store.targets import (
    Ref,
    Target,
    check_version,
    find_record,
    find_target,
    other_copies,
    required_ref,
)

_Item = TypeVar("_Item")
_Change = tuple[str, list[Edit]]
_SHARED_WITH_TWIN = ("number", "book", "schedule", "title", "informational")


class Corrections:
    def __init__(self, database: Database) -> None:
        self._database = database

    def editables(self, text: str) -> list[Editable]:
        ref = required_ref(text)
        with self._database.reading() as session:
            if ref.position is None:
                record = find_record(session, ref.filing)
                facts = {
                    name: value for name, value in fields.plain_fields(record, fields.FILING).items() if value
                }
                return [Editable(record.id, record.version, "filing", facts)]
            found = list(find_target(session, ref).editables())
        found = [one for one in found if ref.part in (None, one.kind)]
        return found if ref.item is None else [_item(found, ref)]

    def make(
        self, text: str, given: Fields | None, why: str, who: str | None, expect: str | None
    ) -> Correction:
        """Set fields of what the reference names; with no fields, remove it."""
        ref = required_ref(text)
        self._database.require()
        with self._database.writing() as session:
            if ref.position is None:
                change = _change_filing(session, ref, given, expect)
            else:
                target = find_target(session, ref)
                check_version(expect, target.version, f"Sheet {target.ref}")
                what, edits = (
                    _change_part(target, ref, given) if ref.part else _change_sheet(session, target, given)
                )
                change = f"{target.sheet.name} ({target.sheet.source}): {what}", edits
            return _append(session, change, why, who)

    def link(
        self, utility: str, families: tuple[str, str], what: str, why: str, who: str | None
    ) -> Correction:
        one, other = (family.partition(" (")[0] for family in families)
        with self._database.writing() as session:
            return _append(session, (what, [Link(utility, one, other)]), why, who)

    def write_schedule(self, heading: str, refs: Sequence[str]) -> str:
        with self._database.reading() as session:
            return schedule_file.write(heading, [find_target(session, required_ref(ref)) for ref in refs])

    def read_schedule(self, name: str, text: str, why: str, who: str | None) -> Correction | None:
        """None where the file changes nothing."""
        sheets = schedule_file.parse(name, text)
        self._database.require()
        with self._database.writing() as session:
            words: list[str] = []
            edits: list[Edit] = []
            for sheet in sheets:
                target = find_target(session, required_ref(sheet.ref))
                check_version(sheet.version, target.version, f"Sheet {target.ref}")
                changes, contents, header = schedule_file.compare(name, sheet, target)
                edits += [contents] if changes else []
                if header:
                    what, more = _change_sheet(session, target, header)
                    changes, edits = [what, *changes], edits + more
                words += (
                    [f"{target.sheet.name} ({target.sheet.source}): {'; '.join(changes)}"] if changes else []
                )
            return _append(session, (f"From {name}. {'. '.join(words)}", edits), why, who) if edits else None

    def undo(self, id: int, why: str, who: str | None) -> Correction:
        self._database.require()
        with self._database.writing() as session:
            row = session.get(CorrectionRow, id) if 0 < id < 2**31 else None
            if row is None:
                raise Unanswerable(f"There is no correction {id}. `tariffbook correct list` shows them.")
            if row.undoes or session.exec(select(CorrectionRow.id).where(CorrectionRow.undoes == id)).first():
                state = "is itself an undoing" if row.undoes else "is undone already"
                raise Unanswerable(f"Correction {id} {state}. To have the change back, make it again.")
            edits = list(adapter(Edits).validate_json(row.edits))
            _check_nothing_rests_on(session, id, edits)
            return _append(session, (f"Undoes correction {id}: {row.what}", edits), why, who, undoes=id)

    def all(self) -> list[Correction]:
        if not self._database.exists():
            return []
        with self._database.reading() as session:
            rows = session.exec(select(CorrectionRow).order_by(col(CorrectionRow.id))).all()
            filings = {row.correction: row.filing for row in session.exec(select(CorrectedRow))}
            lapsed = " ".join(session.exec(select(FilingRow.lapsed).where(FilingRow.lapsed != ""))).split()
            undone = {row.undoes for row in rows}
            return [
                replace(
                    _correction(row, filings[row.id]),
                    undone=row.id in undone,
                    applies=str(row.id) not in lapsed,
                )
                for row in rows
            ]


def _correction(row: CorrectionRow, filing: str) -> Correction:
    return Correction(row.id, datetime.fromisoformat(row.at), row.who, row.why, row.what, filing or None)


def _append(
    session: Session, change: _Change, why: str, who: str | None, undoes: int | None = None
) -> Correction:
    if not why.strip():
        raise WrongCall("A correction needs its reason. Give it with --why.")
    what, edits = change
    row = CorrectionRow(
        id=journal.next_id(session, CorrectionRow.id),
        at=journal.now(),
        who=journal.author(who),
        why=keys.storable(why.strip()),
        what=keys.storable(what),
        edits=adapter(Edits).dump_json(tuple(edits)).decode(),
        undoes=undoes,
    )
    filings = sorted({filing_of(edit) for edit in edits})
    session.add_all([row, *(CorrectedRow(filing=filing, correction=row.id) for filing in filings)])
    for filing in filter(None, filings):
        deriving.reindex(session, filing)
    return _correction(row, filings[0])


def _check_nothing_rests_on(session: Session, id: int, edits: list[Edit]) -> None:
    for edit in edits:
        for later, other in journal.edits_of(session, filing_of(edit)):
            if later > id and builds_on(other, edit):
                raise Unanswerable(f"Correction {later} builds on correction {id}. Undo {later} first.")


def _change_filing(session: Session, ref: Ref, given: Fields | None, expect: str | None) -> _Change:
    record = find_record(session, ref.filing)
    check_version(expect, record.version, f"Filing {record.id}")
    if given is None:
        if record.removed:
            raise Unanswerable(f"Filing {record.id} is taken out already.")
        return f"Filing {record.id} taken out", [SetFiling(record.id, {"removed": True})]
    typed = _with_status(fields.checked(given, fields.FILING))
    new = fields.plain_fields(fields.validated(record, typed), typed)
    return f"Filing {record.id}: {fields.differences(fields.plain_fields(record, typed), new)}", [
        SetFiling(record.id, new)
    ]


def _with_status(typed: dict[str, object]) -> dict[str, object]:
    if not typed:
        raise WrongCall("Say what to change, as FIELD=VALUE.")
    return typed | ({"status": parse_status(str(typed["status"]))} if typed.get("status") else {})


def _change_sheet(session: Session, target: Target, given: Fields | None) -> _Change:
    if given is None:
        raise WrongCall("A sheet can't be removed alone. Set its status to withdrawn, or remove its filing.")
    typed = _with_status(fields.checked(given, (*fields.HEADER, *fields.HEADER_EXTRAS, "status")))
    status = typed.pop("status", None)
    new = fields.plain_fields(fields.validated(target.sheet, typed), typed)
    old = fields.plain_fields(target.sheet, typed)
    edits: list[Edit] = [SetHeader(target.anchor, new)] if new else []
    if not target.anchor.prior and (shared := {name: new[name] for name in _SHARED_WITH_TWIN if name in new}):
        for twin in other_copies(session, target):
            edits.append(SetHeader(twin.anchor, shared))
            edits += [SetHeader(replace(twin.anchor, prior=True), shared)] if twin.sheet.prior else []
    if isinstance(status, Status):
        if target.anchor.prior:
            raise WrongCall(
                "An implied revision has no status of its own. To drop it, clear its effective date."
            )
        edits.append(SetStatus(target.anchor, status))
        old, new = old | {"status": target.body.status}, new | {"status": status}
    if not edits:
        raise WrongCall("status needs a value.")
    return fields.differences(old, new), edits


def _item(items: Sequence[_Item], ref: Ref) -> _Item:
    if ref.item is None or ref.item >= len(items):
        raise Unanswerable(
            f"The sheet has {len(items)} of kind {ref.part}. `tariffbook correct show` lists them."
        )
    return items[ref.item]


def _change_part(target: Target, ref: Ref, given: Fields | None) -> _Change:
    sheet, anchor = target.sheet, target.anchor
    if given is not None and not given:
        raise WrongCall("Say what to change, as FIELD=VALUE.")
    if ref.part == "term":
        term = None if ref.item is None and given else _item(sheet.provisions, ref)
        new_term = fields.provision_with(term, given, (term or sheet).source) if given else None
        return fields.term_change(term, new_term), [SetProvision(anchor, term, new_term)]
    price, source = None, sheet.source
    if ref.part == "unread":
        source = _item(sheet.unread, ref)
        if not given:
            return f"{source.text!r} holds no price", [RemoveUnread(anchor, source)]
    elif ref.item is not None or not given:
        price = _item(sheet.components, ref)
        source = price.source
    new = fields.price_with(price, given, source) if given else None
    return fields.price_change(price, new), [
        SetPrice(anchor, price, new, count_alike(new, sheet) if new else 0)
    ]
