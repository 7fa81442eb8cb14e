"""What a correction does, in terms that still hold after the document has been read afresh."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from tariffbook.model.component import Certainty, Component
from tariffbook.model.provision import Provision
from tariffbook.model.record import FilingRecord
from tariffbook.model.sheet import Sheet, Status
from tariffbook.model.source import Source
from tariffbook.store import keys
from tariffbook.store.codec import Body, adapter, place
from tariffbook.store.entries import charge_key

_NEARBY_LINES = 10
_Item = TypeVar("_Item")


@dataclass(frozen=True, slots=True)
class Anchor:
    """A sheet, by where it stands in its document: its place in the list can change with the reader."""

    filing: str
    source: Source
    code_key: str
    prior: bool = False
    """The redline's struck reading, not its accepted one."""


@dataclass(frozen=True, slots=True)
class SetHeader:
    anchor: Anchor
    fields: dict[str, Any]
    type: Literal["header"] = "header"


@dataclass(frozen=True, slots=True)
class SetStatus:
    anchor: Anchor
    status: Status
    type: Literal["status"] = "status"


@dataclass(frozen=True, slots=True)
class SetPrice:
    """With no `old` it adds a price, and with no `new` it removes one."""

    anchor: Anchor
    old: Component | None
    new: Component | None
    alike: int = 0
    """How many prices had the added one's amount already; one more means that the reader now finds it."""
    type: Literal["price"] = "price"


@dataclass(frozen=True, slots=True)
class SetProvision:
    anchor: Anchor
    old: Provision | None
    new: Provision | None
    type: Literal["provision"] = "provision"


@dataclass(frozen=True, slots=True)
class RemoveUnread:
    """An amount that is no price."""

    anchor: Anchor
    source: Source
    type: Literal["unread"] = "unread"


@dataclass(frozen=True, slots=True)
class SetContents:
    """All of a sheet's prices and provisions, as a schedule file gave them."""

    anchor: Anchor
    components: tuple[Component, ...]
    provisions: tuple[Provision, ...]
    unread: tuple[Source, ...]
    type: Literal["contents"] = "contents"


@dataclass(frozen=True, slots=True)
class SetFiling:
    filing: str
    fields: dict[str, Any]
    type: Literal["filing"] = "filing"


@dataclass(frozen=True, slots=True)
class Link:
    utility: str
    one: str
    other: str
    type: Literal["link"] = "link"


_ContentEdit = SetPrice | SetProvision | RemoveUnread | SetContents
SheetEdit = SetHeader | SetStatus | _ContentEdit
Edit = SheetEdit | SetFiling | Link
Edits = tuple[Annotated[Edit, Field(discriminator="type")], ...]


def filing_of(edit: Edit) -> str:
    if isinstance(edit, Link):
        return ""
    return edit.filing if isinstance(edit, SetFiling) else edit.anchor.filing


def builds_on(later: Edit, earlier: Edit) -> bool:
    """Whether the later edit holds a copy of what the earlier one made."""
    if not (isinstance(later, _ContentEdit) and isinstance(earlier, _ContentEdit)):
        return False
    if later.anchor != earlier.anchor or isinstance(later, RemoveUnread):
        return False
    if isinstance(later, SetContents):
        return True
    if isinstance(earlier, SetContents):
        return later.old in (*earlier.components, *earlier.provisions)
    return not isinstance(earlier, RemoveUnread) and later.old is not None and later.old == earlier.new


def with_fields(value: _Item, fields: dict[str, Any]) -> _Item:
    """A copy of a model value with some fields given as text or JSON. Raises pydantic's ValidationError."""
    kind = adapter(type(value))
    changed: _Item = kind.validate_python(kind.dump_python(value, mode="json") | fields)
    return changed


def corrected(
    record: FilingRecord, extracted: Sequence[Body], edits: Iterable[tuple[int, Edit]]
) -> tuple[FilingRecord, list[Body], list[int]]:
    """The filing and its sheets with the edits made, and the numbers of those that found no sheet."""
    bodies, lapsed = list(extracted), []
    for number, edit in edits:
        if isinstance(edit, Link) or filing_of(edit) != record.id:
            continue
        if isinstance(edit, SetFiling):
            record = with_fields(record, edit.fields)
            continue
        position = _locate(edit.anchor, [body.sheet for body in extracted])
        if position is None:
            lapsed.append(number)
        else:
            bodies[position] = replace(_edit_body(bodies[position], edit), corrections=number)
    return record, bodies, lapsed


def _locate(anchor: Anchor, sheets: list[Sheet]) -> int | None:
    page, height = place(anchor.source)
    fits = []
    for position, sheet in enumerate(sheets):
        if sheet.source.document != anchor.source.document or (anchor.prior and not sheet.prior):
            continue
        own_page, own_height = place(sheet.source)
        distance, same_code = abs(own_height - height), keys.code_key(sheet.schedule) == anchor.code_key
        reach = _NEARBY_LINES * (3 if same_code and anchor.code_key else 1)
        if (page == own_page or page in sheet.pages) if page else distance <= reach:
            fits.append((sheet.source != anchor.source, not same_code, own_page != page, distance, position))
    return min(fits)[-1] if fits else None


def _edit_body(body: Body, edit: SheetEdit) -> Body:
    if isinstance(edit, SetStatus):
        return replace(body, status=edit.status)
    sheet = body.sheet
    if edit.anchor.prior and sheet.prior:
        return replace(body, sheet=replace(sheet, prior=_edit_sheet(sheet.prior, edit)))
    return replace(body, sheet=_edit_sheet(sheet, edit))


def _edit_sheet(sheet: Sheet, edit: SetHeader | _ContentEdit) -> Sheet:
    if isinstance(edit, SetHeader):
        settled = {"effective_certainty": Certainty.CORRECTED, "effective_alternatives": ()}
        return with_fields(sheet, edit.fields | (settled if "effective" in edit.fields else {}))
    if isinstance(edit, SetContents):
        return replace(sheet, components=edit.components, provisions=edit.provisions, unread=edit.unread)
    if isinstance(edit, RemoveUnread):
        return replace(sheet, unread=tuple(source for source in sheet.unread if source != edit.source))
    if isinstance(edit, SetProvision):
        return replace(sheet, provisions=_swap(sheet.provisions, edit.new, _provision_tests(edit)))
    unread = tuple(source for source in sheet.unread if not (edit.new and source == edit.new.source))
    return replace(
        sheet, components=_swap(sheet.components, edit.new, _price_tests(edit, sheet)), unread=unread
    )


def _swap(
    items: tuple[_Item, ...], new: _Item | None, tests: list[Callable[[_Item], bool]]
) -> tuple[_Item, ...]:
    """Put `new` in place of the item that passes the earliest test, or else at the end."""
    index = next((i for test in tests for i, item in enumerate(items) if test(item)), len(items))
    return (*items[:index], *([] if new is None else [new]), *items[index + 1 :])


def _same_ink(one: Source, other: Source) -> bool:
    if one.box and other.box:
        across = one.box.left < other.box.right and other.box.left < one.box.right
        return (
            one.page == other.page
            and across
            and one.box.top < (other.box.top + other.box.bottom) / 2 < one.box.bottom
        )
    return place(one) == place(other)


def _price_tests(edit: SetPrice, sheet: Sheet) -> list[Callable[[Component], bool]]:
    old, new = edit.old, edit.new
    tests: list[Callable[[Component], bool]] = []
    if old:
        amounts = {old.amount, *old.alternatives, *([new.amount] if new else [])}
        tests += [
            lambda c: c == old,
            lambda c: _same_ink(c.source, old.source) and charge_key(c) == charge_key(old),
            lambda c: _same_ink(c.source, old.source) and c.amount in amounts and not _reviewed(c),
            lambda c: bool(c.source.box) and _same_ink(c.source, old.source) and not _reviewed(c),
        ]
    if new:
        tests.append(lambda c: charge_key(c) == charge_key(new) and not _reviewed(c))
    if new and not old and count_alike(new, sheet) > edit.alike:
        tests.append(
            lambda c: c.amount == new.amount and _same_ink(c.source, new.source) and not _reviewed(c)
        )
        tests.append(lambda c: (c.amount, c.per) == (new.amount, new.per) and not _reviewed(c))
    return tests


def _reviewed(component: Component) -> bool:
    return component.certainty is Certainty.CORRECTED


def count_alike(component: Component, sheet: Sheet) -> int:
    return sum(other.amount == component.amount for other in sheet.components)


def _provision_tests(edit: SetProvision) -> list[Callable[[Provision], bool]]:
    old, new = edit.old, edit.new
    tests: list[Callable[[Provision], bool]] = []
    if old:
        tests += [lambda p: p == old, lambda p: p.type == old.type and _same_ink(p.source, old.source)]
    if new:
        tests.append(lambda p: replace(p, source=new.source) == new)
    if old and new:
        tests.append(lambda p: p.type == new.type and _same_ink(p.source, old.source))
    return tests
