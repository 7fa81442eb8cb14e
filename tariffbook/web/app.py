"""The application, put together."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from tariffbook.book import TariffBook
from tariffbook.web import api, routes
from tariffbook.web.access import Access
from tariffbook.web.desk import Desk
from tariffbook.web.errors import explain_errors
from tariffbook.web.guard import Guard


def create_app(book: TariffBook, access: Access | None = None) -> FastAPI:
    desk = Desk(book, access or Access())

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        desk.close()

    app = FastAPI(
        title="tariffbook",
        version="1",
        description=api.DESCRIPTION,
        openapi_url="/api/openapi.json",
        # FastAPI's own pages load their scripts from the network.
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
    )
    app.state.desk = desk
    # Windows' registry may call a script plain text, which a browser then refuses to run.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/static", StaticFiles(packages=[("tariffbook.web", "static")]))
    app.include_router(api.router)
    app.include_router(routes.router)
    explain_errors(app)
    app.add_middleware(Guard, access=desk.access)
    return app
