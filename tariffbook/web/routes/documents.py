"""A document's page, with the cited place boxed."""

from math import isfinite

from fastapi import APIRouter, Request, Response

from tariffbook.model.errors import Unanswerable, WrongCall
from tariffbook.model.source import Box, Source
from tariffbook.reports.places import Place, line_index, quoted
from tariffbook.web.desk import AtDesk
from tariffbook.web.rendering import download, render

router = APIRouter(prefix="/documents/{sha256}")

_LINES_EITHER_SIDE = 30
_PIXELS_PER_POINT = 2.5
# The address names the document by its hash, so what it shows never changes.
_FOR_EVER = {"Cache-Control": "private, max-age=86400, immutable"}


@router.get("")
def show_document(
    request: Request,
    desk: AtDesk,
    sha256: str,
    page: int | None = None,
    line: int | None = None,
    near: int | None = None,
    box: str = "",
    mark: str = "",
) -> Response:
    """`near` is a line to look at, which unlike `line` is not being cited."""
    original = desk.document(sha256)
    if original.pages:
        size = original.pages.size(page or 1)
        source = Source(original.name, page or 1, box=_box(box), document=sha256)
        shown = Place(source, mark, size, size.whole, [source.box] if source.box else [])
        return render(request, "document.html", place=shown)
    source = Source(original.name, page, near or line, document=sha256)
    lines = quoted(original, source, _LINES_EITHER_SIDE, mark, [source] if line else [])
    at, step = line_index(original.lines, source), 2 * _LINES_EITHER_SIDE + 1
    return render(
        request,
        "document.html",
        place=Place(source, mark, lines=lines),
        earlier=original.lines[max(0, at - step)].number if at > _LINES_EITHER_SIDE else None,
        later=original.lines[: at + step + 1][-1].number
        if original.lines[at + _LINES_EITHER_SIDE + 1 :]
        else None,
    )


def _box(text: str) -> Box | None:
    if not text:
        return None
    try:
        edges = [float(edge) for edge in text.split(",")]
    except ValueError:
        edges = []
    if len(edges) != len(Box._fields) or not all(map(isfinite, edges)):
        raise WrongCall("The place in this address is garbled. Follow the link again.")
    return Box(*edges)


@router.get("/pages/{page}.png")
def page_picture(desk: AtDesk, sha256: str, page: int) -> Response:
    original = desk.document(sha256)
    if original.pages is None:
        raise Unanswerable(f"{original.name} is text, and has no page pictures. Open the document instead.")
    return Response(
        original.pages.png(page, scale=_PIXELS_PER_POINT), media_type="image/png", headers=_FOR_EVER
    )


@router.get("/file")
def original_file(desk: AtDesk, sha256: str) -> Response:
    original = desk.document(sha256)
    return download(original.name, original.data)
