"""One price on a sheet, with everything that says when it applies."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from tariffbook.model.source import Source


class Kind(StrEnum):
    FIXED = "fixed"
    ENERGY = "energy"
    DEMAND = "demand"
    MINIMUM = "minimum"
    PERCENT = "percent"
    FEE = "fee"


class Certainty(StrEnum):
    READ = "read"
    INFERRED = "inferred"
    AMBIGUOUS = "ambiguous"
    CORRECTED = "corrected"


class Role(StrEnum):
    """What a bill does with a component, so that nothing is counted twice or unasked."""

    CHARGE = "charge"
    CONDITIONAL = "conditional"
    """Billed only when chosen or shown to apply."""
    PART = "part"
    """An unbundled part of a charge that is billed whole."""
    RESTATED = "restated"
    """Other charges said again: their sum, a twin with tax included, a yearly charge by the month."""


@dataclass(frozen=True, slots=True)
class Block:
    """The stretch of a metered quantity that a price covers."""

    start: Decimal
    end: Decimal | None
    unit: str = "kWh"
    scale: str | None = None
    """`day`, `kW`, `kVA` or `hp` where the bounds are per day or per unit of billing demand."""


@dataclass(frozen=True, slots=True)
class Choice:
    """One alternative. A bill takes one name on each axis (phase, voltage, part, fixture, ...)."""

    axis: str
    name: str


@dataclass(frozen=True, slots=True)
class Component:
    label: str
    kind: Kind
    amount: Decimal
    """Dollars, or percent where `per` is `percent`. Credits are negative."""
    per: str
    source: Source
    block: Block | None = None
    within: Block | None = None
    """An outer block that `block` subdivides, as in hours-use rates."""
    season: str | None = None
    """Lower case as the sheet names it: `summer`, `winter and transition`, `june-september`."""
    period: str | None = None
    """`on-peak`, `off-peak`, `super-off-peak`, `mid-peak`, ..."""
    choices: tuple[Choice, ...] = ()
    role: Role = Role.CHARGE
    certainty: Certainty = Certainty.READ
    alternatives: tuple[Decimal, ...] = ()
    """Every amount that an ambiguous reading allows, `amount` among them."""
    measure: str = ""
    """The sheet's words for what is counted: `of billing demand`, `of transformer capacity`."""
    headings: tuple[str, ...] = ()
    """The headings it stands under, outermost first."""
    starts: date | None = None
    ends: date | None = None
    """First day, and the day after the last, where one sheet lists prices by date."""
    symbol: str | None = None
    """The margin symbol beside it: I, R, C, N, ..."""
    caveat: str = ""
    """Why the sheet alone is not enough to bill it: a tier with no bounds, a factor that multiplies it."""

    @property
    def option(self) -> str | None:
        return ", ".join(choice.name for choice in self.choices) or None
