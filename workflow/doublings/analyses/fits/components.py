"""The table `components`: products whose cost is a sum."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from doublings.curves.arrays import Floats, stream
from doublings.curves.components import apparent, part_costs
from doublings.errors import InputError
from doublings.settings.config import Settings
from doublings.settings.outlook import Component
from doublings.tables.frames import Piece, stacked
from doublings.tables.targets import COMPONENTS

_DRAWS = 20_000


def stated_exponent(name: str, rate: float, error: float) -> tuple[float, float]:
    """Turn a stated learning rate and its standard error into an exponent and its error.

    Both are given as fractions. `name` is the place of the fault if the error is too large.
    """
    spread = error / (np.log(2) * (1 - rate))
    if spread > 1:
        raise InputError(
            f"a learning_rate_error of {error:g} leaves nothing known of the rate. "
            "Give a fraction, as 0.02 for two points.",
            kind="rate-error-too-large",
            at=name,
        )
    return float(np.log2(1 - rate)), float(spread)


def _exponents(product: str, name: str, part: Component, seed: int) -> Floats:
    """Give a part's stated exponent, followed by draws about it."""
    exponent, error = stated_exponent(
        f"{product}, {name}", part.learning_rate, part.learning_rate_error
    )
    shocks = stream(seed, "components", name).standard_normal(_DRAWS // 2)
    return np.asarray(exponent + error * np.r_[0, shocks, -shocks])


def _product(product: str, parts: Mapping[str, Component], count: int, seed: int) -> Piece:
    """Give one product's rows, from 0 to `count` doublings of its experience."""
    doublings = np.arange(count + 2.0)
    costs = np.zeros((1 + _DRAWS, len(doublings)))
    for name, part in sorted(parts.items()):
        exponents = _exponents(product, name, part, seed)
        costs += part_costs(part.cost, exponents, part.experience_ratio, doublings)
    exponent, r_squared = apparent(costs[:, :-1])
    drawn = {
        "cost": costs[:, :-1],
        "learning_rate": 1 - costs[:, 1:] / costs[:, :-1],
        "apparent_learning_rate": 1 - 2**exponent,
    }
    piece = {"product": product, "doublings": doublings[:-1], "r_squared": r_squared[0]}
    for name, values in drawn.items():
        piece[name] = values[0]
        if any(part.learning_rate_error for part in parts.values()):
            bounds = np.quantile(values[1:], [0.025, 0.975], axis=0)
            piece[f"{name}_lower_95"], piece[f"{name}_upper_95"] = bounds
    return piece


def components_table(settings: Settings) -> pd.DataFrame:
    """Make the table `components` for the products under `outlook.components`.

    The parts' rates are taken to be independent. Without an error there is no interval.
    """
    outlook = settings.outlook
    pieces = [
        _product(product, parts, outlook.component_doublings, settings.seed)
        for product, parts in outlook.components.items()
    ]
    return stacked(COMPONENTS, pieces)
