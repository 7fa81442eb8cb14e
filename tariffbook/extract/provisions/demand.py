"""How billing demand is found: floors, ratchets, contracts, kVA, power factor and load factor."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from tariffbook.extract.provisions.prose import FOR_SOME, MARKER, NUMBER, PERCENT, Passage, Sentence, number
from tariffbook.extract.provisions.seasons import SEASON, season_name
from tariffbook.model.months import find_stretches, months_of
from tariffbook.model.provision import (
    Bound,
    DemandPeriod,
    DemandRounding,
    DemandRule,
    LoadFactorDemand,
    PowerFactor,
    Provision,
)

_I = re.IGNORECASE
_TOPIC = re.compile(r"demand|billing (?:kw|kva|capacity|load)|ratchet")
_ELSEWHERE = re.compile(
    r"availab|applica|eligib|\bterms?\b|special|character|payment|credit|minimum (?!.*demand)|power factor"
)
_DEMAND = re.compile(r"((?:[\w’'-]+ ){0,4}?)(?:demands?\b|billing (?:kw|kva|capacity)\b)", _I)
_FOR_CHARGE = re.compile(
    r"demand (?:for|used for|applicable to) the ((?:[\w-]+ ){1,4}?)(?:demand )?charge", _I
)
_NOT_A_NAME = frozenset(
    "the a an no any each such monthly billing billed minimum measured metered kw kva kilowatt of determination "
    "actual and for shall will in case event is be that customer's consumer's member's customer’s month's definition".split()  # noqa: SIM905
)
_BOUNDED = re.compile(
    r"\b(?:no|not|nor|never)\b[^.;]{0,90}?\b(?:less|lower|smaller) than|\b(?:not|never) (?:\w+ )?below"
    r"|\b(?:greate|highe|large)(?:r|st) of\b|\bminimum (?:\w+ ){0,2}demand\b[^.;]{0,40}?(?:\bshall be|\bwill be|\bis\b|\bof\b|:)"
    r"|\bminimum of(?= \d[\d,.]* ?(?:k|%))",
    _I,
)
_EITHER = re.compile(r"\bwhichever is (?:the )?(?:greate|highe|large)", _I)
_OF_BILLING = re.compile(
    r"\b(?:billing|billed|minimum) (?:\w+ )?demand\b[^.;]{0,60}\b(?:shall|will|is|be)\b", _I
)
_ITEMS = re.compile(
    rf"(?<![\w(]){MARKER} |;|,? \b(?:or|nor)\b(?= (?:less than |the |an? )?(?:\d|contract|highest|minimum))",
    _I,
)
_OF_EITHER = re.compile(r"% of the (?:greate|highe|large)(?:r|st) of", _I)
_KW = re.compile(
    rf"(?P<over>(?:excess of|over|above|exceed\w*|first) )?(?P<figure>{NUMBER}) ?(?P<unit>kw|kva|mw|kilowatts?)\b(?![- ]?hour)(?: for (?P<option>secondary|primary|transmission|single.phase|three.phase))?",
    _I,
)
_PAST = re.compile(
    r"\b(?:preced|previous|prior|past|last|latest|most recent|succeeding|months? ending|ratchet)|\b(?:summer|winter) (?:\w+ )?(?:month|period|season)",
    _I,
)
_HIGHEST = re.compile(r"\b(?:highest|maximum|greatest|largest|peak)\b", _I)
_LOOKBACK = re.compile(r"\b(\d{1,2})[- ](?:\w+ ){0,2}?(?:months?|monthly|billing)\b", _I)
_WITH_CURRENT = re.compile(r"(?:including|ending with|and) the current", _I)
_OWN_MONTH = re.compile(r"\b(?:current|actual|monthly|measured|metered|registered|maximum|highest)\b", _I)
_CONTRACT = re.compile(r"\bcontract|\bagreement", _I)
_ROUNDED = re.compile(
    r"nearest (?:whole |full )?(?:(tenth|0?\.1|1/10)(?: of an?)? )?(?:kw\b|kva\b|kilowatt\b(?![- ]hour)|integer)",
    _I,
)
_LOAD_FACTOR = re.compile(r"load.factor.adjusted (?:billing )?demand(?: \(\W?([^()\"”]{2,20})\W?\))?", _I)
_RATIO = re.compile(
    r"multipl.{0,160}divid|\bratio\b|kva.{0,40}multiplied|kilovolt.amperes multiplied|divid.{0,120}multipl",
    _I,
)
_POINTS = re.compile(r"\b1% .{0,50}\b(?:each|every) (?:whole )?1%", _I)
_SHORT_OF = re.compile(rf"(?:less than|below|under|lower than) ({NUMBER}) ?%", _I)
_KVA_SHARE = re.compile(rf"demand (?:shall|will) be (?:taken as )?({NUMBER})% of the (?:\w+ )?kva", _I)
_IN_HOURS = re.compile(
    r"(?P<coincident>(?<!non-)\bcoincident with|at the time of the .{0,40}peak)|\bduring (?:the )?on-peak (?:hours|period)",
    _I,
)
_YEAR_BEFORE = 11


def read_demand(passage: Passage) -> Iterator[Provision]:
    if not passage.mentions("demand", "billing k"):
        return
    on_topic = bool(_TOPIC.search(passage.topic))
    elsewhere = bool(_ELSEWHERE.search(passage.topic))
    yield from _power_factor(passage)
    for sentence in passage.saying("load factor adjusted", "load-factor-adjusted"):
        if (found := _LOAD_FACTOR.search(sentence.text)) and re.search(
            r"product|times|multipl", sentence.lower
        ):
            yield LoadFactorDemand(tuple(filter(None, ("load factor adjusted", found[1]))), sentence.source())
    if elsewhere or not (on_topic or passage.mentions("billing demand", "minimum demand")):
        return
    rules: list[Provision] = []
    for sentence in passage.sentences:
        if on_topic or (
            "demand" in sentence.lower and _OF_BILLING.search(sentence.printed) and "$" not in sentence.lower
        ):
            rules += _sentence(sentence, passage.heading if on_topic else "")
    shares = any(isinstance(r, DemandRule) and r.bound is Bound.RATCHET and r.amount < 100 for r in rules)
    for rule in rules:
        # "Based on the last twelve months" only introduces the percentages that follow.
        whole = isinstance(rule, DemandRule) and rule.bound is Bound.RATCHET and rule.amount == 100
        if not (shares and whole and "based on" in rule.source.text):
            yield rule


def _sentence(sentence: Sentence, heading: str) -> Iterator[Provision]:
    if (hours := _IN_HOURS.search(sentence.printed)) and heading and not FOR_SOME.match(sentence.printed):
        name = _name(sentence.printed, "", heading)
        yield DemandPeriod(
            name, "coincident" if hours["coincident"] else "on-peak", sentence.source(hours[0])
        )
    yield from _bounds(sentence, heading)


def _bounds(sentence: Sentence, heading: str) -> Iterator[Provision]:
    if "nearest" in sentence.lower and (rounded := _ROUNDED.search(sentence.text)):
        yield DemandRounding(Decimal("0.1" if rounded[1] else 1), sentence.source("nearest"))
    if (
        "$" in sentence.lower
        or "¢" in sentence.lower
        or not re.search(r"\d|percent|contract|months", sentence.lower)
    ):
        return
    text = sentence.text
    bounded = _BOUNDED.search(text)
    subject = _DEMAND.search(text)
    either = subject and _EITHER.search(text)
    over_months = subject and _HIGHEST.search(text) and _PAST.search(text) and _LOOKBACK.search(text)
    if not (bounded or either or over_months):
        if PERCENT.search(text) and not re.search(r"power factor|\bmay\b|load factor|meter", sentence.lower):
            yield sentence.not_understood("billing demand")
        return
    if FOR_SOME.match(text) or re.search(r"\baverage of\b|\bplus 1?-?(?:third|half)|\bdifference\b", text):
        yield sentence.not_understood(
            "billing demand of some accounts" if FOR_SOME.match(text) else "billing demand"
        )
        return
    lead = text[: bounded.start()] if bounded and not either else ""
    # Months before the subject say when the rule holds; those after it, which demands it looks at.
    opening = text[: subject.end()] if subject and subject.start() < len(lead) else ""
    months = months_of(dates for stretch in find_stretches(opening) for dates in stretch.dates)
    template = DemandRule(Bound.FLOOR, Decimal(0), sentence.source(), _name(text, lead, heading), months)
    listed = re.split(rf"(?=(?<![\w(]){MARKER} [A-Z])", text[len(lead) :])
    for_all = [item for item in listed if not FOR_SOME.match(item) or "if applicable" in item.lower()]
    if len(for_all) < len(listed):
        yield sentence.not_understood("billing demand of some accounts")
    items = _items("".join(for_all))
    rules = [rule for item in items for rule in _item(item, template, sentence)]
    if lead and _HIGHEST.search(lead) and _PAST.search(lead) and _LOOKBACK.search(lead) and "%" not in lead:
        rules.append(_ratchet(Decimal(100), lead, template))
    if any(rule.bound is Bound.CONTRACT and rule.amount < 100 for rule in rules):
        rules = [rule for rule in rules if rule.bound is not Bound.CONTRACT or rule.amount < 100]
    yield from rules
    yield from _own_month_share(items, rules, bounded[0] if bounded else "")
    if PERCENT.search(text[len(lead) :]) and not rules and "power factor" not in sentence.lower:
        yield sentence.not_understood("billing demand")


def _name(text: str, lead: str, heading: str) -> str | None:
    if for_charge := _FOR_CHARGE.search(lead):
        return for_charge[1].strip().lower()
    for found in (_DEMAND.search(lead or text), _DEMAND.search(heading)):
        own: list[str] = []
        for word in reversed(found[1].lower().split() if found else []):
            if word in ("the", "of", "no", "for"):
                break
            own[:0] = [] if word in _NOT_A_NAME or word[0].isdigit() else [word]
        if own and own != ["highest"] and (own != ["maximum"] or "maximum" in heading.lower()):
            return " ".join(own)
    return None


def _items(text: str) -> list[str]:
    """The alternatives. A percentage "of the greater of" two things keeps them both."""
    shared = _OF_EITHER.search(text)
    items = [item for item in _ITEMS.split(text[: shared.start()] if shared else text) if item.strip()]
    if shared and items:
        items[-1] += text[shared.start() :]
    return [
        item for item in items if not (FOR_SOME.match(item) and not item.lower().startswith("if applicable"))
    ]


def _item(item: str, template: DemandRule, sentence: Sentence) -> Iterator[DemandRule]:
    percents = list(PERCENT.finditer(item))
    for found, following in zip(percents, [*percents[1:], None], strict=False):
        scope = item[found.end() : following.start() if following else None]
        yield from _share(number(found[1]), scope, replace(template, source=sentence.source(found[1])))
    for found in _KW.finditer(item):
        if not found["over"]:
            floor = number(found["figure"]) * (1000 if found["unit"].lower() == "mw" else 1)
            option = found["option"] and found["option"].lower()
            yield replace(template, amount=floor, option=option, source=sentence.source(found["figure"]))
    if not percents:
        if _CONTRACT.search(item):
            yield replace(template, bound=Bound.CONTRACT, amount=Decimal(100))
        if _HIGHEST.search(item) and _PAST.search(item) and _LOOKBACK.search(item):
            yield _ratchet(Decimal(100), item, template)


def _share(percent: Decimal, scope: str, template: DemandRule) -> Iterator[DemandRule]:
    over = next((number(found["figure"]) for found in _KW.finditer(scope) if found["over"]), Decimal(0))
    template = replace(template, amount=percent, above=over)
    past = _PAST.search(scope)
    if _CONTRACT.search(scope):
        yield replace(template, bound=Bound.CONTRACT)
    if past:
        yield _ratchet(percent, scope, template)
    elif re.search(r"\bkva\b|kilovolt", scope, _I) and not re.search(
        r"contract|transformer|installed", scope, _I
    ):
        yield replace(template, bound=Bound.KVA)


def _ratchet(percent: Decimal, scope: str, template: DemandRule) -> DemandRule:
    stated = _LOOKBACK.search(scope)
    lookback = (
        int(stated[1]) - bool(_WITH_CURRENT.search(scope) and stated[1] != "11") if stated else _YEAR_BEFORE
    )
    season = SEASON.search(scope)
    return replace(
        template,
        bound=Bound.RATCHET,
        amount=percent,
        lookback=lookback,
        of_months=months_of(dates for stretch in find_stretches(scope) for dates in stretch.dates),
        of_season=season_name(season[0]) if season else None,
        of_billed=bool(re.search(r"(?<!metered )bill(?:ing|ed) demand", scope, _I)),
    )


def _own_month_share(items: list[str], rules: list[DemandRule], opening: str) -> Iterator[DemandRule]:
    """Where every alternative is a percentage and one takes in the current month, the month itself isn't one."""
    plain = any("%" not in item and _OWN_MONTH.search(item.replace(opening, "")) for item in items)
    if "than" in opening or plain:
        return
    for item in items:
        if _WITH_CURRENT.search(item) and (found := PERCENT.search(item)):
            yield from (replace(r, bound=Bound.CURRENT) for r in rules if r.amount == number(found[1]))
            return


def _power_factor(passage: Passage) -> Iterator[Provision]:
    if not passage.mentions("power factor"):
        return
    text = " ".join(sentence.text for sentence in passage.saying("power factor", "multipl", "kva"))
    short, points = _SHORT_OF.search(text), _POINTS.search(text)
    if short and (points or _RATIO.search(text)):
        source = (
            passage.saying("power factor")[0].source(short[1])
            if passage.saying("power factor")
            else passage.lines[0].source()
        )
        yield PowerFactor(number(short[1]), "points" if points else "ratio", source)
    elif share := _KVA_SHARE.search(text):
        yield DemandRule(Bound.KVA, number(share[1]), passage.saying("kva")[-1].source())
    elif short and "power factor" in passage.topic and "$" not in passage.lower:
        yield passage.sentences[0].not_understood("power factor")
