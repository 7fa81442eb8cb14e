"""The name of the utility."""

import re

_WORD = r"(?:[A-Z][\w.'’-]{0,24}|&|and|of)"
_NAME = re.compile(
    rf"\b[A-Z][\w.'’-]{{0,24}}(?: {_WORD}){{0,7}} "
    r"(?i:company|cooperative|corporation|association|utilities|district|authority)\b(?i:,? inc\b\.?)?"
)


def find_utility(text: str) -> str | None:
    """The first name in the text that is shaped like a utility's."""
    found = _NAME.search(text)
    return found[0] if found else None
