"""The fit of the prior of `pooled` to many technologies' histories."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from doublings.curves.arrays import Floats, reuse_freed_memory
from doublings.curves.hindcast import rolling
from doublings.curves.pooled import Evidence, Posterior, evidence, posterior
from doublings.curves.prior import Prior
from doublings.errors import NotApplicable

_WINDOWS, _HORIZON = (5, 10, 15), 20
_NEUTRAL = np.array([-0.3, np.log(0.2), np.log(0.1), 0.0, np.log(0.03)])
_LEEWAY = np.array([0.5, 1.0, 1.0, 0.05, 1.0])
"""The search starts from round numbers, and a weak pull to them lets few series suffice."""


def _prior_at(scaled: Floats) -> Prior:
    exponent, spread, noise, trend, wander = _NEUTRAL + _LEEWAY * scaled
    return Prior(exponent, np.exp(spread), np.exp(noise), trend, np.exp(wander))


def fit_prior(histories: Sequence[tuple[Floats, Floats]], rho: float) -> Prior:
    """Find the prior under which many technologies' past forecasts were likeliest.

    The forecasts are from windows of 5, 10 and 15 changes, up to 20 years ahead. Technologies count
    alike at each size of window. A weak pull toward round numbers lets few series suffice.

    Args:
        histories: For each technology, the natural logs of experience and of cost in consecutive
            years; each of shape (rows,).
        rho: The MA(1) coefficient of the yearly noise, from −1 to 1.

    Raises:
        NotApplicable: No series has three years or more with growing experience.
    """
    from scipy.optimize import minimize

    windows, outcomes, done = [], [], 0
    for (x, y), window in product(histories, _WINDOWS):
        # A series too short for any window gives the longest that it has.
        size = max(min(window, len(x) - 2), 1) if window == _WINDOWS[0] else window
        grid = rolling(x, size, _HORIZON, True)
        if len(grid.origins):
            seen = evidence(x[grid.past], y[grid.past], rho)
            windows.append(np.broadcast_arrays(*vars(seen).values()))
            changes = (values[grid.target] - values[grid.origin] for values in (x, y))
            weight = np.full(len(grid.row), 1 / len(grid.row))
            outcomes.append([grid.row + done, grid.target - grid.origin, weight, *changes])
            done += len(grid.origins)
    if not windows:
        raise NotApplicable(
            "a prior needs a series of three years or more with growing experience",
            kind="no-series-for-prior",
        )
    seen = Evidence(*np.concatenate(windows, axis=1))
    row, horizon, weight, ahead, outcome = np.concatenate(outcomes, axis=1)
    row = row.astype(int)

    def loss(scaled: Floats) -> float:
        known = vars(posterior(seen, _prior_at(scaled)))
        each = Posterior(**{name: values[row] for name, values in known.items()})
        surprise = each.change(ahead, horizon, rho).surprise(outcome)
        return float((weight * surprise).sum() + scaled @ scaled / 2) / len(windows)

    reuse_freed_memory()
    found = minimize(
        loss, np.zeros(5), method="L-BFGS-B", bounds=[(-8, 8)] * 5, options={"ftol": 1e-9}
    )
    return _prior_at(found.x)
