"""What people type into forms."""

import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from tariffbook.model.errors import WrongCall
from tariffbook.model.usage import FileFormat

_GROUPED = re.compile(r"-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_FORMAT_CHOICES = {"date_order": ("mdy", "dmy"), "decimal": ("point", "comma"), "stamp": ("start", "end")}


def typed_number(text: str) -> str:
    """Without a dollar sign, percent sign or the commas between thousands. Other commas are refused later."""
    plain = re.sub(r"^(-?)\$", r"\1", text.strip().replace("−", "-")).removesuffix("%").strip()
    return plain.replace(",", "") if _GROUPED.fullmatch(plain) else plain


def typed_list(text: str) -> list[str]:
    return [part.strip() for part in re.split(r"[,;\n]", text) if part.strip()]


def typed_pairs(text: str, label: str, example: str) -> dict[str, str]:
    """`NAME=N`, several parted by semicolons or lines."""
    pairs: dict[str, str] = {}
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        name, _, value = (own.strip() for own in part.partition("="))
        if not (name and value) or name in pairs:
            raise WrongCall(f"{label}: write each name once with its figure, as in {example}")
        pairs[name] = typed_number(value)
    return pairs


def file_format(form: Mapping[str, Any]) -> FileFormat:
    given: dict[str, Any] = {f.name: str(form.get(f.name) or "").strip() or None for f in fields(FileFormat)}
    for name, choices in _FORMAT_CHOICES.items():
        if given[name] not in (None, *choices):
            raise WrongCall(f"{name}: choose {' or '.join(choices)}.")
    return FileFormat(**given)
