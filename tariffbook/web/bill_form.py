"""The bill form: a field for each thing that a schedule needs, and the way back to `TariffBook.bill`."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from tariffbook.book.arguments import as_number
from tariffbook.model.bill import Bank, BillNeeds, Need
from tariffbook.model.errors import WrongCall
from tariffbook.web.forms import typed_list, typed_number, typed_pairs

_LABELS = {
    "kwh": "kWh",
    "kw": "kW",
    "kva": "kVA",
    "prior-kw": "Earlier demands",
    "exported-kwh": "Exported kWh",
}


class Question(NamedTuple):
    field: str
    label: str
    hint: str
    need: Need


def questions(needs: BillNeeds) -> list[Question]:
    return [
        Question(
            f"{need.flag}:{need.name or ''}",
            " ".join(filter(None, (need.name, _LABELS.get(need.flag)))),
            need.description + (", parted by spaces; ? for one not known" if need.flag == "prior-kw" else ""),
            need,
        )
        for need in needs.inputs
    ]


def terms(query: QueryParams) -> dict[str, Any]:
    """What decides the needs, besides the schedule and the dates."""
    return {
        "options": [option for option in query.getlist("option") if option],
        "riders": typed_list(query.get("riders", "")),
        "base_only": "base_only" in query,
        "filing": query.get("filing") or None,
    }


def figures(query: QueryParams, asked: list[Question], *, metered: bool) -> dict[str, Any]:
    """Only what is asked now: a figure left over from other dates or options is not billed unseen."""
    given: dict[str, dict[Any, str]] = defaultdict(dict)
    for question in asked:
        if text := query.get(question.field, "").strip():
            given[question.need.flag][question.need.name] = text
    numbers = {flag: {name: typed_number(text) for name, text in own.items()} for flag, own in given.items()}
    banked = (as_number(typed_number(query.get(name, "")) or 0, "Credit") for name in ("bank", "bank_kwh"))
    if metered and numbers.get("kwh"):
        raise WrongCall("Give either a usage file or kWh, not both. Clear one of them.")
    return {
        "kwh": numbers.get("kwh"),
        "kw": numbers.get("kw"),
        "kva": numbers.get("kva", {}).get(None),
        "exported_kwh": numbers.get("exported-kwh", {}).get(None),
        "quantities": numbers.get("quantity"),
        "facts": numbers.get("set"),
        "factors": numbers.get("factor", {})
        | typed_pairs(query.get("factors", ""), "Other factors", "PCA=0.004"),
        "prior_kw": {period: _demands(text) for period, text in given["prior-kw"].items()},
        "taxes": typed_pairs(query.get("taxes", ""), "Taxes", "Sales tax=6; Franchise fee=2.5"),
        "bank": Bank(*banked),
        "proration": query.get("proration") or "days",
        "bill_date": query.get("bill_date") or None,
    }


def _demands(text: str) -> list[str | None]:
    words = re.split(r"[,;]?\s+|;", text)
    if len(words) == 1 and re.search(r",\d{3}\b", text):
        raise WrongCall(
            f"Earlier demands: {text!r} could be one month or several. Part the months by spaces."
        )
    return [
        None if word == "?" else typed_number(word)
        for word in (text.split(",") if len(words) == 1 else words)
    ]
