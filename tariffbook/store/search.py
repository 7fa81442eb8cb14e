"""Finding words on sheets. What the user types is text: only quotation marks, around a phrase, mean more."""

import re
from bisect import bisect_right
from dataclasses import replace
from datetime import date
from itertools import accumulate

from tariffbook.model.errors import WrongCall
from tariffbook.model.source import Source
from tariffbook.model.tariff import Match, Revision
from tariffbook.store import keys
from tariffbook.store.history import History

_PHRASE = re.compile(r'"([^"]+)"|(\S+)')
_MOST_PHRASES = 50


def search(history: History, text: str, on: date | None) -> list[Match]:
    """The revisions that hold every word, each cited at the whole text or else at the longest word."""
    typed = keys.folded(text.encode(errors="replace").decode())
    phrases = list(
        dict.fromkeys(filter(None, ((quoted or word).strip() for quoted, word in _PHRASE.findall(typed))))
    )
    if not 0 < len(phrases) <= _MOST_PHRASES:
        raise WrongCall(f"Give between 1 and {_MOST_PHRASES} words to search for.")
    matches = []
    for revision in history.containing(phrases, on):
        if source := _cite(revision, phrases):
            matches.append(Match(history.utility, revision, source))
    return matches


def _cite(revision: Revision, phrases: list[str]) -> Source | None:
    sheet, lines = revision.sheet, revision.sheet.lines
    texts = [keys.folded(line.text) for line in lines]
    body = " ".join(texts)
    facts = (
        sheet.schedule,
        sheet.title,
        revision.docket,
        revision.order,
        revision.document_number,
        revision.approved,
    )
    header = ", ".join(str(fact) for fact in facts if fact)
    if not all(phrase in body or phrase in keys.folded(header) for phrase in phrases):
        return None
    for phrase in (" ".join(phrases), *sorted(phrases, key=len, reverse=True)):
        if (at := body.find(phrase)) >= 0:
            starts = [0, *accumulate(len(one) + 1 for one in texts)]
            index = bisect_right(starts, at) - 1
            start = min(at - starts[index], len(lines[index].text) - 1)
            return lines[index].source(start, min(start + len(phrase), len(lines[index].text)))
    return replace(sheet.source, text=header)
