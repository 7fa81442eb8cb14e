from datetime import date
from decimal import Decimal

import pytest

from tariffbook import Unanswerable
from tariffbook.billing import Planner, Shelf
from tariffbook.billing.metering import IntervalMeter
from tariffbook.billing.urdb import to_urdb
from tariffbook.model.bill import BillInputs
from tariffbook.model.calendar import DayRange, Holiday, Holidays, Hours, PeriodHours
from tariffbook.model.provision import Adjustment, Base, Bound, DemandRule, MinimumBill, Season, Term
from tests import invented, peer
from tests.invented import HERE, block, price, tariff

ON = date(2018, 1, 1)
TIERED_DEMAND = tariff(
    "TIERED",
    [
        price("0.05", "kWh"),
        price("7", "kW", block=block(0, 2, "kW")),
        price("11", "kW", block=block(2, unit="kW")),
    ],
)
DAILY_BLOCKS = tariff(
    "DAILY",
    [
        price("0.08", "kWh", block=block(0, "6.8", scale="day")),
        price("0.09", "kWh", block=block("6.8", scale="day")),
    ],
    [MinimumBill((Term(Base.MONTH, Decimal(128)),), HERE)],
)


@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(
    "own",
    [invented.BLOCKS, invented.TIME_OF_USE, invented.DEMAND, TIERED_DEMAND, DAILY_BLOCKS],
    ids=lambda t: t.schedule,
)
def test_pysam_bills_the_export_as_we_bill_the_tariff(own, minutes):
    shelf, year = Shelf([own]), invented.customer_year(minutes)
    rate, left_out = to_urdb(shelf, own.schedule, ON)
    load = peer.load_in_kw(year)
    theirs = peer.peer_bills(peer.peer_model(rate, len(load)), load)
    planner, meter = Planner(shelf), IntervalMeter(year, invented.ZONE)
    for terms, other in zip(invented.MONTHS, theirs, strict=True):
        bill = planner.plan(own.schedule, terms).bill(BillInputs(), meter)
        # PySAM doesn't round its lines to the cent.
        assert float(bill.total) == pytest.approx(other, abs=0.005 * len(bill.lines))
        assert bill.complete
    assert left_out == []


def test_what_urdb_cannot_say_is_listed():
    components = [
        price("1", "day"),
        price("0.2", "kWh", period="on-peak"),
        price("0.1", "kWh", period="off-peak"),
        price("5", "kW", season="summer"),
    ]
    provisions = [
        Season("summer", (DayRange(5, 5, 10, 4),), HERE),
        PeriodHours("on-peak", (Hours(870, 1140),), HERE),
        Holidays((Holiday("Christmas Day", 12, 25),), HERE),
        Adjustment("Fuel Clause", HERE, "FC"),
        DemandRule(Bound.FLOOR, Decimal(50), HERE),
        DemandRule(Bound.RATCHET, Decimal(75), HERE),
    ]
    rate, left_out = to_urdb(Shelf([tariff("X", components, provisions)]), "X", ON)
    assert (rate["fixedchargeunits"], rate["lookbackpercent"]) == ("$/day", 0.75)
    assert rate["flatdemandmonths"] == [0] * 4 + [1] * 5 + [0] * 3
    for words in (
        "through May",
        "through October",
        "through an hour",
        "Holidays",
        "Fuel Clause",
        "demand rule",
    ):
        assert any(words in text for text in left_out), words


def test_periods_without_hours_are_not_exported():
    own = tariff("X", [price("0.2", "kWh", period="on-peak"), price("0.1", "kWh", period="off-peak")])
    with pytest.raises(Unanswerable, match="URDB needs the hours"):
        to_urdb(Shelf([own]), "X", ON)
