"""A customer-year of interval data, twelve time-of-use bills with demand, against PySAM.

Each side keeps what depends on the tariff alone (PySAM its model, tariffbook its plans)
and is handed a new customer's readings every time.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from benchmarks.measuring import Figure
from tariffbook.billing import Planner, Shelf
from tariffbook.billing.metering import IntervalMeter
from tariffbook.billing.urdb import to_urdb
from tariffbook.model.bill import BillInputs
from tests import invented, peer

CUSTOMERS, ROUNDS = 40, 7


def seconds_each(work: Callable[[object], object], items: Sequence[object]) -> float:
    started = time.process_time()
    for item in items:
        work(item)
    return (time.process_time() - started) / len(items)


def compare(minutes: int) -> tuple[float, float]:
    """CPU seconds for one customer-year, ours and PySAM's: the best of several alternating rounds."""
    shelf = Shelf([invented.DEMAND])
    planner, inputs = Planner(shelf), BillInputs()
    plans = [planner.plan("DEMAND", terms) for terms in invented.MONTHS]
    years = [invented.customer_year(minutes, seed) for seed in range(CUSTOMERS)]
    loads = [peer.load_in_kw(year) for year in years]
    theirs = partial(
        peer.peer_bills, peer.peer_model(to_urdb(shelf, "DEMAND", date(2018, 1, 1))[0], len(loads[0]))
    )

    def ours(year):
        meter = IntervalMeter(year, invented.ZONE)
        return [plan.bill(inputs, meter) for plan in plans]

    for bill, other in zip(ours(years[0]), theirs(loads[0]), strict=True):
        # PySAM doesn't round its lines.
        assert abs(float(bill.total) - other) <= 0.005 * len(bill.lines), (bill, other)
    rounds = [(seconds_each(ours, years), seconds_each(theirs, loads)) for _ in range(ROUNDS)]
    return min(own for own, _ in rounds), min(other for _, other in rounds)


def figures() -> Iterator[Figure]:
    for minutes in (60, 15):
        own, other = compare(minutes)
        work = f"A year of {minutes}-minute data, 12 bills"
        yield Figure(work, f"{own * 1e3:.2f} ms", f"PySAM {other * 1e3:.2f} ms", other / own, least=1)
