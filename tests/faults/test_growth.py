"""Work grows in step with the input. Calls are counted, since time would depend on the machine."""

import cProfile
import pstats
import random

import pytest

from tariffbook.audit import audit_filing
from tariffbook.extract import extract_filing
from tariffbook.ingest import read_document
from tests import typeset

HEAD = (
    "Larch Hollow Power Company      Original Sheet No. 4\n\nSCHEDULE G1 - GENERAL SERVICE\n\nMONTHLY RATE\n"
)
FOOT = "\n\nEffective: March 1, 2024\n"


def listed(pairs):
    rows = (f"Charge {index}     ${new} per month" for index, (_, new) in enumerate(pairs))
    return typeset.document(HEAD + "\n".join(rows) + FOOT)


def marked(pairs):
    rows = (f"Charge {index}     $[-{old}-]{{+{new}+}} per month" for index, (old, new) in enumerate(pairs))
    return typeset.document(HEAD + "\n".join(rows) + FOOT)


def one_line(pairs):
    return typeset.document(HEAD + "Charge" + "".join(f"   ${new}" for _, new in pairs) + FOOT)


def fused(pairs):
    clean = "\n".join(f"Charge {index}: ${new} per month" for index, (_, new) in enumerate(pairs))
    flat = "\n".join(f"Charge {index}: ${old}{new} per month" for index, (old, new) in enumerate(pairs))
    return read_document("made-up.md", (HEAD + clean + FOOT + HEAD + flat + FOOT).encode())


def calls(make, count):
    chance = random.Random(count)
    document = make([[f"{chance.uniform(10, 20):.2f}" for _ in "on"] for _ in range(count)])
    with cProfile.Profile() as profile:
        filing = extract_filing([document])
        audit_filing(filing)
    assert len(filing.sheets[0].components) + len(filing.sheets[0].unread) == count
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize("make", [listed, marked, one_line, fused])
def test_four_times_the_amounts_take_about_four_times_the_work(make):
    calls(make, 5)
    assert calls(make, 800) < 5 * calls(make, 200)


def test_an_amount_far_along_a_line_is_boxed_on_its_own_word():
    line = typeset.line(" ".join(f"${number}" for number in range(1000)))
    for word in line.words()[::37]:
        assert line.box(word.start, word.end)[::2] == (word.left, word.right)
