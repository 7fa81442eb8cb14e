"""Gathering the clauses and riders that a bill is subject to, with whatever on file can price them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import pairwise

from tariffbook.billing.choices import listed
from tariffbook.billing.clauses import Clause
from tariffbook.billing.measures import Counted
from tariffbook.billing.notes import Notes
from tariffbook.billing.placing import of_type, origin
from tariffbook.billing.rates import Rates
from tariffbook.billing.references import References, core, initials
from tariffbook.billing.riders import rider_rates
from tariffbook.billing.seasons import Span
from tariffbook.billing.timeline import Stretch, deciding_day, last_day, stretches
from tariffbook.billing.wording import code_key
from tariffbook.model.bill import BillTerms
from tariffbook.model.errors import TariffbookError, Unanswerable
from tariffbook.model.provision import Adjustment, Formula
from tariffbook.model.record import Factor
from tariffbook.model.tariff import ScheduleEntry, Tariff

UNLISTED_CODE = "RIDERS"


class ClauseFinder:
    def __init__(self, references: References, terms: BillTerms, parts: Sequence[Rates]) -> None:
        self._references, self._terms, self._parts = references, terms, parts
        self._schedule = parts[0].stretch.tariff.schedule
        self.notes = Notes()
        self.span = (terms.start, terms.end)

    def referred_to(self) -> list[Clause]:
        """One clause for each thing that the schedule refers to, however often and by whatever name."""
        found: list[tuple[Adjustment, ScheduleEntry | None, Rates, list[date]]] = []
        for rates in self._parts:
            for adjustment, entry in self._adjustments(rates):
                same = next((own for own in found if _same(adjustment, entry, *own[:2])), None)
                if same:
                    same[3][1] = rates.stretch.end
                else:
                    found.append((adjustment, entry, rates, [rates.stretch.start, rates.stretch.end]))
        return [
            self.clause(adjustment, entry, rates, (span[0], span[1]))
            for adjustment, entry, rates, span in found
        ]

    def _adjustments(self, rates: Rates) -> list[tuple[Adjustment, ScheduleEntry | None]]:
        adjustments = of_type(rates.stretch.tariff.provisions, Adjustment)
        if self._terms.base_only:
            return [(adjustment, None) for adjustment in adjustments if adjustment.own]
        found = [
            (adjustment, self._references.clause(adjustment, self._schedule)) for adjustment in adjustments
        ]
        referred = {entry.code for _, entry in found if entry}
        for entry, scope in self._references.scoped_to(self._schedule, last_day(self._terms)):
            name = entry.title or entry.code
            if not scope.qualified:
                found.append((Adjustment(name, scope.source, entry.code if entry.title else None), entry))
            elif entry.code not in referred and code_key(entry.code) not in map(code_key, self._terms.riders):
                self.notes.warnings.append(
                    f"{name} may apply by its own terms ({scope.source}), though the schedule doesn't name it. "
                    "Add it with --rider or --factor if so."
                )
        return found

    def asked_for(self, text: str) -> tuple[Clause, list[Stretch]]:
        """An optional rider that the caller names, and its tariffs."""
        entry = self._references.coded(text)
        entries = [entry] if entry else self._references.titled(text)
        if len(entries) != 1:
            riders = [e.code for e in entries or self._references.library.schedules() if entries or e.rider]
            on_file = f"Give one of {listed(riders)}." if riders else "Ingest its sheets first."
            raise Unanswerable(f"--rider {text!r} names no one rider on file. {on_file}")
        terms = replace(self._terms, rates_on=None)
        found = stretches(self._references.library, entries[0].code, terms, terms.start, terms.end)
        return self.on_file(entries[0], found[-1]), found

    def unpriced_in(self, rider: Tariff, known: Sequence[Clause]) -> list[Clause]:
        """The charges that a net-metering rider adds without pricing them."""
        names = [core(clause.adjustment.name) for clause in known]
        return [
            self.clause(adjustment, None, self._parts[-1], self.span)
            for adjustment in of_type(rider.provisions, Adjustment)
            if adjustment.name.lower().endswith("charge") and core(adjustment.name) not in names
        ]

    def on_file(self, entry: ScheduleEntry, stretch: Stretch | None = None) -> Clause:
        tariff = (stretch or self._parts[-1].stretch).tariff
        adjustment = Adjustment(entry.title or entry.code, tariff.revisions[0].sheet.source, entry.code)
        return self.clause(adjustment, entry, self._parts[-1], self.span)

    def clause(self, adjustment: Adjustment, entry: ScheduleEntry | None, rates: Rates, span: Span) -> Clause:
        tariff, own = rates.stretch.tariff, self._tariffs(entry, span)
        if entry:
            latest = [s.tariff for s in own[-1:]] or self._references.library.tariffs(entry.code)[-1:]
            formulas = [formula for found in latest for formula in of_type(found.provisions, Formula)]
        else:
            formulas = [
                f for f in of_type(tariff.provisions, Formula) if f.code in (adjustment.code, adjustment.name)
            ]
        if len({formula.period for formula in formulas}) < len(formulas):
            # Nothing says which of several formulas is this schedule's.
            formulas = []
        # A schedule without a code is listed under its title.
        entry_code = entry.code if entry and entry.code != entry.title else None
        short = initials(adjustment.name) if len(initials(adjustment.name)) > 1 else adjustment.name
        codes = [entry_code, adjustment.code, *(f.code for f in formulas if " " not in f.code), short]
        code = UNLISTED_CODE if adjustment.unlisted else next(filter(None, codes))
        titles = [adjustment.name, entry.title or ""] if entry else [adjustment.name]
        names = [code, *codes, *titles, *map(initials, titles), *map(_only_word, titles)]
        aliases = frozenset(code_key(name) for name in names if name)
        metered = [c.component.per for c in rates.charges if c.measure.counted is Counted.ENERGY]
        return Clause(
            adjustment,
            code,
            aliases,
            rates,
            span,
            self._terms.days,
            metered[0] if metered and metered[0] != "MWh" else "kWh",
            *origin(tariff, adjustment.source),
            formulas=formulas if own or not entry else (),
            stored=self._stored(aliases, span),
            riders=self._riders(own, code, rates),
            on_file=bool(entry),
        )

    def _tariffs(self, entry: ScheduleEntry | None, span: Span) -> list[Stretch]:
        if entry:
            with suppress(Unanswerable):
                return stretches(
                    self._references.library, entry.code, replace(self._terms, rates_on=None), *span
                )
        return []

    def _riders(self, own: Sequence[Stretch], code: str, base: Rates) -> list[Rates]:
        try:
            priced = [
                rider_rates(stretch, code, base, self._terms, self._references.general) for stretch in own
            ]
        except TariffbookError:
            return []
        return [rates for rates in priced if rates] if all(priced) else []

    def _stored(self, aliases: frozenset[str], span: Span) -> list[tuple[Factor, Span]]:
        """The dated factors that cover the span, or none where they leave a day out."""
        series = [
            factor
            for factor in self._references.factors
            if code_key(factor.code) in aliases
            and (not factor.schedule or code_key(factor.schedule) == code_key(self._schedule))
        ]
        series.sort(key=lambda factor: (bool(factor.schedule), factor.starts), reverse=True)
        one_day = deciding_day(self._terms)
        changes = {day for f in series for day in (f.starts, f.ends) if day and span[0] < day < span[1]}
        found: list[tuple[Factor, Span]] = []
        for start, end in pairwise(sorted({*span, *(() if one_day else changes)})):
            day = one_day or start
            factor = next((f for f in series if f.starts <= day < (f.ends or date.max)), None)
            if factor is None:
                return []
            if found and (found[-1][0].amount, found[-1][0].per) == (factor.amount, factor.per):
                factor, (start, _) = found.pop()
            found.append((factor, (start, end)))
        return found


def _only_word(name: str) -> str:
    """`fuel` for a fuel cost adjustment."""
    return min(core(name)) if len(core(name)) == 1 else ""


def _same(
    one: Adjustment, entry: ScheduleEntry | None, other: Adjustment, other_entry: ScheduleEntry | None
) -> bool:
    if entry and other_entry:
        return entry.code == other_entry.code
    if one.unlisted or other.unlisted:
        return one.unlisted == other.unlisted
    if one.code and other.code:
        return one.code == other.code
    return core(one.name, one.code or "") == core(other.name, other.code or "")
