"""NREL's PySAM, as an independent biller of URDB rates."""

import copy

from PySAM import Utilityrate5
from PySAM.UtilityRateTools import URDBv8_to_ElectricityRates


def load_in_kw(data):
    return (data.delivered * 3.6 / data.grid.durations).tolist()


def peer_model(rate, count):
    model = Utilityrate5.new()
    model.ElectricityRates.assign(URDBv8_to_ElectricityRates(copy.deepcopy(dict(rate))))
    model.ElectricityRates.rate_escalation = [0]
    model.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": [0] * count, "degradation": [0]})
    return model


def peer_bills(model, load):
    model.Load.load = load
    model.execute()
    return model.Outputs.year1_monthly_utility_bill_w_sys
