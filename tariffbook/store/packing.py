"""A filing packed for the store. It needs no database, so a worker process can do it."""

from dataclasses import replace
from typing import Any

from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.record import filing_id
from tariffbook.model.sheet import Action, Sheet
from tariffbook.store import codec, keys
from tariffbook.store.entries import stamped
from tariffbook.store.withdrawals import read_blanks

Row = dict[str, Any]


class Reading:
    def __init__(self, filing: Filing, supplied: Supplied) -> None:
        self.id = filing_id(filing.documents)
        self.facts = replace(
            filing,
            sheets=(),
            utility=supplied.utility or filing.utility,
            filed=supplied.filed or filing.filed,
            docket=supplied.docket or filing.docket,
            status=supplied.status or filing.status,
        )
        self.bodies = read_blanks([codec.body_of(sheet) for sheet in filing.sheets])
        self.rows: list[Row] = [
            {
                "filing": self.id,
                "position": position,
                "body": codec.pack_body(body),
                "lines": codec.pack_lines(sheet),
                "words": _words(sheet),
            }
            for position, (sheet, body) in enumerate(zip(filing.sheets, self.bodies, strict=True))
        ]


def _words(sheet: Sheet) -> str:
    readings = [sheet, sheet.prior] if sheet.prior else [sheet]
    parts = [part for one in readings for part in (one.schedule, one.title, one.docket, one.order, one.text)]
    parts.append(str(stamped(sheet, Action.APPROVED) or ""))
    return keys.storable(keys.folded(" ".join(filter(None, parts))))
