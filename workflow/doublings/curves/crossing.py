"""When sample paths reach a target cost, and what they spend on the way."""

from dataclasses import dataclass

import numpy as np

from doublings.curves.arrays import Floats


@dataclass(frozen=True)
class Crossing:
    """The year in which each sample path reaches a target cost, and what it spends on the way.

    Attributes:
        years: The whole years until the cost is first at or under the target; shape (draws,). They
            are infinite for a path that does not get there.
        investment: The cost above the target until then, or until the path's last year, as a
            multiple of today's cost times today's experience; shape (draws,).
    """

    years: Floats
    investment: Floats


def crossing(changes: Floats, ahead: Floats, ratio: float) -> Crossing:
    """Find each sample path's first year at a target cost, and its learning investment.

    The investment is integrated over experience by the trapezoid rule, a year at a time.

    Args:
        changes: The natural log of cost over today's, in each year from 1; shape (draws, years).
        ahead: The natural log of experience over today's; shape (years,) or (draws, years).
        ratio: The target cost over today's cost.
    """
    costs = np.exp(np.minimum(np.pad(changes, ((0, 0), (1, 0))), 300))
    above = np.logical_and.accumulate(costs > ratio, axis=1)
    excess = np.where(above, costs - ratio, 0)
    built = np.diff(np.exp(ahead), prepend=1)
    spent = ((excess[:, 1:] + excess[:, :-1]) / 2 * built).sum(1)
    return Crossing(np.where(above[:, -1], np.inf, above.sum(1)), spent)
