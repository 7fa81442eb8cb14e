"""Values and messages as someone outside the commission should read them."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from tariffbook.model.component import Component
from tariffbook.model.finding import Finding
from tariffbook.model.phrases import in_series
from tariffbook.reports.rules import RULES

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z]|--)")
_FLAG_ASIDE = re.compile(r" \(--[a-z-]+\)| with --option(?=:)")
_FLAG = re.compile(r"(?<![\w-])--(?:(?:set|factor|quantity) )?([a-z][\w-]+)")
_COMMAND = re.compile(r"`tariffbook |(?<![\w-])--[a-z]{2}|^Ingest ")


def printable(text: str) -> str:
    """Without the characters that XML forbids, or that reorder the text around them."""
    return _UNPRINTABLE.sub(" ", text)


def outward(message: str) -> str:
    """Less its advice on which command to run. What it quotes from a document is left alone."""
    quoted, mark, rest = message.rpartition("”")
    first, *others = _SENTENCE_END.split(_FLAG_ASIDE.sub("", rest))
    kept = " ".join([first, *(one for one in others if not _COMMAND.search(one))])
    return quoted + mark + _FLAG.sub(lambda flag: flag[1].replace("-", " "), kept)


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def money(amount: Decimal, signed: bool = False) -> str:
    return f"{_sign(amount, signed)}${abs(amount):,f}"


def percent(value: Decimal | None) -> str:
    return "" if value is None else f"{_sign(value, True)}{abs(value):,f}%"


def price(component: Component) -> str:
    return f"{component.amount:f}%" if component.per == "percent" else money(component.amount)


def subject(finding: Finding) -> str:
    parts = (finding.sheet and f"Sheet {finding.sheet}", finding.schedule and schedule_name(finding.schedule))
    return ", ".join(filter(None, parts)) or "The filing"


def schedule_name(code: str) -> str:
    """A schedule with no code goes by its title."""
    return code if " " in code or (code.isalpha() and code[6:]) else f"Schedule {code}"


def titled(code: str | None, title: str | None) -> str:
    if not code or code == title:
        return title or ""
    return f"{schedule_name(code)}: {title}" if title else schedule_name(code)


def heading(finding: Finding) -> str:
    return f"{subject(finding)}: {RULES[finding.rule].fault.lower()}"


def see(finding: Finding) -> str:
    """A sentence that cites its places, naming each file once."""
    spots: dict[tuple[str, str], set[int]] = {}
    for source in finding.sources:
        own = spots.setdefault((source.file, "line" if source.page is None else "page"), set())
        own.update(filter(None, [source.page or source.line]))
    cited = [f"{file}, {numbered(unit, sorted(own))}" if own else file for (file, unit), own in spots.items()]
    return f"See {'; '.join(cited)}." if cited else ""


def numbered(noun: str, numbers: Sequence[int]) -> str:
    return f"{noun}{'s' if numbers[1:] else ''} {in_series([str(number) for number in numbers])}"


def _sign(value: Decimal, signed: bool) -> str:
    return "−" if value < 0 else "+" if signed and value else ""
