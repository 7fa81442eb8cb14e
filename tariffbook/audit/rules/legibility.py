"""What matters and could not be read with certainty. Never an error: the doubt is ours."""

from itertools import groupby

from tariffbook.audit.case import Case
from tariffbook.audit.comparison import overlap
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.phrasing import charge, cite, counted, dollars, figure, listed, quoted
from tariffbook.model.component import Certainty
from tariffbook.model.finding import Severity
from tariffbook.model.page import Medium, Style
from tariffbook.model.sheet import Sheet
from tariffbook.model.terms import Sort, read_terms

_MOST_CITED = 20


def unreadable(case: Case, ledger: Ledger) -> None:
    _unread_pages(case, ledger)
    for twins in case.twins:
        ledger.checked(twins.sheet, "Its prices, date and words were checked for doubtful readings.")
        for copy in twins.copies:
            # The clean copy settles what a doubtful redline proposes, unless the two were found to differ.
            minor = copy.informational or (copy is not twins.sheet and copy.medium is Medium.CONVERTED)
            _doubtful_values(copy, twins.sheet, f"the {copy.copy} copy", minor, ledger)
            _doubtful_words(copy, ledger)
        if twins.prior and not twins.sheet.informational:
            settled = case.descents[twins].replaced is not None
            if not settled:
                _doubtful_values(twins.prior, twins.sheet, "the struck text", True, ledger)
        if twins.sheet.unread and not twins.sheet.informational:
            sheet = twins.sheet
            amounts = counted(len(sheet.unread), "amount")
            message = f"On {sheet.name}, {amounts} of money could not be tied to a charge."
            ledger.find(Severity.NOTE, sheet, message, sheet.unread[:_MOST_CITED])
    undated = [t.sheet for t in case.requested if t.sheet.components and t.sheet.effective is None]
    if undated:
        message = (
            f"No effective date could be read on {listed([sheet.name for sheet in undated])}. "
            "Give it with --effective."
        )
        sources = [sheet.source for sheet in undated[:_MOST_CITED]]
        ledger.find(Severity.WARNING, undated[0] if len(undated) == 1 else None, message, sources)


def _unread_pages(case: Case, ledger: Ledger) -> None:
    for _, run in groupby(case.filing.unread_pages, lambda page: (page.source.document, page.reason)):
        pages = list(run)
        numbers = [str(page.source.page) for page in pages if page.source.page]
        which = f"Page{'s' if len(numbers) > 1 else ''} {listed(numbers)}" if numbers else "Part"
        message = f"{which} of {pages[0].source.file} went unaudited: {pages[0].reason.rstrip('.')}."
        ledger.find(
            Severity.WARNING, None, message, [page.source for page in pages], found=", ".join(numbers)
        )


def _doubtful_values(reading: Sheet, sheet: Sheet, where: str, minor: bool, ledger: Ledger) -> None:
    severity = Severity.NOTE if minor else Severity.WARNING
    for component in reading.components:
        if component.certainty is Certainty.AMBIGUOUS:
            readings = " or ".join(map(dollars, component.alternatives or (component.amount,)))
            message = f"In {where} of {sheet.name}, {charge(component)} is uncertain: it may be {readings}."
            ledger.find(severity, sheet, message, (component.source,), found=figure(component.amount))
    if reading.effective_certainty is Certainty.AMBIGUOUS:
        readings = " or ".join(map(str, reading.effective_alternatives or (reading.effective,)))
        message = f"In {where} of {sheet.name}, the effective date is uncertain: it may be {readings}."
        ledger.find(severity, sheet, message, (cite(reading, "effective"),), found=reading.effective)


def _doubtful_words(sheet: Sheet, ledger: Ledger) -> None:
    told = [c.source for c in sheet.components if c.certainty is Certainty.AMBIGUOUS]
    terms = read_terms([line for line in sheet.lines if line.has_style(Style.DOUBTFUL)])
    doubtful = [
        (term, source)
        for term in terms
        if not term.furniture and term.line.has_style(Style.DOUBTFUL, term.start, term.end)
        for source in [term.line.source(term.start, term.end)]
        if not any(overlap(source, other) for other in told)
    ]
    figures = [entry for entry in doubtful if entry[0].sort in (Sort.NUMBER, Sort.DATE)]
    words = [entry for entry in doubtful if entry[0].sort is Sort.WORD]
    for severity, entries in ((Severity.WARNING, figures), (Severity.NOTE, words)):
        if entries:
            texts = [term.text for term, _ in entries]
            unclear = listed([quoted(text) for text in texts])
            message = f"In the {sheet.copy} copy of {sheet.name}, the scan is unclear at {unclear}."
            ledger.find(severity, sheet, message, [s for _, s in entries[:_MOST_CITED]], found=texts[0])
