"""The grammar of amounts: dollars, cents, mills, percentages and the bare figures of tables."""

import re
from collections.abc import Iterator
from decimal import Decimal
from enum import Enum
from typing import NamedTuple


class Form(Enum):
    """What is printed with the figure."""

    DOLLARS = "$"
    CENTS = "¢"
    MILLS = "mills"
    PERCENT = "%"
    BARE = ""

    @property
    def is_money(self) -> bool:
        return self not in (Form.PERCENT, Form.BARE)

    def scale(self, figure: Decimal) -> Decimal:
        """A figure printed in this form, in dollars (or percent)."""
        sign, digits, exponent = figure.as_tuple()
        return Decimal((sign, digits, int(exponent) - _PLACES.get(self, 0)))


_PLACES = {Form.CENTS: 2, Form.MILLS: 3}


class Amount(NamedTuple):
    start: int
    end: int
    """The stretch of the text, signs and brackets included."""
    form: Form
    figure: str
    """The digits, points and commas as printed."""
    value: Decimal | None
    """Signed dollars or percent; None where the figure is malformed, as in `$13.10.90`."""
    negative: bool = False


_FIGURE = r"(?:\d|(?<!\.)\.(?=\d))(?:\d|[.,](?=\d)){0,40}"
_AMOUNT = re.compile(
    rf"""
    (?=[-−–(+$.\d])
    (?P<before>\(\ ?|(?<![\w%¢)])[-−–+](?=[$.\d]))?
    (?:(?P<dollar>\$)[ \t]{{0,3}}(?P<inside>\(\ ?|[-−–](?=[.\d]))? | (?<![\w,$])(?<![^.]\.)(?<!^\.))
    # Typists leave a space after the point: "0. 812".
    (?P<figure>(?:(?<=\$)\d{{0,3}}|0)\.\ \d{{2,6}}(?![\d.,]\d|\d)|{_FIGURE})
    (?P<closed>\ ?\))?
    (?:[ \t]{{0,2}}(?:
        (?P<cents>[¢₵ȼ]|cents?\b|cts?\b\.?|c(?=\ ?/|\ per\b))
      | (?P<mills>mills?\b)
      | (?P<percent>%|per\ ?cent\b)
      | (?P<dollars>dollars?\b|\$(?=\ ?/|\ per\b))
      | (?P<large>[mb]illion\b)
    ))?
    (?P<after>\))?
    (?P<credit>\ ?CR\b)?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_WELL_FORMED = re.compile(r"(?:0|[1-9]\d{0,11}|[1-9]\d{0,2}(?:,\d{3}){1,3})(?:\.\d{1,9})?|(?:00)?\.\d{1,9}")
_SPELT_OUT = re.compile(r"(?:dollars?|cents?|mills?|per ?cent|hundredths?|half)\)? ?$", re.IGNORECASE)
_SUFFIXES = (("cents", Form.CENTS), ("mills", Form.MILLS), ("percent", Form.PERCENT))
_LARGE = {"million": 10**6, "billion": 10**9}


def parse_figure(figure: str) -> Decimal | None:
    """The value of `1,234.50` or `.0415`; None for anything malformed."""
    return Decimal(figure.replace(",", "")) if _WELL_FORMED.fullmatch(figure) else None


def find_amounts(text: str, *, bare: bool = False) -> Iterator[Amount]:
    """Every amount of money and every percentage; with `bare`, unadorned figures too."""
    for found in _AMOUNT.finditer(text):
        form = _form(found)
        if bare or form is not Form.BARE:
            yield _amount(found, form)


def is_spelt_out(before: str) -> bool:
    """Whether the text ends in an amount in words, which a figure in brackets would only repeat."""
    return bool(_SPELT_OUT.search(before))


def _form(found: re.Match[str]) -> Form:
    # "$0.05 cents" is a typist's dollars.
    if found["dollar"] or found["dollars"]:
        return Form.DOLLARS
    return next((form for group, form in _SUFFIXES if found[group]), Form.BARE)


def _amount(found: re.Match[str], form: Form) -> Amount:
    text = found.string
    start, end = found.span()
    signs = (found["before"] or "") + (found["inside"] or "")
    closed = bool(found["closed"] or found["after"])
    if "(" in signs and not closed and found["before"]:
        start = found.end("before")
    if closed and "(" not in signs:
        end = found.start("after") if found["after"] else found.start("closed")
    # In "ten dollars ($10.00)" the brackets repeat the words and are no sign.
    bracketed = "(" in signs and closed and not is_spelt_out(text[max(0, start - 12) : start])
    negative = bracketed or bool(found["credit"]) or any(dash in signs for dash in "-−–")
    figure = found["figure"].replace(" ", "")
    value = parse_figure(figure)
    if value is not None:
        value = form.scale(value * _LARGE[found["large"].lower()] if found["large"] else value)
        value = -value if negative and value else value
    return Amount(start, end, form, figure, value, negative)
