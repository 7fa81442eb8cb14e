"""Seeded filings, drawn as PDFs and read back: a sound one is quiet, and one planted slip is one error."""

import io
import random
import re

import pytest
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from tariffbook.audit import audit_filing
from tariffbook.book.reading import read_filing
from tariffbook.model.tariff import Revision
from tests.audit.filings import ORDINALS, UTILITY, accepted, rejected

SIZE, LEFT, COLUMN = 10, 72, 330
MONTHS = ("January", "March", "April", "July", "October")
PROSE = (
    "The Cooperative reads each meter about once a month and may estimate use when a gate is locked.",
    "A member who is more than 45 days behind may be asked for a deposit before power is restored.",
    "Motors above 15 horsepower shall not start across the line without written consent.",
    "Lines built after March 3, 2011 remain the property of the Cooperative wherever they stand.",
    "Either party may end service by giving notice, and the final bill is then payable at once.",
)
# Colours of struck and of inserted text, and whether insertions are highlighted instead of underlined.
STYLES = (((0.8, 0, 0), (0, 0, 0.8), False), ((0.8, 0, 0), (0, 0, 0), True), ((0, 0, 0), (0, 0, 0), False))
_RUNS = re.compile(r"\[-(.*?)-\]|\{\+(.*?)\+\}|((?:(?!\[-|\{\+).)+)")


def _change(old, new):
    return old if old == new else f"[-{old}-]{{+{new}+}}"


def _amount(rng, low, places):
    """An amount that may rise, retyped whole or only from the digit that moved."""
    old = rng.uniform(low, 2 * low)
    before, after = (f"{value:.{places}f}" for value in (old, old * rng.choice((1, 1.07, 1.2))))
    kept = rng.choice(
        (0, next((i for i, (a, b) in enumerate(zip(before, after, strict=False)) if a != b), 0))
    )
    return before[:kept] + _change(before[kept:], after[kept:])


def _sheet(rng, number, title):
    revision, block = rng.randint(2, 5), rng.choice(("500", "750", "1,200"))
    new, old, older = (ORDINALS[revision - back] for back in range(3))
    in_cents = rng.random() < 0.5
    energy = (f"{_amount(rng, 6, 3)}¢" if in_cents else f"${_amount(rng, 0.06, 5)}" for _ in range(2))
    prose = " ".join(rng.sample(PROSE, 3)).replace("about once", _change("twice", "about once"))
    return {
        "listed": f"{new} Sheet No. {number}",
        "head": [
            f"{_change(old, new)} Sheet No. {number}",
            f"Canceling {_change(older, old)} Sheet No. {number}",
        ],
        "body": [
            title,
            "MONTHLY RATE",
            f"Customer Charge\t${_amount(rng, 15, 2)} per month",
            *(
                f"{word} {block} kWh\t{price} per kWh"
                for word, price in zip(("First", "Over"), energy, strict=True)
            ),
            "CONDITIONS",
            prose,
        ],
        "date": f"{_change(f'{rng.choice(MONTHS)} 1, 2020', 'August 1, 2024')}",
    }


def _reading(sheet, resolve):
    return {
        key: [*map(resolve, text)] if isinstance(text, list) else resolve(text) for key, text in sheet.items()
    }


def _write(canvas, text, x, y, style, right=540):
    canvas.setFont("Helvetica", SIZE)
    for struck, inserted, kept in _RUNS.findall(text):
        for word in re.findall(r"[^ ]+| ", struck + inserted + kept):
            width = stringWidth(word, "Helvetica", SIZE)
            if x + width > right and word != " ":
                x, y = LEFT, y - 14
            if inserted and style[2]:
                canvas.setFillColorRGB(1, 1, 0)
                canvas.rect(x, y - 2.5, width, SIZE + 2, stroke=0, fill=1)
            canvas.setFillColorRGB(*(style[0] if struck else style[1] if inserted else (0, 0, 0)))
            canvas.drawString(x, y, word)
            if struck or (inserted and not style[2]):
                canvas.rect(x, y + (0.27 if struck else -0.11) * SIZE - 0.3, width, 0.6, stroke=0, fill=1)
            x += width
    return y - 20


def _pdf(rng, style, sheets, listed=()):
    output = io.BytesIO()
    canvas = Canvas(output, pagesize=(612, 792), invariant=True)
    if listed:
        y = 730
        for row in (
            UTILITY,
            "June 3, 2024",
            "Dear Clerk:",
            "These sheets are enclosed:",
            *listed,
            "Sincerely,",
        ):
            y = _write(canvas, row, LEFT, y, style)
        canvas.showPage()
    for sheet in sheets:
        _write(canvas, UTILITY, LEFT, 745, style)
        for row, y in zip(sheet["head"], (745, 731), strict=True):
            _write(canvas, row, 300, y, style, right=600)
        y, right = 690, rng.randint(440, 540)
        for row in sheet["body"]:
            label, _, price = row.partition("\t")
            _write(canvas, price, COLUMN, y, style)
            y = _write(canvas, label, LEFT, y, style, right)
        _write(canvas, f"Effective: {sheet['date']}", LEFT, 50, style)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def _audit(seed, plant=None):
    rng = random.Random(seed)
    style = rng.choice(STYLES)
    redlines = [
        _sheet(rng, "12", "FARM SERVICE - SCHEDULE F"),
        _sheet(rng, "14.1", "TOWN SERVICE - SCHEDULE T"),
    ]
    cleans = [_reading(sheet, accepted) for sheet in redlines]
    book = read_filing([("book.pdf", _pdf(rng, style, [_reading(sheet, rejected) for sheet in redlines]))])
    listed = [sheet["listed"] for sheet in redlines]
    victim = rng.randrange(2)
    if plant:
        plant(rng, cleans[victim], redlines[victim])
    subject = read_filing([("filing.pdf", _pdf(rng, style, cleans + redlines, listed))])
    history = [Revision(sheet, "book", sheet.effective) for sheet in book.sheets]
    return audit_filing(subject, history).findings, ("12", "14.1")[victim]


def _retype(rng, rows, pattern, other):
    """Change one match that the sheet keeps: struck text is no part of what it proposes."""
    shown = [re.sub(r"\[-.*?-\]", lambda struck: "#" * len(struck[0]), row) for row in rows]
    row, found = rng.choice(
        [(i, found) for i, text in enumerate(shown) for found in re.finditer(pattern, text)]
    )
    rows[row] = rows[row][: found.start()] + other(found[0]) + rows[row][found.end() :]


def _digit(rng, sheet):
    _retype(rng, sheet["body"], r"\d", lambda digit: rng.choice("123456789".replace(digit, "")))


def _word(rng, sheet):
    _retype(rng, sheet["body"], r"\b[a-z]{2,}\b", lambda word: rng.choice(("seldom", "", f"{word} never")))


def _date(rng, sheet):
    sheet["date"] = sheet["date"].replace(
        "August 1, 2024", rng.choice(("August 11, 2024", "December 1, 2024"))
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_sound_filing_gets_no_error_or_warning(seed):
    findings, _ = _audit(seed)
    assert [finding.message for finding in findings if finding.severity != "note"] == []


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("copy", ["clean", "redline"])
@pytest.mark.parametrize("slip", [_digit, _word, _date])
def test_one_slip_in_either_copy_is_exactly_one_error(slip, copy, seed):
    findings, number = _audit(
        seed, lambda rng, clean, redline: slip(rng, clean if copy == "clean" else redline)
    )
    errors = [(finding.rule, finding.sheet) for finding in findings if finding.severity == "error"]
    assert errors == [("redline-mismatch", number)]
