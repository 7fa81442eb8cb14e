"""When each season runs, and the months to which a charge is confined."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffbook.extract.provisions.prose import Passage, Sentence
from tariffbook.model.months import MONTHS, Stretch, days_of, find_stretches, months_of
from tariffbook.model.provision import ChargeMonths, Season

_WORDS = ("summer", "winter", "season", "transition", "shoulder", "spring")
SEASON = re.compile(
    r"\b(?:(?:non-? ?)?(?:summer|winter)|transition(?:al)?|spring|autumn"
    r"|fall(?= (?:season|period|months|\()|:)"
    r"|shoulder(?= (?:season|months))"
    r"|(?:(?:non|off|on)-? ?)?(?:peak|heating|cooling|irrigation|high|low|base|wet|dry)"
    r"(?= (?:\w+ )?season))\b",
    re.IGNORECASE,
)
_HOURS = re.compile(r"\d ?[ap]\.?m\b|(?:on|off)-peak (?!season)|\bhours\b|[$¢]", re.IGNORECASE)
_NAMED_AFTER = re.compile(
    r"\)?(?: \w+){0,3} ?(?:\(|[-–:] |(?:shall be|are|is|constitutes?) (?:\w+ ){0,3})", re.IGNORECASE
)
_BY_BILL = re.compile(
    r"\b(?:billing|revenue) (?:months?|cycles?|periods?)|\bbilling \(|\bbills? (?:rendered|issued)",
    re.IGNORECASE,
)
_IN_FIGURES = re.compile(
    r"\b(1[0-2]|0?[1-9])/(\d\d?)( ?[-–] ?| through | thru | to )(1[0-2]|0?[1-9])/(\d\d?)(?![\d/])"
)
_STARRED = re.compile(r"\b((?:non-)?(?:summer|winter))(?: months| season| period)? ?(\*{1,3})", re.IGNORECASE)
_FARTHEST = 130
_ZERO_IN = re.compile(
    r"\bthe ((?:[\w-]+ ){1,4}?)(?:billing )?demand (?:charge )?(?:shall|will|is) (?:be )?(?:zero|not appl"
    r"|waived)",
    re.IGNORECASE,
)
_ONLY_IN = re.compile(
    r"\bthe ((?:[\w-]+ ){0,4}?demand) charges? (?:shall |will |is )?(?:only )?(?:appl\w+|be billed|billed) "
    r"(?:only )?(?:in|during|for)\b",
    re.IGNORECASE,
)


def season_name(words: str) -> str:
    return re.sub(r"^(non|off|on)-? ?", r"\1-", words.lower()).replace("transitional", "transition")


def read_seasons(passage: Passage) -> Iterator[Season | ChargeMonths]:
    for sentence in passage.saying(*_WORDS, "zero", "only"):
        if "/" in sentence.printed:
            sentence = replace(sentence, printed=_IN_FIGURES.sub(_in_words, sentence.printed))
        # One day is the start or end of a season whose wording was not understood.
        if stretches := [s for s in find_stretches(sentence.printed) if len(days_of(s.dates)) > 1]:
            yield from _seasons(sentence, stretches)
            yield from _charge_months(sentence, stretches)
    if passage.mentions("*"):
        yield from _footnoted(passage)
    if (
        named := SEASON.fullmatch(re.sub(r" (?:season|period|months)$", "", passage.topic))
    ) and passage.sentences:
        first = passage.sentences[0]
        if (stretches := find_stretches(first.printed)) and not _HOURS.search(
            first.printed[: stretches[0].start]
        ):
            yield _season(named[0], stretches[0], first)


def _footnoted(passage: Passage) -> Iterator[Season]:
    """`Summer Months*` over a column, and `* June through September` under the table."""
    names = {found[2]: found[1] for line in passage.lines for found in _STARRED.finditer(line.text[:300])}
    for line in passage.lines if names else ():
        stars = line.text[: len(line.text) - len(line.text.lstrip("*"))]
        if stars in names and (stretches := find_stretches(line.text[:300])) and stretches[0].start < 30:
            yield Season(
                season_name(names[stars]), stretches[0].dates, line.source(), bool(_BY_BILL.search(line.text))
            )


def _in_words(found: re.Match[str]) -> str:
    return f"{MONTHS[int(found[1]) - 1]} {found[2]}{found[3]}{MONTHS[int(found[4]) - 1]} {found[5]}"


def _seasons(sentence: Sentence, stretches: Sequence[Stretch]) -> Iterator[Season]:
    text = sentence.printed
    names = list(SEASON.finditer(text))
    if not names:
        return
    if names[0].start() > stretches[0].start and len(names) >= len(stretches):
        for stretch in stretches:
            after = next((name for name in names if name.start() >= stretch.end), None)
            if after and _NAMED_AFTER.fullmatch(text, stretch.end, after.start()):
                yield _season(after[0], stretch, sentence)
        return
    since, index = 0, 0
    while index < len(stretches):
        stretch = stretches[index]
        before = [
            name for name in names if max(since, stretch.start - _FARTHEST) <= name.start() < stretch.start
        ]
        run = _side_by_side(text, stretches[index:])
        # Column headings: the names in one row and the months in the next.
        paired = zip(before[-len(run) :], run, strict=True) if len(before) >= len(run) else ()
        if before and not _HOURS.search(text, before[-1].end(), stretch.start):
            yield from (_season(name[0], own, sentence) for name, own in paired)
        since, index = run[-1].end, index + len(run)


def _side_by_side(text: str, stretches: Sequence[Stretch]) -> list[Stretch]:
    run = [stretches[0]]
    for stretch in stretches[1:]:
        if text[run[-1].end : stretch.start].strip("() "):
            break
        run.append(stretch)
    return run


def _season(name: str, stretch: Stretch, sentence: Sentence) -> Season:
    text = sentence.printed
    by_bill = bool(_BY_BILL.search(text, max(0, stretch.start - 60), stretch.end + 20))
    return Season(
        season_name(name), stretch.dates, sentence.source(text[stretch.start : stretch.end]), by_bill
    )


def _charge_months(sentence: Sentence, stretches: Sequence[Stretch]) -> Iterator[ChargeMonths]:
    months = months_of(dates for stretch in stretches for dates in stretch.dates)
    if found := _ZERO_IN.search(sentence.printed):
        charge = found[1].lower().removeprefix("monthly ").removesuffix("billing ").strip() or "demand"
        yield ChargeMonths(charge, tuple(m for m in range(1, 13) if m not in months), sentence.source())
    elif "only" in sentence.lower and (found := _ONLY_IN.search(sentence.printed)):
        yield ChargeMonths(found[1].lower(), months, sentence.source())
