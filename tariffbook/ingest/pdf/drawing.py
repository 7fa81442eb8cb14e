"""Everything on a PDF page but its characters: lines, fills, pictures, clipping and painting order."""

from dataclasses import dataclass, field
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as raw

from tariffbook.ingest import limits
from tariffbook.ingest.layout.glyphs import Floats, Shape
from tariffbook.ingest.pdf.calls import colours, each, function, outputs
from tariffbook.ingest.pdf.geometry import Matrix
from tariffbook.model.source import Box

WHITE = 0xFFFFFF
UNKNOWN_COLOUR = -1
_THICKEST_LINE = 3.2
_MOST_SEGMENTS = 4000
_EVERYWHERE = Box(-1e9, -1e9, 1e9, 1e9)


class Patch(NamedTuple):
    """A painted area, which may hide text or be its background."""

    left: float
    top: float
    right: float
    bottom: float
    colour: int
    order: int
    hides: bool = False
    """It is opaque, and fills its whole box."""


class _Scope(NamedTuple):
    """The page, or a form placed on it."""

    to_view: Matrix
    clip: Box = _EVERYWHERE
    opaque: bool = True


@dataclass(slots=True)
class Drawing:
    """Boxes are in viewer coordinates."""

    lines: list[Shape] = field(default_factory=list)
    patches: list[Patch] = field(default_factory=list)
    pictures: list[Patch] = field(default_factory=list)
    order: dict[int, int] = field(default_factory=dict)
    """When each object was painted."""
    clips: dict[int, Box] = field(default_factory=dict)
    outlines: int = 0
    """Small curved fills: letters turned into artwork, if there are many."""


def read_drawing(file: str, page: int, to_view: Matrix) -> Drawing:
    drawing = Drawing()
    count = function("FPDFPage_CountObjects")(page)
    _read_objects(file, each("FPDFPage_GetObject", repeat(page), range(count)), _Scope(to_view), drawing)
    return drawing


def _read_objects(file: str, objects: list[int], scope: _Scope, drawing: Drawing) -> None:
    order = drawing.order
    limits.enforce(
        file, len(order) + len(objects), limits.SHAPES_PER_PAGE, "shapes on one page", "Leave that page out"
    )
    _read_clips(objects, scope, drawing)
    paths, pictures = [], []
    for handle, kind in zip(objects, each("FPDFPageObj_GetType", objects), strict=True):
        order[handle] = len(order)
        if kind == raw.FPDF_PAGEOBJ_PATH:
            paths.append(handle)
        elif kind == raw.FPDF_PAGEOBJ_FORM:
            inner = _Scope(
                _matrix(handle).then(scope.to_view),
                drawing.clips.get(handle, _EVERYWHERE),
                scope.opaque and not function("FPDFPageObj_HasTransparency")(handle),
            )
            count = function("FPDFFormObj_CountObjects")(handle)
            _read_objects(file, each("FPDFFormObj_GetObject", repeat(handle), range(count)), inner, drawing)
        elif kind != raw.FPDF_PAGEOBJ_TEXT:
            pictures.append((handle, kind))
    if paths:
        _read_paths(paths, scope, drawing)
    if pictures:
        _read_pictures(pictures, scope, drawing)


def _read_clips(objects: list[int], scope: _Scope, drawing: Drawing) -> None:
    if scope.clip is not _EVERYWHERE:
        drawing.clips.update(dict.fromkeys(objects, scope.clip))
    clips = each("FPDFPageObj_GetClipPath", objects)
    known: dict[int, Box] = {}
    for handle, clip, count in zip(objects, clips, each("FPDFClipPath_CountPaths", clips), strict=True):
        for path in range(count) if count > 0 else ():
            # Objects under one clip share its points, so the first point's address names it.
            first = function("FPDFClipPath_GetPathSegment")(clip, path, 0)
            if first not in known:
                length = range(function("FPDFClipPath_CountPathSegments")(clip, path))
                segments = each("FPDFClipPath_GetPathSegment", repeat(clip), repeat(path), length)
                known[first] = _around(_points(segments, scope.to_view)) if segments else _EVERYWHERE
            drawing.clips[handle] = _overlap(known[first], drawing.clips.get(handle, _EVERYWHERE))


def _read_pictures(pictures: list[tuple[int, int]], scope: _Scope, drawing: Drawing) -> None:
    boxes = _bounds([handle for handle, _ in pictures], scope)
    for (handle, kind), box in zip(pictures, boxes.tolist(), strict=True):
        left, top, right, bottom = _overlap(Box(*box), drawing.clips.get(handle, _EVERYWHERE))
        if right <= left or bottom <= top:
            continue
        patch = Patch(left, top, right, bottom, UNKNOWN_COLOUR, drawing.order[handle])
        drawing.patches.append(patch)
        # Printer drivers draw thin lines as stretched one-pixel images.
        if min(right - left, bottom - top) < 1.6:
            drawing.lines.append(
                Shape(left, top, right, bottom, int(colours("FPDFPageObj_GetFillColor", [handle])[0][0]))
            )
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            drawing.pictures.append(patch)


def _read_paths(paths: list[int], scope: _Scope, drawing: Drawing) -> None:
    modes = outputs("FPDFPath_GetDrawMode", "i4", len(paths), paths, pointers=2).tolist()
    filled = [path for path, (fill, _) in zip(paths, modes, strict=True) if fill]
    stroked = [path for path, (_, stroke) in zip(paths, modes, strict=True) if stroke]
    if filled:
        colour, alpha = colours("FPDFPageObj_GetFillColor", filled)
        counts = each("FPDFPath_CountSegments", filled)
        for facts in zip(
            filled, _bounds(filled, scope).tolist(), colour.tolist(), alpha.tolist(), counts, strict=True
        ):
            _add_fill(*facts, scope, drawing)
    if stroked:
        colour, alpha = colours("FPDFPageObj_GetStrokeColor", stroked)
        widths = outputs("FPDFPageObj_GetStrokeWidth", "f4", len(stroked), stroked)[:, 0].tolist()
        for path, own, opacity, width in zip(stroked, colour.tolist(), alpha.tolist(), widths, strict=True):
            if opacity and own != WHITE:
                _add_stroke(path, own, width, scope, drawing)


def _add_fill(
    path: int, bounds: list[float], colour: int, alpha: int, segments: int, scope: _Scope, drawing: Drawing
) -> None:
    if not alpha:
        return
    boxes, clip = [bounds], drawing.clips.get(path)
    plain = segments <= 5
    if not plain:
        figures = (
            _figures(path, _matrix(path).then(scope.to_view)) if segments % 5 == 0 or segments < 12 else []
        )
        if figures and all(map(_is_rectangle, figures)):
            boxes, plain = [list(_around(figure)) for figure in figures], len(figures) == 1
        elif bounds[3] - bounds[1] < 20:
            drawing.outlines += 1
    for box in boxes:
        left, top, right, bottom = _overlap(Box(*box), clip) if clip else box
        if right < left or bottom < top:
            continue
        if right - left <= _THICKEST_LINE or bottom - top <= _THICKEST_LINE:
            if colour != WHITE:
                drawing.lines.append(Shape(left, top, right, bottom, colour))
            continue
        hides = plain and alpha == 255 and scope.opaque and not function("FPDFPageObj_HasTransparency")(path)
        drawing.patches.append(
            Patch(
                left, top, right, bottom, colour if alpha > 0 else UNKNOWN_COLOUR, drawing.order[path], hides
            )
        )


def _add_stroke(path: int, colour: int, width: float, scope: _Scope, drawing: Drawing) -> None:
    matrix, clip = _matrix(path).then(scope.to_view), drawing.clips.get(path)
    half = width * abs(matrix.a * matrix.d - matrix.b * matrix.c) ** 0.5 / 2
    for figure in _figures(path, matrix):
        for (x0, y0), (x1, y1) in pairwise(figure):
            across, down = abs(x1 - x0), abs(y1 - y0)
            if down < min(2.5, 0.05 * across):
                box = Box(min(x0, x1), (y0 + y1) / 2 - half, max(x0, x1), (y0 + y1) / 2 + half)
            elif across < min(2.5, 0.05 * down):
                box = Box((x0 + x1) / 2 - half, min(y0, y1), (x0 + x1) / 2 + half, max(y0, y1))
            else:
                continue
            box = _overlap(box, clip) if clip else box
            if box.left > box.right or box.top > box.bottom:
                continue
            if half > _THICKEST_LINE:
                drawing.patches.append(Patch(*box, colour, drawing.order[path]))
            else:
                drawing.lines.append(Shape(*box, colour))


def _figures(path: int, matrix: Matrix) -> list[list[tuple[float, float]]]:
    """The path's chains of straight lines."""
    count = function("FPDFPath_CountSegments")(path)
    if count > _MOST_SEGMENTS:
        return []
    segments = each("FPDFPath_GetPathSegment", repeat(path), range(count))
    figures: list[list[tuple[float, float]]] = []
    for point, kind in zip(_points(segments, matrix), each("FPDFPathSegment_GetType", segments), strict=True):
        if kind == raw.FPDF_SEGMENT_LINETO and figures:
            figures[-1].append(point)
        else:
            figures.append([point])
    return figures


def _points(segments: list[int], matrix: Matrix) -> list[tuple[float, float]]:
    a, b, c, d, e, f = matrix
    points = outputs("FPDFPathSegment_GetPoint", "f4", len(segments), segments, pointers=2).tolist()
    return [(a * x + c * y + e, b * x + d * y + f) for x, y in points]


def _is_rectangle(figure: list[tuple[float, float]]) -> bool:
    square = all(abs(x1 - x0) < 0.1 or abs(y1 - y0) < 0.1 for (x0, y0), (x1, y1) in pairwise(figure))
    return square and 4 <= len(figure) <= 6


def _matrix(handle: int) -> Matrix:
    return Matrix(*outputs("FPDFPageObj_GetMatrix", "f4", 1, [handle], fields=6)[0].tolist())


def _bounds(objects: list[int], scope: _Scope) -> Floats:
    corners = outputs("FPDFPageObj_GetBounds", "f4", len(objects), objects, pointers=4)
    return scope.to_view.boxes(np.nan_to_num(corners.astype(np.float64)))


def _around(points: list[tuple[float, float]]) -> Box:
    x, y = zip(*points, strict=True)
    return Box(min(x), min(y), max(x), max(y))


def _overlap(one: Box, other: Box) -> Box:
    return Box(max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3]))
