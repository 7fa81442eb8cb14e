"""Auditing filings, and reviewers' decisions on the findings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING

from tariffbook.book.arguments import DateArgument, PathArgument, as_paths, as_supplied
from tariffbook.book.base import BookBase
from tariffbook.book.reading import load_file, read_filing
from tariffbook.model.bill import BillInputs, BillRequest, BillTerms, Determinants
from tariffbook.model.errors import TariffbookError, Unanswerable, WrongCall
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.finding import Audit, FilingAudit, Finding, Verdict
from tariffbook.model.progress import Progress, silent
from tariffbook.model.record import FilingRecord
from tariffbook.model.sheet import Sheet
from tariffbook.model.tariff import Revision, Tariff

if TYPE_CHECKING:
    from tariffbook.store.history import History

_TYPICAL_MONTH = timedelta(30)
_A_MONTH_OF_EACH_SEASON = (1, 4, 7, 10)


class Auditing(BookBase):
    def audit(
        self,
        *paths: PathArgument,
        filing: str | None = None,
        utility: str | None = None,
        filed: DateArgument | None = None,
        effective: DateArgument | None = None,
        docket: str | None = None,
        copy: str | None = None,
        progress: Progress = silent,
    ) -> Audit:
        """Where a filing disagrees with itself or with the history. Stores nothing.

        The paths are one filing, ingested or not; `utility`, `filed`, `effective`, `docket` and `copy`
        supply what its documents lack. With no paths, audit the stored `filing` (an id, document number,
        docket or file name), or else every stored filing, of one `utility` or of all.
        """
        supplied = as_supplied(utility, filed, effective, docket, None, copy)
        if paths and filing:
            raise WrongCall("Give files or --filing, not both.")
        if paths:
            # Each document once and in one order, so that the order of the arguments changes nothing.
            files = sorted({data: (name, data) for name, data in map(load_file, paths)}.values())
            read = read_filing(files, supplied, progress)
            known = self._utility_on_file(read, supplied.utility)
            return Audit((self._audit_filing(read, self._store.history(known) if known else None),))
        if supplied != Supplied(utility=supplied.utility):
            raise WrongCall("--filed, --effective, --docket and --copy describe files. Name the files too.")
        return self._audit_stored(self._filings_to_audit(filing, supplied.utility), progress)

    def review(
        self,
        finding: str | Finding,
        verdict: str,
        *,
        note: str = "",
        who: str | None = None,
        paths: PathArgument | Sequence[PathArgument] = (),
    ) -> Finding:
        """Mark a finding `accepted` or `dismissed`, or `open` again. Every later audit shows the decision.

        An id is looked for among the stored filings, or in `paths` for one that was not ingested.
        """
        from tariffbook.audit import ID_PREFIX_LENGTH

        if verdict not in list(Verdict):
            raise WrongCall(f"verdict: {verdict!r} is none of {', '.join(Verdict)}.")
        if isinstance(finding, Finding):
            return replace(finding, review=self._store.add_review(finding.id, verdict, note, who))
        wanted = finding.strip().lower()
        if paths:
            audit = self.audit(*as_paths(paths))
        else:
            prefix = wanted[:ID_PREFIX_LENGTH].ljust(ID_PREFIX_LENGTH)
            holders = [
                r for r in self._store.filings() if any(d.sha256.startswith(prefix) for d in r.documents)
            ]
            audit = self._audit_stored(holders, silent)
        found = next((one for one in audit.findings if one.id == wanted), None)
        if found is None:
            raise Unanswerable(
                f"No finding has the id {finding!r}. `tariffbook audit` shows the ids; "
                "for a filing that is not ingested, name its files after the id."
            )
        return replace(found, review=self._store.add_review(found.id, verdict, note, who))

    def _filings_to_audit(self, filing: str | None, utility: str | None) -> list[FilingRecord]:
        if filing:
            return [self._store.find_filing(filing, utility)]
        records = [record for record in self._store.filings(utility) if not record.removed]
        if not records:
            raise Unanswerable("Nothing is on file. Name the files to audit, or ingest some first.")
        return records

    def _audit_stored(self, records: Sequence[FilingRecord], progress: Progress) -> Audit:
        audits = []
        # Filings come sorted by utility, so one history is held at a time.
        history_of = lru_cache(maxsize=1)(self._store.history)
        for done, record in enumerate(records):
            progress("Auditing", done, len(records))
            utility = self._store.match_utility(record.utility)
            audits.append(
                self._audit_filing(self._store.filing(record.id), history_of(utility) if utility else None)
            )
        progress("Auditing", len(records), len(records))
        return Audit(tuple(audits))

    def _utility_on_file(self, filing: Filing, said: str | None) -> str | None:
        """The utility whose history the filing belongs to, if it has one."""
        if matched := self._store.match_utility(said or filing.utility):
            return matched
        own = {origin.sha256 for origin in filing.documents}
        others = (
            r
            for r in self._store.filings()
            if not r.removed and own.isdisjoint(d.sha256 for d in r.documents)
        )
        names = {record.utility for record in others}
        if said and any(said.casefold() in name.casefold() for name in names):
            return self._store.history(said).utility
        return names.pop() if len(names) == 1 and not (said or filing.utility) else None

    def _audit_filing(self, filing: Filing, history: History | None) -> FilingAudit:
        from tariffbook.audit import audit_filing

        audit = audit_filing(filing, self._history_for(filing, history) if history else (), sample_totals)
        reviews = self._store.reviews()
        return replace(
            audit, findings=tuple(replace(one, review=reviews.get(one.id)) for one in audit.findings)
        )

    def _history_for(self, filing: Filing, history: History) -> list[Revision]:
        """Without the filing itself, or the one that it resubmits."""
        resubmitted = [
            record
            for record in (self._store.filings(history.utility) if filing.replaces else ())
            if _digits(record.document_number) == _digits(filing.replaces)
        ]
        documents = [*filing.documents, *(origin for record in resubmitted for origin in record.documents)]
        return history.revisions_without({d.sha256 for d in documents})


def _digits(document_number: str | None) -> str:
    return "".join(filter(str.isdecimal, document_number or "")).lstrip("0")


def sample_totals(
    sheets: Sequence[Sheet], kwh: Decimal, kw: Decimal | None, factors: Sequence[tuple[str, Decimal]]
) -> list[Decimal]:
    """A sample bill names no month, so it is computed for thirty days of each season."""
    from tariffbook.billing import compute_bill

    effective = sheets[0].effective or date(2000, 1, 1)
    tariff = Tariff.of_sheets(sheets, effective)
    code = tariff.schedule
    totals = []
    for month in _A_MONTH_OF_EACH_SEASON:
        start = date(effective.year + (month < effective.month), month, 1)
        terms = BillTerms(start, start + _TYPICAL_MONTH, base_only=True)
        try:
            bill = compute_bill([tariff], BillRequest(code, terms, BillInputs(Determinants(kwh=kwh, kw=kw))))
        except TariffbookError:
            continue
        # The table states its own adjustments, whichever sheet carries their clause.
        totals.append((bill.total + sum(kwh * factor for _, factor in factors)).quantize(Decimal("0.01")))
    return totals
