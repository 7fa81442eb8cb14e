"""Draw small PDFs, and show what the reader makes of them.

In a line to be drawn, `<su:text>` dresses the text with each letter before the colon:
s strike, u underline, d double underline, h highlight, b bold, r red, g green, l link blue,
S, U and H the same marks as annotations. A tab moves to the next column.
"""

import io
import re
from itertools import groupby

from reportlab.pdfgen.canvas import Canvas

from tariffbook.ingest import read_document

SIZE, LEFT, TOP, LEADING, COLUMN = 10, 72, 720, 16, 200
COLOURS = {"r": (0.8, 0, 0), "g": (0, 0.5, 0), "l": (0, 0, 1)}
ANNOTATIONS = {"S": "StrikeOut", "U": "Underline", "H": "Highlight"}


def write(canvas, text, *, rectangles=False):
    for row, line in enumerate(text.split("\n")):
        for column, cell in enumerate(line.split("\t")):
            x = LEFT + COLUMN * column
            for dress, dressed, plain in re.findall(r"<(\w+):(.*?)>|([^<]+)", cell):
                x = _run(canvas, x, TOP - LEADING * row, dressed or plain, dress, rectangles)


def _run(canvas, x, y, text, dress, rectangles):
    font = "Helvetica-Bold" if "b" in dress else "Helvetica"
    width = canvas.stringWidth(text, font, SIZE)
    colour = next((COLOURS[letter] for letter in dress if letter in COLOURS), (0, 0, 0))
    if "h" in dress:
        canvas.setFillColorRGB(1, 1, 0)
        canvas.rect(x, y - 2.2, width, 11.5, stroke=0, fill=1)
    canvas.setFillColorRGB(*colour)
    canvas.setStrokeColorRGB(*colour)
    canvas.setLineWidth(0.5)
    canvas.setFont(font, SIZE)
    canvas.drawString(x, y, text)
    for letter in dress:
        for rise in {"s": [2.7], "u": [-1.1], "d": [-0.8, -2.2]}.get(letter, []):
            if rectangles:
                canvas.rect(x, y + rise - 0.25, width, 0.5, stroke=0, fill=1)
            else:
                canvas.line(x, y + rise, x + width, y + rise)
        if letter in ANNOTATIONS:
            canvas.highlightAnnotation("", (x, y - 2, x + width, y + 9))
            annotation = canvas._doc.idToObject[canvas._annotationrefs[-1].name]
            annotation.Dict = _retyped(annotation.Dict, ANNOTATIONS[letter])
    return x + width


def _retyped(entries, subtype):
    def retyped():
        dictionary = entries()
        dictionary["Subtype"] = f"/{subtype}"
        return dictionary

    return retyped


def pdf(*pages, **options):
    """Each page is text to write, or a function that draws on the canvas."""
    buffer = io.BytesIO()
    canvas = Canvas(buffer, pagesize=(612, 792), **options)
    for page in pages:
        page(canvas) if callable(page) else write(canvas, page)
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def read(*pages):
    return read_document("drawn.pdf", pdf(*pages)).pages


def shown(page):
    """The page's text, with `[-deleted-]` and `{+inserted+}` spelled out."""
    forms = {"=": "{}", "+": "{{+{}+}}", "-": "[-{}-]"}
    return "\n".join(
        "".join(
            forms[mark].format("".join(char for char, _ in run))
            for mark, run in groupby(
                zip(line.text, line.marks or "=" * len(line.text), strict=True), lambda pair: pair[1]
            )
        )
        for line in page.lines
    )
