"""The history, or one schedule, in forms that other programs read."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from tariffbook.book.arguments import DateArgument, PathArgument, as_optional_date, as_texts
from tariffbook.book.base import BookBase
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.export import HistoryExport, UrdbExport, UtilityHistory

FORMATS = ("csv", "xlsx", "json", "urdb")


class Exports(BookBase):
    def export(
        self,
        output: PathArgument | None = None,
        *,
        format: str | None = None,
        utility: str | None = None,
        schedule: str | None = None,
        on: DateArgument | None = None,
        options: Sequence[str] = (),
    ) -> HistoryExport | UrdbExport:
        """Every revision with its prices or, in the format `urdb`, one schedule on a date.

        `output` is a file to write it to, whose ending gives the format unless `format` does.
        """
        form = format or (Path(output).suffix.lower().lstrip(".") if output else "json")
        if form not in FORMATS:
            raise WrongCall(f"Give --format, or a file ending, among {', '.join(FORMATS)}.")
        day = as_optional_date(on, "on")
        if form == "urdb":
            export: HistoryExport | UrdbExport = self._urdb(utility, schedule, day, as_texts(options))
        elif options:
            raise WrongCall("--option is for --format urdb. The other formats list every alternative.")
        else:
            export = self._whole_history(utility, schedule, day)
        if output is not None:
            from tariffbook.reports.export import save_export

            if Path(output).resolve() == Path(self._location).resolve():
                raise WrongCall(f"{output} is the store itself. Name another file.")
            save_export(export, Path(output), form)
        return export

    def _urdb(
        self, utility: str | None, schedule: str | None, on: date | None, options: Sequence[str]
    ) -> UrdbExport:
        from tariffbook.billing.urdb import to_urdb

        if not (schedule and on):
            raise WrongCall("A URDB rate is one schedule on one date. Give --schedule and --on.")
        history = self._store.history(utility)
        rate, left_out = to_urdb(history, history.find(schedule).code, on, options)
        return UrdbExport(rate, tuple(left_out))

    def _whole_history(self, utility: str | None, schedule: str | None, on: date | None) -> HistoryExport:
        histories = [self._store.history(utility)] if schedule else self._store.histories(utility)
        if not histories:
            raise Unanswerable("Nothing is on file. Add filings with `tariffbook ingest`.")
        return HistoryExport(
            tuple(
                UtilityHistory(
                    own.utility, tuple(own.revisions(schedule=schedule, on=on)), tuple(own.factors())
                )
                for own in histories
            )
        )
