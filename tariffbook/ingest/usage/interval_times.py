"""When each row of an interval table falls, from whichever columns say so."""

import re
from collections.abc import Callable
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from tariffbook.ingest.usage.cells import NumberReader, heading_key, plain
from tariffbook.ingest.usage.headings import Holds, holds, split_range
from tariffbook.ingest.usage.moments import DateReader, date_readings, split_moment, zone_offset
from tariffbook.ingest.usage.rows import Row
from tariffbook.model.usage import DAY, EPOCH, HOUR

_TIMES = (Holds.START, Holds.WHEN, Holds.END)
_DURATION = re.compile(r"(\d+(?:[.,]\d+)?(?:e\+?\d+)?) ?([a-z]*)")
_SECONDS_IN = {"s": 1, "m": 60, "h": HOUR, "d": DAY}

Cell = Callable[[list[str]], str]


class When(NamedTuple):
    moment: int
    offset: int | None
    duration: int | None


class _Column(NamedTuple):
    cell: Cell
    role: Holds
    key: str
    dated: bool
    timed: bool


def is_dated(text: str) -> bool:
    try:
        return any(date_readings(split_moment(split_range(text)[0]).day))
    except ValueError:
        return True


def _time_in(text: str) -> int | None:
    try:
        return split_moment(text).seconds
    except ValueError:
        return None


class TimeColumns:
    def __init__(self, headings: list[str], rows: list[Row], order: str | None, notes: list[str]) -> None:
        roles = [holds(heading) for heading in headings]
        self._columns = [
            column
            for index, role in enumerate(roles)
            if role in _TIMES
            for column in _columns(index, role, heading_key(headings[index]), rows)
        ]
        self._day = self._first(_TIMES, dated=True)
        if self._day is None:
            raise ValueError("no column holds dates. Head the one that does with 'date' or 'start'")
        self._time = self._first(_TIMES, timed=True)
        self._end_day = self._first((Holds.END,), dated=True, unless=self._day)
        self._end_time = self._first((Holds.END,), timed=True, unless=self._time)
        if self._time and self._time.dated:
            self._day, self._end_day = self._time, None if self._end_day is self._time else self._end_day
        self._dates = _date_reader([self._day.cell(row.cells) for row in rows], order, notes)
        self._date_cell = self._day.cell
        self._zone = roles.index(Holds.ZONE) if Holds.ZONE in roles else None
        self._utc = bool({"utc", "gmt"} & set((self._time or self._day).key.split()))
        self._length = roles.index(Holds.DURATION) if Holds.DURATION in roles else None
        self._length_unit = 1 if self._length is not None and "sec" in headings[self._length].lower() else 60
        self._count_step = self._counted(rows)
        ends = {self._end_day.cell(row.cells) for row in rows} if self._end_day else set()
        # Where no period starts on the day that another ends, the end dates are the last days of service.
        self._inclusive = not any(
            self._date_cell(row.cells) in ends
            and self._end_day
            and self._end_day.cell(row.cells) != self._date_cell(row.cells)
            for row in rows
        )
        role = (self._time or self._day).role
        self.stamp = {Holds.START: "start", Holds.END: "end"}.get(role, "start" if self._end_time else None)

    def _first(
        self,
        roles: tuple[Holds, ...],
        dated: bool = False,
        timed: bool = False,
        unless: _Column | None = None,
    ) -> _Column | None:
        fitting = (c for role in roles for c in self._columns if c.role == role and c is not unless)
        return next((c for c in fitting if c.dated >= dated and c.timed >= timed), None)

    def _counted(self, rows: list[Row]) -> int | None:
        """The seconds in one step, where times are counted 1, 2, 3; 0 where they are written 0015, 0030."""
        texts = {self._time.cell(row.cells) for row in rows} if self._time and not self._time.dated else set()
        if not texts or not all(text.isdecimal() for text in texts):
            return None
        highest = max(map(int, texts))
        if highest == 25:
            raise ValueError("it numbers 25 hours in a day. Give the repeated hour the same number twice")
        steps = {24: HOUR, 48: HOUR // 2, 96: HOUR // 4, 288: HOUR // 12}
        return 0 if highest >= 2300 else next((step for count, step in steps.items() if highest <= count), 0)

    def read(self, cells: list[str]) -> When:
        seconds, offset = self._clock(self._time, cells)
        moment = _seconds(self._dates(self._date_cell(cells))) + seconds
        if offset is None and self._zone is not None:
            offset = zone_offset(cells[self._zone])
        if offset is None and self._utc:
            offset = 0
        return When(moment, offset, self._duration(cells, moment, offset))

    def _clock(self, column: _Column | None, cells: list[str]) -> tuple[int, int | None]:
        if column is None:
            return 0, None
        text = column.cell(cells)
        if self._count_step is not None and text.isdecimal():
            count = int(text)
            return count * self._count_step or count // 100 * HOUR + count % 100 * 60, None
        _, seconds, offset = split_moment(text)
        if seconds is None and not column.dated:
            raise ValueError(f"{text[:40]!r} is not a time of day")
        return seconds or 0, offset

    def _duration(self, cells: list[str], start: int, offset: int | None) -> int | None:
        if self._length is not None and cells[self._length]:
            return self._stated_length(cells[self._length])
        if not (self._end_time or self._end_day):
            return None
        seconds, end_offset = self._clock(self._end_time, cells)
        day = _seconds(self._dates(self._end_day.cell(cells))) if self._end_day else start - start % DAY
        length = day + seconds - start - (end_offset - offset if end_offset and offset else 0)
        if self._time is None:
            length += DAY * self._inclusive
        elif length <= 0:
            length += DAY
        # An end written 00:14 or 00:14:59 means up to 00:15.
        length += {59: 1}.get(length % 60, 0)
        length += 60 if length % 300 == 240 else 0
        if length <= 0:
            raise ValueError("it ends before it starts")
        return length

    def _stated_length(self, text: str) -> int:
        text = plain(text).casefold()
        if found := _DURATION.fullmatch(text):
            return round(NumberReader(None)(found[1]) * _SECONDS_IN.get(found[2][:1], self._length_unit))
        if seconds := split_moment(text).seconds:
            return seconds
        raise ValueError(f"{text[:40]!r} is not a length of time")


def _seconds(day: date) -> int:
    return (day.toordinal() - EPOCH.toordinal()) * DAY


def _columns(index: int, role: Holds, key: str, rows: list[Row]) -> list[_Column]:
    """What a column holds is judged by its cells. One of ranges is a start column and an end column."""
    sample = [row.cells[index] for row in rows[:200] + rows[-200:] if row.cells[index]]
    cells: list[tuple[Cell, Holds]] = [(lambda cells: cells[index], role)]
    if sample and len(split_range(sample[0])) == 2:
        cells = [
            (lambda cells: split_range(cells[index])[0], Holds.START),
            (lambda cells: split_range(cells[index])[-1], Holds.END),
        ]
    columns = []
    for cell, own in cells:
        texts = [cell([text] * (index + 1)) for text in sample]
        dated = any(map(is_dated, texts))
        counted = (
            not dated and "day" not in key and all(text.isdecimal() for text in texts) and len(set(texts)) > 1
        )
        times = set(map(_time_in, texts)) - {None}
        columns.append(_Column(cell, own, key, dated, counted or bool(times - {0} if dated else times)))
    return columns


def _date_reader(texts: list[str], order: str | None, notes: list[str]) -> DateReader:
    """Where the dates don't prove their order, only one order may make the days consecutive."""
    try:
        return DateReader.for_cells(texts, order)
    except ValueError:
        readings = {date_readings(split_moment(text).day) for text in texts}
        if len(readings) < 3 or len(texts) < 20 * len(readings) or not all(map(all, readings)):
            raise
        for index, name in enumerate(("mdy", "dmy")):
            days = sorted(filter(None, (pair[index] for pair in readings)))
            if all((later - earlier).days == 1 for earlier, later in pairwise(days)):
                notes.append(f"The dates were read in {name} order, in which the days are consecutive.")
                return DateReader(name)
        raise
