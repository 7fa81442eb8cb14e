"""The phrase that names a sheet: "Fifth Revised Sheet No. 6.0, Cancels Fourth Revised Sheet No. 6.0"."""

import re
from typing import NamedTuple

from tariffbook.extract.identity.ordinals import ordinal_ending
from tariffbook.model.numbering import tidy_number

NUMBER = r"(?:[A-Z]{1,4}[-–.]?)?\d{1,6}(?:[-–.]\d{1,4}){0,3}(?:[-–.]?[A-Za-z]{1,2}\d?\b)?(?:\.\d{1,3})?"
_LABEL = re.compile(
    rf"(?i:(?P<revised>\b(?:revised|revision(?:\s+of)?|rev\.?|amended)\s+)?\b(?:sheet|page|leaf)s?"
    rf"(?:\s*(?:nos?|numbers?)\b)?)[\s.,:#_]{{0,8}}(?P<number>{NUMBER})"
)
_CANCELS = re.compile(r"\b(?:cancel|super[sc]ed|replac)[a-z]*", re.IGNORECASE)


class SheetLabel(NamedTuple):
    """One mention of a sheet in a text."""

    number: str | None
    revision: int | None
    cancelled: bool
    """It follows "Cancels", "Superseding" or "Replaces"."""
    start: int
    end: int


class HeaderPhrase(NamedTuple):
    number: str | None = None
    revision: int | None = None
    cancels: int | None = None
    cancels_number: str | None = None


def find_labels(text: str) -> list[SheetLabel]:
    """Every sheet that the text names, left to right."""
    labels: list[SheetLabel] = []
    for found in _LABEL.finditer(text):
        floor = max(labels[-1].end if labels else 0, found.start() - 80)
        before = text[floor : found.start()]
        revision, offset = ordinal_ending(before) or (None, len(before))
        cancelled = bool(_CANCELS.search(before))
        labels.append(
            SheetLabel(tidy_number(found["number"]), revision, cancelled, floor + offset, found.end())
        )
    return labels


def parse_header(text: str) -> HeaderPhrase | None:
    """The sheet that a header of one or more lines names, and the one that it cancels."""
    labels = find_labels(text)
    if not labels:
        return None
    absent = SheetLabel(None, None, False, 0, 0)
    own = next((label for label in labels if not label.cancelled), absent)
    old = next((label for label in labels if label.cancelled), absent)
    return HeaderPhrase(own.number, own.revision, old.revision, old.number)
