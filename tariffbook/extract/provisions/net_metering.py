"""Net metering: the credit for exports, what it offsets, and what becomes of the rest."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.extract.provisions.prose import Passage, Sentence
from tariffbook.model.months import find_stretches
from tariffbook.model.provision import NetMetering

_I = re.IGNORECASE
_WORDS = (
    "generat",
    "export",
    "net meter",
    "net energy",
    "excess energy",
    "net excess",
    "renewable energy produced",
)
_EXPORTS = re.compile(
    r"\bexport|\b(?:excess|surplus|net) (?:\w+ )?(?:generation|energy|electricity|kwh|kilowatt.hours)"
    r"|\b(?:generated|produced)\b.{0,60}\b(?:delivered|supplied|fed)\b|\b(?:delivered|fed) (?:back )?"
    r"(?:in)?to the (?:\w+ )?grid",
    _I,
)
_PAID = re.compile(r"\bcredit|\bpa(?:ys?|id)\b|purchase|compensat", _I)
_PER_KWH = re.compile(r"\)? ?(?:per |/ ?)(?:kwh|kilowatt.hour)", _I)
_NETS = re.compile(
    r"\b(?:offsets?|reduces?|netted against|subtracted from|deducted from)\b.{0,40}\b(?:consumption|usage"
    r"|kwh|kilowatt.hours|(?:energy|electricity) (?:supplied|delivered|used|taken))"
    r"|\bbilled (?:only )?(?:for|on) the net (?:kwh|energy|kilowatt|electricity|consumption|usage)",
    _I,
)
_CARRIED = re.compile(
    r"\bcarr(?:y|ied|ies) (?:\w+ )?(?:forward|over)|\broll(?:ed|s)? (?:over|forward)|\bbanked\b"
    r"|\b(?:credit|appli)ed\b.{0,50}\b(?:subsequent|next|following|future|later|succeeding) (?:\w+ )?"
    r"(?:bill|month)",
    _I,
)
_AS_KWH = re.compile(
    r"\b(?:kwh|kilowatt.hours?) (?:credit|bank)|\b(?:excess|surplus|unused|net) (?:\w+ )?"
    r"(?:kwh|kilowatt.hours)",
    _I,
)
_ENERGY_ONLY = re.compile(r"\bonly\b.{0,40}\benergy charges?|\benergy charges? only", _I)
_NOT_FIXED = re.compile(
    r"\b(?:not|no|never)\b.{0,50}\b(?:offset|reduce|appl\w+)\b.{0,40}\b(?:customer|fixed|basic|service"
    r"|facilities|minimum) (?:\w+ )?(?:charge|bill)"
    r"|\b(?:still|always|continue to) (?:pay|be billed).{0,40}\b(?:customer|fixed|basic|service"
    r"|facilities) (?:\w+ )?charge",
    _I,
)
_LEFT_OVER = re.compile(r"\b(?:unused|remaining|accumulated|balance|bank)|true.up", _I)
_FORFEITED = re.compile(
    r"forfeit|expire|revert|granted to|(?:re)?set to zero|without (?:any )?(?:compensation|payment)|zeroed",
    _I,
)
_PAID_OUT = re.compile(r"\bpa(?:y|id)\b|refund|\bcheck\b|purchase|cash", _I)
_CLAUSE_PRICE = re.compile(r"(?i:base (?:\w+ ){0,3}(?:cost|power)).{0,60}?\b([A-Z]{2,6})\b.{0,30}\bplus\b")
_DECEMBER = 12


def read_net_metering(passages: Sequence[Passage]) -> Iterator[NetMetering]:
    """One provision for the sheet, since its terms are spread over sentences and sections."""
    if not any(passage.mentions(*_WORDS) for passage in passages):
        return
    if not any(passage.mentions("net meter") or _EXPORTS.search(passage.lower) for passage in passages):
        return
    rule: NetMetering | None = None
    for passage in passages:
        if not passage.mentions("credit", "net ", "excess", "export") or re.search(
            r"availab|requirement", passage.topic
        ):
            continue
        before = None
        for sentence in passage.sentences:
            blank = NetMetering(sentence.source())
            if (read := _with(rule or blank, sentence, before)) != blank:
                rule = read
            before = sentence
    if rule:
        yield rule


def _with(rule: NetMetering, sentence: Sentence, before: Sentence | None) -> NetMetering:
    text = sentence.printed
    if rule.price is None and (priced := _price(sentence, before)):
        rule = replace(rule, price=priced[0], source=sentence.source(priced[1]))
    if _EXPORTS.search(text) and (clause := _CLAUSE_PRICE.search(text)):
        rule = replace(rule, price_clause=clause[1])
    if _NETS.search(text) and re.search(r"generat|produc|export|\bnet\b", sentence.lower):
        rule = replace(rule, nets_energy=True)
    if _CARRIED.search(text):
        as_kwh = bool(_AS_KWH.search(text)) and not re.search(r"dollar|\$|monetary", sentence.lower)
        rule = replace(
            rule,
            carries_forward=True,
            banks_energy=rule.banks_energy or as_kwh,
            nets_energy=rule.nets_energy or as_kwh,
        )
    if "credit" in sentence.lower and (_ENERGY_ONLY.search(text) or _NOT_FIXED.search(text)):
        rule = replace(rule, offsets="energy" if _ENERGY_ONLY.search(text) else "all but fixed")
    if _LEFT_OVER.search(text) and (month := _true_up_month(text)):
        if _FORFEITED.search(text):
            rule = replace(rule, true_up_month=month, true_up="forfeited", carries_forward=True)
        elif _PAID_OUT.search(text):
            rule = replace(rule, true_up_month=month, true_up="paid", carries_forward=True)
    return rule


def _price(sentence: Sentence, before: Sentence | None) -> tuple[Decimal, str] | None:
    text = sentence.text
    if sum(amount.form.is_money for amount in find_amounts(text)) > 1 or any(
        "\t" in line.text for line in sentence.lines[1:]
    ):
        return None  # A table, in which the word "credit" may belong to another row.
    amounts = [a for a in find_amounts(text) if a.form.is_money and a.value and _PER_KWH.match(text, a.end)]
    if len(amounts) != 1 or amounts[0].value is None:
        return None
    # A bare "Rate: ..." takes its meaning from the sentence before.
    context = before.printed if before and re.match(r"(?i)(?:the )?(?:current )?rate\b", text) else ""
    context += text[max(0, amounts[0].start - 200) : amounts[0].end + 100]
    return (
        (abs(amounts[0].value), amounts[0].figure)
        if _EXPORTS.search(context) and _PAID.search(context)
        else None
    )


def _true_up_month(text: str) -> int | None:
    if stretches := find_stretches(text):
        return stretches[0].dates[-1].last_month
    return _DECEMBER if re.search(r"end of (?:each|the|every) calendar year", text, _I) else None
