"""The numbers of `mixture` and `expected`, fitted to sets of series."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass

import numpy as np
import pandas as pd

from doublings.analyses.hindcasts.origins import Origin, origins
from doublings.analyses.hindcasts.priors import sample_of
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
"""Neighbouring origins tell much the same, so a long series gives about so many."""
_WINDOWS, _WHOLE_WEIGHT = (5, 15), 2.0
"""Short windows are given their production. Whole histories are not, and count double."""
_DOUBT = np.array([[-1.5], [0], [1.5]])


@dataclass(frozen=True)
class _Past:
    whole: list[Origin]
    windows: list[Origin]
    weight: float


def _spread_origins(one: Series, window: int | None) -> list[Origin]:
    found = [
        origin
        for origin in origins(one, window, _HORIZON)
        if origin.seen.known_experience()[-1] > origin.seen.experience[0]
    ]
    return found[:: max(len(found) // _ORIGINS, 1)]


def _pasts(series: Sequence[Series], remarks: Remarks) -> list[_Past]:
    """Of one set, whose weights sum to one."""
    found = []
    for one in sample_of(series):
        with remarks.attempt(one.technology, "prior"):
            enough(len(one.year), FEWEST_CHANGES + 2)
            step_lengths(one.year)
            if not (whole := _spread_origins(one, None)):
                raise NotApplicable("experience does not grow", kind="flat-experience")
            found.append((whole, [o for size in _WINDOWS for o in _spread_origins(one, size)]))
    return [_Past(whole, windows, 1 / len(found)) for whole, windows in found]


def _weights(pasts: Sequence[_Past]) -> Floats:
    weights = np.array([past.weight for past in pasts])
    return np.asarray(weights / weights.mean())


def _courses(pasts: Sequence[_Past]) -> Courses:
    paces, cells = [], []
    for past, weight in zip(pasts, _weights(pasts), strict=True):
        own = np.zeros((len(past.whole), 3, _HORIZON))
        for origin, row in zip(past.whole, own, strict=True):
            year, x = origin.seen.track()
            paces.append(astuple(pace_of(year, x)))
            later = origin.year > year[-1]
            growth = origin.ahead - (x[-1] - np.log(origin.seen.experience[-1]))
            values = origin.year - year[-1], np.maximum(growth, 0), np.ones(len(later))
            row[:, : later.sum()] = np.array(values)[:, later]
        own[:, 2] *= weight / max(own[:, 2].sum(), 1)
        cells.append(own)
    years, growth, weights = np.concatenate(cells).swapaxes(0, 1)
    if not weights.any():
        raise InputError(
            "No prior can be fitted: the series are too short to show growth slowing.",
            kind="few-years",
        )
    return Courses(Pace(*np.array(paces).T[..., None]), years, growth, weights)


def _foreseen(origin: Origin, slowing: Slowing) -> tuple[Floats, Floats]:
    """The median growth of log experience, and about its standard deviation."""
    low, middle, high = expected(*origin.seen.track(), origin.year, slowing, _DOUBT)
    return middle - np.log(origin.seen.experience[-1]), (high - low) / 3 * np.sqrt(2)


def _costs(pasts: Sequence[_Past], slowing: Slowing) -> Costs:
    seen: list[tuple[float, ...]] = []
    cells = []
    for number, (past, weight) in enumerate(zip(pasts, _weights(pasts), strict=True)):
        own = []
        for origin, ahead, doubt, share in (
            *((o, *_foreseen(o, slowing), _WHOLE_WEIGHT) for o in past.whole),
            *((o, o.ahead, np.zeros(1), 1.0) for o in past.windows),
        ):
            x, y = np.log(origin.seen.experience), np.log(origin.seen.cost)
            change = np.log(origin.cost) - y[-1]
            own.append(
                np.broadcast_arrays(len(seen), number, origin.horizon, ahead, doubt, change, share)
            )
            seen.append(astuple(history(x, y, np.diff(origin.seen.year))))
        columns = np.concatenate(own, axis=1)
        columns[-1] *= weight / columns[-1].sum()
        cells.append(columns)
    window, series, *rest = np.concatenate(cells, axis=1)
    return Costs(History(*np.array(seen).T), window.astype(np.intp), series.astype(np.intp), *rest)


def fitted_mixture(
    sets: Sequence[Sequence[Series]], for_deployment: Sequence[Sequence[Series]] = ()
) -> Frames:
    """Each set counts alike, and so does each series within its set."""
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
