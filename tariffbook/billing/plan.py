"""A bill with everything settled but its figures, so that many bills can share the work."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from tariffbook.billing import formulas, units
from tariffbook.billing.charges import cents
from tariffbook.billing.choices import listed
from tariffbook.billing.clauses import Clause, input_prefixes
from tariffbook.billing.exports import Exports
from tariffbook.billing.figures import FACTS, HUNDRED, ZERO, Figures, Gauge, Meter, check_usage
from tariffbook.billing.notes import Notes
from tariffbook.billing.parts import Part
from tariffbook.billing.unmetered import estimated
from tariffbook.model.bill import Bank, Bill, BillInputs, BillLine, BillTerms, LineKind
from tariffbook.model.errors import WrongCall
from tariffbook.model.numbering import code_key
from tariffbook.model.tariff import Tariff

EXPORT_CODE = "export"

Assignment = tuple[list[tuple[Clause, list[str]]], Notes]
"""Each clause with the codes of the factors that were given for it."""

_NO_DOLLARS = Decimal("0.00")


@dataclass(slots=True)
class Plan:
    terms: BillTerms
    parts: Sequence[Part]
    gauges: Sequence[Gauge]
    clauses: Sequence[Clause]
    exports: Exports | None
    export_clause: Clause | None
    taxes: Sequence[str]
    possible: Mapping[str, str]
    notes: Notes
    other_clause: Callable[[str], Clause | None]
    """The clause for a code that the schedule doesn't refer to."""
    _assignments: dict[object, Assignment] = field(default_factory=dict)

    @property
    def tariffs(self) -> tuple[Tariff, ...]:
        return tuple(part.stretch.tariff for part in self.parts)

    def bill(self, inputs: BillInputs, meter: Meter | None = None, *, strict: bool = True) -> Bill:
        """Price one account's figures. Unless `strict`, inputs that it has no use for are passed over."""
        terms, tariff = self.terms, self.parts[0].stretch.tariff
        figures = Figures(inputs, (terms.start, terms.end), self.gauges[0], meter)
        notes = figures.notes
        notes.add(self.notes)
        exported = self.exports.net(figures) if self.exports else ZERO
        lines: list[BillLine] = []
        for part, gauge in zip(self.parts, self.gauges, strict=True):
            figures.follow(gauge)
            rates = part.rates(figures)
            check_usage(figures.usage, rates.periods)
            notes.add(rates.selection.notes)
            lines += rates.lines(figures)
        if self.clauses or self.possible or inputs.factors:
            lines += self._adjustments(figures, lines, strict)
        bank = self._settle_exports(figures, exported, lines)
        total = sum([line.amount for line in lines], _NO_DOLLARS)
        if inputs.taxes:
            lines += _tax_lines(inputs.taxes, max(total, ZERO))
            total = sum([line.amount for line in lines], _NO_DOLLARS)
        elif self.taxes:
            notes.assumptions.append(f"Not included, since no --tax was given: {'; '.join(self.taxes)}.")
        if strict:
            self._check_names(figures)
        return Bill(
            tariff.utility,
            tariff.schedule,
            terms.start,
            terms.end,
            tuple(lines),
            total,
            tuple(dict.fromkeys(notes.missing)),
            tuple(dict.fromkeys(notes.assumptions)),
            tuple(dict.fromkeys(notes.warnings)),
            bank,
            figures.carried,
        )

    def takes_factor(self, code: str) -> bool:
        """Whether a factor of that code plays a part in a bill that is not `strict`."""
        try:
            assigned, _ = self._assign([code], strict=False)
        except WrongCall:
            return True
        return any(codes for _, codes in assigned) or bool(self.exports and self._prices_exports(code))

    def knows_fact(self, name: str) -> bool:
        return code_key(name) in map(code_key, self._known_facts())

    def _known_facts(self) -> list[str]:
        return [*FACTS, *(c.fact for c in self.clauses if c.adjustment.own), *self._formula_inputs()]

    def _adjustments(self, figures: Figures, own: list[BillLine], strict: bool) -> list[BillLine]:
        factors = figures.inputs.factors
        key = (tuple(factors), strict)
        if key not in self._assignments:
            self._assignments[key] = self._assign(list(factors), strict)
        assigned, notes = self._assignments[key]
        figures.notes.add(notes)
        if figures.usage.kwh is None:
            estimated(figures, self.parts[-1].usual)
        lines = []
        for clause, codes in assigned:
            lines += clause.lines(figures, own, {code: factors[code] for code in codes})
        return lines

    def _assign(self, codes: list[str], strict: bool) -> Assignment:
        assigned: list[tuple[Clause, list[str]]] = [(clause, []) for clause in self.clauses]
        notes = Notes()
        for code in codes:
            fitting = [pair for pair in assigned if code_key(code) == code_key(pair[0].code)]
            fitting = fitting or [pair for pair in assigned if pair[0].answers_to(code)]
            if len(fitting) > 1:
                names = listed([clause.adjustment.name for clause, _ in fitting])
                raise WrongCall(
                    f"--factor {code} fits several clauses: {names}. Give the name in place of the code."
                )
            if fitting:
                fitting[0][1].append(code)
            elif not (self.exports and self._prices_exports(code)):
                self._assign_stranger(code, assigned, notes, strict)
        given = set(map(code_key, codes))
        notes.warnings += [warning for code, warning in self.possible.items() if code not in given]
        return assigned, notes

    def _assign_stranger(
        self, code: str, assigned: list[tuple[Clause, list[str]]], notes: Notes, strict: bool
    ) -> None:
        """A factor whose code the schedule doesn't use."""
        if self.terms.base_only:
            notes.warnings.append(f"--factor {code} is left out, since --base-only was given.")
            return
        clause = self.other_clause(code)
        lost = [pair for pair in assigned if pair[0].adjustment.sheet and not pair[0].on_file and not pair[1]]
        if clause and clause.on_file and len(lost) == 1:
            lost[0][1].append(code)
            notes.warnings.append(
                f"{code} is taken to be what the schedule calls {lost[0][0].adjustment.name!r}."
            )
        elif clause and (
            code_key(code) in self.possible or any(own.adjustment.unlisted for own in self.clauses)
        ):
            assigned.append((clause, [code]))
        elif clause and clause.on_file and strict:
            assigned.append((clause, [code]))
            notes.warnings.append(
                f"{code} is applied as given, though the schedule's sheets don't refer to it."
            )
        elif strict:
            known = listed([own.code for own in self.clauses])
            remedy = f"Its clauses are {known}." if known else "It refers to none."
            raise WrongCall(f"--factor {code} is no clause of schedule {self.tariffs[0].schedule}. {remedy}")

    def _prices_exports(self, code: str) -> bool:
        return code_key(code) == EXPORT_CODE or bool(
            self.export_clause and self.export_clause.answers_to(code)
        )

    def _settle_exports(self, figures: Figures, exported: Decimal, lines: list[BillLine]) -> Bank:
        if self.exports is None:
            if figures.usage.exported_kwh:
                figures.notes.missing.append(
                    f"No credit for the {figures.usage.exported_kwh:f} kWh exported was read from this "
                    "schedule. "
                    "Name the net-metering rider with --rider."
                )
            if figures.inputs.bank.dollars or figures.inputs.bank.kwh:
                figures.notes.warnings.append(
                    "The credit brought forward is not used, since no net metering applies. "
                    "Name the net-metering rider with --rider."
                )
            return figures.inputs.bank
        given = {code: price for code, price in figures.inputs.factors.items() if self._prices_exports(code)}
        price = next((price for code, price in given.items() if code_key(code) == EXPORT_CODE), None)
        if price is None and self.export_clause and self.export_clause.formulas:
            factor, base = self.export_clause.price(figures, given), self.export_clause.formulas[0].base_cost
            price = None if factor is None or base is None else base + factor
        credits, bank = self.exports.settle(exported, lines, figures, price)
        lines += credits
        return bank

    def _check_names(self, figures: Figures) -> None:
        inputs = figures.inputs
        for name in inputs.facts.keys() - figures.facts_used:
            if not self.knows_fact(name):
                known = listed(self._known_facts())
                raise WrongCall(f"--set {name} is no fact that this schedule knows. It takes {known}.")
            figures.notes.warnings.append(f"--set {name} played no part in this bill.")
        charges = [charge for part in self.parts for charge in part.usual.charges]
        counted = {
            units.PEAK_DAY,
            *(c.counted_as for c in charges),
            *(c.component.per.lower() for c in charges),
        }
        counted |= set(units.COUNTS) if any(charge.counted_as is not None for charge in charges) else set()
        for name in inputs.usage.quantities.keys() - counted:
            if units.family(name) not in {units.family(unit) for unit in counted if unit}:
                figures.notes.warnings.append(f"--quantity {name} played no part in this bill.")

    def _formula_inputs(self) -> list[str]:
        return [
            prefix + name
            for clause in self.clauses
            for formula in clause.formulas
            for prefix in reversed(input_prefixes(formula))
            for name in formulas.variables(formula)
        ]


def _tax_lines(taxes: Mapping[str, Decimal], base: Decimal) -> list[BillLine]:
    shares = {name: percent / HUNDRED for name, percent in taxes.items()}
    return [
        BillLine(name, LineKind.TAX, base, "$", share, cents(base * share)) for name, share in shares.items()
    ]
