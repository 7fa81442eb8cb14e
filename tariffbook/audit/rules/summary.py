"""The filing's own present/proposed tables."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from rapidfuzz import fuzz

from tariffbook.audit.case import Case
from tariffbook.audit.ledger import Ledger
from tariffbook.audit.names import telling_words
from tariffbook.audit.phrasing import charge, dollars, figure, listed, price, quoted
from tariffbook.audit.rules.samples import check_sample_bills
from tariffbook.audit.subjects import Subject, find_subject
from tariffbook.model.changes import DAYS_IN, pair_components
from tariffbook.model.component import Certainty, Component, Kind
from tariffbook.model.filing import SummaryRow
from tariffbook.model.finding import Severity
from tariffbook.model.phrases import counted

_KIND_WORDS = {
    Kind.FIXED: {
        "customer",
        "consumer",
        "basic",
        "facility",
        "facilitie",
        "access",
        "availability",
        "member",
    },
    Kind.ENERGY: {"energy", "kwh", "therm", "ccf", "commodity", "usage", "volumetric", "gallon"},
    Kind.DEMAND: {"demand", "kw", "kva"},
    Kind.MINIMUM: {"minimum"},
}
_EVERYWHERE = frozenset({"charge", "per", "all", "monthly", "month", "day"})
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")
_SAME_WORD = 85
_DAYS_IN_A_MONTH = (DAYS_IN["month"], Decimal(365) / 12)


def summary_mismatch(case: Case, ledger: Ledger) -> None:
    if not case.filing.summary and not case.filing.sample_bills:
        ledger.skipped(None, "No present/proposed table or sample bill was found.")
    tables = defaultdict(list)
    for row in case.filing.summary:
        tables[row.schedule].append(row)
    told: set[object] = set()
    for heading, rows in tables.items():
        subject = find_subject(case, heading, [row.proposed for row in rows if row.proposed])
        if subject is None:
            ledger.skipped(None, f"The table's rows for {quoted(heading)} match no schedule at hand.")
        else:
            _check_table(subject, rows, told, ledger)
    check_sample_bills(case, ledger)


def _check_table(subject: Subject, rows: Sequence[SummaryRow], told: set[object], ledger: Ledger) -> None:
    proposed = subject.proposed_prices
    faults: dict[tuple[str, Component], list[SummaryRow]] = defaultdict(list)
    placed = 0
    for row in rows:
        component = _meant_by(row, proposed)
        if component is None:
            if not _is_a_sum(row.proposed, proposed):
                ledger.skipped(subject.sheet, f"The table's row {quoted(row.label)} matches no charge on it.")
            continue
        placed += 1
        if not _fits(row.proposed, [component, *_counterparts(component, proposed, subject.redlined)]):
            faults["proposed", component].append(row)
            if row.present == row.proposed:
                continue
        olds = [old for sheets in subject.present for old in _counterparts(component, proposed, sheets)]
        unmoved = [component] if any(old.amount == component.amount for old in olds) else []
        if olds and not _fits(row.present, [*olds, *unmoved]):
            faults["present", olds[0]].append(row)
    ledger.checked(
        subject.sheet, f"It was compared with {counted(placed, 'row')} of the present/proposed table."
    )
    for (side, component), wrong in faults.items():
        values = tuple(dict.fromkeys(getattr(row, side) for row in wrong))
        if (side, component, values) not in told:
            told.add((side, component, values))
            _report(subject, side, component, wrong, ledger)


def _report(
    subject: Subject, side: str, component: Component, rows: list[SummaryRow], ledger: Ledger
) -> None:
    values: list[Decimal] = [getattr(row, side) for row in rows]
    given = listed(
        [f"{dollars(value)} for {quoted(row.label)}" for row, value in zip(rows, values, strict=True)]
    )
    teller = "letter" if all(row.in_prose for row in rows) else "table"
    where = "the sheet" if side == "proposed" else "the revision it replaces"
    message = (
        f"For {subject.name}, the {teller} gives a {side} rate of {given}, "
        f"but {where} has {price(component)} for {charge(component)}."
    )
    sure = subject.sure and component.certainty is not Certainty.AMBIGUOUS and teller == "table"
    if side == "present":
        sure = sure and subject.present_is_sure and component.certainty is not Certainty.INFERRED
    sources = (component.source, *(row.source for row in rows))
    severity = Severity.ERROR if sure else Severity.WARNING
    ledger.find(
        severity, subject.sheet_of(component), message, sources, figure(component.amount), figure(values[0])
    )


def _counterparts(
    component: Component, own: Sequence[Component], others: Sequence[Component]
) -> list[Component]:
    return [change.old for change in pair_components(others, own) if change.new is component and change.old]


def _meant_by(row: SummaryRow, components: Sequence[Component]) -> Component | None:
    """The charge that a row is about: the one that its label fits best, among those of a like size."""
    value = row.proposed if row.proposed is not None else row.present
    words = set(_words(row.label))
    scored = [(_fit(words, c), c) for c in components if _fits(value, [c]) or _of_a_size(value, c)]
    agreeing = [(score, c) for score, c in scored if _fits(value, [c])]
    best = max(scored, key=lambda entry: entry[0], default=None)
    if agreeing:
        score, component = max(agreeing, key=lambda entry: entry[0])
        # The amount of a sibling row is the commonest slip of all; any other agreement is no accident.
        if not (best and best[0] > score and _are_siblings(best[1], component)):
            return component
    if best is None or best[0] <= 0 or (_is_a_sum(value, components) and not agreeing):
        return None
    return (
        best[1] if sum(score == best[0] and c.amount != best[1].amount for score, c in scored) == 0 else None
    )


def _are_siblings(one: Component, other: Component) -> bool:
    return (one.kind, one.per) == (other.kind, other.per) and one.kind is not Kind.DEMAND


def _words(text: str) -> list[str]:
    return [word for word in telling_words(_THOUSANDS.sub("", text)) if word not in _EVERYWHERE]


def _fit(words: set[str], component: Component) -> float:
    qualifiers = (
        component.label,
        component.option,
        component.season,
        component.period,
        *component.headings[-1:],
    )
    own = set(_words(" ".join(filter(None, qualifiers))))
    shared = sum(any(fuzz.ratio(word, other) >= _SAME_WORD for other in own) for word in words)
    kinds = {kind for kind, tells in _KIND_WORDS.items() if tells & words}
    of_its_kind = (component.kind in kinds) - (bool(kinds) and component.kind not in kinds)
    return shared + of_its_kind - len(own - words) / 100 if shared or of_its_kind > 0 else 0


def _of_a_size(value: Decimal | None, component: Component) -> bool:
    """Whether a figure could be a wrong version of the price, and not a price of another sort."""
    return value is not None and any(
        abs(form) / 20 <= abs(value) <= abs(form) * 20 for form in _forms(component.amount, component.per)
    )


def _forms(amount: Decimal, per: str) -> list[Decimal]:
    """The amount in each unit that a table might use without saying so."""
    if per == "day":
        return [amount, *(amount * days for days in _DAYS_IN_A_MONTH)]
    if per == "month":
        return [amount, *(amount / days for days in _DAYS_IN_A_MONTH)]
    if per == "year":
        return [amount, amount / 12]
    return [amount, amount * 100] if per == "kWh" else [amount]


def _fits(value: Decimal | None, components: Iterable[Component]) -> bool:
    return value is None or any(
        _equal(value, amount, component.per)
        for component in components
        for amount in (component.amount, *component.alternatives)
    )


def _equal(value: Decimal, amount: Decimal, per: str) -> bool:
    """Equal as printed; or, where one was converted from the other, to within the rounding of either."""
    value, amount = abs(value), abs(amount)
    if value == amount or (per == "kWh" and value == amount * 100):
        return True
    converted = [form for form in _forms(amount, per)[1:] if per != "kWh" and amount]
    return any(
        abs(value - form) <= max(_half_step(value), _half_step(amount) * form / amount) for form in converted
    )


def _half_step(amount: Decimal) -> Decimal:
    return Decimal(5).scaleb(min(int(amount.as_tuple().exponent), -2) - 1)


def _is_a_sum(value: Decimal | None, components: Sequence[Component]) -> bool:
    """Tables often add up a row of the sheet: a lamp's fixture and energy, or delivery and supply."""
    sums: dict[object, Decimal] = defaultdict(Decimal)
    for c in components:
        sums[c.per, c.choices, c.block, c.season, c.period] += c.amount
        sums[c.per, c.source.page, c.source.line, c.source.box and round(c.source.box.top)] += c.amount
    return value is not None and any(_equal(value, total, key[0]) for key, total in sums.items())  # type: ignore[index]
