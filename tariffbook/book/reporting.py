"""Reports to send."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache, partial
from pathlib import Path

from tariffbook.book.arguments import (
    DateArgument,
    NumberArgument,
    NumbersArgument,
    PathArgument,
    as_date,
    as_figures,
    as_optional_date,
    as_optional_figure,
)
from tariffbook.book.audits import Auditing
from tariffbook.book.documents import Documents
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.finding import FilingAudit
from tariffbook.model.progress import Progress, silent
from tariffbook.model.report import Impact, Report, ReportKind
from tariffbook.reports.saving import replacing

_LONGEST_NAME = 60
_BILLED = (ReportKind.AUDIT, ReportKind.WORKBOOK)


class Reporting(Auditing, Documents):
    def report(
        self,
        kind: str,
        *paths: PathArgument,
        filing: str | None = None,
        utility: str | None = None,
        filed: DateArgument | None = None,
        effective: DateArgument | None = None,
        docket: str | None = None,
        copy: str | None = None,
        on: DateArgument | None = None,
        known_on: DateArgument | None = None,
        kwh: NumbersArgument = (),
        kw: NumberArgument | None = None,
        output: PathArgument | None = None,
        overwrite: bool = False,
        progress: Progress = silent,
    ) -> Report:
        """A document to send. It is also written to `output`, a file or a folder, if that is given.

        An `audit`, `annotated`, `workbook` or `letter` is of one filing, named as for `audit`; `kwh` and `kw`
        describe the customers of its typical bills. An `exhibit` is the utility's whole tariff `on` a date.
        `overwrite` lets it replace a file, but never one that it was made from.
        """
        if kind not in list(ReportKind):
            raise WrongCall(f"{kind!r} is no kind of report. Give one of {', '.join(ReportKind)}.")
        chosen, usage = ReportKind(kind), (as_figures(kwh, "kwh"), as_optional_figure(kw, "kw"))
        if (kwh or kw is not None) and chosen not in _BILLED:
            raise WrongCall("--kwh and --kw set the typical bills of an audit report or a workbook.")
        if output is not None and not Path(output).is_dir():
            self._check_target(Path(output), chosen, paths, overwrite)
        if chosen is ReportKind.EXHIBIT:
            if on is None or any((paths, filing, filed, effective, docket, copy)):
                raise WrongCall("An exhibit is made from the history. Give --on DATE, and name no filing.")
            known = as_optional_date(known_on, "known-on")
            report = self._exhibit(utility, as_date(on, "on"), known, progress)
        elif on or known_on:
            raise WrongCall("--on and --known-on are for an exhibit. The other reports are of one filing.")
        else:
            audit = self.audit(
                *paths,
                filing=filing if filing or paths else self._only_filing(utility),
                utility=utility,
                filed=filed,
                effective=effective,
                docket=docket,
                copy=copy,
                progress=progress,
            ).filings[0]
            impacts = self._impacts(audit, utility, *usage) if chosen in _BILLED else ()
            report = self._of_audit(chosen, audit, impacts, paths, progress)
        if output is not None:
            target = Path(output, report.name) if Path(output).is_dir() else Path(output)
            self._check_target(target, chosen, paths, overwrite)
            with replacing(target) as draft:
                draft.write_bytes(report.data)
        return report

    def _only_filing(self, utility: str | None) -> str:
        records = self._filings_to_audit(None, utility)
        if len(records) > 1:
            raise WrongCall(
                "A report is of one filing. Name its files or give --filing; `tariffbook filings` lists them."
            )
        return records[0].id

    def _impacts(
        self, audit: FilingAudit, said: str | None, energies: list[Decimal], demand: Decimal | None
    ) -> tuple[Impact, ...]:
        from tariffbook.book.impacts import bill_impacts

        utility = self._utility_on_file(audit.filing, said)
        history = self._history_for(audit.filing, self._store.history(utility)) if utility else []
        return bill_impacts(audit.filing, history, energies, demand)

    def _of_audit(
        self,
        kind: ReportKind,
        audit: FilingAudit,
        impacts: tuple[Impact, ...],
        paths: Sequence[PathArgument],
        progress: Progress,
    ) -> Report:
        from tariffbook.ingest.pdf.calls import PDFIUM_LOCK
        from tariffbook.reports.papers import Dossier, write_paper

        originals = cache(partial(self.document, paths=paths))
        data, warnings = write_paper(
            kind, Dossier(audit, impacts, originals, PDFIUM_LOCK, date.today(), progress)
        )
        name = _file_name(Path(audit.filing.documents[0].file).stem, kind)
        return Report(name, kind.media_type, data, tuple(warnings))

    def _exhibit(self, utility: str | None, on: date, known_on: date | None, progress: Progress) -> Report:
        from tariffbook.book.exhibits import gather_exhibit
        from tariffbook.ingest.pdf.calls import PDFIUM_LOCK
        from tariffbook.reports.papers.exhibit import write_exhibit

        exhibit = gather_exhibit(self._store, utility, on, known_on)
        if not exhibit.entries:
            why = next(iter(exhibit.gaps), "`tariffbook sheets` lists them.")
            raise Unanswerable(f"No sheet of {exhibit.utility} on file was in force on {on}. {why}")
        data, warnings = write_exhibit(exhibit, cache(self.document), PDFIUM_LOCK, date.today(), progress)
        name = _file_name(f"{exhibit.utility[: _LONGEST_NAME - 12]} {on}", ReportKind.EXHIBIT)
        return Report(name, ReportKind.EXHIBIT.media_type, data, tuple(warnings))

    def _check_target(
        self, target: Path, kind: ReportKind, inputs: Sequence[PathArgument], overwrite: bool
    ) -> None:
        if target.suffix.lower() != kind.suffix:
            raise WrongCall(f"This report is a {kind.suffix} file. Give {target} that ending.")
        if not target.parent.is_dir():
            raise WrongCall(f"{target} can't be written. Name a file in a folder that exists.")
        if not target.is_file():
            return
        if any(Path(path).exists() and target.samefile(path) for path in inputs):
            raise WrongCall(f"{target} is one of the filing's own files. Name another file.")
        if not overwrite:
            raise WrongCall(f"{target} exists already. Name another file, or give --overwrite.")
        digest = hashlib.sha256(target.read_bytes()).hexdigest()
        if any(origin.sha256 == digest for record in self._store.filings() for origin in record.documents):
            raise WrongCall(f"{target} is a document on file. Name another file.")
        if Path(self._location).resolve() == target.resolve():
            raise WrongCall(f"{target} is the store itself. Name another file.")


def _file_name(subject: str, kind: ReportKind) -> str:
    plain = unicodedata.normalize("NFKD", subject).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall(r"[a-z0-9]+", plain))[:_LONGEST_NAME].strip("-") or "filing"
    return f"{stem}-{kind}{kind.suffix}"
