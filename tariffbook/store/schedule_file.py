"""A schedule as a TOML file that a reviewer edits by hand and reads back as a correction."""

import json
import re
import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeVar

from tariffbook.model.errors import UnreadableFile, WrongCall
from tariffbook.model.source import Source
from tariffbook.store import fields
from tariffbook.store.edits import SetContents
from tariffbook.store.fields import Fields
from tariffbook.store.targets import Target

_Item = TypeVar("_Item")
_END = "complete"
_PARTS = ("price", "term", "unread")
_GUIDE = """\
# Change, delete or add [[sheet.price]] and [[sheet.term]] tables, and then run
#   tariffbook correct read FILE --why "the reason"
# A price needs label, amount and per. Amounts are dollars: 10.19 cents is "0.1019", and credits are negative.
# It may also have: block = "0-1000" or "1000-", season = "summer", period = "on-peak",
# option = "phase: three-phase", role = "conditional", page = 3.
# Leave ref, version and was as they are. A table that you add has no `was`.
"""


@dataclass(frozen=True, slots=True)
class SheetText:
    ref: str
    version: str
    header: dict[str, Any]
    parts: dict[str, list[dict[str, Any]]]


def write(heading: str, targets: Sequence[Target]) -> str:
    lines = [_comment(heading), _GUIDE]
    for target in targets:
        sheet, *items = target.editables()
        lines += [_comment(str(sheet.source)), "[[sheet]]"]
        lines += _pairs({"ref": sheet.ref, "version": sheet.version, **sheet.fields})
        for item in items:
            doubt = f" AMBIGUOUS: {' or '.join(map(str, item.alternatives))}" if item.alternatives else ""
            lines.append(_comment(f"{item.source}: {item.source.text if item.source else ''}{doubt}"))
            was = int(item.ref.rpartition(item.kind)[2])
            lines += [f"[[sheet.{item.kind}]]", *_pairs({"was": was, **item.fields})]
    # A file cut short would otherwise read as one whose last prices were deleted.
    return "\n".join([*lines, "# Keep this last line.", f"[{_END}]", ""])


def _comment(text: str) -> str:
    return "# " + re.sub(r"[\s\x00-\x1f\x7f]+", " ", text)


def _pairs(values: Fields) -> list[str]:
    return [*(f"{name} = {_toml(value)}" for name, value in values.items() if value is not None), ""]


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(filter(None, _pairs(value))) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def parse(name: str, text: str) -> list[SheetText]:
    try:
        document = tomllib.loads("\n".join(text.splitlines()), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise UnreadableFile(f'{name} is not valid TOML: {error}. Text needs straight "quotes".') from None
    again = "Start from a file made by `tariffbook correct write`."
    if document.pop(_END, None) != {}:
        raise UnreadableFile(f"{name} doesn't end with the line [{_END}], so it may be cut short. {again}")
    tables = document.pop("sheet", None)
    if document or not _is_tables(tables):
        raise UnreadableFile(f"{name} must hold [[sheet]] tables and nothing else. {again}")
    sheets = []
    for table in tables:
        parts = {part: table.pop(part, []) for part in _PARTS}
        if not {"ref", "version"} <= table.keys() or not all(map(_is_tables, parts.values())):
            raise UnreadableFile(
                f"{name}: each [[sheet]] needs its ref and version, then [[sheet.price]] tables."
            )
        sheets.append(SheetText(str(table.pop("ref")), str(table.pop("version")), table, parts))
    if len({sheet.ref for sheet in sheets}) < len(sheets):
        raise UnreadableFile(f"{name} has one sheet twice. Delete one of the two.")
    return sheets


def _is_tables(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(one, dict) for one in value)


def compare(name: str, text: SheetText, target: Target) -> tuple[list[str], SetContents, Fields]:
    """What the file changes on a sheet: in words, as its new contents, and in its header."""
    sheet = target.sheet
    try:
        stated = next(target.editables()).fields
        typed = fields.checked(text.header, (*fields.HEADER, *fields.HEADER_EXTRAS, "status"))
        header = {key: value for key, value in typed.items() if str(value) != str(stated.get(key))}
        fields.validated(sheet, {key: value for key, value in header.items() if key != "status"})
        prices = list(
            _read("price", text, sheet.components, sheet.source, fields.price_fields, fields.price_with)
        )
        terms = list(
            _read(
                "term", text, sheet.provisions, sheet.source, fields.provision_fields, fields.provision_with
            )
        )
        unread = {_was(table, sheet.unread, "unread") for table in text.parts["unread"]}
        if any(table.keys() != {"was"} for table in text.parts["unread"]):
            raise WrongCall("an unread amount takes no fields. Delete it, and add a [[sheet.price]].")
    except WrongCall as error:
        raise UnreadableFile(f"{name}, {sheet.name}: {error}") from None
    kept = tuple(source for source in sheet.unread if source in unread)
    words = [fields.price_change(*pair) for pair in prices if pair[0] != pair[1]]
    words += [fields.term_change(*pair) for pair in terms if pair[0] != pair[1]]
    words += [f"{source.text!r} is no longer unread" for source in sheet.unread if source not in unread]
    contents = tuple(new for _, new in prices if new), tuple(new for _, new in terms if new)
    return words, SetContents(target.anchor, *contents, kept), header


def _was(table: dict[str, Any], items: Sequence[_Item], part: str) -> _Item | None:
    was = table.get("was")
    if was is not None and (type(was) is not int or not 1 <= was <= len(items)):
        raise WrongCall(
            f"was = {was!r} names no {part}. Leave it as written, or delete it if the {part} is new."
        )
    return None if was is None else items[was - 1]


def _read(
    part: str,
    text: SheetText,
    items: Sequence[Any],
    source: Source,
    fields_of: Callable[[Any], dict[str, object]],
    changed: Callable[[Any, Fields, Source], _Item],
) -> Iterator[tuple[_Item | None, _Item | None]]:
    """Each item before and after, in the file's order; then those that the file dropped."""
    seen = set()
    for number, table in enumerate(text.parts[part], 1):
        old = _was(table, items, part)
        given = {key: value for key, value in table.items() if key not in ("was", "page")}
        # A table copied to make another keeps its `was`.
        copied = table.get("was") in seen
        seen.add(table.get("was"))
        stated = fields_of(old) if old else {}
        cited = old.source if old and not copied else source
        if isinstance(page := table.get("page"), int) and page > 0 and cited.page not in (None, page):
            cited = replace(cited, page=page, box=None, text="")
        same = old and not copied and cited == old.source and given == stated
        # What is deleted from a table is cleared, unless the table has become another type of term.
        cleared = dict.fromkeys(stated) if given.get("type") == stated.get("type") else {}
        edited = {
            key: value for key, value in (cleared | given).items() if value != stated.get(key) or not cleared
        }
        try:
            new = old if same else changed(old, edited, cited)
        except WrongCall as error:
            raise WrongCall(
                f"{part} {number} ({given.get('label') or given.get('type') or 'new'}): {error}"
            ) from None
        yield None if copied else old, new
    yield from ((item, None) for number, item in enumerate(items, 1) if number not in seen)
