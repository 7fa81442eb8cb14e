"""A tariff and usage become a bill. Pure functions."""

from collections.abc import Sequence

from tariffbook.billing.library import Library, Shelf
from tariffbook.billing.needs import bill_needs
from tariffbook.billing.plan import Plan
from tariffbook.billing.planner import Planner
from tariffbook.model.bill import Bill, BillRequest
from tariffbook.model.tariff import Tariff

__all__ = ["Library", "Plan", "Planner", "Shelf", "bill_needs", "compute_bill"]


def compute_bill(tariffs: Sequence[Tariff], request: BillRequest) -> Bill:
    """One bill from tariffs at hand: the schedule's own, and those of any riders."""
    return Planner(Shelf(tariffs)).plan(request.schedule, request.terms).bill(request.inputs)
