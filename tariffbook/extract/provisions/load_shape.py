"""Corrections of demand for power factor and for load factor."""

import re
from collections.abc import Iterator

from tariffbook.extract.provisions.prose import NUMBER, Passage, number
from tariffbook.model.provision import Bound, DemandRule, LoadFactorDemand, PowerFactor, Provision

_I = re.IGNORECASE
_LOAD_FACTOR = re.compile(r"load.factor.adjusted (?:billing )?demand(?: \(\W?([^()\"”]{2,20})\W?\))?", _I)
_RATIO = re.compile(
    r"multipl.{0,160}divid|divid.{0,120}multipl|\bratio\b|(?:kva|kilovolt.amperes).{0,40}multiplied", _I
)
_POINTS = re.compile(r"\b1% .{0,50}\b(?:each|every) (?:whole )?1%", _I)
_SHORT_OF = re.compile(rf"(?:less than|below|under|lower than) ({NUMBER}) ?%", _I)
_KVA_SHARE = re.compile(rf"demand (?:shall|will) be (?:taken as )?({NUMBER})% of the (?:\w+ )?kva", _I)


def read_load_factor(passage: Passage) -> Iterator[LoadFactorDemand]:
    for sentence in passage.saying("load factor adjusted", "load-factor-adjusted"):
        found = _LOAD_FACTOR.search(sentence.text)
        if found and re.search(r"product|times|multipl", sentence.lower):
            yield LoadFactorDemand(tuple(filter(None, ("load factor adjusted", found[1]))), sentence.source())


def read_power_factor(passage: Passage) -> Iterator[Provision]:
    if not passage.mentions("power factor") or not passage.mentions("demand"):
        return
    sentences = passage.saying("power factor", "multipl", "kva")
    text = " ".join(sentence.text for sentence in sentences)
    short, points = _SHORT_OF.search(text), _POINTS.search(text)
    if short and (points or _RATIO.search(text)):
        yield PowerFactor(number(short[1]), "points" if points else "ratio", sentences[0].source(short[1]))
    elif share := _KVA_SHARE.search(text):
        yield DemandRule(Bound.KVA, number(share[1]), sentences[-1].source())
    elif short and "power factor" in passage.topic and "$" not in passage.lower:
        yield sentences[0].not_understood("power factor")
