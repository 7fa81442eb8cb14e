"""A tariff's own tests of who it, or a part of it, is for."""

import operator
from decimal import Decimal

from tariffbook.billing.demand import Demand, measured_demand, past_demand
from tariffbook.billing.figures import ZERO, Figures
from tariffbook.model.provision import Eligibility, Limit

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_WORDS = {"<": "under", "<=": "up to", ">": "over", ">=": "at least"}


def passes(eligibility: Eligibility, figures: Figures, demand: Demand, unknown: bool | None = None) -> bool:
    """Whether the account meets a test. A figure not given counts as `unknown` says, or else as zero."""
    return any(all(_meets(limit, figures, demand, unknown) for limit in test) for test in eligibility.tests)


def _meets(limit: Limit, figures: Figures, demand: Demand, unknown: bool | None) -> bool:
    level = _level(limit, figures, demand, quietly=unknown is not None)
    if level is None and unknown is not None:
        return unknown
    if level is None:
        figures.notes.assumptions.append(
            f"No {limit.unit} figure was given, so the rate part is chosen as for none."
        )
    return bool(_COMPARISONS[limit.comparison](level or ZERO, limit.amount))


def _level(limit: Limit, figures: Figures, demand: Demand, *, quietly: bool) -> Decimal | None:
    if limit.unit == "kVA":
        return figures.usage.kva
    if limit.unit != "kW":
        return figures.metered(limit.unit)
    if quietly:
        levels = [figures.peak(None), figures.inputs.facts.get("contract-kw") if limit.contract else None]
    else:
        levels = [
            measured_demand(demand, figures),
            figures.fact("contract-kw", "it plays no part in choosing the rate") if limit.contract else None,
            past_demand(figures, demand, limit.lookback, (), "choosing the rate"),
        ]
    return max((level for level in levels if level is not None), default=None)


def describe(eligibility: Eligibility) -> str:
    return ", or ".join(
        " and ".join(f"{_WORDS[limit.comparison]} {limit.amount:,f} {limit.unit}" for limit in test)
        for test in eligibility.tests
    )
