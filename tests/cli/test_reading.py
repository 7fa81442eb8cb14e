import pytest

SCHEDULE = """HERON BAY ELECTRIC COOPERATIVE

RESIDENTIAL SERVICE - SCHEDULE H

AVAILABILITY: Open to all members.

MONTHLY RATE:

Basic Charge\t$24.00 per month
Energy Charge\t$0.09.84 per kWh

Effective: July 1, 2023
"""


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "rates.txt"
    path.write_text(SCHEDULE, encoding="utf-8")
    return path


def test_extract_reports_coverage_and_stores_nothing(run, file, tmp_path):
    result = run("extract", file, "--json")
    [sheet] = result.json["sheets"]
    assert (sheet["schedule"], sheet["effective"], sheet["prior"]) == ("H", "2023-07-01", None)
    assert sheet["components"][0]["source"]["line"] == 9
    assert sheet["coverage"] == result.json["coverage"] == {"found": 2, "understood": 1, "unread": 1}
    assert not (tmp_path / "store.db").exists()


def test_extract_as_tables_and_csv(run, file):
    assert "Amounts found: 2, understood: 1, unread: 1" in run("extract", file).stdout
    rows = run("extract", file, "--csv").stdout.splitlines()
    assert [("24.00" in row, ",unread," in row) for row in rows[1:]] == [(True, False), (False, True)]


def test_text_reads_what_extract_refuses(run, tmp_path):
    path = tmp_path / "note.md"
    path.write_text("We meet at ~~noon~~ dusk.\n", encoding="utf-8")
    refused = run("extract", path)
    assert (refused.exit_code, refused.stdout, refused.stderr.count("\n")) == (3, "", 1)
    [page] = run("text", path, "--json").json["pages"]
    assert (page["page"], page["accepted"]) == (1, "We meet at dusk.")
    assert "noon" in page["rejected"]


@pytest.mark.parametrize("pages", ["0", "5-3", "x", "1,,2"])
def test_malformed_pages_are_a_wrong_call(run, file, pages):
    assert run("text", file, "--pages", pages).exit_code == 2


def test_a_missing_file_or_a_folder(run, tmp_path):
    assert "no such file" in run("extract", tmp_path / "absent.pdf").stderr
    assert "is a folder" in run("text", tmp_path).stderr
