import io
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageDraw, ImageFilter
from reportlab.lib.utils import ImageReader

from tariffbook.book.reading import load_file, read_filing
from tariffbook.ingest import limits, read_document
from tariffbook.ingest.scan import extra
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Medium, Style
from tests.ingest import drawn

needs_ocr = pytest.mark.skipif(not extra.installed(), reason="the ocr extra is not installed")

DPI = 200
CORNER = (0, 0, 1300, 480)
CLEAN = "Customer Charge\t$14.25 per month\nEnergy Charge\t8.114¢ per kWh"


def picture(text, mode="L", turn=0.7):
    """The top of the page as a scanner would give it."""
    page = pdfium.PdfDocument(drawn.pdf(text))[0].render(scale=2 * DPI / 72, crop=(0, 600, 130, 0)).to_pil()
    image = page.convert(mode).rotate(turn, Image.Resampling.BILINEAR, fillcolor="white").reduce(2)
    return image.crop(CORNER).filter(ImageFilter.GaussianBlur(0.5))


def saved(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, dpi=(DPI, DPI), **options)
    return file.getvalue()


def read(image, kind="PNG"):
    (page,) = read_document("scan", saved(image, kind)).pages
    return page


def doubtful(page):
    return [
        word.text
        for line in page.lines
        for word in line.words()
        if line.has_style(Style.DOUBTFUL, word.start, word.end)
    ]


def layered(image, hidden):
    def draw(canvas):
        canvas.drawImage(ImageReader(whole), 0, 0, 612, 792)
        canvas.setFont("Helvetica", drawn.SIZE)
        for row, line in enumerate(hidden.split("\n")):
            canvas.drawString(drawn.LEFT, drawn.TOP - drawn.LEADING * row, line, mode=3)

    whole = Image.new("L", (1700, 2200), 255)
    whole.paste(image)
    return drawn.pdf(draw)


@needs_ocr
@pytest.mark.parametrize(("kind", "turn"), [("PNG", 0), ("JPEG", 90), ("TIFF", 180), ("PNG", 270)])
def test_a_picture_reads_any_way_up_and_cites_the_place_as_shown(kind, turn):
    image = picture(CLEAN, turn=2).rotate(turn, expand=True)
    page = read(image, kind)
    assert (page.medium, drawn.shown(page), doubtful(page)) == (Medium.SCANNED, CLEAN, [])
    start = page.lines[0].text.index("$")
    box = [side * DPI / 72 for side in page.lines[0].source(start, start + 6).box]
    amount = Image.new("L", image.size, 255)
    amount.paste(image.crop(box), (round(box[0]), round(box[1])))
    assert read(amount.rotate(-turn, expand=True)).text == "$14.25"


@needs_ocr
@pytest.mark.parametrize(
    ("text", "mode"),
    [
        ("Fee\t$<s:12.50><u:14.25>\nDue in <s:twenty><u:fifteen> days\n<u:Terms>", "L"),
        ("Peak\t$0.08<s:1><u:7>14\nBase\t$0.163<u:9><s:2>2\nLamp\t$1<s:3.7><u:4.1>4", "L"),
        ("Fee\t$<sr:12.50><h:14.25>\nPeak\t$0.0<sr:811><h:924>6", "RGB"),
        ("Fee\t$<sr:12.50><g:14.25>\nDue in <sr:twenty> <g:fifteen> days", "RGB"),
    ],
)
def test_a_scanned_redline_reads_as_its_original(text, mode):
    page = read(picture(text, mode))
    assert (drawn.shown(page), doubtful(page)) == (drawn.shown(drawn.read(text)[0]), [])


@needs_ocr
def test_bars_dashes_and_descenders_are_not_changes():
    text = "Sheet 44-4 <b:these fees assessed>\nEnergy supply 400 - 444 kWh\t$4.44"
    page = read(picture(text).point(lambda level: 255 * (level > 190)))
    assert (page.changed, page.text) == (False, drawn.read(text)[0].text)


@needs_ocr
def test_an_edit_that_does_not_read_both_ways_is_doubtful_and_left_as_printed():
    page = read(picture("Fee\t$<s:12.50><u:14.25>\nPeak\t$0.081<u:7>14"))
    assert page.accepted().text == "Fee\t$14.25\nPeak\t$0.081714"
    assert doubtful(page) == ["$0.081714"]


@needs_ocr
def test_a_blotted_amount_is_doubtful():
    image = picture(CLEAN, turn=0)
    ImageDraw.Draw(image).ellipse((806, 178, 826, 202), fill=0)
    assert [word[:3] for word in doubtful(read(image))] == ["$14"]


@needs_ocr
def test_an_amount_whose_point_has_faded_is_doubtful():
    image = picture(CLEAN, turn=0)
    ImageDraw.Draw(image).rectangle((802, 193, 809, 202), fill=255)
    assert [word.replace(".", "") for word in doubtful(read(image))] == ["$1425"]


@needs_ocr
def test_what_is_left_when_pale_digits_drop_out_is_doubtful():
    image = picture("Fee\t$52.565.20 per month", turn=0)
    ImageDraw.Draw(image).rectangle((771, 170, 878, 210), fill=255)
    assert doubtful(read(image)) == ["0"]


@needs_ocr
def test_specks_and_table_rules_are_not_text():
    image = picture(CLEAN, turn=0)
    pen = ImageDraw.Draw(image)
    for box in ((190, 165, 740, 208), (740, 165, 1100, 208), (190, 208, 740, 255), (740, 208, 1100, 255)):
        pen.rectangle(box, outline=0, width=2)
    for x, y in np.random.default_rng(1).integers((0, 0), image.size, (200, 2)).tolist():
        pen.point((x, y), fill=0)
    page = read(image.rotate(-1, Image.Resampling.BILINEAR, fillcolor=255))
    assert (drawn.shown(page), len(page.rules)) == (CLEAN, 6)


@needs_ocr
def test_a_blank_page_is_blank_and_a_drawing_is_reported():
    blank, drawing = Image.new("L", (900, 500), 240), Image.new("L", (900, 500), 240)
    for radius in range(40, 240, 30):
        ImageDraw.Draw(drawing).circle((450, 250), radius, outline=0, width=3)
    pages = read_document("a.tif", saved(blank, "TIFF", save_all=True, append_images=[drawing])).pages
    assert [(page.lines, page.medium) for page in pages] == [((), Medium.SCANNED), ((), Medium.UNREAD)]
    assert pages[0].problem is None and "could not read" in pages[1].problem


@needs_ocr
def test_a_hidden_layer_is_not_trusted_for_figures_or_marks():
    image = picture("Energy at 0.255¢ a unit\nFee $<s:12.50><u:14.25>", turn=0)
    (page,) = read_document("a.pdf", layered(image, "Energy at 0.2550 a unit\nFee $12.5014.25")).pages
    assert drawn.shown(page) == "Energy at 0.255¢ a unit\nFee $[-12.50-]{+14.25+}"


@needs_ocr
def test_a_hidden_layer_is_used_for_prose_only_if_it_is_good(monkeypatch):
    from tariffbook.ingest.scan import page as reader

    afresh, first_reading = [], reader.first_reading
    monkeypatch.setattr(reader, "first_reading", lambda strip: afresh.append(1) or first_reading(strip))
    text = "\n".join(f"The meter {verb} once a month" for verb in ("runs", "turns", "stops", "hums", "rests"))
    for hidden, fresh_lines in ((text, 0), (text.replace("meter", "motor"), 2)):
        afresh.clear()
        (page,) = read_document("a.pdf", layered(picture(text, turn=0), hidden)).pages
        assert (page.text, len(afresh)) == (text, fresh_lines)


@needs_ocr
def test_a_page_is_read_once_unless_its_record_is_damaged(monkeypatch, tmp_path):
    from tariffbook.ingest.scan import page as reader

    monkeypatch.setenv("TARIFFBOOK_CACHE", str(tmp_path))
    readings, steps, read_picture = [], [], reader.read_picture
    monkeypatch.setattr(reader, "read_picture", lambda each: readings.append(1) or read_picture(each))
    data = saved(picture("Fee $<s:8.00><u:9.00>"))
    first = read_document("a.png", data, progress=lambda *step: steps.append(step))
    assert (read_document("a.png", data), len(readings)) == (first, 1)
    assert steps[-1] == ("Reading scanned pages of a.png", 1, 1)
    (record,) = (tmp_path / "ocr").iterdir()
    record.write_bytes(record.read_bytes()[:20])
    assert (read_document("a.png", data), len(readings)) == (first, 2)


@needs_ocr
def test_ocr_is_loaded_only_for_a_scan_and_never_loads_a_downloader(tmp_path):
    (tmp_path / "typeset").write_bytes(drawn.pdf("Fee $9.00"))
    (tmp_path / "scan").write_bytes(saved(picture("Fee $7.00")))
    script = (
        "import sys; from tariffbook.ingest import read_document\n"
        "for name in sys.argv[1:]:\n"
        "    text = read_document(name, open(name, 'rb').read()).pages[0].text\n"
        "    print(text, sorted({'cv2', 'onnxruntime', 'rapidocr', 'requests'} & set(sys.modules)))"
    )
    call = [sys.executable, "-c", script, tmp_path / "typeset", tmp_path / "scan"]
    printed = subprocess.run(call, capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == ["Fee $9.00 []", "Fee $7.00 ['cv2', 'onnxruntime']"]


@pytest.mark.usefixtures("no_ocr")
def test_without_the_extra_a_scan_gets_the_line_that_installs_it(tmp_path):
    (tmp_path / "scan.png").write_bytes(saved(picture(CLEAN)))
    with pytest.raises(UnreadableFile) as refusal:
        read_filing([load_file(tmp_path / "scan.png")])
    assert extra.install_line() in str(refusal.value)
    (page,) = read_document("a.pdf", layered(picture("Fee $9.00"), "Fee $9.00")).pages
    assert page.text == "Fee $9.00" and page.problem.endswith(extra.install_line())
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    assert tuple(project["optional-dependencies"]["ocr"]) == extra.REQUIREMENTS


@needs_ocr
@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_a_truncated_picture_is_refused(kind):
    with pytest.raises(UnreadableFile, match="damaged or truncated picture"):
        read_document("a", saved(picture(CLEAN), kind)[:2000])


def test_a_picture_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "IMAGE_PIXELS", 9_999)
    with pytest.raises(UnreadableFile, match="10,000 pixels"):
        read(Image.new("L", (100, 100)))


@needs_ocr
@pytest.mark.parametrize("mode", ["1", "P", "LA", "I;16", "CMYK"])
@pytest.mark.parametrize("size", [(1, 1), (3000, 2)])
def test_odd_pictures_give_no_text(mode, size):
    assert read(Image.new(mode, size), "TIFF").lines == ()
