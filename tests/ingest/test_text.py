import codecs

import pytest

from tariffbook.ingest import read_document
from tariffbook.model.page import Medium, Style
from tests.ingest.drawn import shown

SHEET = "# Farm Service\n\nEnergy\t9.5¢ per kWh – “net”\n"


def page_of(text):
    (page,) = read_document("sheet.md", text.encode()).pages
    return page


@pytest.mark.parametrize(
    "data",
    [
        SHEET.encode(),
        codecs.BOM_UTF8 + SHEET.replace("\n", "\r\n").encode(),
        SHEET.replace("\n", "\r").encode("cp1252"),
        *(SHEET.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        SHEET.replace("¢", "Â¢").replace(" per", "\u00a0per").encode(),
    ],
    ids=range(8),
)
def test_every_way_of_saving_reads_the_same(data):
    (page,) = read_document("sheet.txt", data).pages
    assert (page.number, page.medium) == (None, Medium.CONVERTED)
    assert [(line.number, line.heading, line.text) for line in page.lines] == [
        (1, 1, "Farm Service"),
        (3, 0, "Energy\t9.5¢ per kWh – “net”"),
    ]


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        (r"Fee \$<del>4</del><ins>5</ins>.00 or ~~six~~ <s>ten</s>", "Fee $[-4-]{+5+}.00 or [-six-] [-ten-]"),
        ("<del>one\ntwo</del> three", "[-one-]\n[-two-] three"),
        ("<del>never closed\nkept", "[-never closed-]\nkept"),
        (
            r"Fee <1> under <50 kW &amp; weekdays* or holidays*",
            "Fee <1> under <50 kW & weekdays* or holidays*",
        ),
        (r"$F = \{(A \div B) - 0.05\}$", "F = {(A ÷ B) - 0.05}"),
        (r"From $5 to $\underline{25}$ and $7", "From $5 to 25 and $7"),
        ("- 2. Listed\n- 0.25 per kWh\n- $0.25", "2. Listed\n- 0.25 per kWh\n- $0.25"),
        ("See [the rules](https://example.org) ![](seal.png) *now*", "See the rules now"),
        ("Tari\ufb00 sched\u00adule \u00ad0.5", "Tariff schedule -0.5"),
        (r"$$F = \underbrace{A - B}_{kWh}$$ or $\frac{A}{B}$", "F = (A - B) / (kWh) or (A) / (B)"),
        ("It is due.  Pay it.", "It is due. Pay it."),
    ],
)
def test_markup(source, wanted):
    assert shown(page_of(source)) == wanted


def test_an_underline_is_only_a_style():
    (line,) = page_of("**Fee** 10.<u>1966</u><sup>2</sup>").lines
    assert (line.text, line.marks) == ("Fee 10.19662", "")
    assert [line.has_style(style, 7, 11) for style in (Style.UNDERLINED, Style.BOLD, Style.RAISED)] == [
        True,
        False,
        False,
    ]
    assert line.has_style(Style.BOLD, 0, 3) and line.has_style(Style.RAISED, 11)


@pytest.mark.parametrize(
    ("table", "winter"),
    [
        ("\tSummer\tWinter\nEnergy\t\t0.08", 20_000),
        ("| | Summer | Winter |\n|---|:-:|--:|\n| Energy | | 0.08 |", 20_000),
        (
            "<table><tr><th></th><th>Summer</th><th>Winter</th></tr>\n"
            "<tr><td colspan=2>Energy</td>\n<td>0.08</td></tr></table>",
            20_000,
        ),
        ("          Summer    Winter\nEnergy              0.08", 100),
    ],
)
def test_columns_line_up(table, winter):
    lines = page_of(table).lines
    assert [line.text for line in lines] == ["Summer\tWinter", "Energy\t0.08"]
    assert [line.words()[1].left for line in lines] == [winter, winter]


def test_form_feeds_make_pages():
    pages = read_document("sheet.txt", b"one\n\ftwo\nthree\n\f", pages=[2]).pages
    assert [(page.number, line.number, line.text) for page in pages for line in page.lines] == [
        (2, 2, "two"),
        (2, 3, "three"),
    ]
