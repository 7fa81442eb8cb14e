"""Changes that a filing makes without showing them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rapidfuzz.distance import LCSseq, Levenshtein

from tariffbook.audit.case import Case
from tariffbook.audit.comparison import Discrepancy, compare_bodies, compare_field, overlap
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.lineage import struck_dates
from tariffbook.audit.names import is_whole_schedule, squeezed
from tariffbook.audit.phrasing import edition
from tariffbook.audit.rules.symbols import check_margin_symbols
from tariffbook.audit.twins import Twins
from tariffbook.model.component import Certainty
from tariffbook.model.finding import Severity
from tariffbook.model.page import Medium, Style
from tariffbook.model.sheet import Sheet


def unmarked_change(case: Case, ledger: Ledger) -> None:
    pairs: dict[Twins, tuple[Sheet, Sheet]] = {}
    for twins in case.requested:
        descent = case.descents[twins]
        if twins.prior and descent.replaced:
            pairs[twins] = (_refiled_part(descent.replaced, twins.prior), twins.prior)
        elif twins.prior and descent.has_gap:
            ledger.skipped(twins.sheet, "The revision that it replaces is missing from the history.")
        elif twins.prior and case.history:
            ledger.skipped(twins.sheet, "No earlier revision of it is on file.")
    if not any(twins.prior for twins in case.requested):
        ledger.skipped(None, "The filing has no redline to set against the history.")
    elif not pairs and not case.history:
        ledger.skipped(None, "Nothing of this utility is on file. Ingest its earlier sheets first.")
    for (twins, pair), body in zip(pairs.items(), compare_bodies(list(pairs.values())), strict=True):
        _report(case, twins, pair, body, ledger)
    check_margin_symbols(case, ledger)


def _report(
    case: Case, twins: Twins, pair: tuple[Sheet, Sheet], body: Sequence[Discrepancy], ledger: Ledger
) -> None:
    sheet, on_file = twins.sheet, edition(pair[0])
    ledger.checked(sheet, f"The redline, its changes rejected, was compared with {on_file}.")
    found = [
        discrepancy
        for discrepancy in (*_struck_header(case, twins, pair), *_unshown(body, pair[1]))
        if not any(_same_slip(discrepancy, mismatch) for mismatch in case.mismatches.get(twins, ()))
    ]
    opening = f"On {sheet.name}, a change is not marked: "
    ledger.tell(sheet, found, opening, f"{on_file} on file", "the redline's old text")


def _refiled_part(on_file: Sheet, prior: Sheet) -> Sheet:
    """Without sheet numbers, a schedule's later pages may simply not have been filed again."""
    if not (is_whole_schedule(on_file) or is_whole_schedule(prior)):
        return on_file
    text, sections = squeezed(prior.text), list(on_file.sections)
    while len(sections) > 1 and sections[-1].heading and squeezed(sections[-1].text[:80]) not in text:
        if squeezed(sections[-1].heading) in {squeezed(section.heading) for section in prior.sections}:
            break
        sections.pop()
    return replace(on_file, sections=tuple(sections))


def _struck_header(case: Case, twins: Twins, pair: tuple[Sheet, Sheet]) -> Iterator[Discrepancy]:
    """Many redlines retype their headers, so only what is struck there is a claim about the old one."""
    prior, descent = pair[1], case.descents[twins]
    before = None if descent.has_gap else descent.before
    dates = struck_dates(twins)
    struck = {
        "effective": bool(dates and before and before.effective not in dates),
        "revision": bool(twins.redline and prior.revision not in (None, twins.redline.revision)),
    }
    yield from filter(None, (compare_field(pair, field) for field in struck if struck[field]))
    if prior.medium is pair[0].medium is Medium.TYPESET and not (prior.continued or pair[0].continued):
        renamed = compare_field(pair, "schedule") or compare_field(pair, "title")
        if renamed:
            yield renamed


def _unshown(body: Sequence[Discrepancy], prior: Sheet) -> Iterator[Discrepancy]:
    flattened = prior.medium is Medium.CONVERTED
    for found in body:
        old, new = (run.terms for run in found.change) if found.change else ([], [])
        if found.change and not old and all(t.line.has_style(Style.UNDERLINED, t.start, t.end) for t in new):
            continue  # It is marked after all, with an underline that could have been a heading's.
        if found.prices and found.prices[1].certainty is not Certainty.READ:
            if found.severity is not Severity.NOTE:
                yield found.at_most(Severity.WARNING)
        elif flattened and not found.prices:
            # Flat text shows no insertions: only old words that are nowhere in the redline prove anything.
            was, shown = ("".join(term.key for term in terms) for terms in (old, new))
            if LCSseq.similarity(was, shown) < len(was):
                yield found.at_most(Severity.WARNING)
        else:
            yield found


def _same_slip(unmarked: Discrepancy, mismatch: Discrepancy) -> bool:
    """Whether one slip in the redline's kept text makes it differ from both the old and the clean copy."""
    if not any(overlap(one, other) for one in unmarked.sources[1:2] for other in mismatch.sources[1:2]):
        return False
    return unmarked.found == mismatch.found or _edits(unmarked) == _edits(mismatch)


def _edits(found: Discrepancy) -> list[tuple[str, str]]:
    return [
        (found.expected[edit.src_start : edit.src_end], found.found[edit.dest_start : edit.dest_end])
        for edit in Levenshtein.opcodes(found.expected, found.found)
        if edit.tag != "equal"
    ]
