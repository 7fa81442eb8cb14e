"""Interval readings sorted into a tariff's periods. Importing this loads numpy."""

from tariffbook.billing.intervals.calendar import Calendar, build_calendar
from tariffbook.billing.intervals.determinants import measure
from tariffbook.billing.intervals.summary import summarise

__all__ = ["Calendar", "build_calendar", "measure", "summarise"]
