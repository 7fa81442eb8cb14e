"""Join the stages of extraction."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffbook.extract import converted
from tariffbook.extract.cards import unfolded, with_section_titles
from tariffbook.extract.completion import fill_dates, mark_unmarked_redlines
from tariffbook.extract.identity import Split, split_pages
from tariffbook.extract.letter.facts import Facts, is_letter, name_utility, read_facts
from tariffbook.extract.letter.listings import contents_listings, is_contents, letter_listings, with_ranges
from tariffbook.extract.letter.sentences import stated_changes
from tariffbook.extract.letter.tables import read_tables
from tariffbook.extract.prices import read_prices
from tariffbook.extract.provisions import read_provisions
from tariffbook.model.errors import UnreadableFile
from tariffbook.model.filing import Filing, Listing, Supplied, UnreadPage
from tariffbook.model.page import Document, Line, Medium, Page
from tariffbook.model.sheet import Copy, Sheet
from tariffbook.model.source import Source

_NOTHING_SUPPLIED = Supplied()
_SHEETS_FOR_NAME = 20
_STRAY_PRICES = "It shows prices, but no header or title that makes it a sheet. Check it for rates."


def extract_filing(documents: Sequence[Document], supplied: Supplied = _NOTHING_SUPPLIED) -> Filing:
    """The one filing that the documents make up. Raises UnreadableFile if they hold no tariff sheet."""
    documents = [unfolded(document) for document in documents]
    texts = [document for document in documents if _is_converted(document)]
    outlines = [converted.outline(text) for text in texts]
    splits = [split_pages(document) for document in documents if not _is_converted(document)]
    if not any(own.drafts for own in outlines) and not any(split.sheets for split in splits):
        outlines = [converted.outline(with_section_titles(text)) for text in texts]
    pages = [page.accepted() for split in splits for page in split.loose]
    parts = [outline.loose for outline in outlines] + [[*page.stamps, *page.lines] for page in pages]
    # The letter may come in any of the files, and after a title page.
    letter = next((index for index, lines in enumerate(parts) if is_letter(lines)), None)
    loose = [line for lines in parts[letter or 0 :] + parts[: letter or 0] for line in lines]
    facts = read_facts(loose)

    sheets = _read_sheets(documents, splits, outlines, facts, supplied)
    if not any(map(_is_tariff, sheets)):
        raise UnreadableFile(_why_no_sheets(documents, letter is not None))
    heads = [line for own in outlines for line in (*own.names, *(draft.first_line for draft in own.drafts))]
    names = [line for own in outlines for line in own.names]
    utility = next(filter(None, (split.utility for split in splits)), None) or name_utility(
        heads, loose, (), names
    )
    body = (line for sheet in sheets[:_SHEETS_FOR_NAME] for line in sheet.lines)
    summary, sample_bills = read_tables(loose)
    return Filing(
        documents=tuple(document.origin for document in documents),
        sheets=tuple(sheets),
        utility=supplied.utility or utility or name_utility((), (), body),
        filed=facts.filed or supplied.filed,
        filed_source=facts.filed_source,
        document_number=facts.document_number,
        docket=facts.docket or supplied.docket,
        order=facts.order,
        replaces=facts.replaces,
        status=supplied.status,
        listings=_listings([] if letter is None else loose, sheets),
        summary=(*summary, *stated_changes([] if letter is None else loose)),
        sample_bills=tuple(sample_bills),
        unread_pages=(*_unread_pages(documents), *_passed_over(splits)),
    )


def _read_sheets(
    documents: Sequence[Document],
    splits: Sequence[Split],
    outlines: Sequence[converted.Outline],
    facts: Facts,
    supplied: Supplied,
) -> list[Sheet]:
    paged = mark_unmarked_redlines([sheet for split in splits for sheet in split.sheets], supplied.copy)
    drafts = converted.with_keys([draft for outline in outlines for draft in outline.drafts], paged)
    copies = converted.sort_copies(drafts, supplied.copy)
    if all(sheet.copy is Copy.CLEAN for sheet in paged):
        paged = [replace(sheet, frame=()) for sheet in paged]
    maker = converted.SheetMaker(copies, facts.filed or supplied.filed)
    made = [maker.make(draft) for draft in copies.drafts if not draft.typeset]
    dated = fill_dates([*paged, *(sheet for sheet, _ in made)], supplied, facts.effective)
    sheets = _read_bodies(dated, documents)
    finished = [finish(sheet) for sheet, (_, finish) in zip(sheets[len(paged) :], made, strict=True)]
    return sheets[: len(paged)] + finished


def _is_converted(document: Document) -> bool:
    return any(page.medium is Medium.CONVERTED for page in document.pages)


def _read_bodies(sheets: Sequence[Sheet], documents: Sequence[Document]) -> list[Sheet]:
    """The sheets and their priors, with prices and provisions."""
    pages = {(doc.origin.sha256, page.number): page for doc in documents for page in doc.pages}
    last: dict[tuple[object, ...], Sheet] = {}
    read: list[Sheet] = []
    for sheet in sheets:
        own = [pages[key] for number in sheet.pages if (key := (sheet.source.document, number)) in pages]
        # Clean and redline pages may alternate, so each copy continues its own kind.
        series = (sheet.schedule or sheet.title, sheet.copy)
        other = (series[0], Copy.CLEAN if sheet.copy is Copy.REDLINE else Copy.REDLINE)
        previous = (last.get(series) or last.get(other)) if sheet.continued else None
        old = sheet.prior and replace(sheet.prior, frame=())
        prior = old and _read_body(old, previous and (previous.prior or previous), own)
        last[series] = replace(_read_body(sheet, previous, own), prior=prior)
        read.append(last[series])
    return read


def _read_body(sheet: Sheet, previous: Sheet | None, pages: Sequence[Page]) -> Sheet:
    return read_provisions(read_prices(sheet, previous, pages), previous)


def _is_tariff(sheet: Sheet) -> bool:
    """A heading alone makes no tariff: minutes and manuals have them too."""
    if sheet.medium is not Medium.CONVERTED or sheet.number or sheet.blank:
        return True
    has_terms = any(section.heading.lower().startswith(("availab", "applica")) for section in sheet.sections)
    return bool(sheet.components or sheet.unread or (has_terms and (sheet.schedule or sheet.effective)))


def _why_no_sheets(documents: Sequence[Document], has_letter: bool) -> str:
    names = ", ".join(document.origin.file for document in documents)
    pages = [page for document in documents for page in document.pages]
    problems = [page.problem for page in pages if page.problem]
    if problems and not any(page.lines for page in pages):
        return f"{names}: no page could be read. {problems[0]}"
    if problems:
        remedy = f"{len(problems)} of its {len(pages)} pages could not be read. {problems[0]}"
    elif has_letter:
        remedy = "If this is a cover letter, give it together with its sheets."
    else:
        remedy = "`tariffbook text` shows what was read."
    return f"{names}: no tariff sheet or rate schedule was found. {remedy}"


def _listings(letter: Sequence[Line], sheets: Sequence[Sheet]) -> tuple[Listing, ...]:
    contents = [sheet for sheet in sheets if is_contents(sheet.title) and not sheet.informational]
    clean = [sheet for sheet in contents if sheet.copy is Copy.CLEAN] or contents
    listings = (*letter_listings(letter), *(entry for own in clean for entry in contents_listings(own.lines)))
    return tuple(with_ranges(listings, {sheet.number for sheet in sheets if sheet.number}))


def _passed_over(splits: Sequence[Split]) -> Iterator[UnreadPage]:
    for page in (page for split in splits for page in split.strays):
        origin = page.lines[0].origin
        yield UnreadPage(Source(origin.file, page.number, document=origin.sha256), _STRAY_PRICES)


def _unread_pages(documents: Sequence[Document]) -> tuple[UnreadPage, ...]:
    return tuple(
        UnreadPage(Source(document.origin.file, page.number, document=document.origin.sha256), page.problem)
        for document in documents
        for page in document.pages
        if page.problem
    )
