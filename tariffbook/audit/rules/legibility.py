"""What matters and could not be read with certainty. Never an error: the doubt is ours."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tariffbook.audit.case import Case
from tariffbook.audit.comparison import overlap
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.phrasing import charge, cite, dollars, figure, listed, quoted
from tariffbook.model.component import Certainty
from tariffbook.model.finding import Severity
from tariffbook.model.page import Medium, Style
from tariffbook.model.phrases import counted
from tariffbook.model.sheet import Sheet
from tariffbook.model.source import Source
from tariffbook.model.terms import Sort, read_terms

_MOST_CITED = 20


class _Doubt(NamedTuple):
    words: str
    value: str
    source: Source


def unreadable(case: Case, ledger: Ledger) -> None:
    _unread_pages(case, ledger)
    for twins in case.twins:
        ledger.checked(twins.sheet, "Its prices, date and words were checked for doubtful readings.")
        disputed = [
            s
            for found in case.mismatches.get(twins, ())
            if found.severity is Severity.ERROR
            for s in found.sources
        ]
        for copy in twins.copies:
            # The clean copy settles what a flattened redline proposes.
            minor = copy.informational or (copy.medium is Medium.CONVERTED and copy is twins.redline)
            doubts = [doubt for doubt in _doubts(copy) if not any(overlap(doubt.source, s) for s in disputed)]
            _report(twins.sheet, f"the {copy.copy} copy", doubts, minor, ledger)
            _doubtful_words(copy, ledger)
        if twins.prior and not twins.sheet.informational and case.descents[twins].replaced is None:
            _report(twins.sheet, "the struck text", list(_doubts(twins.prior)), True, ledger)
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


def _doubts(reading: Sheet) -> Iterator[_Doubt]:
    for c in reading.components:
        if c.certainty is Certainty.AMBIGUOUS:
            readings = " or ".join(map(dollars, c.alternatives or (c.amount,)))
            yield _Doubt(f"{charge(c)} is uncertain: it may be {readings}", figure(c.amount), c.source)
    if reading.effective_certainty is Certainty.AMBIGUOUS and reading.effective:
        readings = " or ".join(map(str, reading.effective_alternatives or (reading.effective,)))
        words = f"the effective date is uncertain: it may be {readings}"
        yield _Doubt(words, str(reading.effective), cite(reading, "effective"))


def _report(sheet: Sheet, where: str, doubts: Sequence[_Doubt], minor: bool, ledger: Ledger) -> None:
    """A warning for each doubt; or, where they matter less, one note for all."""
    opening = f"In {where} of {sheet.name},"
    if not minor:
        for doubt in doubts:
            ledger.find(
                Severity.WARNING, sheet, f"{opening} {doubt.words}.", (doubt.source,), found=doubt.value
            )
    elif doubts:
        more = (
            f" So {'are' if doubts[2:] else 'is'} {counted(len(doubts) - 1, 'other value')}."
            if doubts[1:]
            else ""
        )
        sources = [doubt.source for doubt in doubts[:_MOST_CITED]]
        ledger.find(
            Severity.NOTE, sheet, f"{opening} {doubts[0].words}.{more}", sources, found=doubts[0].value
        )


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
