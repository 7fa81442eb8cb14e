"""Find where a schedule starts in text that has lost its pages."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tariffbook.extract.converted.dating import read_changes
from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.identity.headings import is_caption
from tariffbook.extract.identity.titles import Title, is_lone_code, parse_title
from tariffbook.extract.identity.utilities import find_utility
from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.extract.sections import heading_of, is_titled, is_topic
from tariffbook.model.months import MONTHS
from tariffbook.model.page import Line, Style

_LONGEST, _MOST_LINES = 170, 4
_OPENERS = re.compile(
    r"(?i)(?:[\dA-Z]{1,3}[.)]\s+)?(availab|applica|eligib)[a-z]+(?: of service)?\s?(?:[:\t.–—-]|$)"
)
_OFFER = re.compile(
    r"(?i)(?:this|the following) (?:rate|schedule|rate schedule)"
    r" (?:is available|applies|shall apply|is applicable)"
)
_RUN_IN_OPENER = re.compile(
    r"(?<=[A-Z\d)”\"]) (?=(?:AVAILABILITY|APPLICABILITY)(?::|$)|(?:Availability|Applicability):)"
)
_KINDS_OF_POWER = re.compile(r"(?i)(?:\S+ )?(?:all|bulk|firm|green|solar|standby|temporary|natural) \w+")
_PREFACES = re.compile(
    r"(?i)(?:[\dA-Z]{1,3}[.)]\s+)?(?:definitions?|purpose|territory|description)\s?(?:[:\t]|$)"
)
_NOUNS = re.compile(
    r"(?i)\b(?:service|rates?|schedule|rider|tariff|lighting|lights|program|policy|fees|charges|deposits?"
    r"|adjustment|clause|factor|surcharge|metering|time.of.(?:use|day)|residential|commercial|industrial)\b"
)
_CLASSES = re.compile(
    r"(?i)\b(?:residential|domestic|commercial|industrial|irrigation|agricultural|farm|municipal|interruptible"
    r"|(?:general|large|small|medium) (?:service|power|general)|(?:outdoor|street|security|area) light\w*)\b"
)
# Titles of sheets that are no rate schedule, and that no section of one bears.
_OTHER_SHEETS = re.compile(
    r"(?i)(?:table of )?contents|index(?: of .*)?|.*\b(?:communities|territory|areas?|counties) served"
    r"|(?:schedule of |miscellaneous |service |special |other )+(?:fees|charges)(?: (?:and|&) \w+)?"
    r"|fees (?:and|&) \w+"
    r"|(?:\w+ ){0,2}deposits?|.* (?:policy|rider|program)|(?:general|service) (?:rules and )?regulations"
)
_CLAUSE = re.compile(r"(?i)(?=.*\b(?:cost|fuel|power|storm|gas)\b).* (?:adjustment|clause|surcharge|factor)")
_SECTION_LEADS = re.compile(
    r"(?i)(?:determination|definition|calculation|changes) (?:of|to)\b|.* of service$"
)
_SUBJECT = re.compile(r"(?i)subject:\s+(\D{4,60}?)(?:\s+(?:number|no\.)|\s*$)")
_CONTENTS_ENTRY = re.compile(r"(?<![Nn][Oo]\.)(?<!ule|ULE|ate|ATE)[ .]\d{1,3}\.\d{1,3}$")
_DESIGNATION = re.compile(r"(?i)\b(?:schedule|designation|code)\s?:\s")
_DATE_PART = re.compile(
    r"\(?\b(?:Effective|EFFECTIVE)\b.*|\((?:[A-Z][A-Za-z]{2,17}\.? )(?:\d{1,4}, )?\d{4,8}\)\*?"
    rf"|(?<= )(?i:{'|'.join(MONTHS)}) (?:\d{{1,2}}, )?\d{{4}}$"
)
_EXHIBIT = re.compile(
    r"(?i)\b(?:comparisons?|income statement|cost.of.service(?= study|$)|rate of return|proof of revenue"
    r"|summary of (?:revenue|rate|changes|present|proposed)|executive summary|bill impacts?"
    r"|(?:typical|sample) (?:\w+ )?bills?|(?:present|current|existing) (?:and|&|vs\.?|versus) proposed"
    r"|certificate of service|resolution no)\b"
)


class Heading(NamedTuple):
    title: Title
    size: int
    """How many lines it takes."""
    opens: bool
    """A section follows with which schedules open."""


def names_a_schedule(text: str, *, coded: bool = False) -> bool:
    return bool((not coded and _NOUNS.search(text)) or parse_title(text).code)


def opener(line: Line) -> str | None:
    """The stem of the heading, where the line starts a section with which schedules open."""
    found = _OPENERS.match(line.text)
    return found[1].lower() if found else None


def parted_from_opener(line: Line) -> list[Line]:
    """A title and the opening section that a converter ran on to it, as two lines."""
    found = (
        _RUN_IN_OPENER.search(line.text, 0, _LONGEST)
        if "ILITY" in line.text or "ility:" in line.text
        else None
    )
    title, rest = (line.cut(0, found.start()), line.cut(found.end())) if found else (None, None)
    named = title and is_title_like(title) and (_CLASSES.search(title.text) or parse_title(title.text).code)
    return [title, rest] if named and title and rest else [line]


def is_exhibit_title(line: Line) -> bool:
    return is_title_like(line) and bool(_EXHIBIT.search(line.text))


def is_title_like(line: Line) -> bool:
    text = _DATE_PART.sub("", line.text).strip() if len(line.text) <= _LONGEST else ""
    if not text or text[-1] in ":;," or (text[-1] == "." and not text.isupper()) or text[0] in "-•*":
        return False
    if text.count("\t") > 1 or ("\t" in text and not _ends_in_code(text)):
        return False
    if (
        opener(line)
        or _PREFACES.match(text)
        or _CONTENTS_ENTRY.search(text)
        or next(find_amounts(text), None)
    ):
        return False
    if ":" in text and not (_DESIGNATION.search(text) or parse_title(text.partition(":")[0]).code):
        return False
    return any(map(str.isalpha, text)) and (line.heading > 0 or is_titled(text))


def is_rate_class(text: str) -> bool:
    return bool(_CLASSES.search(text) or _KINDS_OF_POWER.fullmatch(text))


def _ends_in_code(text: str) -> bool:
    """Whether the second of two cells gives a code, by itself or under the first one's caption."""
    caption, _, cell = text.partition("\t")
    return bool(parse_title(cell).code or (is_caption(caption) and parse_title(text).code == cell))


def _is_stressed(line: Line) -> bool:
    capitals = sum(map(str.isupper, line.text)) > 2 * sum(map(str.islower, line.text))
    return capitals or line.heading > 0 or line.has_style(Style.BOLD, 0, 1)


def _is_date(line: Line) -> bool:
    if len(line.text) > _LONGEST or line.text.endswith(":") or "$" in line.text:
        return False
    dates = find_dates(line.text)
    whole = bool(dates) and dates[0].end - dates[0].start >= len(line.text) - 2
    return whole or bool(_DATE_PART.match(line.text) and read_changes(line.text))


def title_date(lines: Sequence[Line]) -> list[Line]:
    """The part of a title that gives its date."""
    for line in lines:
        found = _DATE_PART.search(line.text)
        if dated := line.cut(found.start()) if found else line if _is_date(line) else None:
            return [dated]
    return []


def find_heading(lines: Sequence[Line], start: int, *, at_top: bool) -> Heading | None:
    """The title of a schedule or sheet that starts at this line. `at_top` says that a page starts there."""
    first = lines[start]
    if at_top and (subject := _SUBJECT.match(first.text)):
        named = parse_title(subject[1])
        return Heading(named if named.code else Title(None, subject[1]), 1, True)
    if not is_title_like(first):
        return None
    run = _title_lines(lines[start : start + _MOST_LINES])
    following = lines[start + len(run)] if start + len(run) < len(lines) else None
    title = _parse(run)
    opens = following is not None and bool(opener(following))
    if not _starts_title(run, opens, at_top) or not (title.code or title.title or title.continued):
        return None
    if opens or title.continued:
        return Heading(title, len(run), opens) if opens or at_top or _is_stressed(first) else None
    prefaced = following is not None and bool(_PREFACES.match(following.text))
    sectioned = prefaced or (following is not None and is_topic(heading_of(following) or ""))
    offered = following is not None and at_top and _is_offered(first, following)
    # A caption may stand between a clause's title and its opening section.
    later = lines[start + len(run) + 1 : start + len(run) + 2]
    offered |= at_top and bool(clause_heading(first)) and any(map(opener, later))
    if offered or _stands_alone(first, title, at_top, sectioned):
        return Heading(title, len(run), prefaced)
    title = _parse(run[:1])
    return Heading(title, 1, False) if at_top and _OTHER_SHEETS.fullmatch(title.title or "") else None


def clause_heading(line: Line) -> Heading | None:
    """The title of an adjustment clause, which reads just like the section that refers to one."""
    title = _parse([line]) if is_title_like(line) and _is_stressed(line) else None
    if title and _CLAUSE.fullmatch(title.title or "") and not title.continued:
        return Heading(title, 1, False)
    return None


def card_heading(lines: Sequence[Line]) -> Heading | None:
    """A class of service with its code, straight over its prices."""
    title = _parse(lines[:1]) if is_title_like(lines[0]) else None
    if not (title and title.code and _CLASSES.search(title.title or "")):
        return None
    priced = any(amount.form.is_money for line in lines[1:] for amount in find_amounts(line.text))
    return Heading(title, 1, False) if priced else None


def _title_lines(lines: Sequence[Line]) -> list[Line]:
    run = [lines[0]]
    for line in lines[1:]:
        aside = line.text.startswith("(") and is_title_like(line)
        aside |= len(line.text) < 12 and not (so_far := _parse(run)).code and is_lone_code(line.text, so_far)
        named = is_title_like(line) and not is_topic(line.text) and not _SECTION_LEADS.match(line.text)
        if not (aside or _is_date(line) or (named and names_a_schedule(line.text))):
            break
        if not aside and _parse(run).continued:
            break
        run.append(line)
    return run


def _starts_title(run: Sequence[Line], opens: bool, at_top: bool) -> bool:
    """False where the first line only ends the text above the real title."""
    first = run[0]
    if len(run) > 1 and not at_top and _is_stressed(run[1]) > _is_stressed(first):
        return False
    if len(run) > 1 and first.heading > run[1].heading > 0:
        return False
    if at_top and (len(run) == 1 or _is_stressed(first)):
        return True
    return names_a_schedule(first.text) or (opens and len(run) == 1 and _is_stressed(first))


def _is_offered(title: Line, following: Line) -> bool:
    """Whether a sentence does the work of an Availability heading."""
    named = bool(_CLASSES.search(title.text) or _NOUNS.search(title.text)) and not is_topic(title.text)
    return named and _is_stressed(title) and bool(_OFFER.match(following.text))


def _stands_alone(first: Line, title: Title, at_top: bool, sectioned: bool) -> bool:
    """Whether these are a title although no opening section follows."""
    words = title.title or ""
    if at_top and sectioned and _CLAUSE.fullmatch(words):
        return True
    if _SECTION_LEADS.match(words) or (is_topic(first.text) and not title.code):
        return False
    if at_top:
        return bool(
            title.code or _OTHER_SHEETS.fullmatch(words) or (_CLASSES.search(words) and _NOUNS.search(words))
        )
    designated = bool(title.code) and bool(re.search(r"(?i)\b(?:schedule|rider)\b", first.text))
    classed = bool(_CLASSES.search(words)) and (sectioned or bool(title.code))
    return _is_stressed(first) and (designated or classed)


def _parse(run: Sequence[Line]) -> Title:
    text = "\n".join(_DATE_PART.sub("", line.text).strip() for line in run if not _is_date(line))
    utility = find_utility(text.partition("\n")[0])
    if utility and text.lower().startswith(utility.lower()):
        text = text[len(utility) :].lstrip(" ,.")
    return parse_title(text)
