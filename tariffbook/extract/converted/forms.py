"""The printed form around a sheet, whose boxes a converter runs into lines."""

import re

from tariffbook.extract.identity.furniture import has_money, is_form_text
from tariffbook.extract.identity.utilities import is_trading_name, is_utility
from tariffbook.extract.sections import is_titled
from tariffbook.model.page import Line

_LONGEST = 160
_CAPTION = re.compile(
    r"(?i)classification of service|(?:electric|gas|water|wastewater|sewer) (?:tariff|service)"
    r"|section no\.? \w{1,4}|(?:rate book|tariff|rates) for [\w ]{1,30} service"
)
_BOX = re.compile(r"(?i)code no\.? ?\d+|schedule consists of.{0,30}|state of [a-z ]{4,14}|applying to")
_FIELD = re.compile(r"(?i)(?:effective|revision|sheet): \S|page \d+ of \d+$|cancels and supersedes$")


def is_printed_form(text: str) -> bool:
    """Whether the words are the same on every sheet of a tariff."""
    if len(text) > _LONGEST or "$" in text or "\t" in text or not is_titled(text):
        return False
    return bool(is_form_text(text) or _CAPTION.fullmatch(text) or _BOX.fullmatch(text))


def is_name(text: str) -> bool:
    """Whether a line at the top of a page is the utility's name, though it may not say what it sells."""
    return len(text) < _LONGEST and (is_utility(text) or is_trading_name(text))


def boxes(line: Line) -> list[Line]:
    """A row of the form as a line for each box, less the boxes that say nothing of the sheet."""
    cells = line.text.split("\t")
    if len(cells) != 2 or len(line.text) > _LONGEST or has_money(line.text) or "ssued" in line.text:
        return [line]
    named = bool(_CAPTION.fullmatch(cells[1])) and is_utility(cells[0])
    named = named or (is_form_text(cells[0]) and cells[1].lower().startswith("sheet no"))
    if not (named or any(map(_BOX.fullmatch, cells)) or _FIELD.match(cells[1])):
        return [line]
    parted = (line.cut(0, len(cells[0])), line.cut(len(cells[0])))
    return [own for own in parted if own and not _BOX.fullmatch(own.text)]
