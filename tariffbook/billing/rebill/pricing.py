"""The plan and the factors for each row, found once for all the rows that share them."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tariffbook.billing.figures import FACTS
from tariffbook.billing.library import Library
from tariffbook.billing.plan import Plan
from tariffbook.billing.planner import Planner
from tariffbook.billing.rebill.tally import Tally
from tariffbook.model.bill import BillInputs, BillTerms
from tariffbook.model.errors import TariffbookError, WrongCall
from tariffbook.model.numbering import code_key
from tariffbook.model.rebill import Extras, Period, RebillTerms

_KEPT = 8192
_FACTS = {code_key(name): name for name in FACTS}


class Priced(NamedTuple):
    schedule: str
    plan: Plan
    inputs: BillInputs
    """All but the usage and what is carried from earlier bills."""
    tally: Tally
    rivals: dict[str, Tally]
    """For each mistake that has been tried, the tally of the plan that makes it."""


class Pricing:
    def __init__(self, library: Library, find_code: Callable[[str], str], terms: RebillTerms) -> None:
        self.library, self._terms = library, terms
        self._planner = Planner(library)
        self._code = lru_cache(_KEPT)(find_code)
        self.priced = lru_cache(_KEPT)(self._priced)
        self.plan = lru_cache(_KEPT)(self._plan)
        self.headings: dict[str, bool] = {}
        """Each unknown heading, and whether any schedule took it for a clause."""
        self.idle_factors, self.idle_facts = set(terms.extras.factors), set(terms.extras.facts)
        """The names given for every row that no schedule has known."""

    def _plan(self, schedule: str, terms: BillTerms) -> Plan | str:
        """The plan, or why there is none: a refusal is cached too."""
        try:
            return self._planner.plan(schedule, terms)
        except TariffbookError as error:
            return str(error)

    def _priced(self, period: Period, extras: Extras) -> Priced | str:
        shared = self._terms
        terms = BillTerms(
            period.start,
            period.end,
            options=(*period.options, *shared.options),
            riders=(*period.riders, *shared.riders),
            base_only=shared.base_only,
            bill_date=period.bill_date,
            proration=shared.proration,
        )
        if not (shared.schedule or period.schedule):
            return "The schedule is blank."
        try:
            code = self._code(shared.schedule or period.schedule)
            plan = self.plan(code, terms)
            if isinstance(plan, str):
                return plan
            inputs = self._inputs(plan, extras)
            return Priced(code, plan, inputs, Tally(plan, inputs), {})
        except TariffbookError as error:
            return str(error)

    def _inputs(self, plan: Plan, extras: Extras) -> BillInputs:
        shared = self._terms.extras
        inputs = BillInputs(
            prior_kw=extras.prior_kw,
            facts={
                _FACTS.get(code_key(name), name): own
                for name, own in {**shared.facts, **extras.facts}.items()
            },
            taxes={**shared.taxes, **extras.taxes},
        )
        factors = {**self._factors_among(plan, extras), **extras.factors}
        given = {code_key(code) for code in factors}
        self.idle_factors -= {code for code in self.idle_factors if plan.takes_factor(code)}
        self.idle_facts -= {name for name in self.idle_facts if plan.knows_fact(name)}
        return replace(
            inputs, factors={c: f for c, f in shared.factors.items() if code_key(c) not in given} | factors
        )

    def _factors_among(self, plan: Plan, extras: Extras) -> dict[str, Decimal]:
        factors = {}
        for heading, figure in extras.others.items():
            clause = next((clause for clause in plan.clauses if clause.answers_to(heading)), None)
            self.headings[heading] = self.headings.get(heading, False) or clause is not None
            if clause is None:
                continue
            if isinstance(figure, str):
                raise WrongCall(f"{heading}: {figure}.")
            if clause.unit == "kWh" and abs(figure) >= 1:
                raise WrongCall(
                    f"{heading}: {figure} can't be dollars per kWh. Give the factor, or rename the column."
                )
            factors[heading] = figure
        return factors
