"""Templates, the addresses and figures that they write, and downloads."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any
from urllib.parse import quote, unquote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from tariffbook.model.phrases import counted
from tariffbook.model.source import Source
from tariffbook.reports.table import conditions
from tariffbook.web.wording import for_pages

NAME_COOKIE = "tariffbook-name"

_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")


def link(path: str, **query: object) -> str:
    given = {name: value for name, value in query.items() if value not in (None, "", False)}
    return f"{path}?{urlencode(given, doseq=True)}" if given else path


def place_link(source: Source, mark: object = None) -> str:
    """`mark` is the words or figure to pick out where there is no box."""
    box = source.box and ",".join(f"{edge:.1f}" for edge in source.box)
    path = f"/documents/{source.document}"
    return link(path, page=source.page, line=source.line, box=box, mark=str(mark or "")[:200]) + "#spot"


def figure(value: Decimal | int | None, signed: bool = False) -> str:
    """Every digit, with a true minus sign."""
    if value is None:
        return ""
    sign = "−" if value < 0 else "+" if signed and value else ""
    return f"{sign}{Decimal(value).copy_abs():,f}"


def money(value: Decimal | None, per: str = "", signed: bool = False) -> str:
    if value is None:
        return ""
    if per == "percent":
        return f"{figure(value, signed)}%"
    whole, _, cents = figure(value, signed).partition(".")
    return re.sub(r"(?=\d)", "$", whole, count=1) + f".{cents:0<2}"


def padding(value: Decimal | None, column: Iterable[Decimal | None]) -> str:
    """Spaces as wide as digits, which line a figure's decimal point up with the others in its column."""

    def places(figure: Decimal | None) -> int:
        return max(2, 0 if figure is None else len(f"{figure:f}".partition(".")[2]))

    return "\N{FIGURE SPACE}" * (max(map(places, column), default=0) - places(value))


def _sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


_templates = Environment(
    loader=PackageLoader("tariffbook.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    finalize=lambda value: "" if value is None else value,
)
_templates.globals.update(link=link, place_link=place_link)
_templates.filters.update(
    figure=figure,
    money=money,
    padding=padding,
    counted=counted,
    conditions=conditions,
    plain=for_pages,
    opening=_sentence_case,
)


def render(request: Request, template: str, /, *, status: int = 200, **values: Any) -> Response:
    def here(**changes: object) -> str:
        """This page's address with some of its query changed."""
        query = {name: request.query_params.getlist(name) for name in request.query_params if name != "done"}
        kept = {name: value for name, value in (query | changes).items() if value not in (None, "")}
        return quote(request.scope["path"]) + (f"?{urlencode(kept, doseq=True)}" if kept else "")

    shared = {"here": here, "query": request.query_params, "utility": request.query_params.get("utility")}
    return HTMLResponse(_templates.get_template(template).render(shared | values), status)


def is_api(request: Request) -> bool:
    return bool(request.scope["path"].startswith("/api/"))


def own_path(given: str, otherwise: str = "/") -> str:
    """A form names the page to return to, which must be one of ours."""
    return given if _OWN_PATH.fullmatch(given) else otherwise


def redirect(path: str, **query: object) -> Response:
    extra = link("", **query)
    return RedirectResponse(path + (extra.replace("?", "&", 1) if "?" in path else extra), 303)


def reviewer(request: Request) -> str | None:
    """The name given on signing in. Without one, the store records the server's login name."""
    return unquote(request.cookies.get(NAME_COOKIE, "")) or None


def attachment(name: str) -> Mapping[str, str]:
    """The header that makes a browser save a response, and never show it as a page of this site."""
    name = re.sub(r'[\x00-\x1f\x7f/\\<>:"|?*]', "_", name)
    plain = re.sub(r"[^A-Za-z0-9. _-]", "_", name)
    return {
        "Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    }


def download(name: str, data: bytes) -> Response:
    return Response(data, media_type="application/octet-stream", headers=attachment(name))
