from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffbook import Unanswerable, WrongCall
from tariffbook.billing.intervals import build_calendar, measure
from tariffbook.ingest.usage.intervals import read_intervals
from tariffbook.model.calendar import (
    WEEKDAYS,
    Clock,
    DemandWindow,
    Holiday,
    Holidays,
    Hours,
    Observance,
    PeriodHours,
)
from tariffbook.model.source import Source
from tariffbook.model.usage import Grid, IntervalData

HERE, ZONE = Source("made-up.pdf"), "America/New_York"
PERIODS = ("on-peak", "off-peak")
AFTERNOONS = [
    PeriodHours("on-peak", (Hours(14 * 60, 19 * 60),), HERE, WEEKDAYS),
    Holidays((Holiday("Independence Day", 7, 4),), HERE),
    Observance(-1, 1, HERE),
]


def readings(start, values, minutes=60):
    first = int(datetime.fromisoformat(str(start)).replace(tzinfo=ZoneInfo(ZONE)).timestamp())
    grid = Grid(first + np.arange(len(values)) * minutes * 60, np.full(len(values), minutes * 60))
    return IntervalData(grid, np.array(values, dtype=np.int64))


def one_day(data, day, provisions=AFTERNOONS, **wanted):
    start = date.fromisoformat(day)
    calendar = build_calendar(provisions, **{"energy_periods": PERIODS, "zone": ZONE} | wanted)
    return measure(data, calendar, start, start + timedelta(1))


@pytest.mark.parametrize(
    ("day", "on_peak", "total"),
    [
        ("2024-02-29", 5, 24),
        ("2024-03-01", 5, 24),
        ("2024-03-02", 0, 24),
        ("2024-03-04", 5, 24),
        ("2022-01-01", 0, 24),
        ("2021-07-05", 0, 24),
        ("2020-07-03", 0, 24),
        ("2024-11-03", 0, 25),
        ("2024-03-10", 0, 23),
    ],
)
def test_one_kilowatt_all_day(day, on_peak, total):
    """Leap days, years that don't start on a Monday, observed holidays, and days of 23 and 25 hours."""
    found = one_day(readings(f"{day[:4]}-01-01", [1] * 8784), day)
    assert (found.total, found.by_period, found.missing) == (
        total,
        {"on-peak": on_peak, "off-peak": total - on_peak},
        (),
    )


@given(st.dates(date(2005, 1, 1), date(2035, 1, 1)), st.sampled_from([15, 30, 60]), st.integers(0, 2**32))
def test_the_arrays_agree_with_a_reading_at_a_time(start, minutes, seed):
    data = readings(start, np.random.default_rng(seed).integers(0, 9000, 10 * 1440 // minutes), minutes)
    end = start + timedelta(9)
    energy, demand = dict.fromkeys(PERIODS, 0), dict.fromkeys(PERIODS, 0)
    for second, value in zip(data.grid.starts.tolist(), data.delivered.tolist(), strict=True):
        moment = datetime.fromtimestamp(second, ZoneInfo(ZONE))
        holiday = moment.month == 7 and (
            moment.day == 4 or (moment.day, moment.weekday()) in ((3, 4), (5, 0))
        )
        period = PERIODS[not (moment.weekday() < 5 and 14 <= moment.hour < 19 and not holiday)]
        if moment.date() < end:
            energy[period] += value
            demand[period] = max(demand[period], value * 60 // minutes)
    calendar = build_calendar(
        AFTERNOONS, energy_periods=PERIODS, demand_periods=PERIODS, demand=True, zone=ZONE
    )
    found = measure(data, calendar, start, end)
    assert (found.by_period, found.demand_by_period, found.demand) == (energy, demand, max(demand.values()))


@pytest.mark.parametrize(
    ("minutes", "rolling", "overall", "on_peak"),
    [(15, False, 40, 32), (30, False, 22, 18), (30, True, 36, 18), (60, False, 13, 11)],
)
def test_demand_windows(minutes, rolling, overall, on_peak):
    values = [1] * 96
    values[55:57] = 10, 8  # either side of 2 p.m.
    provisions = [*AFTERNOONS, DemandWindow(minutes, HERE, rolling=rolling)]
    found = one_day(
        readings("2024-06-20", values, 15), "2024-06-20", provisions, demand=True, demand_periods=["on-peak"]
    )
    assert (found.demand, found.demand_by_period) == (overall, {"on-peak": on_peak})


def test_readings_too_long_for_the_window_are_warned_of():
    found = one_day(
        readings("2024-06-20", [1] * 24), "2024-06-20", [*AFTERNOONS, DemandWindow(15, HERE)], demand=True
    )
    assert "understate" in found.warnings[0]


def test_hours_in_standard_time_fall_an_hour_later_in_summer():
    data = readings("2024-06-20", [int(hour == 19) for hour in range(48)])
    assert one_day(data, "2024-06-20").by_period["on-peak"] == 0
    assert one_day(data, "2024-06-20", [*AFTERNOONS, Clock(ZONE, HERE, False)]).by_period["on-peak"] == 1


@pytest.mark.parametrize(("zone", "on_peak"), [(ZONE, 1), ("arizona", 0)])
def test_a_file_in_standard_time_follows_the_zone(tmp_path, zone, on_peak):
    rows = [
        f"2024-03-{day} {hour:02}:00,{1 if hour in (2, 13) else 0}" for day in (10, 11) for hour in range(24)
    ]
    (tmp_path / "u.csv").write_text("\n".join(["start,kwh", *rows]))
    assert (
        one_day(read_intervals(tmp_path / "u.csv"), "2024-03-11", zone=zone).by_period["on-peak"] == on_peak
    )


def test_missing_hours_are_named_and_not_filled():
    found = one_day(readings("2024-06-20 06:00", [1] * 12), "2024-06-20")
    assert found.total == Decimal(12)
    assert "2024-06-20 00:00 to 2024-06-20 06:00, 2024-06-20 18:00 to 2024-06-21 00:00" in found.missing[0]


@pytest.mark.parametrize(
    ("data", "changes", "reason"),
    [
        (readings("2024-06-21", [1] * 24), {}, "no readings"),
        (readings("2024-06-20", [1] * 24), {"zone": None}, "--tz"),
        (readings("2024-06-20", [24], 1440), {}, "longer than an hour"),
        (readings("2024-06-01", [700], 30 * 1440), {"energy_periods": ()}, "can't be split"),
        (
            readings("2024-06-20", [1] * 24),
            {"provisions": [PeriodHours("on-peak", (Hours(870, 1140),), HERE)]},
            "changes during",
        ),
    ],
)
def test_refusals(data, changes, reason):
    with pytest.raises(Unanswerable, match=reason):
        one_day(data, "2024-06-20", **changes)


def test_an_unknown_zone_is_a_wrong_call():
    with pytest.raises(WrongCall, match="not a time zone"):
        build_calendar([], zone="Mars/Olympus")
