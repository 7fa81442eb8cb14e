"""The list of a utility's schedules, and finding one by what a user calls it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from rapidfuzz import fuzz, process

from tariffbook.model.errors import Unanswerable
from tariffbook.model.numbering import natural_key
from tariffbook.model.tariff import ScheduleEntry
from tariffbook.store import keys
from tariffbook.store.families import Families
from tariffbook.store.holdings import Card, Holdings

_NOT_A_RATE = re.compile(
    r"\b(?:riders?|adjustments?|clauses?|surcharges?|factors?|recovery|rules?|regulations|index|contents"
    r"|definitions|statement|tracker|agreement|forms?|terms and conditions)\b",
    re.IGNORECASE,
)
_QUALIFIED = re.compile(r"(.+?)[\s(]+(electric|gas|water|steam|sewer|wastewater|other)\)?", re.IGNORECASE)
_VERSION = re.compile(r"\d+[a-z]?")
_LISTED = 8

Listed = dict[str, ScheduleEntry]
"""Schedules by their family's key."""


def listing(utility: str, cards: Iterable[Card], families: Families) -> Listed:
    members: dict[str, list[Card]] = defaultdict(list)
    for card in cards:
        members[families.of(card.name)].append(card)
    members.pop("", None)
    entries = {family: _entry(utility, own, families) for family, own in members.items()}
    return dict(sorted(entries.items(), key=lambda item: (natural_key(item[1].code), item[0])))


def _entry(utility: str, cards: list[Card], families: Families) -> ScheduleEntry:
    newest = sorted(
        cards, key=lambda c: (-(c.name.effective or date.min).toordinal(), c.code or "", c.title or "")
    )
    title = next(filter(None, (card.title for card in newest)), None)
    code = next(filter(None, (card.code for card in newest)), title or "")
    if families.shared(newest[0].name):
        code += f" ({newest[0].name.commodity or 'other'})"
    days = [card.name.effective for card in cards if card.name.effective]
    return ScheduleEntry(
        code=code,
        title=title,
        rider=bool(_NOT_A_RATE.search(f"{code} {title}")),
        priced=any(card.priced for card in cards),
        first=min(days, default=None),
        latest=max(days, default=None),
        utility=utility,
    )


class Catalogue:
    def __init__(self, utility: str, holdings: Holdings) -> None:
        self._utility, self._holdings, self._links = utility, holdings, holdings.links()

    def everything(self) -> Listed:
        cards = self._holdings.outline()
        return listing(self._utility, cards, Families({card.name for card in cards}, self._links))

    def candidates(self, text: str) -> Listed:
        """The schedules that the words fit best: one, unless the words are ambiguous or fit none."""
        if found := self._by_code(text) or self._by_whole_title(text):
            return found
        if qualified := _QUALIFIED.fullmatch(text.strip()):
            suffix = f" ({qualified[2].lower()})"
            found = self._by_code(qualified[1]) or self._by_whole_title(qualified[1])
            if found := {family: entry for family, entry in found.items() if entry.code.endswith(suffix)}:
                return found
        return self._by_stem(text) or self._by_part_of_title(text)

    def refusal(self, text: str, candidates: Listed) -> Unanswerable:
        if candidates:
            return Unanswerable(
                f"{text!r} fits several schedules: {_list(candidates.values())}. Give one's code."
            )
        entries = list(self.everything().values())
        wanted = keys.folded(text)
        scores = [max(fuzz.ratio(wanted, keys.folded(e.code)), _title_score(wanted, e)) for e in entries]
        close = sorted(zip(scores, range(len(entries)), strict=True), key=lambda pair: -pair[0])[:3]
        likely = [entries[index] for score, index in close if score >= max(60, close[0][0] - 10)]
        hint = f"Did you mean {_list(likely)}?" if likely else "`tariffbook schedules` lists those on file."
        return Unanswerable(f"{self._utility} has no schedule {text!r} on file. {hint}")

    def _listed(self, cards: list[Card]) -> Listed:
        if not cards:
            return {}
        kin = self._holdings.closure(cards, self._links, numbers=False)
        families = Families({card.name for card in kin}, self._links)
        wanted = {families.of(card.name) for card in cards}
        return listing(self._utility, (card for card in kin if families.of(card.name) in wanted), families)

    def _by_code(self, text: str) -> Listed:
        key = keys.code_key(text)
        return self._listed(self._holdings.cards("code_key", [key] if key else []))

    def _by_whole_title(self, text: str) -> Listed:
        """A schedule with no code is listed under its title, which must then lead back to it."""
        cards = self._holdings.cards("title_key", [keys.title_key(text)] if text.strip() else [])
        return self._listed([card for card in cards if not card.code and card.title == text])

    def _by_stem(self, text: str) -> Listed:
        """A code without its version, or with the word Rider before it."""
        key = keys.code_key(text)
        if not key:
            return {}
        bare = key.removeprefix("rider")
        codes = self._holdings.distinct("code_key")
        fitting = [code for code in codes if code.removeprefix("rider") == bare]
        if not fitting and key.isalpha():
            fitting = [
                code for code in codes if code.startswith(key) and _VERSION.fullmatch(code[len(key) :])
            ]
        return self._listed(self._holdings.cards("code_key", fitting))

    def _by_part_of_title(self, text: str) -> Listed:
        wanted = keys.title_key(text)
        titles = [
            title
            for title in self._holdings.distinct("title_key")
            if wanted and all(_has_word(title, word) for word in wanted.split())
        ]
        cards = self._holdings.cards("title_key", titles)
        found = self._listed(cards)
        if not _NOT_A_RATE.search(text):
            found = {family: e for family, e in found.items() if not e.rider} or found
        found = {family: e for family, e in found.items() if e.priced} or found
        whole = {family: e for family, e in found.items() if keys.folded(e.title or "") == keys.folded(text)}
        return whole or {family: e for family, e in found.items() if _title(e) == wanted} or found


def _has_word(title: str, word: str) -> bool:
    # A short word is more likely a mistyped code than the start of a longer word.
    return f" {word}" in f" {title}" if len(word) > 3 else f" {word} " in f" {title} "


def _title(entry: ScheduleEntry) -> str:
    return keys.title_key(entry.title, None if entry.code == entry.title else entry.code)


def _title_score(wanted: str, entry: ScheduleEntry) -> float:
    title = keys.folded(entry.title or "")
    close = process.extractOne(wanted, [title, *title.split()], scorer=fuzz.ratio)
    return close[1] if close and len(wanted) > 3 else 0


def _list(entries: Iterable[ScheduleEntry]) -> str:
    names = [e.code if e.title in (None, e.code) else f"{e.code} ({e.title})" for e in entries]
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if names[_LISTED:] else "")
