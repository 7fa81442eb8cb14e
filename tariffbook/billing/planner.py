"""From a schedule and dates to a plan."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

from tariffbook.billing.adjustments import ClauseFinder
from tariffbook.billing.choices import STANDARD, Selection, listed
from tariffbook.billing.clauses import Clause
from tariffbook.billing.exports import Exports, plan_exports
from tariffbook.billing.figures import Gauge
from tariffbook.billing.library import Library
from tariffbook.billing.measures import Counted, measure_of
from tariffbook.billing.needs import option_groups
from tariffbook.billing.notes import Notes
from tariffbook.billing.parts import Part
from tariffbook.billing.placing import of_type
from tariffbook.billing.plan import Plan
from tariffbook.billing.rates import billable, untaxed
from tariffbook.billing.references import References
from tariffbook.billing.timeline import Stretch, last_day, stretches
from tariffbook.billing.wording import says, words
from tariffbook.model.bill import BillTerms
from tariffbook.model.calendar import Holidays, Observance, PeriodHours
from tariffbook.model.component import Component, Role
from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.provision import Adjustment, ChargesFrom, Eligibility, NetMetering, Provision
from tariffbook.model.tariff import Tariff

_PLANS_KEPT = 10_000
_LONGEST_BILL = 400
# What an account has unless the tariff offers something else.
_ORDINARY = words("single-phase secondary voltage service standard")
# Axes whose alternatives an option would have matched, had it meant one.
_PLAINLY_NAMED = {"phase", "meter", "meter size", "size", "part", "fixture"}


class Planner:
    """Plans bills from one library, and keeps the latest plans."""

    def __init__(self, library: Library) -> None:
        self._references = References(library)
        self._gauges: dict[object, Gauge] = {}
        self.plan = lru_cache(maxsize=_PLANS_KEPT)(self._plan)

    def _plan(self, schedule: str, terms: BillTerms) -> Plan:
        if not 0 < terms.days <= _LONGEST_BILL:
            raise WrongCall(
                f"A bill from {terms.start} to {terms.end} is {terms.days} days long. "
                "Give read dates in order and no more than about a year apart."
            )
        notes = Notes()
        own = stretches(self._references.library, schedule, terms, terms.start, terms.end)
        whole = [
            found for stretch in own for found in self._with_borrowed(stretch, terms, notes, (schedule,))
        ]
        parts = [Part(stretch, terms, self._references.general) for stretch in whole]
        for part in parts:
            _check_priced(part)
        notes.assumptions += [stretch.note for stretch in whole if stretch.note]
        if terms.base_only:
            notes.assumptions.append("Riders and adjustment clauses are left out (--base-only).")
        finder = ClauseFinder(self._references, terms, [part.usual for part in parts])
        clauses, exports = self._clauses(finder, terms, parts)
        _check_options(terms, parts, clauses, notes)
        return Plan(
            terms,
            parts,
            [self._gauge(part, notes) for part in parts],
            clauses,
            exports,
            self._export_clause(finder, exports),
            untaxed(whole[-1].tariff),
            finder.possible,
            notes,
            partial(self._other_clause, finder, parts[-1]),
        )

    def _with_borrowed(
        self, stretch: Stretch, terms: BillTerms, notes: Notes, seen: tuple[str, ...]
    ) -> list[Stretch]:
        """The stretch with the charges that its schedule takes from another."""
        tariff = stretch.tariff
        borrowing = next(iter(of_type(tariff.provisions, ChargesFrom)), None)
        if borrowing is None or any(_prices_usage(c, tariff) for c in billable(tariff)):
            return [stretch]
        entry = self._references.coded(borrowing.schedule)
        if entry is None:
            raise Unanswerable(
                f"Schedule {tariff.schedule} takes its charges from schedule {borrowing.schedule} "
                f"({borrowing.source}), which is not on file. Ingest it."
            )
        if entry.code in seen:
            return [stretch]
        notes.assumptions.append(f"The charges are those of schedule {entry.code} ({borrowing.source}).")
        lent = stretches(self._references.library, entry.code, terms, stretch.start, stretch.end)
        return [
            found._replace(tariff=_joined(tariff, found.tariff))
            for other in lent
            for found in self._with_borrowed(other, terms, notes, (*seen, entry.code))
        ]

    def _clauses(
        self, finder: ClauseFinder, terms: BillTerms, parts: Sequence[Part]
    ) -> tuple[list[Clause], Exports | None]:
        if terms.base_only and terms.riders:
            raise WrongCall("--base-only leaves out every rider. Give it or --rider, not both.")
        clauses = finder.referred_to()
        exporting = [(part.stretch, part.usual.exports) for part in parts]
        for text in dict.fromkeys(terms.riders):
            clause, found = finder.asked_for(text)
            credits = [rates.exports for rates in clause.riders] or [[] for _ in found]
            nets = any(credits) or any(of_type(stretch.tariff.provisions, NetMetering) for stretch in found)
            if nets:
                exporting = list(zip(found, credits, strict=True))
                clauses += finder.unpriced_in(found[-1].tariff, clauses)
            if (clause.riders or not nets) and all(clause.code != other.code for other in clauses):
                clauses.append(clause)
        return clauses, plan_exports(exporting, terms.start, terms.end, last_day(terms).month)

    def _export_clause(self, finder: ClauseFinder, exports: Exports | None) -> Clause | None:
        entry = self._references.coded(exports.rule.price_clause or "") if exports else None
        return finder.on_file(entry) if entry else None

    def _other_clause(self, finder: ClauseFinder, part: Part, code: str) -> Clause | None:
        if entry := self._references.coded(code):
            return finder.on_file(entry)
        unlisted = [a for a in of_type(part.stretch.tariff.provisions, Adjustment) if a.unlisted]
        if not unlisted:
            return None
        return finder.clause(Adjustment(code, unlisted[0].source, code), None, part.usual, finder.span)

    def _general_holidays(self, part: Part, notes: Notes) -> tuple[Provision, ...]:
        """The one list in the utility's rules, for a schedule that sets holidays apart and lists none."""
        own = part.stretch.tariff.provisions
        if of_type(own, Holidays) or all(rule.on_holidays is None for rule in of_type(own, PeriodHours)):
            return ()
        general = self._references.general(part.stretch.start)
        lists = of_type(general, Holidays)
        if len({(listed.days, listed.federal) for listed in lists}) != 1:
            return ()
        notes.assumptions.append(f"Holidays are those of the general rules ({lists[0].source}).")
        return (lists[0], *([] if of_type(own, Observance) else of_type(general, Observance)[:1]))

    def _gauge(self, part: Part, notes: Notes) -> Gauge:
        tariff, selection = part.stretch.tariff, part.usual.selection
        components = part.components if part.choosing else selection.components
        measures = [measure_of(component, tariff.provisions) for component in components]
        on_demand = [m for m in measures if m.counted in (Counted.DEMAND, Counted.OVER_CONTRACT)]
        per_kw = any(block and block.scale == "kW" for c in components for block in (c.block, c.within))
        energy = frozenset(m.period for m in measures if m.period and m.counted is Counted.ENERGY)
        periods = frozenset(m.period for m in on_demand if m.period)
        periods |= {c.demand.hours.period for c in part.usual.charges if c.demand.hours}
        # No clock tells when the supplier's peak fell.
        periods -= {"coincident"}
        overall = per_kw or bool(part.choosing) or any(m.period is None for m in on_demand)
        key = (
            tariff.schedule,
            tariff.start,
            len(tariff.revisions),
            tariff.revisions[0].effective,
            energy,
            periods,
            overall,
        )
        provisions = (*tariff.provisions, *self._general_holidays(part, notes))
        if key not in self._gauges or self._gauges[key].provisions != provisions:
            self._gauges[key] = Gauge(provisions, energy, periods, overall)
        return self._gauges[key]


def _prices_usage(component: Component, tariff: Tariff) -> bool:
    counted = measure_of(component, tariff.provisions).counted
    return (
        component.role is Role.CHARGE and component.amount > 0 and counted in (Counted.ENERGY, Counted.DEMAND)
    )


def _joined(own: Tariff, lender: Tariff) -> Tariff:
    lent = [p for p in lender.provisions if not isinstance(p, Eligibility) or p.option]
    return replace(
        own,
        revisions=(*own.revisions, *lender.revisions),
        components=(*lender.components, *own.components),
        provisions=(*own.provisions, *lent),
        warnings=(*own.warnings, *lender.warnings),
        missing=(*own.missing, *lender.missing),
    )


def _check_priced(part: Part) -> None:
    tariff = part.stretch.tariff
    if not any(c.role is Role.CHARGE for c in billable(tariff)) and not part.usual.charges:
        where = tariff.revisions[0].sheet.source
        raise Unanswerable(
            f"No standard charge was read from schedule {tariff.schedule} as of {part.stretch.start} "
            f"({where}). "
            "If it is a rider, bill the account's own schedule with --rider; else see `rates` and `correct`."
        )


def _check_options(terms: BillTerms, parts: Sequence[Part], clauses: Sequence[Clause], notes: Notes) -> None:
    selections = [part.usual.selection for part in parts] + [r.selection for c in clauses for r in c.riders]
    for option in terms.options:
        if any(option in selection.used for selection in selections):
            continue
        if _changes_nothing(option, parts[-1].usual.selection):
            notes.assumptions.append(f"--option {option!r} changes nothing on this schedule.")
            continue
        offered = [name for group in option_groups(parts[-1]) for name in group.names]
        remedy = f"It offers {listed(offered)}." if offered else "It offers no alternatives."
        raise WrongCall(
            f"--option {option!r} matches nothing in schedule {parts[0].stretch.tariff.schedule}. {remedy}"
        )


def _changes_nothing(option: str, selection: Selection) -> bool:
    """The option is ordinary service, or a heading of the prices, and no alternative could be meant."""
    ordinary = bool(words(option)) and words(option) <= _ORDINARY
    printed = any(says(" ".join(component.headings), option) for component in selection.components)
    return (ordinary or printed) and all(
        axis in _PLAINLY_NAMED or selection.picks[axis] == [STANDARD] for axis in selection.defaulted
    )
