"""The checks that every request passes before any route sees it."""

import hmac
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tariffbook.web.access import MEGABYTE, Access
from tariffbook.web.errors import error_response
from tariffbook.web.rendering import is_api, render

SIGN_IN = "/sign-in"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "private, no-cache",
}
_READS = ("GET", "HEAD")
_SIGN_IN_BYTES = 10_000


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request, received = Request(scope), 0
        limit = _SIGN_IN_BYTES if scope["path"] == SIGN_IN else self._access.upload_bytes

        async def counting() -> Message:
            # A chunked body declares no length.
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise HTTPException(413, _too_large(limit))
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await (self._refusal(request, limit) or self._app)(scope, counting, with_headers)

    def _refusal(self, request: Request, limit: int) -> Response | None:
        if not self._access.answers_to(request.headers.get("host", "")):
            remedy = "Use the address that `tariffbook serve` printed, or start it with --allow-host NAME."
            return error_response(request, 400, f"This server doesn't answer to that name. {remedy}")
        if request.method not in _READS and _cross_site(request):
            remedy = "Make the change from tariffbook's own pages."
            return error_response(request, 403, f"Another site sent this, so nothing was changed. {remedy}")
        if not self._signed_in(request):
            return self._ask_for_token(request)
        length = request.headers.get("content-length", "")
        if length.isdecimal() and int(length) > limit:
            return error_response(request, 413, _too_large(limit))
        return None

    def _signed_in(self, request: Request) -> bool:
        path = request.scope["path"]
        if self._access.token is None or path == SIGN_IN or path.startswith("/static/"):
            return True
        name, value = self._access.cookie
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        return hmac.compare_digest(request.cookies.get(name, "").encode(), value.encode()) or (
            scheme.lower() == "bearer" and self._access.admits(token.strip())
        )

    def _ask_for_token(self, request: Request) -> Response:
        if is_api(request):
            response = error_response(request, 401, "Send the token as `Authorization: Bearer TOKEN`.")
        else:
            response = render(request, "sign_in.html", status=401)
        response.headers["WWW-Authenticate"] = "Bearer"
        return response


def admitted(request: Request, access: Access) -> Response:
    response = RedirectResponse("/", 303)
    response.set_cookie(*access.cookie, httponly=True, samesite="lax", secure=request.url.scheme == "https")
    return response


def _cross_site(request: Request) -> bool:
    """Browsers say where a request came from, and pages can't forge that. Other programs send none of it."""
    headers = request.headers
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = headers.get("origin", headers.get("referer"))
    try:
        return origin is not None and urlsplit(origin).netloc.lower() != headers["host"].lower()
    except ValueError:
        return True


def _too_large(limit: int) -> str:
    return (
        f"The upload is over the limit of {limit / MEGABYTE:g} MB. Send fewer files at once, "
        "or start the server with a larger --max-upload."
    )
