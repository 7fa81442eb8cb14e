from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from tariffbook import UnreadableFile
from tariffbook.billing.intervals import summarise
from tariffbook.ingest.usage.intervals import read_intervals
from tariffbook.model.usage import FileFormat

ZONE = ZoneInfo("America/Chicago")
SPRING, FALL, PLAIN = "2024-03-10", "2024-11-03", "2024-06-20"


@pytest.fixture
def read(tmp_path):
    def read(lines, **form):
        (tmp_path / "u.csv").write_text(lines if isinstance(lines, str) else "\n".join(lines))
        return summarise(read_intervals(tmp_path / "u.csv", FileFormat(**form)))

    return read


def intervals(day, minutes):
    """Each interval's start and end on the wall clock, through a day and the thirteen after it."""
    first = datetime.fromisoformat(day).replace(tzinfo=ZONE)
    moment, last = first.astimezone(UTC), (first + timedelta(14)).astimezone(UTC)
    while moment < last:
        yield moment.astimezone(ZONE), (moment := moment + timedelta(minutes=minutes)).astimezone(ZONE)


MINUTE = timedelta(minutes=1)
LAYOUTS = {
    "inclusive end": (
        "Name,A CUSTOMER\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES",
        lambda s, e: (
            f"Electric usage,{s:%Y-%m-%d,%H:%M},{e.astimezone(UTC) - MINUTE:{(s + MINUTE).hour:02}:%M},2,kWh,"
            "$0.31,"
        ),
    ),
    "both ends": (
        "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,ESTIMATED_ACTUAL,"
        "CONSUMPTION_SURPLUSGENERATION",
        lambda s, e: f"'100,{s:%m/%d/%Y},12/01/2024 07:00:00,{s:%H:%M},{e:%H:%M},2,A,Consumption",
    ),
    "range": (
        "Energy consumption time period,Usage(Real energy in kilowatt-hours),Reading quality",
        lambda s, e: f'"{s:%Y-%m-%d %H:%M:%S}\u00a0to {e:%Y-%m-%d %H:%M:%S}","2",""',
    ),
    "twelve-hour": (
        "UOM,kWh\nMeter Number,Date,Start Time,Consumption,Generation,Net",
        lambda s, e: f"7,{s.month}/{s.day}/{s.year},{s:%I:%M %p},2,,2",
    ),
    "ends": ("Interval End,kWh", lambda s, e: f"{e:%Y-%m-%d %H:%M},2"),
    "unsaid ends": ("Timestamp;Usage (Wh)", lambda s, e: f"{e:%d.%m.%Y %H:%M};2.000,0"),
    "ends on the old clock": (
        "Interval Ending,kWh",
        lambda s, e: f"{s + (e.astimezone(UTC) - s):%Y-%m-%d %H:%M},2",
    ),
    "offsets": ("start,kwh", lambda s, e: f"{s.isoformat()},2"),
    "zone names": ("Date/Time,Energy (kWh),Temperature", lambda s, e: f"{s:%d %b %Y %I:%M %p %Z},2,61"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("day", "hours"), [(SPRING, 335), (FALL, 337)])
@pytest.mark.parametrize("minutes", [15, 60])
def test_exports_read_whole_over_a_change_of_clocks(read, layout, day, hours, minutes):
    header, row = LAYOUTS[layout]
    summary = read([header, *(row(*ends) for ends in intervals(day, minutes))])
    count = hours * 60 // minutes
    assert (summary.intervals, summary.total, summary.minutes) == (count, 2 * count, minutes)
    assert (summary.start, summary.gaps, summary.duplicates) == (datetime.fromisoformat(day), (), ())


def hourly(day=PLAIN, value=lambda hour: 1, hours=range(24)):
    return [f"{day} {hour:02}:00,{value(hour)}" for hour in hours]


def test_newest_first(read):
    rows = [f"{start:%Y-%m-%d %H:%M},{index}" for index, (start, _) in enumerate(intervals(FALL, 60))]
    assert read(["start,kwh", *rows[::-1]]) == read(["start,kwh", *rows])


@pytest.mark.parametrize(
    "labels",
    [
        [f"HE{hour}" for hour in range(1, 25)],
        [str(hour) for hour in range(24)],
        [f"{(hour - 1) % 12 + 1}:00 {'PM' if 11 < hour < 24 else 'AM'}" for hour in range(1, 25)],
        [f"{hour:02}:00-{hour + 1:02}:00" for hour in range(24)],
    ],
)
def test_a_row_to_each_day(read, labels):
    values = ",".join("9" if hour == 17 else "1" for hour in range(24))
    rows = [f"2024-06-20,{way},kWh,{values},32" for way in ("Delivered", "Received")]
    summary = read([f"Date,Channel,Units,{','.join(labels)},Total", *rows])
    assert (summary.total, summary.exported, summary.peak_at) == (32, 32, datetime(2024, 6, 20, 17))


def test_a_twenty_fifth_column_is_the_repeated_hour(read):
    header = "Date," + ",".join(f"HE{hour}" for hour in range(1, 26))
    summary = read([header, "2024-11-02" + ",1" * 24 + ",", FALL + ",1" * 25], unit="kWh")
    assert (summary.intervals, summary.gaps) == (49, ())


def test_numbered_hours(read):
    summary = read(["Date,Hour Ending,kW", *(f"{PLAIN},{hour},{hour}" for hour in range(1, 25))])
    assert (summary.total, summary.peak_at) == (300, datetime(2024, 6, 20, 23))


def test_blocks_of_delivered_and_received_energy(read):
    def block(way, value):
        rows = [f"{PLAIN} {hour:02}:00 to {PLAIN} {hour + 1:02}:00,{value}" for hour in range(24)]
        return [
            f"Data for period starting: {PLAIN} 00:00:00 for 24 hours",
            f"Energy {way} time period,Usage (kWh)",
            *rows,
        ]

    summary = read(block("Delivered", 2) + block("Received", 1))
    assert (summary.intervals, summary.total, summary.exported) == (24, 48, 24)


def test_negative_net_readings_are_exports(read):
    summary = read(["start,Net kWh", *hourly(value=lambda hour: -3 if hour == 12 else 1)])
    assert (summary.total, summary.exported) == (23, 3)


def test_average_kw_becomes_energy(read):
    summary = read(["start,kW", *(f"{PLAIN} 00:{minute:02},100" for minute in range(0, 60, 5))])
    assert (round(summary.total, 6), summary.peak) == (100, 100)


def test_monthly_gas_with_last_days_of_service(read):
    summary = read(
        "TYPE,START DATE,END DATE,USAGE (therms)\nGas,2024-01-05,2024-02-04,80\nGas,2024-02-05,2024-03-05,60"
    )
    assert (summary.total, summary.unit, summary.gaps, summary.end) == (
        140,
        "therm",
        (),
        datetime(2024, 3, 6),
    )


def test_gaps_and_duplicates_are_reported(read):
    rows = hourly(value=lambda hour: "n/a" if hour == 9 else "0.5", hours=[*range(5), 4, *range(7, 24)])
    summary = read(["start,kwh", *rows, "Total,11"])
    assert (summary.total, summary.duplicates) == (Decimal("10.5"), (datetime(2024, 6, 20, 4),))
    assert [(gap.start.hour, gap.end.hour) for gap in summary.gaps] == [(5, 7), (9, 10)]


def test_a_clock_that_ignores_daylight_saving(read):
    summary = read(["start,kwh", *hourly(SPRING)])
    assert (summary.intervals, summary.gaps) == (24, ())
    assert "standard time" in summary.notes[0]


@pytest.mark.parametrize(
    ("lines", "remedy", "form"),
    [
        (["start,kwh", *hourly("1/2/2024")], "--date-order", {"date_order": "mdy"}),
        (["time,kwh", *hourly(hours=range(5, 9))], "--stamp", {"stamp": "end"}),
        (["start,usage", *hourly()], "--unit", {"unit": "ccf"}),
        (["start,kwh A,kwh B", *hourly(value=lambda hour: "1,2")], "--column", {"column": "kwh B"}),
        (["start,kwh,meter", *hourly(value=lambda hour: f"1,{hour // 12}")], "--meter", {"meter": "1"}),
        (["start;kwh", f"{PLAIN} 00:00;1,500", f"{PLAIN} 01:00;1,500"], "--decimal", {"decimal": "comma"}),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_option_that_settles_it(read, lines, remedy, form):
    with pytest.raises(UnreadableFile, match=remedy):
        read(lines)
    assert read(lines, **form).total > 0


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (f"{PLAIN} 03:00,7", "differ"),
        ("2024-06-21 00:00,about 7", "row 26.*not a number"),
        ("2024-06-31 00:00,7", "row 26.*not a date"),
        ("2024-06-21 00:00,7,5", "row 26 has more figures"),
        ("2024-06-21 25:00,7", "row 26.*not a time"),
    ],
)
def test_a_bad_row_is_named(read, row, reason):
    with pytest.raises(UnreadableFile, match=reason):
        read(["start,kwh", *hourly(), row])
