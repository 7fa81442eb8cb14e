import io
import threading

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from tariffbook.model.errors import Unanswerable, UnreadableFile
from tariffbook.model.source import Box
from tariffbook.reports.pages import Pages, has_pictures

BLOT = Box(100, 200, 160, 220)


def pdf():
    output = io.BytesIO()
    canvas = Canvas(output, (612, 792))
    canvas.rect(BLOT.left, 792 - BLOT.bottom, 60, 20, fill=True, stroke=False)
    canvas.save()
    return output.getvalue()


def fax():
    """Twice as fine across as down, and with a blank second page."""
    picture, output = Image.new("L", (1700, 1100), 255), io.BytesIO()
    picture.paste(0, [round(edge / 72 * dpi) for edge, dpi in zip(BLOT, (200, 100) * 2, strict=True)])
    picture.save(output, "TIFF", dpi=(200, 100), save_all=True, append_images=[Image.new("L", (1700, 1100))])
    return output.getvalue()


@pytest.mark.parametrize("make", [pdf, fax])
def test_a_region_in_points_is_the_same_ink_in_every_format(make):
    pages = Pages("file", make(), threading.RLock())
    assert pages.size(1).whole == pytest.approx((0, 0, 612, 792))
    assert pages.inked(1) == pytest.approx(BLOT, abs=4)
    inside = Image.open(io.BytesIO(pages.png(1, region=Box(104, 204, 156, 216)))).convert("L")
    assert inside.size == (104, 24) and inside.getextrema()[1] < 30
    with pytest.raises(Unanswerable, match="no page 3"):
        pages.png(3)


def test_text_has_no_pictures_and_damage_is_named():
    assert not has_pictures(b"Rate Schedule")
    for data in (b"%PDF-1.4 cut short", b"\x89PNG cut short"):
        with pytest.raises(UnreadableFile, match="can't be drawn"):
            Pages("file", data, threading.RLock()).png(1)
