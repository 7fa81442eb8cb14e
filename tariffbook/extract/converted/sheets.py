"""Make sheets of a filing's converted schedules, each redline read against its clean copy."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from tariffbook.extract.converted.dating import Change
from tariffbook.extract.converted.drafts import Draft
from tariffbook.extract.converted.fusion import is_subsequence
from tariffbook.extract.converted.headers import draft_date, read_header
from tariffbook.extract.converted.leaves import Leaf
from tariffbook.extract.converted.recovery import Choices, doubt_amounts, recover
from tariffbook.extract.converted.twins import Copies
from tariffbook.extract.identity.phrases import HeaderPhrase
from tariffbook.extract.sections import split_sections
from tariffbook.model.component import Certainty, Component
from tariffbook.model.numbering import normal_number
from tariffbook.model.page import Line, Mark, Medium
from tariffbook.model.sheet import Copy, Sheet

Finish = Callable[[Sheet], Sheet]
"""What remains to be done to a sheet once its prices have been read."""

_LONGEST_NOTICE = timedelta(days=2 * 366)
_SCALES = (Decimal(1), Decimal(100), Decimal(1000))


class SheetMaker:
    def __init__(self, copies: Copies, filed: date | None) -> None:
        self._copies = copies
        clean = [draft for draft in copies.drafts if draft not in copies.redlines]
        self._has_clean = bool(clean)
        self._blank_numbers = {normal_number(draft.number) for draft in clean if draft.blank and draft.number}
        dates = Counter(change.new for draft in clean for change in draft_date(draft.leaves).changes[:1])
        self._usual = max(dates, key=lambda day: (dates[day], day), default=None)
        self._anchor = max(filter(None, [filed, *dates]), default=None)

    def make(self, draft: Draft) -> tuple[Sheet, Finish]:
        twin = self._copies.twins.get(draft)
        if draft in self._copies.redlines:
            return self._redline(draft, twin)
        sheet = self._dated(self._frame(draft, twin), draft, twin)
        return replace(sheet, sections=() if draft.blank else split_sections(draft.lines)), _unchanged

    def _frame(self, draft: Draft, twin: Draft | None) -> Sheet:
        """The sheet with its header. Twins share the name and number that either of them kept."""
        named = twin if twin and (draft in self._copies.redlines or not draft.title.code) else draft
        frame = Sheet(
            draft.first_line.source(),
            Copy.REDLINE if draft in self._copies.redlines else Copy.CLEAN,
            Medium.CONVERTED,
            schedule=named.title.code or draft.title.code,
            title=named.title.title or draft.title.title,
            continued=draft.continued,
            blank=draft.blank,
            informational=draft.informational,
        )
        inner = [_with_header(frame, leaf, read_header(leaf)[0]) for leaf in draft.leaves[1:] if leaf.header]
        first = twin.leaves[0] if twin and not draft.number else draft.leaves[0]
        phrase = _unfused(read_header(first)[0], twin if frame.copy is Copy.REDLINE else None)
        return replace(
            _with_header(frame, first, phrase) if first.header else frame,
            source=frame.source,
            inner_headers=tuple(sheet for sheet in inner if sheet.number),
        )

    def _dated(self, sheet: Sheet, draft: Draft, twin: Draft | None) -> Sheet:
        own, other = draft_date(draft.leaves), draft_date(twin.leaves if twin else [])
        borrowed = (other.certain and bool(other.changes)) > (own.certain and bool(own.changes))
        found = other if borrowed else own if own.changes else other
        if not found.source:
            return sheet
        hint = other.changes if found is own and other.certain else []
        days = list(dict.fromkeys(change.new for change in self._likely(found.changes, hint)))
        if not found.certain and self._usual and days[0] < self._usual and twin:
            # An unchanged later page keeps its old date, which says nothing of the page with the prices.
            return sheet
        certainty = Certainty.READ if found is own and found.certain else Certainty.INFERRED
        sheet = replace(sheet, applies_to=found.applies_to, cited={**sheet.cited, "effective": found.source})
        return _with_date(sheet, days, certainty)

    def _likely(self, changes: list[Change], hint: list[Change]) -> list[Change]:
        """The readings of a date that agree with the other copy, or else with the rest of the filing."""
        known = {change.new for change in hint[:1]}
        legible = [change for change in changes if change.old]
        # "20250" may be 2050 as well as 2025, but no filing looks that far ahead.
        if self._anchor:
            near = [change for change in legible if change.new <= self._anchor + _LONGEST_NOTICE]
        else:
            near = [change for change in legible if change.new.year == min(c.new.year for c in legible)]
        for readings, days in (
            (legible, known),
            (near, {self._usual}),
            (near or changes, known | {self._usual}),
        ):
            if agreeing := [change for change in readings if change.new in days]:
                return agreeing
        return near or legible or changes

    def _redline(self, draft: Draft, twin: Draft | None) -> tuple[Sheet, Finish]:
        sheet = self._dated(self._frame(draft, twin), draft, twin)
        sheet = replace(sheet, twin=twin.source if twin else None)
        if draft.blank:
            return sheet, _unchanged
        prior = self._prior_frame(sheet, draft)
        struck = any(Mark.DELETED in line.marks for line in draft.lines)
        if twin or struck:
            key = twin.lines if twin else list(filter(None, map(Line.accepted, draft.lines)))
            recovery = recover(key, draft.lines)
            accepted, rejected = recovery.accepted, recovery.rejected
            new, old = recovery.new_choices, recovery.old_choices
        else:
            accepted = rejected = list(draft.lines)
            new, old = {}, {}
        if not twin:
            # Converters keep some strikes and lose others, so only a line that shows one is trusted.
            plain = [line for line in draft.lines if Mark.DELETED not in line.marks]
            doubted = doubt_amounts(plain)
            new, old = new | doubted, old | doubted
        prior = replace(prior, sections=split_sections(filter(None, rejected)))
        if (twin and twin.blank) or (not twin and self._is_withdrawn(draft)):
            sheet = replace(sheet, blank=True, prior=prior)
        else:
            # Text that was struck into the margin can't be put back, so the old reading is unknown.
            known = None if draft.has_balloons else prior
            sheet = replace(sheet, sections=split_sections(filter(None, accepted)), prior=known)
        return sheet, lambda priced: _with_choices(priced, new, old)

    def _prior_frame(self, sheet: Sheet, draft: Draft) -> Sheet:
        new, old = read_header(draft.leaves[0])
        prior = replace(
            sheet,
            revision=old.revision if old != new else sheet.cancels,
            cancels=old.cancels if old != new else None,
            effective=None,
            effective_certainty=Certainty.READ,
            effective_alternatives=(),
            inner_headers=(),
            twin=None,
        )
        found = draft_date(draft.leaves)
        if not found.certain or not found.changes:
            return prior
        own = [Change(sheet.effective, None)] if sheet.effective else []
        changes = self._likely(found.changes, [] if sheet.effective_alternatives else own)
        days = list(dict.fromkeys(change.old for change in changes if change.old))
        if days == [sheet.effective] and old == new:
            prior = replace(prior, revision=sheet.revision, cancels=sheet.cancels)
        return _with_date(prior, days, Certainty.INFERRED) if days else prior

    def _is_withdrawn(self, draft: Draft) -> bool:
        numbers = {normal_number(leaf.phrase.number or "") for leaf in draft.leaves if leaf.header}
        left_blank = draft.has_blank_pages or bool(numbers & self._blank_numbers)
        named = bool(draft.title.code or draft.title.title)
        return self._has_clean and left_blank and named and not draft.informational


def _unchanged(sheet: Sheet) -> Sheet:
    return sheet


def _with_header(sheet: Sheet, leaf: Leaf, phrase: HeaderPhrase) -> Sheet:
    source = leaf.header[0].source()
    return replace(
        sheet,
        source=source,
        number=phrase.number,
        revision=phrase.revision,
        cancels=phrase.cancels,
        cancels_number=phrase.cancels_number,
        cited={name: source for name, value in phrase._asdict().items() if value is not None},
    )


def _unfused(phrase: HeaderPhrase, clean: Draft | None) -> HeaderPhrase:
    """A redline's "87th Revised" is the 8th, where the clean copy says so."""
    if clean is None:
        return phrase
    key = clean.leaves[0].phrase
    revision, cancels = (
        known if None not in (own, known) and is_subsequence(str(known), str(own)) else own
        for own, known in ((phrase.revision, key.revision), (phrase.cancels, key.cancels))
    )
    return phrase._replace(revision=revision, cancels=cancels)


def _with_date(sheet: Sheet, days: list[date], certainty: Certainty) -> Sheet:
    several = len(days) > 1
    return replace(
        sheet,
        effective=days[0],
        effective_certainty=Certainty.AMBIGUOUS if several else certainty,
        effective_alternatives=tuple(days) if several else (),
    )


def _with_choices(sheet: Sheet, new: Choices, old: Choices) -> Sheet:
    prior = sheet.prior and replace(
        sheet.prior, components=_hedged(sheet.prior.components, old, inferred=True)
    )
    return replace(sheet, components=_hedged(sheet.components, new, inferred=False), prior=prior)


def _hedged(components: Iterable[Component], choices: Choices, *, inferred: bool) -> tuple[Component, ...]:
    hedged = []
    for component in components:
        for scale in _SCALES:
            figures = choices.get((component.source.line, abs(component.amount) * scale), ())
            if len(figures) > 1:
                amounts = tuple((figure / scale).copy_sign(component.amount) for figure in figures)
                component = replace(component, certainty=Certainty.AMBIGUOUS, alternatives=amounts)
                break
        if inferred and component.certainty is Certainty.READ:
            component = replace(component, certainty=Certainty.INFERRED)
        hedged.append(component)
    return tuple(hedged)
