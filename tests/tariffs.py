"""Tariffs read from typed text, and bills under them."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffbook.billing import Planner, Shelf
from tariffbook.extract.prices import read_prices
from tariffbook.extract.provisions import read_provisions
from tariffbook.extract.sections import split_sections
from tariffbook.model.bill import Bank, BillInputs, BillTerms, Determinants
from tariffbook.model.tariff import Revision, Tariff
from tests import typeset


def read(text, previous=None, **fields):
    sheet = typeset.sheet(text, **fields)
    sheet = replace(sheet, sections=split_sections(sheet.lines))
    return read_provisions(read_prices(sheet, previous), previous)


def provisions(text, kind, **fields):
    return [provision for provision in read(text, **fields).provisions if isinstance(provision, kind)]


def tariff(text, code="A", start="2015-01-01", until=None, title="General Service", **fields):
    start, until = date.fromisoformat(start), until and date.fromisoformat(until)
    sheet = read(text, schedule=code, title=title, effective=start, **fields)
    revision = Revision(sheet, "filing", start, until)
    return Tariff("Co-op", code, title, start, start, until, (revision,), sheet.components, sheet.provisions)


def _decimals(figures):
    return {name: Decimal(str(value)) for name, value in figures.items()}


def _split(given):
    if isinstance(given, dict):
        return None, _decimals(given)
    return (None if given is None else Decimal(str(given))), {}


def plan(tariffs, dates="2024-06-01 2024-07-01", series=(), **terms):
    tariffs = [tariff(tariffs)] if isinstance(tariffs, str) else tariffs
    start, end = map(date.fromisoformat, dates.split())
    return Planner(Shelf(tariffs, series)).plan(tariffs[0].schedule, BillTerms(start, end, **terms))


def bill(tariffs, dates="2024-06-01 2024-07-01", *, kwh=None, kw=None, kva=None, exported=None, **rest):
    """A June bill unless the dates say otherwise. Keywords are those of BillInputs and BillTerms."""
    usage = Determinants(
        *_split(kwh), *_split(kw), _split(kva)[0], _decimals(rest.pop("quantities", {})), _split(exported)[0]
    )
    named = {name: _decimals(rest.pop(name, {})) for name in ("facts", "factors", "taxes")}
    prior = tuple(map(Decimal, rest.pop("prior_kw", ())))
    inputs = BillInputs(usage, prior, bank=rest.pop("bank", Bank()), **named)
    meter = rest.pop("meter", None)
    return plan(tariffs, dates, **rest).bill(inputs, meter)


def total(*arguments, **keywords):
    return str(bill(*arguments, **keywords).total)


def said(notes, *words):
    return any(all(word in note for word in words) for note in notes)
