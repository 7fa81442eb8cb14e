"""`serve`: the web app."""

import os
import socket
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from threading import Thread
from typing import Any

import click

from tariffbook.book import TariffBook
from tariffbook.cli.options import open_book
from tariffbook.cli.output import say, warn
from tariffbook.model.errors import Unanswerable

_USUAL_PORT = 8642
_UPLOAD_MEGABYTES = 200
_GRACE_SECONDS = 3

_OPTIONS = (
    click.option("--host", default="127.0.0.1", help="Where to listen. Any but loopback requires a token."),
    click.option(
        "--port",
        type=click.IntRange(0, 65535),
        metavar="N",
        help=f"Default: {_USUAL_PORT}, or any that is free.",
    ),
    click.option("--no-browser", is_flag=True, help="Don't open a browser."),
)


def address_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@click.command()
@address_options
@click.option(
    "--token",
    envvar="TARIFFBOOK_TOKEN",
    help="What users must give. Default: $TARIFFBOOK_TOKEN, or a new one.",
)
@click.option(
    "--allow-host", "names", multiple=True, metavar="NAME", help="Another name that users reach it by."
)
@click.option(
    "--max-upload",
    "megabytes",
    type=click.IntRange(1),
    default=_UPLOAD_MEGABYTES,
    show_default=True,
    metavar="MB",
    help="The most that one upload may hold.",
)
def serve(**options: Any) -> None:
    """Open the web app: upload and audit filings, browse rates, correct readings and compute bills."""
    run_server(open_book(), **options)


def run_server(book: TariffBook, host: str, port: int | None, no_browser: bool, **limits: Any) -> None:
    import uvicorn

    from tariffbook.web import Access, create_app

    access = Access.listening_on(host, **limits)
    # A store that can't be used is better refused here than on every page.
    book.filings()
    with _listen(host, port) as listener:
        shown = "localhost" if host in ("0.0.0.0", "::", "") else f"[{host}]" if ":" in host else host
        address = f"http://{shown}:{listener.getsockname()[1]}/"
        say(f"tariffbook is at {address} (Ctrl-C stops it)")
        if access.token and not limits.get("token"):
            say(f"Token: {access.token}")
        if access.names:
            warn("The connection is not encrypted. Beyond a trusted network, put it behind an HTTPS proxy.")
        app = create_app(book, access)
        if not no_browser:
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            app, log_level="warning", server_header=False, timeout_graceful_shutdown=_GRACE_SECONDS
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if port is None:
        with suppress(OSError):
            return socket.create_server((host, _USUAL_PORT), family=family)
    try:
        return socket.create_server((host, port or 0), family=family)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        reason = os.strerror(number) if number > 0 else "there is no such address"
        raise Unanswerable(
            f"Can't listen on {host}, port {port or 0}: {reason}. Give another --host or --port."
        ) from None
