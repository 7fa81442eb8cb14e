"""What awaits review, correcting in place, and the log of corrections."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Form, Request, Response

from tariffbook.model.component import Kind, Role
from tariffbook.model.doubt import Doubt
from tariffbook.model.errors import StaleEdit, WrongCall
from tariffbook.model.record import Editable
from tariffbook.model.sheet import Status
from tariffbook.reports.places import place
from tariffbook.web.desk import AtDesk, Desk
from tariffbook.web.errors import status_of
from tariffbook.web.paging import matches, paged
from tariffbook.web.rendering import own_path, redirect, render, reviewer

router = APIRouter()

_DOUBTS_PER_PAGE, _ROWS_PER_PAGE = 6, 25
_CROP_REACH, _PAGE_REACH = 80, 170


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    label: str
    hint: str = ""
    type: str = "text"
    choices: tuple[str, ...] = ()


_PRICE = (
    Field("label", "Charge"),
    Field("amount", "Amount in dollars", "10.19 cents is 0.1019; a credit is negative"),
    Field("per", "Per", "month, day, kWh, kW, therm, each, percent"),
    Field("block", "Block", "0-1000, or 1000-"),
    Field("season", "Season"),
    Field("period", "Time of use", "on-peak, off-peak"),
    Field("option", "Option", "phase: Three-phase"),
    Field("kind", "Kind", choices=tuple(Kind)),
    Field("role", "Role on a bill", choices=tuple(Role)),
)
_FIELDS = {
    "price": _PRICE,
    "unread": _PRICE,
    "sheet": (
        Field("effective", "Effective date", type="date"),
        Field("number", "Sheet number"),
        Field("revision", "Revision", "0 for Original"),
        Field("cancels", "Cancels revision"),
        Field("schedule", "Schedule code"),
        Field("title", "Title"),
    ),
    "filing": (
        Field("utility", "Utility"),
        Field(
            "status", "Status", "Left empty, each sheet goes by its stamps and date", choices=tuple(Status)
        ),
        Field("filed", "Date filed", type="date"),
        Field("approved", "Date approved", type="date"),
        Field("docket", "Docket"),
        Field("order", "Order"),
        Field("document_number", "Document number"),
    ),
}


@router.get("/review")
def review_queue(
    request: Request, desk: AtDesk, utility: str = "", matter: str = "", q: str = "", page: int = 1
) -> Response:
    name, editions = desk.utility(utility)
    doubts: list[Doubt] = []
    if name:
        key = ("doubts", editions.get(name))
        doubts = desk.answer(key, "Gathering what needs review", lambda _: desk.book.doubts(utility=name))
    wanted = [
        one
        for one in doubts
        if matter in ("", one.matter)
        and matches(
            q, one.revision.sheet.number, one.revision.sheet.schedule, one.revision.sheet.title, one.source
        )
    ]
    shown = paged(wanted, page, _DOUBTS_PER_PAGE)
    return render(
        request,
        "review.html",
        doubts=shown,
        places=[
            place(desk.document, [one.source], one.component and one.component.amount, _CROP_REACH)
            for one in shown.rows
        ],
        counts=Counter(one.matter for one in doubts),
        utility=name,
        utilities=list(editions),
    )


@router.get("/correct")
def correction_form(request: Request, desk: AtDesk, ref: str, back: str = "", page: int = 1) -> Response:
    return _form(request, desk, ref, back, page=page)


def _editables(desk: Desk, ref: str) -> list[Editable]:
    found = desk.book.editables(ref)
    if not found or found[0].kind not in _FIELDS or ref.endswith(("price", "unread")):
        raise WrongCall("That can't be corrected here. Follow a Correct link from a schedule or from Review.")
    return found


def _form(request: Request, desk: Desk, ref: str, back: str, page: int = 1, **values: Any) -> Response:
    item, *parts = _editables(desk, ref)
    values = {"typed": {}, "refusal": None} | values
    return render(
        request,
        "correct.html",
        item=item,
        fields=_FIELDS[item.kind],
        place=item.source and place(desk.document, [item.source], item.fields.get("amount"), _PAGE_REACH),
        prices=paged([one for one in parts if one.kind == "price"], page, _ROWS_PER_PAGE),
        back=own_path(back, "/review"),
        **values,
    )


async def _posted(request: Request) -> dict[str, str]:
    async with request.form() as form:
        return {name: value for name, value in form.items() if isinstance(value, str)}


@router.post("/correct")
def correct(request: Request, desk: AtDesk, form: Annotated[dict[str, str], Depends(_posted)]) -> Response:
    ref, back, remove = form.get("ref", ""), form.get("back", ""), "remove" in form
    try:
        item = _current(desk, ref, form.get("version", ""))
        desk.book.correct(
            ref,
            None if remove else _changes(item, form),
            remove=remove,
            why=form.get("why", ""),
            who=reviewer(request),
            expect=form.get("version", ""),
        )
    except WrongCall as error:
        return _form(request, desk, ref, back, status=status_of(error), typed=form, refusal=str(error))
    return redirect("/" if remove and item.kind == "filing" else own_path(back, "/review"), done="corrected")


def _current(desk: Desk, ref: str, version: str) -> Editable:
    """The version comes first: after another's edit, the reference may name something else, or nothing."""
    if _editables(desk, ref.partition("/")[0])[0].version != version:
        raise StaleEdit(
            "This was changed after you opened it, so your edit was not saved. Go back, reload the page "
            "to see it as it now stands, and make the edit again if it is still needed."
        )
    return _editables(desk, ref)[0]


def _changes(item: Editable, form: Mapping[str, str]) -> dict[str, str]:
    """Only what differs is recorded. The main field is always given: saving it unchanged confirms it."""
    typed = {field.name: form[field.name].strip() for field in _FIELDS[item.kind] if field.name in form}
    changes = {name: text for name, text in typed.items() if text != str(item.fields.get(name, ""))}
    confirmed = "amount" if item.kind == "price" else None if changes else "effective"
    if confirmed and typed.get(confirmed):
        changes[confirmed] = typed[confirmed]
    if not changes:
        raise WrongCall("Nothing differs from what is on file. Change a field, or go back.")
    return changes


@router.get("/corrections")
def list_corrections(request: Request, desk: AtDesk, page: int = 1) -> Response:
    shown = paged(desk.book.corrections()[::-1], page, _ROWS_PER_PAGE)
    return render(request, "corrections.html", corrections=shown)


@router.post("/corrections/{id}/undo")
def undo(request: Request, desk: AtDesk, id: int, why: Annotated[str, Form()] = "") -> Response:
    desk.book.undo_correction(id, why=why, who=reviewer(request))
    return redirect("/corrections", done="undone")
