"""Invented tariffs and readings, built without a document."""

from datetime import date
from decimal import Decimal

import numpy as np

from tariffbook.model.bill import BillTerms
from tariffbook.model.calendar import WEEKDAYS, DayRange, DemandWindow, Hours, PeriodHours
from tariffbook.model.component import Block, Component, Kind
from tariffbook.model.provision import Season
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source
from tariffbook.model.tariff import Revision, Tariff
from tariffbook.model.usage import Grid, IntervalData

HERE = Source("made-up.pdf", 1)
# PySAM starts its year on a Monday and knows no daylight saving: so 2018, in Arizona.
ZONE = "America/Phoenix"
NEW_YEAR = 1514790000
MONTHS = [BillTerms(date(2018, m, 1), date(2018 + m // 12, m % 12 + 1, 1)) for m in range(1, 13)]
_KINDS = {"month": Kind.FIXED, "day": Kind.FIXED, "kWh": Kind.ENERGY, "kW": Kind.DEMAND}


def price(amount, per, **conditions):
    kind = _KINDS[per]
    return Component(f"{kind.capitalize()} Charge", kind, Decimal(amount), per, HERE, **conditions)


def block(start, end=None, unit="kWh", scale=None):
    return Block(Decimal(start), end and Decimal(end), unit, scale)


def tariff(code, components, provisions=(), start=date(2017, 1, 1), until=None):
    sheet = Sheet(HERE, number="1", schedule=code, components=tuple(components), provisions=tuple(provisions))
    revision = Revision(sheet, "filing", start, until)
    return Tariff(
        "Made-up Power", code, None, start, start, until, (revision,), sheet.components, sheet.provisions
    )


SEASONS = [Season("summer", (DayRange(6, 1, 9),), HERE), Season("winter", (DayRange(10, 1, 5),), HERE)]
HOURS = [
    PeriodHours("on-peak", (Hours(14 * 60, 19 * 60),), HERE, WEEKDAYS, season="summer"),
    PeriodHours("on-peak", (Hours(6 * 60, 9 * 60), Hours(17 * 60, 21 * 60)), HERE, WEEKDAYS, season="winter"),
    PeriodHours("off-peak", (), HERE),
]
_BY_PERIOD = [
    price("18.50", "month"),
    price("0.2137", "kWh", period="on-peak", season="summer"),
    price("0.1649", "kWh", period="on-peak", season="winter"),
    price("0.0713", "kWh", period="off-peak"),
]
BLOCKS = tariff(
    "BLOCK",
    [
        price("12", "month"),
        price("0.0912", "kWh", block=block(0, 500)),
        price("0.1234", "kWh", block=block(500, 1400)),
        price("0.1711", "kWh", block=block(1400), season="summer"),
        price("0.1302", "kWh", block=block(1400), season="winter"),
    ],
    SEASONS,
)
TIME_OF_USE = tariff("TOU", _BY_PERIOD, [*SEASONS, *HOURS])
DEMAND = tariff(
    "DEMAND",
    [*_BY_PERIOD, price("4.15", "kW"), price("9.80", "kW", period="on-peak")],
    [*SEASONS, *HOURS, DemandWindow(15, HERE)],
)


def customer_year(minutes, seed=0):
    """A year of watt-hours, averaging 2 kW."""
    count = 365 * 24 * 60 // minutes
    grid = Grid(NEW_YEAR + np.arange(count) * minutes * 60, np.full(count, minutes * 60))
    return IntervalData(
        grid, np.random.default_rng(seed).integers(0, 4000 * minutes // 60, count), exponent=-3
    )
