"""Why a bill was wrong. A cause is named only where it gives the billed amount to the cent."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import chain

from tariffbook.billing.charges import CENT
from tariffbook.billing.plan import Plan
from tariffbook.billing.rebill.pricing import Priced, Pricing
from tariffbook.billing.rebill.tally import Tally
from tariffbook.model.bill import Bank, Bill, BillInputs, BillTerms, LineKind, Split
from tariffbook.model.errors import TariffbookError
from tariffbook.model.numbering import code_key

_DAY = timedelta(days=1)
_ZERO = Decimal(0)
_KEPT = 4096
"""Three years of twenty read cycles on five schedules: accounts come round to each in turn."""

Rival = tuple[str, Plan]


class Causes:
    def __init__(self, pricing: Pricing) -> None:
        self._pricing = pricing
        self._revisions = lru_cache(_KEPT)(self._other_revisions)
        self._schedules = lru_cache(_KEPT)(self._other_schedules)

    def find(
        self, billed: Decimal, priced: Priced, inputs: BillInputs, earlier: Mapping[str, Decimal]
    ) -> str | None:
        """The likeliest mistake that fits. `earlier` holds the factors of the account's bill before."""
        plan = priced.plan
        for cause, rival in self._revisions(priced.schedule, plan.terms):
            if _rival_gives(billed, priced, cause, rival, inputs):
                return cause
        right = plan.bill(inputs, strict=False)
        for cause, changed in chain(
            _other_factors(right, billed - right.total, inputs, earlier), _other_inputs(inputs)
        ):
            if _gives(billed, plan, changed):
                return cause
        if any(line.unit == "day" for line in right.lines):
            longer = self._pricing.plan(priced.schedule, replace(plan.terms, end=plan.terms.end + _DAY))
            if isinstance(longer, Plan) and _gives(billed, longer, inputs):
                return "billed for one day too many"
        for line in right.lines:
            if abs(line.amount) == abs(billed - right.total):
                return (
                    f"{line.label} was "
                    f"{'left out' if right.total - line.amount == billed else 'charged twice'}"
                )
        fitting = [
            cause
            for cause, rival in self._schedules(priced.schedule, plan.terms)
            if _rival_gives(billed, priced, cause, rival, inputs)
        ]
        return f"billed under schedule {' or '.join(fitting)}" if fitting else None

    def _other_revisions(self, schedule: str, terms: BillTerms) -> list[Rival]:
        plan = self._pricing.plan(schedule, terms)
        assert isinstance(plan, Plan)
        first, last = plan.tariffs[0], plan.tariffs[-1]
        rivals = []
        if len(plan.tariffs) > 1:
            rivals += [
                (f"not prorated: all at the rates of {last.effective}", replace(terms, proration=Split.END)),
                (
                    f"not prorated: all at the rates of {first.effective}",
                    replace(terms, proration=Split.START),
                ),
            ]
        history = self._pricing.library.tariffs(schedule)
        before = [t for t in history if t.start < first.start and t.effective != first.effective]
        after = [t for t in history if t.start > last.start and t.effective != last.effective]
        for word, tariffs in (("previous", before[-1:]), ("next", after[:1])):
            rivals += [
                (
                    f"billed at the {word} revision's rates (effective {t.effective})",
                    replace(terms, rates_on=t.start),
                )
                for t in tariffs
            ]
        rivals += [
            *(
                (f"billed without the option {o!r}", replace(terms, options=_without(terms.options, o)))
                for o in terms.options
            ),
        ]
        return [
            (cause, p) for cause, own in rivals if isinstance(p := self._pricing.plan(schedule, own), Plan)
        ]

    @cached_property
    def _codes(self) -> list[str]:
        return [entry.code for entry in self._pricing.library.schedules() if entry.priced and not entry.rider]

    def _other_schedules(self, schedule: str, terms: BillTerms) -> list[Rival]:
        plain = replace(terms, options=())
        others = (code for code in self._codes if code != schedule)
        return [(code, plan) for code in others if isinstance(plan := self._pricing.plan(code, plain), Plan)]


def _without(options: tuple[str, ...], unwanted: str) -> tuple[str, ...]:
    return tuple(option for option in options if option != unwanted)


def _rival_gives(billed: Decimal, priced: Priced, cause: str, rival: Plan, inputs: BillInputs) -> bool:
    plain = not (inputs.prior_kw or inputs.prior_kw_by_period) and inputs.bank is priced.inputs.bank
    if plain and (tally := priced.rivals.get(cause)) and (quick := tally.total(inputs.usage)):
        return quick[0] == billed
    try:
        total = rival.bill(inputs, strict=False).total
    except TariffbookError:
        return False
    if plain and cause not in priced.rivals:
        priced.rivals[cause] = Tally(rival, priced.inputs)
    return total == billed


def _gives(billed: Decimal, plan: Plan, inputs: BillInputs) -> bool:
    try:
        return plan.bill(inputs, strict=False).total == billed
    except TariffbookError:
        return False


def _other_factors(
    right: Bill, error: Decimal, inputs: BillInputs, earlier: Mapping[str, Decimal]
) -> Iterator[tuple[str, BillInputs]]:
    """Only factors that would move the bill by about the error, with room for taxes, are worth billing."""
    lines = [line for line in right.lines if line.kind is LineKind.ADJUSTMENT]
    before = {code_key(code): price for code, price in earlier.items()}
    for code in dict.fromkeys(line.code for line in lines if line.code):
        own, key = [line for line in lines if line.code == code], code_key(code)
        quantity, amount = sum(line.quantity for line in own), sum(line.amount for line in own)
        for cause, price in (
            (f"the {code} factor was left out", _ZERO),
            (f"billed at the previous bill's {code} factor", before.get(key)),
            (f"the {code} factor had the wrong sign", -own[-1].price),
        ):
            if price is not None and abs(price * quantity - amount - error) <= abs(error) / 3 + CENT:
                others = {c: figure for c, figure in inputs.factors.items() if code_key(c) != key}
                yield cause, replace(inputs, factors=others | {code: price})


def _other_inputs(inputs: BillInputs) -> Iterator[tuple[str, BillInputs]]:
    if inputs.prior_kw or inputs.prior_kw_by_period:
        yield "earlier months' demand was not counted", replace(inputs, prior_kw=(), prior_kw_by_period={})
    if inputs.bank != Bank():
        yield "the net-metering credit was not carried forward", replace(inputs, bank=Bank())
    if inputs.usage.exported_kwh:
        yield (
            "exported energy was not credited",
            replace(inputs, usage=replace(inputs.usage, exported_kwh=None)),
        )
