"""The clock by which hours are stated, and the interval over which demand is measured."""

import re
from collections.abc import Iterator, Sequence

from tariffbook.extract.provisions.time_of_use.statements import Statement
from tariffbook.model.calendar import ZONES, CalendarProvision, Clock, DemandWindow, UnreadHours, period_key

_ZONE = re.compile(
    rf"\b(?i:({'|'.join(ZONES)}) (?:(?:standard|daylight|prevailing|savings?|or|and|clock)[ /]){{0,4}}time)\b"
    r"|\b([ECMP])[SDP]T\b|(?<=[ap]m )([ECMP])T\b"
)
_BY_INITIAL = {name[0].upper(): zone for name, zone in list(ZONES.items())[:4]}
_STANDARD = re.compile(r"(?i:standard time)|\b[ECMP]ST\b")
_PREVAILING = re.compile(r"(?i:daylight|prevailing (?:\w+ )?time|clock time|local time)|\b[ECMP][DP]T\b")
_SHIFTED = re.compile(r"\bhour (?:later|earlier)\b", re.IGNORECASE)
_MINUTES = {"five": 5, "ten": 10, "fifteen": 15, "thirty": 30, "sixty": 60}
_WINDOW = re.compile(
    rf"(?<![\d.])(?P<minutes>5|10|15|30|60|{'|'.join(_MINUTES)})\)?[- ]{{0,3}}(?:consecutive[- ])?minutes?\b"
    r"|\b(?P<half>half[- ]hour)|\b(?P<quarter>quarter[- ]hour)"
    r"|\bclock[- ]hour\b(?!'s)|\b(?:one|1)\)?[- ]hour(?= integrated| demand| interval| period)"
    r"|\bhourly integrated",
    re.IGNORECASE,
)
_HIGHEST = re.compile(r"highest|maximum|greatest|\bpeak\b|average|integrated", re.IGNORECASE)
_DEMAND = re.compile(r"demand|\bload\b|\bkw\b|\bkva\b|kilowatts?\b(?!.hour)", re.IGNORECASE)
_OTHER_MATTER = re.compile(
    r"notif|notice|interrupt|curtail|reactive|kvar|fluctuat|intermittent|welder|\bevent|in lieu"
    r"|\bmay be\b(?! estimated)",
    re.IGNORECASE,
)
_PERIOD = re.compile(r"\b(?:super[- ])?(?:on|off|mid)[- ]?peak\b", re.IGNORECASE)
_ROLLING = re.compile(r"consecutive|rolling|sliding|\bany\b", re.IGNORECASE)


def read_clock(statements: Sequence[Statement]) -> Iterator[CalendarProvision]:
    zones: dict[str, Statement] = {}
    standard = prevailing = False
    for statement in statements:
        text = statement.text
        for found in _ZONE.finditer(text):
            zones.setdefault(
                ZONES[found[1].lower()] if found[1] else _BY_INITIAL[found[2] or found[3]], statement
            )
        standard = standard or bool(_STANDARD.search(text))
        prevailing = prevailing or bool(_PREVAILING.search(text))
        if _SHIFTED.search(text):
            yield UnreadHours(text, statement.source)
    for zone, statement in zones.items():
        yield Clock(zone, statement.source, daylight_saving=prevailing or not standard)


def read_windows(statements: Sequence[Statement], heading: str) -> Iterator[DemandWindow]:
    for statement in statements:
        text = statement.text
        found = _WINDOW.search(text)
        if not found or not _HIGHEST.search(text) or not _DEMAND.search(f"{heading} {text}"):
            continue
        if _OTHER_MATTER.search(text.replace("no event", "")):
            continue
        count = (found["minutes"] or "").lower()
        minutes = _MINUTES.get(count) or int(
            count or (30 if found["half"] else 15 if found["quarter"] else 60)
        )
        periods = {period_key(name) for name in _PERIOD.findall(text)}
        around = text[max(0, found.start() - 40) : found.end() + 20]
        rolling = bool(_ROLLING.search(around)) and "clock" not in text.lower()
        yield DemandWindow(minutes, statement.source, periods.pop() if len(periods) == 1 else None, rolling)
