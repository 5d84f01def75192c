"""Errors of the costs, by scheme (van Sark et al. 2008, §3.4)."""

import re

import numpy as np

from doublings.curves.arrays import Floats
from doublings.errors import InputError, NotApplicable

_SIZE = r":(?=[0.]*[1-9])[0-9]*\.?[0-9]+"


def cost_errors(scheme: str | None, year: Floats, cost: Floats, column: Floats) -> Floats | None:
    """Give each cost a standard error under a scheme of weights (van Sark et al. 2008, §3.4).

    Args:
        scheme: `column` takes the errors from `column`. `constant:X` is X in the unit of `cost`.
            `relative:X` is the fraction X of each cost. `falling:X:Y` is a fraction that is linear
            in the year, from X in the first to Y in the last. `poisson` is one over the root of the
            cost.
        year: The calendar year of each observation, in order; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).
        column: The errors that the data state, in the unit of `cost`, or NaN; shape (rows,).

    Returns:
        The errors in the unit of `cost`, of shape (rows,), or None if `scheme` is None.

    Raises:
        InputError: The scheme is none of these, or X or Y is not above zero.
        NotApplicable: The scheme is `column`, and a stated error is missing or not above zero.
    """
    if scheme is None:
        return None
    if not re.fullmatch(
        rf"column|poisson|(constant|relative){_SIZE}|falling{_SIZE}{_SIZE}", scheme
    ):
        raise InputError(
            f'The errors "{scheme}" are none of column, constant:X, relative:X, falling:X:Y and '
            "poisson, with X and Y above zero.",
            kind="bad-error-scheme",
        )
    name, *texts = scheme.split(":")
    sizes = [float(text) for text in texts]
    if name == "column":
        if not (column > 0).all():
            raise NotApplicable(
                f"there is no cost_error above zero in {year[~(column > 0)][0]:g}",
                kind="no-cost-error",
            )
        return column
    if name == "poisson":
        return 1 / np.sqrt(cost)
    if name == "constant":
        return np.full(len(cost), sizes[0])
    return cost * np.interp(year, year[[0, -1]], [sizes[0], sizes[-1]])
