"""A schedule's heading, as a code and a title."""

import re
from typing import NamedTuple

_CONTINUED = re.compile(r"[-–(\s]*\b(?:continued|cont'?d|cont\.)[.)\s]*", re.IGNORECASE)
_CODE = re.compile(
    r"(?i:\b(?:rate\s+schedule|schedule|rate|rider)(?:\s+no\.?)?)[\s:\"“]+"
    r"(?P<code>(?:[A-Z]{1,4}|[A-Z]*\d[A-Z\d.]*)(?:-[A-Z\d]{1,4})*)(?![\w-])[\"”]?"
)
_NOT_CODES = frozenset({"OF", "FOR", "AND", "THE", "TO", "PER", "CODE", "NO"})


class Title(NamedTuple):
    code: str | None
    title: str | None
    continued: bool = False


def parse_title(text: str) -> Title:
    """Part a heading of one or more lines into the schedule's code and its name."""
    words, continued = _CONTINUED.subn(" ", " ".join(text[:400].split()))
    found = next((match for match in _CODE.finditer(words) if match["code"] not in _NOT_CODES), None)
    if found:
        words = f"{words[: found.start()]} {words[found.end() :]}"
    return Title(
        found["code"] if found else None, " ".join(words.split()).strip(" -–:,") or None, continued > 0
    )
