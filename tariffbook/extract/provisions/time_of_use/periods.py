"""Which statements define a period's hours, and which are headings over such statements."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffbook.extract.provisions.time_of_use.headings import Headings
from tariffbook.extract.provisions.time_of_use.rules import NotUnderstood, make_rules
from tariffbook.extract.provisions.time_of_use.statements import Statement
from tariffbook.extract.provisions.time_of_use.terms import ALL_DAY, LABELS, Kind, Term, find_terms
from tariffbook.model.calendar import EVERY_DAY, QUIET_PERIODS, DayRange, PeriodHours, UnreadHours

_HEADING_WORDS = 14
_MAX_TERMS = 60
# Hours that belong to something else: called events, notices, reactive demand, the office.
_OTHER_MATTER = re.compile(
    r"critical|\bevents\b|\bevent (?:hours|day|period)|notif|notice|curtail|interruption|reactive"
    r"|power factor"
    r"|office|connect|business hours|\b(?:fall|occur)\w* on (?:an? )?(?:sat|sun|week)",
    re.IGNORECASE,
)
_DEFINES = re.compile(
    r"(?:the )?(?:on|off|mid)[- ]?peak (?:hours|periods?)(?::| are| is| shall)", re.IGNORECASE
)
_CONDITIONAL = re.compile(
    r"^(?:where|if|when|provided)\b|\b(?:customers|members|consumers) (?:who|that|with)\b"
    r"|\b(?:option|grandfathered|legacy|either|consecutive|selected|chosen)\b",
    re.IGNORECASE,
)
_REFERRED_TO = re.compile(
    r"(?:other than|outside|\bnot\b|\bno\b|excluded from|except)(?: (?!shall|are\b|is\b|will)[\w-]+){0,8} $",
    re.IGNORECASE,
)
_VERB = re.compile(r"\b(?:are|is|shall|will|considered|deemed|appl(?:y|ies))\b", re.IGNORECASE)
_INTRODUCES = re.compile(r"(?::|as follows\.?|below\.?)\W*$", re.IGNORECASE)
_FORMER = re.compile(r"grandfather|legacy", re.IGNORECASE)
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_PRICE = re.compile(r"[$¢]|\d\.\d")


def read_periods(
    statements: Sequence[Statement], carried: Sequence[Statement] = ()
) -> Iterator[PeriodHours | UnreadHours]:
    """`carried` is the end of the sheet before, read only for its headings."""
    reader = _Reader()
    for statement in carried:
        reader.read(statement)
    for statement in statements:
        yield from reader.read(statement)
    yield from reader.close()


class _Reader:
    def __init__(self) -> None:
        self._headings = Headings()
        self._dated: list[DayRange] = []
        self._former = False
        """The hours that follow are kept only for customers of long standing."""
        self._peak: PeriodHours | None = None
        """What the last statement defined, if that was a peak."""
        self._loose: Statement | None = None
        """Days or dates named just after a peak's hours. They must head more hours, or go unread."""

    def read(self, statement: Statement) -> Sequence[PeriodHours | UnreadHours]:
        text = statement.text
        self._former = self._former or bool(_FORMER.search(text) and _INTRODUCES.search(text))
        if _OTHER_MATTER.search(text) and not _DEFINES.match(text):
            return self.close()
        terms = find_terms(text)
        mentioned = any(term.kind == Kind.PERIOD for term in terms)
        terms = [term for term in terms if not _is_reference(term, text)]
        try:
            if not any(term.kind in (Kind.HOURS, Kind.STRAY) for term in terms):
                return self._untimed(statement, terms, mentioned)
            rules = self._timed(statement, terms, mentioned)
        except NotUnderstood:
            return [UnreadHours(text, statement.source)]
        self._headings.use()
        heads_these = rules and (rules[0].period not in QUIET_PERIODS or rules[0].hours == ALL_DAY)
        self._loose = None if heads_these else self._loose
        unclaimed = self._unclaimed()
        self._peak = rules[-1] if rules and rules[-1].period not in QUIET_PERIODS else None
        return [*unclaimed, *rules]

    def close(self) -> list[UnreadHours]:
        self._headings.clear()
        return self._unclaimed()

    def _unclaimed(self) -> list[UnreadHours]:
        loose, self._loose, self._peak = self._loose, None, None
        return [UnreadHours(loose.text, loose.source)] if loose else []

    def _untimed(
        self, statement: Statement, terms: list[Term], mentioned: bool
    ) -> Sequence[PeriodHours | UnreadHours]:
        text = statement.text
        periods = {term.name for term in terms if term.kind == Kind.PERIOD}
        when = [
            t for t in terms if t.kind == Kind.DATES or (t.kind == Kind.DAYS and len(t.days) < len(EVERY_DAY))
        ]
        introduces = bool(_INTRODUCES.search(text))
        heading = introduces or (len(text.split()) <= _HEADING_WORDS and not _VERB.search(text))
        if _PRICE.search(text):
            return self.close()
        days = any(term.kind == Kind.DAYS for term in when)
        if (periods == {"off-peak"} and days and not introduces) or (
            mentioned and when and not (periods or heading)
        ):
            # "Weekends are off-peak"; "there are no on-peak hours in April".
            whole = [Term(Kind.PERIOD, 0, 0, "off-peak"), *(replace(term, sign=0) for term in when)]
            return make_rules(
                statement, [*whole, Term(Kind.HOURS, len(text), len(text), hours=ALL_DAY)], {}, []
            )
        if periods and not heading and any(term.days for term in when) and "business day" not in text:
            raise NotUnderstood
        if not heading or len(periods) > 1 or (not terms and (text.isupper() or statement.line.heading)):
            return self.close()
        unclaimed = self._unclaimed() if periods and not introduces else []
        if self._peak and not (periods or introduces) and any(_would_narrow(t, self._peak) for t in when):
            self._loose = statement
        if not statement.in_grid:
            self._headings.enter([term for term in terms if term.kind in LABELS])
        return unclaimed

    def _timed(self, statement: Statement, terms: list[Term], mentioned: bool) -> list[PeriodHours]:
        text = statement.text
        first = next(term for term in terms if term.kind in (Kind.HOURS, Kind.STRAY))
        labels = [t for t in terms if t.end <= text.rfind(":", 0, first.start) and t.kind in LABELS]
        periods = [term for term in terms if term.kind == Kind.PERIOD and term not in labels][:1]
        if statement.in_grid:
            above = self._headings.beside(labels)
        else:
            self._headings.enter(labels + periods)
            above = self._headings.beside(())
        ranged = any(term.kind == Kind.STRAY or term.hours not in ((), ALL_DAY) for term in terms)
        if Kind.PERIOD not in above:
            bare = sum(term.end - term.start for term in terms) > len(text) * 0.6
            if ranged and (mentioned or bare or "demand" in text.lower()):
                raise NotUnderstood
            return []
        unplaced = len(terms) > _MAX_TERMS or any(term.kind in (Kind.STRAY, Kind.EXCEPT) for term in terms)
        if ranged and (unplaced or self._former or _CONDITIONAL.search(text) or _names_a_year(text, terms)):
            raise NotUnderstood
        if not ranged and any(term.kind == Kind.EXCEPT for term in terms):
            # "All hours except those that are on-peak."
            terms = [replace(term, hours=()) for term in terms]
        return make_rules(statement, terms, above, self._dated)


def _would_narrow(term: Term, rule: PeriodHours) -> bool:
    if term.kind == Kind.DATES:
        return not (rule.dates or rule.season)
    return rule.days == EVERY_DAY or bool(term.sign)


def _names_a_year(text: str, terms: list[Term]) -> bool:
    """Hours for certain years only. 1900 may also be a time of day."""
    return any(not any(t.start <= year.start() < t.end for t in terms) for year in _YEAR.finditer(text))


def _is_reference(term: Term, text: str) -> bool:
    """A period named only to be left out, as in "hours other than on-peak"."""
    before = text[max(0, term.start - 80) : term.start]
    return term.kind == Kind.PERIOD and bool(term.sign or _REFERRED_TO.search(before))
