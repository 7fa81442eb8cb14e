from decimal import Decimal

from tariffbook.model.changes import RateChange, pair_components
from tariffbook.model.component import Block, Component, Kind
from tariffbook.model.source import Source


def _price(label, amount, per="month", kind=Kind.FIXED, **more):
    return Component(label, kind, Decimal(amount), per, Source("made-up.pdf"), **more)


def _blocks(size, first, rest):
    return [
        _price(f"First {size} kWh", first, "kWh", Kind.ENERGY, block=Block(Decimal(0), Decimal(size))),
        _price(f"Over {size} kWh", rest, "kWh", Kind.ENERGY, block=Block(Decimal(size), None)),
    ]


def _amounts(old, new):
    return [tuple(side and str(side.amount) for side in (c.old, c.new)) for c in pair_components(old, new)]


def test_resized_blocks_and_a_relabelled_charge_keep_their_partners():
    old = [_price("Member Charge", "10"), *_blocks(500, "0.08", "0.09")]
    new = [*_blocks(800, "0.09", "0.10"), _price("Monthly Member Charge", "12")]
    assert _amounts(old, new) == [("0.08", "0.09"), ("0.09", "0.10"), ("10", "12")]


def test_a_row_added_among_rows_that_look_alike_does_not_shift_the_rest():
    old, new = ([_price("Lamp", amount) for amount in row] for row in (["5", "9"], ["3", "5", "9"]))
    assert _amounts(old, new) == [(None, "3"), ("5", "5"), ("9", "9")]


def test_unrelated_charges_are_new_and_dropped():
    assert _amounts([_price("Pole Rental", "2")], [_price("Paper Billing", "1")]) == [
        (None, "1"),
        ("2", None),
    ]


def test_percent_compares_a_daily_charge_with_a_monthly_one_and_nothing_with_zero():
    assert RateChange(_price("A", "25.00"), _price("A", "1.00", "day")).percent == Decimal("20.00")
    assert RateChange(_price("A", "0"), _price("A", "1")).percent is None
    assert RateChange(_price("A", "1"), _price("A", "2", "kW")).percent is None
