"""References to what is priced elsewhere: clauses, riders, costs passed on, taxes, another schedule."""

import re
from collections.abc import Iterator

from tariffbook.extract.provisions.prose import FOR_SOME, Passage, Sentence
from tariffbook.model.page import Line
from tariffbook.model.provision import Adjustment, ChargesFrom, Provision, RiderScope, Taxes

_I = re.IGNORECASE
_TOPIC = re.compile(
    r"adjustment|rider|surcharge|recovery|\bfuel\b|purchased (?:power|gas|water)|(?<!\bat )\bcosts?$"
    r"|additional charges|adders?\b|side management|efficiency"
)
_NOT_A_PRICE = re.compile(
    r"meter|voltage|loss|power factor|error|leak|late|demand adjust|load factor|deposit|credits?$"
    r"(?<!and credits)|tax|franchise"
)
_PLAIN_HEADING = re.compile(
    r"(?:(?:applicable|billing|rate|other|additional|monthly|and|&|of|to|bill|application|adjustments?"
    r"|riders?|clauses?|surcharges?|credits?|charges?|factors?|mechanisms?)\b[ ,]*)+"
)
_TAX = re.compile(r"\btax(?:es)?\b(?! (?:cut|reform|savings|act))|franchise", _I)
_CAPITALISED = r"(?:[A-Z][\w/’'-]*|and|&)"
_CODE = r"[A-Z][A-Z\d]*(?:[-.][A-Z\d]+)*"
_NAME = re.compile(
    r"\b(?!(?:The|See|All|Any|Such|This|Each|Plus|Applicable|Other)\b)(?P<name>[A-Z][\w/’'-]*"
    rf"(?: {_CAPITALISED}){{0,8}}?"
    r"(?: \((?P<inner>[A-Z]{2,6})\))? (?:Adjustment|Clause|Rider|Factor|Surcharge|Recovery|Mechanism|Adder"
    r"|Addendum|Tracker)s?\b"
    r"(?: (?:\((?P<middle>[A-Z]{2,6})\) )?(?:Adjustment|Clause|Rider|Factor|Surcharge|Recovery|Mechanism"
    r"|Addendum|Charge|Schedule)s?\b){0,3})"
    rf"(?:,? \(\W?(?:(?:Rider|Schedule) )?(?P<code>{_CODE})\W?\))?"
)
_CODE_AFTER = re.compile(rf",? (?:Rider|Schedule)? ?({_CODE})\b(?<![^A-Z\d-][A-Z])")
_RIDER = re.compile(
    rf"\bRiders? (?:Schedule |No\. ?)?(?P<codes>(?:{_CODE}|\d{{1,3}})\b"
    rf"(?:(?:,|,? and|,? &) (?:{_CODE}|\d{{1,3}})\b){{0,30}})"
)
_SHEET = r"\b(?:sheet|page|leaf)s? ?(?:nos?\.?|numbers?|#)? ?#?(?P<sheet>[A-Z]?-?\d[\w.-]*(?<![.-]))"
_SHEET_NUMBER = re.compile(_SHEET, _I)
_LISTED = re.compile(
    rf"(?P<before>[^\t]{{0,80}}?)[\s.,–-]*{_SHEET}[\s,:–-]*(?P<after>[^\t]{{0,90}}?)(?:\t\(?[A-Z]\)?)?", _I
)
_APPLIES = re.compile(
    r"subject to|increased (?:or|and) decreased|\bplus\b|adjusted (?:by|in|for|under)|in addition to"
    r"|(?:shall|will) (?:also )?(?:apply|be (?:added|increased))",
    _I,
)
_UNLISTED = re.compile(
    r"(?<!including )\b(?:all|any|other|the) (?:other )?(?:applicable|effective|approved"
    r"|commission-approved) (?:[\w-]+ ){0,3}(?:riders|adjustments|surcharges)"
    r"|\bapplicable riders|\bsurcharges and credits\b",
    _I,
)
_COST = re.compile(
    r"\b(fuel|(?:purchased|wholesale) (?:power|gas|water)|power|gas|energy) (cost|adjustment|charge)", _I
)
_IN_LOWER_CASE = re.compile(
    r"\b(?:(?:wholesale|purchased) )?(?:fuel|power|gas|energy|water)(?: cost)? adjustment\b"
)
_LEFT_OUT = re.compile(
    r"\b(?:do|does) not include (?:the |any )?(?:\S+['’]s )?(?:monthly )?((?:\w+ ){1,2}(?:cost|adjustment))",
    _I,
)
_DISCRETION = re.compile(
    r"\bmay (?:be (?:subject|required|applied)|elect|apply|require)|\bnot (?:be )?(?:subject|appl)|\bexempt",
    _I,
)
_AT_COST = re.compile(
    r"\bat cost\b|\bas determined by|\bnegotiated\b|\bpass(?:ed)?[- ]through\b|\bmarket (?:price|rate)"
    r"|\bper contract\b",
    _I,
)
_CHARGE_NAME = re.compile(r"((?:[A-Z][\w-]* ){1,5}(?:[Cc]harges?|Supply|Cost))\b|^([A-Z][\w -]{2,40}):")
_BORROWED = re.compile(
    r"(?i:(?:\b(?:charges?|rates?|billed|charged)\b.{0,170}?\b(?:same as|identical to|equal to"
    r"|those (?:of|in|under)"
    r"|(?:set forth|specified|provided|stated|contained) (?:in|under)|in accordance with)|\bbilled "
    r"(?:under|at|on))"
    r"(?: \w+){0,5}? (?:rate schedule|schedule|rate)(?: no\.)?) \W?(?P<code>[A-Z\d][A-Z\d]*"
    r"(?:[-.][A-Z\d]+)*)\b"
)
_IS_RIDER = re.compile(r"rider|adjustment|surcharge|recovery|clause", _I)
_OPTIONAL = re.compile(
    r"\boption|\belect(?:s|ing)?\b|request|\bwho\b|voluntar|available|participat|referenc", _I
)
_TO_ALL = re.compile(
    r"\b(?:all|each|every) (?:\w+ ){0,3}(?:schedules?|rates|customers|bills|classes|kwh|kilowatt.hours)\b", _I
)
_TO_A_CLASS = re.compile(
    r"residential|commercial|industrial|lighting|\b(?:that|which|taking|served|receiving|with|within)\b", _I
)
_SCHEDULES = re.compile(
    r"\b(?:[Ss]chedules?|Rates?) (?:Nos?\. )?"
    rf"((?:{_CODE}|\d+)\b(?:(?:,|,? and|,? or) (?:{_CODE}|\d+)\b){{0,60}})"
)
_ELSEWHERE = re.compile(
    r"((?:[A-Z][\w-]{0,20} ){1,5}(?i:charge|cost)(?i:s)?)[\s.:–-]{1,200}(?i:see|as (?:shown|set forth) "
    r"(?:on|in)|refer to)"
    r" (?i:the )?(?i:sheet|page|leaf|rider|schedule|statement)"
)
_OCCASIONAL = re.compile(
    r"minimum|connect|return|payment|misc|other|special|facilit|extension|service charges", _I
)
_SHORT_LINE = 60


def read_adjustments(passage: Passage, *, priced: bool) -> Iterator[Provision]:
    """`priced` says that the passage has prices of its own, so its heading names nothing that is lacking."""
    if _TAX.search(passage.topic):
        yield Taxes("franchise fees" if "franchise" in passage.topic else "taxes", passage.lines[0].source())
    if passage.mentions("see ", "as shown", "set forth", "refer to"):
        yield from _priced_elsewhere(passage)
    on_topic = bool(_TOPIC.search(passage.topic)) and not _NOT_A_PRICE.search(passage.topic)
    if not on_topic and not passage.mentions(
        "adjustment", "rider", "surcharge", "not include", "recovery", "taxes"
    ):
        return
    found = [own for line in passage.body for own in _listed(line)]
    if len(found) < 2 or not (on_topic or any(_IS_RIDER.search(own.source.text) for own in found)):
        found = []
    rows = {own.source.text for own in found}
    for sentence in (
        passage.sentences
        if on_topic
        else passage.saying("adjustment", "rider", "surcharge", "not include", "recovery", "taxes")
    ):
        if not any(line.source().text in rows for line in sentence.lines if rows):
            found += _sentence(sentence, on_topic)
    if on_topic and not _PLAIN_HEADING.fullmatch(passage.topic):
        found = _under_own_heading(passage, found, priced)
    elif (
        on_topic
        and not priced
        and passage.sentences
        and not any(isinstance(own, Adjustment) for own in found)
    ):
        found += _unnamed(passage)
    yield from found


def _priced_elsewhere(passage: Passage) -> Iterator[Adjustment]:
    """A row that has a reference where its price would be."""
    for line in passage.lines:
        row = _ELSEWHERE.match(line.text)
        if row and not _NOT_A_PRICE.search(row[1].lower()) and not _OCCASIONAL.search(row[1]):
            sheet = _SHEET_NUMBER.search(line.text)
            name = row[1].title() if row[1].isupper() else row[1]
            yield Adjustment(name, line.source(), sheet=sheet["sheet"] if sheet else None)


def _listed(line: Line) -> Iterator[Adjustment | Taxes]:
    """A row of a list of riders, with its sheet before or after its name."""
    row = _LISTED.fullmatch(line.text) if re.search(r"sheet|page|leaf", line.text[:200], _I) else None
    name = row and (row["before"] or row["after"]).strip(" .,")
    if (
        not row
        or not name
        or (row["before"] and row["after"])
        or re.search(r"(?i)\b(?:see|on|in|continued|revised)\b", name)
    ):
        return
    coded = re.match(rf"Rider ({_CODE})\W+(.+)", name)
    bracketed = re.search(rf"\(({_CODE})\)", name)
    if _TAX.search(name) and not coded:
        yield Taxes(name, line.source())
    else:
        code = coded[1] if coded else bracketed[1] if bracketed else None
        yield Adjustment(coded[2] if coded else name, line.source(), code, row["sheet"])


def _sentence(sentence: Sentence, on_topic: bool) -> Iterator[Adjustment | Taxes]:
    text = sentence.printed
    if "taxes" in sentence.lower and re.search(r"\badded|subject to|addition|\bplus\b", sentence.lower):
        yield Taxes("taxes", sentence.source())
    if left_out := _LEFT_OUT.search(text):
        yield Adjustment(left_out[1][0].upper() + left_out[1][1:], sentence.source(left_out[1]))
    unlisted = _UNLISTED.search(text)
    if (
        not (on_topic or unlisted or _APPLIES.search(text))
        or _DISCRETION.search(text)
        or FOR_SOME.match(text)
    ):
        return
    if (
        not on_topic
        and re.search(r"minimum|\blate\b|not paid|eligible|available", sentence.lower)
        and "$" not in text
    ):
        return
    names = [found for found in _NAME.finditer(text) if not _NOT_A_PRICE.search(found["name"].lower())]
    names = [
        found
        for found in names
        if not _PLAIN_HEADING.fullmatch(found["name"].lower().replace("electric ", ""))
    ]
    sheet = _SHEET_NUMBER.search(text) if len(names) == 1 else None
    for found in names:
        after = _CODE_AFTER.match(text, found.end())
        code = found["code"] or found["inner"] or found["middle"] or (after[1] if after else None)
        yield Adjustment(
            found["name"], sentence.source(found["name"][:20]), code, sheet["sheet"] if sheet else None
        )
    yield from _by_code(sentence, names)
    if unlisted:
        yield Adjustment("Other riders and adjustments", sentence.source(unlisted[0][:20]), unlisted=True)


def _by_code(sentence: Sentence, names: list[re.Match[str]]) -> Iterator[Adjustment]:
    """Riders given by code alone, and a clause named in lower case, which a single code goes with."""
    codes = [
        code
        for rider in _RIDER.finditer(sentence.printed)
        if not any(found.start() - 30 < rider.start() < found.end() + 3 for found in names)
        for code in re.findall(rf"{_CODE}|\d+", rider["codes"])
    ]
    if not names and (plain := _IN_LOWER_CASE.search(sentence.printed)):
        yield Adjustment(
            plain[0].capitalize(), sentence.source(plain[0]), codes.pop() if len(codes) == 1 else None
        )
    yield from (Adjustment(f"Rider {code}", sentence.source(code), code) for code in codes)


def _under_own_heading(
    passage: Passage, found: list[Adjustment | Taxes], priced: bool
) -> list[Adjustment | Taxes]:
    """A section headed by one clause's name refers to that clause, in whatever words."""
    named = [own for own in found if isinstance(own, Adjustment) and not own.unlisted]
    if any(not _IN_LOWER_CASE.fullmatch(own.name[0].lower() + own.name[1:]) for own in named):
        return found
    fixed_price = priced and not passage.mentions("increase", "decrease", "plus or minus", "above or below")
    if fixed_price or not passage.sentences or _DISCRETION.search(passage.sentences[0].printed):
        return found
    heading = re.sub(r"(?i)^(?:\w{1,3}[.)] )?(?:application of )?", "", passage.heading)
    code = re.search(rf" ?\(({_CODE})\)", heading)
    name = heading.replace(code[0], "") if code else heading
    sheet = _SHEET_NUMBER.search(" ".join(sentence.printed for sentence in passage.sentences))
    own = Adjustment(
        name.title() if name.isupper() else name,
        passage.lines[0].source(),
        code and code[1],
        sheet and sheet["sheet"],
    )
    return [own, *(other for other in found if isinstance(other, Taxes))]


def _unnamed(passage: Passage) -> Iterator[Adjustment]:
    for sentence in passage.sentences:
        if cost := _COST.search(sentence.printed):
            yield Adjustment(f"{cost[1].capitalize()} cost adjustment", sentence.source(cost[0]))
            return
    if not _TAX.search(passage.sentences[0].printed) and not re.match(
        r"(?i)none|not appl", passage.sentences[0].printed
    ):
        yield Adjustment("Other riders and adjustments", passage.lines[0].source(), unlisted=True)


def read_unpriced_charges(passage: Passage, following: Passage | None) -> Iterator[Adjustment]:
    """A rate with words where its price would be. In capitals, they pass for the next heading."""
    lines = [*passage.lines, *(following.lines[:1] if following else ())]
    for before, line in zip([None, *lines], lines, strict=False):
        found = _AT_COST.search(line.text)
        if (
            not found
            or "$" in line.text
            or (len(line.text) > _SHORT_LINE and "market" not in found[0].lower())
        ):
            continue
        named = _CHARGE_NAME.search(line.text, 0, found.start()) or (
            before and _CHARGE_NAME.search(before.text)
        )
        if named:
            yield Adjustment(named[1] or named[2], line.source(*found.span()), own=True)


def read_borrowed_charges(passage: Passage, schedule: str | None) -> Iterator[ChargesFrom]:
    for sentence in passage.saying("schedule", "rate "):
        found = _BORROWED.search(sentence.printed)
        for_some = FOR_SOME.match(sentence.printed) or re.search(r"\b(?:who|until|may|if)\b", sentence.lower)
        if found and found["code"] != schedule and not for_some:
            yield ChargesFrom(found["code"], sentence.source(found["code"]))


def read_scope(passage: Passage, title: str | None) -> Iterator[RiderScope]:
    """Whom a rider is compulsory for."""
    if "applica" not in passage.topic or not _IS_RIDER.search(title or "") or not passage.sentences:
        return
    sentence = passage.sentences[0]
    if _OPTIONAL.search(sentence.printed):
        return
    included, _, excepted = re.sub(
        r"(?i)\b(?:except|excluding|other than)\b", "\n", sentence.printed
    ).partition("\n")
    named, others = (
        tuple(code for found in _SCHEDULES.finditer(text) for code in re.findall(rf"{_CODE}|\d+", found[1]))
        for text in (included, excepted)
    )
    if named or _TO_ALL.search(included):
        confined = not named and _TO_A_CLASS.search(included)
        yield RiderScope(sentence.source(), named, others, bool(confined or (excepted and not others)))
