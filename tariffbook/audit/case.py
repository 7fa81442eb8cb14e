"""A filing set beside its history: all that the rules look at."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from tariffbook.audit.comparison import Discrepancy, compare_copies
from tariffbook.audit.lineage import VOID, Descent, Lineage
from tariffbook.audit.names import is_whole_schedule, schedule_key
from tariffbook.audit.twins import Twins, pair_copies
from tariffbook.model.changes import RateChange, pair_components
from tariffbook.model.filing import Filing
from tariffbook.model.numbering import natural_key
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Action, Sheet
from tariffbook.model.tariff import Basis, Revision

Rebiller = Callable[
    [Sequence[Sheet], Decimal, Decimal | None, Sequence[tuple[str, Decimal]]], Sequence[Decimal]
]
"""Given a schedule's sheets, kWh, kW and factors: each total that a typical month could come to."""


_STRAY_SHARE = 0.25
_Place = tuple[tuple[int, int, str], ...]


class Case:
    def __init__(self, filing: Filing, history: Sequence[Revision], rebill: Rebiller | None) -> None:
        self.filing = filing
        self.rebill = rebill
        self.history = [revision for revision in history if revision.basis is Basis.FILED]
        self.twins = pair_copies(filing.sheets)
        self.requested = [twins for twins in self.twins if not twins.sheet.informational]
        # A flattened redline that found no twin is old and new text run together, and no evidence of either.
        legible = (t.sheet for t in self.twins if t.clean or t.sheet.medium is not Medium.CONVERTED)
        own = (Revision(sheet, "", sheet.effective, filed=filing.filed) for sheet in legible)
        self.lineage = Lineage([*self.history, *own])
        self.descents: dict[Twins, Descent] = {twins: self.lineage.descent(twins) for twins in self.twins}

    @cached_property
    def has_both_kinds(self) -> bool:
        return (
            any(t.clean for t in self.requested)
            and any(t.redline for t in self.requested)
            and self.is_request
        )

    @cached_property
    def is_request(self) -> bool:
        """Whether it asks for changes, as against printing a tariff book as it stands."""
        if any(t.clean and t.redline for t in self.requested) or any(
            e.in_letter for e in self.filing.listings
        ):
            return True
        # A book may keep stray change marks on a few of its pages.
        return sum(twins.marked for twins in self.requested) > len(self.requested) * _STRAY_SHARE

    @cached_property
    def effective(self) -> date | None:
        """The date that most of its changes take effect."""
        changed = [twins for twins in self.requested if twins.marked] or self.requested
        dates = Counter(twins.sheet.effective for twins in changed if twins.sheet.effective)
        return max(dates, key=lambda day: (dates[day], day), default=None)

    @cached_property
    def mismatches(self) -> dict[Twins, list[Discrepancy]]:
        """How each redline, with its changes accepted, differs from its clean copy."""
        pairs = {t: (t.clean, t.redline) for t in self.twins if t.clean and t.redline}
        return dict(zip(pairs, compare_copies(list(pairs.values())), strict=True))

    @cached_property
    def changes(self) -> dict[Twins, list[RateChange]]:
        """Each price beside what it was, for the sheets whose old prices are known."""
        return {
            twins: [
                replace(change, schedule=twins.sheet.schedule, sheet=twins.sheet.number)
                for change in pair_components(old.components, twins.sheet.components)
            ]
            for twins in self.requested
            if (old := self.descents[twins].replaced or twins.prior)
        }

    @cached_property
    def schedules(self) -> dict[str, list[Twins]]:
        """The requested sheets, by schedule."""
        grouped = defaultdict(list)
        for twins in self.requested:
            if key := schedule_key(twins.sheet):
                grouped[key].append(twins)
        return dict(grouped)

    @cached_property
    def standing(self) -> list[Sheet]:
        """The tariff as it will stand: the requested sheets, and those on file that they leave alone."""
        day = max(filter(None, (twins.sheet.effective for twins in self.requested)), default=date.max)
        own = [twins.sheet for twins in self.requested]
        replaced = {id(other.sheet) for sheet in own for other in self.lineage.others(sheet)}
        kept = [
            revision.sheet
            for revision in self.history
            if revision.effective and revision.effective <= day < (revision.until or date.max)
            if revision.status not in VOID and id(revision.sheet) not in replaced
        ]
        return own + kept

    def is_listed(self, sheet: Sheet) -> bool:
        """Whether the cover letter names the sheet, alone or in a range."""
        place = natural_key(sheet.number)
        return sheet.number is not None and any(first <= place <= last for first, last in self._listed)

    @cached_property
    def _listed(self) -> list[tuple[_Place, _Place]]:
        letter = (listing for listing in self.filing.listings if listing.in_letter)
        return [(natural_key(entry.number), natural_key(entry.through or entry.number)) for entry in letter]

    def is_on_file(self, sheet: Sheet) -> bool:
        """Whether an earlier filing already gave this revision, so that this one only reprints it."""
        return any(
            (other.sheet.effective, other.sheet.revision) == (sheet.effective, sheet.revision)
            and other.filing
            and not self.is_later(other)
            for other in self.lineage.others(sheet)
        )

    def is_later(self, revision: Revision) -> bool:
        """Whether it was filed after this filing, which can't be blamed for it."""
        return bool(revision.filed and self.filed and revision.filed > self.filed)

    @cached_property
    def filed(self) -> date | None:
        stamps = (stamp for twins in self.requested for stamp in twins.sheet.stamps)
        received = [stamp.on for stamp in stamps if stamp.action is Action.RECEIVED and stamp.on]
        return self.filing.filed or max(received, default=None)

    @cached_property
    def keeps_numbers(self) -> bool:
        """Whether every sheet's number was read, so that a number's absence means something."""
        return not any(is_whole_schedule(twins.sheet) for twins in self.requested)
