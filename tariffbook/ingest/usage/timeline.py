"""Listed readings put on one steady clock, in order, with repeats and daylight saving settled."""

from collections import Counter
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from tariffbook.ingest.usage.series import Reading, Series, Unit, some
from tariffbook.model.daylight import us_saving
from tariffbook.model.usage import DAY, HOUR, Grid, IntervalData, clock_time

_MAX_PLACES = 9
_LONG = DAY - HOUR
_STEADY_RUN = 24
_WIDEST_OFFSET = 15 * HOUR
_LATEST = 7_000_000_000


class _Placed(NamedTuple):
    start: int
    duration: int
    local: int
    value: Decimal
    row: int


def assemble(file: str, series: Series) -> IntervalData:
    """Raises ValueError where the readings contradict each other or could lie two ways."""
    listed = series.delivered + series.exported
    if all(reading.value is None for reading in listed):
        raise ValueError("it holds no readings. Export it again with a span of dates")
    if stray := next((r for r in listed if not DAY < r.moment < _LATEST), None):
        raise ValueError(f"reading {stray.row} has an impossible date")
    offsets = {reading.offset for reading in listed}
    if any(abs(offset or 0) > _WIDEST_OFFSET for offset in offsets):
        raise ValueError("its times are further from UTC than any zone is")
    if None in offsets and len(offsets) > 1:
        raise ValueError("some times name their zone and some don't. Write them all one way")
    clock = _Clock(series.stamp, series.notes)
    repeats: set[int] = set()
    delivered, exported = (
        _without_repeats(clock.place(readings), repeats) for readings in (series.delivered, series.exported)
    )
    slots = _slots(delivered, exported, series.notes)
    starts, durations, local = (
        np.array(column, dtype=np.int64) for column in list(zip(*slots, strict=True))[:3]
    )
    grid = Grid(starts, durations, None if offsets == {0} else local, None not in offsets, clock.steady)
    taken, sent = _flows(slots, delivered, exported, series)
    places = min(_MAX_PLACES, max(len(f"{value:f}".partition(".")[2]) for value in {*taken, *sent}))
    if sum(taken + sent) * 10**places >= 2**62:
        raise ValueError("its readings are too large to be a meter's. Check the unit")
    whole = [np.array([round(v.scaleb(places)) for v in flow], dtype=np.int64) for flow in (taken, sent)]
    return IntervalData(
        grid,
        whole[0],
        whole[1] if exported or whole[1].any() else None,
        -places,
        series.unit.name,
        file,
        tuple(map(clock_time, sorted(repeats))),
        tuple(dict.fromkeys(series.notes)),
    )


class _Clock:
    """Works out where each reading starts, and how the file's clock treats daylight saving."""

    def __init__(self, stamp: str | None, notes: list[str]) -> None:
        self._stamp, self._notes = stamp, notes
        self.steady = False

    def place(self, readings: list[Reading]) -> list[_Placed]:
        if not readings:
            return []
        if readings[0].moment > readings[-1].moment:
            readings = readings[::-1]
        durations = _durations(readings)
        if self._stamp is None:
            self._stamp = self._find_stamp(readings, durations[0])
        back = self._stamp == "end"
        local = [r.moment - back * duration for r, duration in zip(readings, durations, strict=True)]
        if readings[0].offset is None and min(durations) < _LONG:
            starts = self._standard_time(local, durations, [reading.value for reading in readings])
        else:
            starts = [moment - (r.offset or 0) for moment, r in zip(local, readings, strict=True)]
        return [
            _Placed(start, duration, moment, reading.value, reading.row)
            for start, duration, moment, reading in zip(starts, durations, local, readings, strict=True)
            if start is not None and reading.value is not None
        ]

    def _find_stamp(self, readings: list[Reading], step: int) -> str:
        """Exports cover whole days, so the first and last times show which end they mark."""
        first, last = min(r.moment for r in readings) % DAY, max(r.moment for r in readings) % DAY
        if step >= _LONG or (first == 0 and last != 0):
            return "start"
        if first == step and last == 0:
            self._notes.append(
                "The times run from just after midnight to midnight, so each ends its interval."
            )
            return "end"
        raise ValueError("its times could start or end their intervals. Give --stamp start or --stamp end")

    def _standard_time(
        self, local: list[int], durations: list[int], values: list[Decimal | None]
    ) -> list[int | None]:
        """Wall-clock starts as standard time. Mends `local` and `durations` where a change bent them."""
        if self._stamp == "end":
            _mend_ends(local, durations)
        moments = np.array(local, dtype=np.int64)
        now, before = us_saving(moments), us_saving(moments - HOUR)
        skipped, twice = np.flatnonzero(now > before).tolist(), np.flatnonzero(now < before).tolist()
        repeated = len({local[index] for index in twice}) < len(twice)
        if used := [index for index in skipped if values[index]]:
            if repeated:
                raise ValueError(
                    f"it has a reading at {clock_time(local[used[0]])}, an hour that clocks skipped"
                )
            self.steady = True
            self._notes.append("The file's clock ignores daylight saving, so it was taken as standard time.")
            return list(local)
        if twice and not repeated and not (np.diff(before) > 0).any():
            day = clock_time(local[twice[0]]).date()
            self._notes.append(
                f"{day} has no repeated hour. If clocks went back there, an hour may be missing."
            )
            return list(local)
        starts: list[int | None] = (moments - before).tolist()
        seen: Counter[int] = Counter()
        for index in twice:
            starts[index] = local[index] - (0 if seen[local[index]] % 2 else HOUR)
            seen[local[index]] += 1
        for index in skipped:
            starts[index] = None
        usual = Counter(durations).most_common(1)[0][0]
        for index in np.flatnonzero(us_saving(moments + HOUR) != before).tolist():
            if (durations[index] - usual) % HOUR == 0:
                durations[index] = usual
        return starts


def _mend_ends(local: list[int], durations: list[int]) -> None:
    """An interval that ends just as clocks change is stamped by the new clock, but began by the old."""
    moments = np.array(local, dtype=np.int64)
    ends = moments + durations
    counts = Counter(local)
    for index in np.flatnonzero(us_saving(moments) > us_saving(ends - HOUR - 1)).tolist():
        if not counts[local[index] - HOUR] and (local[index] + durations[index]) % HOUR == 0:
            local[index] -= HOUR
    for index in np.flatnonzero(us_saving(ends - 1) > us_saving(ends)).tolist():
        if local[index] in local[max(0, index - 60) : index] and counts[local[index] + HOUR] < 2:
            local[index] += HOUR


def _durations(readings: list[Reading]) -> list[int]:
    if all(reading.duration for reading in readings):
        return [reading.duration or 0 for reading in readings]
    moments = sorted({reading.moment - (reading.offset or 0) for reading in readings})
    steps = [later - earlier for earlier, later in pairwise(moments)]
    if not steps:
        raise ValueError("one reading doesn't show how long an interval is. Add a column of end times")
    usual = Counter(sorted(steps)).most_common(1)[0][0]
    if usual > 7 * DAY:
        return [reading.duration or _month_length(reading) for reading in readings]
    # A meter that was exchanged may change its interval part-way through.
    own: dict[int, int] = {}
    for step, run in groupby(zip(moments, steps, strict=False), key=lambda pair: pair[1]):
        if len(starts := [moment for moment, _ in run]) >= _STEADY_RUN and HOUR % step == 0:
            own |= dict.fromkeys(starts, step)
    own[moments[-1]] = own.get(moments[-2], usual)
    return [r.duration or own.get(r.moment - (r.offset or 0), usual) for r in readings]


def _month_length(reading: Reading) -> int:
    if clock_time(reading.moment).day != 1:
        raise ValueError("its readings are weeks apart. Give each a start date and an end date")
    return (32 - clock_time(reading.moment + 31 * DAY).day) * DAY


def _without_repeats(placed: list[_Placed], repeats: set[int]) -> dict[int, _Placed]:
    kept: dict[int, _Placed] = {}
    for reading in placed:
        first = kept.setdefault(reading.start, reading)
        if (first.value, first.duration) != (reading.value, reading.duration):
            raise ValueError(
                f"readings {first.row} and {reading.row} are both for {clock_time(first.local)} and differ "
                f"({first.value} and {reading.value}). Remove the wrong one"
            )
        if first is not reading:
            repeats.add(reading.local)
    return kept


def _slots(delivered: dict[int, _Placed], exported: dict[int, _Placed], notes: list[str]) -> list[_Placed]:
    if any(delivered.get(start, sent).duration != sent.duration for start, sent in exported.items()):
        raise ValueError("its delivered and exported readings differ in length. Export both at one interval")
    if alone := len(exported.keys() - delivered.keys()):
        notes.append(f"{alone} intervals have exported energy only, and count as nothing delivered.")
    if exported and (alone := len(delivered.keys() - exported.keys())):
        notes.append(f"{alone} intervals have delivered energy only, and count as nothing exported.")
    slots = sorted((exported | delivered).values())
    if not slots:
        raise ValueError("it holds no readings at times that exist")
    for index, (slot, following) in enumerate(pairwise(slots)):
        room = following.start - slot.start
        # Daily and monthly readings are often an hour out where they span a change of clocks.
        if slot.duration >= _LONG and room >= _LONG and abs(room - slot.duration) <= HOUR:
            slots[index] = slot._replace(duration=room)
        elif slot.duration > room:
            raise ValueError(
                f"readings {slot.row} and {following.row} overlap at {clock_time(following.local)}. "
                "Remove the wrong one"
            )
    return slots


def _flows(
    slots: list[_Placed], delivered: dict[int, _Placed], exported: dict[int, _Placed], series: Series
) -> tuple[list[Decimal], list[Decimal]]:
    taken = [_energy(delivered.get(slot.start), series.unit) for slot in slots]
    sent = [abs(_energy(exported.get(slot.start), series.unit)) for slot in slots]
    if negative := [index for index, value in enumerate(taken) if value < 0]:
        if any(sent) or series.unit.name != "kWh":
            raise ValueError(
                f"the usage in reading {some(slots[i].row for i in negative)} is negative. Correct it"
            )
        series.notes.append(f"{len(negative)} negative readings were taken as energy exported to the grid.")
        for index in negative:
            taken[index], sent[index] = Decimal(0), -taken[index]
    return taken, sent


def _energy(reading: _Placed | None, unit: Unit) -> Decimal:
    if reading is None:
        return Decimal(0)
    value = reading.value.scaleb(unit.scale)
    return (value * reading.duration / HOUR if unit.power else value).normalize()
