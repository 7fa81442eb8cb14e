"""The effective date of a sheet whose header and footer give none."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from tariffbook.extract.identity.dates import FoundDate, find_dates
from tariffbook.extract.identity.dating import applies_to
from tariffbook.extract.identity.title_block import is_date_note
from tariffbook.model.component import Certainty
from tariffbook.model.page import Line
from tariffbook.model.sheet import Sheet

_TITLE_LINES = 4
_LABEL = re.compile(r"(?:^|\t)\(?(?:rates? )?effective\b[^$]{0,50}$", re.IGNORECASE)
_IN_TITLE = re.compile(r"\bEffective:? $|\bEFFECTIVE:? $")
_RATE_CARD = re.compile(r"\b(?:rates|prices|charges) (?:for|as of|beginning|starting) $", re.IGNORECASE)
_SENTENCE = re.compile(
    r"\b(?:(?:th(?:is|ese)|the (?:above|following|foregoing)) (?:\w+ ){0,2}"
    r"(?:schedule|rates?|ordinance|resolution|tariff)[^.]{0,40}(?:effective|take effect|in effect)"
    r"|effective date[:.\s])[^.$]{0,90}$",
    re.IGNORECASE,
)


def with_stated_date(sheet: Sheet, lines: Sequence[Line]) -> Sheet:
    """An undated sheet takes the date from which the lines say it applies, if they name only one."""
    if sheet.effective:
        return sheet
    stated: dict[date, tuple[Line, FoundDate, Certainty]] = {}
    for index, line in enumerate(lines):
        for found in find_dates(line.text[:400]):
            if certainty := _certainty(lines, index, found):
                stated.setdefault(found.value, (line, found, certainty))
    if len(stated) != 1:
        return sheet
    ((line, found, certainty),) = stated.values()
    return replace(
        sheet,
        effective=found.value,
        effective_certainty=certainty,
        applies_to=applies_to(line.text),
        cited={**sheet.cited, "effective": line.source(found.start, found.end)},
    )


def _certainty(lines: Sequence[Line], index: int, found: FoundDate) -> Certainty | None:
    """A date is read where it is labelled as a field is, and inferred where a sentence gives it."""
    text = lines[index].text
    lead, titling = text[: found.start], index < _TITLE_LINES
    last = len(text[found.end :].partition("\t")[0]) < 25 and "$" not in text
    if last and (_LABEL.search(lead) or (titling and _IN_TITLE.search(lead))):
        return Certainty.READ
    if last and titling and _RATE_CARD.search(lead):
        return Certainty.INFERRED
    above = lines[index - 1].text[-120:] if index else ""
    if (titling and is_date_note(text)) or _SENTENCE.search(f"{above} {lead}"):
        return Certainty.INFERRED
    return None
