"""Terms that alter or stand in for the meter's readings: voltage, losses, estimates, odd periods."""

import re
from collections.abc import Iterator
from decimal import Decimal

from tariffbook.extract.provisions.prose import NUMBER, PERCENT, Passage, Sentence, number
from tariffbook.model.provision import EstimatedUse, Proration, Provision, Reduction

_I = re.IGNORECASE
_LEVEL = re.compile(r"\b(?:sub-?transmission|transmission|primary|secondary)\b", _I)
_DOWN = re.compile(r"reduc|discount|decreas|deduct", _I)
_UP = re.compile(r"increas|added|surcharge", _I)
_MULTIPLIER = re.compile(r"multipl\w+ by (?:a factor of )?(0?\.9\d{1,3}|1\.0\d{1,3})\b", _I)
_READINGS = re.compile(
    r"\b(?:kwh|kw|kilowatt|readings?|registrations?|quantities|metered (?:demand|energy)|measured)\b"
    r"(?! charge)",
    _I,
)
_KINDS = {
    "demand": re.compile(r"\bdemand|\bkw\b|kilowatts?\b(?![- ]?hour)", _I),
    "energy": re.compile(r"\benergy|\bkwh|kilowatt[- ]?hour", _I),
}
_ESTIMATE = re.compile(rf"({NUMBER}) ?kwh(?:\b|/)", _I)
_DAYS = re.compile(r"\b(?:(less|fewer|shorter) than|(more|greater|longer) than|exceeds?) (\d\d)\b", _I)
_BETWEEN = re.compile(r"\b(2\d) (?:to|and|through) (3\d) days", _I)
_MONTH_DAYS = re.compile(r"\b(30|31)[- ]day (?:\w+ )?(?:month|period|basis)|\b(?:to|by) (30|31)\b", _I)
_PRORATED = {
    "fixed": re.compile(
        r"\b(?:customer|service|fixed|basic|facilities|monthly|minimum) (?:\w+ )?charges?|\bbills?\b", _I
    ),
    "demand": re.compile(r"\bdemand\b|\bbills? (?:shall|will|is|are)", _I),
    "blocks": re.compile(r"\bblocks?\b|\btiers?\b|\bbills? (?:shall|will|is|are)", _I),
}
_MOST_PERCENT = Decimal(15)
_UNPRICED_TOPICS = re.compile(
    r"(?:adjustment|compensation) for .*losses|loss(?:es)? adjustment|facilities investment|maximum "
    r"(?:\w+ )?(?:charge|bill|rate)|rate limiter|(?:bill|rate|price) cap\b"
)


def read_reductions(passage: Passage) -> Iterator[Provision]:
    if _UNPRICED_TOPICS.search(passage.topic) and passage.sentences:
        yield passage.sentences[0].not_understood(passage.topic)
    if not passage.mentions("primary", "transmission") or not passage.mentions("%", "percent", "multipl"):
        return
    if "power factor" in passage.topic:
        return
    before = ""
    for sentence in passage.sentences:
        if re.search(r"%|percent|multipl", sentence.lower) and re.search(
            r"voltage|meter|primary", sentence.lower + passage.topic
        ):
            yield from _reductions(sentence, before, passage.heading)
        before = sentence.printed


def _reductions(sentence: Sentence, before: str, heading: str) -> Iterator[Reduction]:
    text = sentence.text
    if re.search(r"power factor|contract|highest|rating|ratchet|late", sentence.lower):
        return
    multiplier = _MULTIPLIER.search(text)
    if not (multiplier or _DOWN.search(text) or _UP.search(text)):
        return
    sign = 1 if _DOWN.search(text) else -1
    shares = [(multiplier, 100 - number(multiplier[1]) * 100)] if multiplier else []
    shares = shares or [(found, sign * number(found[1])) for found in PERCENT.finditer(text)]
    levels = _levels(text, [found for found, _ in shares]) or _LEVEL.findall(f"{before} {heading}")[-1:]
    if len(levels) != len(shares):
        return
    metered = bool(_READINGS.search(text)) and not re.search(
        r"\b(?:charges?|bill|rates?)\b(?! schedule)", text.split(",")[-1] + text[-200:], _I
    )
    of = tuple(kind for kind, pattern in _KINDS.items() if pattern.search(text))
    for level, (found, percent) in zip(levels, shares, strict=True):
        if abs(percent) <= _MOST_PERCENT:
            whole = ("demand", "energy") if metered else ("fixed", "demand", "energy")
            yield Reduction(
                level.lower(), percent.normalize() + 0, of or whole, sentence.source(found[1]), metered
            )


def _levels(text: str, shares: list[re.Match[str]]) -> list[str]:
    """The voltage that goes with each share: the one right after it, else the nearest before."""
    levels: list[str] = []
    since = 0
    for found in shares:
        after = re.match(rf" (?:for|at|if|when) (?:\w+ ){{0,4}}?({_LEVEL.pattern})", text[found.end() :], _I)
        named = (
            [after[1]]
            if after
            else _LEVEL.findall(text, since, found.start()) or _LEVEL.findall(text, found.end())[:1]
        )
        levels += named[-1:]
        since = found.end() + (after.end() if after else 0)
    return levels


def read_estimates(passage: Passage) -> Iterator[EstimatedUse]:
    if not (
        passage.mentions("kwh") and passage.mentions("estimate", "unmetered", "not metered", "lumen", "watt")
    ):
        return
    column = None
    for line in passage.lines:
        cells = line.text.split("\t")
        if len(cells) < 2:
            continue
        stated = next((i for i, cell in enumerate(cells) if i and _ESTIMATE.match(cell)), None)
        if stated is None and not re.search(r"\d", line.text):
            column = next(
                (i for i, cell in enumerate(cells) if re.search(r"(?i)(?<!per )\bkwh\b", cell)), column
            )
        at = stated or column
        figure = re.match(NUMBER, cells[at]) if at and at < len(cells) else None
        if figure and not any("$" in cell or "¢" in cell for cell in cells[:at]):
            yield EstimatedUse(" ".join(cells[:at]), number(figure[0]), line.source())


def read_proration(passage: Passage) -> Iterator[Proration]:
    for sentence in passage.saying("prorat", "pro-rat", "pro rata"):
        text = sentence.text
        of = tuple(what for what, pattern in _PRORATED.items() if pattern.search(text))
        about_periods = re.search(
            r"\bdays?\b|initial|final|opening|closing|partial month|fraction of a month", text, _I
        )
        if (
            not of
            or not about_periods
            or re.search(
                r"(?i)\bnot? (?:be )?pro|rate change|change in rates?|season|refund|outage|interrupt", text
            )
        ):
            continue
        basis = _MONTH_DAYS.search(text)
        rule = Proration(sentence.source(), of, int(basis[1] or basis[2]) if basis else 30)
        between = _BETWEEN.search(text)
        shortest = [int(between[1])] if between else [int(d[3]) for d in _DAYS.finditer(text) if d[1]]
        longest = [int(between[2])] if between else [int(d[3]) for d in _DAYS.finditer(text) if not d[1]]
        # "Less than thirty days" means less than a month, not every February.
        yield Proration(
            rule.source,
            of,
            rule.month_days,
            next((days for days in shortest if days < rule.month_days), rule.shortest),
            next((days for days in longest if days > rule.month_days), rule.longest),
        )
