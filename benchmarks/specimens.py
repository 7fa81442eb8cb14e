"""Seeded redline sheets in several typefaces, with every amount edited. Many edits are of one digit."""

import io
import random

from rapidfuzz.distance import Prefix
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

FACES = ("Times-Roman", "Helvetica", "Courier", "Vera")
_CHARGES = (
    ("Customer Charge", 2, "per month"),
    ("Metering Charge", 2, "per month"),
    ("Demand Charge", 2, "per kW"),
    ("Facilities Charge", 3, "per kW"),
    ("First 600 kWh", 5, "per kWh"),
    ("Next 900 kWh", 5, "per kWh"),
    ("Over 1,500 kWh", 5, "per kWh"),
    ("Delivery Charge", 6, "per kWh"),
)


def _edit(chance: random.Random, decimals: int) -> list[tuple[str, str]]:
    """An amount as runs of kept (=), struck (-) and inserted (+) text."""
    value = chance.uniform(4, 60) if decimals < 4 else chance.uniform(0.02, 0.19)
    old, new = (f"{each:.{decimals}f}" for each in (value, value * chance.uniform(1.02, 1.25)))
    way = chance.choice(("whole", "tail", "digit"))
    start, tail = (0 if way == "whole" else Prefix.similarity(old, new)), ""
    if way == "digit":
        start = chance.randrange(len(old) - decimals, len(old))
        old, tail = old[: start + 1], old[start + 1 :]
        new = old[:start] + chance.choice([digit for digit in "0123456789" if digit != old[start]])
    change = chance.sample([(old[start:], "-"), (new[start:], "+")], 2)
    return [("$" + old[:start], "="), *change, (tail, "=")]


def draw_specimens(seed: int, count: int) -> bytes:
    registerFont(TTFont("Vera", "Vera.ttf"))
    chance, drawn = random.Random(seed), io.BytesIO()
    canvas = Canvas(drawn, pagesize=(612, 792), invariant=True)
    for page in range(count):
        face, size = FACES[page % len(FACES)], chance.choice((10, 11, 12))
        strike = chance.uniform(0.23, 0.3)
        rows = [
            (72, 730, [("Larch Hollow Power Company", "=")]),
            (360, 730, [("First Revised Sheet No. " + str(page + 3), "=")]),
            (72, 690, [(f"SCHEDULE G{page + 1} - GENERAL SERVICE", "=")]),
            (72, 660, [("MONTHLY RATE", "=")]),
            (72, 60, [("Effective: March 1, ", "="), ("2021", "-"), ("2024", "+")]),
        ]
        for row, (label, decimals, unit) in enumerate(_CHARGES):
            y = 636 - 1.5 * size * row
            rows += [(72, y, [(label, "=")]), (300, y, [*_edit(chance, decimals), (" " + unit, "=")])]
        canvas.setFont(face, size)
        for x, y, runs in rows:
            for text, mark in runs:
                width = stringWidth(text, face, size)
                canvas.drawString(x, y, text)
                if mark != "=":
                    height = size * ((strike if mark == "-" else -0.12) - 0.025)
                    canvas.rect(x, y + height, width, 0.05 * size, stroke=0, fill=1)
                x += width
        canvas.showPage()
    canvas.save()
    return drawn.getvalue()
