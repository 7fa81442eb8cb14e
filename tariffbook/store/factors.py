"""Dated series of adjustment factors. Rows are only added; a later one overrides the days that it covers."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from sqlmodel import Session, col, select

from tariffbook.model.record import Factor
from tariffbook.store import journal, keys
from tariffbook.store.codec import adapter
from tariffbook.store.tables import FactorRow
from tariffbook.store.utilities import same_utility


def series(session: Session, spellings: Sequence[str], code: str | None) -> list[Factor]:
    query = select(FactorRow).order_by(col(FactorRow.id))
    rows = session.exec(
        query if code is None else query.where(FactorRow.code_key == keys.code_key(code))
    ).all()
    own = {name for name in {row.utility for row in rows} if any(same_utility(name, s) for s in spellings)}
    return _resolved(adapter(Factor).validate_json(row.factor) for row in rows if row.utility in own)


def add(
    session: Session, spellings: Sequence[str], factors: Sequence[Factor], who: str | None
) -> list[Factor]:
    """Store those that change something, and return them."""
    standing = series(session, spellings, None)
    before = {_terms(one) for one in standing}
    changed = {one.source for one in _resolved([*standing, *factors]) if _terms(one) not in before}
    new = [factor for factor in factors if factor.source in changed]
    first, at, author = journal.next_id(session, FactorRow.id), journal.now(), journal.author(who)
    for id, factor in enumerate(new, first):
        text, key = adapter(Factor).dump_json(factor).decode(), keys.code_key(factor.code)
        session.add(FactorRow(id=id, at=at, who=author, utility=spellings[0], code_key=key, factor=text))
    return new


def _series_key(factor: Factor) -> tuple[str, str]:
    return keys.code_key(factor.code), keys.code_key(factor.schedule)


def _terms(factor: Factor) -> tuple[object, ...]:
    return _series_key(factor), factor.starts, factor.ends, factor.amount, factor.per


def _resolved(factors: Iterable[Factor]) -> list[Factor]:
    """Without overlaps, from factors in the order of their import."""
    series: dict[tuple[str, str], list[Factor]] = defaultdict(list)
    for factor in factors:
        series[_series_key(factor)].append(factor)
    return [piece for _, own in sorted(series.items()) for piece in _laid_over(own)]


def _after(days: list[date], day: date) -> date | None:
    index = bisect_right(days, day)
    return days[index] if index < len(days) else None


def _laid_over(factors: list[Factor]) -> list[Factor]:
    every = sorted(factor.starts for factor in factors)
    open_ended = sorted(factor.starts for factor in factors if factor.ends is None)
    pieces: list[Factor] = []
    for factor in factors:
        # The last open-ended factor stops at the first dated one, and doesn't come back after it.
        following = _after(open_ended, factor.starts) or _after(every, factor.starts)
        new = replace(factor, ends=factor.ends or following)
        end = new.ends or date.max
        pieces = [
            *(
                replace(old, ends=min(old.ends or date.max, new.starts))
                for old in pieces
                if old.starts < new.starts
            ),
            new,
            *(replace(old, starts=max(old.starts, end)) for old in pieces if (old.ends or date.max) > end),
        ]
    return pieces
