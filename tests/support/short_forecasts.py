"""Forecasts of a few typed costs, with what they warn of."""

import pandas as pd

from doublings import api
from support.messages import heard


def series(cost, **amounts):
    columns = {"cost": cost, **amounts}
    rows = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()})
    return rows.assign(year=2016 + rows.index)


def forecast(data, **flags):
    with heard() as messages:
        rows = api.forecast(data, **flags)
    return rows.set_index("year"), messages
