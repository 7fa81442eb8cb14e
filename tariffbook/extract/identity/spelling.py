"""Mend the words of a header that a typist or OCR has damaged."""

import re
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from tariffbook.extract.identity.vocabulary import SOUND_WORDS

_HEADER_WORDS = (
    "sheet", "revised", "revision", "original", "cancels", "canceling", "cancelling", "superseding",
    "supersedes", "replaces", "replacing", "effective", "issued", "schedule", "continued",
)  # fmt: skip
_LOOK_ALIKES = str.maketrans("01!|5", "oiiis")
_WORD = re.compile(r"(?<![\w!|])[\w!|]{5,12}(?![\w!|])")


def mend(text: str) -> str:
    """The text with near misses of header words put right. Offsets are kept, so a word may lose its end."""
    return _WORD.sub(lambda word: _mended(word[0]), text)


@lru_cache(maxsize=8192)
def _mended(word: str) -> str:
    plain = word.lower()
    if plain in _HEADER_WORDS or plain in SOUND_WORDS or word[-1].isdigit():
        return word
    slips = 1 if len(word) < 9 else 2
    near = process.extractOne(
        plain.translate(_LOOK_ALIKES), _HEADER_WORDS, scorer=OSA.distance, score_cutoff=slips
    )
    if near is None or (near[1] > 1 and len(near[0]) < 9):
        return word
    meant = near[0][: len(word)].ljust(len(word))
    return meant.upper() if word.isupper() else meant if word.islower() else meant.title()
