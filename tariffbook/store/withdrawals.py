"""What the blank pages of one filing mean."""

from collections.abc import Sequence
from dataclasses import replace

from tariffbook.model.page import Medium
from tariffbook.model.sheet import Copy, Sheet
from tariffbook.store import keys
from tariffbook.store.codec import Body


def _schedule(sheet: Sheet) -> str:
    return keys.code_key(sheet.schedule) or keys.title_key(sheet.title)


def read_blanks(bodies: Sequence[Body]) -> list[Body]:
    """A blank ends only the sheet that it numbers, unless its schedule is printed nowhere else."""
    printed = {_schedule(b.sheet) for b in bodies if not (b.sheet.blank or b.sheet.informational)}

    def read(body: Body) -> Body:
        sheet = body.sheet
        if not sheet.blank or not _schedule(sheet):
            return body
        if _schedule(sheet) not in printed:
            return replace(body, withdraws=sheet.copy is Copy.REDLINE and sheet.medium is Medium.CONVERTED)
        return (
            body
            if sheet.number
            else replace(body, sheet=replace(sheet, schedule=None, title=None, prior=None))
        )

    return [read(body) for body in bodies]
