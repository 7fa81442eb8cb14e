"""A schedule on a date in the terms of the OpenEI Utility Rate Database, and what those terms can't say."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time
from typing import Any

from tariffbook.billing.library import Library
from tariffbook.billing.measures import Counted
from tariffbook.billing.planner import Planner
from tariffbook.billing.urdb.structures import Month, Structures, omitted
from tariffbook.model.bill import BillTerms
from tariffbook.model.calendar import Clock, DemandWindow, Holidays, Observance, PeriodHours
from tariffbook.model.component import Component, Kind, Role
from tariffbook.model.months import next_month
from tariffbook.model.provision import Adjustment, Base, Bound, DemandRule, MinimumBill, Provision, Season
from tariffbook.model.tariff import Tariff

Rate = dict[str, Any]

_UNITS = {Base.MONTH: "$/month", Base.DAY: "$/day", Base.YEAR: "$/year"}
_A_YEAR = {"day": 365, "month": 12, "year": 1}


def to_urdb(library: Library, schedule: str, on: date, options: Sequence[str] = ()) -> tuple[Rate, list[str]]:
    """The rate, built from the same plans as bills are, and a sentence for each thing left out of it."""
    planner = Planner(library)
    months = []
    for number in range(1, 13):
        start = date(on.year, number, 1)
        end = next_month(start)
        plan = planner.plan(schedule, BillTerms(start, end, tuple(options), base_only=True, rates_on=on))
        months.append(Month(start, end, plan.parts[0].usual))
    tariff = months[0].rates.stretch.tariff
    structures = Structures(months, tariff.provisions)
    left_out = [*tariff.warnings, *tariff.missing]
    rate = _identity(tariff) | _fixed(months, left_out) | structures.energy() | structures.demand()
    left_out += [*structures.left_out, *_other_prices(months, tariff)]
    for provision in tariff.provisions:
        if (fields := _expressed(provision, months[0], rate)) is None:
            left_out.append(_describe(provision))
        else:
            rate |= fields
    left_out += [
        note
        for month in months
        for note in (*month.rates.selection.notes.missing, *month.rates.selection.notes.assumptions)
    ]
    left_out = list(dict.fromkeys(left_out))
    return rate | {"basicinformationcomments": "\n".join(left_out)}, left_out


def _timestamp(day: date) -> int:
    return int(datetime.combine(day, time(), UTC).timestamp())


def _identity(tariff: Tariff) -> Rate:
    rate: Rate = {
        "utility": tariff.utility,
        "name": " ".join(dict.fromkeys(filter(None, (tariff.schedule, tariff.title)))),
        "country": "USA",
        "startdate": _timestamp(tariff.start),
        "sourcetext": "; ".join(revision.citation for revision in tariff.revisions),
    }
    return rate | ({"enddate": _timestamp(tariff.until)} if tariff.until else {})


def _fixed(months: Sequence[Month], left_out: list[str]) -> Rate:
    by_month = [
        [c.component for c in month.charges(Counted.TIME) if not c.tiered and not c.component.block]
        for month in months
    ]
    fixed = [component for component in by_month[0] if all(component in own for own in by_month)]
    left_out += [
        omitted(charge.component, "a fixed charge that depends on the month or the usage")
        for month in months
        for charge in month.charges(Counted.TIME)
        if charge.component not in fixed
    ]
    if not fixed:
        return {}
    per = fixed[0].per if len({component.per for component in fixed}) == 1 else "month"
    if any(component.per == "day" != per for component in fixed):
        left_out.append("Daily and monthly fixed charges are added together at 365/12 days a month.")
    amount = sum(component.amount * _A_YEAR[component.per] for component in fixed) / _A_YEAR[per]
    return {"fixedchargefirstmeter": float(amount), "fixedchargeunits": f"$/{per}"}


def _other_prices(months: Sequence[Month], tariff: Tariff) -> Iterator[str]:
    billed: set[Component] = set()
    for month in months:
        for charge in (*month.rates.charges, *month.rates.percents, *month.rates.exports):
            billed.add(charge.component)
            if charge.measure.counted not in (Counted.TIME, Counted.ENERGY, Counted.DEMAND):
                yield omitted(charge.component, "it is not a plain fixed, energy or demand charge")
    for component in tariff.components:
        if (
            component not in billed
            and component.kind is not Kind.MINIMUM
            and component.role in (Role.CHARGE, Role.CONDITIONAL)
        ):
            yield omitted(component, "a fee, or an alternative that --option did not choose")
    for revision in tariff.revisions:
        yield from (
            f"An amount that was not read ({source}): {source.text}" for source in revision.sheet.unread
        )


def _expressed(provision: Provision, month: Month, rate: Rate) -> Rate | None:
    """The fields that say the provision; None where there are none."""
    match provision:
        case Season() | PeriodHours() | Observance():
            return {}
        case Clock(daylight_saving=True):
            return {}
        case DemandWindow(minutes=minutes) if rate.get("demandwindow", minutes) == minutes:
            return {"demandwindow": minutes}
        case MinimumBill(terms=(term,), option=None, excluding=()):
            if term.base is Base.FIXED_CHARGES:
                return {}
            if term.base in _UNITS and term.price is not None and "mincharge" not in rate:
                return {"mincharge": float(term.price), "minchargeunits": _UNITS[term.base]}
        case DemandRule(bound=Bound.RATCHET, demand=None, months=(), of_months=(), of_season=None, above=0):
            if provision in month.rates.demand.rules and "lookbackpercent" not in rate:
                return {"lookbackpercent": float(provision.amount / 100), "lookbackrange": provision.lookback}
    return None


def _describe(provision: Provision) -> str:
    if isinstance(provision, Holidays):
        return f"Holidays ({provision.source}) are priced as ordinary days."
    if isinstance(provision, Adjustment):
        return f"{provision.name} ({provision.source}) is left out: it is priced elsewhere."
    return (
        f"A {provision.type.replace('-', ' ')} provision ({provision.source}) is left out: "
        f"{provision.source.text}"
    )
