"""What makes two sheets the same sheet, or sheets of the same schedule."""

import re

from tariffbook.model.numbering import normal_number
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Sheet

_ALPHANUMERIC = re.compile(r"[^\W_]+")
_SERIAL = re.compile(r"\d{4,}-?[A-Z]?")
_IDLE_WORDS = frozenset(
    {"and", "clause", "continued", "for", "no", "of", "rate", "schedule", "service", "tariff", "the", "to"}
)


def squeezed(text: str | None) -> str:
    """Letters and digits alone, in lower case."""
    return "".join(_ALPHANUMERIC.findall((text or "").casefold()))


def telling_words(text: str | None) -> list[str]:
    """The words that tell one title or label from another, in the singular."""
    words = (word.removesuffix("s") or word for word in _ALPHANUMERIC.findall((text or "").casefold()))
    return [word for word in words if word not in _IDLE_WORDS]


def number_key(sheet: Sheet) -> str | None:
    return normal_number(sheet.number) if sheet.number else None


def schedule_key(sheet: Sheet) -> str | None:
    return squeezed(sheet.schedule) or squeezed(sheet.title) or None


def same_book(one: Sheet, other: Sheet) -> bool:
    return one.book is None or other.book is None or one.book == other.book


def is_whole_schedule(sheet: Sheet) -> bool:
    """Whether a schedule stands in for its sheets, because their numbers are absent or were lost."""
    return sheet.number is None or (sheet.medium is Medium.CONVERTED and schedule_key(sheet) is not None)


def is_serial(number: str | None) -> bool:
    """Some commissions give every new revision the next number of one long series."""
    return bool(number and _SERIAL.fullmatch(number))
