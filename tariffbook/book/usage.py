"""Interval files."""

from tariffbook.book.arguments import PathArgument
from tariffbook.book.base import BookBase
from tariffbook.model.usage import FileFormat, IntervalData, UsageSummary


def load_usage(usage: PathArgument | IntervalData, file_format: FileFormat | None = None) -> IntervalData:
    """Read an interval file once, to bill it many times."""
    if isinstance(usage, IntervalData):
        return usage
    from tariffbook.ingest.usage.intervals import read_intervals

    return read_intervals(usage, file_format)


class Usage(BookBase):
    def usage(self, path: PathArgument, *, file_format: FileFormat | None = None) -> UsageSummary:
        """Summarise a CSV, Excel or Green Button file. `file_format` settles one that is ambiguous."""
        from tariffbook.billing.intervals import summarise

        return summarise(load_usage(path, file_format))
