"""Filings of an invented utility, written as marked-up text: `[-old-]` is struck and `{+new+}` inserted."""

import re
from dataclasses import replace
from datetime import date

from tariffbook.audit import audit_filing
from tariffbook.book.audits import sample_totals
from tariffbook.extract import extract_filing
from tariffbook.model.page import Origin
from tariffbook.model.tariff import Revision
from tests.typeset import document

UTILITY = "Heron Lake Electric Cooperative"
ORDINALS = ("Original", "First Revised", "Second Revised", "Third Revised", "Fourth Revised", "Fifth Revised")

HOME = """HOME SERVICE - SCHEDULE H

AVAILABILITY
Open to any dwelling beside the lines of the Cooperative. A dwelling
shall not pass its power on to a neighbor.

MONTHLY RATE
Customer Charge          $[-18.00-]{+21.50+} per month
First 600 kWh            [-9.10-]{+9.85+} cents per kWh
Over 600 kWh             11.20 cents per kWh

PAYMENT
Members have [-twenty-]{+sixteen+} days to pay. A paper bill may be asked for at no cost."""

SHOP = """SHOP SERVICE - SCHEDULE S

AVAILABILITY
Open to stores and workshops that draw less than 75 kW.

MONTHLY RATE
Customer Charge          $40.00 per month
Demand Charge            $[-6.25-]{+7.10+} per kW
Energy Charge            $0.0712 per kWh"""


def accepted(text):
    return re.sub(r"\[-.*?-\]|\{\+|\+\}", "", text)


def rejected(text):
    return re.sub(r"\{\+.*?\+\}|\[-|-\]", "", text)


def marked_sheet(body, number, revision=2, effective="[-May 1, 2019-]{+June 1, 2024+}"):
    """A redline page, whose header moves on from the revision before."""
    new, old, older = (ORDINALS[revision - back] for back in range(3))
    head = f"{UTILITY}          [-{old}-]{{+{new}+}} Sheet No. {number}"
    cancels = f"{' ' * 41}Canceling [-{older}-]{{+{old}+}} Sheet No. {number}"
    rows = [head, cancels, "", *body.split("\n")]
    return "\n".join(
        [*rows, *[""] * (58 - len(rows)), f"Issued by: General Manager          Effective: {effective}"]
    )


def letter(*entries, sent="April 2, 2024", more=""):
    opening = [UTILITY, sent, "", "Dear Clerk:", "", "Please accept for filing the sheets named here:"]
    return "\n".join([*opening, *entries, "", "Sincerely,", "General Manager", more])


HOME_SHEET, SHOP_SHEET = marked_sheet(HOME, "4"), marked_sheet(SHOP, "5")
LETTER = letter("Second Revised Sheet No. 4", "Second Revised Sheet No. 5")


def read(*pages, name="filing.pdf"):
    return extract_filing([document(*pages, origin=Origin(name, name.encode().hex().ljust(64, "0")))])


def on_file(*pages, filed=date(2019, 3, 1), **facts):
    sheets = read(*pages, name=f"book {filed}.pdf").sheets
    return [Revision(sheet, "earlier", sheet.effective, filed=filed, **facts) for sheet in sheets]


def usual_history():
    return on_file(rejected(HOME_SHEET), rejected(SHOP_SHEET))


def filing(clean=HOME_SHEET, redline=HOME_SHEET, cover=LETTER):
    """The usual filing, with these two copies of its first sheet."""
    pages = (cover, clean and accepted(clean), accepted(SHOP_SHEET), redline, SHOP_SHEET)
    return read(*filter(None, pages))


def audit(subject, history=None, **facts):
    return audit_filing(
        replace(subject, **facts), usual_history() if history is None else history, sample_totals
    )


def faults(result):
    """Each error and warning as (rule, severity, expected, found)."""
    return [(f.rule, f.severity, f.expected, f.found) for f in result.findings if f.severity != "note"]


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)
