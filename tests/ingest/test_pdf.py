import io

import pypdfium2
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from tariffbook.ingest import limits, read_document
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.page import Medium, Style
from tests.ingest.drawn import pdf, read, shown, write

REDLINE = "Energy\t$1.<sr:50><ur:65> per kWh"
READING = "Energy\t$1.[-50-]{+65+} per kWh"


def put(canvas, x, y, text, size=10, font="Helvetica", mode=0, **spacing):
    canvas.saveState()
    canvas.setFont(font, size)
    canvas.drawString(x, y, text, mode=mode, **spacing)
    canvas.restoreState()


def edited(data, edit):
    document, buffer = pypdfium2.PdfDocument(data), io.BytesIO()
    edit(document[0])
    document.save(buffer)
    return read_document("edited.pdf", buffer.getvalue()).pages[0]


def test_characters_are_ordered_by_position_and_scripts_join_their_line():
    def draw(canvas):
        put(canvas, 300, 700, "$9.00")
        put(canvas, 77.6, 704.5, "rd", 6)
        put(canvas, 72, 700, "3")
        put(canvas, 86, 700, "Revised")

    (line,) = read(draw)[0].lines
    assert line.text == "3rd Revised\t$9.00"
    assert [line.has_style(Style.RAISED, i, i + 1) for i in range(4)] == [False, True, True, False]
    assert line.box(12) == pytest.approx((300, 84, 325, 94), abs=0.5)


def test_stretched_and_tracked_type_is_not_a_table():
    def draw(canvas):
        put(canvas, 72, 700, "Service is given under these rules", wordSpace=9)
        put(canvas, 72, 680, "RATE SCHEDULE", charSpace=2.5)

    assert read(draw)[0].text == "Service is given under these rules\nRATE SCHEDULE"


def test_an_upright_rule_parts_close_cells():
    def draw(canvas):
        put(canvas, 72, 700, "Peak Shoulder")
        canvas.line(96.2, 690, 96.2, 715)

    assert read(draw)[0].text == "Peak\tShoulder"


def test_overprinting():
    def draw(canvas):
        for shift in (0, 0.3):
            for row in range(8):
                put(canvas, 72 + shift, 700 - 14 * row, f"Bill {row}00")
        put(canvas, 72, 100, "Issued by the general manager")
        put(canvas, 90, 101, "Cancelled 01/31/2011")
        put(canvas, 72, 60, "Date ________________")
        put(canvas, 100, 61, "May 1")

    lines = read(draw)[0].lines
    assert [line.text for line in lines[7:]] == [
        "Bill 700",
        "Issued by the general manager",
        "Cancelled 01/31/2011",
        "Date May 1",
    ]
    assert lines[0].has_style(Style.BOLD)


@pytest.mark.parametrize("degrees", [90, 180, 270])
@pytest.mark.parametrize("shown_upright", [True, False])
def test_turned_pages_read_alike_and_cite_where_a_viewer_shows_the_ink(degrees, shown_upright):
    def draw(canvas):
        canvas.translate(306, 396)
        canvas.rotate(degrees)
        canvas.translate(-200, -600)
        write(canvas, REDLINE)

    data = pdf(draw)
    rotation = degrees if shown_upright else 0
    page = edited(data, lambda page: page.set_rotation(rotation))
    assert shown(page) == READING
    picture = pypdfium2.PdfDocument(data)[0].render(rotation=rotation).to_pil().convert("L")
    assert page.lines[0].source().box == pytest.approx(
        picture.point(lambda grey: 255 - grey).getbbox(), abs=3
    )


def test_a_crop_box_moves_the_origin_and_hides_what_is_outside():
    page = edited(pdf("Inside\t\tOutside"), lambda page: page.set_cropbox(50, 100, 400, 750))
    assert (page.text, page.width) == ("Inside", 350)
    assert page.lines[0].box()[:2] == pytest.approx((22, 22), abs=0.5)


def test_marks_inside_a_scaled_form():
    def draw(canvas):
        canvas.beginForm("sheet")
        write(canvas, REDLINE)
        canvas.endForm()
        canvas.translate(40, 30)
        canvas.scale(0.8, 0.8)
        canvas.doForm("sheet")

    (page,) = read(draw)
    assert (shown(page), page.lines[0].size) == (READING, 8)


def test_slanted_text_is_read_apart():
    def draw(canvas):
        write(canvas, "The customer charge is nine dollars a month.")
        canvas.rotate(45)
        put(canvas, 500, 300, "NOT IN EFFECT", 30)

    (page,) = read(draw)
    assert page.lines[0].text == "The customer charge is nine dollars a month."
    assert [stamp.text for stamp in page.stamps] == ["NOT IN EFFECT"]


def test_a_filled_form_field_is_read():
    def draw(canvas):
        write(canvas, "Effective")
        canvas.acroForm.textfield(value="June 1, 2020", x=300, y=400, width=150, height=20, fontSize=10)

    assert read(draw)[0].text == "Effective\nJune 1, 2020"


def test_invisible_text_is_dropped():
    def draw(canvas):
        put(canvas, 72, 700, "Seen")
        put(canvas, 72, 680, "unpainted", mode=3)
        put(canvas, 700, 660, "off the page")
        put(canvas, 72, 640, "covered")
        put(canvas, 72, 560, "Tinted")
        canvas.rect(60, 595, 200, 16, stroke=0, fill=1)
        canvas.setFillGray(1)
        canvas.rect(60, 635, 200, 16, stroke=0, fill=1)
        put(canvas, 72, 620, "white")
        put(canvas, 72, 600, "Reversed")
        canvas.setFillColorRGB(1, 1, 0, alpha=0.4)
        canvas.rect(60, 555, 200, 16, stroke=0, fill=1)
        canvas.setFillGray(0, alpha=1)
        window = canvas.beginPath()
        window.rect(60, 500, 100, 16)
        canvas.clipPath(window, stroke=0)
        put(canvas, 72, 504, "Framed")
        put(canvas, 200, 504, "clipped")

    assert read(draw)[0].text == "Seen\nReversed\nTinted\nFramed"


def test_ligatures_become_letters():
    pdfmetrics.registerFont(TTFont("Vera", "Vera.ttf"))
    assert read(lambda canvas: put(canvas, 72, 700, "Tariff ﬁling", font="Vera"))[0].text == "Tariff filing"


def test_line_numbers_are_dropped_from_prose_but_not_from_tables():
    prose, table = read(
        "\n".join(f"{n}\tand the clause runs on" for n in range(1, 10)),
        "\n".join(f"{n}\tLamp\t${n}.00" for n in range(1, 10)),
    )
    assert prose.lines[3].text == "and the clause runs on"
    assert table.lines[3].text == "4\tLamp\t$4.00"


@pytest.mark.usefixtures("no_ocr")
def test_pictures_of_pages():
    def scan(*words, mode=0):
        def draw(canvas):
            canvas.drawImage(ImageReader(Image.new("L", (8, 8), 230)), 0, 0, 612, 792)
            for text in words:
                put(canvas, 72, 700, text, mode=mode)

        return draw

    bare, stamped, layered = read(scan(), scan("Received"), scan("Fee $9.00", mode=3))
    assert (bare.medium, stamped.medium) == (Medium.UNREAD, Medium.UNREAD)
    assert "no text layer" in bare.problem
    assert (layered.medium, layered.text) == (Medium.SCANNED, "Fee $9.00")


@pytest.mark.usefixtures("no_ocr")
def test_a_text_layer_with_no_unicode_map_is_unread():
    font = "<</Type/Font/Subtype/Type0/BaseFont/X/Encoding/Identity-H"
    font += "/DescendantFonts[<</Type/Font/Subtype/CIDFontType2/BaseFont/X/DW 500>>]>>"
    content = (
        "BT /F 10 Tf 72 700 Td <"
        + "".join(f"{ord(char) - 29:04x}" for char in "Fee is 9.00 a month")
        + "> Tj ET"
    )
    data = (
        "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
        "2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        "3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R"
        f"/Resources<</Font<</F {font}>>>>>>endobj\n"
        f"4 0 obj<</Length {len(content)}>>stream\n{content}\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%EOF"
    )
    (page,) = read_document("a.pdf", data.encode()).pages
    assert (page.medium, page.lines) == (Medium.UNREAD, ())
    assert "fonts" in page.problem


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "is empty"),
        (b" \r\n", "is empty"),
        (pdf("Fee")[:600], "truncated"),
        (b"%PDF-1.4 nothing %%EOF", "damaged"),
        (pdf("Fee", encrypt="secret"), "password"),
        (bytes(range(256)) * 8, "not a PDF, Word or text"),
        (b"PK\x03\x04cut short", "truncated"),
        (b"{\\rtf1 Fee}", "Save it as .docx"),
        (b"<!DOCTYPE html><p>Not found", "web page"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files_get_a_reason(data, reason):
    with pytest.raises(UnreadableFile, match=f"^bad.pdf .*{reason}"):
        read_document("bad.pdf", data)


@pytest.mark.parametrize("limit", ["FILE_BYTES", "PAGES", "CHARACTERS_PER_PAGE", "SHAPES_PER_PAGE"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(UnreadableFile, match="the limit is 1"):
        read(REDLINE, REDLINE)
