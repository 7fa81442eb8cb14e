"""What a sheet as a whole says about its prices."""

from collections import Counter
from functools import cached_property

from tariffbook.extract.prices import wording
from tariffbook.extract.prices.qualifiers import read_qualifiers
from tariffbook.extract.prices.units import ENERGY_UNITS, metered_units
from tariffbook.model.sheet import Sheet

_MOST_TITLE_WORDS = 10
_SAMPLE = 20_000


class Setting:
    def __init__(self, sheet: Sheet, previous: Sheet | None) -> None:
        self._sheets = [each for each in (sheet, previous) if each]
        self.title = read_qualifiers(sheet.title or "")
        named = f"{sheet.title or ''} {sheet.schedule or ''}"
        self.is_rules = bool(wording.RULES_TITLE.search(self.title.text)) and not (
            sheet.schedule and wording.RATE_TITLE.search(self.title.text)
        )
        self.is_rider = bool(wording.RIDER_TITLE.search(named))
        self.is_purchase = bool(wording.BUYING_TITLE.search(named))
        self.is_lighting = bool(wording.LIGHTING_TITLE.search(named))
        self.opens_schedule = not sheet.continued or bool(
            previous and previous.components and not previous.continued
        )
        """The schedule's first prices are among the lines being read."""

    @cached_property
    def unbundled_below(self) -> dict[int | None, float]:
        """For each page that breaks its totals down under a title, where that title stands."""
        titles = [
            line
            for sheet in self._sheets
            for line in sheet.lines
            if line.text.startswith(("UNBUNDLING", "Unbundling"))
        ]
        return {
            line.page: line.top
            for line in reversed(titles)
            if line.page and line.text.count(" ") < _MOST_TITLE_WORDS
        }

    @cached_property
    def commodity(self) -> str | None:
        """The unit of usage, where the sheet speaks of one far more than of any other."""
        for sheet in self._sheets:
            counts = Counter(unit for unit in metered_units(sheet.text[:_SAMPLE]) if unit in ENERGY_UNITS)
            for unit, count in counts.most_common(1):
                return unit if count >= 0.75 * counts.total() else None
        return None
