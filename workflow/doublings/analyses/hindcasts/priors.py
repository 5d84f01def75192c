"""The prior of `pooled`, fitted to a set of series."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict

import numpy as np
import pandas as pd

from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats
from doublings.curves.fits import enough, yearly_steps
from doublings.curves.pooling import fit_prior
from doublings.curves.prior import Prior
from doublings.errors import InputError, NotApplicable
from doublings.files import value_hash
from doublings.tables.forecasts import PRIOR
from doublings.tables.frames import Frames, frame

_MOST_SERIES, _MOST_FITS = 500, 100
"""A prior of five numbers needs no more series, and leave-one-out no more fits.

Beyond these, series are sampled, and left out in groups.
"""


def _shuffled(all_series: Sequence[Series]) -> list[Series]:
    """Shuffle the series by their names' hashes, which favours no part of the alphabet."""
    return sorted(all_series, key=lambda series: value_hash(series.technology))


def sample_of_series(all_series: Sequence[Series]) -> list[Series]:
    """Give all series in a shuffled order, or enough of a large study's for a fit or a score."""
    return _shuffled(all_series)[:_MOST_SERIES]


def _histories(all_series: Sequence[Series], remarks: Remarks) -> dict[str, tuple[Floats, Floats]]:
    """Give the log experience and log cost of each series that can inform a prior."""
    found = {}
    for series in _shuffled(all_series):
        with remarks.attempt(series.technology, "prior"):
            enough(len(series.year), 3)
            yearly_steps(series.year)
            if series.known_experience()[-2] == series.experience[0]:
                raise NotApplicable("experience does not grow", kind="flat-experience")
            found[series.technology] = np.log(series.experience), np.log(series.cost)
    return found


def fit_pooled_prior(all_series: Sequence[Series], rho: float) -> Frames:
    """Fit the prior of `pooled` under the MA(1) coefficient `rho`, as the table `prior`."""
    remarks = Remarks()
    histories = list(_histories(all_series, remarks).values())[:_MOST_SERIES]
    try:
        row = asdict(fit_prior(histories, rho)) | {"technologies": len(histories)}
    except NotApplicable as error:
        raise InputError(f"No prior can be fitted: {error}.", kind=error.reason.kind) from None
    return {"prior": frame(PRIOR, pd.DataFrame([row]))} | remarks.frames()


def leave_one_out_priors(all_series: Sequence[Series], rho: float) -> dict[str, Prior]:
    """Fit a prior for each series to the other series alone. Without others it has none."""
    histories, priors = _histories(all_series, Remarks()), dict[str, Prior]()
    names = list(histories)
    for group in (set(names[first::_MOST_FITS]) for first in range(min(len(names), _MOST_FITS))):
        others = [history for name, history in histories.items() if name not in group]
        with suppress(NotApplicable):
            priors |= dict.fromkeys(group, fit_prior(others[:_MOST_SERIES], rho))
    return priors
