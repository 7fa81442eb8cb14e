"""One PDF page's characters and drawing become a draft page."""

from dataclasses import replace

import numpy as np

from tariffbook.ingest.characters import UNKNOWN
from tariffbook.ingest.layout.glyphs import Artwork, Flags, Floats, Glyphs, Ints, Shape
from tariffbook.ingest.layout.lines import set_page
from tariffbook.ingest.marks.draft import Draft
from tariffbook.ingest.pdf.drawing import UNKNOWN_COLOUR, WHITE, Drawing
from tariffbook.ingest.pdf.geometry import Matrix, turning
from tariffbook.ingest.pdf.letters import Letters
from tariffbook.ingest.pdf.visibility import on_page, visible
from tariffbook.model.page import Line, Medium, Origin, Page, Style

NO_TEXT = "The page has no text layer."
GARBLED = "The page's fonts don't say which letters they draw."
MOSTLY_PICTURE = "The page is a picture with only a few words of text on it."
PART_GARBLED = "Some of the page is in a font that doesn't say which letters it draws. Check it for rates."
PART_PICTURE = "A large picture on the page was not read. Check it for rates."

_SCAN_SHARE = 0.7
_PICTURE_SHARE = 0.25
_STAMP_LETTERS = 250
_MANY_OUTLINES = 300
_SKEW = 4
_WATERMARK_SIZE = 36


def draft_page(blank: Page, origin: Origin, letters: Letters | None, decor: Ints, drawing: Drawing) -> Draft:
    if letters is None:
        return _textless(blank, drawing)
    inked = letters.code != ord(" ")
    seen, medium = _readable(blank, letters, drawing)
    count = int((seen & inked).sum())
    if not count:
        return _textless(blank, drawing)
    if (letters.code[seen] == ord(UNKNOWN)).sum() > count / 2:
        return Draft(replace(blank, medium=Medium.UNREAD, problem=GARBLED))
    angles = _angles(letters)
    main = int(np.bincount(angles[seen & inked]).argmax())
    body = seen & (angles == main) & ~_watermark(letters)
    draft = _set(replace(blank, medium=medium), origin, letters, decor, body, main, drawing)
    stamps: list[Line] = []
    for angle in np.unique(angles[seen & inked & ~body]).tolist():
        stamps += _set(
            blank, origin, letters, decor, seen & ~body & (angles == angle), angle, Drawing()
        ).page.lines
    page = replace(draft.page, stamps=tuple(stamps)) if stamps else draft.page
    return Draft(_with_problem(page, drawing, count), draft.decor)


def _textless(blank: Page, drawing: Drawing) -> Draft:
    if drawing.lines or drawing.outlines or any(patch.colour != WHITE for patch in drawing.patches):
        return Draft(replace(blank, medium=Medium.UNREAD, problem=NO_TEXT))
    return Draft(blank)


def _picture_share(page: Page, drawing: Drawing) -> float:
    area = sum((each.right - each.left) * (each.bottom - each.top) for each in drawing.pictures)
    return area / (page.width * page.height)


def _readable(blank: Page, letters: Letters, drawing: Drawing) -> tuple[Flags, Medium]:
    """The visible text; or, on a scan, the text that OCR has hidden in or under the picture."""
    within = on_page(letters, blank.width, blank.height)
    seen = within & visible(letters, drawing)
    if _picture_share(blank, drawing) > _SCAN_SHARE:
        largest = max(drawing.pictures, key=lambda each: (each.right - each.left) * (each.bottom - each.top))
        under = np.array([drawing.order.get(handle, 0) < largest.order for handle in letters.pieces.handle])
        hidden = within & (~letters.pieces.painted | under)[letters.piece]
        if hidden.any() and (within & ~hidden).sum() < max(_STAMP_LETTERS, hidden.sum()):
            return hidden | seen, Medium.SCANNED
    return seen, Medium.TYPESET


def _with_problem(page: Page, drawing: Drawing, letter_count: int) -> Page:
    share = _picture_share(page, drawing) if page.medium is Medium.TYPESET else 0.0
    if letter_count < _STAMP_LETTERS and (share > _SCAN_SHARE or drawing.outlines > _MANY_OUTLINES):
        return replace(page, medium=Medium.UNREAD, problem=MOSTLY_PICTURE)
    if any(UNKNOWN * 3 in line.text for line in page.lines):
        return replace(page, problem=PART_GARBLED)
    if share > _PICTURE_SHARE:
        middles = [(line.top + line.bottom) / 2 for line in page.lines]
        bare = [each for each in drawing.pictures if sum(each.top < y < each.bottom for y in middles) < 3]
        if _picture_share(page, Drawing(pictures=bare)) > _PICTURE_SHARE:
            return replace(page, problem=PART_PICTURE)
    return page


def _angles(letters: Letters) -> Ints:
    """Each letter's angle, the slight skew of an OCR layer ignored."""
    angle = letters.pieces.angle
    square = (angle + 45) // 90 * 90
    return (np.where(abs(angle - square) <= _SKEW, square, angle) % 360)[letters.piece]


def _watermark(letters: Letters) -> Flags:
    pieces = letters.pieces
    pale = (pieces.colour & 0x808080 == 0x808080) | ((pieces.alpha > 0) & (pieces.alpha < 160))
    watermark: Flags = (pale & (pieces.size >= _WATERMARK_SIZE))[letters.piece]
    return watermark


def _set(
    blank: Page, origin: Origin, letters: Letters, decor: Ints, chosen: Flags, angle: int, drawing: Drawing
) -> Draft:
    """The chosen letters as lines, on the page turned so that they run level."""
    if not angle:
        return set_page(blank, origin, _glyphs(letters, decor, chosen, None), _artwork(drawing, None))
    turn, width, height = turning(angle, blank.width, blank.height)
    turned = replace(blank, width=width, height=height)
    draft = set_page(turned, origin, _glyphs(letters, decor, chosen, turn), _artwork(drawing, turn))
    back = tuple(turn.inverse())
    lines = tuple(replace(line, to_view=back) for line in draft.page.lines)
    return Draft(replace(draft.page, lines=lines), draft.decor)


def _glyphs(letters: Letters, decor: Ints, chosen: Flags, turn: Matrix | None) -> Glyphs:
    pieces, code = letters.pieces, letters.code
    left, right, baseline = letters.box[:, 0], letters.box[:, 2], pieces.y
    if turn:
        left, right = _turned_edges(letters, turn)
        baseline = turn.points(pieces.x, pieces.y)[1]
    space = code == ord(" ")
    # A space that the next letter is kerned back over parts nothing.
    spaced = np.append(False, space[:-1] & (left[1:] > left[:-1] + 0.25 * (right - left)[:-1]))
    spaced |= letters.parted
    at = np.flatnonzero(chosen & ~space)
    piece = letters.piece[at]
    style = pieces.bold[piece] * int(Style.BOLD)
    size = np.maximum(pieces.size[piece], 1.0)
    return Glyphs(
        code[at],
        left[at],
        right[at],
        baseline[piece],
        size,
        pieces.colour[piece],
        style,
        decor[at],
        spaced[at],
        piece,
    )


def _turned_edges(letters: Letters, turn: Matrix) -> tuple[Floats, Floats]:
    left, top, right, bottom = letters.box.T
    middle, _ = turn.points((left + right) / 2, (top + bottom) / 2)
    cos, sin = abs(turn.a), abs(turn.b)
    # The box of a slanted letter also spans part of the letter's height.
    height = 1.1 * letters.pieces.size[letters.piece]
    width = ((right - left) - height * sin) / cos if cos > sin else ((bottom - top) - height * cos) / sin
    half = np.maximum(width, 0.1 * height) / 2
    return middle - half, middle + half


def _artwork(drawing: Drawing, turn: Matrix | None) -> Artwork:
    lines = drawing.lines
    fills = [Shape(*patch[:5]) for patch in drawing.patches if patch.colour not in (WHITE, UNKNOWN_COLOUR)]
    if turn:
        lines, fills = _turned(lines, turn), _turned(fills, turn)
    level = [line for line in lines if line.right - line.left > max(line.bottom - line.top, 1.0)]
    upright = [line for line in lines if line.bottom - line.top > max(line.right - line.left, 1.0)]
    return Artwork(level, upright, fills)


def _turned(shapes: list[Shape], turn: Matrix) -> list[Shape]:
    boxes = turn.boxes(np.array(shapes)).tolist() if shapes else []
    return [
        Shape(left, top, right, bottom, shape.colour)
        for (left, top, right, bottom), shape in zip(boxes, shapes, strict=True)
    ]
