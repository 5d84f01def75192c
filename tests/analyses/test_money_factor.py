"""A cost times an amount of production is money only where the units allow it."""

import numpy as np
import pytest
from scipy.integrate import quad

from doublings import api
from support.studies import walks


@pytest.mark.slow
def test_a_forecasts_investment_in_a_cost_per_kwh_is_money_given_the_plants_output():
    data, asked = walks("a", 12), {"target": 0.3, "table": "crossover"}
    per_watt = api.forecast(data, **asked)["investment_median"][0]
    per_kwh = data.assign(cost_per="kWh")
    assert np.isnan(api.forecast(per_kwh, **asked)["investment_median"][0])
    plant = {"capacity_factor": 0.25, "lifetime": 20}
    found = api.forecast(per_kwh, **asked, **plant)["investment_median"][0]
    assert per_watt > 0
    assert found == pytest.approx(per_watt * 0.001 * 8760 * 0.25 * 20)


def test_without_a_file_the_stated_units_make_the_investment_money():
    given = {"learning_rate": 0.2, "cost": 3.74, "experience": 6, "target": 1}
    row = api.breakeven(**given, currency="USD", cost_per="W", unit="GW").iloc[0]
    area, _ = quad(lambda z: 3.74 * (z / 6) ** np.log2(0.8) - 1, 6, row["experience"])
    assert (row["investment"], row["money_unit"]) == (pytest.approx(area * 1e9), "USD")
