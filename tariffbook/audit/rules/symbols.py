"""Margin symbols, by which a clean sheet shows its own changes."""

from tariffbook.audit.case import Case
from tariffbook.audit.comparison import overlap
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.phrasing import charge, figure, price
from tariffbook.model.component import Certainty, Component
from tariffbook.model.finding import Severity
from tariffbook.model.page import Line, Medium
from tariffbook.model.sheet import Sheet
from tariffbook.model.terms import margin_symbols

_RISE = frozenset("I")
_FALL = frozenset("RD")
_PRICE_SYMBOLS = _RISE | _FALL | {"C"}


def check_margin_symbols(case: Case, ledger: Ledger) -> None:
    """Where a tariff uses them, a rate that moves needs one, and one that points the right way."""
    before = (descent.replaced for descent in case.descents.values())
    if not any(_uses_symbols(sheet) for sheet in (*(t.sheet for t in case.requested), *before) if sheet):
        return
    told = [source for finding in ledger.findings for source in finding.sources]
    for twins, changes in case.changes.items():
        sheet = twins.sheet
        ledger.checked(sheet, "Each rate that moved was compared with its margin symbol.")
        doubted = [*told, *(s for found in case.mismatches.get(twins, ()) for s in found.sources)]
        for change in changes:
            old, new = change.old, change.new
            if old is None or new is None or old.per != new.per or old.amount == new.amount:
                continue
            if not any(overlap(new.source, source) or overlap(old.source, source) for source in doubted):
                _check_move(sheet, old, new, twins.marked, ledger)


def _uses_symbols(sheet: Sheet) -> bool:
    return any(set(component.symbol or "") & _PRICE_SYMBOLS for component in sheet.components)


def _check_move(sheet: Sheet, old: Component, new: Component, redlined: bool, ledger: Ledger) -> None:
    lines = sheet.lines
    row = next((index for index, line in enumerate(lines) if _stands_on(new, line)), None)
    symbols = set(new.symbol or "") or (set() if row is None else margin_symbols(lines[row].text))
    rose = new.amount > old.amount
    sure = old.certainty is new.certainty is Certainty.READ and sheet.medium is Medium.TYPESET
    if symbols:
        # Whether a larger credit is an increase is a matter of house style.
        if min(old.amount, new.amount) < 0 or not symbols <= (_FALL if rose else _RISE):
            return
        fault = f"is marked ({', '.join(sorted(symbols))})"
    else:
        fault = "has no margin symbol"
        sure = sure and row is not None and not _may_share_symbol(lines, row)
        sure = sure and (_uses_symbols(sheet) or not redlined)
        if row is not None and lines[row].text.rstrip().endswith("|"):
            return
    move = f"{'rose' if rose else 'fell'} from {price(old)} to {price(new)}"
    message = f"On {sheet.name}, {charge(new)} {move} but {fault}."
    severity = Severity.ERROR if sure and old.label == new.label else Severity.WARNING
    ledger.find(severity, sheet, message, (old.source, new.source), figure(old.amount), figure(new.amount))


def _stands_on(component: Component, line: Line) -> bool:
    return overlap(line.source(), component.source)


def _may_share_symbol(lines: list[Line], row: int) -> bool:
    """A bar drawn between two symbols, or a symbol on a heading, covers several rows."""
    above, below = (
        any(margin_symbols(line.text) for line in part) for part in (lines[:row], lines[row + 1 :])
    )
    heading = row and margin_symbols(lines[row - 1].text) and not any(map(str.isdecimal, lines[row - 1].text))
    return (above and below) or bool(heading)
