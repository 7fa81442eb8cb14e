"""The pages. A route reads the request, calls TariffBook and names a template."""

from fastapi import APIRouter

from tariffbook.web.routes import (
    audit,
    bills,
    documents,
    filings,
    rebills,
    reports,
    review,
    schedules,
    search,
    site,
)

router = APIRouter(include_in_schema=False)
for _pages in (site, filings, documents, schedules, review, bills, rebills, reports, search):
    router.include_router(_pages.router)
for _shelf in ("/filings", "/uploads"):
    router.include_router(audit.router, prefix=_shelf)
    router.include_router(reports.of_filing, prefix=_shelf)
