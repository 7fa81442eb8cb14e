"""Set invented pages with a header at the top and a footer at the foot."""

from dataclasses import replace
from textwrap import dedent

from tariffbook.extract.identity import split_pages
from tariffbook.model.page import Document, Page
from tests.typeset import ORIGIN, line

WIDTH, LAST_ROW = 94, 60
BODY = """AVAILABILITY
Offered to any farm that stands within reach of the existing lines of the utility.
MONTHLY RATE
Customer Charge          $14.00 per month
Energy Charge            $0.09120 per kWh"""


def page(text, number=1):
    """`^` centres a line, `>> ` sets the rest flush right, and `~~~` drops to the foot of the page."""
    top, _, foot = dedent(text).strip("\n").replace("BODY", BODY).partition("\n~~~\n")
    rows = list(enumerate(top.split("\n")))
    rows += enumerate(foot.split("\n"), LAST_ROW - foot.count("\n"))
    return Page(number, tuple(line(_placed(words), row, number) for row, words in rows if words.strip()))


def _placed(words):
    if words.startswith("^"):
        return words[1:].center(WIDTH).rstrip()
    left, mark, right = words.partition(">> ")
    return left.ljust(max(WIDTH - len(right), len(left) + 2)) + right if mark else words


def split(*texts, **fields):
    pages = tuple(replace(page(text, number), **fields) for number, text in enumerate(texts, 1))
    return split_pages(Document(ORIGIN, pages))
