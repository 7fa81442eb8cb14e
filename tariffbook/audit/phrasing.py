"""How findings put values into words."""

from collections.abc import Sequence
from decimal import Decimal

from tariffbook.model.component import Component
from tariffbook.model.phrases import in_series
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source

_LONGEST_QUOTE = 160
_LONGEST_LIST = 5


def figure(amount: Decimal) -> str:
    return f"{amount:f}"


def dollars(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,f}"


def price(component: Component) -> str:
    if component.per == "percent":
        return f"{figure(component.amount)}%"
    return dollars(component.amount) + ("" if component.per == "each" else f" per {component.per}")


def charge(component: Component) -> str:
    """Its label, with what sets it apart from others of that label."""
    label = component.label or f"{component.kind} charge"
    apart = (component.option, component.season, component.period)
    extra = ", ".join(words for words in apart if words and words.casefold() not in label.casefold())
    return quoted(label) + (f" ({extra})" if extra else "")


def quoted(words: str) -> str:
    return f"“{words if len(words) <= _LONGEST_QUOTE else words[:_LONGEST_QUOTE].rstrip() + '…'}”"


def revision_words(revision: int | None) -> str:
    return "the original" if revision == 0 else f"revision {revision}"


def edition(sheet: Sheet) -> str:
    """Which revision a sheet is, by number and date as far as it gives them."""
    which = "the revision" if sheet.revision is None else revision_words(sheet.revision)
    return f"{which} of {sheet.effective}" if sheet.effective else which


def listed(items: Sequence[str]) -> str:
    if len(items) > _LONGEST_LIST:
        return f"{', '.join(items[: _LONGEST_LIST - 1])} and {len(items) - _LONGEST_LIST + 1} more"
    return in_series(items)


def cite(sheet: Sheet, field: str) -> Source:
    return sheet.cited.get(field, sheet.source)
