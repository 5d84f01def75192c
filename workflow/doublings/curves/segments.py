"""Cumulative cost as straight segments, for a model that optimises with endogenous learning."""

from dataclasses import dataclass

import numpy as np

from doublings.curves.arrays import Floats


@dataclass(frozen=True)
class Segments:
    """Cumulative cost against experience, as straight segments between points on the curve.

    Each array has an entry for each point, so one more than there are segments. An entry about a
    segment is for the one that ends at that point, and is NaN at the first point.

    Attributes:
        experience: The experience at the point, in the unit that was given.
        cumulative_cost: The cost of all units up to the point, in units of cost times experience.
        slope: The segment's slope, which is its mean unit cost.
        intercept: The value of the segment's line at zero experience, in units of cost times
            experience.
        error: The largest gap between the segment and the curve, in units of cost times experience.
        unit_cost_error: The largest gap between the slope and the curve's unit cost, as a fraction
            of that cost.
    """

    experience: Floats
    cumulative_cost: Floats
    slope: Floats
    intercept: Floats
    error: Floats
    unit_cost_error: Floats


def _power_integral(power: float, logs: Floats) -> Floats:
    """The integral of `z ** (power - 1)` from 1, up to the `z` that has these logs."""
    return logs if abs(power) < 1e-12 else np.expm1(power * logs) / power


def _inverse_power_integral(power: float, added: Floats) -> Floats:
    """The log of the `z` at which `_power_integral` has this value."""
    return added if abs(power) < 1e-12 else np.log1p(power * added) / power


def segments(
    exponent: float, cost: float, experience: float, last: float, count: int, floor: float = 0
) -> Segments:
    """Approximate the cumulative cost of an experience curve by straight segments.

    Each step in the cumulative cost above the floor is twice the one before, as in TIMES and FINE.
    That cost counts from zero experience; for an `exponent` of −1 or less, where it would be
    infinite, it counts from the first point.

    Args:
        exponent: The slope of the log of the cost above the floor on log experience.
        cost: The unit cost at the first point, with the floor, in any money and unit.
        experience: The cumulative production at the first point, in any unit.
        last: The cumulative production at the last point, in the same unit.
        count: The number of segments.
        floor: The part of the unit cost that does not learn, in the unit of `cost`.
    """
    power, learning, end = 1 + exponent, cost - floor, np.log(np.array(last / experience))
    added = _power_integral(power, end) * (2.0 ** np.arange(count + 1) - 1) / (2.0**count - 1)
    logs = np.r_[_inverse_power_integral(power, added[:-1]), end]
    points = np.r_[experience * np.exp(logs[:-1]), last]
    before = learning / power + floor if power > 1e-12 else 0.0
    total = experience * (before + learning * added + floor * np.expm1(logs))
    mean = np.diff(added) / np.diff(np.expm1(logs))
    slope = floor + learning * mean
    # A segment is furthest from the curve where the two are parallel.
    parallel = np.clip(np.log(mean) / exponent, logs[:-1], logs[1:]) if exponent else logs[:-1]
    gap = (
        _power_integral(power, parallel)
        - added[:-1]
        - mean * (np.expm1(parallel) - np.expm1(logs[:-1]))
    )
    unit_costs = floor + learning * np.exp(exponent * logs)
    misses = np.abs(slope / np.stack([unit_costs[:-1], unit_costs[1:]]) - 1)
    return Segments(
        points,
        total,
        np.r_[np.nan, slope],
        np.r_[np.nan, total[1:] - slope * points[1:]],
        np.r_[np.nan, np.abs(gap) * learning * experience],
        np.r_[np.nan, misses.max(0)],
    )
