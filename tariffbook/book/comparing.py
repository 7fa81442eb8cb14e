"""What changed in a schedule between two dates, and what that does to bills."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from tariffbook.book.arguments import DateArgument, NumberArgument, as_date, as_number, as_optional_date
from tariffbook.book.base import BookBase
from tariffbook.model.bill import BillInputs, BillTerms, Determinants, Need
from tariffbook.model.changes import RateChange, pair_components
from tariffbook.model.comparison import BillChange, Comparison
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.page import Line
from tariffbook.model.provision import Bound
from tariffbook.model.source import Source
from tariffbook.model.tariff import Tariff
from tariffbook.model.wording import Passage, wording_changes

_MONTH_DAYS = 30
_HOURS = _MONTH_DAYS * 24
_SMALL_KWH = (500, 1000, 2000)
_DEMAND_KWH = (18_000, 36_000, 180_000)
_SMALLEST_KW = 50
_LOAD_FACTOR = Decimal("0.5")
# A middling month in each unit other than energy's.
_USUAL = {"therm": 100, "ccf": 50, "dth": 10, "mcf": 10, "mmbtu": 10, "kgal": 6, "gallon": 6000, "cf": 800}
_SCALES = (Decimal("0.5"), Decimal(1), Decimal(2))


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
        kwh: Sequence[NumberArgument] = (),
        kw: NumberArgument | None = None,
        options: Sequence[str] = (),
    ) -> Comparison:
        """The rates and wording in force on `start` against those on `end`, and the effect on typical bills.

        `filing` is taken to be in effect on `end`. `kwh`, `kw` and `options` describe the customers to bill.
        """
        days, known = (as_date(start, "from"), as_date(end, "to")), as_optional_date(known_on, "known-on")
        energies, demand = [as_number(one, "kwh") for one in kwh], None if kw is None else as_number(kw, "kw")
        if min([*energies, demand or 0]) < 0:
            raise WrongCall("kwh and kw can't be negative.")
        later = self._store.history(utility, known_on=known, filing=filing)
        histories = self._store.history(later.utility, known_on=known) if filing else later, later
        sides: list[list[Tariff]] = []
        for history, day in zip(histories, days, strict=True):
            own = history.tariff(schedule, day, lines=True).on(day)
            lenders = [history.lookup(p.schedule) for p in own.provisions if p.type == "charges-from"]
            lent = [t for one in lenders if one for t in history.tariffs(one.code, day, day + timedelta(1))]
            sides.append([own, *(tariff.on(day) for tariff in lent)])
        old, new = sides[0][0], sides[1][0]
        rates = tuple(change for change in pair_components(old.components, new.components) if change.changed)
        first = days[1].replace(day=1)
        terms = BillTerms(first, first + timedelta(_MONTH_DAYS), tuple(options), base_only=True)
        try:
            bills, notes = _typical_bills(sides, terms, energies, demand)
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


def _typical_bills(
    sides: list[list[Tariff]], terms: BillTerms, energies: list[Decimal], demand: Decimal | None
) -> tuple[tuple[BillChange, ...], tuple[str, ...]]:
    """Both sides are billed for the same days, so that only the rates differ."""
    from tariffbook.billing import Planner, Shelf, bill_needs

    shelves = [Shelf(map(_for_all_time, side)) for side in sides]
    plans = [Planner(shelf).plan(side[0].schedule, terms) for shelf, side in zip(shelves, sides, strict=True)]
    needs = [[need for need in bill_needs(plan).inputs if need.required] for plan in plans]
    notes = [f"Each bill is for {_MONTH_DAYS} days from {terms.start}, at the schedule's own prices alone."]
    if any(need.flag == "kwh" and need.name for own in needs for need in own):
        notes.append("Energy is split evenly among the time-of-use periods.")
    changes = []
    size = max(Decimal(1), _least_demand(sides[1][0]) / _SMALLEST_KW)
    for usage in _usages([need for own in needs for need in own], energies, demand, size):
        inputs = [BillInputs(_by_period(usage, own)) for own in needs]
        old, new = (plan.bill(one, strict=False) for plan, one in zip(plans, inputs, strict=True))
        changes.append(BillChange(_usage_words(usage), old.total, new.total))
        notes += [*(f"Left out: {charge}" for charge in (*old.missing, *new.missing)), *new.assumptions]
    return tuple(changes), tuple(dict.fromkeys(notes))


def _for_all_time(tariff: Tariff) -> Tariff:
    undated = tuple(replace(component, starts=None, ends=None) for component in tariff.components)
    return replace(tariff, start=date.min, until=None, components=undated)


def _least_demand(tariff: Tariff) -> Decimal:
    """The kW below which the schedule takes no customer, or bills none."""
    least = [Decimal(0)]
    for one in tariff.provisions:
        if one.type == "demand-rule" and one.bound is Bound.FLOOR and not one.option:
            least.append(one.amount)
        elif one.type == "eligibility" and not one.option:
            limits = (limit for test in one.tests for limit in test if limit.comparison.startswith(">"))
            least.append(min((limit.amount for limit in limits if limit.unit == "kW"), default=Decimal(0)))
    return max(least)


def _usages(
    needs: list[Need], energies: list[Decimal], demand: Decimal | None, size: Decimal
) -> list[Determinants]:
    flags = {need.flag for need in needs}
    by_demand = bool(flags & {"kw", "kva"})
    if not energies and (by_demand or "kwh" in flags):
        usual = (
            [demand * _HOURS * _LOAD_FACTOR * scale / 2 for scale in _SCALES]
            if demand
            else [size * one for one in _DEMAND_KWH]
        )
        energies = [Decimal(int(one)) for one in (usual if by_demand else _SMALL_KWH)]
    usages = []
    for energy in energies:
        peak = (demand or Decimal(round(energy / _HOURS / _LOAD_FACTOR))) if by_demand else None
        usages.append(Determinants(energy, kw=peak, kva=peak if "kva" in flags else None))
    units = sorted({need.name for need in needs if need.flag == "quantity" and need.name in _USUAL})
    if units and not usages:
        return [Determinants(quantities={units[0]: _USUAL[units[0]] * scale}) for scale in _SCALES]
    return usages or [Determinants()]


def _by_period(usage: Determinants, needs: list[Need]) -> Determinants:
    periods = [need.name for need in needs if need.flag == "kwh" and need.name]
    energy, shares = usage.kwh or Decimal(0), {}
    if periods:
        shares = dict.fromkeys(periods, energy // len(periods))
        shares[periods[-1]] += energy % len(periods)
    peaks = {need.name: usage.kw or Decimal(0) for need in needs if need.flag == "kw" and need.name}
    return replace(usage, kwh_by_period=shares, kw_by_period=peaks)


def _usage_words(usage: Determinants) -> str:
    figures = {"kWh": usage.kwh, "kW": usage.kw, **usage.quantities}
    words = [f"{figure.normalize():,f} {unit}" for unit, figure in figures.items() if figure is not None]
    return ", ".join(words) or "one month"
