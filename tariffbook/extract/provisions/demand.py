"""How billing demand is found: floors, ratchets, contracts and kVA."""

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
    Provision,
)

_I = re.IGNORECASE
_TOPIC = re.compile(r"demand|billing (?:kw|kva|capacity|load)|ratchet")
_ELSEWHERE = re.compile(
    r"availab|applica|eligib|\bterms?\b|special|character|payment|credit|minimum (?!.*demand)|power factor"
)
_DEMAND = re.compile(r"((?:[\w’'-]+ ){0,4}?)(?:demands?\b|billing (?:kw|kva|capacity)\b)", _I)
_FOR_CHARGE = re.compile(
    r"demand (?:for|used for|applicable to) the ((?:[\w-]+ ){1,4}?)(?:demand )?(?:charge|period)", _I
)
_NOT_A_NAME = re.compile(
    r"\d.*|an?|any|each|such|monthly|billing|billed|minimum|measured|metered|kw|kva|kilowatt|actual|and"
    r"|shall|will"
    r"|in|case|event|is|be|that|determination|definition|\w+['’]s"
)
_BOUNDED = re.compile(
    r"\b(?:no|not|nor|never)\b[^.;]{0,90}?\b(?:less|lower|smaller) than|\b(?:not|never) (?:\w+ )?below"
    r"|\b(?:greate|highe|large)(?:r|st) of\b|\bminimum (?:\w+ ){0,2}demand\b[^.;]{0,40}?"
    r"(?:\bshall be|\bwill be|\bis\b|\bof\b|:)"
    r"|\b(?:minimum(?: of)?|(?:be|is) at least)(?= \d[\d,.]* ?(?:k|%))",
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
    rf"(?P<over>(?:excess of|over|above|exceed\w*|first|next) )?(?P<figure>{NUMBER}) ?(?P<unit>kw|kva|mw"
    r"|kilowatts?)\b(?![- ]?hour)(?: for (?P<option>secondary|primary|transmission|single.phase"
    r"|three.phase))?",
    _I,
)
_PAST = re.compile(
    r"\b(?:preced|previous|prior|past|last|latest|most recent|succeeding|months? ending|ratchet)"
    r"|\b(?:summer|winter) (?:\w+ )?(?:month|period|season)",
    _I,
)
_HIGHEST = re.compile(r"\b(?:highest|maximum|greatest|largest|peak)\b", _I)
_LOOKBACK = re.compile(r"\b(\d{1,2})[- ](?:\w+ ){0,2}?(?:months?|monthly|billing)\b", _I)
_WITH_CURRENT = re.compile(r"(?:including|ending with|and) the current", _I)
_OWN_MONTH = re.compile(r"\b(?:current|actual|monthly|measured|metered|registered|maximum|highest)\b", _I)
_CONTRACT = re.compile(r"\bcontract|\bagreement", _I)
_ROUNDED = re.compile(
    r"nearest (?:whole |full )?(?:(tenth|0?\.1|1/10)(?: of an?)? )?(?:kw\b|kva\b|kilowatt\b(?![- ]hour)"
    r"|integer)",
    _I,
)
_IN_HOURS = re.compile(
    r"(?P<coincident>(?<!non-)\bcoincident with|at the time of the .{0,40}peak)|\bduring (?:the )?on-peak "
    r"(?:hours|period)",
    _I,
)
_FLOOR_IN_ROW = re.compile(
    rf"^minimum (?:billing )?demand(?: of)?[\s.:]{{1,200}}({NUMBER}) ?k(?:w|va)\b"
    rf"|per k(?:w|va)\b[^()]{{0,40}}\((?:minimum (?:of )?({NUMBER}) ?k(?:w|va)|({NUMBER}) ?k"
    r"(?:w|va) minimum)\)",
    _I,
)
_ROUNDED_UP = re.compile(
    r"\bnext (?:higher |highest )?(?:whole |full )?(?:kw|kva|kilowatt)\b(?![- ]hour)", _I
)
_NEXT_DEMAND = re.compile(r"(?=\bthe (?:monthly )?billing demand for the\b)", _I)
_OTHER_DEMAND = re.compile(r"\b(?:excess|reactive|kvar|standby|interruptible|curtail\w+|side)\b", _I)
_POWER_FACTOR_LIMIT = re.compile(r"power factor (?:\w+ ){0,4}less than [\d.]+%", _I)
_BEYOND_US = re.compile(
    r"\baverage of\b|\bplus one-(?:third|half)|\bdifference\b|% of the (?:first|next)\b", _I
)
_FOR_SOME_TOPIC = "billing demand of some accounts"
_YEAR_BEFORE = 11


def read_demand(passage: Passage) -> Iterator[Provision]:
    if not passage.mentions("demand", "billing k"):
        return
    on_topic = bool(_TOPIC.search(passage.topic))
    if not on_topic and not _ELSEWHERE.search(passage.topic) and passage.mentions("minimum"):
        yield from _floors_among_prices(passage)
    if (
        on_topic
        and "minimum" in passage.topic
        and (
            alone := re.fullmatch(
                rf"({NUMBER}) ?k(?:w|va)\.?", " ".join(line.text for line in passage.body), _I
            )
        )
    ):
        yield DemandRule(Bound.FLOOR, number(alone[1]), passage.body[0].source())
    if _ELSEWHERE.search(passage.topic) or not (
        on_topic or passage.mentions("billing demand", "minimum demand")
    ):
        return
    heading = passage.heading if on_topic else ""
    rules = [
        rule
        for sentence in passage.sentences
        if (on_topic or _OF_BILLING.search(sentence.printed)) and not sentence.unfinished
        for rule in _sentence(sentence, heading)
    ]
    shares = any(isinstance(r, DemandRule) and r.bound is Bound.RATCHET and r.amount < 100 for r in rules)
    for rule in rules:
        # "Based on the last twelve months" only introduces the percentages that follow.
        whole = isinstance(rule, DemandRule) and rule.bound is Bound.RATCHET and rule.amount == 100
        if not (shares and whole and "based on" in rule.source.text):
            yield rule


def _floors_among_prices(passage: Passage) -> Iterator[DemandRule]:
    for line in passage.lines:
        if found := _FLOOR_IN_ROW.search(line.text):
            floor = number(found[1] or found[2] or found[3])
            yield DemandRule(Bound.FLOOR, floor, line.source(*found.span()), _subject(line.text, ""))


def _sentence(sentence: Sentence, heading: str) -> Iterator[Provision]:
    # A clause may follow a table of prices with no full stop between.
    text = _POWER_FACTOR_LIMIT.sub("", re.split(r"\$ ?[\d.,]+|¢", sentence.text)[-1])
    if text != sentence.text and not _OF_BILLING.search(text):
        return
    if _OTHER_DEMAND.search(f"{_subject(text, heading)} {heading}"):
        return
    if heading and (hours := _IN_HOURS.search(text)) and not FOR_SOME.match(text):
        period = "coincident" if hours["coincident"] else "on-peak"
        yield DemandPeriod(_subject(text, heading), period, sentence.source(hours[0]))
    if "nearest" in sentence.lower and (rounded := _ROUNDED.search(text)):
        yield DemandRounding(Decimal("0.1" if rounded[1] else 1), sentence.source("nearest"))
    elif rounded := _ROUNDED_UP.search(text):
        yield DemandRounding(Decimal(1), sentence.source(rounded[0]), up=True)
    if not re.search(r"\d|contract", text) or re.search(r"\bnot (?:be )?appl", text):
        return
    clauses = _NEXT_DEMAND.split(text)
    for clause in clauses[1:] if len(clauses) > 2 else [text]:
        yield from _clause(clause, sentence, heading)


def _clause(text: str, sentence: Sentence, heading: str) -> Iterator[Provision]:
    bounded, subject = _BOUNDED.search(text), _DEMAND.search(text)
    either = subject and _EITHER.search(text)
    if not (bounded or either or (subject and _over_months(text))):
        if PERCENT.search(text) and not re.search(
            r"power factor|\bmay\b|load factor|meter|cost", sentence.lower
        ):
            yield sentence.not_understood("billing demand")
        return
    if FOR_SOME.match(text) or _BEYOND_US.search(text):
        yield sentence.not_understood(_FOR_SOME_TOPIC if FOR_SOME.match(text) else "billing demand")
        return
    lead = text[: bounded.start()] if bounded and not either else ""
    # Months before the subject say when the rule holds; those after it, which demands it looks at.
    opening = text[: subject.end()] if subject and subject.start() < len(lead) else ""
    months = months_of(dates for stretch in find_stretches(opening) for dates in stretch.dates)
    template = DemandRule(Bound.FLOOR, Decimal(0), sentence.source(), months=months)
    listed = re.split(rf"(?=(?<![\w(]){MARKER} [A-Z])", text[len(lead) :])
    for_all = [item for item in listed if not FOR_SOME.match(item) or "if applicable" in item.lower()]
    if len(for_all) < len(listed):
        yield sentence.not_understood(_FOR_SOME_TOPIC)
    items = _items("".join(for_all))
    rules = [rule for item in items for rule in _item(item, template, sentence)]
    if _over_months(lead) and "%" not in lead:
        rules.append(_ratchet(Decimal(100), lead, template))
    # "The contract minimum" beside a share of the contract capacity is another figure than that capacity.
    if any(rule.bound is Bound.CONTRACT and rule.amount < 100 for rule in rules):
        rules = [rule for rule in rules if rule.bound is not Bound.CONTRACT or rule.amount < 100]
    rules += list(_own_month_share(items, rules, bounded[0] if bounded else ""))
    named = _subject(lead or text, heading) or ""
    for name in named.split(" and ") if "periods" in lead.lower() else [named]:
        yield from (replace(rule, demand=name or None) for rule in rules)
    if PERCENT.search(text[len(lead) :]) and not rules and "power factor" not in sentence.lower:
        yield sentence.not_understood("billing demand")


def _over_months(text: str) -> bool:
    return bool(_HIGHEST.search(text) and _PAST.search(text) and _LOOKBACK.search(text))


def _subject(text: str, heading: str) -> str | None:
    """The name of the demand that a clause defines; None for plain billing demand."""
    if for_charge := _FOR_CHARGE.search(text):
        return for_charge[1].strip().lower()
    for found in (_DEMAND.search(text), _DEMAND.search(heading)):
        own: list[str] = []
        for word in reversed(found[1].lower().split() if found else []):
            if word in ("the", "of", "no", "for"):
                break
            own[:0] = [] if _NOT_A_NAME.fullmatch(word) else [word]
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
        if _over_months(item):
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
    """Where all the alternatives are percentages, the month's own demand counts only at its percentage."""
    plain = any("%" not in item and _OWN_MONTH.search(item.replace(opening, "")) for item in items)
    if "than" in opening or plain:
        return
    for item in items:
        if _WITH_CURRENT.search(item) and (found := PERCENT.search(item)):
            yield from (replace(r, bound=Bound.CURRENT) for r in rules if r.amount == number(found[1]))
            return
