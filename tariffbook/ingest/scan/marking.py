"""Which letters of a phrase are struck or underlined."""

from enum import IntEnum

from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.scan.ink import INKED
from tariffbook.ingest.scan.strips import CAPITAL, STRIKE_ROWS, Strip, Stroke
from tariffbook.ingest.scan.words import Letter, Word

_DASHES = frozenset("-–—~=_")
_BARRED = _DASHES | frozenset("4+eHAEFBPR#*&@%÷±")
"""Characters with a bar of their own at about the height of a strike."""
_NARROW = frozenset("ijlIftr.,:;'‘’()[]/|!")
_CROWDED = frozenset("asSxzkgwmMWNKG$")
"""In heavy print these fill in at the height of a strike."""
_DESCENDING = frozenset("gjpqyQ_@")
_THICKEST = 8
_LEAST_BARE = 0.22
_SPANNED, _WHOLE, _STRUCK_DIGIT, _MOST, _PART = 0.93, 0.88, 0.78, 0.6, 0.35
"""Shares of a character's cell."""


class Proof(IntEnum):
    """How well a stroke is shown to be a strike."""

    NONE = 0
    SHORT = 1
    """It crosses a character or two. In heavy print, so can their own ink."""
    LONG = 2


def cover(letter: Letter, stroke: Stroke) -> float:
    shared = min(letter.right, stroke.right) - max(letter.left, stroke.left)
    return max(shared, 0.0) / max(letter.right - letter.left, 1.0)


def _under(letters: Word, stroke: Stroke) -> Word:
    return [letter for letter in letters if stroke.left <= letter.middle <= stroke.right]


def weigh(strip: Strip, letters: Word, stroke: Stroke) -> Proof:
    columns = slice(stroke.left, stroke.right)
    above = strip.ink[stroke.top - 2, columns] > INKED
    below = strip.ink[stroke.bottom + 1, columns] > INKED
    crossed = (strip.ink[: stroke.top - 3, columns] > INKED).any()
    if stroke.bottom - stroke.top > _THICKEST or (~above & ~below).mean() < _LEAST_BARE or not crossed:
        return Proof.NONE
    whole = [letter.char for letter in _under(letters, stroke) if cover(letter, stroke) >= _WHOLE]
    plain = [char for char in whole if char not in _BARRED]
    dashed = any(letter.char in _DASHES and cover(letter, stroke) for letter in letters)
    # A struck 1 is often read as a 4, but a real 4's bar has no free end on the left.
    if not plain and "4" in whole and not (dashed or above[:5].any() or below[:5].any()):
        return Proof.SHORT
    witnesses = sum(1 if char.isdigit() else 0.4 if char in _NARROW | _CROWDED else 0.8 for char in plain)
    if witnesses >= 2 or (plain and stroke.length > 3 * CAPITAL):
        return Proof.LONG
    return Proof.SHORT if plain and stroke.length > 0.6 * CAPITAL else Proof.NONE


def likely_strikes(strip: Strip, words: list[Word], word: Word) -> list[Stroke]:
    """The strokes to take out of a word for a second reading."""
    crossing = [stroke for stroke in strip.crossings if _under(word, stroke)]
    letters = [letter for each in words for letter in each] if crossing else []
    least = Proof.SHORT if any(letter.char.isdigit() for letter in word) else Proof.LONG
    return [stroke for stroke in crossing if weigh(strip, letters, stroke) >= least]


def has_strike(strip: Strip, words: list[Word]) -> bool:
    letters = [letter for word in words for letter in word]
    return any(weigh(strip, letters, stroke) is Proof.LONG for stroke in strip.crossings)


def mark_underlines(strip: Strip, words: list[Word]) -> None:
    letters = [letter for word in words for letter in word]
    for stroke in strip.underlines:
        under = _under(letters, stroke)
        attached = (strip.ink[stroke.top : stroke.bottom, stroke.left : stroke.right] > INKED).mean() > 0.5
        tail = any(each.char in _DESCENDING or (attached and not each.char.isdigit()) for each in under)
        if tail and stroke.length < 1.5 * CAPITAL:
            continue
        for letter in under:
            letter.decor |= Decor.UNDERLINED
    for before, letter, after in zip(letters, letters[1:], letters[2:], strict=False):
        if letter.char in _DESCENDING:
            letter.decor |= before.decor & after.decor


def mark_strikes(strip: Strip, words: list[Word], redline: bool) -> None:
    """`redline` says that the page has a sure strike somewhere, which makes a short one credible."""
    letters = [letter for word in words for letter in word]
    for stroke in strip.crossings:
        proof, under = weigh(strip, letters, stroke), _under(letters, stroke)
        if proof is Proof.NONE:
            continue
        under = [each for each in under if not each.char.isdigit() or cover(each, stroke) > _STRUCK_DIGIT]
        own = [letter for word in words if _under(word, stroke) for letter in word]
        edited = any(letter.decor or letter.colour for letter in own)
        figure = any(letter.char.isdigit() for letter in _under(letters, stroke))
        credible = (figure or under == own) and _spans_its_letters(strip, under, stroke)
        if proof is Proof.LONG or (edited and (figure or redline)) or (redline and credible):
            for letter in _without_swallowed(under):
                letter.decor |= Decor.STRUCK
        elif figure and credible:
            for letter in under:
                letter.doubtful = True


def drop_stray_underline(word: Word) -> None:
    """Under a few letters of a word, on a page that replaces nothing, a line is a stamp's or a form's."""
    letters = [letter for letter in word if letter.char.isalnum()]
    if all(each.char.isalpha() for each in letters) and not all(each.decor for each in letters):
        for letter in word:
            letter.decor &= ~Decor.UNDERLINED


def _spans_its_letters(strip: Strip, under: Word, stroke: Stroke) -> bool:
    """A strike goes from edge to edge of its cells, and so sticks out of the letters at one end at least."""
    beside = strip.ink[[stroke.top - 2, stroke.bottom + 1], stroke.left : stroke.right].max(axis=0) > INKED
    sticks_out = not (beside[:2].any() and beside[-2:].any())
    return sticks_out and any(cover(letter, stroke) >= _SPANNED for letter in under)


def _without_swallowed(under: Word) -> Word:
    """A strike runs on into the bar of the new letter beside it. That letter's underline gives it away."""
    plain = [index for index, letter in enumerate(under) if not letter.decor & Decor.UNDERLINED]
    if not plain:
        return under
    ends = (under[: plain[0]], under[plain[-1] + 1 :])
    swallowed = all(sum(letter.char not in _BARRED for letter in end) <= 1 for end in ends)
    return under[plain[0] : plain[-1] + 1] if swallowed else under


def bar_thickness(strip: Strip, letter: Letter) -> int:
    """How many rows are inked right across the cell. A strike adds some to those of a 4's own bar."""
    cell = strip.ink[STRIKE_ROWS.start : STRIKE_ROWS.stop + 3, round(letter.left) : round(letter.right) + 1]
    return int(((cell > INKED).mean(axis=1) > 0.8).sum())


def unsure_strikes(strip: Strip, figure: Word) -> list[int]:
    """The characters of an edited figure that may or may not be struck, for all that the ink shows."""
    return [index for index in range(len(figure)) if _is_unsure(strip, figure, index)]


def _is_unsure(strip: Strip, figure: Word, index: int) -> bool:
    letter, sides = figure[index], figure[max(index - 1, 0) : index] + figure[index + 1 : index + 2]
    struck_sides = sum(bool(each.decor & Decor.STRUCK) for each in sides)
    beside_edit = any(each.decor or each.colour for each in sides)
    if letter.decor & ~Decor.STRUCK:
        return False
    if letter.char == "4":
        return any(each.char == "4" for each in sides) or (beside_edit and struck_sides < 2)
    covered = max((cover(letter, stroke) for stroke in strip.crossings), default=0.0)
    if letter.decor:
        astray = not struck_sides and sum(bool(each.decor & Decor.STRUCK) for each in figure) > 1
        return astray or (beside_edit and struck_sides < 2 and covered < _WHOLE)
    entered = any(cover(letter, stroke) > _PART for stroke in strip.crossings if stroke.length > CAPITAL)
    return beside_edit and (entered or covered > _MOST)
