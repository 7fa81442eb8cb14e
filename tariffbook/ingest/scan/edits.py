"""Check that an edited figure reads as a figure both ways.

Only the page's own ink is consulted. The clean copy and the history are never used to choose a reading,
since the audit could then no longer find where they differ.
"""

import re
from collections.abc import Iterator
from enum import IntEnum
from itertools import product

from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.scan.marking import bar_thickness, unsure_strikes
from tariffbook.ingest.scan.strips import Strip
from tariffbook.ingest.scan.words import Word, spelling

_FIGURE = re.compile(r"\$?\.?\d(?:[\d.,$¢%]*\d)?")
_WELL_FORMED = re.compile(r"\$?((?:0|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d*)?(?:\.(\d+))?)[¢%]?")
_NEW = Decor.UNDERLINED | Decor.HIGHLIGHTED
_MOST_UNSURE = 5
_WIDEST_CHANGE = 4
_PLAINLY_THICKER = 2
_SHORTEST_WORD = 3


class _Fit(IntEnum):
    MALFORMED = 0
    UNLIKE = 1
    """Both are figures, with different numbers of decimals."""
    LIKE = 2
    CLOSE = 3


def check_edits(strip: Strip, words: list[Word], bare: bool) -> None:
    """`bare` says that the page shows no new text, as when a scanner has dropped its highlighting."""
    for word in words:
        if not any(letter.decor or letter.colour for letter in word):
            continue
        for found in _FIGURE.finditer(spelling(word)):
            figure = word[found.start() : found.end()]
            states = {(letter.decor, letter.colour) for letter in figure[found[0][0] == "$" :]}
            if (
                found[0].rfind("$") == 0
                and figure[0].decor & Decor.STRUCK
                and not figure[1].decor & Decor.STRUCK
            ):
                figure[0].decor = 0
            if len(states) > 1 and not _is_date(spelling(word)):
                _check_figure(strip, figure, bare)
        if bare:
            _mark_fused_word(word)


def _is_date(text: str) -> bool:
    return text.count("/") > 1 or text.count("-") > 1


def _check_figure(strip: Strip, figure: Word, bare: bool) -> None:
    # A strike runs on into the waist of a dollar sign. A lone sign belongs to both readings.
    if spelling(figure).rfind("$") == 0:
        figure[0].decor = figure[0].colour = 0
        figure = figure[1:]
    seen = "".join(
        "-" if each.decor & Decor.STRUCK else "+" if each.decor & _NEW or each.colour else "="
        for each in figure
    )
    unsure = unsure_strikes(strip, figure)[:_MOST_UNSURE]
    text = spelling(figure)
    choices = list(_choices(seen, unsure))
    if "+" not in seen:
        choices += [guess for marks in choices for guess in _with_insertion(text, marks, bare)]
    fits = {marks: _fit(text, marks) for marks in choices}
    best = [marks for marks in choices if fits[marks] == max(fits.values())]
    best = _best_inked(strip, figure, best)
    marks = best[0] if fits[best[0]] >= _Fit.LIKE else seen
    for letter, mark, was in zip(figure, marks, seen, strict=True):
        if mark != was:
            letter.decor = {"-": Decor.STRUCK, "+": Decor.HIGHLIGHTED, "=": 0}[mark]
    whole = "=" not in marks.strip("=") and not any(map(str.isdigit, _reading(text, marks, "+-")))
    sound = fits[marks] is _Fit.CLOSE or (whole and fits[marks] is _Fit.LIKE)
    sound |= "." not in text and fits[marks] >= _Fit.LIKE
    new_agreed = len({_reading(text, each, "-") for each in best}) == 1
    old_agreed = len({_reading(text, each, "+") for each in best}) == 1
    new_plain = whole and "+" in seen and fits[marks] >= _Fit.UNLIKE and not unsure
    for letter, mark in zip(figure, marks, strict=True):
        if not (sound and old_agreed if mark == "-" else (sound and new_agreed) or new_plain):
            letter.doubtful = True


def _best_inked(strip: Strip, figure: Word, choices: list[str]) -> list[str]:
    """Of readings that strike different 4s, those whose 4s have plainly the thicker bars."""
    fours = [index for index, letter in enumerate(figure) if letter.char == "4"]
    struck = {marks: [index for index in fours if marks[index] == "-"] for marks in choices}
    if len({len(each) for each in struck.values()}) > 1:
        return choices
    rows = {marks: sum(bar_thickness(strip, figure[index]) for index in struck[marks]) for marks in choices}
    return [marks for marks in choices if rows[marks] > max(rows.values()) - _PLAINLY_THICKER]


def _choices(seen: str, unsure: list[int]) -> Iterator[str]:
    """The marks as seen first, then with the unsure characters struck or not, in one stretch or as seen."""
    yield seen
    stretches = max(len(re.findall("-+", seen)), 1)
    for states in product("-=", repeat=len(unsure)):
        marks = list(seen)
        for index, state in zip(unsure, states, strict=True):
            marks[index] = state
        if len(re.findall("-+", "".join(marks))) <= stretches:
            yield "".join(marks)


def _with_insertion(text: str, marks: str, bare: bool) -> Iterator[str]:
    """Where unmarked new digits could stand: all that is left, or as many as are struck, on either side."""
    struck = re.fullmatch("(=*)(-+)(=*)", marks)
    if not struck:
        return
    before, length, after = map(len, struck.groups())
    sign = int(text[0] == "$" and before > 0)
    if before == sign or not after:
        yield marks[:sign] + marks[sign:].replace("=", "+")
    if bare and after >= length:
        yield marks[: struck.end(2)] + "+" * length + "=" * (after - length)
    if bare and before - sign >= length:
        yield "=" * (before - length) + "+" * length + marks[before:]


def _reading(text: str, marks: str, without: str) -> str:
    return "".join(char for char, mark in zip(text, marks, strict=True) if mark not in without)


def _fit(text: str, marks: str) -> _Fit:
    old, new = (_WELL_FORMED.fullmatch(_reading(text, marks, without)) for without in "+-")
    if not (old and new):
        return _Fit.MALFORMED
    if not (old[1] and new[1]):
        return _Fit.CLOSE
    if len(old[2] or "") != len(new[2] or ""):
        return _Fit.UNLIKE
    low, high = sorted(float(each[1].replace(",", "")) for each in (old, new))
    same_length = len(old[1]) == len(new[1])
    return _Fit.CLOSE if same_length or high <= _WIDEST_CHANGE * low else _Fit.LIKE


def _mark_fused_word(word: Word) -> None:
    """A whole word that stands against a struck one, with no space, has replaced it."""
    marks = "".join("-" if letter.decor & Decor.STRUCK else "=" for letter in word if letter.char.isalnum())
    fused = re.fullmatch("(-+)(=+)|(=+)(-+)", marks)
    if not fused or min(marks.count("-"), marks.count("=")) < _SHORTEST_WORD:
        return
    text = spelling(word)
    if any(letter.decor & _NEW for letter in word) or not (_is_date(text) or any(map(str.isalpha, text))):
        return
    for letter in word[: len(text.rstrip(".,;:"))]:
        letter.decor = letter.decor or Decor.HIGHLIGHTED
