"""The utility's own sample bills, computed again from the sheets."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from tariffbook.audit.case import Case, Rebiller
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.phrasing import dollars, figure, quoted
from tariffbook.audit.subjects import Subject, find_subject
from tariffbook.model.filing import SampleBill
from tariffbook.model.finding import Severity
from tariffbook.model.phrases import counted
from tariffbook.model.sheet import Sheet

_ROUNDING = Decimal("0.02")
"""A utility may round its total once where a bill rounds each line."""


def check_sample_bills(case: Case, ledger: Ledger) -> None:
    tables = defaultdict(list)
    for sample in case.filing.sample_bills:
        tables[sample.schedule].append(sample)
    for heading, samples in tables.items():
        subject = find_subject(case, heading, ())
        if subject is None or case.rebill is None:
            ledger.skipped(
                None, f"The sample bills for {quoted(heading)} match no schedule that can be billed."
            )
            continue
        redlines = {id(twins.sheet): twins.redline for twins in case.requested}
        as_redlined = [redlines.get(id(sheet)) or sheet for sheet in subject.proposed]
        _check_column(case.rebill, subject, "proposed", [subject.proposed, as_redlined], samples, ledger)
        _check_column(case.rebill, subject, "present", subject.present_sheets, samples, ledger)


def _check_column(
    rebill: Rebiller,
    subject: Subject,
    side: str,
    accounts: Sequence[Sequence[Sheet]],
    samples: Sequence[SampleBill],
    ledger: Ledger,
) -> None:
    right = 0
    wrong: list[tuple[SampleBill, Decimal, Decimal]] = []
    for sample in samples:
        printed, factors = getattr(sample, side), getattr(sample, f"{side}_factors")
        totals = (
            []
            if printed is None
            else [t for own in accounts for t in rebill(own, sample.kwh, sample.kw, factors)]
        )
        if any(abs(total - printed) <= _ROUNDING for total in totals):
            right += 1
        elif totals:
            wrong.append((sample, printed, min(totals, key=lambda total: abs(total - printed))))
    if not right and not wrong:
        ledger.skipped(subject.sheet, f"Its sample bills at {side} rates could not be computed.")
        return
    ledger.checked(
        subject.sheet, f"{counted(right + len(wrong), 'sample bill')} at {side} rates were computed."
    )
    # Where most rows come out, the rest are slips. Otherwise it may hold riders or taxes unknown to us.
    slips = right > len(wrong)
    for sample, printed, total in wrong if slips else wrong[:1]:
        message = (
            f"For {subject.name}, the sample bill for {sample.kwh:,f} kWh at {side} rates is "
            f"{dollars(printed)}, but the sheets give {dollars(total)}."
        )
        if not slips:
            more = f"{counted(len(wrong) - 1, 'other row')} also differ. " if len(wrong) > 1 else ""
            message += f" {more}The table may include charges from outside the schedule."
        severity = Severity.ERROR if slips and subject.sure else Severity.WARNING
        sources = (accounts[0][0].source, sample.source)
        ledger.find(severity, subject.sheet, message, sources, figure(total), figure(printed))
