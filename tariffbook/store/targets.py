"""What a reference such as `46ee0eb6689c:3/price2` names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sqlmodel import Session, col, select

from tariffbook.model.errors import StaleEdit, Unanswerable, WrongCall
from tariffbook.model.record import Editable, FilingRecord
from tariffbook.model.sheet import Sheet
from tariffbook.store import codec, fields, keys
from tariffbook.store.codec import Body
from tariffbook.store.edits import Anchor
from tariffbook.store.holdings import filing_record
from tariffbook.store.tables import BodyRow, FilingRow, SheetRow

_REF = re.compile(r"([0-9a-f]{4,12})(?::([1-9]\d{0,6})(p?)(?:/(price|term|unread)([1-9]\d{0,6})?)?)?")
_LOOK = "`tariffbook correct show` lists what can be corrected"


class Ref(NamedTuple):
    filing: str
    position: int | None = None
    prior: bool = False
    part: str | None = None
    item: int | None = None
    """None, with a part, asks for a new one."""


def parse_ref(text: str) -> Ref | None:
    found = _REF.fullmatch(text.strip().lower())
    if not found:
        return None
    position, item = (int(number) - 1 if number else None for number in found.group(2, 5))
    return Ref(found[1], position, bool(found[3]), found[4], item)


def required_ref(text: str) -> Ref:
    if ref := parse_ref(text):
        return ref
    raise WrongCall(f"{text!r} is not a reference to a filing, sheet or price. {_LOOK}.")


def check_version(expected: str | None, actual: str, name: str) -> None:
    if expected is not None and expected != actual:
        raise StaleEdit(
            f"{name} has changed since you looked at it, so nothing was saved. Look again and redo the edit."
        )


def find_record(session: Session, start: str) -> FilingRecord:
    rows = session.exec(select(FilingRow).where(col(FilingRow.id).startswith(start)).limit(2)).all()
    if len(rows) != 1:
        raise Unanswerable(f"No single filing's id starts with {start}. `tariffbook filings` lists them.")
    return filing_record(rows[0])


@dataclass(frozen=True, slots=True)
class Target:
    """A sheet as it now stands."""

    ref: str
    version: str
    anchor: Anchor
    body: Body

    @property
    def sheet(self) -> Sheet:
        return (self.anchor.prior and self.body.sheet.prior) or self.body.sheet

    def editables(self) -> Iterator[Editable]:
        sheet = self.sheet
        header = fields.plain_fields(sheet, (*fields.HEADER, *fields.HEADER_EXTRAS))
        given = {name: value for name, value in header.items() if value is not None and value is not False}
        yield Editable(self.ref, self.version, "sheet", given, sheet.source, sheet.effective_certainty)
        for n, price in enumerate(sheet.components, 1):
            values, doubt = fields.price_fields(price), (price.certainty, price.alternatives)
            yield Editable(f"{self.ref}/price{n}", self.version, "price", values, price.source, *doubt)
        for n, term in enumerate(sheet.provisions, 1):
            yield Editable(
                f"{self.ref}/term{n}", self.version, "term", fields.provision_fields(term), term.source
            )
        for n, source in enumerate(sheet.unread, 1):
            yield Editable(f"{self.ref}/unread{n}", self.version, "unread", {}, source)


def find_target(session: Session, ref: Ref) -> Target:
    id = find_record(session, ref.filing).id
    row = session.get(SheetRow, (id, ref.position))
    if row is None or ref.position is None:
        raise Unanswerable(f"Filing {id} has no such sheet, or was taken out. {_LOOK}.")
    extracted = session.exec(
        select(BodyRow.body).where(BodyRow.filing == id, BodyRow.position == row.position)
    ).one()
    original, current = codec.unpack_body(extracted).sheet, row.corrected or extracted
    if ref.prior and not original.prior:
        raise Unanswerable(f"{id}:{row.position + 1} is not a redline, so it has no struck reading. {_LOOK}.")
    anchor = Anchor(id, original.source, keys.code_key(original.schedule), ref.prior)
    name = f"{id}:{row.position + 1}{'p' if ref.prior else ''}"
    return Target(name, codec.digest(current), anchor, codec.unpack_body(current))


def other_copies(session: Session, target: Target) -> list[Target]:
    """The same sheet's other copy in its filing, which must keep the same name and date to stay its twin."""
    own = session.get_one(SheetRow, (target.anchor.filing, required_ref(target.ref).position))
    alike = [
        getattr(SheetRow, name) == getattr(own, name)
        for name in ("filing", "series", "code_key", "title_key", "effective")
    ]
    positions = session.exec(select(SheetRow.position).where(*alike)).all()
    found = [find_target(session, Ref(own.filing, position)) for position in sorted(positions)]
    return [other for other in found if other.sheet.copy is not target.body.sheet.copy]
