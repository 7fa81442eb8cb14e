"""Each wording is read, and the calendar that results is asked about particular hours."""

from datetime import datetime

import pytest

from tariffbook import Unanswerable
from tariffbook.billing.intervals import build_calendar
from tariffbook.extract.provisions.time_of_use import read_time_of_use
from tariffbook.model.calendar import Clock, DayRange, DemandWindow
from tests.typeset import sheet

SEASONS = {"summer": [DayRange(6, 1, 9)], "winter": [DayRange(10, 1, 5)]}
LISTED = "Holidays are New Year's Day, Independence Day, Thanksgiving Day and the day after, and Christmas."
# July 2021: the 3rd is a Saturday, the 5th a Monday and the 6th a Tuesday. January 5 is a Tuesday.


def periods_at(provisions, moments, priced=("on-peak", "off-peak")):
    calendar = build_calendar(provisions, energy_periods=priced, seasons=SEASONS)
    found = {}
    for text in moments:
        moment = datetime.fromisoformat(f"2021-{text}")
        found[text] = priced[calendar.plan(moment.date()).energy[moment.hour * 60 + moment.minute]]
    return found


def check(text, **expected):
    wanted = {
        moment: name.replace("_", "-") for name, moments in expected.items() for moment in moments.split(", ")
    }
    priced = tuple(name.replace("_", "-") for name in expected)
    assert periods_at(read_time_of_use(sheet(text)), wanted, priced) == wanted


@pytest.mark.parametrize(
    "text",
    [
        "On-peak hours are 2:00 p.m. to 7:00 p.m., Monday through Friday. All other hours are off-peak.",
        "Peak period: weekdays, 2-7 PM\nOff-peak period: all other times",
        "The hours between 1400 hours and 1900 hours each day, Monday thru Friday, are on-peak.",
        "On-Peak (Mon.-Fri. 14:00-19:00)      $0.21 per kWh",
        "The on-peak period runs from 2:01 P.M. until 7 P.M. every day except Saturday and Sunday.",
        "Peak hours are H.E. 15:00 to H.E. 19:00 on weekdays. All other hours are non-peak.",
        "On-peak: hours ending 1500 through 1900, M-F.",
        "On-peak hours are from 2 p.m. to 7 p.m. Saturdays and Sundays are off-peak.",
        "On-peak hours are 2 pm to 7 pm. There are no on-peak hours on weekends.",
        "On-Peak Hours:\nWeekdays:\n2:00 p.m. - 7:00 p.m.\nOff-Peak Hours:\nAll hours not listed as on-peak.",
        "Off-peak is 7 p.m. to 2 p.m. on weekdays and all day on weekends; on-peak is 2 p.m. to 7 p.m. on "
        "weekdays.",
        "            Off-Peak       On-Peak\nWeekdays    7 PM - 2 PM    2 PM - 7 PM\nWeekends    All hours",
        "On-peak energy is what is used between the hours of 2:00 p.m. and 7:00 p.m.\n"
        "Central Time, on weekdays.",
    ],
)
def test_weekday_afternoons(text):
    check(text, on_peak="07-06 14:00, 01-05 18:59", off_peak="07-06 13:59, 07-06 19:00, 07-03 15:00")


@pytest.mark.parametrize(
    "text",
    [
        "On-peak hours are noon to 8 p.m. from June through September and 6 a.m. to 9 a.m. in all other "
        "months.",
        "In summer, on-peak hours are 12 noon to 8 pm. In winter, on-peak hours are 6 am to 9 am.",
        "From June 1 to September 30 the peak is 12-8 p.m., and from October 1 to May 31 it is 6-9 a.m.",
        "On-peak periods are as follows:\n(a) June - September:\n12 p.m. to 8 p.m.\n(b) October - May:\n"
        "6 a.m. to 9 a.m.",
        "Summer:\nOn-peak: noon - 8 pm\nOff-peak: all other hours\nWinter:\nOn-peak: 6 am - 9 am\n"
        "Off-peak: all other hours",
        "Period      Summer          Winter\nOn-peak     noon - 8 pm     6 am - 9 am\n"
        "Off-peak    8 pm - noon     9 am - 6 am",
        "ON-PEAK HOURS\nJune through September      12:00 noon to 8:00 p.m.\n"
        "October through May         6:00 a.m. to 9:00 a.m.",
    ],
)
def test_hours_by_season(text):
    check(
        text,
        on_peak="07-06 12:00, 09-30 19:00, 10-01 06:00",
        off_peak="07-06 07:00, 01-05 13:00, 10-01 12:00",
    )


def test_seasons_by_the_day():
    check(
        "For May 5 through October 4, on-peak is 3 pm until 9 pm. For October 5 through May 4, on-peak is 5 "
        "am and 10 am.",
        on_peak="05-04 06:00, 05-05 16:00, 10-04 16:00, 10-05 06:00",
        off_peak="05-04 16:00, 05-05 06:00, 10-04 06:00, 10-05 16:00",
    )


def test_cells_that_wrap():
    check(
        """
        Peak:            4 p.m. to 9 p.m.         Every day
        Shoulder:        2 p.m. to 4 p.m. and     Every day in June and
                         9 p.m. to 11 p.m.        July
        Super off-peak:  midnight to 5 a.m.       Weekends
        Off-peak:        All other hours
        """,
        on_peak="07-03 16:00",
        mid_peak="07-06 14:00, 07-03 22:00",
        super_off_peak="07-03 01:00",
        off_peak="01-05 14:00, 07-06 01:00",
    )


@pytest.mark.parametrize(
    ("rule", "on_peak", "off_peak"),
    [
        ("A holiday that falls on a weekend is kept on the nearest weekday.", "12-27", "07-05 12-24 12-31"),
        ("When one falls on a Sunday, the next Monday is off-peak.", "12-24 12-31", "07-05"),
        (
            "If a holiday falls on a Saturday or Sunday, it moves to the following Monday.",
            "12-24",
            "07-05 12-27",
        ),
        ("", "07-05 12-24", "01-01 11-25 11-26"),
    ],
)
def test_each_tariff_keeps_holidays_by_its_own_rule(rule, on_peak, off_peak):
    days = {
        name: ", ".join(f"{day} 15:00" for day in own.split())
        for name, own in [("on_peak", on_peak), ("off_peak", off_peak)]
    }
    check(f"On-peak is 2 pm to 7 pm on non-holiday weekdays.\n{LISTED}\n{rule}", **days)


@pytest.mark.parametrize(
    ("which", "on_peak", "off_peak"), [("NERC", "12-24", "07-05"), ("federal", "04-02", "11-11")]
)
def test_holidays_by_another_body_s_list(which, on_peak, off_peak):
    text = f"On-peak is 2 pm to 7 pm on weekdays, excluding {which} holidays."
    check(text, on_peak=f"{on_peak} 15:00", off_peak=f"{off_peak} 15:00")


@pytest.mark.parametrize(
    "text",
    [
        "Grandfathered periods:\nOn-peak: 11 am to 6 pm",
        "On-peak energy is that of all other hours.",
        "On-peak hours are set by the wholesale supplier.",
        "On-peak hours are 2 pm to 7 pm on weekdays, except holidays.",
        "On-peak is 2 pm to 7 pm on weekdays except Labor Day and Founders Day.",
        "On-peak hours are 2 pm to 7 pm in spring.",
        "On-peak hours start at 2 pm and last five hours.",
        "On-peak is 2 pm to 7 pm from the first Monday in June.",
        "On-peak is 2 pm to 7 pm from Memorial Day through Labor Day.",
        "On-peak is 2 pm to 7 pm. Members who enrolled before 2019 have on-peak hours of 9 am to 1 pm.",
        "On-peak is 2 pm to 7 pm.\nOn-peak is 4 pm to 9 pm.",
        "On-peak is 2 pm to 7 pm. Off-peak is 10 pm to 6 am.",
        "On-peak is 2 pm to 7 pm. Shoulder hours are 7 pm to 9 pm. All other hours are off-peak.",
        "On-peak is 2 pm to 7 pm. The on-peak price applies on Monday through Thursday only.",
        "On-peak: 2 pm to 7 pm\nMonday to Friday\nOff-peak: all other hours",
        "On-peak is 2 pm to 7 pm. During daylight saving time the periods begin one hour later.",
        "On-peak is 6 am to 9 am.\nMINIMUM BILL\nWeekdays: 2 pm to 7 pm",
    ],
)
def test_hours_that_are_not_certain_refuse_the_bill(text):
    with pytest.raises(Unanswerable, match="--kwh"):
        periods_at(read_time_of_use(sheet(text)), ["07-06 15:00"])


def test_a_heading_carries_over_from_the_sheet_before():
    first = sheet("The on-peak hours are these:\nJune through September:")
    provisions = read_time_of_use(sheet("Weekdays: 2 pm to 7 pm"), first)
    assert list(periods_at(provisions, ["07-06 15:00", "01-05 15:00"]).values()) == ["on-peak", "off-peak"]


def test_office_hours_and_called_events_are_no_periods():
    text = "Reconnection from 8 am to 5 pm is free.\nCritical peak events fall between 1 pm and 8 pm."
    assert read_time_of_use(sheet(text)) == ()


@pytest.mark.parametrize(
    ("words", "zone", "saving"),
    [
        ("EPT", "America/New_York", True),
        ("Central Standard Time or Central Daylight Time", "America/Chicago", True),
        ("Pacific Standard Time", "America/Los_Angeles", False),
    ],
)
def test_clock(words, zone, saving):
    clocks = [p for p in read_time_of_use(sheet(f"On-peak is 2 pm to 7 pm {words}.")) if isinstance(p, Clock)]
    assert [(clock.zone, clock.daylight_saving) for clock in clocks] == [(zone, saving)]


@pytest.mark.parametrize(
    ("text", "windows"),
    [
        ("Demand is the highest load in any fifteen (15) consecutive minutes.", [(15, None, True)]),
        ("On-peak demand is the greatest half-hour kW in on-peak hours.", [(30, "on-peak", False)]),
        ("Billing demand is the maximum 60-minute demand, but in no event under 50 kW.", [(60, None, False)]),
        ("The member gets 30 minutes of notice to cut its maximum demand.", []),
    ],
)
def test_demand_window(text, windows):
    found = [p for p in read_time_of_use(sheet(text)) if isinstance(p, DemandWindow)]
    assert [(window.minutes, window.period, window.rolling) for window in found] == windows
