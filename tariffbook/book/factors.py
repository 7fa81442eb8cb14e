"""The monthly factors of adjustment clauses, which tariffs don't print."""

from tariffbook.book.arguments import PathArgument
from tariffbook.book.base import BookBase
from tariffbook.model.errors import WrongCall
from tariffbook.model.record import Factor, FactorImport

_MARKS = {None: None, "point": ".", "comma": ","}
# Dollars for each kWh; no fuel clause has come near it, and every factor typed in cents or mills does.
_LARGEST_LIKELY = 0.25


class Factors(BookBase):
    def factors(self, *, code: str | None = None, utility: str | None = None) -> list[Factor]:
        """The dated factors on file, by code and then date."""
        return self._store.history(utility).factors(code) if self._store.exists() else []

    def import_factors(
        self,
        path: PathArgument,
        *,
        utility: str | None = None,
        code: str | None = None,
        unit: str | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        who: str | None = None,
    ) -> FactorImport:
        """Add a CSV or Excel file of dated factors, whole or not at all, over any for the same days.

        `code` and `unit` (such as `cents/kWh`; the default is `$/kWh`) supply what the file doesn't say.
        """
        from tariffbook.ingest.factors import FactorFormat, read_factors

        if decimal not in _MARKS or date_order not in (None, "mdy", "dmy"):
            raise WrongCall("decimal is 'point' or 'comma', and date_order is 'mdy' or 'dmy'.")
        read, notes = read_factors(
            path, FactorFormat(code, unit, date_order, _MARKS[decimal], sheet, encoding)
        )
        added = self._store.add_factors(utility, read, who)
        if large := next(
            (one for one in read if one.per == "kWh" and abs(one.amount) > _LARGEST_LIKELY), None
        ):
            notes.append(
                f"{large.source} gives ${large.amount:f} a kWh. If it means cents or mills, import it again "
                "with --unit cents/kWh or --unit mills/kWh."
            )
        return FactorImport(tuple(read), len(added), tuple(notes))
