"""The kWh that a tariff takes unmetered fixtures to use."""

from dataclasses import replace

from tariffbook.billing.figures import ONE, ZERO, Figures
from tariffbook.billing.placing import of_type
from tariffbook.billing.rates import Rates
from tariffbook.billing.wording import words
from tariffbook.model.provision import EstimatedUse

_PADDING = words("watt w")


def estimated(figures: Figures, rates: Rates) -> None:
    """Put the tariff's estimate in place of a reading, where it has one for every fixture billed."""
    fixtures = rates.selection.picks.get("fixture", ())
    if not fixtures or figures.usage.kwh_by_period:
        return
    table = {
        words(use.fixture) - _PADDING: use for use in of_type(rates.stretch.tariff.provisions, EstimatedUse)
    }
    uses = [table[key] for fixture in fixtures if (key := words(fixture) - _PADDING) in table]
    if len(uses) < len(fixtures):
        return
    total = ZERO
    for fixture, use in zip(fixtures, uses, strict=True):
        count = figures.count(rates.selection.picked_by.get(fixture, "").lower())
        total += use.kwh * (ONE if count is None else count)
    figures.usage = replace(figures.usage, kwh=total)
    figures.notes.assumptions.append(f"The fixtures are taken to use {total:f} kWh ({uses[0].source}).")
