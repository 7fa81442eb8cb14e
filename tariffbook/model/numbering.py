"""How sheet numbers such as 4.010, 31-2B and C-7.00 compare and sort."""

import re

_DASHES = re.compile(r"\s*[-‐‑‒–—−]+\s*")
_PARTS = re.compile(r"\d{1,18}|[^\W\d_]+")
_SEPARATORS = re.compile(r"(?<!\d)[\W_]+|[\W_]+(?!\d)")
_BARE_ZERO = re.compile(r"\.0+(?![\d.])")
_LEADING_ZEROS = re.compile(r"^0+(?=\d)")
_BEFORE_LETTERS = re.compile(r"(?<=\d)[-. ](?=[A-Z]+$)|(?<=[A-Z])[- ](?=\d)")


def code_key(code: str) -> str:
    """`GS-1` and `gs 1` are one code, but `1.1` is not `11`."""
    return _SEPARATORS.sub("", code.lower())


def tidy_number(printed: str) -> str:
    """The number as printed, less the typesetter's dashes, spaces and closing stop."""
    return _DASHES.sub("-", " ".join(printed.split())).strip(" .,-")


def normal_number(number: str) -> str:
    """One spelling for all the ways that typists write one number: 15.0-B, 15-b and 15B.

    Digits after a point are kept as they are, since 8.1 and 8.10 are different sheets.
    """
    plain = _BARE_ZERO.sub("", tidy_number(number).upper())
    return _BEFORE_LETTERS.sub("", _LEADING_ZEROS.sub("", plain))


def natural_key(number: str | None) -> tuple[tuple[int, int, str], ...]:
    """A sort key under which 8.9 precedes 8.10, 74 precedes 74f, and no number comes first."""
    parts = _PARTS.findall(normal_number(number or ""))
    return tuple((0, int(part), "") if part.isdecimal() else (1, 0, part) for part in parts)
