"""A test of whether a curve bends by more than noise would bend it.

Shocks that last make a straight line wander into floors and breaks. So the noise may be anything
from independent to lasting, and the search is repeated on simulated noise of the likeliest kind.
"""

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.lasting import periods_of

_CARRY_OVERS = np.array([-1, -0.85, -0.65, -0.4, -0.15, 0.15, 0.5])
"""MA(1) coefficients of the yearly changes. At −1 each shock is undone in the next year."""
_DRAWS = 999


def _independent_parts(spans: Floats) -> tuple[Floats, Floats]:
    """Find one transform that makes the steps independent under every kind of noise.

    Returns:
        The transform, and the transformed steps' standard deviations under each kind.
    """
    count, roots = len(spans), np.sqrt(spans)
    undone = 2 * np.eye(count) - np.eye(count, k=1) - np.eye(count, k=-1)
    values, vectors = np.linalg.eigh(undone / np.outer(roots, roots))
    shared = (_CARRY_OVERS / (1 + _CARRY_OVERS**2))[:, None]
    # An eigenvector's sign is arbitrary, and the draws must not depend on it.
    signs = np.where(np.sqrt(np.arange(1.0, count + 1)) @ vectors < 0, -1, 1)
    return (vectors * signs).T / roots, np.sqrt(1 + shared * (2 - values))


class _BendSearch:
    """The fits with and without a bend under each kind of noise, which is the leading axis."""

    def __init__(self, known: Floats, shapes: Floats, deviations: Floats, upward: bool) -> None:
        weights = 1 / deviations[:, :, None]
        basis = np.linalg.qr(known * weights)[0]
        bends = (scaled := shapes * weights) - basis @ (basis.mT @ scaled)
        sizes = np.linalg.norm(bends, axis=1, keepdims=True)
        usable = sizes > 1e-8 * np.linalg.norm(scaled, axis=1, keepdims=True)
        self.basis = (basis * weights).mT
        self.bends = (bends / np.where(usable, sizes, np.inf) * weights).mT
        self.deviations, self.upward = deviations, upward

    def _likelihood(self, squares: Floats) -> Floats:
        spread = np.log(self.deviations).sum(1, keepdims=True)
        return np.asarray(-spread - self.deviations.shape[1] / 2 * np.log(squares))

    def likelihoods(self, samples: Floats) -> tuple[Floats, Floats]:
        """Give the log likelihoods without a bend and with the best, by noise and sample."""
        total = self.deviations**-2 @ samples**2 - ((self.basis @ samples) ** 2).sum(1)
        along = self.bends @ samples
        best = along.max(1, initial=0)
        gain = (best if self.upward else np.maximum(best, -along.min(1))) ** 2
        return self._likelihood(total), self._likelihood(np.maximum(total - gain, 1e-15 * total))


def bend_p_value(
    year: Floats, y: Floats, known: Floats, shapes: Floats, random: Generator, upward: bool = False
) -> float:
    """The chance that noise alone lets one of the `shapes` improve the fit as much as it does.

    The statistic is the likelihood ratio of the best shape against none, each under the kind of
    noise that suits it best. It is ranked among 999 simulated histories without a bend.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        y: The natural log of cost; shape (rows,).
        known: The terms that are fitted anyway, beside a constant; shape (rows, terms).
        shapes: The candidate bends, of which one at a time is added; shape (rows, candidates).
        random: The generator to draw from.
        upward: Whether a shape may only be added, and not subtracted.

    Returns:
        The p-value. It is NaN if there is no candidate, too few years, or no noise left to test.
    """
    periods = periods_of(year)
    if len(periods.spans) < known.shape[1] + 2 or not shapes.shape[1]:
        return np.nan
    transform, deviations = _independent_parts(periods.spans)
    observed, known, shapes = (transform @ periods.steps(v) for v in (y[:, None], known, shapes))
    observed = observed - known @ np.linalg.lstsq(known, observed)[0]
    if np.abs(observed).max() < 1e-10:
        return np.nan
    search = _BendSearch(known, shapes, deviations, upward)
    likeliest = search.likelihoods(observed)[0].argmax()
    noise = deviations[likeliest, :, None] * random.standard_normal((len(observed), _DRAWS))
    without, bent = search.likelihoods(np.hstack([observed, noise]))
    ratios = bent.max(0) - without.max(0)
    return float((ratios >= ratios[0] - 1e-9).mean())
