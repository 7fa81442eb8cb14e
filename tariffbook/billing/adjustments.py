"""Gathering the clauses and riders that a bill is subject to, with whatever on file can price them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from tariffbook.billing.choices import listed
from tariffbook.billing.clauses import Clause
from tariffbook.billing.measures import Counted
from tariffbook.billing.placing import of_type, origin
from tariffbook.billing.rates import Rates
from tariffbook.billing.references import References, all_initials, core, initials
from tariffbook.billing.riders import rider_rates
from tariffbook.billing.seasons import Span
from tariffbook.billing.timeline import Stretch, deciding_day, last_day, stretches
from tariffbook.model.bill import BillTerms
from tariffbook.model.errors import TariffbookError, Unanswerable
from tariffbook.model.numbering import code_key
from tariffbook.model.provision import Adjustment, Formula
from tariffbook.model.record import Factor
from tariffbook.model.tariff import ScheduleEntry, Tariff

UNLISTED_CODE = "RIDERS"
_LONGEST_CODE = 12


@dataclass(slots=True)
class _Mention:
    adjustment: Adjustment
    entry: ScheduleEntry | None
    rates: Rates
    start: date
    end: date

    def is_like(self, other: "_Mention") -> bool:
        one, two = self.adjustment, other.adjustment
        names = core(one.name, one.code or ""), core(two.name, two.code or "")
        if self.entry and other.entry:
            # Two clauses may stand on one sheet.
            apart = one.sheet and two.sheet and not names[0] & names[1]
            return self.entry == other.entry and not apart
        if one.unlisted or two.unlisted:
            return one.unlisted == two.unlisted
        return one.code == two.code if one.code and two.code else names[0] == names[1]


class ClauseFinder:
    def __init__(self, references: References, terms: BillTerms, parts: Sequence[Rates]) -> None:
        self._references, self._terms, self._parts = references, terms, parts
        self._schedule = parts[0].stretch.tariff.schedule
        self.possible: dict[str, str] = {}
        """A warning for each rider that may bind by its own terms, by the `code_key` of its code."""
        self.span = (terms.start, terms.end)

    def referred_to(self) -> list[Clause]:
        """One clause for each thing that the schedule refers to, however often and by whatever name."""
        found: list[_Mention] = []
        for rates in self._parts:
            for adjustment, entry in self._adjustments(rates):
                mention = _Mention(adjustment, entry, rates, rates.stretch.start, rates.stretch.end)
                same = next((own for own in found if own.is_like(mention)), None)
                if same is None:
                    found.append(mention)
                    continue
                same.end = mention.end
                if entry and not same.entry:
                    same.adjustment, same.entry = adjustment, entry
        entries = [own.entry for own in found]
        return [
            self.clause(
                own.adjustment,
                own.entry,
                own.rates,
                (own.start, own.end),
                shared=bool(own.entry) and entries.count(own.entry) > 1,
            )
            for own in found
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
                found.append(
                    (Adjustment(name, scope.source, entry.code if _is_code(entry.code) else None), entry)
                )
            elif entry.code not in referred and code_key(entry.code) not in map(code_key, self._terms.riders):
                self.possible[code_key(entry.code)] = (
                    f"{name} may apply by its own terms ({scope.source}), though the schedule doesn't name "
                    "it. "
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
        adjustment = Adjustment(entry.title or entry.code, tariff.revisions[0].sheet.source)
        return self.clause(adjustment, entry, self._parts[-1], self.span)

    def clause(
        self,
        adjustment: Adjustment,
        entry: ScheduleEntry | None,
        rates: Rates,
        span: Span,
        *,
        shared: bool = False,
    ) -> Clause:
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
        entry_code = entry.code if entry and not shared and _is_code(entry.code) else None
        short = initials(adjustment.name) if len(initials(adjustment.name)) > 1 else adjustment.name
        codes = [adjustment.code, entry_code, *(f.code for f in formulas if _is_code(f.code)), short]
        code = UNLISTED_CODE if adjustment.unlisted else next(filter(None, codes))
        titles = [adjustment.name, entry.title or entry.code] if entry and not shared else [adjustment.name]
        names = [
            code,
            *codes,
            *titles,
            *map(initials, titles),
            *map(all_initials, titles),
            *map(_only_word, titles),
        ]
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
            riders=self._riders(own, code, rates, core(adjustment.name) if shared else frozenset()),
            on_file=bool(entry),
            formula_origin=origin(own[-1].tariff if own else tariff, formulas[0].source)
            if formulas
            else (None, None),
        )

    def _tariffs(self, entry: ScheduleEntry | None, span: Span) -> list[Stretch]:
        if entry:
            with suppress(Unanswerable):
                return stretches(
                    self._references.library, entry.code, replace(self._terms, rates_on=None), *span
                )
        return []

    def _riders(self, own: Sequence[Stretch], code: str, base: Rates, about: frozenset[str]) -> list[Rates]:
        try:
            priced = [
                rider_rates(stretch, code, base, self._terms, self._references.general, about)
                for stretch in own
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


def _is_code(text: str) -> bool:
    return len(text) <= _LONGEST_CODE


def _only_word(name: str) -> str:
    """`fuel` for a fuel cost adjustment."""
    return min(core(name)) if len(core(name)) == 1 else ""
