"""Values as a reviewer types them, on the command line, in a form or in a schedule file."""

import dataclasses
import json
import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any, get_args

from pydantic import ValidationError
from rapidfuzz import process

from tariffbook.model.component import Block, Certainty, Choice, Component, Kind
from tariffbook.model.errors import WrongCall
from tariffbook.model.months import YEARS
from tariffbook.model.provision import Provision
from tariffbook.model.source import Source
from tariffbook.store.codec import adapter
from tariffbook.store.edits import with_fields

Fields = Mapping[str, object]

PRICE = ("label", "kind", "amount", "per", "block", "within", "season", "period", "option", "role")
PRICE_EXTRAS = ("measure", "starts", "ends")
HEADER = ("number", "revision", "cancels", "effective", "schedule", "title", "book", "applies_to", "blank")
HEADER_EXTRAS = ("cancels_number", "issued", "docket", "order", "informational", "copy")
FILING = ("utility", "status", "filed", "docket", "order", "approved", "document_number", "replaces")

_PROVISIONS = {kind.__dataclass_fields__["type"].default: kind for kind in get_args(Provision)}
_NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3}){1,4}|\d{1,12})(?:\.\d{1,12})?|\.\d{1,12}"
_AMOUNT = re.compile(rf"([-−]?)\$?({_NUMBER})")
_BLOCK = re.compile(rf"({_NUMBER}) ?[-–] ?({_NUMBER})?(?: ([A-Za-z-]+))?(?: per (\w+))?")
_DATES = ("effective", "issued", "filed", "approved", "starts", "ends")
_TIMES = ("day", "month", "year")
_DEMAND = ("kW", "kVA", "kVAR", "MW", "hp")
_ENERGY = (
    "kWh",
    "MWh",
    "kVAh",
    "kVARh",
    "therm",
    "Dth",
    "MMBtu",
    "ccf",
    "Mcf",
    "cf",
    "kgal",
    "cgal",
    "gallon",
)
_UNITS = {
    **dict.fromkeys(_TIMES, Kind.FIXED),
    **dict.fromkeys(_DEMAND, Kind.DEMAND),
    **dict.fromkeys((*_ENERGY, "acre-foot"), Kind.ENERGY),
    **dict.fromkeys(("each", "hour", "foot", "mile", "watt", "acre"), Kind.FEE),
    "percent": Kind.PERCENT,
}


def checked(given: Fields, allowed: Collection[str]) -> dict[str, Any]:
    """The fields under their own names, with empty text as None."""
    fields: dict[str, Any] = {}
    for typed, value in given.items():
        name = typed.strip().lower().replace("-", "_")
        if name not in allowed:
            raise WrongCall(f"{typed!r} is not a field here. {_hint(name, allowed)}")
        fields[name] = (value.replace("\0", "").strip() or None) if isinstance(value, str) else value
        # pydantic would take a bare number for seconds since 1970.
        if name in _DATES and fields[name] is not None:
            found = re.fullmatch(r"(\d{4})-\d\d-\d\d", str(fields[name]))
            if not found or int(found[1]) not in YEARS:
                raise WrongCall(f"{name}: {value!r} is not a date of a tariff. Write it as YYYY-MM-DD.")
    return fields


def _hint(word: str, choices: Collection[str]) -> str:
    close = process.extractOne(word, list(choices), score_cutoff=80)
    return f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(choices)}."


def validated(value: Any, fields: dict[str, Any]) -> Any:
    """A model value, or a new one of a model class, with the fields set."""
    try:
        return (
            adapter(value).validate_python(fields) if isinstance(value, type) else with_fields(value, fields)
        )
    except ValidationError as error:
        first = error.errors()[0]
        name = ".".join(map(str, first["loc"]))
        if first["type"] == "missing" or first["input"] is None:
            raise WrongCall(f"{name} needs a value.") from None
        raise WrongCall(f"{name}: {first['input']!r} won't do. {first['msg']}.") from None


def plain_fields(value: Any, names: Collection[str]) -> dict[str, object]:
    dumped = adapter(type(value)).dump_python(value, mode="json", include=set(names))
    return {name: dumped[name] for name in names if name in dumped}


def price_fields(component: Component) -> dict[str, object]:
    fields = plain_fields(component, (*PRICE, *PRICE_EXTRAS))
    fields["amount"] = f"{component.amount:f}"
    fields["block"], fields["within"] = _block_text(component.block), _block_text(component.within)
    fields["option"] = "; ".join(f"{choice.axis}: {choice.name}" for choice in component.choices)
    return {name: value for name, value in fields.items() if value}


def _block_text(block: Block | None) -> str | None:
    if block is None:
        return None
    end = "" if block.end is None else f"{block.end:f}"
    return f"{block.start:f}-{end} {block.unit}" + (f" per {block.scale}" if block.scale else "")


def price_with(old: Component | None, given: Fields, source: Source) -> Component:
    """The price with the fields changed, or a new one. It is marked as corrected."""
    fields = checked(given, (*PRICE, *PRICE_EXTRAS))
    if fields.get("amount") is not None:
        fields |= {"amount": _amount(fields["amount"]), "alternatives": ()}
    elif old and old.certainty is Certainty.AMBIGUOUS and "amount" not in fields:
        raise WrongCall(f"The amount of {old.label} is ambiguous. Give the amount as well.")
    if fields.get("per") is not None and (old is None or fields["per"] != old.per):
        fields["per"] = _unit(fields["per"])
        if old is None or old.kind is _UNITS.get(old.per):
            fields["kind"] = fields.get("kind") or _UNITS[fields["per"]]
    per = fields.get("per") or (old.per if old else "")
    for name in {"block", "within"} & fields.keys():
        fields[name] = fields[name] and _block(str(fields[name]), per)
    if "option" in fields:
        fields["choices"] = _choices(str(fields.pop("option") or ""), old)
    fields |= {
        name: str(fields[name]).lower() for name in ("season", "period", "kind", "role") if fields.get(name)
    }
    fields |= {
        name: empty for name, empty in (("measure", ""), ("role", "charge")) if fields.get(name, 1) is None
    }
    if old is None and not {"label", "amount", "per"} <= fields.keys():
        raise WrongCall("A new price needs label, amount and per.")
    new: Component = validated(
        old or Component, fields | {"source": source, "certainty": Certainty.CORRECTED}
    )
    if new.starts and new.ends and new.ends <= new.starts:
        raise WrongCall(f"ends: {new.ends} is not after starts, {new.starts}.")
    return new


def _amount(value: object) -> Decimal:
    found = _AMOUNT.fullmatch(f"{value:f}" if isinstance(value, Decimal) else str(value).replace(" ", ""))
    if not found:
        raise WrongCall(
            f"amount: {str(value)[:40]!r} is not a number of dollars. Write 10.19 cents as 0.1019."
        )
    return Decimal(("-" if found[1] else "") + found[2].replace(",", ""))


def _unit(value: object) -> str:
    typed = str(value).lower()
    unit = next((unit for unit in _UNITS if unit.lower() in (typed, typed.removesuffix("s"))), None)
    if unit is None:
        raise WrongCall(f"per: {value!r} is not a unit. {_hint(str(value), _UNITS)}")
    return unit


def _block(text: str, per: str) -> Block:
    found = _BLOCK.fullmatch(" ".join(text.split()))
    start, end = (bound and _amount(bound) for bound in found.group(1, 2)) if found else (None, None)
    if not (found and isinstance(start, Decimal)) or (isinstance(end, Decimal) and end <= start):
        raise WrongCall(f"block: {text!r} is not a rising range. Write 0-1000, 1000- or 0-200 kWh per kW.")
    unit = _unit(found[3]) if found[3] else per if per in (*_DEMAND, *_ENERGY) else "kWh"
    return Block(start, end if isinstance(end, Decimal) else None, unit, found[4] and _unit(found[4]))


def _choices(text: str, old: Component | None) -> tuple[Choice, ...]:
    axis = old.choices[0].axis if old and len(old.choices) == 1 else "option"
    pairs = [part.split(":", 1) if ":" in part else (axis, part) for part in text.split(";") if part.strip()]
    return tuple(Choice(own.strip(), name.strip()) for own, name in pairs)


def provision_fields(provision: Provision) -> dict[str, object]:
    own = dataclasses.fields(provision)
    names = [
        field.name
        for field in own
        if field.name != "source" and getattr(provision, field.name) != field.default
    ]
    return plain_fields(provision, ["type", *names])


def provision_with(old: Provision | None, given: Fields, source: Source) -> Provision:
    """The term with the fields changed, or a new one of the `type` given. Lists may be typed as JSON."""
    name = str(given.get("type") or (old.type if old else ""))
    if name not in _PROVISIONS:
        raise WrongCall(f"type: {name!r} is not a type of term. {_hint(name, _PROVISIONS)}")
    kind = _PROVISIONS[name]
    own = {field.name: field for field in dataclasses.fields(kind) if field.name != "source"}
    fields = checked(given, own)
    for field, value in fields.items():
        if isinstance(value, str) and value.startswith(("[", "{")) and own[field].type is not str:
            try:
                fields[field] = json.loads(value, parse_float=Decimal)
            except ValueError:
                raise WrongCall(f"{field}: {value!r} is not JSON. Write a list as [6, 7, 8].") from None
        elif value is None and own[field].default is not dataclasses.MISSING:
            fields[field] = own[field].default
    new: Provision = validated(old if isinstance(old, kind) else kind, fields | {"source": source})
    return new


def differences(old: Fields, new: Fields) -> str:
    """The change in words. Setting what was there already confirms it."""
    changed = [name for name in {**old, **new} if old.get(name) != new.get(name)]
    words = [f"{name} {_words(old.get(name))} to {_words(new.get(name))}" for name in changed]
    return ", ".join(words) or "confirmed as read"


def _words(value: object) -> str:
    return "none" if value is None else str(value)


def price_change(old: Component | None, new: Component | None) -> str:
    if old and new:
        doubt = {"amount": " or ".join(f"{one:f}" for one in old.alternatives)} if old.alternatives else {}
        return f"{old.label}: {differences(price_fields(old) | doubt, price_fields(new))}"
    either = old or new
    return (
        f"{'removed' if old else 'added'} {either.label}, {either.amount:f} per {either.per}"
        if either
        else ""
    )


def term_change(old: Provision | None, new: Provision | None) -> str:
    if old and new:
        return f"{old.type} term: {differences(provision_fields(old), provision_fields(new))}"
    either = old or new
    return f"{'removed' if old else 'added'} term {json.dumps(provision_fields(either))}" if either else ""
