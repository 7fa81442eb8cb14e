"""Tell the remains of page headers and footers from the text of the tariff."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import takewhile

from tariffbook.extract.converted.dating import read_changes
from tariffbook.extract.converted.forms import is_name, is_printed_form
from tariffbook.extract.converted.titles import is_rate_class, is_title_like, names_a_schedule
from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.identity.furniture import SERIES
from tariffbook.extract.identity.phrases import find_labels
from tariffbook.extract.identity.utilities import find_utility
from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.extract.sections import is_titled, is_topic
from tariffbook.model.page import Line


class Part(Enum):
    BODY = auto()
    LETTER = auto()
    DIVIDER = auto()
    """A page that only announces what follows, such as "Legislative Format"."""
    UTILITY = auto()
    RUNNING = auto()
    """The rest of a running head: the tariff's volume, the utility's address, "Page 2 of 4"."""
    HEADER = auto()
    ISSUER = auto()
    """The words "Issued by", which a page has once."""
    SIGNATURE = auto()
    DATE = auto()
    BLANK = auto()
    BALLOON = auto()
    """Struck text that a word processor printed in the margin, away from its place."""
    SPECK = auto()
    """A page number, or dirt that the converter took for a character."""


_SHORT = 160
_SALUTATION = re.compile(
    r"(?i)dear\s|to whom it may|(?:ladies and )?gentlemen\b|(?:re|in re):\s"
    r"|(?:to the commission|commissioners|good (?:morning|afternoon)|(?:mr|mr?s)\. [\w-]{2,20})[:,]$"
)
_ENCLOSING = re.compile(r"(?i)please find\b|(?:enclosed|attached),? (?:is|are|please|you will|for)\b")
_BALLOON = re.compile(r"Deleted: ")
_MARGIN_NOTE = re.compile(r"Formatted(?::| Table$|$)|Field Code Changed|Comment(?:ed)? \[\w{1,12}\]")
_NAME_CAPTION = re.compile(r"(?i)^name of (?:company|utility):?\s")
_CLOSING = re.compile(
    r"(?i)(?:sincerely|respectfully|cordially|(?:very )?truly yours|yours (?:very )?truly"
    r"|(?:best |kind )?regards)\b|(?:thank you|thanks|best|enclosures?|attachments?)\W?$"
)
_OPENER = re.compile(r"(?i)(?:availability|applicability)\b")
_LETTERHEAD_LINES, _LETTER_LINES = 40, 250
_ISSUER = re.compile(r"(?i)[\W_]{0,6}(?:i?ssued|lssued|approved|authorized)\s+by\b|issuing officer")
_ISSUE_DATE = re.compile(r"(?i)(?:date (?:of )?issued?|issued?(?: date| on)?|adopted|approved|filed)\b")
_EFFECTIVE = re.compile(r"(?i)(?<![a-z])(?:date )?effective(?: date)?(?![a-z])")
_BARE_DATE = re.compile(
    r"[\W_]{0,8}(?:\d{1,4}/\d{1,4}/\d{2,8}|[A-Z][A-Za-z]{2,17}\.? \d{1,4}, \d{4,8})[\W_]{0,8}"
)
_OFFICE = re.compile(
    r"(?i)\b(?:president|v\.?p|c\.?[efo]\.?o|manager|director|secretary|treasurer|chair\w*|officer|mayor|clerk"
    r"|superintendent|administrator)\b"
)
_NAME_OR_TOWN = re.compile(r"[A-Z][a-z.]+(?:,? [A-Z][A-Za-z.'’-]*){1,3}")
_ADDRESS = re.compile(r"\d|P\.? ?O\.? |[\w. ]{3,25}, [A-Za-z]{2,14}\b|(?i:inc)\b")
_CANCELS = re.compile(r"(?i)(?:cancel+(?:s|ing)|super[sc]ed(?:es|ing)|replac(?:es|ing))\b(?: (?:and|&) \w+)?")
_HEADER_WORD = re.compile(r"(?i)\b(?:sheet|page|leaf|revision)\b")
_REVISED = re.compile(r"(?i)revis|original|amended|\brev\b")
_REVISION = re.compile(
    r"(?i)(?:super[sc]eding |cancel+ing )?revision(?:(?: no\.?)?:? \d{1,4}|: [a-z-]{3,20})"
)
_PAGE_NUMBER = re.compile(r"(?i)page \d{1,3}(?: of \d{1,3})?|[-–] ?\d{1,3} ?[-–]|[\W_]+|\d")
_PAGE_OF = re.compile(r"(?i)\bpage \d{1,3} of \d{1,3}\b")
_VOLUME_OR_ADDRESS = re.compile(
    r"(?i:\bvolume (?:no\.? )?[\dIVX]{1,4}\b|\b(?:electric|gas|water) tariff\b)|^P\.? ?O\.? Box \d"
    r"|^[A-Z][\w. ]{2,25}, [A-Za-z]{2,14},? \d{5}\b"
)
_ON_OR_AFTER = re.compile(r"(?i)(?:on (?:and|or) after|on|after|beginning) [A-Z\d]")
_CARRIED_OVER = re.compile(r"(?i)\(?continued (?:on|to|from)\b.{0,40}")
_BLANK = re.compile(
    r"(?i)\W{0,3}(?:(?:th(?:is|e) )?(?:page|sheet|leaf|rider|(?:rate )?schedule|rate|tariff) )?"
    r"(?:is |has been |was )?"
    r"(?:(?:intentionally |purposely )?(?:left )?blank(?: intentionally)?|(?:reserved|held) for future use"
    r"|reserved|withdrawn|cancel+ed|discontinued|deleted)\W{0,3}"
)
_DIVIDER_WORD = re.compile(
    r"[a-d]|and|for|in|of|only|the|with|showing|appendix|attached|attachment|exhibit|changes|changed|cop(?:y|ies)"
    r"|formats?|pages?|sheets?|rates?|schedules|tariffs?|versions?|purposes?|revisions|type"
    r"|clean|final|new|proposed|revised|legislative|red|lined?|redline[ds]?|mark(?:ed|up)?|up|track(?:ed)?"
    r"|strike(?:out|through)?|out|through"
    r"|current|existing|historical|information(?:al)?|present|previous(?:ly)?|prior|reference|superseded"
)
_DIVIDER_KEY = re.compile(
    r"clean|red ?line|legislative|strike|marked|mark ?up|track|information|reference|final"
    r"|(?:proposed|new|revised|previous|prior|existing|current|superseded).* (?:tariff|sheet|schedule|page)"
)
_DIVIDER_LINES = 4
_FORM_LINES, _TOP_LINES = 6, 3
_SIGNATURE_LINES = 5
_DATE_LINE_WORDS = 16


def classify(lines: Sequence[Line]) -> list[Part]:
    """What part of its page each line is."""
    parts = [Part.BODY] * len(lines)
    for span in _letters(lines):
        parts[span.start : span.stop] = [Part.LETTER] * len(span)
    signature_room = 0
    for index, line in enumerate(lines):
        if _BALLOON.match(line.text) or _MARGIN_NOTE.match(line.text):
            parts[index] = Part.BALLOON if _BALLOON.match(line.text) else Part.SPECK
        elif parts[index] is not Part.BODY or len(line.text) > _SHORT:
            signature_room = 0
        elif size := _divider_size(lines[index : index + _DIVIDER_LINES + 1]):
            parts[index : index + size] = [Part.DIVIDER] * size
        else:
            part = parts[index] = _part(lines, index, parts[index - 1], signature_room > 0)
            signature_room = _SIGNATURE_LINES if part is Part.ISSUER else signature_room - 1
            signature_room *= part is not Part.BODY
    _widen_headers(lines, parts)
    return parts


def _widen_headers(lines: Sequence[Line], parts: list[Part]) -> None:
    """A header takes in the words of the printed form above and below it."""
    for start in [index for index, part in enumerate(parts) if part is Part.HEADER]:
        for step in (1, -1):
            for index in range(start + step, start + step * _FORM_LINES, step):
                if not 0 <= index < len(lines) or parts[index] not in (Part.BODY, Part.UTILITY, Part.RUNNING):
                    break
                if parts[index] is Part.BODY and not is_printed_form(lines[index].text):
                    break
                parts[index] = Part.RUNNING if parts[index] is Part.BODY else parts[index]


def _letters(lines: Sequence[Line]) -> list[range]:
    spans: list[range] = []
    for index, line in enumerate(lines):
        floor = spans[-1].stop if spans else 0
        encloses = not spans and index < _LETTERHEAD_LINES and _ENCLOSING.match(line.text)
        if index < floor or not (encloses or _SALUTATION.match(line.text)):
            continue
        end = index + 1
        for ahead in range(index + 1, min(len(lines), index + _LETTER_LINES)):
            if _OPENER.match(lines[ahead].text):
                break
            if _CLOSING.match(lines[ahead].text):
                signed = takewhile(lambda own: _is_signature(own.text, True), lines[ahead + 1 : ahead + 4])
                end = ahead + 1 + len(list(signed))
                break
        above = range(max(floor, index - _LETTERHEAD_LINES), index)
        if any(_OPENER.match(lines[i].text) or "$" in lines[i].text for i in above):
            # After the sheets, a letter starts no higher than its own date.
            above = range(
                next((i for i in above[:-7:-1] if _BARE_DATE.fullmatch(lines[i].text)), index), index
            )
        spans.append(range(above.start, end))
    return spans


def _divider_size(lines: Sequence[Line]) -> int:
    """How many of the lines announce the sheets after them. Converters put each big word on its own line."""
    words: list[str] = []
    size = 0
    for line in lines[:_DIVIDER_LINES]:
        own = re.findall(r"[a-z]+", line.text[:_SHORT].lower())
        if not own or not all(map(_DIVIDER_WORD.fullmatch, own)) or "$" in line.text or "\t" in line.text:
            break
        if size and names_a_schedule(line.text, coded=True):
            break
        words += own
        size += 1
    phrase = " ".join(words)
    is_section = phrase in ("information", "reference", "final") or (size and lines[0].text.endswith(":"))
    return size if _DIVIDER_KEY.search(phrase) and not is_section and lines[0].text[0].isupper() else 0


def _part(lines: Sequence[Line], index: int, before: Part, in_footer: bool) -> Part:
    text = lines[index].text
    if (issuer := _ISSUER.match(text)) and not _is_prose(text[issuer.end() :]):
        return Part.ISSUER
    if _BLANK.fullmatch(text) and (len(text) > 12 or before is not Part.BODY or text.isupper()):
        return Part.BLANK
    if any(amount.form.is_money for amount in find_amounts(text)):
        return Part.BODY
    if _CARRIED_OVER.fullmatch(text) or _PAGE_NUMBER.fullmatch(text):
        return Part.BODY if text in ("$", "+", "=") else Part.SPECK
    if _is_header(text, before):
        # Pages counted within one schedule are not sheet numbers.
        counted = [label for label in find_labels(text) if _PAGE_OF.search(text, label.start, label.end + 8)]
        return Part.RUNNING if counted else Part.HEADER
    if _is_date_line(lines, index, before, in_footer):
        return Part.DATE
    if _is_utility(text) or ((index < _TOP_LINES or before is Part.HEADER) and _is_name_alone(text)):
        return Part.UTILITY
    if (
        before in (Part.HEADER, Part.UTILITY, Part.RUNNING)
        and _VOLUME_OR_ADDRESS.search(text)
        and is_titled(text)
    ):
        return Part.RUNNING
    after_date = before in (Part.DATE, Part.SIGNATURE)
    return Part.SIGNATURE if (in_footer or after_date) and _is_signature(text, in_footer) else Part.BODY


def _is_prose(text: str) -> bool:
    return sum(word.islower() and len(word) > 1 for word in _EFFECTIVE.split(text)[0].split()) > 3


def _is_header(text: str, before: Part) -> bool:
    if _CANCELS.fullmatch(text) or _REVISION.fullmatch(text):
        return before in (Part.HEADER, Part.UTILITY) or (before is Part.DATE and bool(_REVISION.match(text)))
    if (cancels := _CANCELS.match(text)) and SERIES.fullmatch(text[cancels.end() :].strip()):
        return before is Part.HEADER
    labels = find_labels(text) if _HEADER_WORD.search(text) else []
    if not labels:
        return False
    rest = text[: labels[0].start] + " " + text[labels[-1].end :]
    if not is_titled(_CANCELS.sub("", rest)) or re.match(r"(?i)see\b|refer", text):
        return False
    if _REVISED.search(text) or any(label.cancelled for label in labels):
        return not text.endswith(".") or before is not Part.BODY
    # A bare "Sheet No. 4" may be a line of the contents or the end of a wrapped sentence.
    alone = not rest.strip() or _is_utility(rest.strip()) or bool(SERIES.fullmatch(rest.strip()))
    return not text.endswith(".") and alone and ("age" not in text or "." in (labels[0].number or ""))


def _is_date_line(lines: Sequence[Line], index: int, before: Part, in_footer: bool) -> bool:
    text = lines[index].text
    word = _EFFECTIVE.search(text)
    if len(text.split()) > _DATE_LINE_WORDS or text.lower().startswith("subject:"):
        return False
    below = lines[index + 1].text[:_SHORT] if index + 1 < len(lines) else ""
    if word and is_titled(text[: word.end()]) and _ON_OR_AFTER.match(below) and read_changes(below):
        return True
    if before is Part.DATE and _ON_OR_AFTER.match(text) and read_changes(text):
        return True
    if word and not text[word.end() :].strip("\t _") and is_titled(text[: word.start()].strip("_")):
        return in_footer or "date" not in word[0].lower()
    if word and not text[word.end() :].strip(":\t _"):
        return in_footer
    lead = text[: word.start()] if word else ""
    labelled = bool(word and word[0][0].isupper() and is_titled(lead) and len(lead.split()) < 8)
    labelled |= bool(_ISSUE_DATE.match(text))
    if not (labelled or in_footer or _BARE_DATE.fullmatch(text)) or not read_changes(text):
        return False
    if in_footer or before in (Part.HEADER, Part.DATE):
        return not names_a_schedule(text, coded=True) and (labelled or len(text.split()) < 9)
    # A date over prices heads one step of a phased rate, and a date under a title belongs to the title.
    over_prices = index + 1 < len(lines) and any(
        a.form.is_money for a in find_amounts(lines[index + 1].text[:80])
    )
    above = lines[index - 1] if index and before is Part.BODY else None
    under_title = above is not None and (
        (is_title_like(above) and names_a_schedule(above.text))
        or bool(_EFFECTIVE.fullmatch(above.text.rstrip(":")))
    )
    steps = len(find_dates(text)) > 1 and not _ISSUE_DATE.search(text) and "\t" in text
    return not (
        over_prices or under_title or steps or text.endswith(":") or names_a_schedule(text, coded=True)
    )


def _is_utility(text: str) -> bool:
    text = _NAME_CAPTION.sub("", text)
    name = find_utility(text)
    if not name or not text.lower().startswith(name.lower()[:6]):
        return False
    rest = text[len(name) :].strip(" ,.\t")
    return not rest or (bool(_ADDRESS.match(rest)) and is_titled(rest) and not names_a_schedule(rest))


def _is_name_alone(text: str) -> bool:
    return is_name(text) and not is_rate_class(text) and not names_a_schedule(text)


def _is_signature(text: str, in_footer: bool) -> bool:
    if len(text.split()) > 10 or text.endswith(":") or is_topic(text):
        return False
    if _OFFICE.search(text):
        return not _is_prose(text)
    return (
        in_footer
        and bool(_NAME_OR_TOWN.fullmatch(text))
        and not names_a_schedule(text)
        and not _is_label(text)
    )


def _is_label(text: str) -> bool:
    return bool(
        re.search(r"(?i)\b(?:charges?|energy|demand|meter\w*|bill\w*|terms?|peak|power|phase)\b", text)
    )
