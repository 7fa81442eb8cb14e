"""What changed in a schedule between two dates, and what that does to bills."""

from collections.abc import Iterator, Sequence

from tariffbook.book.arguments import (
    DateArgument,
    NumberArgument,
    NumbersArgument,
    as_date,
    as_figures,
    as_optional_date,
    as_optional_figure,
    as_texts,
)
from tariffbook.book.base import BookBase
from tariffbook.book.typical import typical_bills, typical_month, with_lenders
from tariffbook.model.changes import RateChange, pair_components
from tariffbook.model.comparison import Comparison
from tariffbook.model.errors import Unanswerable
from tariffbook.model.page import Line
from tariffbook.model.source import Source
from tariffbook.model.tariff import Tariff
from tariffbook.model.wording import Passage, wording_changes


class Comparing(BookBase):
    def diff(
        self,
        *,
        schedule: str,
        start: DateArgument,
        end: DateArgument,
        utility: str | None = None,
        known_on: DateArgument | None = None,
        filing: str | None = None,
        kwh: NumbersArgument = (),
        kw: NumberArgument | None = None,
        options: Sequence[str] = (),
    ) -> Comparison:
        """The rates and wording in force on `start` against those on `end`, and the effect on typical bills.

        `filing` is taken to be in effect on `end`. `kwh`, `kw` and `options` describe the customers to bill.
        """
        days, known = (as_date(start, "from"), as_date(end, "to")), as_optional_date(known_on, "known-on")
        energies, demand = as_figures(kwh, "kwh"), as_optional_figure(kw, "kw")
        later = self._store.history(utility, known_on=known, filing=filing)
        histories = self._store.history(later.utility, known_on=known) if filing else later, later
        sides = [
            with_lenders(history, history.tariff(schedule, day, lines=True).on(day), day)
            for history, day in zip(histories, days, strict=True)
        ]
        old, new = sides[0][0], sides[1][0]
        rates = tuple(change for change in pair_components(old.components, new.components) if change.changed)
        terms = typical_month(days[1], as_texts(options))
        try:
            bills, notes = typical_bills(sides, terms, energies, demand)
        except Unanswerable as refusal:
            bills, notes = (), (f"No typical bills: {refusal}",)
        return Comparison(old, new, rates, tuple(_wording(old, new, rates)), bills, notes)


def _lines(tariff: Tariff) -> list[Line]:
    return [line for revision in tariff.revisions for line in revision.sheet.lines]


def _wording(old: Tariff, new: Tariff, rates: Sequence[RateChange]) -> Iterator[tuple[Passage, Passage]]:
    repriced = {_line_of(change.new.source) for change in rates if change.old and change.new}
    for before, after in wording_changes(_lines(old), _lines(new)):
        only_figures = not any(letter.isalpha() for letter in before.words + after.words)
        if not (only_figures and after.source and _line_of(after.source) in repriced):
            yield before, after


def _line_of(source: Source) -> tuple[object, ...]:
    return source.document, source.page, source.line, source.box and source.box.top
