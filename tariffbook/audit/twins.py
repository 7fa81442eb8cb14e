"""Which redline goes with which clean sheet."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Indel

from tariffbook.audit.names import number_key, schedule_key, squeezed
from tariffbook.model.sheet import Copy, Sheet

_ALIKE = 0.8
_ALMOST_SAME = 0.9
_MOST_FUZZY_PAIRS = 2_500


@dataclass(frozen=True, slots=True, eq=False)
class Twins:
    """The copies that a filing gives of one revision of one sheet."""

    sheet: Sheet
    """The copy that counts: the clean one, if there is one."""
    redline: Sheet | None

    @property
    def clean(self) -> Sheet | None:
        return None if self.sheet is self.redline else self.sheet

    @property
    def prior(self) -> Sheet | None:
        return self.redline and self.redline.prior

    @property
    def copies(self) -> list[Sheet]:
        return [copy for copy in (self.clean, self.redline) if copy]

    @property
    def marked(self) -> bool:
        """Whether the redline shows any change."""
        new, old = self.redline, self.prior
        return bool(new and old) and _reading(new) != _reading(old)


def _reading(sheet: Sheet | None) -> object:
    return sheet and (
        sheet.revision,
        sheet.effective,
        squeezed(sheet.text),
        [c.amount for c in sheet.components],
    )


def _by_number(sheet: Sheet) -> Hashable:
    return (number := number_key(sheet)) and (number, sheet.informational)


# Each pass takes what the stricter ones left, so a copy with a wrong date or number still finds its twin.
_KEYS: tuple[Callable[[Sheet], Hashable], ...] = (
    lambda s: s.twin if s.copy is Copy.REDLINE else s.source,
    lambda s: _by_number(s) and (_by_number(s), schedule_key(s), s.book, s.effective, s.revision),
    lambda s: _by_number(s) and (_by_number(s), schedule_key(s), s.effective),
    lambda s: not s.number and schedule_key(s) and (schedule_key(s), s.informational, s.effective),
    lambda s: _by_number(s) and (_by_number(s), schedule_key(s)),
    lambda s: not s.number and schedule_key(s) and (schedule_key(s), s.informational),
)


def pair_copies(sheets: Sequence[Sheet]) -> list[Twins]:
    """Every sheet once, in the filing's order."""
    cleans = {place: sheet for place, sheet in enumerate(sheets) if sheet.copy is Copy.CLEAN}
    redlines = {place: sheet for place, sheet in enumerate(sheets) if sheet.copy is Copy.REDLINE}
    paired: dict[int, Twins] = {}

    def settle(pairs: Iterator[tuple[int, int]]) -> None:
        for clean, redline in list(pairs):
            if clean in cleans and redline in redlines:
                paired[clean] = Twins(cleans.pop(clean), redlines.pop(redline))

    for key in _KEYS:
        settle(_pair_by(key, cleans, redlines))
    settle(_pair_by_text(cleans, redlines))
    settle(_pair_by(_by_number, cleans, redlines))
    paired |= {place: Twins(sheet, None) for place, sheet in cleans.items()}
    paired |= {place: Twins(sheet, sheet) for place, sheet in redlines.items()}
    return [paired[place] for place in sorted(paired)]


def _pair_by(
    key: Callable[[Sheet], Hashable], cleans: dict[int, Sheet], redlines: dict[int, Sheet]
) -> Iterator[tuple[int, int]]:
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for place, sheet in cleans.items():
        waiting[key(sheet)].append(place)
    for place, sheet in redlines.items():
        if (own := key(sheet)) and waiting[own]:
            yield waiting[own].popleft(), place


def _pair_by_text(cleans: dict[int, Sheet], redlines: dict[int, Sheet]) -> Iterator[tuple[int, int]]:
    if len(cleans) * len(redlines) > _MOST_FUZZY_PAIRS:
        return
    words = {place: sheet.text.casefold().split() for place, sheet in (cleans | redlines).items()}
    scored = []
    for one, clean in cleans.items():
        for other, redline in redlines.items():
            if clean.informational != redline.informational or not words[one]:
                continue
            score = Indel.normalized_similarity(words[one], words[other])
            if score >= _likeness_needed(clean, redline):
                scored.append((-score, one, other))
    yield from ((one, other) for _, one, other in sorted(scored))


def _likeness_needed(clean: Sheet, redline: Sheet) -> float:
    """Schedules share most of their wording, so likeness alone proves little."""
    if schedule_key(clean) == schedule_key(redline) or (clean.number and clean.number == redline.number):
        return _ALIKE
    if clean.title == redline.title:
        return _ALMOST_SAME
    same_prices = [c.amount for c in clean.components] == [c.amount for c in redline.components]
    return _ALMOST_SAME if same_prices else float("inf")
