"""The grammar of hours: `3-7 p.m.`, `between noon and 8:00 p.m.`, `1100 hours to 1900 hours`."""

import re
from collections.abc import Iterator

from tariffbook.model.calendar import DAY_MINUTES, Hours

_NOON = DAY_MINUTES // 2
_MERIDIEM = re.compile(
    r"(?:(?<=\d)|(?<=\d )|(?<=clock ))([ap])\.? ?m\b(\.(?= (?-i:[A-Z])))?\.?", re.IGNORECASE
)
_NOT_A_NEW_SENTENCE = re.compile(
    r" (?:Mon|Tue|Wed|Thu|Fri|Sat|Sun|Week|Ever|Dai|East|Cent|Moun|Paci|Alas|Hawa|Ariz|Loca|Prev|Stan|Dayl"
    r"|Non|Plus"
    r"|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec|Summer|Winter|Exc|Inc|All [dD]ays|AND|TO\b"
    r"|[ECMP][SDP]?T\b)"
)
_VERB = re.compile(r"\b(?:are|is|shall|will)\b")
_ENDING = r"(?:the )?(?:hours?[ -]ending(?: \(h\.?e\.?\))?|h\.?e\.?) ?"
_POINT = (
    r"(?:(?:12(?::00)? ?(?:o'clock )?(?:[ap]m )?\(?)?(?:noon|midnight)\)?"
    r"|\d\d?(?::\d\d){0,2}(?: o'clock)? ?[ap]m|[012]\d[0-5]\d(?: hours| hrs)?|\d\d?(?::\d\d){0,2})"
)
_RANGE = re.compile(
    rf"(?<![\w$.:,/])(?P<ending>{_ENDING})?(?P<start>{_POINT})(?: \(?[ecmp][sdp]?t\)?)?,? ?"
    r"(?P<joint>[-–—]+|(?:up )?to(?: and including)?|through|thru|until|till|and(?: ending| ends?"
    r"| before)?(?: at)?) ?"
    rf"(?:{_ENDING})?(?P<end>{_POINT})(?![\w%]|[.,:]\d)",
    re.IGNORECASE,
)
CLOCK_TIME = re.compile(r"\d ?[ap]m\b|\bnoon\b|\bmidnight\b|\b\d\d?:\d\d\b", re.IGNORECASE)


def plain_meridiems(text: str) -> str:
    """`P.M.` as `pm`, so that its stop ends a sentence only where the next word begins one."""

    def plain(found: re.Match[str]) -> str:
        before, after = (
            text[max(0, found.start() - 100) : found.start()],
            text[found.end() : found.end() + 60],
        )
        two_verbs = _VERB.search(before) and _VERB.search(re.split("[.;:]|, and", after)[0])
        stops = found[2] and (two_verbs or not _NOT_A_NEW_SENTENCE.match(after))
        return f"{found[1].lower()}m{'.' if stops else ''}"

    return _MERIDIEM.sub(plain, text)


def find_hours(text: str) -> Iterator[tuple[int, int, Hours]]:
    """Each range of hours, with its offsets. The text has been through `plain_meridiems`."""
    position = 0
    while found := _RANGE.search(text, position):
        hours = _hours(found["start"].lower(), found["end"].lower(), bool(found["ending"]))
        position = found.end() if hours else found.end("start")
        if hours:
            yield found.start(), found.end(), hours


def _hours(first: str, last: str, hour_ending: bool) -> Hours | None:
    start, end = _minutes(first), _minutes(last)
    if start is None or end is None:
        return None
    if _has_half(last) and not _has_half(first) and len(first.partition(":")[0]) <= 2 and start < _NOON + 60:
        # "3-7 pm" and "11-2 pm": the start is the nearest such time before the end.
        start = (end - 1 - (end - 1 - start) % _NOON) % DAY_MINUTES
    elif not (_has_half(first) and _has_half(last)) and not _on_24_hour_clock(first, last, hour_ending):
        return None
    start -= 60 if hour_ending else 0
    # "6:01 am to 9:59 pm" is how some tariffs keep neighbouring periods apart.
    start, end = (minute + {1: -1, 14: 1}.get(minute % 15, 0) for minute in (start, end))
    return Hours(start % DAY_MINUTES, end % DAY_MINUTES or DAY_MINUTES)


def _has_half(point: str) -> bool:
    return point.endswith(("am", "pm")) or "noon" in point or "midnight" in point


def _on_24_hour_clock(first: str, last: str, hour_ending: bool) -> bool:
    if _has_half(first) or _has_half(last):
        return False
    military = first[:4].isdecimal() and len(first) >= 4 and (last.endswith("s") or first.startswith("0"))
    afternoon = max(_minutes(first) or 0, _minutes(last) or 0) >= _NOON + 60
    return hour_ending or military or (":" in first and ":" in last and (afternoon or first.startswith("0")))


def _minutes(point: str) -> int | None:
    if "noon" in point or "midnight" in point:
        return _NOON if "noon" in point else 0
    digits, *rest = re.findall(r"\d+", point)
    hour, minute = (
        divmod(int(digits), 100) if len(digits) == 4 else (int(digits), int(rest[0]) if rest else 0)
    )
    if minute > 59 or hour > (12 if _has_half(point) else 24):
        return None
    if _has_half(point):
        hour = hour % 12 + (12 if point.endswith("pm") else 0)
    return hour * 60 + minute
