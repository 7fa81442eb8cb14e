"""A revision's share of a bill, whose rate part may depend on the account's own figures."""

from tariffbook.billing.choices import SETS, alternatives, names_it, wording
from tariffbook.billing.eligibility import describe, passes
from tariffbook.billing.figures import Figures
from tariffbook.billing.placing import General, of_type
from tariffbook.billing.rates import Rates, billable, place_rates
from tariffbook.billing.timeline import Stretch
from tariffbook.billing.wording import says
from tariffbook.model.bill import BillTerms
from tariffbook.model.component import Role
from tariffbook.model.provision import Eligibility


class Part:
    def __init__(self, stretch: Stretch, terms: BillTerms, general: General) -> None:
        self.stretch, self._terms, self._general = stretch, terms, general
        self.components = billable(stretch.tariff)
        self.usual = place_rates(stretch, terms, {}, general, self.components)
        """The rates before any test of the account's figures."""
        self._variants: dict[object, Rates] = {((), ()): self.usual}
        tests = of_type(stretch.tariff.provisions, Eligibility)
        self._limits = [test for test in tests if test.option is None]
        axes = alternatives(c for c in self.components if c.role is Role.CHARGE)
        self.choosing = {
            axis: named
            for axis in self.usual.selection.defaulted
            if (named := [(n, test) for n in axes[axis] for test in tests if names_it(n, test.option or "")])
        }
        extras = [c for c in self.usual.selection.components if c.role is Role.CONDITIONAL]
        standard = [name for names in axes.values() for name in names]
        self._conditions = [
            test
            for test in tests
            if test.option
            and not any(names_it(name, test.option) for name in standard)
            and any(says(wording(component), test.option) for component in extras)
        ]

    def rates(self, figures: Figures) -> Rates:
        demand = self.usual.demand
        for test in self._limits:
            if not passes(test, figures, demand, unknown=True):
                figures.notes.warnings.append(
                    f"Schedule {self.stretch.tariff.schedule} is for {describe(test)} ({test.source}), "
                    "and this month's usage is outside that."
                )
        if not (self.choosing or self._conditions):
            return self.usual
        shown = tuple((axis, name) for axis in self.choosing if (name := self._choose(axis, figures)))
        failed = tuple(test for test in self._conditions if not passes(test, figures, demand))
        for test in failed:
            figures.notes.warnings.append(
                f"{test.option!r} is for {describe(test)} ({test.source}), so it is not applied this month."
            )
        if (shown, failed) not in self._variants:
            components = [
                c
                for c in self.components
                if c.role is Role.CHARGE or not any(says(wording(c), test.option or "") for test in failed)
            ]
            self._variants[shown, failed] = place_rates(
                self.stretch, self._terms, dict(shown), self._general, components
            )
        return self._variants[shown, failed]

    def _choose(self, axis: str, figures: Figures) -> str | None:
        untested = all(name not in self.usual.selection.picks[axis] for name, _ in self.choosing[axis])
        if axis == SETS and untested and figures.peak(None) is None:
            return None
        for name, test in self.choosing[axis]:
            if passes(test, figures, self.usual.demand):
                figures.notes.assumptions.append(
                    f"Billed as {name!r}, which is for {describe(test)} ({test.source})."
                )
                return name
        figures.notes.warnings.append(
            f"The usage meets the test of no alternative ({axis}). Choose with --option."
        )
        return None
