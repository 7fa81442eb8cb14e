import runpy
from pathlib import Path

import pytest
from reportlab.pdfgen.canvas import Canvas

main = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "corpus.py"))["main"]


def draw(path, price):
    canvas = Canvas(str(path))
    canvas.drawString(400, 790, "Original Sheet No. 4")
    canvas.drawString(72, 740, "SCHEDULE H - HOME SERVICE")
    canvas.drawString(72, 600, f"Energy Charge: {price} per kWh")
    canvas.drawString(72, 560, "The member shall carry insurance of $90,000.")
    canvas.save()


def test_it_reports_coverage_refusals_and_changes(tmp_path, capsys):
    saved = str(tmp_path / "run.json")
    draw(tmp_path / "home.pdf", "$0.081")
    (tmp_path / "empty.pdf").write_bytes(b"")
    assert main([str(tmp_path), "--save", saved]) == 0
    draw(tmp_path / "home.pdf", "$0.093")
    assert main([str(tmp_path), "--against", saved]) == 0
    printed = capsys.readouterr().out
    for words in (
        "crashes: 0, refused: 1",
        "identity: 1/1",
        "understood: 1/2",
        "lost p. 1: 0.081/kWh",
        "gained p. 1: 0.093/kWh",
    ):
        assert words in printed


def test_a_folder_without_pdfs_is_a_wrong_call(tmp_path):
    with pytest.raises(SystemExit, match="2"):
        main([str(tmp_path)])
