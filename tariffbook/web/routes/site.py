"""Signing in, the progress of long work, and the description of the API."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import JSONResponse

from tariffbook.web.desk import AtDesk
from tariffbook.web.guard import SIGN_IN, admitted
from tariffbook.web.rendering import NAME_COOKIE, render

router = APIRouter()

_LONGEST_NAME = 80


@router.get(SIGN_IN)
def sign_in_form(request: Request) -> Response:
    return render(request, "sign_in.html")


@router.post(SIGN_IN)
def sign_in(
    request: Request, desk: AtDesk, token: Annotated[str, Form()] = "", name: Annotated[str, Form()] = ""
) -> Response:
    if not desk.access.admits(token.strip()):
        return render(request, "sign_in.html", status=401, wrong=True)
    response = admitted(request, desk.access)
    response.set_cookie(NAME_COOKIE, quote(name.strip()[:_LONGEST_NAME]), httponly=True, samesite="lax")
    return response


@router.get("/jobs/{id}")
def job_progress(desk: AtDesk, id: str) -> Response:
    job = desk.jobs.find(id)
    task, done, total = job.progress
    return JSONResponse({"finished": job.wait(), "task": task, "done": done, "total": total})


@router.get("/api")
def api_reference(request: Request) -> Response:
    return render(request, "api.html", schema=request.app.openapi())
