"""Which schedule a table's heading means, and its sheets before and after the filing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffbook.audit.case import Case
from tariffbook.audit.names import schedule_key, squeezed, telling_words
from tariffbook.model.component import Component
from tariffbook.model.sheet import Sheet

_CODE_LIKE = re.compile(r"\b[A-Z][A-Z\d]*(?:-[A-Z\d]+)*\b|(?<=Schedule )\d\w*|(?<=Rate )\d\w*")
_LEAST_LIKENESS = 50
_CLEAR_LEAD = 5
_STEM = 4
_CODE_BONUS = 60
_AGREEMENT_BONUS = 30


@dataclass(frozen=True, slots=True)
class Subject:
    proposed: tuple[Sheet, ...]
    redlined: tuple[Component, ...]
    """The redline's proposed prices. A table that agrees with either copy is not at fault."""
    present_sheets: tuple[tuple[Sheet, ...], ...]
    """Each account of the schedule before the filing: the history's, then the redline's."""
    present_is_sure: bool
    sure: bool
    """Whether the heading could mean no other schedule."""

    @property
    def sheet(self) -> Sheet:
        return self.proposed[0]

    @property
    def name(self) -> str:
        return f"schedule {self.sheet.schedule}" if self.sheet.schedule else self.sheet.name

    @property
    def proposed_prices(self) -> list[Component]:
        return _prices(self.proposed)

    @property
    def present(self) -> list[list[Component]]:
        return [_prices(sheets) for sheets in self.present_sheets]

    def sheet_of(self, component: Component) -> Sheet:
        for sheets in (self.proposed, *self.present_sheets):
            for old, new in zip(sheets, self.proposed, strict=True):
                if component in old.components:
                    return new
        return self.sheet


def _prices(sheets: Sequence[Sheet]) -> list[Component]:
    return [component for sheet in sheets for component in sheet.components]


def find_subject(case: Case, heading: str, amounts: Sequence[Decimal]) -> Subject | None:
    """Tables paraphrase titles and invent codes, so the table's amounts have a say as well."""
    schedules: dict[str, list[Sheet]] = {}
    for sheet in case.standing:
        schedules.setdefault(schedule_key(sheet) or "", []).append(sheet)
    priced = {key: sheets for key, sheets in schedules.items() if key and _prices(sheets)}
    ranked = sorted(
        ((_likeness(heading, amounts, sheets), key) for key, sheets in priced.items()), reverse=True
    )
    if not ranked or (ranked[0][0] < _LEAST_LIKENESS and (heading or len(ranked) > 1)):
        return None
    key = ranked[0][1]
    sure = len(ranked) == 1 or ranked[0][0] - ranked[1][0] >= _CLEAR_LEAD
    own = {id(twins.sheet): twins for twins in case.schedules.get(key, ())}
    filed: list[Sheet | None] = []
    struck: list[Sheet | None] = []
    for sheet in priced[key]:
        twins = own.get(id(sheet))
        filed.append(case.descents[twins].replaced if twins else sheet)
        struck.append(twins.prior if twins else sheet)
    accounts = [filed, struck, [one or other for one, other in zip(filed, struck, strict=True)]]
    whole = [tuple(filter(None, account)) for account in accounts if all(account)]
    redlined = _prices([twins.redline for twins in own.values() if twins.redline])
    # With no redline and no revision numbers, a revision that never reached the store would go unnoticed.
    traced = all(twins.prior or twins.sheet.revision for twins in own.values()) and bool(own)
    return Subject(tuple(priced[key]), tuple(redlined), tuple(whole[:2]), traced, sure)


def _likeness(heading: str, amounts: Sequence[Decimal], sheets: Sequence[Sheet]) -> float:
    first = sheets[0]
    codes = {squeezed(code) for code in _CODE_LIKE.findall(heading)}
    coded = bool(first.schedule) and squeezed(first.schedule) in {*codes, squeezed(heading)}
    said, title = (_stems(text, first.schedule) for text in (heading.partition("(")[0], first.title))
    shared = len(said & title)
    alike = 70 * shared / len(said) + 30 * shared / len(title) if shared else 0
    own = {abs(component.amount) for component in _prices(sheets)}
    agreeing = sum(abs(amount) in own for amount in amounts) / len(amounts) if amounts else 0
    return alike + _CODE_BONUS * coded + _AGREEMENT_BONUS * agreeing


def _stems(text: str | None, code: str | None) -> set[str]:
    """The first letters of each word, by which "Lights" is "Lighting" and "Pre-Pay" is "Prepaid"."""
    words = telling_words((text or "").replace("-", ""))
    return {word[:_STEM] for word in words if word != squeezed(code)}
