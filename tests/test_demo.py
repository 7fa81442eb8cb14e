"""The main job, end to end, on the invented cooperative's PDFs."""

from decimal import Decimal
from pathlib import Path

import pytest

import tariffbook
from fixtures.draw import DOCUMENTS, draw_all

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    return tariffbook.TariffBook.demo(keep=path), tariffbook.open(path)


def test_the_audit_finds_the_planted_faults_and_nothing_else(kept):
    found = {(f.rule, f.sheet, frozenset({f.expected, f.found})) for f in kept[0].audit.findings}
    assert {(rule, sheet) for rule, sheet, _ in found} == {
        ("redline-mismatch", "4.0"),
        ("cover-mismatch", "6.0"),
        ("unmarked-change", "7.0"),
        ("missing-copy", "8.0"),
    }
    assert ("redline-mismatch", "4.0", frozenset({"0.1148", "0.1184"})) in found
    assert ("unmarked-change", "7.0", frozenset({"9.40", "10.15"})) in found


def test_the_sound_filing_has_no_findings(kept):
    assert not kept[1].audit(FIXTURES / "juniper-flats-2023-filing.pdf").findings


def test_one_usage_is_billed_at_each_date_s_rates(kept):
    # 24.00 + 800 x 0.0985 + 400 x 0.1140 + 4.80, and 29.50 + 800 x 0.1148 + 400 x 0.1305 + 4.80
    assert [(bill.total, bill.complete) for bill in kept[0].bills] == [
        (Decimal("153.20"), True),
        (Decimal("178.34"), True),
    ]


@pytest.mark.parametrize(
    ("call", "total"),
    [
        ({"schedule": "HT", "month": "2023-06", "kwh": {"on-peak": 100, "off-peak": 1000}}, "117.40"),
        ({"schedule": "SB", "month": "2025-07", "kwh": 1000, "options": ["three-phase"]}, "172.20"),
        ({"schedule": "SB", "month": "2025-11", "kwh": 1000}, "134.80"),
        ({"schedule": "LB", "month": "2024-01", "kwh": 10000, "kw": 50, "prior_kw": [100]}, "1337.00"),
    ],
)
def test_each_kind_of_schedule_bills_to_the_cent(kept, call, total):
    bill = kept[1].bill(**call, factors={"PCA": 0})
    assert (bill.total, bill.complete) == (Decimal(total), True)


def test_the_command_shows_each_step_and_leaves_no_store(run, tmp_path):
    result = run("demo")
    assert result.exit_code == 0
    assert all(words in result.stdout for words in ("redline-mismatch", "2023-04-01", "153.20", "178.34"))
    assert not list(tmp_path.iterdir())


def test_an_existing_store_is_never_given_invented_rates(run, tmp_path):
    (tmp_path / "mine.db").write_bytes(b"")
    assert run("demo", "--keep", tmp_path / "mine.db").exit_code == 2


def test_the_pdfs_are_what_the_script_draws(run, tmp_path):
    draw_all(tmp_path)
    for name in DOCUMENTS:
        drawn, kept = (run("text", folder / name, "--json").json["pages"] for folder in (tmp_path, FIXTURES))
        assert drawn == kept
