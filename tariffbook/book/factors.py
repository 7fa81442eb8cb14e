"""The monthly factors of adjustment clauses, which tariffs don't print."""

from tariffbook.book.arguments import PathArgument
from tariffbook.book.base import BookBase
from tariffbook.model.record import Factor, FactorImport, looks_like_cents
from tariffbook.model.usage import FileFormat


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
        file_format: FileFormat | None = None,
        who: str | None = None,
    ) -> FactorImport:
        """Add a CSV or Excel file of dated factors, whole or not at all, over any for the same days.

        `code` and the format's `unit` (such as `cents/kWh`, by default `$/kWh`) supply what the file lacks.
        """
        from tariffbook.ingest.factors import read_factors

        read, notes = read_factors(path, code, file_format or FileFormat())
        added = self._store.add_factors(utility, read, who)
        if large := next((one for one in read if looks_like_cents(one.amount, one.per)), None):
            notes.append(
                f"{large.source} gives ${large.amount:f} a kWh. If it means cents or mills, import it again "
                "with --unit cents/kWh or --unit mills/kWh."
            )
        return FactorImport(tuple(read), len(added), tuple(notes))
