"""Terms that shape a bill without being a price. Each has a `type` tag, by which the store reads it back.

Wherever a provision has `months`, they count from 1 and none means all the year.
"""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from tariffbook.model.calendar import CalendarProvision, DayRange
from tariffbook.model.source import Source


@dataclass(frozen=True, slots=True)
class Season:
    name: str
    """Lower case, without the word season or period."""
    dates: tuple[DayRange, ...]
    source: Source
    billing_months: bool = False
    """The whole bill falls in the season of its billing month, rather than being split by days."""
    type: Literal["season"] = "season"


@dataclass(frozen=True, slots=True)
class ChargeMonths:
    """The demand that a charge is named after is billed in some months only."""

    charge: str
    months: tuple[int, ...]
    source: Source
    type: Literal["charge-months"] = "charge-months"


class Bound(StrEnum):
    """What a billing demand can't fall below."""

    FLOOR = "floor"
    """`amount` kW."""
    RATCHET = "ratchet"
    """`amount` percent of the highest demand in the `lookback` months before."""
    CONTRACT = "contract"
    """`amount` percent of the contract demand."""
    KVA = "kva"
    """`amount` percent of the kVA over `above`, added to any such rule that starts lower."""
    CURRENT = "current"
    """`amount` percent of the month's own demand, in place of all of it."""


@dataclass(frozen=True, slots=True)
class DemandRule:
    bound: Bound
    amount: Decimal
    source: Source
    demand: str | None = None
    """The period or the name of the demand that it governs; None for plain billing demand."""
    months: tuple[int, ...] = ()
    lookback: int = 11
    of_months: tuple[int, ...] = ()
    """The months whose demands a ratchet looks at."""
    of_season: str | None = None
    of_billed: bool = False
    """A ratchet looks at demands as they were billed, rather than as they were metered."""
    above: Decimal = Decimal(0)
    """The kW or kVA that the percentage leaves out."""
    option: str | None = None
    """The alternative to which it is confined."""
    type: Literal["demand-rule"] = "demand-rule"


@dataclass(frozen=True, slots=True)
class DemandPeriod:
    """A demand is measured in some hours only, though its price doesn't say so."""

    demand: str | None
    period: str
    source: Source
    type: Literal["demand-period"] = "demand-period"


@dataclass(frozen=True, slots=True)
class DemandRounding:
    step: Decimal
    source: Source
    up: bool = False
    type: Literal["demand-rounding"] = "demand-rounding"


@dataclass(frozen=True, slots=True)
class LoadFactorDemand:
    """Billing demand times load factor, which comes to kWh over the hours billed."""

    names: tuple[str, ...]
    source: Source
    type: Literal["load-factor-demand"] = "load-factor-demand"


@dataclass(frozen=True, slots=True)
class PowerFactor:
    """Demand is raised when the power factor is under `percent`."""

    percent: Decimal
    method: Literal["ratio", "points"]
    """Times `percent` over the power factor, or one percent more for each point short."""
    source: Source
    type: Literal["power-factor"] = "power-factor"


class Base(StrEnum):
    """What one term of a minimum bill counts."""

    MONTH = "month"
    DAY = "day"
    YEAR = "year"
    FIXED_CHARGES = "fixed charges"
    DEMAND_CHARGES = "demand charges"
    ENERGY_CHARGES = "energy charges"
    NAMED_CHARGE = "named charge"
    DEMAND_AT = "demand charges at a stated kW"
    BILLING_DEMAND = "kW of billing demand"
    PAST_DEMAND = "kW of the highest past or contract demand"
    CONTRACT_DEMAND = "kW of contract demand"
    TRANSFORMER = "kVA of transformer capacity"
    HORSEPOWER = "horsepower"
    CONTRACT_MINIMUM = "contract minimum"


@dataclass(frozen=True, slots=True)
class Term:
    base: Base
    price: Decimal | None = None
    """Dollars for each unit of the base; None where the base is itself money."""
    quantity: Decimal = Decimal(0)
    """The kW of `DEMAND_AT`, the months of `PAST_DEMAND`, or else the units that go free."""
    name: str = ""


@dataclass(frozen=True, slots=True)
class MinimumBill:
    """The charges come to at least the sum of the terms. "The greater of" is several of these."""

    terms: tuple[Term, ...]
    source: Source
    option: str | None = None
    excluding: tuple[str, ...] = ()
    """Charges that neither count towards the minimum nor are raised by it."""
    type: Literal["minimum"] = "minimum"


@dataclass(frozen=True, slots=True)
class Waiver:
    """The minimum bill doesn't apply to an account that takes an option."""

    option: str
    source: Source
    type: Literal["waiver"] = "waiver"


@dataclass(frozen=True, slots=True)
class Limit:
    unit: str
    """kW, kVA, kWh or another metered unit, in a month."""
    comparison: Literal["<", "<=", ">", ">="]
    amount: Decimal
    contract: bool = False
    """The contract demand counts where it is higher."""
    lookback: int = 0
    """So do the demands of this many months before."""


@dataclass(frozen=True, slots=True)
class Eligibility:
    """Who the schedule, or one of its parts or credits, is for: all the limits of any one test."""

    tests: tuple[tuple[Limit, ...], ...]
    source: Source
    option: str | None = None
    type: Literal["eligibility"] = "eligibility"


@dataclass(frozen=True, slots=True)
class Reduction:
    """A percentage off for an account that takes an option, such as metering at a higher voltage."""

    option: str
    percent: Decimal
    """Negative for an increase."""
    of: tuple[str, ...]
    """The kinds of charge that it reduces: fixed, energy, demand."""
    source: Source
    metered: bool = False
    """It comes off the meter's readings rather than off the dollars."""
    type: Literal["reduction"] = "reduction"


@dataclass(frozen=True, slots=True)
class Adjustment:
    """A charge that applies and that the schedule doesn't price: a clause, a rider or a cost passed on."""

    name: str
    source: Source
    code: str | None = None
    sheet: str | None = None
    own: bool = False
    """One of the schedule's own charges, such as power at cost, which even a base bill lacks."""
    unlisted: bool = False
    """It stands for whatever riders apply, without naming them."""
    type: Literal["adjustment"] = "adjustment"


@dataclass(frozen=True, slots=True)
class Formula:
    """Dollars per unit, computed from inputs that the account or the month supplies."""

    code: str
    expression: str
    """Numbers, names, parentheses and + - * /."""
    source: Source
    definitions: tuple[tuple[str, str], ...] = ()
    """Names that the sheet itself works out, each with its expression."""
    period: str | None = None
    step: Decimal | None = None
    """The multiple to which the result is rounded."""
    half_down: bool = False
    """Only a "major fraction" of a step counts as one."""
    base_cost: Decimal | None = None
    type: Literal["formula"] = "formula"


@dataclass(frozen=True, slots=True)
class RiderScope:
    """Whom a rider's own sheet says that it applies to."""

    source: Source
    schedules: tuple[str, ...] = ()
    """None means every schedule."""
    excepted: tuple[str, ...] = ()
    qualified: bool = False
    """It makes exceptions in words that were not understood."""
    type: Literal["rider-scope"] = "rider-scope"


@dataclass(frozen=True, slots=True)
class ChargesFrom:
    """The schedule bills the charges of another."""

    schedule: str
    source: Source
    type: Literal["charges-from"] = "charges-from"


@dataclass(frozen=True, slots=True)
class NetMetering:
    """What becomes of energy delivered to the grid."""

    source: Source
    nets_energy: bool = False
    """Exports first cancel the kWh taken, and only the excess is credited or banked."""
    price: Decimal | None = None
    price_clause: str | None = None
    """The clause whose base cost plus factor is the price."""
    banks_energy: bool = False
    """The excess carries forward as kWh rather than as dollars."""
    carries_forward: bool = False
    offsets: Literal["bill", "energy", "all but fixed"] = "bill"
    true_up_month: int | None = None
    true_up: Literal["paid", "forfeited"] | None = None
    type: Literal["net-metering"] = "net-metering"


@dataclass(frozen=True, slots=True)
class EstimatedUse:
    """The kWh in a month that an unmetered fixture is taken to use."""

    fixture: str
    kwh: Decimal
    source: Source
    type: Literal["estimated-use"] = "estimated-use"


@dataclass(frozen=True, slots=True)
class Proration:
    """Monthly charges are scaled by days when a bill is shorter or longer than the limits."""

    source: Source
    of: tuple[str, ...] = ("fixed",)
    """What is scaled: fixed, demand, blocks."""
    month_days: int = 30
    shortest: int = 25
    longest: int = 35
    type: Literal["proration"] = "proration"


@dataclass(frozen=True, slots=True)
class Taxes:
    """Taxes or franchise fees are added, at rates that others set."""

    name: str
    source: Source
    type: Literal["taxes"] = "taxes"


@dataclass(frozen=True, slots=True)
class Uninterpreted:
    """A term that affects the bill and was not understood. The bill names it."""

    text: str
    source: Source
    topic: str = ""
    certain: bool = False
    """It bears on every bill, rather than on some accounts or at the utility's discretion."""
    type: Literal["uninterpreted"] = "uninterpreted"


Provision = (
    Season
    | ChargeMonths
    | DemandRule
    | DemandPeriod
    | DemandRounding
    | LoadFactorDemand
    | PowerFactor
    | MinimumBill
    | Waiver
    | Eligibility
    | Reduction
    | Adjustment
    | Formula
    | RiderScope
    | ChargesFrom
    | NetMetering
    | EstimatedUse
    | Proration
    | Taxes
    | Uninterpreted
    | CalendarProvision
)
