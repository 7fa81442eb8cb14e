"""The phrase that names a sheet: "Fifth Revised Sheet No. 6.0, Cancels Fourth Revised Sheet No. 6.0"."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from tariffbook.extract.identity.ordinals import ordinal_ending, ordinal_starting
from tariffbook.extract.identity.spelling import mend
from tariffbook.model.numbering import tidy_number

NUMBER = (
    r"(?:[A-Z]{1,5}(?:[ ]?[-–][ ]?|\.)?)?\d{1,6}(?:[A-Z]{1,2}(?=[-–.]\d))?(?:[-–.]\d{1,4}){0,4}"
    r"(?:(?:[-–.]?[A-Za-z]{1,2}|[ ][-–][ ][A-Z](?![ .]?\w))\d?\b)?(?:[-.]\d{1,3})?(?:\([a-zA-Z]\))?"
)
"""A sheet number, as the source of a regular expression."""

_FILL = r"[ \t.,:\#_…]{0,40}"
_NO = r"(?:[ \t]{0,2}(?:n[o0]s?|num(?:bers?)?)(?![a-z]))"
_TOKEN = re.compile(
    rf"""(?:(?<![a-z])|(?<=revised))(?:
      (?P<cancel>cancel(?!l?at)|super[sc]ed|replac(?!em))[a-z]*
    | (?:rev(?:ision|\.)?[ \t]of[ \t])(?P<of_original>origin[a-z]{{0,2}}\b)
    | (?P<original>origin[a-z]{{0,2}}\b|orig\b\.?)(?![ \t](?:vol|effect|issue|date|filing|tariff))
    | (?P<revised>revis(?:ed?|ion?)(?:\b|(?=\d|sheet|page|leaf))|rev\b\.?|amended(?=[ ](?:sheet|page|leaf)))
      (?![ \t](?:vol|date))
    | (?P<noun>sheets?|shee|pages?|pg\b|lea(?:f|ves)|rate(?=[ \t]no\b)){_NO}?{_FILL}
      (?:(?-i:(?P<number>{NUMBER}|[IVX]{{1,5}}(?=$|\n|\t)))|(?P<roman>[ivx]{{1,5}})(?=$|\n|\t))
      (?:[ \t]{{1,2}}of[ \t_]{{1,9}}(?P<of>\d{{1,4}})\b)?
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_AFTER_REVISION = re.compile(rf"{_NO}?{_FILL}", re.IGNORECASE)
_NOUNLESS = re.compile(rf"(?i:{_NO}){_FILL}({NUMBER})|\t({NUMBER})(?=$|\n)")
_SERIES_NUMBER = re.compile(r"(?:no\.?|number|#|sheet|page|leaf|section|volume)[\s:.]*$", re.IGNORECASE)
_SUBSTITUTE = re.compile(r"\s(?:sub(?:stitute)?\.?|corrected)\s$", re.IGNORECASE)
# A redline's header is longer than the clean one, and may wrap inside the sheet's name.
_WRAPPED = re.compile(
    rf"(?i:(?<=sheet)|(?<=page)|(?<=leaf))\n(?=(?i:no)\b)|(?<=(?i:sheet no)\.)\n(?={NUMBER}(?:\n|$))"
    r"|(?i:(?<=st|nd|rd|th)\n(?=revised (?:sheet|page|leaf)))"
)
_ORDINAL_ENDINGS = ("st ", "nd ", "rd ", "th ")
_REACH = 80
"""How many characters may part the words of one phrase."""


class Kind(Enum):
    CANCEL = auto()
    REVISION = auto()
    NUMBER = auto()


class Token(NamedTuple):
    """One fact of a header phrase. `start` and `end` span its words."""

    kind: Kind
    start: int
    end: int
    revision: int | None = None
    number: str | None = None
    noun: str = ""
    """Sheet, page, leaf or rate."""
    of: int | None = None
    """The 3 of "Page 1 of 3"."""
    trailing: bool = False
    """The revision follows its word, as in "Revision: 6"."""


class SheetLabel(NamedTuple):
    """One mention of a sheet in a text."""

    number: str | None
    revision: int | None
    cancelled: bool
    """It follows "Cancels", "Superseding" or "Replaces"."""
    start: int
    end: int


class HeaderPhrase(NamedTuple):
    number: str | None = None
    revision: int | None = None
    cancels: int | None = None
    cancels_number: str | None = None


class Naming(NamedTuple):
    """A header's tokens, sorted into what they say."""

    number: Token | None
    revision: Token | None
    cancels: Token | None
    cancels_number: Token | None
    folio: Token | None
    """Its place in a run: "Page 2 of 3", or the "Sheet 2" beside a serial number."""
    others: tuple[Token, ...]
    """Further sheets that the same page stands for."""


def find_labels(text: str) -> list[SheetLabel]:
    """Every sheet that the text names, left to right."""
    labels: list[SheetLabel] = []
    waiting: dict[Kind, Token] = {}
    for token in scan(text):
        if token.kind is not Kind.NUMBER:
            waiting[token.kind] = token
            continue
        revised, cancel = waiting.get(Kind.REVISION), waiting.get(Kind.CANCEL)
        if revised and token.start - revised.end > _REACH // 3:
            revised = None
        cancelled = cancel is not None and token.start - cancel.end < _REACH
        revision = revised.revision if revised else None
        labels.append(SheetLabel(token.number, revision, cancelled, (revised or token).start, token.end))
        waiting.clear()
    return labels


def parse_header(text: str) -> HeaderPhrase | None:
    """The sheet that a header of one or more lines names, and the one that it cancels."""
    naming = read_naming(text)
    number = naming.number or (None if naming.folio and naming.folio.of else naming.folio)
    phrase = HeaderPhrase(
        number.number if number else None,
        naming.revision.revision if naming.revision else None,
        naming.cancels.revision if naming.cancels else None,
        naming.cancels_number.number if naming.cancels_number else None,
    )
    return None if phrase == HeaderPhrase() else phrase


def read_naming(text: str) -> Naming:
    """Sort a header's tokens into the sheet's own and the cancelled sheet's."""
    own, old = _sides(text, list(scan(text)))
    numbers = [token for token in own if token.kind is Kind.NUMBER]
    ranked = sorted(numbers, key=lambda token: _weakness(token, own, text))
    number = ranked[0] if ranked and ranked[0].of is None else None
    rest = [
        token for token in numbers if token is not number and (not number or token.number != number.number)
    ]
    others = tuple(t for t in rest if number and _weakness(t, own, text) == _weakness(number, own, text))
    places = (t for t in numbers if t is not number and t not in others and (t.number or "").isdecimal())
    revision = _revision_before(number, own, text) if number else None
    revision = revision or next((token for token in own if token.revision is not None), None)
    return Naming(
        number,
        revision if revision and revision.revision is not None else None,
        next((token for token in old if token.revision is not None), None),
        next((token for token in old if token.kind is Kind.NUMBER and token.of is None), None),
        next((token for token in places if token.of or token in rest), None),
        tuple(token._replace(revision=own[own.index(token) - 1].revision) for token in others),
    )


def scan(text: str) -> Iterator[Token]:
    """The words of a text that name sheets, revisions and cancellations, left to right."""
    text = _WRAPPED.sub(" ", mend(text))
    floor = 0
    while found := _TOKEN.search(text, floor):
        token = _token(found, floor)
        if token.kind is Kind.NUMBER and (counted := _bare_ordinal(text, floor, token.start)):
            yield counted
        floor = token.end
        yield token
        bare = _NOUNLESS.match(text, floor) if token.revision is not None and not token.trailing else None
        if bare:
            yield Token(Kind.NUMBER, floor, bare.end(), number=tidy_number(bare[1] or bare[2]), noun="sheet")
            floor = bare.end()


def _revision_before(number: Token, own: list[Token], text: str) -> Token | None:
    """The revision that is part of one phrase with a number."""
    before = own[own.index(number) - 1] if number is not own[0] else None
    joined = before and before.kind is Kind.REVISION and "\n" not in text[before.end : number.start]
    return before if joined else None


def _bare_ordinal(text: str, floor: int, end: int) -> Token | None:
    """The revision in "Fifth Sheet No. 8", where the typist left out "Revised"."""
    floor = max(floor, end - _REACH)
    counted = ordinal_ending(text[floor:end]) if text[floor:end].lower().endswith(_ORDINAL_ENDINGS) else None
    return Token(Kind.REVISION, floor + counted[1], end - 1, counted[0]) if counted else None


def _token(found: re.Match[str], floor: int) -> Token:
    start, end = found.span()
    if found["cancel"]:
        return Token(Kind.CANCEL, start, end)
    if found["original"]:
        return Token(Kind.REVISION, start, end, 0)
    if found["noun"]:
        noun = {"s": "sheet", "p": "page", "l": "leaf", "r": "rate"}[found["noun"][0].lower()]
        number = tidy_number(found["number"] or found["roman"])
        return Token(Kind.NUMBER, start, end, None, number, noun, int(found["of"]) if found["of"] else None)
    return _revision(found, floor)


def _revision(found: re.Match[str], floor: int) -> Token:
    text, (start, end) = found.string, found.span()
    gap = _AFTER_REVISION.match(text, end)
    if gap and found["revised"] and not found["revised"].lower().endswith("ed"):
        after = ordinal_starting(text[gap.end() : gap.end() + _REACH].partition("\n")[0].partition("\t")[0])
        if after and (after[0] or ":" in gap[0] or text[gap.end()] == "0" or "no" in gap[0].lower()):
            return Token(Kind.REVISION, start, gap.end() + after[1], after[0], trailing=True)
    floor = max(floor, start - _REACH, text.rfind("\n", max(0, start - _REACH), start) + 1)
    before = _SUBSTITUTE.sub(" ", text[floor:start]).replace("_", " ")
    counted = ordinal_ending(before) if before.rstrip()[-1:].isalnum() else None
    if counted and not (
        before[counted[1] :].strip().isdecimal() and _SERIES_NUMBER.search(before[: counted[1]])
    ):
        return Token(Kind.REVISION, floor + counted[1], end, counted[0])
    return Token(Kind.REVISION, start, end)


def _sides(text: str, tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """The tokens of the sheet itself, and those that a word of cancelling governs."""
    own: list[Token] = []
    old: list[Token] = []
    cancel: Token | None = None
    taken: set[Kind] = set()
    for token in tokens:
        if token.kind is Kind.CANCEL:
            if Kind.REVISION in taken and not any(earlier.kind is Kind.REVISION for earlier in own):
                # What the first word cancelled was the whole tariff, in the next column.
                own, old = sorted(own + old, key=lambda earlier: earlier.start), []
            cancel, taken = token, set()
            continue
        between = text[cancel.end : token.start] if cancel else ""
        same_line = "\n" not in between
        # On a later line, only what the sheet has already said of itself can be the cancelled sheet's.
        said = any(earlier.kind is token.kind for earlier in own)
        governed = (same_line and "\t" not in between.lstrip("\t :")) or (said and between.count("\n") < 3)
        late = Kind.NUMBER in taken and not (same_line and token.trailing)
        if cancel and governed and token.kind not in taken and not late and (same_line or not token.of):
            old.append(token)
            taken.add(token.kind)
        else:
            own.append(token)
    return own, old


def _weakness(token: Token, own: list[Token], text: str) -> tuple[bool, bool, bool, bool]:
    """Orders the numbers of a header so that the sheet's own comes before mere page counts."""
    revised = _revision_before(token, own, text) is not None
    labelled = "no" in text[token.start : token.end].lower() or ":" in text[token.start : token.end]
    return token.of is not None, not revised, token.noun == "page", not labelled
