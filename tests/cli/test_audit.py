import csv
import io
import shutil
from pathlib import Path

import pytest

import tariffbook

BOOK, SOUND, FAULTY = sorted((Path(__file__).parents[2] / "fixtures").glob("juniper-flats-*.pdf"))
PLANTED = {
    ("redline-mismatch", "4.0"),
    ("cover-mismatch", "6.0"),
    ("unmarked-change", "7.0"),
    ("missing-copy", "8.0"),
}


def _errors(result):
    return {(f["rule"], f["sheet"]) for f in result.json["findings"] if f["severity"] == "error"}


def test_with_no_store_a_filing_is_checked_against_itself_and_nothing_is_created(run, tmp_path):
    result = run("audit", FAULTY, "--json")
    assert (result.exit_code, _errors(result)) == (1, PLANTED - {("unmarked-change", "7.0")})
    assert not list(tmp_path.iterdir())
    shown = run("audit", SOUND, "--changes")
    assert shown.exit_code == 0
    assert "Not checked, unmarked-change" in shown.stdout
    assert "Rate changes" in shown.stdout


def test_findings_and_their_ids_are_the_same_however_the_filing_is_named_or_stored(run, tmp_path):
    run("ingest", BOOK, SOUND)
    before = run("audit", shutil.copy(FAULTY, tmp_path / "renamed.pdf"), "--json")
    assert _errors(before) == PLANTED
    run("ingest", FAULTY)
    ids = [finding["id"] for finding in before.json["findings"]]
    assert len(set(ids)) == len(ids)
    for arguments in ([FAULTY], [FAULTY, FAULTY], ["--filing", before.json["filings"][0]["id"]], []):
        assert [finding["id"] for finding in run("audit", *arguments, "--json").json["findings"]] == ids
    assert run("audit", SOUND, "--strict").exit_code == 0


def test_a_decision_survives_a_rerun_and_a_dismissed_error_no_longer_fails(run):
    run("ingest", FAULTY)
    rows = list(csv.DictReader(io.StringIO(run("audit", "--csv").stdout)))
    for row in rows:
        assert run("review", row["Id"], "--dismiss", "--note", "=Cured", "--who", "staff").exit_code == 0
    again = run("audit", FAULTY, "--json")
    assert again.exit_code == 0
    assert {(f["verdict"], f["review"]["note"]) for f in again.json["findings"]} == {("dismissed", "=Cured")}
    assert "'=Cured" in run("audit", "--csv").stdout
    run("review", rows[0]["Id"], "--accept")
    assert run("audit").exit_code == 1


def test_a_finding_of_a_file_that_is_not_ingested_is_reviewed_by_naming_the_file(tmp_path):
    book = tariffbook.open(tmp_path / "store.db")
    finding = book.audit(FAULTY).findings[0]
    with pytest.raises(tariffbook.Unanswerable, match="name its files"):
        book.review(finding.id, "accepted")
    book.review(finding.id, "accepted", paths=[FAULTY])
    assert book.audit(FAULTY).findings[0].verdict == "accepted"


def test_warnings_fail_only_a_strict_audit(run):
    arguments = ("audit", BOOK, "--filed", "2021-02-01")
    assert "retroactive" in run(*arguments).stdout
    assert (run(*arguments).exit_code, run(*arguments, "--strict").exit_code) == (0, 1)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["audit"], 3, "Nothing is on file"),
        (["audit", "absent.pdf"], 3, "no such file"),
        (["audit", "--filing", "abcd"], 3, "No filing"),
        (["audit", BOOK, "--filing", "abcd"], 2, "not both"),
        (["audit", BOOK, "--filed", "soon"], 2, "not a date"),
        (["audit", "--filed", "2020-01-01"], 2, "Name the files"),
        (["review", "abcd-1"], 2, "--accept"),
        (["review", "abcd-1", "--accept"], 3, "No finding"),
    ],
)
def test_a_call_that_cannot_be_answered_says_why(run, tmp_path, arguments, status, words):
    result = run(*arguments)
    assert (result.exit_code, words in result.stderr) == (status, True)
    assert not list(tmp_path.iterdir())
