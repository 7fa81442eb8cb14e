"""Words on the sheets."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response

from tariffbook.model.errors import WrongCall
from tariffbook.model.tariff import Match
from tariffbook.reports.places import marked
from tariffbook.web.desk import AtDesk
from tariffbook.web.paging import paged
from tariffbook.web.rendering import render

router = APIRouter()

_PER_PAGE = 15


@router.get("/search")
def search(
    request: Request, desk: AtDesk, q: str = "", on: str = "", utility: str = "", page: int = 1
) -> Response:
    editions = desk.book._editions()
    found: list[Match] = []
    refusal = None
    if q.strip() and editions:
        try:
            found = desk.answer(
                ("search", q, on, utility, *editions.values()),
                "Searching",
                lambda _: list(map(_bare, desk.book.search(q, on=on or None, utility=utility or None))),
            )
        except WrongCall as error:
            refusal = str(error)
    shown = paged(found, page, _PER_PAGE)
    marks = [_words_in(match, q) for match in shown.rows]
    return render(
        request,
        "search.html",
        matches=shown,
        quotes=[
            (mark, marked(match.source.text, mark)) for match, mark in zip(shown.rows, marks, strict=True)
        ],
        refusal=refusal,
        utilities=list(editions),
    )


def _bare(match: Match) -> Match:
    """Results are held for paging, and a common word matches every sheet."""
    sheet = replace(match.revision.sheet, sections=(), components=(), provisions=(), prior=None)
    return replace(match, revision=replace(match.revision, sheet=sheet))


def _words_in(match: Match, typed: str) -> str:
    words = typed.replace('"', " ").split()
    candidates = (" ".join(words), *sorted(words, key=len, reverse=True))
    return next((one for one in candidates if one.casefold() in match.source.text.casefold()), "")
