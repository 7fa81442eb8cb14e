"""Read a phrase quickly, then look again at each word that is unsure. Readings that differ leave doubt."""

import re
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from tariffbook.ingest.layout.glyphs import Ints
from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.scan.figures import has_unread_ink, with_lost_points
from tariffbook.ingest.scan.ink import INKED, Pixels
from tariffbook.ingest.scan.marking import likely_strikes
from tariffbook.ingest.scan.recogniser import Seen, recognise
from tariffbook.ingest.scan.strips import BASELINE, CAPITAL, MARGIN, Strip, Stroke, erased
from tariffbook.ingest.scan.words import (
    Word,
    inked_spans,
    make_words,
    place,
    roominess,
    spans_within,
    spelling,
)

# The narrower a line is squeezed, the faster it is read; much below these, letters drop out.
_PROSE, _SHORT, _CAREFUL = 0.6, 0.75, 0.95
_SHORT_PHRASE = 12
_LONGEST_PIECE = 45 * CAPITAL
_SURE_WORD, _SURE_FIGURE = 0.85, 0.97
_LEGIBLE_WORD, _LEGIBLE_FIGURE = 0.6, 0.8
_PADDING, _BAR, _ON_SEAM = 12, 10, 3
_DIGIT = re.compile(r"\d")
_DIRT = re.compile(r"(?<=[\d.$])[•'‘’`°](?=[\d.])")
_CROSS = re.compile(r"(?<=[\d.$])[+±]|[+±](?=[\d.])")
_SPECK_BEFORE = re.compile(r"[.,•'`](?:[$(]|[A-Z][a-z]|\d+\.\d)")
_SPECK_OVER_POINT = re.compile(r"\(?\$\d+:(?=\d\d)")
_LETTER_FOR_DIGIT = re.compile(r"(?<=[\d$][.,])[OolI](?=[\dOo])|(?<=[\d$])[OolI](?=[.,]?\d)|(?<=\.\d)[Oo]$")


def first_reading(strip: Strip) -> list[Word]:
    spans = inked_spans(strip)
    if not len(spans):
        return []
    struck = any(each.length > 1.5 * CAPITAL for each in strip.crossings)
    stretch = _SHORT if struck or strip.phrase.length < _SHORT_PHRASE else _PROSE
    words = []
    for piece in _pieces(spans):
        words += make_words(_look(strip.ink, piece[0, 0], piece[-1, 1], stretch), piece)
    return words


def _pieces(spans: Ints) -> list[Ints]:
    """The model drops letters from long lines, so they are cut at a wide gap near the middle."""
    if spans[-1, 1] - spans[0, 0] <= _LONGEST_PIECE or len(spans) < 8:
        return [spans]
    third = len(spans) // 3
    cut = third + 1 + int((spans[1:, 0] - spans[:-1, 1])[third:-third].argmax())
    return _pieces(spans[:cut]) + _pieces(spans[cut:])


def _look(ink: Pixels, left: float, right: float, stretch: float, trim: int = 4) -> list[Seen]:
    start = max(round(left) - 1, 0)
    part = np.pad(ink[trim : ink.shape[0] - trim, start : round(right) + 2], ((0, 0), (_PADDING, _PADDING)))
    seen = [each._replace(x=each.x + start - _PADDING) for each in recognise(part, stretch)]
    for found in _CROSS.finditer("".join(each.char for each in seen)):
        cross = seen[found.start()]
        # A struck 1 looks like a plus sign, but is taller.
        if (
            ink[BASELINE - CAPITAL : BASELINE - CAPITAL + 6, max(round(cross.x) - 9, 0) : round(cross.x) + 10]
            > INKED
        ).any():
            seen[found.start()] = cross._replace(char="1")
    return seen


def legibility(words: list[Word]) -> float:
    return float(np.mean([letter.odds for word in words for letter in word] or [0.0]))


def _least(word: Word) -> float:
    return min(letter.odds for letter in word)


def proofread(strip: Strip, words: list[Word]) -> list[Word]:
    spans = inked_spans(strip)
    proofed: list[Word] = []
    room = float(np.median([roominess(word) for word in words for _ in word]))
    for word in words:
        left, right = word[0].left, word[-1].right
        own = spans_within(spans, left, right)
        strikes = likely_strikes(strip, words, word)
        if not len(own) or _mend_symbol(word, own):
            proofed.append(word)
        elif _DIGIT.search(spelling(word)):
            sure = _least(word) >= _SURE_FIGURE and len(own) <= len(word) and not strikes
            sure = sure and not (_DIRT.search(spelling(word)) or has_unread_ink(strip, word, own))
            proofed.append(word if sure else _proof_figure(strip, word, own, strikes))
        elif strikes and "-" in spelling(word):
            # A strike across a space looks like a hyphen.
            proofed += make_words(_look(erased(strip.ink, strikes), left, right, _CAREFUL), own)
        elif (
            _least(word) < _SURE_WORD
            or len(own) > len(word)
            or roominess(word) > room * (1.03 + 0.3 / len(word))
        ):
            proofed += _proof_word(strip, word, own, strikes)
        else:
            proofed.append(word)
    for word in proofed:
        _mend_look_alikes(word)
        if _SPECK_BEFORE.match(spelling(word)):
            del word[0]
    return with_lost_points(proofed)


def _proof_word(strip: Strip, word: Word, spans: Ints, strikes: list[Stroke]) -> list[Word]:
    again = make_words(_look(erased(strip.ink, strikes), spans[0, 0], spans[-1, 1], _CAREFUL), spans)
    letters = [letter for each in again for letter in each]
    if spelling(letters) == spelling(word):
        best = [word]
        odds = max(_least(word), _least(letters))
    else:
        fuller = len(word) < len(letters) and _least(letters) > _LEGIBLE_WORD
        best = again if letters and (fuller or _least(letters) > _least(word)) else [word]
        odds = min(map(_least, best))
    for each in best:
        for letter in each:
            letter.doubtful = odds < _LEGIBLE_WORD or bool(_DIGIT.match(letter.char))
    return best


def _proof_figure(strip: Strip, word: Word, spans: Ints, strikes: list[Stroke]) -> Word:
    """The reading that most looks agree on. A character is sure only if they do, and one of them is sure."""
    left, right = int(spans[0, 0]), int(spans[-1, 1])
    readings = [] if _DIRT.search(spelling(word)) else [word]
    unstruck = erased(strip.ink, strikes)
    looks = ((unstruck, _CAREFUL, 4), (strip.ink, 1.1, 0), (unstruck, 1.25, 7))
    for ink, stretch, trim in looks:
        seen = _without_dirt(_look(ink, left, right, stretch, trim))
        readings += [place(seen, left, right, spans)] if seen else []
        agreed = len(readings) > 1 and len({spelling(each) for each in readings}) == 1
        if agreed and max(map(_least, readings)) > 0.9:
            break
    readings = readings or [word]
    groups: dict[str, list[Word]] = {}
    for reading in reversed(readings):
        groups.setdefault(spelling(reading), []).append(reading)
    agreeing, *others = sorted(groups.values(), key=lambda group: -sum(map(_least, group)))
    best = agreeing[0]
    for index, letter in enumerate(best):
        letter.odds = max(each[index].odds for each in agreeing)
        letter.doubtful = letter.odds < _LEGIBLE_FIGURE
    for group in others:
        if len(agreeing) < 2 or sum(map(_least, group)) > 0.35 * sum(map(_least, agreeing)):
            _doubt_difference(best, spelling(group[0]))
    if not strikes and has_unread_ink(strip, best, spans):
        _doubt_difference(best, "")
    return best


def _without_dirt(seen: list[Seen]) -> list[Seen]:
    """A speck among the decimals is nothing. In a whole number it could be the point, and stays."""
    seen = [each for each in seen if each.char != " "]
    text = "".join(each.char for each in seen)
    dirt = {found.start() for found in _DIRT.finditer(text)} if "." in text else set()
    return [each for index, each in enumerate(seen) if index not in dirt]


def _doubt_difference(word: Word, other: str) -> None:
    for edit in Levenshtein.editops(spelling(word), other):
        for letter in word[max(edit.src_pos - (edit.tag == "insert"), 0) : edit.src_pos + 1]:
            letter.doubtful = True


def _mend_symbol(word: Word, spans: Ints) -> bool:
    """The margin symbol for an increase, in a face whose I is a plain bar. A 1 would be wider."""
    barred = spelling(word) in ("(1)", "(l)", "(|)", "(!)") and len(spans) == 3 and np.ptp(spans[1]) <= _BAR
    if barred:
        word[1].char = "I"
    return bool(barred)


def _mend_look_alikes(word: Word) -> None:
    """Between digits, these letters are the very shapes of 0 and 1."""
    for found in _LETTER_FOR_DIGIT.finditer(spelling(word)):
        word[found.start()].char = "0" if found[0] in "Oo" else "1"
    if dotted := _SPECK_OVER_POINT.match(spelling(word)):
        word[dotted.end() - 1].char = "."


def settle_seam(strip: Strip, word: Word) -> None:
    """Where a strike ends inside a letter's cell, reading what lies beyond it shows whose letter it is."""
    strikes = [each for each in strip.crossings if each.length > 1.5 * CAPITAL]
    for index, (one, other) in enumerate(pairwise(word), 1):
        if not ((one.decor ^ other.decor) & Decor.STRUCK and one.char.isalpha() and other.char.isalpha()):
            continue
        ends = [each.right if one.decor & Decor.STRUCK else each.left for each in strikes]
        seam = min(ends, key=lambda x: abs(x - one.right), default=one.right)
        if not _ON_SEAM < abs(seam - one.right) < CAPITAL or not word[0].left < seam < word[-1].right:
            continue
        moved, model = (one, other) if seam < one.right else (other, one)
        place = index - 1 if moved is one else index + 1
        if one.decor & Decor.STRUCK:
            beyond, seen = word[place:], _look(strip.ink, seam + 1, word[-1].right, _CAREFUL)
        else:
            beyond, seen = word[:place], _look(strip.ink, word[0].left, seam - 2, _CAREFUL)
        if spelling(beyond) == "".join(each.char for each in seen).strip():
            moved.decor, moved.colour = model.decor, model.colour
            return


def confirm_unstruck(strip: Strip, word: Word) -> None:
    """Read a figure with its struck part cut out. What is left is plain print, and must say the same."""
    kept = [letter for letter in word if not letter.decor & Decor.STRUCK]
    if len(kept) in (0, len(word)) or not _DIGIT.search(spelling(kept)):
        return
    ink = strip.ink.copy()
    columns = np.zeros(ink.shape[1], bool)
    for letter in kept:
        columns[max(round(letter.left), MARGIN - 4) : round(letter.right)] = True
    seen = [each for each in _look(ink[:, columns], 0, int(columns.sum()), _CAREFUL) if each.char != " "]
    text = "".join(each.char for each in seen)
    if text == spelling(kept):
        for letter, each in zip(kept, seen, strict=True):
            letter.doubtful &= each.odds < _SURE_FIGURE
    elif seen and min(each.odds for each in seen) > _LEGIBLE_WORD:
        _doubt_difference(kept, text)
