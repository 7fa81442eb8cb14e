"""What awaits a reviewer, and what reviewers have said."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator

from tariffbook.book.base import BookBase
from tariffbook.model.component import Certainty
from tariffbook.model.doubt import Doubt, Matter
from tariffbook.model.record import Review
from tariffbook.model.sheet import Action
from tariffbook.model.tariff import Basis, Revision


class Reviewing(BookBase):
    def doubts(self, *, utility: str | None = None) -> list[Doubt]:
        """The ambiguous prices, uncertain dates and unread amounts in the history, in that order.

        Those in rate schedules come before those in rules. An ambiguity that another document has settled
        is not among them.
        """
        histories = self._store.histories(utility) if self._store.exists() else []
        found = [doubt for history in histories for one in history.revisions() for doubt in _doubts(one)]
        return sorted(found, key=lambda d: (list(Matter).index(d.matter), not d.revision.sheet.schedule))

    def reviews(self) -> dict[str, Review]:
        """The latest decision on each finding, by the finding's id."""
        return self._store.reviews()

    def _editions(self) -> dict[str, str]:
        """For each utility, a value that changes with any ingestion or correction: a key for caches."""
        from tariffbook.store.editions import latest_entries

        latest = latest_entries(self._store.database)
        entries = defaultdict(list)
        for record in self._store.filings():
            entries[record.utility].append((record.id, record.version, latest.get(record.id), latest.get("")))
        return {name: hashlib.sha256(repr(own).encode()).hexdigest()[:16] for name, own in entries.items()}


def _doubts(revision: Revision) -> Iterator[Doubt]:
    sheet = revision.sheet
    dated = sheet.effective or revision.effective or any(s.action is Action.EFFECTIVE for s in sheet.stamps)
    undated = not dated and sheet.components and revision.basis is Basis.FILED
    if undated or sheet.effective_certainty is Certainty.AMBIGUOUS:
        yield Doubt(Matter.DATE, revision.ref, revision, sheet.cited.get("effective", sheet.source))
    if revision.basis is Basis.IMPLIED and revision.effective is None:
        # Struck text that nothing dates can reach no bill.
        return
    for number, price in enumerate(sheet.components, 1):
        if price.certainty is Certainty.AMBIGUOUS:
            yield Doubt(Matter.PRICE, f"{revision.ref}/price{number}", revision, price.source, price)
    for number, source in enumerate(sheet.unread, 1):
        yield Doubt(Matter.UNREAD, f"{revision.ref}/unread{number}", revision, source)
