"""The numbers of `mixture` and `expected`, fitted to sets of series."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass

import numpy as np
import pandas as pd

from doublings.analyses.hindcasts.origins import Origin, past_origins
from doublings.analyses.hindcasts.priors import sample_of_series
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats
from doublings.curves.deployment import Pace, expected, pace_of
from doublings.curves.fits import enough, step_lengths
from doublings.curves.hindcast import FEWEST_CHANGES
from doublings.curves.mixture import History, history
from doublings.curves.prior import Slowing
from doublings.curves.refitting import Costs, Courses, fit_classes, fit_slowing
from doublings.errors import InputError, NotApplicable
from doublings.tables.forecasts import MIXTURE_PRIOR
from doublings.tables.frames import Frames, frame

_HORIZON, _ORIGINS = 20, 16
"""The years ahead that count, and about how many origins a long series gives.

Neighbouring origins tell much the same.
"""
_WINDOWS, _WHOLE_WEIGHT = (5, 15), 2.0
"""Short windows are given their production. Whole histories are not, and count double."""
_DOUBT = np.array([[-1.5], [0], [1.5]])
"""The shocks to experience from which its spread is measured."""


@dataclass(frozen=True)
class _Past:
    """One series' origins, with whole histories and with short windows, and its weight."""

    whole: list[Origin]
    windows: list[Origin]
    weight: float


def _spread_origins(series: Series, window: int | None) -> list[Origin]:
    """Pick evenly spaced origins from those at which experience had grown."""
    found = [
        origin
        for origin in past_origins(series, window, _HORIZON)
        if origin.seen.known_experience()[-1] > origin.seen.experience[0]
    ]
    return found[:: max(len(found) // _ORIGINS, 1)]


def _pasts(all_series: Sequence[Series], remarks: Remarks) -> list[_Past]:
    """Collect the origins of one set of series, whose weights sum to one."""
    found = []
    for series in sample_of_series(all_series):
        with remarks.attempt(series.technology, "prior"):
            enough(len(series.year), FEWEST_CHANGES + 2)
            step_lengths(series.year)
            if not (whole := _spread_origins(series, None)):
                raise NotApplicable("experience does not grow", kind="flat-experience")
            found.append((whole, [o for size in _WINDOWS for o in _spread_origins(series, size)]))
    return [_Past(whole, windows, 1 / len(found)) for whole, windows in found]


def _weights(pasts: Sequence[_Past]) -> Floats:
    weights = np.array([past.weight for past in pasts])
    return np.asarray(weights / weights.mean())


def _courses(pasts: Sequence[_Past]) -> Courses:
    """Arrange how experience went on from each origin, for the fit of `expected`."""
    paces, cells = [], []
    for past, weight in zip(pasts, _weights(pasts), strict=True):
        block = np.zeros((len(past.whole), 3, _HORIZON))
        for origin, row in zip(past.whole, block, strict=True):
            year, x = origin.seen.log_experience_by_year()
            paces.append(astuple(pace_of(year, x)))
            later = origin.year > year[-1]
            growth = origin.ahead - (x[-1] - np.log(origin.seen.experience[-1]))
            values = origin.year - year[-1], np.maximum(growth, 0), np.ones(len(later))
            row[:, : later.sum()] = np.array(values)[:, later]
        block[:, 2] *= weight / max(block[:, 2].sum(), 1)
        cells.append(block)
    years, growth, weights = np.concatenate(cells).swapaxes(0, 1)
    if not weights.any():
        raise InputError(
            "No prior can be fitted: the series are too short to show growth slowing.",
            kind="few-years",
        )
    return Courses(Pace(*np.array(paces).T[..., None]), years, growth, weights)


def _expected_growth(origin: Origin, slowing: Slowing) -> tuple[Floats, Floats]:
    """Give the median growth of log experience, and about its standard deviation."""
    low, middle, high = expected(
        *origin.seen.log_experience_by_year(), origin.year, slowing, _DOUBT
    )
    return middle - np.log(origin.seen.experience[-1]), (high - low) / 3 * np.sqrt(2)


def _costs(pasts: Sequence[_Past], slowing: Slowing) -> Costs:
    """Arrange how cost went on from each origin, for the fit of `mixture`."""
    seen: list[tuple[float, ...]] = []
    cells = []
    for number, (past, weight) in enumerate(zip(pasts, _weights(pasts), strict=True)):
        blocks = []
        for origin, ahead, doubt, share in (
            *((o, *_expected_growth(o, slowing), _WHOLE_WEIGHT) for o in past.whole),
            *((o, o.ahead, np.zeros(1), 1.0) for o in past.windows),
        ):
            x, y = np.log(origin.seen.experience), np.log(origin.seen.cost)
            change = np.log(origin.cost) - y[-1]
            blocks.append(
                np.broadcast_arrays(len(seen), number, origin.horizon, ahead, doubt, change, share)
            )
            seen.append(astuple(history(x, y, np.diff(origin.seen.year))))
        columns = np.concatenate(blocks, axis=1)
        columns[-1] *= weight / columns[-1].sum()
        cells.append(columns)
    window, series, *rest = np.concatenate(cells, axis=1)
    return Costs(History(*np.array(seen).T), window.astype(np.intp), series.astype(np.intp), *rest)


def fit_mixture_prior(
    sets: Sequence[Sequence[Series]], for_deployment: Sequence[Sequence[Series]] = ()
) -> Frames:
    """Fit the numbers of `mixture` and `expected`, as a table of one row.

    Each set counts alike, and so does each series within its set. The sets `for_deployment` inform
    `expected` alone.
    """
    remarks = Remarks()
    pasts = [past for series in sets for past in _pasts(series, remarks)]
    further = [past for series in for_deployment for past in _pasts(series, remarks)]
    if not pasts:
        raise InputError(
            f"No prior can be fitted: it needs a series of {FEWEST_CHANGES + 2} years or more "
            "with growing experience.",
            kind="no-series-for-prior",
        )
    slowing = fit_slowing(_courses(pasts + further))
    row = asdict(fit_classes(_costs(pasts, slowing))) | asdict(slowing)
    rows = pd.DataFrame([row | {"technologies": len(pasts) + len(further)}])
    return {MIXTURE_PRIOR.name: frame(MIXTURE_PRIOR, rows)} | remarks.frames()
