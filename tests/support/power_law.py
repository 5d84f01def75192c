"""Forty years of costs that follow one power law, and statsmodels' line through them."""

import numpy as np
import pandas as pd
import statsmodels.api as sm

YEAR = np.arange(1980, 2020)
EXPERIENCE = 1.3 ** np.arange(40.0)
X = np.log(EXPERIENCE)
NOISE = np.exp(np.random.default_rng(3).normal(0, 0.02, 40))
COST = 50 * EXPERIENCE**-0.3 * NOISE
LINE = sm.OLS(np.log(COST), sm.add_constant(X))


def data(cost):
    return pd.DataFrame({"year": YEAR, "cost": cost, "cumulative_production": EXPERIENCE})
