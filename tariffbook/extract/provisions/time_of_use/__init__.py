"""Time-of-use hours, holidays, the clock and the demand interval, read from prose and tables."""

import re
from collections.abc import Iterator

from tariffbook.extract.provisions.time_of_use.holidays import read_holidays
from tariffbook.extract.provisions.time_of_use.metering import read_clock, read_windows
from tariffbook.extract.provisions.time_of_use.periods import read_periods
from tariffbook.extract.provisions.time_of_use.statements import Statement, split_statements
from tariffbook.model.calendar import CalendarProvision
from tariffbook.model.sheet import Section, Sheet

_PERIOD_WORDS = ("peak", "time of use", "time-of-use", "time-of-day", "time of day")
_WINDOW_WORDS = ("minute", "half-hour", "half hour", "clock hour", "integrated")
_CALENDAR_WORDS = (
    "holiday",
    "weekend",
    "saturday",
    "labor day",
    "noon",
    "midnight",
    "hours",
    "daylight",
    " time",
)
_CLOCK_TIME = re.compile(r"\d(?::\d\d| ?[ap]\.? ?m\b)")
_CARRIED_LINES = 30


def read_time_of_use(sheet: Sheet, previous: Sheet | None = None) -> tuple[CalendarProvision, ...]:
    """`previous` is the sheet that this one continues, whose last heading may govern the first hours here."""
    texts = [section.text.lower() for section in sheet.sections]
    found: list[CalendarProvision] = []
    for section, text in zip(sheet.sections, texts, strict=True):
        if any(word in text for word in _WINDOW_WORDS):
            found += read_windows(split_statements(section.lines), section.heading)
    timed = [bool(_CLOCK_TIME.search(text)) for text in texts]
    about = " ".join([*texts, (sheet.title or "").lower(), previous.text.lower() if previous else ""])
    if any(word in about for word in _PERIOD_WORDS) or (any(timed) and "demand" in about):
        wanted = [
            own or any(word in text for word in _CALENDAR_WORDS)
            for own, text in zip(timed, texts, strict=True)
        ]
        statements = list(_statements(sheet.sections, wanted))
        carried = split_statements(previous.lines[-_CARRIED_LINES:]) if previous and any(timed[:2]) else []
        found += [*read_periods(statements, carried), *read_holidays(statements), *read_clock(statements)]
    return tuple(dict.fromkeys(found))


def _statements(sections: tuple[Section, ...], wanted: list[bool]) -> Iterator[Statement]:
    """Sections run together, since a season or period is often a heading over the next section's hours."""
    lines = []
    for index, section in enumerate(sections):
        if wanted[index] or (len(section.lines) <= 3 and any(wanted[index + 1 : index + 3])):
            lines += section.lines
        else:
            lines += section.lines[:1]
    yield from split_statements(lines) if any(wanted) else ()
