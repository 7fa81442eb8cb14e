"""Small filings, and a way to make the reader crash, hang or wait on the ones that ask for it."""

import pytest
from reportlab.pdfgen.canvas import Canvas

# Python runs this as it starts, so it reaches worker processes where a monkeypatch can't.
_SABOTAGE = """
import os, pathlib, sys, time

if "-P" in sys.orig_argv:
    import pypdfium2, tariffbook.extract, tariffbook.ingest.pdf.document

    def sabotaged(data, open=pypdfium2.PdfDocument, here=pathlib.Path(__file__).parent):
        if b"(crash)" in data:
            os.abort()
        if b"(hang)" in data:
            while True:
                sum(range(10**12))
        if b"(wait)" in data and not (here / "waiting").exists():
            (here / "pids").write_text(f"{os.getpid()} {os.getppid()}")
            (here / "pids").rename(here / "waiting")
            while not (here / "go").exists():
                time.sleep(0.05)
        return open(data)

    pypdfium2.PdfDocument = sabotaged
"""


@pytest.fixture
def sabotage(tmp_path, monkeypatch):
    folder = tmp_path / "sabotage"
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(_SABOTAGE)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.delenv("TARIFFBOOK_WORKERS", raising=False)
    return folder


@pytest.fixture
def filing(tmp_path):
    """Writes a PDF of that many sheets, whose prices are their numbers."""
    (tmp_path / "box").mkdir()

    def write(first, sheets=1, fault=""):
        path = tmp_path / "box" / f"{first}.pdf"
        canvas = Canvas(str(path), pagesize=(612, 792), invariant=True)
        canvas.setTitle(fault)
        for number in range(first, first + sheets):
            canvas.drawString(72, 740, "Larch Hollow Power Company")
            canvas.drawString(380, 740, f"Original Sheet No. {number}")
            canvas.drawString(200, 700, f"SCHEDULE G{number} - GENERAL SERVICE")
            canvas.drawString(72, 660, f"Customer Charge: ${number}.00 per month")
            canvas.drawString(72, 50, "Effective: March 1, 2024")
            canvas.showPage()
        canvas.save()
        return path

    return write
