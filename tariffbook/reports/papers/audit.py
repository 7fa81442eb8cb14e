"""The audit as one HTML page that needs no other file, and prints."""

import io
from base64 import b64encode
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from PIL import Image

from tariffbook.model.changes import RateChange
from tariffbook.model.finding import FilingAudit, Outcome, Rule, Severity
from tariffbook.model.phrases import counted, in_series
from tariffbook.reports.papers import prose
from tariffbook.reports.papers.dossier import Dossier, Evidence, Written
from tariffbook.reports.rules import RULES
from tariffbook.reports.table import conditions

_MOST_ILLUSTRATED = 150
_MOST_LISTED = 20
_COLOURS = 64


@dataclass
class _Coverage:
    """What one rule made of the filing."""

    counts: Counter[Outcome] = field(default_factory=Counter)
    reasons: dict[str, list[str]] = field(default_factory=dict)
    """Each reason for not checking, with the sheets that it applies to."""


def write(dossier: Dossier) -> Written:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: prose.printable(value) if type(value) is str else value,
    )
    marks, cited = _document_marks(dossier)
    page = environment.get_template("audit.html").render(
        dossier=dossier,
        summary=list(_summary(dossier)),
        listed=dict(list(dossier.standing.items())[:_MOST_LISTED]),
        marks=marks,
        cited=cited,
        shared_notes=_shared_notes(dossier),
        evidence=_evidence(dossier),
        changes=_by_schedule(dossier),
        coverage=_coverage(dossier.audit),
        rules=RULES,
        prose=prose,
        applies=_applies,
        embedded=_embedded,
    )
    return page.encode(), dossier.warnings


def _summary(dossier: Dossier) -> Iterator[str]:
    counts = Counter(finding.severity for finding in dossier.standing.values())
    found = [counted(counts[severity], severity) for severity in Severity if counts[severity]]
    yield f"The audit found {in_series(found)}." if found else "The audit has no fault to report."
    if dossier.dismissed:
        yield f"Review dismissed {counted(len(dossier.dismissed), 'finding')}."
    changes = dossier.audit.changes
    kinds = Counter("new" if not c.old else "dropped" if not c.new else "changed" for c in changes)
    if kinds:
        verbs = {kind: "is" if kinds[kind] == 1 else "are" for kind in ("changed", "new", "dropped")}
        parts = [f"{kinds[kind]:,} {verb} {kind}" for kind, verb in verbs.items() if kinds[kind]]
        yield f"Among the charges, {in_series(parts)}."
    rises = sorted(b.percent for impact in dossier.impacts for b in impact.bills if b.percent is not None)
    if rises:
        span = " to ".join(map(prose.percent, dict.fromkeys((rises[0], rises[-1]))))
        yield f"The typical bills below change by {span}."
    if any(check.outcome is Outcome.NOT_CHECKED for check in dossier.audit.checks):
        yield "Some checks could not be made; the last table says which."


def _document_marks(dossier: Dossier) -> tuple[dict[str, str], list[tuple[str, str]]]:
    """A short mark for each document that the rate changes cite, and each mark's file."""
    changes = dossier.audit.changes
    sides = [*(change.new for change in changes), *(change.old for change in changes)]
    files = {side.source.document: side.source.file for side in sides if side}
    marks = {document: f"[{index}]" for index, document in enumerate(files, 1)}
    return marks, [(files[document], mark) for document, mark in marks.items()]


def _applies(change: RateChange) -> str:
    now, before = conditions(change.component), conditions(change.old or change.component)
    if now != before:
        return f"{now} (was: {before or 'unconditional'})".strip()
    return "" if now.casefold() in change.component.label.casefold() else now


def _shared_notes(dossier: Dossier) -> list[str]:
    """Those that hold for every bill, to be said once."""
    notes = [dossier.bill_notes(impact) for impact in dossier.impacts if impact.bills]
    return [note for note in notes[0] if all(note in own for own in notes)] if notes else []


def _evidence(dossier: Dossier) -> dict[int, list[Evidence]]:
    """For the gravest findings only, where there are so many that the file could not be mailed."""
    chosen, evidence = list(dossier.standing.items())[:_MOST_ILLUSTRATED], {}
    for number, finding in chosen:
        evidence[number] = dossier.evidence(finding)
        dossier.progress("Drawing pages", number, len(chosen))
    return evidence


def _embedded(png: bytes) -> str:
    output = io.BytesIO()
    with Image.open(io.BytesIO(png)) as picture:
        picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(output, "PNG")
    return f"data:image/png;base64,{b64encode(output.getvalue()).decode()}"


def _by_schedule(dossier: Dossier) -> dict[str, list[RateChange]]:
    sheets = [sheet for sheet in reversed(dossier.audit.filing.sheets) if sheet.title]
    by_code = {sheet.schedule: sheet.title for sheet in sheets if sheet.schedule}
    by_number = {sheet.number: sheet.title for sheet in sheets if sheet.number}
    grouped: dict[str, list[RateChange]] = {}
    for change in dossier.audit.changes:
        title = by_code.get(change.schedule or "") or by_number.get(change.sheet or "")
        grouped.setdefault(prose.titled(change.schedule, title) or "Other sheets", []).append(change)
    return grouped


def _coverage(audit: FilingAudit) -> dict[Rule, _Coverage]:
    coverage, checks = {rule: _Coverage() for rule in Rule}, audit.checks
    for rule, _, outcome in {(check.rule, check.subject, check.outcome) for check in checks}:
        coverage[rule].counts[outcome] += 1
    for rule, own in coverage.items():
        # A rule that finds a fault does not always record a check beside it.
        faults = (one for one in audit.findings if one.rule is rule and one.severity is not Severity.NOTE)
        own.counts |= Counter({Outcome.FINDINGS: len({(one.sheet, one.schedule) for one in faults})})
    for check in checks:
        if check.outcome is Outcome.NOT_CHECKED:
            sheets = coverage[check.rule].reasons.setdefault(prose.outward(check.detail), [])
            sheets += filter(None, [check.subject])
    return coverage
