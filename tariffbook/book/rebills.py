"""Rebilling a sheet of past bills."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from tariffbook.book.arguments import (
    DateArgument,
    NamedFigures,
    NumberArgument,
    PathArgument,
    as_named_figures,
    as_number,
    as_optional_date,
    as_proration,
    as_texts,
)
from tariffbook.book.base import BookBase
from tariffbook.model.errors import WrongCall
from tariffbook.model.progress import Progress, silent
from tariffbook.model.rebill import Extras, Rebill, RebillTerms
from tariffbook.model.usage import FileFormat

_OUTPUTS = (".csv", ".xlsx", ".json")


class Rebills(BookBase):
    def rebill(
        self,
        path: PathArgument,
        *,
        output: PathArgument | None = None,
        utility: str | None = None,
        schedule: str | None = None,
        filing: str | None = None,
        options: Sequence[str] = (),
        riders: Sequence[str] = (),
        factors: NamedFigures | None = None,
        facts: NamedFigures | None = None,
        taxes: NamedFigures | None = None,
        base_only: bool = False,
        proration: str = "days",
        interest: NumberArgument | None = None,
        interest_rates: PathArgument | None = None,
        backbill_months: int | None = None,
        as_of: DateArgument | None = None,
        last_day_included: bool = False,
        file_format: FileFormat | None = None,
        progress: Progress = silent,
    ) -> Rebill:
        """Work out each bill of a CSV or Excel sheet again, and compare it with what was charged.

        The result's accounts are billed as they are iterated. With `output` (.csv, .xlsx or .json) they are
        written there instead, and only the totals and notes are left. `schedule` and `filing` rebill under
        others than the rows' own. Interest (percent a year, or a file of dated rates) and the limit on
        back-billing are reckoned to `as_of`, by default today.
        """
        from tariffbook.billing.rebill import rebill_accounts
        from tariffbook.ingest.usage.past_bills import read_past_bills
        from tariffbook.reports.rebill import output_files, save_rebill

        form = file_format or FileFormat()
        if output is not None:
            _check_output(output_files(Path(output)), [path, interest_rates])
        if backbill_months is not None and backbill_months < 0:
            raise WrongCall("--backbill-months can't be negative.")
        history = self._store.history(utility, filing=filing)
        terms = RebillTerms(
            as_optional_date(as_of, "as-of") or date.today(),
            schedule and history.find(schedule).code,
            as_texts(options),
            as_texts(riders),
            base_only,
            as_proration(proration),
            Extras(as_named_figures(facts), as_named_figures(factors), as_named_figures(taxes, suffix="%")),
            _interest(interest, interest_rates, form),
            backbill_months,
        )
        ledgers, notes = read_past_bills(
            path, form, needs_schedule=not schedule, last_day_included=last_day_included, progress=progress
        )
        rebill = rebill_accounts(history, lambda text: history.find(text).code, ledgers, terms)
        rebill.notes += notes
        if output is not None:
            save_rebill(rebill, Path(output))
        return rebill


def _check_output(targets: list[Path], inputs: list[PathArgument | None]) -> None:
    if targets[0].suffix.lower() not in _OUTPUTS:
        raise WrongCall(f"--output must end in {', '.join(_OUTPUTS)}.")
    for target in targets:
        if target.exists() and any(Path(own).exists() and target.samefile(own) for own in inputs if own):
            raise WrongCall(
                f"--output would overwrite {target.name}, which is being read. Name another file."
            )


def _interest(
    percent: NumberArgument | None, file: PathArgument | None, form: FileFormat
) -> list[tuple[date, Decimal]]:
    if percent is not None and file is not None:
        raise WrongCall("Give --interest or --interest-rates, not both.")
    if file is not None:
        from tariffbook.ingest.usage.interest_rates import read_interest_rates

        return read_interest_rates(file, form.date_order)
    if percent is None:
        return []
    if not 0 <= (rate := as_number(str(percent).removesuffix("%"), "interest")) <= 100:
        raise WrongCall("--interest is in percent a year, from 0 to 100.")
    return [(date.min, rate)]
