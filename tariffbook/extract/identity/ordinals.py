"""Revision numbers in words and figures: "Original", "One Hundred Twenty-Third", "4th", "Six"."""

import re
from functools import lru_cache
from itertools import islice

from rapidfuzz import process
from rapidfuzz.distance import OSA

from tariffbook.model.phrases import NUMBER_WORDS

_SMALL = (
    "original first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_TENS = "twentieth thirtieth fortieth fiftieth sixtieth seventieth eightieth ninetieth hundredth"
_VALUES = (
    {word: value for value, word in enumerate(_SMALL.split())}
    | {word: 10 * value for value, word in enumerate(_TENS.split(), 2)}
    | NUMBER_WORDS
    | {"hundred": 100, "orig": 0, "forth": 4, "fourty": 40}
)
_FIGURES = re.compile(r"(\d{1,3})(?:st|nd|rd|th|d)?")
_FUSED = re.compile(r"(twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety)([a-z]{3,})")
_TOKEN = re.compile(r"[^\W_]+")
_RUNS_ON = re.compile(r"[-/.]\d")
_SUFFIXES = ("st", "nd", "rd", "th")
_LONGEST = 6
"""Words in "one hundred and twenty first", and one to spare."""


def parse_ordinal(text: str) -> int | None:
    """The number that the whole text spells; "Original" is 0. One slip of typing a word is forgiven."""
    words = [word for word in _TOKEN.findall(text.lower()) if word != "and"]
    if len(words) == 2 and words[1] in _SUFFIXES:
        words.pop()
    if len(words) == 1 and (figures := _FIGURES.fullmatch(words[0])):
        return int(figures[1])
    total, room = 0, 1000
    for value in map(_word_value, words):
        if value == 100 and total < 10:
            total, room = (total or 1) * 100, 100
        elif value is not None and value < room and (value or len(words) == 1):
            total, room = total + value, 10 if value >= 20 and value % 10 == 0 else 0
        else:
            return None
    return total if words else None


def ordinal_ending(text: str) -> tuple[int, int] | None:
    """The number that the text's last words spell, and the offset where they start."""
    best = None
    floor = max(0, len(text) - 60)
    for word in reversed(list(_TOKEN.finditer(text, floor))[-_LONGEST:]):
        value = parse_ordinal(text[word.start() :])
        if word[0].lower() == "and" or word[0].lower() in _SUFFIXES:
            continue
        if value is None:
            break
        best = value, word.start()
    return best


def ordinal_starting(text: str) -> tuple[int, int] | None:
    """The number that the text's first words spell, and the offset where they end. A date is no number."""
    best = None
    for word in islice(_TOKEN.finditer(text), _LONGEST):
        if word[0].lower() == "and":
            continue
        value = parse_ordinal(text[: word.end()])
        if value is None or _RUNS_ON.match(text, word.end()):
            break
        best = value, word.end()
    return best


@lru_cache(maxsize=4096)
def _word_value(word: str) -> int | None:
    if word in _VALUES:
        return _VALUES[word]
    if (fused := _FUSED.fullmatch(word)) and 0 < _VALUES.get(fused[2], 0) < 10:
        return _VALUES[fused[1]] + _VALUES[fused[2]]
    if not 5 <= len(word) <= 13:
        return None
    near = process.extract(word, list(_VALUES), scorer=OSA.distance, score_cutoff=1 + (len(word) > 8))
    values = {_VALUES[known] for known, slips, _ in near if slips == near[0][1] and len(known) > 4}
    return values.pop() if len(values) == 1 else None
