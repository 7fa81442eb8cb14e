"""What the tables of the history leave out, they say."""

import pytest

from tariffbook.cli.output import explain

LAMPS = "\n".join(f"{watts} watt lamp\t${watts / 10:.2f} per month" for watts in range(100, 900, 100))
SHEET = """\
Tamarack Bend Electric Cooperative
Original Sheet No. {number}
{title} - SCHEDULE {code}
MONTHLY RATE
{rates}
Effective: January 1, 2022
"""


@pytest.fixture
def add(run, tmp_path):
    def add(code, title, number, rates):
        file = tmp_path / f"{code}{number}.txt"
        file.write_text(SHEET.format(code=code, title=title, number=number, rates=rates), encoding="utf-8")
        assert run("ingest", file).exit_code == 0

    return add


def test_a_history_as_csv_has_every_price(run, add):
    add("L", "LIGHTING SERVICE", 3, LAMPS)
    assert "and 2 more" in run("history", "--schedule", "L").stdout
    assert "70.00/month, 80.00/month" in run("history", "--schedule", "L", "--csv").stdout


def test_rates_say_that_an_amount_was_not_understood(run, add):
    add("F", "FARM SERVICE", 3, "Energy Charge\t$0.08 per kWh")
    add(
        "G",
        "GRAIN SERVICE",
        4,
        "Energy Charge\t$0.08 per kWh\nNOTES\nThe fund stood at $4,000,000 last year.",
    )
    assert run("rates", "--schedule", "F", "--on", "2023-01-01").stderr == ""
    assert "1 amount (G4.txt line 7)" in run("rates", "--schedule", "G", "--on", "2023-01-01").stderr


def test_sheets_numbered_within_each_schedule_are_listed_by_schedule(run, add):
    for code, title in (("G", "GRAIN SERVICE"), ("F", "FARM SERVICE")):
        for number in (1, 2):
            add(code, title, number, f"Energy Charge\t$0.0{number} per kWh")
    listed = [f"{one['schedule']}{one['number']}" for one in run("sheets", "--json").json["sheets"]]
    assert listed == ["F1", "F2", "G1", "G2"]


def test_sentences_wrap_between_words_on_a_terminal_only(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "24")
    explain("Give --prior-kw for the ratchet.\x1b")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    explain("Give --prior-kw for the ratchet.")
    lines = capsys.readouterr().out.splitlines()
    assert lines == ["Give --prior-kw for the ratchet.", "Give --prior-kw for the", "  ratchet."]
