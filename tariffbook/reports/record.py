"""Corrections, factors and the result of a check, as JSON and as tables."""

import json
from collections.abc import Sequence
from datetime import timedelta

from tariffbook.model.record import Correction, Editable, Factor, Verification
from tariffbook.reports.shapes import Json, date_text, decimal_text, source_json
from tariffbook.reports.table import Table, cell_text


def editable_json(editable: Editable) -> Json:
    return {
        "ref": editable.ref,
        "version": editable.version,
        "kind": editable.kind,
        "fields": dict(editable.fields),
        "certainty": editable.certainty,
        "alternatives": [decimal_text(amount) for amount in editable.alternatives],
        "source": source_json(editable.source),
    }


def _values(editable: Editable) -> str:
    if editable.kind == "unread" and editable.source:
        return editable.source.text
    shown = {name: value for name, value in editable.fields.items() if (name, value) != ("role", "charge")}
    return ", ".join(f"{name}={v if isinstance(v, str) else json.dumps(v)}" for name, v in shown.items())


def editables_table(editables: Sequence[Editable]) -> Table:
    rows = [
        (
            one.ref,
            _values(one),
            " or ".join(map(cell_text, one.alternatives)) or one.certainty,
            str(one.source or ""),
            one.version if one.kind in ("sheet", "filing") else None,
        )
        for one in editables
    ]
    return Table(("Ref", "Values", "Certainty", "Source", "Version"), rows)


def correction_json(correction: Correction) -> Json:
    return {
        "id": correction.id,
        "at": correction.at.isoformat(),
        "who": correction.who,
        "why": correction.why,
        "what": correction.what,
        "filing": correction.filing,
        "undone": correction.undone,
        "applies": correction.applies,
    }


def corrections_table(corrections: Sequence[Correction]) -> Table:
    rows = [
        (
            *(one.id, f"{one.at:%Y-%m-%d %H:%M} UTC", one.who, one.what, one.why),
            "undone" if one.undone else None if one.applies else "its sheet is no longer found",
        )
        for one in corrections
    ]
    return Table(("Id", "When", "Who", "What", "Why", "State"), rows, empty="No corrections.")


def factor_json(factor: Factor) -> Json:
    return {
        "code": factor.code,
        "from": date_text(factor.starts),
        "until": date_text(factor.ends),
        "amount": decimal_text(factor.amount),
        "per": factor.per,
        "schedule": factor.schedule,
        "source": source_json(factor.source),
    }


def factors_table(factors: Sequence[Factor]) -> Table:
    rows = [
        (
            one.code,
            one.starts,
            one.ends and one.ends - timedelta(1),
            one.amount,
            one.per,
            one.schedule,
            str(one.source),
        )
        for one in factors
    ]
    columns = ("Code", "From", "Through", "Amount", "Per", "Schedule", "Source")
    return Table(columns, rows, empty="No factors. Add some with `tariffbook factors import`.")


def verification_json(result: Verification) -> Json:
    return {"documents": result.documents, "filings": result.filings, "problems": list(result.problems)}


def verification_words(result: Verification) -> str:
    checked = f"Filings checked: {result.filings}. Documents checked: {result.documents}."
    return "\n".join([*result.problems, f"{checked} Problems: {len(result.problems) or 'none'}."])
