"""Minimum bills, read as terms and the words that join them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from tariffbook.extract.prices.amounts import Amount, find_amounts
from tariffbook.extract.provisions.prose import FOR_SOME, MARKER, NUMBER, Passage, Sentence, number
from tariffbook.model.months import MONTH
from tariffbook.model.provision import Base, MinimumBill, Provision, Term, Waiver

_I = re.IGNORECASE
_TOPIC = re.compile(r"\bminimums?\b(?!.*(?:demand|term|period|stay|contract|use|usage|load|requirement))")
_STATES_ONE = re.compile(
    r"\bminimum (?:\w+ ){0,2}(?:bill|charge)\b(?:(?: \w+){0,5}? (?:shall|will|is|of)\b|:)|\bbill\b.{0,40}\b"
    r"(?:no|not)\b.{0,30}less than|shall be the minimum (?:bill|charge)",
    _I,
)
_FIXED = (
    r"customer|consumer|member|service|facilit(?:y|ies)|basic|base|availability|access|fixed|administrative"
    r"|(?<!minimum )monthly|daily"
)
_NAMED = re.compile(
    rf"(?P<at>(?P<kw>{NUMBER}) ?kw (?:times|x|×|multiplied by) the (?:\w+ )?demand (?:charge|rate)"
    rf"|demand charge (?:for|on|applied to|times) (?:the first |a minimum of )?(?P<kw_after>{NUMBER}) ?kw)"
    r"|(?P<contract>\bcontract(?:ed)? minimum|\b(?:specified|stated|set|established|provided"
    r"|agreed)\b.{0,45}?\b(?:contract|agreement)\b(?! (?:demand|capacity)))"
    r"|\b(?:(?P<demand>demand|capacity)|(?P<energy>energy|commodity)"
    rf"|(?P<fixed>{_FIXED}))(?: and (?:demand|energy))? (?:charge|fee)s?\b"
    r"(?! (?:for (?:service|electric)|under|specified|shall not))",
    _I,
)
_JOINT = re.compile(
    r"\b(?:(?P<alternative>or|nor)|plus|and|together with|in addition to)\b|\+|(?P<stop>\. |less than)", _I
)
_GOVERNING = re.compile(r"(?P<sum>\bsum of|\btotal of)|(?:greate|highe|large)(?:r|st) of|whichever", _I)
_OPTION = r"(single|three|poly|multi|[13])[- ]?phase|secondary|primary|transmission"
_OPTION_AFTER = re.compile(rf"(?: per \w+)? \(?(?:for|on|if|with) (?:an? |each )?(?P<option>{_OPTION})", _I)
_OPTION_BEFORE = re.compile(rf"(?P<option>{_OPTION})(?: \w+){{0,2}}[\s.:,–-]*$", _I)
_RATE_OF = re.compile(
    r" ?(?:per |/ ?|for each |a )(?:month per |\w+ )?(kva|kilovolt.amp|kw\b|kilowatt\b|hp|horsepower|kwh"
    r"|day|year|annum|month)",
    _I,
)
_FREE = re.compile(
    rf"(?:excess of|over|above|exceeding|more than) (?:the first )?({NUMBER}) ?(?:kva|kw|hp)", _I
)
_FOR_EACH_FURTHER_KVA = re.compile(r" (?:per|for each) (?:additional )?kva\b", _I)
_LOOKBACK = re.compile(r"\b(\d{1,2})[- ](?:\w+ )?month", _I)
_EXCLUDING = re.compile(
    r"\b(?:excluding|exclusive of|not including) (?:the |any )?([a-z -]{3,40}?)(?: charges?)?"
    r"(?= of| shall| will| is|[,.;)]|$)",
    _I,
)
_IN_SOME_MONTHS = re.compile(rf"^\W*(?:for|during|in) the (?:billing )?months of {MONTH}", re.IGNORECASE)
_BEYOND_US = re.compile(r"%|\b(?:lesser|lower|smaller) of|\bminus\b|\btimes the (?:highest|maximum)", _I)
_WAIVED = re.compile(r"minimum (?:\w+ )?(?:bill|charge)\b.{0,40}\b(?:not apply|be waived|is waived)", _I)
_YEAR_BEFORE = 11


@dataclass(frozen=True, slots=True)
class _Found:
    start: int
    end: int
    term: Term | None
    option: str | None = None
    figure: str = ""


def read_minimums(passage: Passage) -> Iterator[Provision]:
    if not passage.mentions("minimum") and "minimum" not in passage.topic:
        return
    on_topic = bool(_TOPIC.search(passage.topic))
    before: list[Provision] = []
    for sentence in passage.sentences if on_topic else passage.saying("minimum"):
        if _WAIVED.search(sentence.printed):
            if passage.heading and not on_topic:
                yield Waiver(
                    re.sub(r" (?:service|provision|customers)$", "", passage.topic), sentence.source()
                )
        elif re.search(r"power factor|minimum load", sentence.lower):
            continue
        elif on_topic:
            before = _raised(sentence, before) or list(_sentence(sentence, sentence.text))
            yield from before
        elif (stated := _STATES_ONE.search(sentence.text)) and not FOR_SOME.match(sentence.text):
            # Among a table's rows, the clause ends with its own line.
            own = next((line.text for line in sentence.lines if stated[0] in line.text), "")
            in_table = len(list(find_amounts(sentence.text[: stated.start()]))) > 0
            if not in_table or own:
                yield from _sentence(sentence, own if in_table else sentence.text[stated.start() :])


def _raised(sentence: Sentence, before: list[Provision]) -> list[Provision]:
    """The minimums just stated, with so much more for each kVA of a larger transformer."""
    text = sentence.text
    amounts = [amount for amount in find_amounts(text) if amount.form.is_money]
    free = _FREE.search(text)
    if len(amounts) != 1 or not free or not _FOR_EACH_FURTHER_KVA.match(text, amounts[0].end):
        return []
    if not re.search(r"increase|addition|added", sentence.lower):
        return []
    term = Term(Base.TRANSFORMER, amounts[0].value, number(free[1]))
    source = sentence.source(amounts[0].figure)
    return [
        replace(rule, terms=(*rule.terms, term), source=source)
        for rule in before
        if isinstance(rule, MinimumBill)
    ]


def _sentence(sentence: Sentence, text: str) -> Iterator[Provision]:
    if _IN_SOME_MONTHS.search(text) and "$" in text:
        yield sentence.not_understood("minimum bill", certain=True)
        return
    if beyond := _BEYOND_US.search(text):
        yield sentence.not_understood("minimum bill")
        # What comes before a proviso still holds.
        text = text[: beyond.start()].rpartition(";")[0]
    found = _terms(text)
    priced = [own for own in found if own.term is None or own.term.price or own.term.base is Base.DEMAND_AT]
    some = FOR_SOME.match(text) and not any(own.option for own in found)
    if any(own.term is None for own in found) or (some and priced):
        yield sentence.not_understood("minimum bill")
        return
    sums = _sums(text, found)
    flat = [own for own in priced if own.term and own.term.base is Base.MONTH and not own.option]
    if len(flat) > 1 and not _GOVERNING.search(text) and len(sums) > 1:
        return  # A table of minimums, which the prices hold with their conditions.
    excluding = tuple(name[1].strip().lower() for name in _EXCLUDING.finditer(text))
    for own in sums:
        terms = tuple(dict.fromkeys(one.term for one in own if one.term))
        option = next((one.option for one in own if one.option), None)
        if not some or terms[0].base is Base.CONTRACT_MINIMUM:
            yield MinimumBill(terms, sentence.source(max(one.figure for one in own)), option, excluding)


def _terms(text: str) -> list[_Found]:
    amounts = [amount for amount in find_amounts(text) if amount.form.is_money]
    ends = [amount.start for amount in amounts[1:]] + [len(text)]
    found = [_priced(text, amount, end) for amount, end in zip(amounts, ends, strict=False)]
    for named in _NAMED.finditer(text):
        # "The $20 Access Charge" and "a customer charge of $20" say one thing twice.
        beside = (
            text[amount.end : named.start()]
            if amount.end <= named.start()
            else text[named.end() : amount.start]
            for amount in amounts
        )
        if not any(
            re.fullmatch(r" (?:[A-Z]\w+ ){0,2}|:? (?:of |is )?(?:not less than )?\(?", gap) for gap in beside
        ):
            found += [_Found(named.start(), named.end(), term) for term in _named(named)]
    return sorted(found, key=lambda own: own.start)


def _named(named: re.Match[str]) -> list[Term]:
    if named["at"]:
        return [Term(Base.DEMAND_AT, quantity=number(named["kw"] or named["kw_after"]))]
    if named["contract"]:
        return [Term(Base.CONTRACT_MINIMUM)]
    words = named[0].lower()
    sums = {
        Base.FIXED_CHARGES: named["fixed"],
        Base.DEMAND_CHARGES: named["demand"] or "and demand" in words,
        Base.ENERGY_CHARGES: named["energy"] or "and energy" in words,
    }
    return [Term(base) for base, said in sums.items() if said]


def _priced(text: str, amount: Amount, end: int) -> _Found:
    tail = re.split(r"\bplus\b|;|\. ", text[amount.end : end])[0]
    option = _OPTION_AFTER.match(tail) or _OPTION_BEFORE.search(text, max(0, amount.start - 60), amount.start)
    rate = _RATE_OF.match(tail)
    annual = re.search(r"\b(?:annual|yearly)\b", text[: amount.start], _I)
    base = _base(rate[1].lower() if rate else "year" if annual else "month", tail)
    term = None
    if base and amount.value is not None:
        free = _FREE.search(tail) if base is not Base.MONTH else None
        quantity, name = number(free[1]) if free else Decimal(0), ""
        if base is Base.PAST_DEMAND:
            months = _LOOKBACK.search(tail)
            quantity = Decimal(
                int(months[1]) - bool(re.search(r"latest|current month", tail)) if months else _YEAR_BEFORE
            )
            name = "contract-kw" if "contract" in tail.lower() else ""
        term = Term(base, abs(amount.value), quantity, name)
    return _Found(amount.start, amount.end, term, option["option"].lower() if option else None, amount.figure)


def _base(unit: str, tail: str) -> Base | None:
    if re.search(r"\bper (?:year|annum)|annual", tail[:40], _I) and unit not in ("year", "annum"):
        return None
    if unit.startswith(("kva", "kilovolt")):
        return Base.BILLING_DEMAND if re.match(r".{0,30}\bdemand", tail, _I) else Base.TRANSFORMER
    if unit in ("kw", "kilowatt"):
        if re.search(
            r"\b(?:highest|maximum)\b.{0,80}\b(?:month|year)s?\b(?<!the month)(?<!current month)", tail, _I
        ):
            return Base.PAST_DEMAND
        if re.search(r"connected|installed|transformer", tail, _I):
            return None
        return Base.CONTRACT_DEMAND if re.match(r".{0,30}\bcontract", tail, _I) else Base.BILLING_DEMAND
    plain = {"hp": Base.HORSEPOWER, "horsepower": Base.HORSEPOWER, "day": Base.DAY, "month": Base.MONTH}
    return Base.YEAR if unit in ("year", "annum") else plain.get(unit)


def _sums(text: str, found: list[_Found]) -> list[list[_Found]]:
    """The alternatives, each a sum of terms."""
    sums: list[list[_Found]] = []
    open_sums: list[list[_Found]] = []
    for before, own in zip([None, *found], found, strict=False):
        if before and own.option and before.option and own.option != before.option:
            # "$20 for single-phase and $30 for three-phase, plus ...": the rest is added to each.
            sums.append([one for one in open_sums[-1] if not one.option] + [own])
            open_sums.append(sums[-1])
        elif before and _adds(text, before, own):
            for terms in open_sums:
                terms.append(own)
        else:
            sums.append([own])
            open_sums = [sums[-1]]
    return sums


def _adds(text: str, before: _Found, own: _Found) -> bool:
    if own.start == before.start:
        return True
    if (
        own.term
        and own.term.base is Base.CONTRACT_MINIMUM
        and "plus" not in text[before.end : own.start][-40:]
    ):
        return False
    governing = list(_GOVERNING.finditer(text, 0, own.start))
    in_sum = bool(governing and governing[-1]["sum"])
    joints = list(_JOINT.finditer(text, before.end, own.start))
    if not joints:
        return in_sum or (not governing and text[before.end : own.start].startswith(","))
    last = joints[-1]
    new_item = re.search(MARKER, text[last.end() : own.start]) and governing and not in_sum
    return not (last["alternative"] or last["stop"] or (new_item and last[0].lower() != "plus"))
