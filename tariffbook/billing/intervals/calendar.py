"""Which period each minute of a day belongs to. Hours that aren't certain refuse the bill."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from itertools import combinations
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from tariffbook.billing.intervals.observed import observed_days
from tariffbook.model.calendar import (
    DAY_MINUTES,
    EVERY_DAY,
    QUIET_PERIODS,
    ZONES,
    Clock,
    DayRange,
    DemandWindow,
    Holidays,
    Hours,
    Observance,
    PeriodHours,
    UnreadHours,
    other_days,
    period_key,
)
from tariffbook.model.errors import Unanswerable, WrongCall

Mask = NDArray[np.bool_]

BY_HAND = "Give the usage by period instead, as in --kwh on-peak=300 or --kw on-peak=80."
# A period may lie inside another of lower rank, and then takes the hours from it.
_RANKS = {"base": 0, "off-peak": 1, "mid-peak": 2, "on-peak": 3}
_INNERMOST = 4
_SUNDAY = 6


class DayPlan(NamedTuple):
    energy: NDArray[np.int8]
    """For each minute, the index of its period in `Calendar.energy_periods`."""
    demand: Mask
    """For each of `Calendar.demand_periods`, the minutes that count. Demand periods may overlap."""


class Calendar:
    """One tariff's periods. It hashes by identity, and work done for it is cached on that."""

    def __init__(
        self,
        provisions: Sequence[object],
        energy_periods: Collection[str],
        demand_periods: Collection[str],
        demand: bool,
        seasons: Mapping[str, Sequence[DayRange]],
        zone: str | None,
    ) -> None:
        self.energy_periods, self.demand_periods = tuple(energy_periods), tuple(demand_periods)
        self.demand = demand
        self.assumptions: list[str] = []
        self.warnings: list[str] = []
        self._windows = [p for p in provisions if isinstance(p, DemandWindow)]
        self._holidays = [p for p in provisions if isinstance(p, Holidays)]
        self._observance = next((p for p in provisions if isinstance(p, Observance)), None)
        self._rules = [p for p in provisions if isinstance(p, PeriodHours)] if self.has_periods else []
        self._dates = [_dates(rule, seasons) for rule in self._rules]
        self._plans: dict[tuple[int, ...], DayPlan] = {}
        self._years: dict[int, frozenset[date]] = {}
        self.zone, self.daylight_saving = self._clock([p for p in provisions if isinstance(p, Clock)], zone)
        unread = [p for p in provisions if isinstance(p, UnreadHours)]
        self._check(p for p in unread if self.has_periods or (demand and "demand" in p.text.lower()))

    @property
    def has_periods(self) -> bool:
        return bool(self.energy_periods or self.demand_periods)

    def window(self, period: str | None) -> DemandWindow | None:
        for wanted in (period and period_key(period), None):
            own = [window for window in self._windows if window.period == wanted]
            if len({window.minutes for window in own}) > 1:
                lengths = " and ".join(dict.fromkeys(str(window.minutes) for window in own))
                raise Unanswerable(
                    f"The tariff measures demand over both {lengths} minutes ({own[0].source}), and which "
                    "applies was not understood. Give the usage with --kwh and --kw."
                )
            if own:
                return own[0]
        return self._windows[0] if len({window.minutes for window in self._windows}) == 1 else None

    def is_holiday(self, day: date) -> bool:
        if day.year not in self._years:
            self._years[day.year] = observed_days(self._holidays, self._observance, day.year)
        return day in self._years[day.year]

    def plan(self, day: date, holidays: bool = True) -> DayPlan:
        holiday = holidays and self.is_holiday(day)
        active = tuple(
            index
            for index, (rule, dates) in enumerate(zip(self._rules, self._dates, strict=True))
            if _runs_on(rule, day.weekday(), holiday) and (not dates or any(d.holds(day) for d in dates))
        )
        if active not in self._plans:
            rules = [self._rules[index] for index in active]
            if any(_is_day_off(rule) for rule in rules):
                rules = [rule for rule in rules if rule.period in QUIET_PERIODS]
            self._plans[active] = DayPlan(self._energy(rules, day), self._demand(rules, day))
        return self._plans[active]

    def _clock(self, clocks: list[Clock], given: str | None) -> tuple[str | None, bool]:
        given = given and _zone_name(given)
        zones = {clock.zone for clock in clocks if clock.zone}
        if len(zones) > 1 and not given and self.has_periods:
            raise Unanswerable(f"The tariff names {' and '.join(sorted(zones))}. Choose one with --tz.")
        own = zones.pop() if len(zones) == 1 else None
        if own and given and own != given:
            self.warnings.append(f"The tariff states its hours in {own}, which was used in place of {given}.")
        saving = not clocks or any(clock.daylight_saving for clock in clocks)
        if not saving and self.has_periods:
            self.assumptions.append(
                f"The hours are standard time all year, as {clocks[0].source} words them."
            )
        return own or given, saving

    def _check(self, unread: Iterable[UnreadHours]) -> None:
        for clause in unread:
            raise Unanswerable(
                f'The time-of-use hours at {clause.source} were not understood: "{clause.text[:160]}" '
                f"{BY_HAND}"
            )
        defined = {rule.period for rule in self._rules if any(other.hours for other in self._rules)}
        for period in (*self.energy_periods, *self.demand_periods):
            if period_key(period) not in defined and not (
                defined and period_key(period) in ("off-peak", "base")
            ):
                raise Unanswerable(f"The schedule's sheets don't give the hours of {period}. {BY_HAND}")
        for rule in self._rules:
            if rule.on_holidays is not None and not self._holidays and _treats_holidays_apart(rule):
                raise Unanswerable(
                    f"{rule.source} sets holidays apart, but the schedule's sheets don't list them. {BY_HAND}"
                )
        if (
            self._rules
            and self._holidays
            and not self._observance
            and not any(listed.federal for listed in self._holidays)
        ):
            self.assumptions.append(
                "A holiday on a weekend is not moved, since the tariff doesn't say that it is."
            )

    def _energy(self, rules: list[PeriodHours], day: date) -> NDArray[np.int8]:
        table = np.full(DAY_MINUTES, -1, dtype=np.int8)
        if not self.energy_periods:
            return table
        masks = self._masks(rules, "energy", day)
        for (outer, wide), (inner, narrow) in combinations(masks.items(), 2):
            if (wide & narrow).any() and ((narrow & ~wide).any() or (narrow == wide).all()):
                raise Unanswerable(f"On {day} the hours read for {outer} and {inner} overlap. {BY_HAND}")
        priced = {period_key(period): index for index, period in enumerate(self.energy_periods)}
        for period, mask in masks.items():
            table[mask] = priced.get(period, -1)
        # A lone priced period is a surcharge on some hours; of several, one must price every hour.
        if len(priced) > 1 and (table < 0).any():
            hours, minutes = divmod(int(np.argmax(table < 0)), 60)
            raise Unanswerable(f"No priced period was found for {day} at {hours}:{minutes:02}. {BY_HAND}")
        return table

    def _demand(self, rules: list[PeriodHours], day: date) -> Mask:
        masks = self._masks(rules, "demand", day) if self.demand_periods else {}
        never = np.zeros(DAY_MINUTES, dtype=bool)
        return np.array([masks.get(period_key(p), never) for p in self.demand_periods], dtype=bool)

    def _masks(self, rules: list[PeriodHours], measure: str, day: date) -> dict[str, Mask]:
        """Each period's minutes, outermost first. Hours for one measure serve both, failing others."""
        specific = {rule.period for rule in self._rules if rule.measures == measure}
        general = {rule.period for rule in self._rules if rule.measures is None}
        priced = set(map(period_key, self.energy_periods if measure == "energy" else self.demand_periods))
        chosen = dict.fromkeys(priced, "energy" if measure == "demand" else "demand")
        sources = chosen | dict.fromkeys(general) | dict.fromkeys(specific, measure)
        rules = [rule for rule in rules if rule.period in sources and rule.measures == sources[rule.period]]
        masks: dict[str, Mask] = {}
        for rule in filter(lambda rule: rule.hours, rules):
            masks[rule.period] = _joined(masks.get(rule.period), _minutes(rule), rule, day)
        rest = {rule.period for rule in rules if not rule.hours}
        if len(rest) > 1:
            raise Unanswerable(f"On {day} both {' and '.join(sorted(rest))} claim all other hours. {BY_HAND}")
        if not rest and all(map(_leaves_the_rest, self._rules)):
            rest = priced & {"off-peak"} or priced & {"base"}
            self._assume_rest(rest)
        taken = np.any([np.zeros(DAY_MINUTES, dtype=bool), *masks.values()], axis=0)
        for period in rest:
            masks[period] = masks.get(period, ~taken) | ~taken
        return dict(sorted(masks.items(), key=lambda item: _RANKS.get(item[0], _INNERMOST)))

    def _assume_rest(self, periods: set[str]) -> None:
        for period in periods:
            if (
                text := f"Hours that the tariff gives to no other period are {period}."
            ) not in self.assumptions:
                self.assumptions.append(text)


def build_calendar(
    provisions: Sequence[object],
    *,
    energy_periods: Collection[str] = (),
    demand_periods: Collection[str] = (),
    demand: bool = False,
    seasons: Mapping[str, Sequence[DayRange]] | None = None,
    zone: str | None = None,
) -> Calendar:
    """The calendar for the periods that a tariff prices. `demand` asks for the highest demand of any hour."""
    return Calendar(provisions, energy_periods, demand_periods, demand, seasons or {}, zone)


def _zone_name(given: str) -> str:
    name = ZONES.get(given.strip().lower(), given.strip())
    try:
        return str(ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        raise WrongCall(f"--tz: {given!r} is not a time zone. Try central or America/Chicago.") from None


def _dates(rule: PeriodHours, seasons: Mapping[str, Sequence[DayRange]]) -> Sequence[DayRange]:
    if rule.dates or not rule.season:
        return rule.dates
    if rule.season in seasons:
        return seasons[rule.season]
    if (other := rule.season.removeprefix("non-")) in seasons:
        return other_days(seasons[other])
    raise Unanswerable(f"{rule.source} gives hours for {rule.season}, whose dates were not found. {BY_HAND}")


def _is_day_off(rule: PeriodHours) -> bool:
    """A day that is said to be off-peak throughout has no peak, whatever hours are given for every day."""
    return rule.period == "off-peak" and rule.hours == (Hours(0, DAY_MINUTES),)


def _leaves_the_rest(rule: PeriodHours) -> bool:
    """Once a tariff lists off-peak hours, hours that it doesn't list can't be presumed off-peak."""
    return rule.period not in ("off-peak", "base") or not rule.hours or _is_day_off(rule)


def _treats_holidays_apart(rule: PeriodHours) -> bool:
    return not rule.on_holidays or rule.days != EVERY_DAY


def _runs_on(rule: PeriodHours, weekday: int, holiday: bool) -> bool:
    if not holiday:
        return weekday in rule.days
    if rule.on_holidays is not None:
        return rule.on_holidays
    # A holiday is like a Sunday, except that no peak is kept on it.
    return _SUNDAY in rule.days and (rule.period in QUIET_PERIODS or not rule.hours)


def _minutes(rule: PeriodHours) -> Mask:
    mask = np.zeros(DAY_MINUTES, dtype=bool)
    for start, end in rule.hours:
        if start < end:
            mask[start:end] = True
        else:
            mask[start:] = mask[:end] = True
    return mask


def _joined(earlier: Mask | None, mask: Mask, rule: PeriodHours, day: date) -> Mask:
    """Clauses add hours to a period. Two that cover the same time differently are rival definitions."""
    if earlier is None:
        return mask
    if (earlier & mask).any() and (earlier != mask).any() and not (earlier.all() or mask.all()):
        raise Unanswerable(
            f"The tariff gives {rule.period} two sets of hours on {day} ({rule.source}). {BY_HAND}"
        )
    return earlier | mask
