"""One itemised bill."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from tariffbook.book.arguments import (
    DateArgument,
    NamedFigures,
    NumberArgument,
    PathArgument,
    as_date,
    as_figure,
    as_named_figures,
    as_optional_date,
    as_optional_figure,
    as_proration,
    as_texts,
)
from tariffbook.book.base import BookBase
from tariffbook.book.usage import load_usage
from tariffbook.model.bill import Bank, Bill, BillInputs, BillNeeds, BillTerms, Determinants
from tariffbook.model.errors import WrongCall
from tariffbook.model.months import next_month
from tariffbook.model.numbering import code_key
from tariffbook.model.usage import FileFormat, IntervalData

ByPeriod = NumberArgument | Mapping[str | None, NumberArgument] | None
"""One figure, or figures by period, in which None stands for the whole."""
Earlier = NumberArgument | Sequence[NumberArgument | None]


class Billing(BookBase):
    def bill(
        self,
        *,
        schedule: str,
        start: DateArgument | None = None,
        end: DateArgument | None = None,
        month: str | None = None,
        kwh: ByPeriod = None,
        kw: ByPeriod = None,
        kva: NumberArgument | None = None,
        quantities: NamedFigures | None = None,
        prior_kw: Earlier | Mapping[str | None, Earlier] = (),
        exported_kwh: NumberArgument | None = None,
        usage: PathArgument | IntervalData | None = None,
        tz: str | None = None,
        file_format: FileFormat | None = None,
        options: Iterable[str] = (),
        facts: NamedFigures | None = None,
        riders: Iterable[str] = (),
        factors: NamedFigures | None = None,
        taxes: NamedFigures | None = None,
        bank: Bank | None = None,
        base_only: bool = False,
        bill_date: DateArgument | None = None,
        proration: str = "days",
        filing: str | None = None,
        utility: str | None = None,
    ) -> Bill:
        """Bill a calendar `month`, or the days from the read on `start` to the read on `end`.

        The arguments are the flags of `tariffbook bill`; `facts` is its `--set`. `bank` is the
        net-metering credit that an earlier bill left.
        """
        from tariffbook.billing import Planner

        first, last = _period(start, end, month)
        metered = _determinants(kwh, kw, kva, quantities or {}, exported_kwh)
        if usage is not None and (metered.kwh is not None or metered.kwh_by_period):
            raise WrongCall("Give either --usage or --kwh, not both.")
        inputs = _inputs(metered, prior_kw, facts or {}, factors or {}, taxes or {}, bank or Bank())
        terms = BillTerms(
            first,
            last,
            _options(options, metered),
            as_texts(riders),
            base_only,
            as_optional_date(bill_date, "bill-date"),
            as_proration(proration),
        )
        history = self._store.history(utility, filing=filing)
        plan = Planner(history).plan(history.find(schedule).code, terms)
        if usage is None:
            return plan.bill(inputs)
        from tariffbook.billing.metering import IntervalMeter

        return plan.bill(inputs, IntervalMeter(load_usage(usage, file_format), tz))

    def bill_needs(
        self,
        *,
        schedule: str,
        start: DateArgument | None = None,
        end: DateArgument | None = None,
        month: str | None = None,
        options: Iterable[str] = (),
        riders: Iterable[str] = (),
        base_only: bool = False,
        filing: str | None = None,
        utility: str | None = None,
    ) -> BillNeeds:
        """The quantities, facts, factors and options that `bill` takes on those dates, or this month."""
        from tariffbook.billing import Planner, bill_needs

        if start is end is month is None:
            month = f"{date.today():%Y-%m}"

        terms = BillTerms(*_period(start, end, month), as_texts(options), as_texts(riders), base_only)
        history = self._store.history(utility, filing=filing)
        return bill_needs(Planner(history).plan(history.find(schedule).code, terms))


def _period(start: DateArgument | None, end: DateArgument | None, month: str | None) -> tuple[date, date]:
    if month is None and start is not None and end is not None:
        return as_date(start, "from"), as_date(end, "to")
    if month is None or start is not None or end is not None:
        raise WrongCall("Give either --month YYYY-MM, or both --from and --to.")
    found = re.fullmatch(r"([12]\d{3})-(0?[1-9]|1[0-2])", month.strip())
    if not found:
        raise WrongCall(f"month: {month!r} is not a month. Write it as YYYY-MM.")
    first = date(int(found[1]), int(found[2]), 1)
    return first, next_month(first)


def _by_period(given: ByPeriod, name: str) -> tuple[Decimal | None, dict[str, Decimal]]:
    from tariffbook.billing.wording import period_name

    if not isinstance(given, Mapping):
        return as_optional_figure(given, name), {}
    periods = {period_name(period): as_figure(value, name) for period, value in given.items() if period}
    if len(periods) + (None in given) < len(given):
        raise WrongCall(f"{name}: one period is given twice.")
    return (as_figure(given[None], name) if None in given else None), periods


def _determinants(
    kwh: ByPeriod,
    kw: ByPeriod,
    kva: NumberArgument | None,
    quantities: NamedFigures,
    exported: NumberArgument | None,
) -> Determinants:
    from tariffbook.billing.units import quantity_name

    return Determinants(
        *_by_period(kwh, "kwh"),
        *_by_period(kw, "kw"),
        as_optional_figure(kva, "kva"),
        {quantity_name(unit): as_figure(value, unit) for unit, value in quantities.items()},
        as_optional_figure(exported, "exported-kwh"),
    )


def _options(options: Iterable[str], metered: Determinants) -> tuple[str, ...]:
    """A count given under the name of a fixture or an extra chooses it too."""
    from tariffbook.billing.units import is_unit

    given = as_texts(options)
    counted = [name for name in metered.quantities if not is_unit(name)]
    return (*given, *(name for name in counted if name not in map(str.lower, given)))


def _inputs(
    metered: Determinants,
    prior_kw: Earlier | Mapping[str | None, Earlier],
    facts: NamedFigures,
    factors: NamedFigures,
    taxes: NamedFigures,
    bank: Bank,
) -> BillInputs:
    from tariffbook.billing.figures import FACTS
    from tariffbook.billing.wording import period_name

    earlier = {
        period and period_name(period): tuple(
            as_optional_figure(kw, "prior-kw")
            for kw in ([demands] if isinstance(demands, NumberArgument) else demands)
        )
        for period, demands in (prior_kw if isinstance(prior_kw, Mapping) else {None: prior_kw}).items()
    }
    usual = {code_key(name): name for name in FACTS}
    return BillInputs(
        metered,
        earlier.get(None, ()),
        {period: demands for period, demands in earlier.items() if period},
        {
            usual.get(code_key(n), n): as_figure(v, n, signed=code_key(n) not in usual)
            for n, v in as_named_figures(facts).items()
        },
        as_named_figures(factors),
        as_named_figures(taxes, suffix="%"),
        Bank(as_figure(bank.dollars, "bank"), as_figure(bank.kwh, "bank-kwh")),
    )
