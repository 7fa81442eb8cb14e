"""The lists of sheets in a cover letter and on a contents page."""

import re

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from tariffbook.audit.case import Case
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.names import number_key, squeezed, telling_words
from tariffbook.audit.phrasing import cite, quoted, revision_words
from tariffbook.audit.twins import Twins
from tariffbook.model.filing import Listing
from tariffbook.model.finding import Severity
from tariffbook.model.numbering import natural_key, normal_number
from tariffbook.model.page import Medium
from tariffbook.model.sheet import Sheet

_ALIKE_TITLES = 90
_MOST_OF_A_BOOK = 0.8
_TITLE_REACH = 600
_RESERVED = re.compile(r"future use|reserved|blank", re.IGNORECASE)

_Headers = list[tuple[Twins, Sheet]]


def cover_mismatch(case: Case, ledger: Ledger) -> None:
    headers = [(t, h) for t in case.requested for h in (t.sheet, *t.sheet.inner_headers) if h.number]
    if not case.filing.listings or not headers:
        lacking = "No sheet's number could be read" if case.filing.listings else "No list of sheets was found"
        ledger.skipped(None, f"{lacking}.")
        return
    index = _Index(headers)
    unlisted = _unlisted(case, headers, ledger)
    for in_letter, name in ((True, "cover letter"), (False, "contents page")):
        listings = [listing for listing in case.filing.listings if listing.in_letter == in_letter]
        if listings:
            _check_entries(case, listings, index, name, ledger)
            for number, listing in _absent(case, listings, index, name, ledger).items():
                _report_absent(case, number, listing, name, unlisted, ledger)
    for twins, header in unlisted:
        message = f"{header.name} is enclosed, but the cover letter doesn't list it."
        severity = Severity.ERROR if twins.marked and header.medium is Medium.TYPESET else Severity.WARNING
        first = next(listing.source for listing in case.filing.listings if listing.in_letter)
        ledger.find(severity, header, message, (first, header.source), None, header.number)


class _Index:
    def __init__(self, headers: _Headers) -> None:
        self._ordered = [(natural_key(header.number), twins, header) for twins, header in headers]
        self._numbered: dict[str | None, _Headers] = {}
        for twins, header in headers:
            numbers = (
                {number_key(copy) for copy in twins.copies} if header is twins.sheet else {number_key(header)}
            )
            for number in numbers:
                self._numbered.setdefault(number, []).append((twins, header))

    def at(self, number: str) -> _Headers:
        return self._numbered.get(normal_number(number), [])

    def under(self, listing: Listing) -> _Headers:
        if listing.through is None:
            return self.at(listing.number)
        first, last = natural_key(listing.number), natural_key(listing.through)
        return [(twins, header) for place, twins, header in self._ordered if first <= place <= last]


def _check_entries(case: Case, listings: list[Listing], index: _Index, name: str, ledger: Ledger) -> None:
    claims: dict[int, tuple[Twins, Sheet, list[Listing]]] = {}
    for listing in listings:
        for twins, header in index.under(listing):
            claims.setdefault(id(header), (twins, header, []))[2].append(listing)
    for twins, header, own in claims.values():
        ledger.checked(header, f"It was compared with its entry in the {name}.")
        # An entry of its own outranks a range that it happens to fall in.
        exact = [
            e for e in own if number_key(header) in {normal_number(n) for n in (e.number, e.through) if n}
        ]
        _check_revision(twins, header, exact or own, bool(exact), name, ledger)
        if exact and header is twins.sheet:
            _check_title(case, header, exact, name, ledger)


def _check_revision(
    twins: Twins, header: Sheet, listings: list[Listing], exact: bool, name: str, ledger: Ledger
) -> None:
    printed = {copy.revision for copy in twins.copies} if header is twins.sheet else {header.revision}
    claims = [listing for listing in listings if listing.revision is not None]
    if header.revision is None or not claims or any(listing.revision in printed for listing in claims):
        return
    listing = claims[0]
    if listing.withdrawn and listing.revision == header.cancels:
        return
    says = f"lists {revision_words(listing.revision)} of {header.name}"
    message = f"The {name} {says}, but the sheet enclosed is {revision_words(header.revision)}."
    severity = Severity.ERROR if exact else Severity.WARNING
    ledger.find(
        severity,
        header,
        message,
        (listing.source, cite(header, "revision")),
        listing.revision,
        header.revision,
    )


def _check_title(case: Case, sheet: Sheet, listings: list[Listing], name: str, ledger: Ledger) -> None:
    starting = [
        entry for entry in listings if entry.title and normal_number(entry.number) == number_key(sheet)
    ]
    if not starting or not sheet.title or any(_names(entry.title or "", sheet) for entry in starting):
        return
    entry = starting[0]
    # Titles are paraphrased freely, so only one that plainly belongs to another sheet is a fault.
    wanted = telling_words(entry.title)
    owners = (t.sheet for t in case.requested if t.sheet.number and _has_title(t.sheet, wanted))
    owner = None if _has_title(sheet, wanted) else next(owners, None)
    if owner and owner.components and sheet.components:
        message = (
            f"The {name} puts {quoted(entry.title or '')} on sheet {entry.number}, "
            f"which is {quoted(sheet.title)}; that title is on {owner.name}."
        )
        ledger.find(Severity.WARNING, sheet, message, (entry.source, sheet.source), entry.title, sheet.title)


def _has_title(sheet: Sheet, words: list[str]) -> bool:
    code = telling_words(sheet.schedule)
    return bool(words) and set(words) - set(code) == set(telling_words(sheet.title)) - set(code)


def _names(title: str, sheet: Sheet) -> bool:
    words = telling_words(title)
    if squeezed(title) in squeezed(sheet.text) or set(words) <= set(telling_words(sheet.text[:_TITLE_REACH])):
        return True
    if sheet.schedule and squeezed(sheet.schedule) in map(squeezed, title.split()):
        return True
    return fuzz.token_sort_ratio(" ".join(words), " ".join(telling_words(sheet.title))) >= _ALIKE_TITLES


def _absent(
    case: Case, listings: list[Listing], index: _Index, name: str, ledger: Ledger
) -> dict[str, Listing]:
    """The listed sheets that ought to be at hand and are not."""
    wanted = {
        number: e for e in listings if not e.withdrawn for number in filter(None, (e.number, e.through))
    }
    absent = {number: listing for number, listing in wanted.items() if not index.at(number)}
    if any(twins.sheet.medium is Medium.CONVERTED for twins in case.requested) and not _all_numbered(case):
        reason = "the conversion lost sheet numbers"
    elif listings[0].in_letter:
        # A letter also mentions sheets that it doesn't submit; those that it does have a revision, as a rule.
        submits = len(absent) <= len(wanted) / 2 and all(entry.revision is None for entry in listings)
        return {number: entry for number, entry in absent.items() if submits or entry.revision is not None}
    else:
        held = {number_key(sheet) for sheet in case.standing}
        absent = {
            n: e
            for n, e in absent.items()
            if normal_number(n) not in held and not _RESERVED.search(e.title or "")
        }
        if len(absent) <= (1 - _MOST_OF_A_BOOK) * len(wanted):
            return absent
        reason = "only part of the tariff is at hand"
    ledger.skipped(None, f"Whether every sheet that the {name} lists is there: {reason}.")
    return {}


def _all_numbered(case: Case) -> bool:
    return all(twins.sheet.number and not twins.sheet.inner_headers for twins in case.requested)


def _report_absent(
    case: Case, number: str, listing: Listing, name: str, unlisted: _Headers, ledger: Ledger
) -> None:
    """A sheet enclosed under a like number makes it one mistyped entry, and is taken off `unlisted`."""
    sure = listing.in_letter and case.keeps_numbers and not case.filing.unread_pages
    severity = Severity.ERROR if sure and listing.revision is not None else Severity.WARNING
    for place, (_, header) in enumerate(unlisted if listing.in_letter else ()):
        if header.revision == listing.revision and OSA.distance(number, header.number or "") == 1:
            del unlisted[place]
            message = f"The {name} lists sheet {number}, but the sheet enclosed is {header.number}."
            ledger.find(
                severity, header, message, (listing.source, cite(header, "number")), number, header.number
            )
            return
    message = f"The {name} lists sheet {number}, but no sheet of that number is enclosed."
    ledger.find(severity, Sheet(listing.source, number=number), message, (listing.source,), number)


def _unlisted(case: Case, headers: _Headers, ledger: Ledger) -> _Headers:
    if not any(listing.in_letter for listing in case.filing.listings):
        return []
    unlisted = [
        (twins, header)
        for twins, header in headers
        if not any(map(case.is_listed, twins.copies if header is twins.sheet else [header]))
        if not case.is_on_file(header)
    ]
    if len(unlisted) > len(headers) / 2:
        ledger.skipped(None, "Whether every sheet is listed: the cover letter names only a few of them.")
        return []
    return unlisted
