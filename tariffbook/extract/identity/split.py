"""Divide a paged document into sheets."""

import re
from dataclasses import replace
from typing import NamedTuple

from tariffbook.extract.identity.dates import parse_date
from tariffbook.extract.identity.phrases import HeaderPhrase, parse_header
from tariffbook.extract.identity.titles import parse_title
from tariffbook.extract.identity.utilities import find_utility
from tariffbook.extract.sections import split_sections
from tariffbook.model.page import Document, Page
from tariffbook.model.sheet import Copy, Sheet


class Split(NamedTuple):
    sheets: list[Sheet]
    loose: list[Page]
    utility: str | None


def split_pages(document: Document) -> Split:
    """The document's sheets, the pages that are no sheet, and the utility that it names."""
    sheets, loose = [], []
    for page in document.pages:
        sheet = _read(page.accepted())
        if sheet and page.changed:
            sheet = replace(sheet, copy=Copy.REDLINE, prior=_read(page.rejected()))
        if sheet:
            sheets.append(sheet)
        else:
            loose.append(page)
    tops = "\n".join(line.text for page in document.pages[:5] for line in page.lines[:4])
    return Split(sheets, loose, find_utility(tops))


def _read(page: Page) -> Sheet | None:
    named = [
        i
        for i, line in enumerate(page.lines[:6])
        if re.search(r"(?i)(sheet|page|leaf|revision)\b.{0,9}\d", line.text)
    ]
    start = named[-1] + 1 if named else 0
    footer = [
        i for i, line in enumerate(page.lines) if i > start and re.match(r"(?i)(date of )?issue", line.text)
    ]
    end = footer[0] if footer else len(page.lines)
    body = page.lines[start:end]
    if (
        not body
        or not (named or footer or "$" in page.text)
        or (not footer and "Sheet No" in page.text[200:])
    ):
        return None
    phrase = parse_header("\n".join(line.text for line in page.lines[:start])) or HeaderPhrase()
    title = parse_title(body[0].text)
    return Sheet(
        page.lines[0].source(),
        medium=page.medium,
        number=phrase.number,
        revision=phrase.revision,
        cancels=phrase.cancels,
        cancels_number=phrase.cancels_number,
        effective=parse_date(" ".join(line.text for line in page.lines[end:]).partition("ffective")[2]),
        schedule=title.code,
        title=title.title,
        pages=(page.number or 1,),
        sections=split_sections(body),
    )
