"""Each target takes any bytes. A clear refusal is fine; any other exception or a broken promise is a find."""

import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import tariffbook
from tariffbook.extract import extract_filing
from tariffbook.extract.converted import fusion
from tariffbook.extract.identity.dates import find_dates
from tariffbook.extract.identity.phrases import find_labels, parse_header
from tariffbook.extract.identity.titles import parse_title
from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.ingest import read_document
from tariffbook.model.filing import Supplied
from tariffbook.model.numbering import natural_key, normal_number
from tariffbook.store.packing import Reading

_SCRATCH = tempfile.TemporaryDirectory()


def _text(data: bytes) -> str:
    return data.decode(errors="ignore")


def _file(data: bytes) -> Path:
    path = Path(_SCRATCH.name) / "input.csv"
    path.write_bytes(data)
    return path


@cache
def _book() -> tariffbook.TariffBook:
    book = tariffbook.open(Path(_SCRATCH.name) / "store.db")
    book.ingest(Path(__file__).parents[1] / "fixtures")
    return book


def amounts(data: bytes) -> None:
    text, end = _text(data), 0
    for amount in find_amounts(text, bare=True):
        assert end <= amount.start < amount.end <= len(text)
        assert amount.value is None or amount.value.is_finite()
        end = amount.end


def dates(data: bytes) -> None:
    text = _text(data)
    assert all(0 <= found.start < found.end <= len(text) for found in find_dates(text))


def headers(data: bytes) -> None:
    text = _text(data)
    parse_title(text), parse_header(text)
    for label in find_labels(text):
        natural_key(normal_number(label.number))


def fused(data: bytes) -> None:
    both, _, new = _text(data).partition(" ")
    if both and new and not (both + new).strip("0123456789.,") and fusion.is_subsequence(new, both):
        for old in fusion.old_figures(both, new):
            assert fusion.spelt(both, old.marks, fusion.Mark.DELETED) == new
        fusion.figure_pairs(both, dollars=True)


def filing(data: bytes) -> None:
    with suppress(tariffbook.UnreadableFile):
        Reading(extract_filing([read_document("input.md", b"\n" + data)]), Supplied())


def usage(data: bytes) -> None:
    with suppress(tariffbook.TariffbookError):
        tariffbook.open(Path(_SCRATCH.name) / "unused.db").usage(_file(data))


def rebill(data: bytes) -> None:
    with suppress(tariffbook.TariffbookError):
        list(_book().rebill(_file(data)).accounts)


_SHEET = """Larch Hollow Power Company  Second Revised Sheet No. 4
SCHEDULE G1 - GENERAL SERVICE
AVAILABILITY
For loads under 50 kW. On-peak hours are 2 p.m. to 7:30 p.m. weekdays, June 1 through September 30.
MONTHLY RATE
Customer Charge: ${} per month
First 1,000 kWh  9.5¢ per kWh
Over 1,000 kWh  $0.081 per kWh
The billing demand is not less than 60% of the highest in the preceding 11 months.
Effective: March 1, {}
"""
_FEED = """<feed xmlns="http://www.w3.org/2005/Atom"><entry><content><ReadingType xmlns="http://naesb.org/espi">
<uom>72</uom><powerOfTenMultiplier>0</powerOfTenMultiplier></ReadingType></content></entry><entry><content>
<IntervalBlock xmlns="http://naesb.org/espi"><IntervalReading><timePeriod><duration>3600</duration>
<start>1700000000</start></timePeriod><value>450</value></IntervalReading></IntervalBlock></content></entry></feed>"""
SEEDS = {
    amounts: ["$1,234.50 per kW, (0.415¢), -4 mills, 12.5 %, 3 cents, $(.05) CR"],
    dates: ["March 1, 2024; 3/4/21; 2021-06-30; the 1st day of July, 2019; Sept. 2020; 4-Jan-2022"],
    headers: [
        "Twenty-First Revised Sheet No. 8.1-A\nCancels 20th Revised Sheet No. 8.1\nRATE GS-2 - GENERAL"
    ],
    fused: ["13.10.90 13.10", "1,2001,350 1,350", "0.0950.101 0.101"],
    filing: [_SHEET.format("13.10", 2024) + _SHEET.format("13.10.90", 20214)],
    usage: [
        "start,kwh\n2024-03-10T01:00-06:00,1.5\n2024-03-10T03:00-05:00,2\n",
        "Date,Start,End,Usage,Units\n1/13/2024,12:00 AM,12:15 AM,0.4,kWh\n1/13/2024,0:15,0:30,1,kWh\n",
        "Note;Date;kWh\nx;13.01.2024 0:00;1,5\nx;13.01.2024 1:00;2\n",
        _FEED,
    ],
    rebill: [
        "account,schedule,from,to,kwh,kw,PCA,billed\n7,RS,2024-01-05,2024-02-04,900,,0.002,$110.25\n"
        "8,LB,1/15/2023,2/14/2023,30000,120,,3100\n"
    ],
}
