"""Forecasts as IAMC time series, which pyam and the scenario databases read."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from doublings.errors import InputError
from doublings.exports.energy_models import spreadsheet_csv
from doublings.exports.export_money import MoneyConverter
from doublings.prepare.units import preferred_unit
from doublings.settings.config import Settings
from doublings.settings.outputs import IamcSettings
from doublings.tables.forecasts import QUANTILES

_PLACE = "config/config.yaml, exports.iamc"
_PERCENTILES = {name: f"{100 * share:g}th Percentile" for name, share in QUANTILES.items()}


@dataclass(frozen=True)
class _Variable:
    name: str
    unit: str
    factor: float
    central: str
    """The column of `forecasts` that has its values."""
    bounds: Sequence[tuple[str, str]] = ()
    """Further columns, each with its percentile."""


def _variables(
    headline: Any, money: str, rate: float, options: IamcSettings
) -> Iterator[_Variable]:
    """Yield one headline's variables. `rate` brings its costs to `money`."""
    # A bar separates the levels of a variable.
    name, plain = headline.technology, headline.technology.replace("|", "¦")
    per, larger = preferred_unit(headline.cost_per, options.cost_per)
    unit, size = preferred_unit(headline.production_unit, options.units)
    of_experience = [(f"experience_{end}", _PERCENTILES[end]) for end in ("lower_95", "upper_95")]
    for names, usual, details in (
        (
            options.variables,
            "Cost",
            (f"{money}/{per or 'unit'}", rate / larger, "median", list(_PERCENTILES.items())),
        ),
        (
            options.experience_variables,
            "Cumulative Production",
            (unit or "unit", size, "experience", of_experience),
        ),
        (
            options.production_variables,
            "Production",
            (f"{unit or 'unit'}/yr", size, "production", []),
        ),
    ):
        if name in names or not options.only_named:
            yield _Variable(names.get(name, f"{usual}|{plain}"), *details)


def iamc_csv(
    forecasts: pd.DataFrame, headlines: pd.DataFrame, moneys: MoneyConverter, settings: Settings
) -> str:
    """Write `iamc.csv`: each median under its variable's name, with percentiles and deployment."""
    options, study = settings.exports.iamc, settings.money
    currency, year = options.currency or study.currency, options.price_year or study.price_year
    try:
        rates = {name: moneys.factor(name, currency, year) for name in headlines["technology"]}
    except InputError as error:
        raise InputError(str(error), kind=error.faults[0].kind, at=_PLACE) from None
    models = dict(zip(headlines["technology"], headlines["model"], strict=True))
    variables = {
        headline.technology: list(
            _variables(headline, f"{currency}_{year}", rates[headline.technology], options)
        )
        for headline in headlines.itertuples()
    }
    names = pd.Series([variable.name for each in variables.values() for variable in each])
    for name in names[names.duplicated()]:
        raise InputError(
            f'two technologies or quantities share the variable "{name}".',
            kind="shared-variable",
            at=_PLACE,
        )
    years, position = np.unique(forecasts["year"].to_numpy(int), return_inverse=True)
    columns = {
        name: values.to_numpy(float) for name, values in forecasts.select_dtypes("number").items()
    }

    def series(variable: _Variable, scenario: str, rows: Any) -> Iterator[tuple[str, str, str]]:
        """Yield the scenario, variable and column of each time series of a variable."""
        yield scenario, variable.name, variable.central
        for column, percentile in variable.bounds if options.percentiles != "none" else ():
            differs = (columns[column][rows] != columns[variable.central][rows]).any()
            if not differs and variable.central != "median":
                continue
            if options.percentiles == "scenarios":
                yield f"{scenario} ({percentile})", variable.name, column
            else:
                yield scenario, f"{variable.name}|{percentile}", column

    def lines() -> Iterator[list[object]]:
        groups = forecasts.groupby(["technology", "scenario"], sort=False).indices
        for (name, scenario), rows in sorted(groups.items(), key=lambda item: item[1][0]):
            model = options.model or f"doublings {models[name]}"
            for variable in variables[name]:
                for label, title, column in series(variable, scenario, rows):
                    values = np.full(len(years), math.nan)
                    values[position[rows]] = columns[column][rows] * variable.factor
                    if not np.isnan(values).all():
                        yield [model, label, options.region, title, variable.unit, *values.tolist()]

    return spreadsheet_csv(["Model", "Scenario", "Region", "Variable", "Unit", *years], lines())
