"""Where rules write down what they found and what they checked."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from tariffbook.audit.comparison import Discrepancy
from tariffbook.model.finding import Check, Finding, Outcome, Rule, Severity
from tariffbook.model.phrases import counted
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source
from tariffbook.model.wording import Passage

ID_PREFIX_LENGTH = 4
"""An id opens with this much of its document's SHA-256, so that it leads to its filing."""


class Ledger:
    """One rule's findings and checks."""

    def __init__(self, rule: Rule, document: str) -> None:
        self.rule = rule
        self.findings: list[Finding] = []
        self._document = document
        self._checks: dict[tuple[str | None, Outcome, str], Check] = {}
        self._faulted: set[str | None] = set()
        self._seen: Counter[str] = Counter()

    def find(
        self,
        severity: Severity,
        sheet: Sheet | None,
        message: str,
        sources: Iterable[Source | None],
        expected: object = None,
        found: object = None,
        passages: tuple[Passage, Passage] | None = None,
    ) -> None:
        finding = Finding(
            self.rule,
            severity,
            message[:1].upper() + message[1:],
            (sheet.schedule or (None if sheet.number else sheet.title)) if sheet else None,
            sheet.number if sheet else None,
            None if expected is None else str(expected),
            None if found is None else str(found),
            tuple(source for source in sources if source),
            passages,
        )
        self.findings.append(replace(finding, id=self._identify(finding, sheet)))
        if severity is not Severity.NOTE:
            self._faulted |= {None, sheet.name if sheet else None}

    def tell(self, sheet: Sheet, found: Sequence[Discrepancy], opening: str, one: str, other: str) -> None:
        """Report how two readings differ. What is likely to be noise makes one note between them."""
        slight = [discrepancy for discrepancy in found if discrepancy.severity is Severity.NOTE]
        for each in (*(d for d in found if d.severity is not Severity.NOTE), *slight[:1]):
            message, sources = f"{opening}{each.sentence(one, other)}.", each.sources
            if each.severity is Severity.NOTE:
                more = (
                    f"This and {counted(len(slight) - 1, 'other slight difference')}"
                    if slight[1:]
                    else "This"
                )
                message += f" {more} may come of how the text was set or read."
                sources = tuple(source for discrepancy in slight for source in discrepancy.sources[:2])
            self.find(each.severity, sheet, message, sources, each.expected, each.found, each.passages)

    def checked(self, sheet: Sheet | None, detail: str) -> None:
        self._note(Outcome.SOUND, sheet, detail)

    def skipped(self, sheet: Sheet | None, reason: str) -> None:
        self._note(Outcome.NOT_CHECKED, sheet, reason)

    @property
    def checks(self) -> list[Check]:
        return [
            replace(check, outcome=Outcome.FINDINGS)
            if check.outcome is Outcome.SOUND and check.subject in self._faulted
            else check
            for check in self._checks.values()
        ]

    def _note(self, outcome: Outcome, sheet: Sheet | None, detail: str) -> None:
        place = (sheet.name, sheet.schedule, sheet.number) if sheet else (None, None, None)
        self._checks[place[0], outcome, detail] = Check(self.rule, outcome, detail, *place)

    def _identify(self, finding: Finding, sheet: Sheet | None) -> str:
        # No file name, message or box goes in: the id must outlive a renamed file and a better reader.
        own = sheet.source if sheet else next(iter(finding.sources), None)
        document = own.document if own else self._document
        facts = repr(
            (document, str(self.rule), finding.sheet or finding.schedule, finding.expected, finding.found)
        )
        self._seen[facts] += 1
        digest = hashlib.sha256(f"{facts}{self._seen[facts]}".encode(errors="replace")).hexdigest()
        return f"{document[:ID_PREFIX_LENGTH]}-{digest[:8]}"
