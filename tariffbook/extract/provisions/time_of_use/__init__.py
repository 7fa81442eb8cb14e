"""Time-of-use hours, holidays, the clock and the demand interval, read from prose and tables."""

import re
from collections.abc import Sequence

from tariffbook.extract.provisions.time_of_use.holidays import read_holidays
from tariffbook.extract.provisions.time_of_use.metering import read_clock, read_windows
from tariffbook.extract.provisions.time_of_use.periods import read_periods
from tariffbook.extract.provisions.time_of_use.statements import split_statements
from tariffbook.model.calendar import ZONES, CalendarProvision
from tariffbook.model.page import Line
from tariffbook.model.sheet import Section, Sheet

_PERIOD_WORDS = ("peak", "time of use", "time-of-use", "time-of-day", "time of day")
_WINDOW_WORDS = ("minute", "half-hour", "half hour", "quarter-hour", "clock hour", "integrated")
_CALENDAR_WORDS = (
    *("holiday", "weekend", "weekday", "saturday", "sunday", "labor day", "christmas"),
    *("other hours", "all hours", "daylight", "standard time", "prevailing"),
    *(f"{zone} time" for zone in ZONES),
)
_CLOCK_TIME = re.compile(r"[0-9](?::[0-9][0-9]| ?[ap]\.? ?m\b|[03]0 h)")
_CLOCK_WORDS = ("noon", "midnight", "hour ending", "hours ending", "o'clock")
_CARRIED_LINES = 30
_SENTENCE_LINES = 4


def read_time_of_use(sheet: Sheet, previous: Sheet | None = None) -> tuple[CalendarProvision, ...]:
    """`previous` is the sheet that this one continues, whose last heading may govern the first hours here."""
    texts = [section.text.lower() for section in sheet.sections]
    found: list[CalendarProvision] = []
    for section, text in zip(sheet.sections, texts, strict=True):
        if _has(text, _WINDOW_WORDS):
            found += read_windows(split_statements(_near_windows(section.lines)), section.heading)
    before = previous.lines[-_CARRIED_LINES:] if previous else []
    ending = " ".join(line.text for line in before).lower()
    about = " ".join([*texts, (sheet.title or "").lower(), ending])
    by_period = _has(about, _PERIOD_WORDS)
    if by_period or "demand" in about:
        timed = [_is_timed(text) for text in texts]
        defining = any(timed) or _is_timed(ending)
        wanted = [
            own or (by_period and (_has(text, _CALENDAR_WORDS) or (defining and "peak" in text)))
            for own, text in zip(timed, texts, strict=True)
        ]
        statements = split_statements(_lines(sheet.sections, wanted)) if any(wanted) else []
        carried = split_statements(before) if any(timed[:2]) else []
        found += [*read_periods(statements, carried), *read_holidays(statements), *read_clock(statements)]
    elif not sheet.components:
        # The general rules may list the holidays for schedules that only refer to them.
        for section in sheet.sections:
            if "holiday" in section.heading.lower():
                found += read_holidays(split_statements(section.lines))
    return tuple(dict.fromkeys(found))


def _has(text: str, words: Sequence[str]) -> bool:
    return any(map(text.__contains__, words))


def _is_timed(text: str) -> bool:
    return _CLOCK_TIME.search(text) is not None or _has(text, _CLOCK_WORDS)


def _near_windows(lines: Sequence[Line]) -> list[Line]:
    hits = [index for index, line in enumerate(lines) if _has(line.text.lower(), _WINDOW_WORDS)]
    near = {index + step for index in hits for step in range(-_SENTENCE_LINES, _SENTENCE_LINES + 1)}
    return [line for index, line in enumerate(lines) if index in near]


def _lines(sections: Sequence[Section], wanted: list[bool]) -> list[Line]:
    """Sections run together, since a season or period is often a heading over the next section's hours."""
    lines: list[Line] = []
    for index, section in enumerate(sections):
        heads_hours = len(section.lines) <= 3 and any(wanted[index + 1 : index + 3])
        if wanted[index] or heads_hours:
            lines += section.lines
        elif index and wanted[index - 1]:
            lines += section.lines[:1]
    return lines
