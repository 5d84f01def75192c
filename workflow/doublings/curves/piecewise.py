"""A continuous curve of up to three power laws, and tests for a break."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc

from doublings.curves.arrays import Floats, stream
from doublings.curves.bends import bend_p_value
from doublings.curves.fits import Fit, enough, linear, loglog, relative_logs, summarise
from doublings.curves.power_laws import lines

_SHORTEST = 3
"""The fewest steps in a piece."""
_LEVELS = {1: 0.04, 2: 0.003}
"""The significance level by the number of breaks.

The levels share the 5%. That of two breaks is stricter, since each is picked to suit the other.
"""


@dataclass(frozen=True)
class Pieces:
    """The breaks of a piecewise curve, and the fit of its pieces.

    Attributes:
        ends: The indices of the first row, of each break, and of the last row.
        fits: A fit for each piece, in order. Each has that piece's exponent and error, and the
            whole curve's residuals, R² and last fitted cost.
        p_value: The chance that noise alone makes a break as clear as the last one kept. If none
            was kept, it is that of the best single break.
    """

    ends: list[int]
    fits: list[Fit]
    p_value: float = np.nan


def _hinges(x: Floats, root: Floats) -> tuple[list[int], Floats, Floats]:
    """Give the candidate rows, their hinges as unit vectors orthogonal to a line, and its basis."""
    count = len(x)
    rows = [
        row
        for row in range(_SHORTEST, count - _SHORTEST, 1 + count // 300)
        if x[0] < x[row] < x[-1] and x[row] > x[row - 1]
    ]
    line = np.linalg.qr(np.column_stack([x * root, root]))[0]
    hinges = np.maximum(x[:, None] - x[rows], 0) * root[:, None]
    hinges -= line @ (line.T @ hinges)
    return rows, hinges / np.linalg.norm(hinges, axis=0), line


def _further_break_p_value(
    year: Floats, x: Floats, y: Floats, others: list[int], random: np.random.Generator
) -> float:
    """The p-value of the best further break, beside those at the rows `others`."""
    rows = _hinges(x, np.ones(len(x)))[0]
    rows = [row for row in rows if all(abs(row - other) >= _SHORTEST for other in others)]
    known = np.column_stack([x, np.maximum(x[:, None] - x[others], 0)])
    return bend_p_value(year, y, known, np.maximum(x[:, None] - x[rows], 0), random)


def _clear_breaks(
    year: Floats, x: Floats, y: Floats, proposals: list[list[int]], single: float
) -> tuple[list[int], float]:
    """The first proposal whose breaks are each clearer than noise, and its last break's p-value."""
    for rows in filter(None, proposals):
        others = [rows[1:], rows[:1]] if len(rows) == 2 else []
        chances = [
            _further_break_p_value(year, x, y, other, stream(0, "break")) for other in others
        ] or [single]
        if all(chance <= _LEVELS[len(rows)] for chance in chances):
            return rows, chances[-1]
    return [], single


def pieces(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Pieces:
    """Fit a continuous curve of up to three power laws, by least squares on log cost.

    The breaks lie at observed points, at least three steps from the ends and from each other. BIC
    (Schwarz 1978) proposes them, with two parameters a break. They are kept if noise, lasting or
    not, would make as clear ones in no more than about one series of twenty.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        experience: Cumulative production, above zero and in any one unit; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).
        sigma: The known standard error of each cost, in the unit of `cost`; shape (rows,). None
            fits without weights.

    Raises:
        NotApplicable: There are fewer than seven rows, or experience does not grow.
    """
    enough(len(cost), 2 * _SHORTEST + 1)
    x, y = relative_logs(experience, cost)
    count, weights = len(x), None if sigma is None else cost / sigma
    rows, hinges, _ = _hinges(x, np.ones(count) if weights is None else weights)
    residuals = loglog(year, experience, cost, sigma).residuals
    total, along, overlap = float(residuals @ residuals), hinges.T @ residuals, hinges.T @ hinges
    options: list[tuple[float, list[int]]] = [(total, [])]
    if rows:
        options.append((total - float((along**2).max()), [rows[int((along**2).argmax())]]))
    first, second = np.nonzero(
        (np.subtract.outer(rows, rows) <= -_SHORTEST) & (overlap**2 < 1 - 1e-9)
    )
    if len(first):
        shared = overlap[first, second]
        gains = along[first] ** 2 + (along[second] - shared * along[first]) ** 2 / (1 - shared**2)
        best = gains.argmax()
        options.append((total - float(gains[best]), [rows[first[best]], rows[second[best]]]))
    # Below this, a better fit is rounding.
    least = max(total * 1e-12, 1e-20)
    _, breaks = min(
        options, key=lambda o: count * np.log(max(o[0], least)) + 2 * len(o[1]) * np.log(count)
    )
    proposals = [rows for _, rows in reversed(options) if len(rows) <= len(breaks)]
    single = _further_break_p_value(year, x, y, [], stream(0, "break"))
    breaks, p_value = _clear_breaks(year, x, y, proposals, single)
    ends = [0, *breaks, count - 1]
    spans = [np.clip(x, x[ends[i]], x[ends[i + 1]]) for i in range(len(ends) - 1)]
    design = np.column_stack([*spans, np.ones(count)])
    slopes = linear(design, y, weights)
    fitted = design @ slopes
    last = cost[-1] * np.exp(fitted[-1])
    return Pieces(
        ends,
        [
            summarise(slopes[i], np.roll(design, -i, 1), y, y - fitted, weights, last)
            for i in range(len(spans))
        ],
        p_value,
    )


def piecewise(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """Fit a curve with up to two breaks, as `pieces` does, and give the fit of its last piece.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        experience: Cumulative production, above zero and in any one unit; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).
        sigma: The known standard error of each cost, in the unit of `cost`; shape (rows,). None
            fits without weights.

    Raises:
        NotApplicable: There are fewer than seven rows, or experience does not grow.
    """
    return pieces(year, experience, cost, sigma).fits[-1]


def break_p_value(experience: Floats, residuals: Floats, random: np.random.Generator) -> float:
    """The chance that noise alone makes as clear a break as a straight line's residuals show.

    Args:
        experience: Cumulative production in consecutive years, in any one unit; shape (rows,).
        residuals: The residuals of the log-log fit, in log cost; shape (rows,).
        random: The generator to draw from.

    Returns:
        The p-value of the best single break, or NaN if there is nothing to test.
    """
    x = np.log(experience / experience[-1])
    return _further_break_p_value(np.arange(float(len(x))), x, residuals, [], random)


def chow(x: Floats, y: Floats, rows: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """Test two separate lines in logs against one, at each of some given breaks (Chow 1960).

    The test assumes independent noise, and a break that was chosen beforehand.

    Args:
        x: The natural log of experience; shape (rows,).
        y: The natural log of cost; shape (rows,).
        rows: For each break, the index of the second line's first row; shape (breaks,).

    Returns:
        The F statistic, with 2 and `len(x) − 4` degrees of freedom, and its p-value; each of shape
        (breaks,). Both are NaN where the two lines fit exactly.
    """
    later = (np.arange(len(x)) >= rows[:, None]).astype(float)
    whole, apart = (
        lines(x, y, np.ones(len(x)))[1],
        lines(x, y, later)[1] + lines(x, y, 1 - later)[1],
    )
    statistic = (
        np.maximum(whole - apart, 0) / 2 / np.where(apart < 1e-20, np.nan, apart / (len(x) - 4))
    )
    return statistic, fdtrc(2, len(x) - 4, statistic)
