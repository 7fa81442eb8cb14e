"""Every failure becomes a page, or JSON, that says what to do."""

import logging

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from tariffbook.model.errors import StaleEdit, StoreError, TariffbookError, UnreadableFile, WrongCall
from tariffbook.web.jobs import Pending
from tariffbook.web.rendering import is_api, render
from tariffbook.web.wording import for_pages

_STATUSES = ((WrongCall, 400), (StaleEdit, 409), (UnreadableFile, 422), (StoreError, 503))
_TITLES = {
    400: "That request can't be used",
    403: "Refused",
    404: "Not found",
    409: "Someone changed this first",
    413: "Too large",
    422: "That file can't be read",
    500: "Something went wrong",
    503: "The store can't be used",
}
_PLAIN = {
    "Not Found": "There is no page at this address. Check it, or start again from Filings.",
    "Method Not Allowed": "This address belongs to a form. Go back to the page that holds the form.",
}


def status_of(error: TariffbookError) -> int:
    return next((status for kind, status in _STATUSES if isinstance(error, kind)), 404)


def error_response(request: Request, status: int, message: str) -> Response:
    if is_api(request):
        return JSONResponse({"error": message}, status)
    return render(request, "error.html", status=status, title=_TITLES.get(status, "Refused"), message=message)


def _explain(request: Request, error: Exception) -> Response:
    match error:
        case Pending():
            return render(request, "working.html", status=202, job=error.job)
        case TariffbookError():
            message = str(error) if is_api(request) else for_pages(str(error))
            return error_response(request, status_of(error), message)
        case HTTPException():
            return error_response(request, error.status_code, _PLAIN.get(error.detail, error.detail))
        case RequestValidationError():
            faults = "; ".join(f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors()[:5])
            return error_response(request, 400, f"{faults}. Correct that and try again.")
        case OSError():
            logging.getLogger(__name__).error("A file could not be used: %s", error)
            remedy = "Check the space on the server's disk, and try again."
            return error_response(request, 500, f"A working file failed: {error.strerror}. {remedy}")
    remedy = "The window where the server runs shows the details: report them."
    return error_response(request, 500, f"tariffbook has a fault ({type(error).__name__}). {remedy}")


def explain_errors(app: FastAPI) -> None:
    for kind in (Pending, TariffbookError, HTTPException, RequestValidationError, OSError, Exception):
        app.add_exception_handler(kind, _explain)
