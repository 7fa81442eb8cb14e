"""Filings built as values, so that the store is tested apart from extraction."""

import hashlib
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffbook.model.component import Certainty, Component, Kind
from tariffbook.model.filing import Filing, Supplied
from tariffbook.model.page import Origin
from tariffbook.model.provision import Adjustment
from tariffbook.model.sheet import Action, Copy, Section, Sheet, Stamp
from tariffbook.model.source import Source
from tariffbook.store.packing import Reading
from tests.typeset import line

UTILITY = "Tamarack Hollow Electric Cooperative"
_KINDS = {"month": Kind.FIXED, "day": Kind.FIXED, "kWh": Kind.ENERGY, "kW": Kind.DEMAND, "each": Kind.FEE}


def day(text):
    return text and date.fromisoformat(text)


def stamp(action, on=None, by=None):
    return Stamp(Action(action), day(on), Source("stamp"), by)


def sheet(number, revision, effective, text="RATE:; Service 10/month", **fields):
    """Semicolons part the lines. `HEADING:` opens a section, `Label 10/month` is a price, `8|9/month` an
    ambiguous one, and `See PCA` an adjustment clause."""
    fields = {
        "schedule": "RS",
        "title": "Residential Service",
        "cancels": revision - 1 if revision else None,
    } | fields
    return Sheet(Source(text), number=number, revision=revision, effective=day(effective), **fields)


def redline(new, old):
    return replace(new, copy=Copy.REDLINE, prior=old)


def blank(number, revision, effective, **fields):
    return sheet(number, revision, effective, "", **{"blank": True, "schedule": None, "title": None} | fields)


def _typeset(draft, origin, page):
    sections, components, provisions = [], [], []
    for row, text in enumerate(filter(None, map(str.strip, draft.source.file.split(";"))), 1):
        typed = line(text, row, page, origin)
        if text.endswith(":") or not sections:
            sections.append((text.removesuffix(":") if text.endswith(":") else "", []))
        sections[-1][1].append(typed)
        label, _, price = text.rpartition(" ")
        if "/" in price:
            amounts, per = price.split("/")
            readings = tuple(map(Decimal, amounts.split("|")))
            doubt = {"certainty": Certainty.AMBIGUOUS, "alternatives": readings} if readings[1:] else {}
            components.append(Component(label, _KINDS[per], readings[0], per, typed.source(), **doubt))
        elif label == "See":
            provisions.append(Adjustment(price, typed.source(), price))
    return replace(
        draft,
        source=line("Header", 0, page, origin).source(),
        pages=(page,),
        sections=tuple(Section(heading, tuple(lines)) for heading, lines in sections),
        components=tuple(components),
        provisions=(*provisions, *draft.provisions),
        prior=draft.prior and _typeset(draft.prior, origin, page),
    )


def add(book, name, *sheets, filed=None, utility=UTILITY, edit=lambda sheets: sheets, **facts):
    """Store a filing whose one document is its name. `edit` stands in for another release's reading of it."""
    data = name.encode()
    origin = Origin(name, hashlib.sha256(data).hexdigest())
    typeset = tuple(edit([_typeset(draft, origin, page) for page, draft in enumerate(sheets, 1)]))
    filing = Filing((origin,), typeset, utility, day(filed), **facts)
    return book._store.add_filing(Reading(filing, Supplied()), [(name, data)], Supplied()).id


def amounts(book, on, schedule="RS", **options):
    return [f"{c.amount}" for c in book.rates(schedule=schedule, on=on, **options).components]


def warnings(book, on, schedule="RS"):
    return " ".join(book.rates(schedule=schedule, on=on).warnings)


def in_force(book, on, **options):
    return [(one.sheet.number, one.sheet.revision) for one in book.sheets(on=on, **options)]
