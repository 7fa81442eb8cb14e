"""Random piles of filings: the order of arrival, and the route of a question, never change an answer."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

import tariffbook
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Status
from tariffbook.store.entries import View
from tariffbook.store.history import History
from tests.store.filings import add, blank, redline, sheet, stamp

SPELLINGS = ("Ossawinnee Electric Cooperative", "Osawinee Electric Co-op", "OSSAWINNEE ELECTRIC")
SCHEDULES = (
    ("RS", "Residential"),
    ("GS", "General"),
    (None, "General"),
    ("PL-7", "Power"),
    ("PL-8", "Power"),
)


def some_day(dice):
    return f"{dice.randint(2018, 2023)}-01-01"


def some_sheet(dice):
    index = dice.randrange(len(SCHEDULES))
    number = dice.choice([None, str(2 + index), str(2 + index), str(dice.randint(1, 7))])
    revision = dice.randint(0, 4) if number else None
    if number and dice.random() < 0.1:
        return blank(number, revision, some_day(dice))
    parts = [
        f"RATE:; Service {dice.choice(['8', '9', '8|9'])}/month",
        "CLAUSE:; See PCA",
        "FEES:; Trip 5/each",
    ]
    stamps = [stamp("suspended", some_day(dice)), stamp("cancelled", some_day(dice), dice.choice([None, 5]))]
    return sheet(
        number,
        revision,
        some_day(dice) if dice.random() < 0.95 else None,
        "; ".join(dice.sample(parts, dice.randint(1, 3))),
        schedule=SCHEDULES[index][0],
        title=SCHEDULES[index][1],
        stamps=tuple(one for one in stamps if dice.random() < 0.1),
        informational=dice.random() < 0.1,
        medium=dice.choice([Medium.TYPESET, Medium.CONVERTED]),
        cancels_number=str(dice.randint(2, 7)) if number and dice.random() < 0.1 else None,
    )


def some_filing(dice, index):
    sheets = [some_sheet(dice) for _ in range(dice.randint(1, 3))]
    for new in [one for one in sheets if dice.random() < 0.5]:
        old = replace(some_sheet(dice), number=new.number, schedule=new.schedule, title=new.title)
        sheets.append(redline(new, old))
    facts = {
        "utility": dice.choice(SPELLINGS),
        "filed": dice.choice([None, some_day(dice)]),
        "status": dice.choice([None, None, None, Status.REJECTED, Status.PROPOSED]),
        "document_number": str(index),
        "replaces": str(dice.randrange(12)) if dice.random() < 0.15 else None,
    }
    return f"filing {index}", sheets, facts


def fill(book, filings):
    for name, sheets, facts in filings:
        add(book, name, *sheets, **facts)


def answers(book):
    histories = [book.history(schedule=entry.code) for entry in book.schedules()]
    return book.filings(), book.schedules(), book.sheets(), book.sheets(known_on="2021-01-01"), histories


@pytest.mark.parametrize("seed", range(8))
def test_any_order_of_ingestion_gives_the_same_history(book, new_location, seed):
    dice = random.Random(seed)
    filings = [some_filing(dice, index) for index in range(8)]
    fill(book, filings)
    with tariffbook.open(new_location()) as other:
        fill(other, dice.sample(filings + filings[:2], len(filings) + 2))
        assert answers(other) == answers(book)


@pytest.mark.parametrize("seed", range(8))
def test_a_schedule_reconciled_alone_is_as_in_the_whole_history(book, seed):
    dice = random.Random(100 + seed)
    fill(book, [some_filing(dice, index) for index in range(8)])
    whole = book._store.history()
    assert whole.revisions()
    for entry in whole.schedules():
        tariffs = book._store.history().tariffs(entry.code)
        assert tariffs == whole.tariffs(entry.code)
        assert all(old.start < old.until <= new.start for old, new in pairwise(tariffs))


@pytest.mark.parametrize("seed", range(8))
def test_a_history_without_a_filing_is_as_if_it_had_never_come(book, seed):
    dice = random.Random(200 + seed)
    fill(book, [some_filing(dice, index) for index in range(dice.randint(3, 8))])
    whole = book._store.history()
    for record in book.filings():
        documents = [document.sha256 for document in record.documents]
        afresh = History(whole._database, whole._spellings, View(), documents).revisions(lines=True)
        assert sorted(map(repr, whole.revisions_without(documents))) == sorted(map(repr, afresh))
